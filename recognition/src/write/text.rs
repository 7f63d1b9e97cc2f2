//! The text of a model, with a parameter for each size that several entries share.

use std::fmt::Write;

use cellform_kernel::{Nature, Vec3};

use super::numbers::{Numbers, list, quoted};
use super::{Draft, Entry, REMAINDER, noun};
use crate::tolerance::{PICKING, same_direction};

/// A list that would be longer on one line is wrapped.
const LINE: usize = 110;

/// `key = [items]`, over several lines if need be.
pub fn key_list(key: &str, items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let line = format!("{key} = {}\n", list(items.iter().cloned()));
    if items.is_empty() || line.len() <= LINE {
        return if items.is_empty() { String::new() } else { line };
    }
    let mut lines = vec![" ".to_owned()];
    for item in items {
        if lines.last().is_some_and(|last| {
            last.len() > 1
                && (item.starts_with("{ f") || item.starts_with("{ k") || last.len() + item.len() + 2 > LINE)
        }) {
            lines.push(" ".to_owned());
        }
        lines.last_mut().into_iter().for_each(|last| *last += &format!(" {item},"));
    }
    format!("{key} = [\n{}\n]\n", lines.join("\n"))
}

pub fn without<'a>(names: impl Iterator<Item = &'a String>) -> String {
    key_list("without", names.map(|name| quoted(name)))
}

/// A size as it is written: the noun of its feature, its key and its digits.
type Size = (&'static str, &'static str, String);

impl Draft {
    /// The sizes that an entry states.
    fn sizes(&self, entry: &Entry) -> Vec<Size> {
        let follows = |key: &str| {
            entry.placement.as_ref().is_some_and(|placement| placement.following.iter().any(|own| own == key))
        };
        let stated = entry.reading.sizes.iter().filter(|(key, _)| !follows(key));
        stated
            .map(|&(key, value)| (noun(&entry.reading, entry.nature), key, self.numbers.size(key, value)))
            .collect()
    }

    /// Each size that two features of one noun have under one key, with the name of its parameter.
    fn parameters(&self) -> Vec<(Size, String)> {
        let sizes = self.entries.iter().skip(usize::from(self.has_stock())).flat_map(|entry| {
            let is_borrowed = |key: &str| {
                entry.placement.as_ref().is_some_and(|placement| placement.borrowed(key).is_some())
            };
            self.sizes(entry).into_iter().filter(move |size| !is_borrowed(size.1))
        });
        let sizes: Vec<Size> = sizes.collect();
        let is_first_of_several = |&(place, size): &(usize, &Size)| {
            !sizes[..place].contains(size) && sizes[place + 1..].contains(size)
        };
        let shared: Vec<&Size> =
            sizes.iter().enumerate().filter(is_first_of_several).map(|(_, size)| size).collect();
        let named = shared.iter().enumerate().map(|(place, &size)| {
            let count =
                |some: &[&Size]| some.iter().filter(|other| (other.0, other.1) == (size.0, size.1)).count();
            let number =
                if count(&shared) > 1 { count(&shared[..=place]).to_string() } else { String::new() };
            (size.clone(), format!("{}_{}{number}", size.0, size.1))
        });
        named.collect()
    }

    /// `at`, `axis` and `x_axis`, where they are not the defaults.
    fn coordinates(&self, entry: &Entry) -> String {
        let (frame, numbers) = (entry.reading.frame, self.numbers);
        let usual_x =
            if frame.z().x.abs() >= 0.9 { Vec3::Y } else { Vec3::X }.reject_from(frame.z()).normalize();
        let keys = [
            ("at", numbers.point(frame.origin()), numbers.point(frame.origin()) == "[0, 0, 0]"),
            ("axis", numbers.direction(frame.z()), numbers.direction(frame.z()) == "[0, 0, 1]"),
            ("x_axis", numbers.direction(frame.x()), entry.is_round || same_direction(frame.x(), usual_x)),
        ];
        keys.into_iter().filter(|key| !key.2).map(|(key, value, _)| format!("{key} = {value}\n")).collect()
    }

    /// A point that picks an edge, which needs few digits.
    pub(super) fn near(&self, point: Vec3) -> String {
        format!("{{ near = {} }}", Numbers::new(PICKING).point(point))
    }

    fn entry_text(&self, entry: &Entry, parameters: &[(Size, String)]) -> String {
        let mut text =
            format!("\n[[feature]]\nname = \"{}\"\nclass = \"{}\"\n", entry.name, entry.reading.class);
        if entry.reading.is_plain() && entry.nature == Nature::Remove {
            text += "nature = \"remove\"\n";
        }
        for size in self.sizes(entry) {
            let shared = parameters
                .iter()
                .find(|(own, _)| *own == size && entry.name != super::STOCK)
                .map(|(_, name)| &name[..]);
            let name = entry.placement.as_ref().and_then(|placement| placement.borrowed(size.1)).or(shared);
            // Writing to a string cannot fail.
            let _ = writeln!(text, "{} = {}", size.1, name.map_or(size.2.clone(), quoted));
        }
        let points = entry.reading.profile.iter().flat_map(|profile| &profile.sides).map(|side| {
            let bulge = side.circle.map(|_| self.numbers.bulge(side.bulge));
            list(side.start.to_array().map(|value| self.numbers.length(value)).into_iter().chain(bulge))
        });
        text += &key_list("profile", points);
        text += &match &entry.placement {
            Some(placement) => placement.text.clone(),
            None if entry.is_operation() => {
                key_list("edges", entry.edges.iter().map(|edge| self.near(edge.0)))
            }
            None => self.coordinates(entry),
        };
        text + entry.pattern.as_deref().unwrap_or_default() + &entry.intent.text()
    }

    /// The file, and the first line of each entry. Unless it `is_whole`, it leaves out the import and the operations,
    /// which are slow to solve.
    pub(super) fn text(&self, is_whole: bool) -> (String, Vec<usize>) {
        let (parameters, name) = (self.parameters(), self.file_name.replace(char::is_control, " "));
        let mut text =
            format!("# Recognised from {name}.\nformat = {}\nstrict = true\n", cellform_features::FORMAT);
        if !parameters.is_empty() {
            text += "\n[parameters]\n";
            text.extend(parameters.iter().map(|(size, name)| format!("{name} = {}\n", size.2)));
        }
        if let Some(keys) = self.import.as_ref().filter(|_| is_whole) {
            text += &format!(
                "\n[[feature]]\nname = \"{REMAINDER}\"\nclass = \"import\"\n{keys}{}",
                self.remainder_intent.text()
            );
        }
        let (mut lines, mut line) = (Vec::new(), text.lines().count() + 1);
        for entry in &self.entries {
            let own = if is_whole || !entry.is_operation() {
                self.entry_text(entry, &parameters)
            } else {
                String::new()
            };
            lines.push(line);
            line += own.lines().count();
            text += &own;
        }
        (text, lines)
    }
}

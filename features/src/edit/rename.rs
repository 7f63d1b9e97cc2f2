//! Giving an entry another name, wherever the model refers to it.

use cellform_kernel::{BodyFace, Shape, Solid};
use toml_edit::{Item, TableLike, Value};

use super::{Edit, toml};
use crate::error::{Error, ErrorKind, Result};
use crate::{Feature, Model, Solved, names};

/// Keys under which no string refers to an entry.
const WITHOUT_REFERENCES: [&str; 11] = [
    "name",
    "class",
    "kind",
    "description",
    "file",
    "include",
    "nature",
    "own",
    "sense",
    "boundary",
    "forbid",
];

struct Renaming<'a> {
    /// The full name, in its steps.
    old: Vec<&'a str>,
    new: &'a str,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl Renaming<'_> {
    /// `scope` is the full name of the entry in which the text stands.
    fn in_text(&self, text: &str, scope: &[String]) -> String {
        let (mut result, mut path) = (String::new(), Vec::new());
        let (mut rest, mut depth) = (text, 0);
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()).max(first.len_utf8());
            let word;
            (word, rest) = rest.split_at(end);
            match first {
                '[' => depth += 1,
                ']' => depth -= 1,
                _ if depth > 0 || first == '.' => {}
                _ if is_in_name(first) => path.push(word),
                _ => path.clear(),
            }
            // A name may leave out the groups around the place where it is written.
            let left_out = self.old.strip_suffix(&path[..]).filter(|_| path.last() == Some(&word));
            let is_it =
                left_out.is_some_and(|outer| scope.len() >= outer.len() && scope[..outer.len()] == *outer);
            result += if is_it && !rest.starts_with('(') { self.new } else { word };
        }
        result
    }

    fn in_value(&self, value: &mut Value, key: &str, scope: &[String]) {
        match value {
            // The plain words of `allow` are classes of interaction.
            Value::String(text) if !names::alike(key, "allow") => {
                let renamed = self.in_text(text.value(), scope);
                if renamed != *text.value() {
                    toml::replace(value, renamed.into());
                }
            }
            Value::Array(list) => list.iter_mut().for_each(|item| self.in_value(item, key, scope)),
            Value::InlineTable(table) => self.in_table(table, key, scope),
            _ => {}
        }
    }

    fn in_table(&self, table: &mut dyn TableLike, own_key: &str, scope: &[String]) {
        let mut scope = scope.to_vec();
        if ["feature", "part"].iter().any(|key| names::alike(own_key, key)) {
            scope.extend(toml::text(table, "name").map(String::from));
            if scope == self.old {
                toml::put(table, "name", self.new.into());
            }
        }
        let has_own_keys = ["parameters", "attach"].iter().any(|key| names::alike(own_key, key));
        for (key, item) in table.iter_mut() {
            let key = key.get();
            match item {
                _ if !has_own_keys && WITHOUT_REFERENCES.iter().any(|plain| names::alike(key, plain)) => {}
                Item::Value(value) => self.in_value(value, key, &scope),
                Item::Table(inner) => self.in_table(inner, key, &scope),
                Item::ArrayOfTables(list) => {
                    list.iter_mut().for_each(|inner| self.in_table(inner, key, &scope))
                }
                Item::None => {}
            }
        }
    }
}

impl Feature<'_> {
    /// Whether it has the shape and place of a feature of another solution. A body that is built again, as
    /// that of a blend is at each edit, is a new one to the kernel, so it counts as the same if its faces
    /// have the same areas and boxes.
    pub fn is_shaped_as(self, other: Feature) -> bool {
        let sizes = |face: BodyFace| (face.area(), face.bounds().min, face.bounds().max);
        let is_alike = |(a, b): (&Solid, &Solid)| match (&a.shape, &b.shape) {
            (Shape::Body(own), Shape::Body(other)) if own != other => {
                (a.frame, a.nature) == (b.frame, b.nature)
                    && own.faces().map(sizes).eq(other.faces().map(sizes))
            }
            _ => a == b,
        };
        self.solids().len() == other.solids().len() && self.solids().iter().zip(other.solids()).all(is_alike)
    }
}

fn has_same_meaning(a: &Solved, b: &Solved) -> bool {
    a.features().len() == b.features().len()
        && a.features().zip(b.features()).all(|(a, b)| a.is_shaped_as(b))
        && a.rules().map(|rule| rule.holds()).eq(b.rules().map(|rule| rule.holds()))
}

impl Model {
    /// The model with an entry of its own file renamed, and every reference with it. `name` is without the
    /// groups around the entry. It fails, rather than change any shape, where a reference cannot be followed.
    pub fn renamed(&self, entry: &str, name: &str) -> Result<Model> {
        let refusal = |why: &str| {
            Error::new(ErrorKind::Value, format!("`{entry}` cannot become `{name}`: {why}")).named(name)
        };
        if !name.chars().all(is_in_name) || name.chars().next().is_none_or(char::is_numeric) {
            return Err(refusal("a name has letters, digits and underscores, and starts with no digit"));
        }
        // Setting what is there says why an entry cannot be edited, if it cannot.
        let old: Vec<&str> = entry.split('.').collect();
        self.rewritten(&[Edit::set(entry, "name", old[old.len() - 1])], false)?;
        let (renaming, mut document) = (Renaming { old, new: name }, self.document()?);
        renaming.in_table(document.as_table_mut(), "", &[]);
        let mut extras = self.extras().clone();
        extras.settings.iter_mut().for_each(|(number, _)| *number = renaming.in_text(number, &[]));
        let renamed = self.with_text(self.text_of(&document), extras)?;
        if !has_same_meaning(&self.solve()?, &renamed.solve()?) {
            return Err(refusal("the model would change; rename it in the file"));
        }
        Ok(renamed)
    }
}

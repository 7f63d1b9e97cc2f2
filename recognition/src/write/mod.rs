//! Writes chosen features as a model file that a person could have typed.

mod intent;
mod numbers;
mod patterns;
mod placement;
mod text;

use cellform_features::Solved;
use cellform_kernel::{Nature, Vec3};

use self::intent::Intent;
use self::numbers::Numbers;
pub use self::numbers::quoted;
use self::placement::Placement;
use crate::choose::Chosen;
use crate::part::Part;
use crate::reading::Reading;
use crate::source::Source;

/// The name of the import.
pub const REMAINDER: &str = "remainder";

const STOCK: &str = "stock";

struct Entry {
    name: String,
    reading: Reading,
    nature: Nature,
    /// Whether it is turned, so that its x axis does not matter.
    is_round: bool,
    /// The places among the chosen of the feature and its copies, in the pattern's order.
    members: Vec<usize>,
    pattern: Option<String>,
    /// Of a blend or a bevel, whose members are one feature: a point on each edge, and the faces that met there.
    edges: Vec<(Vec3, [usize; 2])>,
    /// None where it is placed by coordinates.
    placement: Option<Placement>,
    intent: Intent,
}

pub struct Draft {
    file_name: String,
    /// The keys of the remainder, if there is one.
    import: Option<String>,
    remainder_intent: Intent,
    /// The stock is the first, unless there is a remainder.
    entries: Vec<Entry>,
    numbers: Numbers,
}

/// What a feature is called, before it is numbered.
fn noun(reading: &Reading, nature: Nature) -> &'static str {
    match (reading.class, nature) {
        ("revolve" | "cone" | "cylinder" | "sphere" | "torus", Nature::Remove) => "recess",
        (_, Nature::Remove) if reading.is_plain() => "cutout",
        (_, Nature::Add) if reading.is_plain() => "protrusion",
        (class, _) => class.rsplit('_').next().unwrap_or(class),
    }
}

impl Draft {
    /// Writes and solves a model. `without` has the faces that an import loses, and is None if the first of the
    /// chosen is the stock. If the model cannot be solved, the error has the features at fault.
    pub fn new(
        source: &Source,
        part: &Part,
        chosen: &[Chosen],
        without: Option<Vec<usize>>,
        tidying: f64,
    ) -> (Draft, Result<Solved, Vec<String>>) {
        let numbers = Numbers::new(tidying);
        let entry = |(members, pattern): (Vec<usize>, Option<String>)| {
            let Chosen { tool, reading, .. } = &chosen[members[0]];
            let (nature, is_round, intent) = (tool.nature, tool.heights.is_none(), Intent::default());
            let operations = members.iter().filter_map(|&member| chosen[member].tool.operation.as_ref());
            let edges = operations.flat_map(|operation| operation.edges.iter().copied()).collect();
            Entry {
                name: String::new(),
                edges,
                reading: reading.clone(),
                nature,
                is_round,
                members,
                pattern,
                placement: None,
                intent,
            }
        };
        let entries =
            patterns::gather(part, chosen, without.is_none(), numbers).into_iter().map(entry).collect();
        let import = without
            .as_ref()
            .map(|faces| source.import() + &text::without(faces.iter().map(|&face| &source.faces[face].0)));
        let mut draft = Draft {
            file_name: source.file_name.clone(),
            import,
            remainder_intent: Intent::default(),
            entries,
            numbers,
        };
        draft.name_entries();
        let solved = draft.place(source, part, chosen, without.as_deref());
        (draft, solved)
    }

    fn has_stock(&self) -> bool {
        self.import.is_none()
    }

    fn name_entries(&mut self) {
        let mut nouns: Vec<&str> =
            self.entries.iter().map(|entry| noun(&entry.reading, entry.nature)).collect();
        nouns.iter_mut().take(usize::from(self.has_stock())).for_each(|first| *first = STOCK);
        for (place, entry) in self.entries.iter_mut().enumerate() {
            let count =
                |nouns_so_far: &[&str]| nouns_so_far.iter().filter(|&&other| other == nouns[place]).count();
            entry.name = match count(&nouns) {
                1 => nouns[place].to_owned(),
                _ => format!("{}{}", nouns[place], count(&nouns[..=place])),
            };
        }
    }

    /// The full name of one of the chosen.
    pub fn name_of(&self, chosen: usize) -> String {
        let name =
            |entry: &Entry| Some(entry.copy_name(entry.members.iter().position(|&member| member == chosen)?));
        self.entries.iter().find_map(name).unwrap_or_default()
    }

    /// The name, class and count of each.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &str, usize)> {
        let own = self.entries.iter().map(|entry| (&entry.name[..], entry.reading.class, entry.count()));
        self.import.iter().map(|_| (REMAINDER, "import", 1)).chain(own)
    }
}

impl Entry {
    fn is_operation(&self) -> bool {
        !self.edges.is_empty()
    }

    /// With its copies.
    fn count(&self) -> usize {
        if self.is_operation() { 1 } else { self.members.len() }
    }

    /// Counted from zero.
    fn copy_name(&self, copy: usize) -> String {
        if copy == 0 || self.is_operation() {
            self.name.clone()
        } else {
            format!("{}[{}]", self.name, copy + 1)
        }
    }
}

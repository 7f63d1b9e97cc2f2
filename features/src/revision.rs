//! Edits that only put one plain number in the place of another, without reading the text again.
//!
//! The new text is spliced, and the solution is a replay of the model that was last read. The text is
//! read only when something else is asked of the model.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::error::{Location, Result};
use crate::read::{Located, Number};
use crate::solve::Provenance;
use crate::{Edit, Model, ParameterId, Solved, Value, limits};

/// A replay redoes what all the changed numbers affect, so beyond this many the text is read again.
const MOST_NUMBERS: usize = 64;

#[derive(Clone, Debug)]
struct Replacement {
    id: ParameterId,
    value: f64,
    /// In the origin's text.
    bytes: Range<usize>,
    written: String,
}

/// A model that differs from another in some plain numbers.
#[derive(Debug)]
pub(crate) struct Revision {
    /// It has been read.
    pub origin: Model,
    /// In the order of the text.
    replacements: Vec<Replacement>,
    pub text: String,
    read: OnceLock<Result<Model>>,
}

impl Revision {
    /// Its text, read. That is not known to fail, since the replay has checked all that reading checks of a number.
    pub fn read(&self) -> &Result<Model> {
        self.read.get_or_init(|| self.origin.with_text(self.text.clone(), self.origin.extras().clone()))
    }

    fn solve(&self) -> Result<Solved> {
        self.origin.solve_with(&Vec::from_iter(self.replacements.iter().map(|own| (own.id, own.value))))
    }
}

impl Model {
    /// As [`edited`](Model::edited), with the solution. Edits that only replace plain numbers take a time
    /// that hardly grows with the text, because that is not read again until the model is asked for more
    /// than its [`text`](Model::text) or another such edit. The solution is then as from
    /// [`solve_with`](Model::solve_with): its locations have the right lines, and excerpts of the older text.
    pub fn edited_and_solved(&self, edits: &[Edit]) -> Result<(Model, Solved)> {
        if let Some(revised) = self.revised(edits) {
            return Ok(revised);
        }
        let model = self.edited(edits)?;
        let solved = model.solve()?;
        Ok((model, solved))
    }

    /// The solution that [`edited_and_solved`](Model::edited_and_solved) gave with this model, as quickly.
    /// For any other model it is [`solve`](Model::solve).
    pub fn solve_as_edited(&self) -> Result<Solved> {
        self.revision().map_or_else(|| self.solve(), Revision::solve)
    }

    /// None wherever reading the text might give anything else, an error included.
    fn revised(&self, edits: &[Edit]) -> Option<(Model, Solved)> {
        let (origin, mut replacements) =
            self.revision().map_or((self, Vec::new()), |own| (&own.origin, own.replacements.clone()));
        (!edits.is_empty() && origin.is_replayable()).then_some(())?;
        for edit in edits {
            let new = origin.replacement(edit)?;
            replacements.retain(|earlier| earlier.id != new.id);
            replacements.push(new);
        }
        replacements.sort_by_key(|own| own.bytes.start);
        let (old, mut done) = (origin.text(), 0);
        let mut text = String::with_capacity(
            old.len() + replacements.iter().map(|own| own.written.len()).sum::<usize>(),
        );
        for Replacement { bytes, written, .. } in &replacements {
            text.extend([old.get(done..bytes.start)?, written]);
            done = bytes.end;
        }
        text += &old[done..];
        let others: usize = origin.sources()[1..].iter().map(|source| source.text.len()).sum();
        (replacements.len() <= MOST_NUMBERS && text.len() + others <= limits::FILE_BYTES).then_some(())?;
        let revision = Revision { origin: origin.clone(), replacements, text, read: OnceLock::new() };
        let solved =
            revision.solve().ok().filter(|solved| std::ptr::eq(&*solved.structure, origin.base()))?;
        Some((Model::of_revision(revision), solved))
    }

    /// Whether nothing that is settled by reading depends on the values of its numbers.
    fn is_replayable(&self) -> bool {
        let base = self.base();
        let is_plain = |number: &Option<Located<Number>>| {
            number.as_ref().is_none_or(|own| own.value.literal().is_some())
        };
        let mut parameters = base.tree.definition.parameters.iter();
        self.extras().settings.is_empty()
            && base.tree.definition.branch.is_empty()
            && !base.system.has_branches()
            && !base.states_sizes_that_follow()
            && parameters.all(|def| {
                [&def.min, &def.max, &def.interval, &def.precision, &def.weight].into_iter().all(is_plain)
            })
    }

    fn replacement(&self, edit: &Edit) -> Option<Replacement> {
        let tree = &self.base().tree;
        let (number, at, item, value): (usize, &Location, Option<usize>, &Value) = match edit {
            Edit::SetParameter { name, value } => {
                let number = *tree.definition.parameter_places.get(name)?;
                (number, &tree.definition.parameters[number].value.at, None, value)
            }
            Edit::Set { feature, key, value } => {
                let (node, name) = (tree.node_named(feature)?, format!("{feature}.{key}"));
                let number = tree.number_named(&name).ok()?;
                let (instance, (own_name, at)) = (&tree.nodes[node].instance, tree.describe(number));
                let is_own = own_name == name && tree.owner_of(number) == Some(node) && !instance.from_class;
                let is_key =
                    number >= instance.angle || number < instance.first + instance.parameters().len();
                (is_own && is_key && !instance.locals().contains(&number)).then_some(())?;
                (at.offset != instance.entry.at.offset).then_some(())?;
                (number, at, instance.at().position(|own| own == number), value)
            }
            _ => return None,
        };
        let is_in_own_file = at.text.as_ref().is_some_and(|text| Arc::ptr_eq(&text.0, &self.source().text));
        (is_in_own_file && self.base().records.provenance[number] == Provenance::Literal).then_some(())?;
        let (id, bytes, written) = (ParameterId::new(number), bytes_of(at, item)?, value.to_string());
        (self.text()[bytes.clone()].parse() == Ok(self.value(id))).then_some(())?;
        Some(Replacement { id, value: written.parse().ok()?, bytes, written })
    }
}

/// Where a value is in its text, or one item of it if it is a list on one line.
fn bytes_of(at: &Location, item: Option<usize>) -> Option<Range<usize>> {
    let (line, value) = at.excerpt()?;
    let mut written = &line[value];
    if let Some(item) = item {
        let list = written.strip_prefix('[')?.strip_suffix(']').filter(|list| !list.contains(['"', '\'']))?;
        written = list.split(',').nth(item)?.trim();
    }
    let start = written.as_ptr().addr() - at.text.as_ref()?.0.as_ptr().addr();
    Some(start..start + written.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "format = 1\r\n[parameters]\r\nwall = { value = 8.5, variant = true }  # mm\r\nn = 2\r\n\
        [[feature]]\r\nname = 'base'\r\nclass = 'block'\r\nlength = 60\r\nwidth = '4 cm'\r\nheight = 'wall'\r\nat = [1, 1 , 1]\r\n\
        [[feature]]\r\nname = 'hole'\r\nclass = 'blind_hole'\r\ndiameter = 5 # 5\r\ndepth = 5\r\nattach = { top = 'base.top' }\r\n\
        position = [{ from = 'base.left', distance = 9 }, { from = 'base.front', distance = 9 }]\r\n\
        pattern = { kind = 'linear', count = 'n', spacing = 10 }\r\n";

    #[test]
    fn a_quick_edit_gives_what_reading_the_text_does() {
        let mut model = Model::parse(TEXT).unwrap();
        for (edit, is_quick) in [
            (Edit::set("hole", "depth", 3.25), true),
            (Edit::set("hole", "diameter", 4), true),
            (Edit::set("hole", "depth", 6), true),
            (Edit::set("hole", "position[2]", 12.125), true),
            (Edit::set("base", "at[2]", -7), true),
            (Edit::set_parameter("wall", 11), true),
            (Edit::set_parameter("n", 3), false),
            (Edit::set("base", "width", 45), false),
            (Edit::set("base", "angle", 10), false),
            (Edit::set("base", "length", "7 cm"), false),
            (Edit::set("base", "height", 12), false),
            (Edit::set("base", "height", 13), true),
        ] {
            let edits = [edit];
            let (slow, (quick, solved)) =
                (model.edited(&edits).unwrap(), model.edited_and_solved(&edits).unwrap());
            assert_eq!((quick.text(), quick.revision().is_some()), (slow.text(), is_quick), "{edits:?}");
            for solved in [solved, quick.solve_as_edited().unwrap(), quick.solve().unwrap()] {
                assert_eq!(solved.solids, slow.solve().unwrap().solids);
            }
            model = quick;
        }
        let bad = [Edit::set("hole", "depth", -1)];
        assert_eq!(
            model.edited_and_solved(&bad).unwrap_err().to_string(),
            model.edited(&bad).unwrap_err().to_string()
        );
    }

    #[test]
    fn a_revision_that_cannot_be_read_never_passes_for_its_origin() {
        let (origin, text) = (Model::parse(TEXT).unwrap(), TEXT.replace("60", "6 0"));
        let model =
            Model::of_revision(Revision { origin, replacements: Vec::new(), text, read: OnceLock::new() });
        assert!(model.solve().is_err() && model.solve_with(&[]).is_err() && model.to_bytes().is_err());
        assert!(model.strict().is_err() && model.edited(&[Edit::set("hole", "depth", 4)]).is_err());
    }

    #[test]
    fn any_value_of_any_number_fares_as_in_the_text() {
        let rules = "[[constraint]]\nrule = 'hole.depth < wall'\n[[constraint]]\nmin_wall = 'wall / 4'\n\
            [[feature]]\nname = 'pad'\nclass = 'boss'\ndiameter = 4\nheight = 3\nat = [5, 30, 'wall']\nwhen = 'wall > 2'\n";
        let model = Model::parse(&(TEXT.replace('\r', "") + rules)).unwrap();
        let outcome = |solved: Solved| {
            let rules: Vec<_> = solved.rules().map(|rule| (rule.holds(), rule.location().line)).collect();
            let walls: Vec<_> = solved.min_walls().map(|wall| wall.thickness).collect();
            let warnings: Vec<_> = solved.warnings().iter().map(|own| own.message.clone()).collect();
            (rules, walls, warnings, solved.solids)
        };
        let mut quick = 0;
        for value in
            [-1e300, -3.0, -0.0, 0.0, 1e-9, 0.1 + 0.2, 2.0, 47.125, 1e7, 1e300, f64::INFINITY, f64::NAN]
        {
            let keys = [
                ("base", "length"),
                ("base", "at[3]"),
                ("hole", "depth"),
                ("hole", "position[1]"),
                ("pad", "height"),
            ];
            let edits = keys.map(|(feature, key)| Edit::set(feature, key, value)).into_iter();
            for edit in edits.chain(["wall", "n"].map(|name| Edit::set_parameter(name, value))) {
                let edits = [edit];
                match (model.edited(&edits), model.edited_and_solved(&edits)) {
                    (Ok(read), Ok((revised, solved))) => {
                        quick += usize::from(revised.revision().is_some());
                        assert_eq!(revised.to_bytes().unwrap(), read.to_bytes().unwrap(), "{edits:?}");
                        assert_eq!(outcome(solved), outcome(read.solve().unwrap()), "{edits:?}");
                    }
                    (Err(read), Err(revised)) => assert_eq!(revised.to_string(), read.to_string()),
                    (read, revised) => panic!("{edits:?}: {:?} and {:?}", read.err(), revised.err()),
                }
            }
        }
        assert!(quick >= 15, "{quick}");
    }
}

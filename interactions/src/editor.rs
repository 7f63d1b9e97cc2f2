//! Editing as transactions, each of which tells what it did to the model's meaning.

use std::collections::HashMap;

use cellform_features::{Edit, Error as ModelError, Feature, InteractionClass, Model, Solved};

use crate::checker::Checker;
use crate::evaluation::Refusal;
use crate::history::History;
use crate::interaction::Interaction;
use crate::relations::Relation;
use crate::report::Report;

/// A model that is being edited, with its cells and findings kept current, and with undo and redo.
///
/// An operation that fails changes nothing. One that makes the model invalid has not failed: it says so
/// in its [`Effect`], and can be undone.
///
/// ```
/// use cellform_features::{Edit, FeatureSpec, Model};
/// use cellform_interactions::Editor;
///
/// let base = FeatureSpec::new("base", "block").set("length", 60).set("width", 40).set("height", 20);
/// let hole = FeatureSpec::new("hole", "blind_hole").set("diameter", 8).set("depth", 10);
/// let model = Model::builder().feature(base).feature(hole.set("at", [30, 20, 20])).build()?;
/// let mut editor = Editor::new(model)?;
///
/// let effect = editor.apply(&[Edit::set("hole", "depth", 20)])?;
/// assert_eq!((effect.valid, effect.created[0].qualifier()), (false, Some("through_hole")));
/// assert_eq!(editor.undo()?.unwrap().resolved, effect.created);
/// # Ok::<(), cellform_interactions::EditError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Editor {
    model: Model,
    checker: Checker,
    history: History<Model>,
}

/// Why an operation of an [`Editor`] failed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// The edit, or the model that it would give, is bad input.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The kernel could not certify the edited model.
    #[error(transparent)]
    Refused(#[from] Refusal),
}

/// What an operation did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// The features that acted: those that the edits name, or else those whose shapes came, went or changed.
    pub active: Vec<String>,
    /// The interactions that are new, or that have a new cause.
    pub created: Vec<Interaction>,
    /// The interactions that have ended, as they were before.
    pub resolved: Vec<Interaction>,
    /// Whether the model is valid now.
    pub valid: bool,
}

impl Editor {
    /// Evaluates and checks a model.
    pub fn new(model: Model) -> Result<Editor, EditError> {
        Ok(Editor { checker: Checker::new(model.solve()?)?, model, history: History::default() })
    }

    /// The model as it is now.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Its cells and findings.
    pub fn checker(&self) -> &Checker {
        &self.checker
    }

    /// Makes some edits as one operation.
    pub fn apply(&mut self, edits: &[Edit]) -> Result<Effect, EditError> {
        let (model, solved) = self.model.edited_and_solved(edits)?;
        let (left, mut effect) = self.go_with(model, solved)?;
        self.history.record(left);
        let mut named: Vec<String> = edits.iter().filter_map(Edit::feature).collect();
        named.dedup();
        if !named.is_empty() {
            effect.active = named;
        }
        Ok(effect)
    }

    /// Goes to another model, such as a repair of this one, as one operation.
    pub fn replace(&mut self, model: Model) -> Result<Effect, EditError> {
        let (left, effect) = self.go_to(model)?;
        self.history.record(left);
        Ok(effect)
    }

    /// Whether there is an operation to undo. The last 256 are kept.
    pub fn can_undo(&self) -> bool {
        self.history.earlier().is_some()
    }

    /// Whether there is an operation to redo.
    pub fn can_redo(&self) -> bool {
        self.history.later().is_some()
    }

    /// Takes back the last operation. `None` if there is none.
    pub fn undo(&mut self) -> Result<Option<Effect>, EditError> {
        let Some(earlier) = self.history.earlier() else { return Ok(None) };
        let (left, effect) = self.go_to(earlier.clone())?;
        self.history.undone(left);
        Ok(Some(effect))
    }

    /// Repeats the last operation that was undone. `None` if there is none.
    pub fn redo(&mut self) -> Result<Option<Effect>, EditError> {
        let Some(later) = self.history.later() else { return Ok(None) };
        let (left, effect) = self.go_to(later.clone())?;
        self.history.redone(left);
        Ok(Some(effect))
    }

    /// The present relations of an operation's active features, each with that feature as the active one.
    pub fn relations(&self, effect: &Effect) -> Vec<Relation> {
        let evaluation = self.checker.evaluation();
        let is_active = |name: &str| {
            let is_named = |active: &String| {
                name.strip_prefix(active).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
            };
            effect.active.iter().any(is_named)
        };
        let oriented = |relation: Relation| match is_active(&relation.active) {
            true => Some(relation),
            false => is_active(&relation.passive).then(|| relation.reversed()),
        };
        evaluation.relations(&self.checker.report()).into_iter().filter_map(oriented).collect()
    }

    /// Returns the model that it leaves.
    fn go_to(&mut self, model: Model) -> Result<(Model, Effect), EditError> {
        let solved = model.solve_as_edited()?;
        self.go_with(model, solved)
    }

    fn go_with(&mut self, model: Model, solved: Solved) -> Result<(Model, Effect), EditError> {
        let before = self.checker.report();
        let active = differing(self.checker.evaluation().solved(), &solved);
        self.checker.update(solved)?;
        let after = self.checker.report();
        let (old, new) = (indexed(&before), indexed(&after));
        let is_created = |found: &&Interaction| {
            old.get(&key(found))
                .is_none_or(|old| found.caused_by.iter().any(|cause| !old.caused_by.contains(cause)))
        };
        let effect = Effect {
            active,
            created: after.interactions.iter().filter(is_created).cloned().collect(),
            resolved: before
                .interactions
                .iter()
                .filter(|found| !new.contains_key(&key(found)))
                .cloned()
                .collect(),
            valid: after.is_valid(),
        };
        Ok((std::mem::replace(&mut self.model, model), effect))
    }
}

type Key<'a> = (InteractionClass, &'a str, Option<&'a str>);

fn key(found: &Interaction) -> Key<'_> {
    (found.class, &found.feature, found.qualifier())
}

fn indexed(report: &Report) -> HashMap<Key<'_>, &Interaction> {
    report.interactions.iter().map(|found| (key(found), found)).collect()
}

/// The features whose shapes came, changed or went.
fn differing(before: &Solved, after: &Solved) -> Vec<String> {
    if after.has_same_structure(before) {
        let changed = after.features().filter(|feature| !before.feature(feature.id()).is_shaped_as(*feature));
        return changed.map(|feature| feature.name().to_owned()).collect();
    }
    let differs =
        |feature: &Feature| before.find(feature.name()).is_none_or(|old| !old.is_shaped_as(*feature));
    let gone = before.features().filter(|feature| after.find(feature.name()).is_none());
    after.features().filter(differs).chain(gone).map(|feature| feature.name().to_owned()).collect()
}

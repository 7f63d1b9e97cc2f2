//! A model that follows a drag.

use cellform_features::{Handle, Model, ParameterId, Solved};
use cellform_interactions::{Checker, Evaluation, Report};

use crate::Error;
#[cfg(feature = "server")]
use crate::overlay::{Highlight, Repeat};
use crate::overlay::{Overlay, Painter};
use crate::tolerance::{SAME_VALUE, tidy};

/// A changed model beside its original, evaluated and checked at every step.
///
/// It passes through invalid states like any others. A step that gives no model at all fails, and leaves
/// the last one that did.
#[derive(Clone, Debug)]
pub struct Preview {
    /// What the overlay is drawn on.
    original: Evaluation,
    /// With every change but the drag under way.
    model: Model,
    /// The solver's state, which it changes in place.
    solved: Solved,
    /// Empty between drags.
    dragged: Vec<(ParameterId, f64)>,
    checker: Checker,
    painter: Painter,
    /// How far the view is zoomed in, in steps of four times.
    detail: u8,
}

pub(crate) fn handles(solved: &Solved, feature: &str) -> Vec<Handle> {
    let around = feature.rmatch_indices('.').map(|(dot, _)| &feature[..dot]);
    let mut handles: Vec<Handle> = Vec::new();
    for handle in [feature].into_iter().chain(around).flat_map(|name| solved.handles(name)) {
        let numbers = |handle: &Handle| handle.drives.iter().map(|drive| drive.id).collect::<Vec<_>>();
        if handles.iter().all(|known| numbers(known) != numbers(&handle)) {
            handles.push(handle);
        }
    }
    handles
}

impl Preview {
    /// Starts with the model as its own original.
    pub fn new(model: Model) -> Result<Preview, Error> {
        let solved = model.solve()?;
        let checker = Checker::new(solved.clone())?;
        let original = checker.evaluation().clone();
        Ok(Preview {
            painter: Painter::new(&original, 0),
            detail: 0,
            original,
            model,
            solved,
            dragged: vec![],
            checker,
        })
    }

    /// The model with every change but the drag under way.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The cells of the original.
    pub fn original(&self) -> &Evaluation {
        &self.original
    }

    /// The cells as they are now.
    pub fn evaluation(&self) -> &Evaluation {
        self.checker.evaluation()
    }

    /// What is wrong now.
    pub fn report(&self) -> Report {
        self.checker.report()
    }

    /// The handles of a feature and of the groups and parts around it, where they are now.
    pub fn handles(&self, feature: &str) -> Vec<Handle> {
        handles(self.evaluation().solved(), feature)
    }

    /// One step of a drag: solves with these numbers held, and redoes the cells and findings that they
    /// affect. The values replace those of the step before.
    pub fn drag(&mut self, values: &[(ParameterId, f64)]) -> Result<(), Error> {
        if values != self.dragged {
            self.model.solve_again(&mut self.solved, values)?;
            self.catch_up(values)?;
        }
        Ok(())
    }

    /// The second half of a step, once the solver has been given these values.
    pub(crate) fn catch_up(&mut self, values: &[(ParameterId, f64)]) -> Result<(), Error> {
        if values != self.dragged {
            self.checker.update(self.solved.clone())?;
            self.dragged = values.to_vec();
        }
        Ok(())
    }

    /// The values of the last step that gave a model. There are none between drags.
    pub fn dragged(&self) -> &[(ParameterId, f64)] {
        &self.dragged
    }

    /// Ends the drag, and writes its values into the model's text.
    pub fn release(&mut self) -> Result<&Model, Error> {
        let (before, now) = (self.model.solve()?, self.checker.evaluation().solved());
        // Equations move what has a stay. Unless its new value is written too, they might move the
        // dragged number back instead.
        let stays = self.model.parameters().iter().filter(|parameter| parameter.stay.is_some());
        let followers = stays.map(|parameter| (parameter.id, tidy(now.value(parameter.id))));
        let followers = followers.filter(|(id, _)| self.dragged.iter().all(|(held, _)| held != id));
        let changed = |&(id, value): &(ParameterId, f64)| (before.value(id) - value).abs() > SAME_VALUE;
        let values: Vec<_> = self.dragged.iter().copied().chain(followers).filter(changed).collect();
        self.replace(self.model.with_values(&values)?)?;
        Ok(&self.model)
    }

    /// Ends the drag as if it had not begun.
    pub fn cancel(&mut self) -> Result<(), Error> {
        if self.dragged.is_empty() { Ok(()) } else { self.replace(self.model.clone()) }
    }

    /// Moves on to any other model, such as an [edited](Model::edited) one, and keeps the original.
    pub fn replace(&mut self, model: Model) -> Result<(), Error> {
        let solved = model.solve()?;
        self.checker.update(solved.clone())?;
        (self.model, self.solved, self.dragged) = (model, solved, Vec::new());
        Ok(())
    }

    /// Makes the present state the original.
    pub fn apply(&mut self) {
        self.original = self.checker.evaluation().clone();
        self.painter = Painter::new(&self.original, self.detail);
    }

    /// What to draw on the original: each feature that differs from it, the `selected` one in any case,
    /// and the offending faces. Shapes that have not changed since the last call are not meshed again.
    pub fn overlay(&mut self, selected: Option<&str>) -> Result<Overlay, Error> {
        self.painter.paint(self.original.solved(), self.checker.evaluation(), self.checker.report(), selected)
    }
}

#[cfg(feature = "server")]
impl Preview {
    /// The fineness of all meshes, after setting their detail.
    pub(crate) fn fineness(&mut self, detail: u8) -> cellform_exchange::Fineness {
        if detail != self.detail {
            (self.painter, self.detail) = (Painter::new(&self.original, detail), detail);
        }
        self.painter.fineness
    }

    /// The first half of a step, which places the features and leaves the cells as they were.
    pub(crate) fn solve_ahead(&mut self, values: &[(ParameterId, f64)]) -> Result<(), Error> {
        self.model.solve_again(&mut self.solved, values)?;
        Ok(())
    }

    /// Where the features are in the cells, or else ahead of them.
    pub(crate) fn placed(&self, is_ahead: bool) -> &Solved {
        if is_ahead { &self.solved } else { self.evaluation().solved() }
    }

    pub(crate) fn repeats(
        &mut self,
        selected: Option<&str>,
        is_ahead: bool,
        has_copies: bool,
    ) -> Result<Vec<Repeat>, Error> {
        let now = if is_ahead { &self.solved } else { self.checker.evaluation().solved() };
        self.painter.repeats(self.original.solved(), now, selected, has_copies)
    }

    pub(crate) fn lit(&self, report: &Report) -> Result<Vec<Highlight>, Error> {
        self.painter.light(self.evaluation(), report.findings())
    }
}

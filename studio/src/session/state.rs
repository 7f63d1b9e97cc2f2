//! What undo brings back.

use cellform_features::Model;
use cellform_interactions::History;

/// All that undo brings back.
#[derive(Clone)]
pub struct State {
    /// As of the last Apply.
    pub applied: Model,
    /// With the changes since.
    pub pending: Model,
    /// The numbers that the designer set last, which a repair leaves alone.
    pub kept: Vec<String>,
}

impl State {
    pub fn settled(model: Model) -> State {
        State { applied: model.clone(), pending: model, kept: Vec::new() }
    }

    pub fn has_pending(&self) -> bool {
        self.applied.text() != self.pending.text()
    }
}

/// Makes one step of all that happened since `applied` was the whole model.
pub fn fold(history: &mut History<State>, applied: &Model) {
    let is_since = |state: &State| state.applied.text() == applied.text();
    while history.forget_if(|state| is_since(state) && state.has_pending()) {}
    history.forget_if(is_since);
    history.record(State::settled(applied.clone()));
}

//! Undo and redo.

use cellform_features::Model;

/// Older steps are forgotten.
const MOST_STEPS: usize = 200;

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

#[derive(Default)]
pub struct History {
    pub past: Vec<State>,
    pub future: Vec<State>,
}

impl History {
    pub fn record(&mut self, state: State) {
        self.past.drain(..self.past.len().saturating_sub(MOST_STEPS - 1));
        self.past.push(state);
        self.future.clear();
    }

    /// Makes one step of all that happened since `applied` was the whole model.
    pub fn fold(&mut self, applied: &Model) {
        let is_since = |state: &State| state.applied.text() == applied.text();
        while self.past.pop_if(|state| is_since(state) && state.has_pending()).is_some() {}
        self.past.pop_if(|state| is_since(state));
        self.record(State::settled(applied.clone()));
    }
}

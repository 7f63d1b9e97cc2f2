//! Undo and redo, of any state.

use std::collections::VecDeque;

/// Older steps are forgotten.
const MOST_STEPS: usize = 256;

/// The states before and after the present one, which the caller holds. The last 256 steps are kept.
#[derive(Clone, Debug)]
pub struct History<State> {
    past: VecDeque<State>,
    future: Vec<State>,
}

impl<State> Default for History<State> {
    fn default() -> Self {
        History { past: VecDeque::new(), future: Vec::new() }
    }
}

impl<State> History<State> {
    /// Notes the state that a new step leaves, after which there is nothing to redo.
    pub fn record(&mut self, left: State) {
        if self.past.len() == MOST_STEPS {
            self.past.pop_front();
        }
        self.past.push_back(left);
        self.future.clear();
    }

    /// The state that an undo would go to.
    pub fn earlier(&self) -> Option<&State> {
        self.past.back()
    }

    /// The state that a redo would go to.
    pub fn later(&self) -> Option<&State> {
        self.future.last()
    }

    /// Notes that the caller has gone from `left` to the [`earlier`](Self::earlier) state.
    pub fn undone(&mut self, left: State) {
        self.past.pop_back();
        self.future.push(left);
    }

    /// Notes that the caller has gone from `left` to the [`later`](Self::later) state.
    pub fn redone(&mut self, left: State) {
        self.future.pop();
        self.past.push_back(left);
    }

    /// Drops the [`earlier`](Self::earlier) state if it meets a condition, so that two steps become one.
    pub fn forget_if(&mut self, condition: impl FnOnce(&State) -> bool) -> bool {
        self.earlier().is_some_and(condition) && self.past.pop_back().is_some()
    }
}

//! When work that may be left unfinished has to end.

use std::time::Instant;

use crate::options::{Cancel, Options};

/// The default never comes.
#[derive(Clone, Default)]
pub(crate) struct Deadline {
    cancel: Cancel,
    end: Option<Instant>,
}

impl Deadline {
    /// After a share of the options' time limit, from now, or when they are cancelled.
    pub fn after(options: &Options, share: f64) -> Deadline {
        let end = options.time_limit.and_then(|limit| Instant::now().checked_add(limit.mul_f64(share)));
        Deadline { cancel: options.cancel.clone(), end }
    }

    pub fn has_come(&self) -> bool {
        self.cancel.is_cancelled() || self.end.is_some_and(|end| Instant::now() >= end)
    }
}

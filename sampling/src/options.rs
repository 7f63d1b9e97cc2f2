//! How a caller steers a search.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// How to look for a valid model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Follows each violation to the values at which faces become flush or tangent.
    #[default]
    Guided,
    /// Samples sub-spaces uniformly, shell by shell around the original model.
    Shells,
}

/// Hears of a search's progress after each batch of samples.
pub type ProgressCallback = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The settings of one search. Start from `Options::default()` and assign to fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// How to search.
    pub strategy: Strategy,
    /// One seed gives one answer at any thread count, unless time or cancellation ends the search.
    pub seed: u64,
    /// The most points to validate.
    pub max_samples: u64,
    /// The longest time to search.
    pub time_limit: Option<Duration>,
    /// How many distinct repairs to look for.
    pub alternatives: usize,
    /// Parameters that keep their values in this run.
    pub locked: Vec<String>,
    /// Ranges that replace those in the model. A parameter named here need not be a variant.
    pub ranges: Vec<(String, RangeInclusive<f64>)>,
    /// Factors on the change of parameters, replacing those in the model. A heavy one moves less.
    pub weights: Vec<(String, f64)>,
    /// An expression over parameters and dimensions to make small, ahead of the size of the change.
    pub minimize: Option<String>,
    /// Called on the thread that started the search.
    pub progress: Option<ProgressCallback>,
    /// Ends the search from another thread, keeping the best valid model so far.
    pub cancel: Cancel,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            strategy: Strategy::default(),
            seed: 0,
            max_samples: 10_000,
            time_limit: None,
            alternatives: 1,
            locked: Vec::new(),
            ranges: Vec::new(),
            weights: Vec::new(),
            minimize: None,
            progress: None,
            cancel: Cancel::default(),
        }
    }
}

/// A switch that its clones share.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the search to stop after the samples under way.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Points validated so far.
    pub samples: u64,
    /// The budget.
    pub max_samples: u64,
    /// Time since the start.
    pub elapsed: Duration,
    /// Whether a valid model is in hand, and is now being improved.
    pub found: bool,
}

//! How a caller steers a search.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use cellform_features::Model;

use crate::outcome::Error;
use crate::variants::default_range;

/// How to look for a valid model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Solves for all changes at once on a linear model, and samples where faces become flush or tangent.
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
    /// Ranges that replace those in the model. Any parameter or number of a feature, such as
    /// `hole.diameter`, varies if it is named here.
    pub ranges: Vec<(String, RangeInclusive<f64>)>,
    /// Factors on the change of parameters, replacing those in the model. A heavy one moves less.
    pub weights: Vec<(String, f64)>,
    /// An expression to make small, ahead of the size of the change, also in a model that is valid. It
    /// may use parameters, dimensions, and the part's `volume`, `area` and `mass`.
    pub minimize: Option<String>,
    /// No wall that the repair changes ends up thinner than this, in millimetres.
    pub margin: f64,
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
            margin: 0.0,
            progress: None,
            cancel: Cancel::default(),
        }
    }
}

impl Options {
    /// These options, but with the named numbers varying and no others. One that has no range here or
    /// in the model may move by its own size to either side, and by at least 10.
    pub fn only(&self, model: &Model, names: &[&str]) -> Result<Options, Error> {
        let ids = names.iter().map(|name| model.number(name)).collect::<Result<Vec<_>, _>>()?;
        let mut free: Vec<_> =
            model.variants().map(|(parameter, _)| (parameter.id, &parameter.name)).collect();
        for (name, _) in &self.ranges {
            free.push((model.number(name)?, name));
        }
        let locked = free.iter().filter(|(id, _)| !ids.contains(id)).map(|&(_, name)| name.clone()).collect();
        let mut options = Options { locked, ..self.clone() };
        for (name, id) in names.iter().zip(ids).filter(|(_, id)| free.iter().all(|(other, _)| other != id)) {
            options.ranges.push((name.to_string(), default_range(model.value(id))));
        }
        Ok(options)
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

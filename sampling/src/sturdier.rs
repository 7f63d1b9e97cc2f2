//! The search again with a margin, where the best repair leaves a foil.

use cellform_features::Model;

use crate::options::Options;
use crate::outcome::{Candidate, Error, Outcome};
use crate::repair::repair;

/// Nobody asked for the repair with a margin, so it must not keep them waiting.
const MOST_SAMPLES: u64 = 500;

/// What a short search with the [advised margin](crate::ChangedWall::advised_margin) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sturdier {
    /// The margin.
    pub margin: f64,
    /// The best repair with it, if any was found.
    pub repair: Option<Candidate>,
}

impl Outcome {
    /// Searches again with a margin, if the best repair leaves a wall that is too thin to make.
    /// `model` and `options` are those that gave this outcome.
    pub fn sturdier(&self, model: &Model, options: &Options) -> Result<Option<Sturdier>, Error> {
        let advised = self.best().and_then(|best| best.thinnest_wall.as_ref()?.advised_margin);
        let Some(margin) = advised else { return Ok(None) };
        let max_samples = options.max_samples.min(MOST_SAMPLES);
        let outcome = repair(model, &Options { margin, alternatives: 1, max_samples, ..options.clone() })?;
        Ok(Some(Sturdier { margin, repair: outcome.repairs.into_iter().next() }))
    }
}

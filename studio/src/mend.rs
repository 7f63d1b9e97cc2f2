//! Repair that respects what the designer has just done.

use std::time::Duration;

use cellform_features::Model;
use cellform_sampling::{Candidate, Options};

use crate::Error;

/// Somebody is waiting for the answer.
pub(crate) fn interactive() -> Options {
    let mut options = Options::default();
    (options.time_limit, options.max_samples) = (Some(Duration::from_secs(5)), 4000);
    options
}

/// The nearest valid model in which the `kept` numbers have the values that they have now.
///
/// This is [`cellform_sampling::repair_keeping`] with each of its two searches ended after five seconds.
pub fn repair_keeping(model: &Model, kept: &[&str]) -> Result<Option<Candidate>, Error> {
    Ok(cellform_sampling::repair_keeping(model, kept, &interactive())?.into_iter().next())
}

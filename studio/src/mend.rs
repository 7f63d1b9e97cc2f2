//! Repair that respects what the designer has just done.

use std::time::Duration;

use cellform_features::{Model, ParameterId};
use cellform_interactions::{Evaluation, Report};
use cellform_sampling::{Candidate, Options, repair};

use crate::Error;
use crate::tolerance::SAME_VALUE;

/// Somebody is waiting for the answer.
const SEARCH_TIME: Duration = Duration::from_secs(5);
const SEARCH_SAMPLES: u64 = 4000;

/// The nearest valid model in which the `kept` numbers have the values that they have now.
///
/// The model's variants are tried first. If they do not help, the numbers that bear on the findings are
/// varied as well, so a model need not declare any. Each of the two searches ends after five seconds.
pub fn repair_keeping(model: &Model, kept: &[&str]) -> Result<Option<Candidate>, Error> {
    let kept = kept.iter().map(|name| model.number(name)).collect::<Result<Vec<_>, _>>()?;
    let evaluation = Evaluation::new(model.solve()?)?;
    let mut names: Vec<String> = model.variants().map(|(parameter, _)| parameter.name.clone()).collect();
    if let Some(found) = search(model, &names, &kept)? {
        return Ok(Some(found));
    }
    let variants = names.len();
    for name in bearing(model, &evaluation, &evaluation.check()?) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    if names.len() > variants { search(model, &names, &kept) } else { Ok(None) }
}

/// The numbers that bear on what makes the model invalid.
fn bearing(model: &Model, evaluation: &Evaluation, report: &Report) -> Vec<String> {
    let errors = report.findings().filter(|finding| finding.is_error());
    errors.flat_map(|error| evaluation.numbers_behind(model, error)).collect()
}

fn search(model: &Model, names: &[String], kept: &[ParameterId]) -> Result<Option<Candidate>, Error> {
    let is_free = |name: &&str| model.number(name).is_ok_and(|id| !kept.contains(&id));
    let free: Vec<&str> = names.iter().map(String::as_str).filter(is_free).collect();
    let mut options = Options::default().only(model, &free)?;
    (options.time_limit, options.max_samples) = (Some(SEARCH_TIME), SEARCH_SAMPLES);
    let before = model.solve()?;
    // An equation can move a number with a stay although the search does not.
    let keeps = |candidate: &Candidate| {
        let after = candidate.model.solve();
        after.is_ok_and(|after| {
            kept.iter().all(|&id| (after.value(id) - before.value(id)).abs() <= SAME_VALUE)
        })
    };
    Ok(repair(model, &options)?.repairs.into_iter().find(keeps))
}

//! Repair in two stages: among the variants, and then among all numbers that bear on the fault.

use cellform_features::{Model, ParameterId};
use cellform_interactions::{Evaluation, Finding};

use crate::options::Options;
use crate::outcome::{Candidate, Error, Outcome};
use crate::repair::repair;
use crate::tolerance::SAME_VALUE;

/// Searches those of `names` that are variants, and then all of them, until `pick` takes something.
///
/// The designer has said that variants may change, so a repair that needs no other number comes first.
pub(crate) fn widening<T>(
    model: &Model,
    names: &[String],
    options: &Options,
    pick: impl Fn(Outcome) -> Option<T>,
) -> Result<Option<T>, Error> {
    let all: Vec<&str> = names.iter().map(String::as_str).collect();
    let is_variant = |name: &&str| model.parameter(name).is_ok_and(|parameter| parameter.variant.is_some());
    let variants: Vec<&str> = all.iter().copied().filter(is_variant).collect();
    let search = |free: &[&str]| Ok(pick(repair(model, &options.only(model, free)?)?));
    match search(&variants)? {
        None if all.len() > variants.len() => search(&all),
        found => Ok(found),
    }
}

/// The nearest valid models in which the `kept` numbers have the values that they have now, best first.
///
/// The model's variants are tried first. If they do not help, the numbers that bear on the errors are
/// varied as well, so a model need not declare any. The options' limits hold for each of the two searches.
pub fn repair_keeping(model: &Model, kept: &[&str], options: &Options) -> Result<Vec<Candidate>, Error> {
    let ids = |names: &mut dyn Iterator<Item = &str>| -> Result<Vec<ParameterId>, Error> {
        names.map(|name| Ok(model.number(name)?)).collect()
    };
    let kept = ids(&mut kept.iter().copied().chain(options.locked.iter().map(String::as_str)))?;
    let evaluation = Evaluation::new(model.solve()?)?;
    let report = evaluation.check()?;
    let errors = report.findings().filter(|finding| Finding::is_error(*finding));
    let bearing = errors.flat_map(|error| evaluation.numbers_behind(model, error));
    let ranged = options.ranges.iter().map(|(name, _)| name.clone());
    let mut names: Vec<String> = Vec::new();
    for name in model.variants().map(|(parameter, _)| parameter.name.clone()).chain(ranged).chain(bearing) {
        if !names.contains(&name) && model.number(&name).is_ok_and(|id| !kept.contains(&id)) {
            names.push(name);
        }
    }
    // An equation can move a number with a stay although the search does not.
    let keeps = |candidate: &Candidate| {
        candidate.model.solve().is_ok_and(|after| {
            kept.iter().all(|&id| (after.value(id) - evaluation.solved().value(id)).abs() <= SAME_VALUE)
        })
    };
    let found = widening(model, &names, options, |mut outcome| {
        outcome.repairs.retain(keeps);
        (!outcome.repairs.is_empty()).then_some(outcome.repairs)
    });
    Ok(found?.unwrap_or_default())
}

//! Carries out advice.

use crate::interactions::Reaction;
use crate::{Error, Interaction, Model, Options, Report, repair};

/// A parameter that is no variant may move by its own value, and at least this far.
const LEAST_REACH: f64 = 10.0;
/// For each search. Faults that these parameters cannot reach would use up any budget.
const MAX_SAMPLES: u64 = 1000;

/// Applies one of the reactions that [`Evaluation::advise`](crate::Evaluation::advise) gave for
/// `interaction`, and returns the changed model with its comments and layout kept.
///
/// [`Reaction::Adjust`] searches for the least change that ends the interaction and adds no forbidden
/// one, among the variants first. It alone gives `None`, where the search finds no such values.
pub fn react(model: &Model, interaction: &Interaction, reaction: &Reaction) -> Result<Option<Model>, Error> {
    let Reaction::Adjust { parameters, .. } = reaction else {
        return Ok(Some(model.edited(reaction.edit().as_slice())?));
    };
    let mut options = Options::default();
    options.max_samples = MAX_SAMPLES;
    options.locked = model
        .variants()
        .map(|(variant, _)| variant.name.clone())
        .filter(|name| !parameters.contains(name))
        .collect();
    if let Some(adjusted) = adjust(model, interaction, &options)? {
        return Ok(Some(adjusted));
    }
    let solved = model.solve()?;
    for name in parameters.iter().filter(|&name| model.variants().all(|(variant, _)| variant.name != *name)) {
        let value = solved.value(model.number(name)?);
        let reach = value.abs().max(LEAST_REACH);
        options.ranges.push((name.clone(), value - reach..=value + reach));
    }
    if options.ranges.is_empty() { Ok(None) } else { adjust(model, interaction, &options) }
}

fn adjust(model: &Model, interaction: &Interaction, options: &Options) -> Result<Option<Model>, Error> {
    let outcome = repair(model, options)?;
    let before = outcome.original;
    let is_progress = |after: &Report| {
        after
            .forbidden()
            .all(|new| !new.is_same(interaction) && before.forbidden().any(|old| old.is_same(new)))
    };
    let mut candidates = outcome.repairs.into_iter().chain(outcome.closest);
    Ok(candidates.find(|candidate| is_progress(&candidate.report)).map(|candidate| candidate.model))
}

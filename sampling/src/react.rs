//! Carries out advice.

use cellform_features::Model;
use cellform_interactions::{Interaction, Reaction, Report};

use crate::options::Options;
use crate::outcome::Error;
use crate::repair::repair;
use crate::variants::default_range;

/// For each search. Faults that these parameters cannot reach would use up any budget.
const MAX_SAMPLES: u64 = 1000;

/// Applies one of the reactions that [`Evaluation::advise`](cellform_interactions::Evaluation::advise)
/// gave for `interaction`, and returns the changed model with its comments and layout kept.
///
/// [`Reaction::Adjust`] searches for the least change that ends the interaction and adds no forbidden
/// one, among the variants first. It alone gives `None`, where the search finds no such values.
pub fn react(model: &Model, interaction: &Interaction, reaction: &Reaction) -> Result<Option<Model>, Error> {
    let Reaction::Adjust { parameters, .. } = reaction else {
        return Ok(Some(model.edited(reaction.edit().as_slice())?));
    };
    let variants: Vec<&String> = model.variants().map(|(variant, _)| &variant.name).collect();
    let locked =
        variants.iter().filter(|name| !parameters.contains(name)).map(|&name| name.clone()).collect();
    let mut options = Options { max_samples: MAX_SAMPLES, locked, ..Options::default() };
    if let Some(adjusted) = adjust(model, interaction, &options)? {
        return Ok(Some(adjusted));
    }
    let solved = model.solve()?;
    for name in parameters.iter().filter(|name| !variants.contains(name)) {
        options.ranges.push((name.clone(), default_range(solved.value(model.number(name)?))));
    }
    if options.ranges.is_empty() { Ok(None) } else { adjust(model, interaction, &options) }
}

fn adjust(model: &Model, interaction: &Interaction, options: &Options) -> Result<Option<Model>, Error> {
    let outcome = repair(model, options)?;
    let before = outcome.original;
    let other_faults = |report: &Report| {
        let rules = report.failed_rules.iter().filter(|rule| rule.required).count();
        [rules, report.thin_walls.iter().filter(|wall| wall.required).count(), report.clashes.len()]
    };
    let is_progress = |after: &Report| {
        after
            .forbidden()
            .all(|new| !new.is_same(interaction) && before.forbidden().any(|old| old.is_same(new)))
            && other_faults(after).iter().zip(other_faults(&before)).all(|(&now, then)| now <= then)
    };
    let mut candidates = outcome.repairs.into_iter().chain(outcome.closest);
    Ok(candidates.find(|candidate| is_progress(&candidate.report)).map(|candidate| candidate.model))
}

//! Carries out advice.

use cellform_features::Model;
use cellform_interactions::{Finding, Interaction, Reaction, Report};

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
    react_to(model, Finding::Interaction(interaction), reaction)
}

/// As [`react`], for any finding and a reaction that an [`Adviser`](cellform_interactions::Adviser) gave.
pub fn react_to(model: &Model, finding: Finding, reaction: &Reaction) -> Result<Option<Model>, Error> {
    let Reaction::Adjust { parameters, .. } = reaction else {
        return Ok(Some(model.edited(reaction.edit().as_slice())?));
    };
    let variants: Vec<&String> = model.variants().map(|(variant, _)| &variant.name).collect();
    let locked =
        variants.iter().filter(|name| !parameters.contains(name)).map(|&name| name.clone()).collect();
    let mut options = Options { max_samples: MAX_SAMPLES, locked, ..Options::default() };
    if let Some(adjusted) = adjust(model, finding, &options)? {
        return Ok(Some(adjusted));
    }
    let solved = model.solve()?;
    for name in parameters.iter().filter(|name| !variants.contains(name)) {
        options.ranges.push((name.clone(), default_range(solved.value(model.number(name)?))));
    }
    if options.ranges.is_empty() { Ok(None) } else { adjust(model, finding, &options) }
}

fn adjust(model: &Model, finding: Finding, options: &Options) -> Result<Option<Model>, Error> {
    // A search ends errors only, and a warning is one in a strict model.
    let is_warning = matches!(finding, Finding::Flaw(flaw) if !flaw.is_error);
    let outcome = repair(&if is_warning { model.strict()? } else { model.clone() }, options)?;
    let before = outcome.original;
    let is_progress = |after: &Report| {
        let is_old = |new: Finding| before.findings().any(|old| old.is_error() && old.is_same(new));
        after.findings().filter(|new| new.is_error()).all(|new| !new.is_same(finding) && is_old(new))
    };
    let mut candidates = outcome.repairs.into_iter().chain(outcome.closest);
    let Some(found) = candidates.find(|candidate| is_progress(&candidate.report)) else { return Ok(None) };
    if !is_warning {
        return Ok(Some(found.model));
    }
    let values = found.changes.iter().map(|change| Ok((model.number(&change.parameter)?, change.to)));
    Ok(Some(model.with_values(&values.collect::<Result<Vec<_>, Error>>()?)?))
}

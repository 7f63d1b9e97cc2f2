//! Carries out advice.

use cellform_features::Model;
use cellform_interactions::{Finding, Interaction, Reaction, Report, Severity};

use crate::options::Options;
use crate::outcome::{Error, Outcome};
use crate::widening::widening;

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
    // A search ends errors only, and a warning is one in a strict model.
    let is_warning = finding.severity() == Severity::Warning;
    let searched = if is_warning { model.strict()? } else { model.clone() };
    let pick = |Outcome { original, repairs, closest, .. }| {
        let is_old = |new: Finding| original.findings().any(|old| old.is_error() && old.is_same(new));
        let is_progress = |after: &Report| {
            after.findings().filter(|new| new.is_error()).all(|new| !new.is_same(finding) && is_old(new))
        };
        repairs.into_iter().chain(closest).find(|candidate| is_progress(&candidate.report))
    };
    let options = Options { max_samples: MAX_SAMPLES, ..Options::default() };
    let Some(found) = widening(&searched, parameters, &options, pick)? else { return Ok(None) };
    if !is_warning {
        return Ok(Some(found.model));
    }
    let values = found.changes.iter().map(|change| Ok((model.number(&change.parameter)?, change.to)));
    Ok(Some(model.with_values(&values.collect::<Result<Vec<_>, Error>>()?)?))
}

//! The entry point of a repair.

use std::time::Instant;

use cellform_features::Model;
use cellform_interactions::{Evaluation, Report};

use crate::blockers::conflicts;
use crate::guard::Guard;
use crate::model_problem::ModelProblem;
use crate::objective::Objective;
use crate::options::{Options, Strategy};
use crate::outcome::{Candidate, Error, Outcome, Stop};
use crate::problem::Problem;
use crate::search::search;
use crate::thinnest::thinnest_changed;
use crate::trials::Trials;
use crate::variants::Variants;

/// Searches the variant parameters for the valid model nearest to `model`.
///
/// A repair opens no feature to the outside, and joins no two subtractive features that were apart
/// unless the model asks for it. Samples are validated on the current rayon pool. Finding nothing is an
/// [`Outcome`], not an error.
pub fn repair(model: &Model, options: &Options) -> Result<Outcome, Error> {
    if !(options.margin.is_finite() && options.margin >= 0.0) {
        return Err(Error::Option(format!(
            "the margin must be a length of 0 or more, not {}",
            options.margin
        )));
    }
    let started = Instant::now();
    let variants = Variants::new(model, options)?;
    let objective =
        options.minimize.as_ref().map(|expression| Objective::new(&variants, expression)).transpose()?;
    let evaluation = Evaluation::new(variants.original.clone())?;
    let original = evaluation.check()?;
    let guard = Guard::new(evaluation, &original, options.margin);
    let problem = ModelProblem::new(&variants, Some(&guard), objective.as_ref());
    let space =
        if options.strategy == Strategy::Shells { variants.space.clone() } else { problem.bounded_space() };
    let mut trials = Trials::new(&problem, space, options);
    let (points, stop) = search(&mut trials);

    // Each result is written into the text, read back and checked anew, as a saved file would be.
    let candidate = |point: &Vec<f64>| {
        let model = model.with_values(&variants.settings(point)).ok()?;
        let evaluation = Evaluation::new(model.solve().ok()?).ok()?;
        let (report, thinnest_wall) = rayon::join(
            || evaluation.check(),
            || thinnest_changed(&guard.original, &evaluation, options.margin),
        );
        Some(Candidate {
            changes: variants.changes(point),
            model,
            report: report.ok()?,
            objective: problem.objective(point),
            thinnest_wall,
            flips: variants.solve(point).ok()?.flips(),
        })
    };
    let repairs: Vec<Candidate> =
        points.iter().filter_map(candidate).filter(|found| found.report.is_valid()).collect();
    let explain = || {
        let time_limit = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
        let plain = ModelProblem::new(&variants, Some(&guard), None);
        conflicts(&plain, &variants.space, &variants.names, &Options { time_limit, ..options.clone() })
    };
    Ok(Outcome {
        original: if variants.unsolvable.is_some() { Report::default() } else { original },
        unsolvable: variants.unsolvable.clone(),
        closest: trials.closest().filter(|_| repairs.is_empty()).and_then(candidate),
        conflicts: if repairs.is_empty() && !variants.ids.is_empty() { explain() } else { Vec::new() },
        stop: if repairs.is_empty() && stop == Stop::Finished { Stop::Exhausted } else { stop },
        repairs,
        samples: trials.samples,
        pruned: trials.pruned,
        refused: trials.refused,
        variants: variants.names.clone(),
    })
}

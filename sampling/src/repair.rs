//! The entry point of a repair.

use cellform_features::Model;
use cellform_interactions::Evaluation;

use crate::model_problem::ModelProblem;
use crate::options::{Options, Strategy};
use crate::outcome::{Candidate, Error, Outcome, Stop};
use crate::problem::Problem;
use crate::search::search;
use crate::trials::Trials;
use crate::variants::Variants;

/// Searches the variant parameters for the valid model nearest to `model`.
///
/// Samples are validated on the current rayon pool. Finding nothing is an [`Outcome`], not an error.
pub fn repair(model: &Model, options: &Options) -> Result<Outcome, Error> {
    let variants = Variants::new(model, options)?;
    let objective = options.minimize.as_ref().map(|expression| model.objective(expression)).transpose()?;
    if let Some(objective) = &objective {
        objective.value(&variants.original)?;
    }
    let evaluation = Evaluation::new(variants.original.clone())?;
    let original = evaluation.check()?;
    let mut problem = ModelProblem::new(&variants, objective);
    problem.validator.keep_walls(evaluation, &original);
    let space =
        if options.strategy == Strategy::Shells { variants.space.clone() } else { problem.bounded_space() };
    let mut trials = Trials::new(&problem, space, options);
    let (points, stop) = search(&mut trials);

    // Each result is written into the text, read back and checked anew, as a saved file would be.
    let candidate = |point: &Vec<f64>| {
        let model = model.with_values(&variants.settings(point)).ok()?;
        let report = Evaluation::new(model.solve().ok()?).ok()?.check().ok()?;
        Some(Candidate {
            changes: variants.changes(point),
            model,
            report,
            objective: problem.objective(point),
        })
    };
    let repairs: Vec<Candidate> =
        points.iter().filter_map(candidate).filter(|found| found.report.is_valid()).collect();
    Ok(Outcome {
        original,
        closest: trials.closest().filter(|_| repairs.is_empty()).and_then(candidate),
        stop: if repairs.is_empty() && stop == Stop::Finished { Stop::Exhausted } else { stop },
        repairs,
        samples: trials.samples,
        pruned: trials.pruned,
        refused: trials.refused,
        variants: variants.names.clone(),
    })
}

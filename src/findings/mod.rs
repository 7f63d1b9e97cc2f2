//! A report as text, JSON and SARIF, the same in every command.

mod json;
pub mod sarif;
pub mod text;

use cellform::features::Warning;
use cellform::interactions::{Adviser, Cause, Reaction, Severity};
use cellform::{Evaluation, Model, Report};

pub use json::{interaction_json, located, merged, object, relation_json, report_json};
pub use text::write_errors;

/// A report with its findings gathered by cause, and what can be done about each.
pub struct Explained<'a> {
    pub model: &'a Model,
    pub evaluation: &'a Evaluation,
    pub report: &'a Report,
    pub causes: Vec<Cause<'a>>,
    /// By place in the report's findings. Empty for notes.
    advice: Vec<Vec<Reaction>>,
}

impl<'a> Explained<'a> {
    /// Advises on the main finding of each cause, and on the others of its feature. With `in_full`, on all.
    pub fn new(
        model: &'a Model,
        evaluation: &'a Evaluation,
        report: &'a Report,
        in_full: bool,
    ) -> Explained<'a> {
        let mut adviser = Adviser::new(evaluation, model, report);
        let causes = adviser.causes();
        let mut advice = vec![Vec::new(); report.findings().count()];
        let main = causes.iter().flat_map(|cause| cause.findings().take(1));
        // The other findings on the same feature may know of a better place for it.
        let others = causes.iter().flat_map(|cause| {
            let victim = cause.main().features().first().copied();
            cause
                .findings()
                .skip(1)
                .filter(move |(_, other)| in_full || other.features().first().copied() == victim)
        });
        for (place, finding) in main.chain(others).filter(|(_, finding)| finding.severity() != Severity::Note)
        {
            advice[place] = adviser.advise(finding);
        }
        Explained { model, evaluation, report, causes, advice }
    }

    /// The warnings that come from solving the model and not from its cells, each with its kind.
    fn own_warnings(&self) -> impl Iterator<Item = (&'static str, &Warning)> {
        let solved = self.evaluation.solved();
        let flips = solved.flips();
        solved
            .warnings()
            .iter()
            .map(move |warning| (if flips.contains(warning) { "flip" } else { "placement" }, warning))
    }

    /// What people are told about a cause. A leave that covers all causes is left out where a narrower
    /// one will do.
    fn help(&self, cause: &Cause) -> impl Iterator<Item = &Reaction> {
        let all = cause.findings().next().map_or(&[][..], |(place, _)| &self.advice[place]);
        let breadth = |reaction: &Reaction| match reaction {
            Reaction::Meet { .. } => Some(0),
            Reaction::Accept { .. } => Some(1),
            Reaction::Allow { .. } | Reaction::FreeFace { .. } => Some(2),
            _ => None,
        };
        let is_leave = move |reaction: &Reaction| breadth(reaction).is_some();
        let narrowest =
            all.iter().filter(|reaction| is_leave(reaction)).min_by_key(|reaction| breadth(reaction));
        let mut help: Vec<&Reaction> = all.iter().filter(|reaction| !is_leave(reaction)).collect();
        let victim = cause.main().features().first().copied();
        let others = cause.findings().filter(|(_, other)| other.features().first().copied() == victim);
        for reaction in others.flat_map(|(place, _)| &self.advice[place]) {
            if !is_leave(reaction)
                && !matches!(reaction, Reaction::Adjust { .. })
                && !help.contains(&reaction)
            {
                help.push(reaction);
            }
        }
        help.into_iter().chain(narrowest)
    }
}

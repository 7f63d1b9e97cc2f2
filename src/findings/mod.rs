//! A report as text, JSON and SARIF, the same in every command.

mod json;
pub mod sarif;
pub mod text;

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
    /// Advises on the main finding of each cause, and with `in_full` on the others too.
    pub fn new(
        model: &'a Model,
        evaluation: &'a Evaluation,
        report: &'a Report,
        in_full: bool,
    ) -> Explained<'a> {
        let causes = evaluation.causes(report);
        let mut adviser = Adviser::new(evaluation, model, report);
        let mut advice = vec![Vec::new(); report.findings().count()];
        let main = causes.iter().flat_map(|cause| cause.findings().take(1));
        let others = causes.iter().filter(|_| in_full).flat_map(|cause| cause.findings().skip(1));
        for (place, finding) in main.chain(others).filter(|(_, finding)| finding.severity() != Severity::Note)
        {
            advice[place] = adviser.advise(finding);
        }
        Explained { model, evaluation, report, causes, advice }
    }

    /// What people are told about a cause. A leave that covers all causes is left out where a narrower
    /// one will do.
    fn help(&self, cause: &Cause) -> impl Iterator<Item = &Reaction> {
        let all = cause.findings().next().map_or(&[][..], |(place, _)| &self.advice[place]);
        let is_leave = |reaction: &Reaction| {
            matches!(
                reaction,
                Reaction::Meet { .. }
                    | Reaction::Accept { .. }
                    | Reaction::Allow { .. }
                    | Reaction::FreeFace { .. }
            )
        };
        let narrowest = all.iter().find(move |reaction| is_leave(reaction));
        all.iter().filter(move |reaction| !is_leave(reaction)).chain(narrowest)
    }
}

//! The verdict on one solved model.

use std::sync::OnceLock;

use cellform_features::{Rule, Solved};
use cellform_interactions::{Checker, Evaluation, Refusal, Report};

use crate::guard::Guard;
use crate::problem::{Subject, Verdict, Violation};
use crate::violation::violation;

/// A smaller model is evaluated anew in less time than it is copied and updated.
const LEAST_FEATURES_TO_UPDATE: usize = 32;
/// An update pays while no more than one feature in this many has changed.
const FEATURES_PER_CHANGE: usize = 16;

pub(crate) struct Validator<'a> {
    original: Solved,
    /// The original model, checked when a sample is first near it. Every such sample starts from a copy of
    /// it, never from another sample, so that not even rounding depends on which thread did what.
    origin: OnceLock<Option<Checker>>,
    /// A repair is held to more than a model is.
    guard: Option<&'a Guard>,
}

impl<'a> Validator<'a> {
    pub fn new(original: &Solved, guard: Option<&'a Guard>) -> Validator<'a> {
        Validator { original: original.clone(), origin: OnceLock::new(), guard }
    }

    /// `None` stands for values that give no model. Where constraints fail, no geometry is evaluated.
    pub fn validate(&self, solved: Option<Solved>) -> Verdict {
        self.examine(solved, |verdict, _| verdict)
    }

    /// The same, and lends the cells to `then` if there are any.
    pub fn examine<T>(
        &self,
        solved: Option<Solved>,
        then: impl FnOnce(Verdict, Option<&Evaluation>) -> T,
    ) -> T {
        let Some(solved) = solved else { return then(Verdict::Unsolvable, None) };
        if !solved.rules_hold() {
            let failed =
                solved.rules().enumerate().filter(|(_, rule)| rule.strength().is_none() && !rule.holds());
            let broken = |(index, rule): (usize, Rule)| Violation {
                label: format!("rule: {}", rule.text()),
                subject: Subject::Rule(index),
                size: rule.excess().abs(),
                ties: Vec::new(),
                is_measured: false,
            };
            return then(Verdict::Pruned(failed.map(broken).collect()), None);
        }
        let (mut checker, fresh);
        let checked: Result<(&Evaluation, Report), Refusal> = match self.origin_near(&solved) {
            Some(origin) => {
                checker = origin.clone();
                checker.update(solved).map(|_| (checker.evaluation(), checker.report()))
            }
            None => {
                fresh = Evaluation::new(solved);
                fresh.as_ref().map_err(Clone::clone).and_then(|fresh| Ok((fresh, fresh.violations()?)))
            }
        };
        let Ok((evaluation, report)) = checked else { return then(Verdict::Refused, None) };
        then(self.verdict(evaluation, &report), Some(evaluation))
    }

    fn verdict(&self, evaluation: &Evaluation, report: &Report) -> Verdict {
        let errors = report.findings().filter(|finding| finding.is_error());
        let mut violations: Vec<Violation> =
            errors.map(|error| violation(evaluation.solved(), error)).collect();
        violations.extend(self.guard.into_iter().flat_map(|guard| guard.violations(evaluation, report)));
        Verdict::Checked(violations)
    }

    fn origin_near(&self, sample: &Solved) -> Option<&Checker> {
        let count = self.original.features().len();
        let pairs = self.original.features().zip(sample.features());
        let is_near = count >= LEAST_FEATURES_TO_UPDATE
            && pairs.filter(|(old, new)| old.solids() != new.solids()).count() * FEATURES_PER_CHANGE <= count;
        is_near
            .then(|| self.origin.get_or_init(|| Checker::new(self.original.clone()).ok()).as_ref())
            .flatten()
    }
}

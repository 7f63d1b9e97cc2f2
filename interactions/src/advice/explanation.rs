//! A report with its findings gathered by cause, and what can be done about each.

use cellform_features::{Location, Model, Warning};

use super::{Adviser, Reaction};
use crate::{Cause, Evaluation, Finding, Report, Severity};

/// Which findings get advice. Each costs a search of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// Those that [`Explanation::help`] draws on: the main finding of each cause, and the others on its feature.
    Main,
    /// All errors and warnings.
    All,
    /// So many errors and warnings, the main ones first.
    First(usize),
    /// As `All`, but the numbers that are written in plain shapes are tried for only some milliseconds' worth of work.
    /// A model that a program has drawn has hundreds of those.
    Brief,
}

/// What every front end tells of a report.
#[derive(Clone, Debug)]
pub struct Explanation<'a> {
    model: &'a Model,
    evaluation: &'a Evaluation,
    report: &'a Report,
    causes: Vec<Cause<'a>>,
    /// By place in the report's findings.
    advice: Vec<Vec<Reaction>>,
}

fn victim<'a>(finding: Finding<'a>) -> Option<&'a str> {
    finding.features().first().copied()
}

impl<'a> Explanation<'a> {
    /// `model` is the one that was evaluated, and `report` is what was found in it.
    pub fn new(model: &'a Model, evaluation: &'a Evaluation, report: &'a Report, extent: Advice) -> Self {
        let mut adviser = Adviser::new(evaluation, model, report).brief_if(extent == Advice::Brief);
        let causes = adviser.causes();
        // The adviser's trials are limited, so the main findings come first. The others on the same feature
        // may know of a better place for it.
        let main = causes.iter().flat_map(|cause| cause.findings().take(1));
        let others = causes.iter().flat_map(|cause| {
            let is_wanted = |other| extent != Advice::Main || victim(other) == victim(cause.main());
            cause.findings().skip(1).filter(move |&(_, other)| is_wanted(other))
        });
        let grave = main.chain(others).filter(|(_, finding)| finding.severity() != Severity::Note);
        let mut advice = vec![Vec::new(); report.findings().count()];
        for (place, finding) in grave.take(if let Advice::First(most) = extent { most } else { usize::MAX }) {
            advice[place] = adviser.advise(finding);
        }
        Explanation { model, evaluation, report, causes, advice }
    }

    /// The cells.
    pub fn evaluation(&self) -> &'a Evaluation {
        self.evaluation
    }

    /// The findings.
    pub fn report(&self) -> &'a Report {
        self.report
    }

    /// As [`Adviser::causes`].
    pub fn causes(&self) -> &[Cause<'a>] {
        &self.causes
    }

    /// The reactions to the finding at a place in [`Report::findings`].
    pub fn advice(&self, place: usize) -> &[Reaction] {
        self.advice.get(place).map_or(&[], Vec::as_slice)
    }

    /// The warnings that come from solving the model and not from its cells, each with its kind.
    pub fn model_warnings(&self) -> impl Iterator<Item = (&'static str, &'a Warning)> {
        let solved = self.evaluation.solved();
        let flips = solved.flips();
        let kind = move |warning: &Warning| if flips.contains(warning) { "flip" } else { "placement" };
        solved.warnings().iter().map(move |warning| (kind(warning), warning))
    }

    /// What people are told about a cause. A leave that covers all causes is left out where a narrower
    /// one will do.
    pub fn help(&self, cause: &Cause) -> Vec<&Reaction> {
        let all = cause.findings().next().map_or(&[][..], |(place, _)| self.advice(place));
        let breadth = |reaction: &Reaction| match reaction {
            Reaction::Meet { .. } => Some(0),
            Reaction::Accept { .. } => Some(1),
            Reaction::Allow { .. } | Reaction::FreeFace { .. } => Some(2),
            _ => None,
        };
        let (leaves, mut help): (Vec<_>, Vec<_>) = all.iter().partition(|own| breadth(own).is_some());
        let others = cause.findings().filter(|&(_, other)| victim(other) == victim(cause.main()));
        for reaction in others.flat_map(|(place, _)| self.advice(place)) {
            let is_edit = breadth(reaction).is_none() && !matches!(reaction, Reaction::Adjust { .. });
            if is_edit && !help.contains(&reaction) {
                help.push(reaction);
            }
        }
        help.extend(leaves.into_iter().min_by_key(|leave| breadth(leave)));
        help
    }

    /// The value to change, and in words which way. Where no number is known to help, what the cause is about.
    pub fn culprit(&self, cause: &Cause<'a>) -> (&'a Location, Option<String>) {
        let (solved, main) = (self.evaluation.solved(), cause.main());
        let number = self.help(cause).into_iter().find_map(|reaction| {
            let Reaction::Adjust { directions, .. } = reaction else { return None };
            let (name, way) = directions.first()?;
            let at = solved.location_of(self.model.number(name).ok()?)?;
            Some((at, Some(format!("{} `{name}`", way.name()))))
        });
        let is_about_feature = match main {
            Finding::Interaction(found) => found.mistake.is_none(),
            other => matches!(other, Finding::Flaw(_) | Finding::Clash(_) | Finding::Detected(_)),
        };
        let feature = victim(main).and_then(|name| solved.find(name)).filter(|_| is_about_feature);
        number.unwrap_or((feature.map_or(main.location(), |feature| feature.name_location()), None))
    }
}

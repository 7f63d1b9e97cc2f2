//! Finds which way each number should go, by trying.

use std::collections::HashMap;

use cellform_features::{InteractionClass, Model, ParameterId};

use super::{Direction, Reaction};
use crate::tolerance::PROGRESS;
use crate::{Detail, Evaluation, Finding, FlawKind, Report, Severity};

/// All trials together may evaluate about this many cell faces, which takes some tens of milliseconds.
const FACES_TO_TRY: usize = 30_000;
/// A large model gets this many trials all the same.
const LEAST_TRIALS: usize = 4;
/// Nobody reads about more numbers than this.
const MOST_DIRECTIONS: usize = 4;
/// Each step is this many times the one before. They are its powers, so that findings share trials.
const GROWTH: f64 = 4.0;
const STEPS: i32 = 3;
/// The first step is no smaller than this power of the growth.
const LEAST_POWER: i32 = -2;

/// Gives advice on the findings of one report.
///
/// To say which way a number should go, it checks the model with that number changed. The trials are shared
/// among findings and limited in all, so ask about the most important finding first.
#[derive(Debug)]
pub struct Adviser<'a> {
    evaluation: &'a Evaluation,
    model: &'a Model,
    report: &'a Report,
    /// By the bits of the value, and whether warnings were looked for. None where there is no model.
    trials: HashMap<(ParameterId, u64, bool), Option<Report>>,
    most_trials: usize,
}

/// How a change helps, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Help {
    Ends,
    Shrinks,
}

impl<'a> Adviser<'a> {
    /// `model` is the one that was evaluated, and `report` is what was found in it.
    pub fn new(evaluation: &'a Evaluation, model: &'a Model, report: &'a Report) -> Adviser<'a> {
        Adviser { evaluation, model, report, trials: HashMap::new(), most_trials: 0 }
    }

    /// The reactions that apply to a finding.
    pub fn advise(&mut self, finding: Finding) -> Vec<Reaction> {
        if self.most_trials == 0 {
            let faces: usize = self.evaluation.cells.iter().map(|cells| cells.faces().count()).sum();
            self.most_trials = (FACES_TO_TRY / faces.max(1)).max(LEAST_TRIALS);
        }
        let mut reactions = self.evaluation.reactions(self.model, finding);
        if let Some(Reaction::Adjust { parameters, directions }) = reactions.first_mut() {
            let mut helping = Vec::new();
            // The designer has said that variants may change, so they come first.
            let is_fixed = |name: &String| self.model.variants().all(|(variant, _)| variant.name != *name);
            let mut names: Vec<(bool, &String)> =
                parameters.iter().map(|name| (is_fixed(name), name)).collect();
            names.sort_by_key(|&(is_fixed, _)| is_fixed);
            for (is_fixed, name) in names {
                if helping.len() < MOST_DIRECTIONS {
                    helping.extend(
                        self.try_number(name, finding).map(|(help, way)| ((is_fixed, help), name, way)),
                    );
                }
            }
            helping.sort_by_key(|(rank, ..)| *rank);
            *directions = helping.into_iter().map(|(_, name, way)| (name.clone(), way)).collect();
        }
        reactions
    }

    fn try_number(&mut self, name: &str, finding: Finding) -> Option<(Help, Direction)> {
        let id = self.model.number(name).ok()?;
        let value = self.evaluation.solved.value(id);
        let variant = self.model.parameters().get(id.index()).and_then(|parameter| parameter.variant);
        let first = (finding.size().log(GROWTH).floor().max(-99.0) as i32 - i32::from(!is_gradual(finding)))
            .max(LEAST_POWER);
        for step in (first..first + STEPS).map(|power| GROWTH.powi(power)) {
            let ways = [(Direction::Increase, value + step), (Direction::Decrease, value - step)];
            let helps = ways.into_iter().filter_map(|(way, tried)| {
                let within = variant.map_or(tried, |variant| tried.max(variant.min).min(variant.max));
                let is_that_way = (within - value) * (tried - value) > 0.0;
                Some((self.try_value(id, is_that_way.then_some(within)?, finding)?, way))
            });
            if let Some(((help, _), way)) =
                helps.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
            {
                return Some((help, way));
            }
        }
        None
    }

    /// How a value helps, and what it leaves wrong around the finding.
    fn try_value(&mut self, id: ParameterId, value: f64, finding: Finding) -> Option<(Help, f64)> {
        let key = (id, value.to_bits(), !finding.is_error());
        if !self.trials.contains_key(&key) && self.trials.len() < self.most_trials {
            let tried =
                self.model.solve_with(&[(id, value)]).ok().and_then(|solved| Evaluation::new(solved).ok());
            let report = tried.and_then(|tried| if key.2 { tried.check() } else { tried.violations() }.ok());
            self.trials.insert(key, report);
        }
        let tried = self.trials.get(&key)?.as_ref()?;
        let involved: Vec<&str> =
            self.evaluation.involved(finding).iter().map(|feature| feature.name()).collect();
        let trouble = |report: &Report| {
            let grave = report
                .findings()
                .filter(|other| other.severity() <= finding.severity().min(Severity::Warning));
            let is_near = |other: &Finding| {
                matches!(other, Finding::Rule(_))
                    || other.features().iter().any(|name| involved.contains(name))
            };
            grave.filter(is_near).map(Finding::size).sum::<f64>()
        };
        let left = tried.findings().find(|other| other.is_same(finding)).map(Finding::size);
        let adds_one = || {
            tried
                .findings()
                .filter(|new| new.is_error())
                .any(|new| !self.report.findings().any(|old| old.is_same(new)))
        };
        let (now, then) = (trouble(self.report), trouble(tried));
        let help = match left {
            None if then <= now && !adds_one() => Help::Ends,
            left if is_gradual(finding)
                && left.is_some_and(|size| size < finding.size() * (1.0 - PROGRESS))
                && then < now =>
            {
                Help::Shrinks
            }
            _ => return None,
        };
        Some((help, then))
    }
}

/// False where a finding is all or nothing, so that a smaller size only means a smaller feature.
fn is_gradual(finding: Finding) -> bool {
    use InteractionClass::{BoundaryClearance, Geometric, Topologic, VolumeClearance};
    use cellform_features::Boundary::{Off, On};
    match finding {
        Finding::Interaction(found) => match (found.class, &found.detail) {
            (Topologic, Detail::Face { boundary, .. }) => matches!(boundary, On | Off),
            (class, _) => matches!(class, BoundaryClearance | VolumeClearance | Geometric),
        },
        Finding::Flaw(flaw) => flaw.kind != FlawKind::KnifeEdge,
        _ => true,
    }
}

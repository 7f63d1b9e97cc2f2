//! Finds which way each number should go, by trying.

use std::collections::HashMap;

use cellform_features::{InteractionClass, Model, ParameterId};

use super::trials::{Trials, cuts_met};
use super::{Direction, Reaction};
use crate::tolerance::PROGRESS;
use crate::{Cause, Detail, Evaluation, Finding, FlawKind, Report, Severity};

/// Nobody reads about more numbers than this.
const MOST_DIRECTIONS: usize = 4;
/// Each finding that gets directions is compared with all others. This limits the comparisons.
const MOST_COMPARED: usize = 50_000;
/// Steps are powers of two, so that findings share trials. The least is a sixteenth.
const LEAST_POWER: i32 = -4;
/// How many steps, each four times the one before, look for any effect.
const STRIDES: i32 = 3;
/// How often a step that helps is doubled, to see whether the finding ends that way.
const DOUBLINGS: i32 = 5;

/// Gives advice on the findings of one report.
///
/// To say which way a number should go, it checks the model with that number changed. The trials are shared
/// among findings and limited in all, so ask about the most important finding first.
#[derive(Debug)]
pub struct Adviser<'a> {
    evaluation: &'a Evaluation,
    model: &'a Model,
    report: &'a Report,
    trials: Trials,
    /// Whether the numbers that are written in plain shapes get few trials.
    is_brief: bool,
    compared: usize,
    numbers: HashMap<Key, Vec<String>>,
    directions: HashMap<Key, Vec<(String, Direction)>>,
}

/// A finding's kind, features, qualifier and line.
type Key = (&'static str, Vec<String>, Option<String>, u32);

fn key(finding: Finding) -> Key {
    let features = finding.features().into_iter().map(String::from).collect();
    (finding.kind(), features, finding.qualifier().map(String::from), finding.location().line)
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
        Adviser {
            evaluation,
            model,
            report,
            trials: Trials::default(),
            is_brief: false,
            compared: 0,
            numbers: HashMap::new(),
            directions: HashMap::new(),
        }
    }

    pub(super) fn brief_if(self, is_brief: bool) -> Adviser<'a> {
        Adviser { is_brief, ..self }
    }

    /// As [`Evaluation::causes`], with those joined that the same change to one parameter helps most.
    pub fn causes(&mut self) -> Vec<Cause<'a>> {
        let apart = self.evaluation.causes(self.report);
        if apart.iter().filter(|cause| cause.severity() != Severity::Note).count() < 2 {
            return apart;
        }
        let (mut joined, mut by_change) = (Vec::<Cause>::new(), HashMap::new());
        for cause in apart {
            let directions =
                if cause.severity() == Severity::Note { Vec::new() } else { self.directions(cause.main()) };
            let change = directions.into_iter().next().filter(|(name, _)| self.model.parameter(name).is_ok());
            let place =
                change.map_or(joined.len(), |change| *by_change.entry(change).or_insert(joined.len()));
            match joined.get_mut(place) {
                Some(earlier) => earlier.absorb(cause),
                None => joined.push(cause),
            }
        }
        joined
    }

    /// The reactions that apply to a finding.
    pub fn advise(&mut self, finding: Finding) -> Vec<Reaction> {
        let mut reactions = self.evaluation.reactions(self.model, finding, self.numbers(finding));
        if let Some(Reaction::Adjust { directions, .. }) = reactions.first_mut() {
            *directions = self.directions(finding);
        }
        reactions
    }

    /// Each look walks the dependency graph, so a finding gets one.
    fn numbers(&mut self, finding: Finding) -> Vec<String> {
        let look = || self.evaluation.numbers_behind(self.model, finding);
        self.numbers.entry(key(finding)).or_insert_with(look).clone()
    }

    fn directions(&mut self, finding: Finding) -> Vec<(String, Direction)> {
        let key = key(finding);
        if !self.directions.contains_key(&key) && self.compared < MOST_COMPARED {
            self.compared += self.report.findings().count();
            let directions = self.try_numbers(finding);
            self.directions.insert(key.clone(), directions);
        }
        self.directions.get(&key).cloned().unwrap_or_default()
    }

    fn try_numbers(&mut self, finding: Finding) -> Vec<(String, Direction)> {
        let names = self.numbers(finding);
        // The designer has said that variants may change, and has named the other parameters.
        let rank = |name: &String| {
            self.model.parameter(name).map_or(2, |parameter| u8::from(parameter.variant.is_none()))
        };
        let mut names: Vec<(u8, String)> = names.into_iter().map(|name| (rank(&name), name)).collect();
        names.sort_by_key(|&(rank, _)| rank);
        let mut helping: Vec<((Help, u8, i32), _)> = Vec::new();
        for (rank, name) in names {
            if helping.iter().filter(|((help, ..), _)| *help == Help::Ends).count() < MOST_DIRECTIONS {
                let tried = self.try_number(&name, finding);
                helping.extend(tried.map(|(help, power, way)| ((help, rank, power), (name, way))));
            }
        }
        helping.sort_by_key(|(rank, _)| *rank);
        // A thinner plate has less of a break-out, and that is no advice beside a change that ends it.
        let best = helping.first().map(|((help, ..), _)| *help);
        helping.retain(|((help, ..), _)| Some(*help) == best);
        helping.into_iter().map(|(_, change)| change).take(MOST_DIRECTIONS).collect()
    }

    /// How a number helps, by a step of which power of two, and which way.
    fn try_number(&mut self, name: &str, finding: Finding) -> Option<(Help, i32, Direction)> {
        let is_plain =
            |(feature, _)| self.evaluation.solved.find(feature).is_some_and(|own| own.class().is_plain());
        let number =
            (self.model.number(name).ok()?, self.is_brief && name.rsplit_once('.').is_some_and(is_plain));
        let scale = finding.size().log2().floor().clamp(-99.0, 99.0) as i32;
        let first = (scale - if is_gradual(finding) { 1 } else { 2 }).max(LEAST_POWER);
        let (mut help, start, way) = (0..STRIDES).map(|stride| first + 2 * stride).find_map(|power| {
            let ways = [Direction::Increase, Direction::Decrease].into_iter();
            let helps = ways.filter_map(|way| Some((self.try_step(number, way, power, finding)?, way)));
            let ((help, _), way) = helps.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
            Some((help, power, way))
        })?;
        let mut power = start;
        while help == Help::Shrinks && power < start + DOUBLINGS {
            let Some((further, _)) = self.try_step(number, way, power + 1, finding) else { break };
            (help, power) = (further, power + 1);
        }
        Some((help, power, way))
    }

    /// How a step helps, and what it leaves wrong around the finding.
    fn try_step(
        &mut self,
        (id, is_brief): (ParameterId, bool),
        way: Direction,
        power: i32,
        finding: Finding,
    ) -> Option<(Help, f64)> {
        let (value, sign) =
            (self.evaluation.solved.value(id), if way == Direction::Increase { 1.0 } else { -1.0 });
        let variant = self.model.parameters().get(id.index()).and_then(|parameter| parameter.variant);
        let wanted = value + sign * f64::from(power).exp2();
        let within = variant.map_or(wanted, |variant| wanted.max(variant.min).min(variant.max));
        let change = (id, Some(within).filter(|within| (within - value) * sign > 0.0)?);
        let tried = self.trials.of(
            (self.model, self.evaluation, self.report),
            change,
            !finding.is_error(),
            is_brief,
        )?;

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
        // To break through a thin wall ends the finding too.
        let joins =
            |name: &&str| !cuts_met(&tried.evaluation, name).is_subset(&cuts_met(self.evaluation, name));
        if !matches!(finding, Finding::Miss(_)) && involved.iter().any(joins) {
            return None;
        }
        let (now, then) = (trouble(self.report), trouble(&tried.report));
        let help = match tried.report.findings().find(|other| other.is_same(finding)).map(Finding::size) {
            None if tried.adds_another => return None,
            None if then <= now && !tried.adds_a_wall => Help::Ends,
            // A hole that comes back from the edge passes through a thin wall.
            None if then < now => Help::Shrinks,
            Some(left) if is_gradual(finding) && left < finding.size() * (1.0 - PROGRESS) && then < now => {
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

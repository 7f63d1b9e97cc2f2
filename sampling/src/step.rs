//! Moves many axes at once: linearises the problem, solves for the best point that the conditions allow
//! within a trust region, validates it with the kernel, and repeats.

use std::collections::HashMap;

use crate::linear::{Choice, Condition, Linear, Source, Window, choose};
use crate::outcome::Stop;
use crate::problem::{Survey, Verdict};
use crate::space::{Cost, Point, Space};
use crate::survey::Lessons;
use crate::tolerance::SATISFIED;
use crate::trials::Trials;

const MAX_STEPS: usize = 60;
/// Steps in a row that gain nothing. Each halves the trust region.
const MAX_SETBACKS: usize = 5;
/// A step gains if it leaves no more than this share of the least shortfall so far.
const GAIN: f64 = 0.9;
/// Earlier tangents of the objective that are kept.
const MOST_TANGENTS: usize = 24;

/// Where a descent ended. Whatever valid point it found is in the trials.
pub(crate) struct Descent {
    /// The last point that gave conditions.
    pub point: Point,
    pub verdict: Verdict,
    pub conditions: Vec<Condition>,
    /// The axes whose conditions could not all hold there.
    pub blocked: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Gain,
    Setback,
    /// The step met something that no condition foresaw. It is taken back, and there is now one that does.
    Lesson,
}

struct Walker {
    here: Descent,
    lessons: Lessons,
    objective: Vec<Linear>,
    /// How far a step may go, in intervals.
    trust: f64,
    /// Values that some axes must keep.
    pins: HashMap<usize, f64>,
    /// The best valid point of this descent.
    anchor: Option<(Point, Cost)>,
    least_shortfall: f64,
}

/// Descends from `start`. The first step goes at most `trust` intervals along each axis.
pub(crate) fn descend(trials: &mut Trials, start: &Point, trust: f64) -> Result<Descent, Stop> {
    let mut lessons = Lessons::default();
    let origin = trials.judge_origin();
    lessons.learn(origin.blamed());
    lessons.wants_neighbours = trials.problem.objective(start).is_some();
    let here = Descent {
        point: start.clone(),
        verdict: Verdict::Unsolvable,
        conditions: Vec::new(),
        blocked: Vec::new(),
    };
    let mut walker = Walker {
        here,
        lessons,
        objective: Vec::new(),
        trust,
        pins: HashMap::new(),
        anchor: None,
        least_shortfall: f64::INFINITY,
    };
    let (mut next, mut visited, mut setbacks) = (start.clone(), Vec::new(), 0);
    for _ in 0..MAX_STEPS {
        let stride = length(&trials.space, &walker.here.point, &next);
        let visit = if visited.contains(&next) { Visit::Setback } else { walker.visit(trials, &next)? };
        match visit {
            Visit::Gain => (setbacks, walker.trust) = (0, walker.trust.max(2.0 * stride)),
            Visit::Setback if stride > 0.0 => (setbacks, walker.trust) = (setbacks + 1, stride / 2.0),
            Visit::Setback | Visit::Lesson => {}
        }
        visited.extend((visit != Visit::Lesson).then_some(next));
        let Some(point) = walker.propose(trials).filter(|_| setbacks <= MAX_SETBACKS) else { break };
        next = point;
    }
    Ok(walker.here)
}

/// The longest move along any axis, in intervals.
fn length(space: &Space, from: &[f64], to: &[f64]) -> f64 {
    space.axes.iter().enumerate().map(|(k, axis)| (to[k] - from[k]).abs() / axis.interval).fold(0.0, f64::max)
}

impl Walker {
    /// Moves to a point, unless there is nothing to learn there, or so much that it is better learnt from here.
    fn visit(&mut self, trials: &mut Trials, point: &Point) -> Result<Visit, Stop> {
        let before = self.lessons.clone();
        let survey = trials.survey(point, &mut self.lessons)?;
        let is_refused = survey.verdict == Verdict::Refused && !before.avoids_contact;
        // Features that have run into each other no longer show which side each came from.
        let is_surprise = survey.verdict.blamed().any(|tie| !before.knows(tie));
        if is_refused || (is_surprise && matches!(self.here.verdict, Verdict::Checked(_))) {
            self.lessons
                .learn(survey.verdict.violations().unwrap_or_default().iter().flat_map(|found| &found.ties));
            self.lessons.avoids_contact |= is_refused;
            self.lessons.wants_neighbours = is_surprise;
            let here = self.here.point.clone();
            let again = trials.survey(&here, &mut self.lessons)?;
            self.take(again, &here);
            return Ok(Visit::Lesson);
        }
        let broken: Vec<&Condition> =
            survey.conditions.iter().filter(|condition| !condition.holds(point)).collect();
        if survey.verdict.violations().is_none() && broken.is_empty() {
            return Ok(Visit::Setback);
        }
        let is_gain = if survey.verdict.is_valid() {
            let cost = trials.cost(point);
            let is_best = self.anchor.as_ref().is_none_or(|(_, best)| cost < *best);
            if is_best {
                (self.anchor, self.least_shortfall) = (Some((point.clone(), cost)), f64::INFINITY);
            }
            is_best
        } else {
            let shortfall: f64 = broken.iter().map(|condition| -condition.room(point)).sum();
            let is_new =
                |condition: &&Condition| self.here.conditions.iter().all(|old| old.label != condition.label);
            let has_learnt = self.lessons.count > before.count || broken.iter().any(is_new);
            let is_nearer = shortfall > 0.0 && shortfall < GAIN * self.least_shortfall;
            if has_learnt || is_nearer {
                self.least_shortfall = shortfall;
            }
            has_learnt || is_nearer
        };
        self.take(survey, point);
        Ok(if is_gain { Visit::Gain } else { Visit::Setback })
    }

    /// An earlier tangent is kept if it promised more room here than there is. It then bounds a region
    /// that curves inwards, as a disc does for a hole in it, and the tangents close in on that together.
    fn take(&mut self, survey: Survey, point: &Point) {
        let mut rooms: HashMap<&str, Vec<f64>> = HashMap::new();
        for condition in &survey.conditions {
            rooms.entry(&condition.label).or_default().push(condition.room(point));
        }
        let is_valid = survey.verdict.is_valid();
        let mut kept = std::mem::take(&mut self.here.conditions);
        kept.retain(|old| match (rooms.get(old.label.as_str()), old.source) {
            _ if is_valid && !old.holds(point) => false,
            // Two convex pieces have more room than any tangent says.
            (Some(_), Source::Gap) => false,
            (Some(rooms), _) => {
                let excesses = || rooms.iter().map(|room| old.room(point) - room);
                old.ways.len() == 1
                    && excesses().all(|by| by.abs() > SATISFIED)
                    && excesses().any(|by| by > 0.0)
            }
            // The step may have gone right through a wall.
            (None, Source::Wall) => !is_valid,
            (None, _) => !survey.sees_geometry,
        });
        self.here.conditions = survey.conditions;
        self.here.conditions.extend(kept);
        if let Some(tangent) = survey.objective {
            self.objective.retain(|old| old.at(point) < tangent.at(point) - SATISFIED);
            self.objective.insert(0, tangent);
            self.objective.truncate(MOST_TANGENTS);
        }
        self.pins.extend(survey.stuck.into_iter().map(|axis| (axis, point[axis])));
        (self.here.point, self.here.verdict) = (point.clone(), survey.verdict);
    }

    /// The next point to try. None if the conditions know of no better.
    fn propose(&mut self, trials: &Trials) -> Option<Point> {
        loop {
            let window = |(k, axis)| match self.pins.get(&k) {
                Some(&value) => Window::pinned(axis, value),
                None => Window::around(axis, self.here.point[k], self.trust * trials.space.axes[k].interval),
            };
            let windows: Vec<Window> = trials.space.axes.iter().enumerate().map(window).collect();
            let Choice { point, blocked } =
                choose(&trials.space, &windows, &self.here.conditions, &self.objective);
            self.here.blocked = blocked;
            if point != self.here.point {
                return self.anchor.as_ref().is_none_or(|(anchor, _)| *anchor != point).then_some(point);
            }
            // No condition explains what is wrong here. The axes that bear on it go back to where all was well.
            let (anchor, _) = self.anchor.as_ref()?;
            let violations = self.here.verdict.violations()?.iter();
            let axes = violations.flat_map(|violation| trials.problem.influence(&violation.subject));
            let pinned = self.pins.len();
            self.pins.extend(axes.map(|axis| (axis, anchor[axis])));
            if self.pins.len() == pinned {
                return None;
            }
        }
    }
}

//! Sampling that knows the violations. It splits them into faults that share no feature, and fixes one
//! after another, each with only the parameters that can reach it. Every sample is a whole model, so
//! the last one validates the combination.

mod beam;
mod descent;
mod fault;
mod ray;

use std::sync::Arc;

use crate::improve::LOCAL;
use crate::outcome::Stop;
use crate::problem::{Verdict, Violation};
use crate::random::Stream;
use crate::shells::STALE_BATCHES;
use crate::space::Point;
use crate::step;
use crate::trials::Trials;
use beam::Effort;
use fault::{Goal, faults};

/// Random points drawn for each restart.
const RESTART_BATCH: u64 = 32;
/// Restarts draw from boxes of up to two to this power intervals, or else from the whole range.
const RESTART_SCALES: u64 = 4;

/// A validated point.
#[derive(Clone)]
struct JudgedPoint {
    point: Point,
    verdict: Arc<Verdict>,
}

impl JudgedPoint {
    fn violations(&self) -> &[Violation] {
        self.verdict.violations().unwrap_or_default()
    }
}

/// Searches from a point until one is valid. Returns the groups of axes that fixed one fault together.
pub(crate) fn search(trials: &mut Trials, start: Point, persist: bool) -> Result<Vec<Vec<usize>>, Stop> {
    let mut judged = JudgedPoint { verdict: trials.judge(&start)?, point: start };
    let mut coupled = Vec::new();
    let stream = Stream::new(trials.options.seed);
    let (mut restarts, mut stale) = (0, 0);
    judged = fix_each(trials, judged, &mut coupled, follow)?;
    while trials.best.is_none() {
        if !persist || stale == STALE_BATCHES {
            return Err(Stop::Exhausted);
        }
        let tried = trials.tried();
        judged = fix_each(trials, judged, &mut coupled, |trials, goal, judged| {
            restarts += 1;
            restart(trials, goal, judged, stream.branch(restarts), restarts)
        })?;
        stale = if trials.tried() == tried { stale + 1 } else { 0 };
    }
    Ok(coupled)
}

/// Looks for a valid point within some moves of `start` that is cheaper than the best so far.
pub(crate) fn undercut(trials: &mut Trials, start: Point, moves: usize) -> Result<(), Stop> {
    let judged = JudgedPoint { verdict: trials.judge(&start)?, point: start };
    let goal = Goal::new(trials.problem, &judged, Vec::new(), 0);
    beam::search(trials, &goal, &judged, Effort::of_moves(moves)).map(drop)
}

/// Applies `fix` to each fault in turn. One that resists is left, and tried again after any success.
fn fix_each(
    trials: &mut Trials,
    mut judged: JudgedPoint,
    coupled: &mut Vec<Vec<usize>>,
    mut fix: impl FnMut(&mut Trials, &Goal, &JudgedPoint) -> Result<Option<JudgedPoint>, Stop>,
) -> Result<JudgedPoint, Stop> {
    // Each success leaves fewer violations, or gets from no model to failed rules to geometry.
    let mut resisting = 0;
    while trials.best.is_none() {
        let faults = faults(judged.violations());
        if resisting >= faults.len().max(1) {
            break;
        }
        let goal = Goal::new(trials.problem, &judged, faults, resisting);
        let Some(fixed) = fix(trials, &goal, &judged)? else {
            resisting += 1;
            continue;
        };
        let axes: Vec<usize> =
            (0..judged.point.len()).filter(|&k| judged.point[k] != fixed.point[k]).collect();
        if axes.len() > 1 {
            coupled.push(axes);
        }
        (judged, resisting) = (fixed, 0);
    }
    Ok(judged)
}

/// What knowledge of the violation can do, the cheapest method first.
fn follow(trials: &mut Trials, goal: &Goal, judged: &JudgedPoint) -> Result<Option<JudgedPoint>, Stop> {
    if let Some(fixed) = beam::search(trials, goal, judged, Effort::QUICK)? {
        return Ok(Some(fixed));
    }
    if let Some(fixed) = descent::descend(trials, goal, judged)? {
        return Ok(Some(fixed));
    }
    beam::search(trials, goal, judged, Effort::THOROUGH)
}

/// Moves many axes at once from a sample, in case its region has room for the neighbours too.
fn step_from(trials: &mut Trials, goal: &Goal, judged: &JudgedPoint) -> Result<Option<JudgedPoint>, Stop> {
    let ended = step::descend(trials, &judged.point, LOCAL)?.point;
    let point = trials.best.as_ref().map_or(ended, |(best, _)| best.clone());
    Ok(Some(JudgedPoint { verdict: trials.judge(&point)?, point }).filter(|judged| goal.is_met(judged)))
}

/// Draws random points, and follows the violations of the most promising.
fn restart(
    trials: &mut Trials,
    goal: &Goal,
    from: &JudgedPoint,
    stream: Stream,
    round: u64,
) -> Result<Option<JudgedPoint>, Stop> {
    let levers = goal.levers(trials.problem, from);
    let mut axes = [levers.direct, levers.nearby].concat();
    // Now and then everything moves, in case a parameter matters in a way that was not seen.
    if axes.is_empty() || round.is_multiple_of(RESTART_SCALES + 3) {
        axes = (0..from.point.len()).collect();
    }
    let scale = round % (RESTART_SCALES + 1);
    let intervals = if scale == 0 { f64::INFINITY } else { f64::from(1 << scale) };
    let draw = |stream: Stream| {
        let mut point = from.point.clone();
        for &k in &axes {
            let axis = &trials.space.axes[k];
            let [low, high] = [-intervals, intervals]
                .map(|reach| (point[k] + reach * axis.interval).clamp(axis.min, axis.max));
            point[k] = axis.snap(stream.between(k, low, high));
        }
        point
    };
    let points: Vec<Point> = (0..RESTART_BATCH).map(|k| draw(stream.branch(k))).collect();
    match goal.most_promising(trials, points)? {
        Some(judged) if goal.is_met(&judged) => Ok(Some(judged)),
        Some(judged) => match step_from(trials, goal, &judged)? {
            Some(fixed) => Ok(Some(fixed)),
            None => beam::search(trials, goal, &judged, Effort::RESTART),
        },
        None => Ok(None),
    }
}

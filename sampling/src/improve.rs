//! Looks for a better repair than the one in hand. A descent ends at the best point of one valid region,
//! so sampling has to find the others: the far side of a neighbour, or a parameter that helps only in the large.

use std::collections::BTreeMap;

use crate::guided;
use crate::linear::{Condition, connected};
use crate::outcome::Stop;
use crate::pull_back::{pull_back, pull_back_unless_held};
use crate::random::Stream;
use crate::space::Point;
use crate::step::descend;
use crate::trials::Trials;

/// A descent from a sample starts with steps of this many intervals, so as to stay in the sample's region.
pub(crate) const LOCAL: f64 = 1.0;
/// Descents from the best point, each without the tangents that the last one gathered.
const POLISHES: usize = 3;
/// More changes than this for one fault are beyond what samples can better.
const MOST_SAMPLED: usize = 4;
/// Rounds of random starts in a row that may gain nothing, and the points drawn for each.
const IDLE_ROUNDS: u64 = 6;
const DRAWS: u64 = 6;

/// Descends from the best point until that gains nothing, and returns the conditions there.
pub(crate) fn polish(trials: &mut Trials) -> Result<Vec<Condition>, Stop> {
    let mut conditions = Vec::new();
    for _ in 0..POLISHES {
        let Some((best, cost)) = trials.best.clone() else { break };
        conditions = descend(trials, &best, f64::INFINITY)?.conditions;
        if trials.best.as_ref().is_some_and(|(_, now)| *now == cost) {
            break;
        }
    }
    Ok(conditions)
}

/// The changed axes in sets that conditions join, the dearest set first.
fn groups(trials: &Trials, best: &Point, conditions: &[Condition]) -> Vec<Vec<usize>> {
    let space = &trials.space;
    let is_changed = |&axis: &usize| best[axis] != space.axes[axis].origin;
    let origin = space.origin();
    // Only a condition that undoing some of the changes could break joins them.
    let is_near = |condition: &&Condition| {
        let undone = |axis: usize| !condition.holds(&crate::space::moved(best, axis, origin[axis]));
        condition.axes().filter(is_changed).any(undone)
    };
    let root = connected(best.len(), conditions.iter().filter(is_near).map(|c| c.axes().filter(is_changed)));
    let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    space.changed(best).for_each(|axis| groups.entry(root[axis]).or_default().push(axis));
    let distance = |group: &Vec<usize>| group.iter().map(|&k| space.axes[k].distance(best[k])).sum::<f64>();
    let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
    groups.sort_by(|a, b| b.len().cmp(&a.len()).then(distance(b).total_cmp(&distance(a))));
    groups
}

/// Undoes each group of changes in turn, and looks for a cheaper way to mend what that breaks.
pub(crate) fn rework(trials: &mut Trials, conditions: &[Condition]) -> Result<(), Stop> {
    let Some((first, _)) = trials.best.clone() else { return Ok(()) };
    let groups = groups(trials, &first, conditions);
    // One move for each group comes first, since it gains the most for the fewest samples.
    for group in &groups {
        redo(trials, group, 1)?;
    }
    if groups.len() > 1 {
        redo(trials, &groups.concat(), 1)?;
    }
    for group in groups.iter().filter(|group| group.len() > 1) {
        if still_changed(trials, group) > 1 {
            redo(trials, group, 2)?;
        }
        if (2..=MOST_SAMPLED).contains(&still_changed(trials, group)) {
            scatter(trials, group)?;
        }
    }
    Ok(())
}

fn still_changed(trials: &Trials, group: &[usize]) -> usize {
    trials
        .best
        .as_ref()
        .map_or(0, |(best, _)| trials.space.changed(best).filter(|axis| group.contains(axis)).count())
}

fn undone(trials: &Trials, group: &[usize]) -> Point {
    let mut point = trials.best.as_ref().map_or_else(|| trials.space.origin(), |(best, _)| best.clone());
    group.iter().for_each(|&axis| point[axis] = trials.space.axes[axis].origin);
    point
}

/// Runs `work`, and takes whatever better point it finds to the best of its region.
fn and_settle(trials: &mut Trials, work: impl FnOnce(&mut Trials) -> Result<(), Stop>) -> Result<bool, Stop> {
    let before = trials.best.clone();
    work(trials)?;
    let is_better = trials.best != before;
    if is_better {
        let conditions = polish(trials)?;
        pull_back_unless_held(trials, &conditions)?;
    }
    Ok(is_better)
}

/// Violations on which no axis bears in common nearly always take a move each.
fn fewest_moves(trials: &mut Trials, point: &Point) -> Result<usize, Stop> {
    let (mut taken, mut moves): (Vec<usize>, usize) = (Vec::new(), 0);
    for violation in trials.judge(point)?.violations().unwrap_or_default() {
        let axes = trials.problem.influence(&violation.subject);
        if !axes.is_empty() && axes.iter().all(|axis| !taken.contains(axis)) {
            taken.extend(axes);
            moves += 1;
        }
    }
    Ok(moves)
}

/// Samples from the origin as if there were no repair yet, since a descent can work its way into a
/// region that takes more changes. Returns the conditions at the better of the two.
pub(crate) fn afresh(
    trials: &mut Trials,
    conditions: Vec<Condition>,
    ration: u64,
) -> Result<Vec<Condition>, Stop> {
    let Some((best, cost)) = trials.best.clone() else { return Ok(conditions) };
    let (origin, groups) = (trials.space.origin(), groups(trials, &best, &conditions));
    if cost.changed <= fewest_moves(trials, &origin)?.max(1) || groups[0].len() > 2 * MOST_SAMPLED {
        return Ok(conditions);
    }
    trials.best = None;
    let ended = trials
        .rationed(ration, |trials| guided::search(trials, origin, false).and_then(|_| pull_back(trials)));
    let is_better = trials.best.as_ref().is_some_and(|(_, other)| *other < cost);
    if !is_better {
        trials.best = Some((best, cost));
    }
    match ended {
        Ok(()) | Err(Stop::Exhausted) if is_better => polish(trials),
        Ok(()) | Err(Stop::Exhausted) => Ok(conditions),
        Err(stop) => Err(stop),
    }
}

fn redo(trials: &mut Trials, group: &[usize], moves: usize) -> Result<bool, Stop> {
    let point = undone(trials, group);
    if fewest_moves(trials, &point)? > moves {
        return Ok(false);
    }
    and_settle(trials, |trials| guided::undercut(trials, point, moves))
}

/// Descends from random values of some axes, with the others as in the best point.
pub(crate) fn scatter(trials: &mut Trials, axes: &[usize]) -> Result<(), Stop> {
    let stream = Stream::new(trials.options.seed).branch(u64::MAX);
    let (mut round, mut idle) = (0, 0);
    while idle < IDLE_ROUNDS
        && let Some((best, cost)) = trials.best.clone()
    {
        // Without an objective, no value is worth more distance than the whole group has now.
        let spent: f64 = axes.iter().map(|&k| trials.space.axes[k].distance(best[k])).sum();
        let spent =
            if trials.problem.objective(&best).is_some() { f64::INFINITY } else { spent.min(cost.distance) };
        let draw = |nth: u64| {
            let mut point = best.clone();
            for (place, &k) in axes.iter().enumerate() {
                let axis = &trials.space.axes[k];
                let reach = spent * axis.interval / axis.weight;
                let [low, high] =
                    [-reach, reach].map(|reach| (axis.origin + reach).clamp(axis.min, axis.max));
                // Rounds take turns at the two sides of the origin, so that each quarter of a plane is seen.
                let middle = axis.origin.clamp(low, high);
                let (low, high) = if round >> (place % 8) & 1 == 0 { (low, middle) } else { (middle, high) };
                point[k] = axis.snap(stream.branch(round).branch(nth).between(k, low, high));
            }
            point
        };
        let points: Vec<Point> = (0..DRAWS).map(draw).collect();
        let is_better = and_settle(trials, |trials| {
            let verdicts = trials.judge_all(&points)?;
            let rank = |k: &usize| Some((verdicts[*k].violations()?.len(), trials.cost(&points[*k])));
            let ranked = (0..points.len()).filter_map(|k| Some((rank(&k)?, k)));
            match ranked.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.order(&b.1))) {
                Some((_, k)) => descend(trials, &points[k], LOCAL).map(drop),
                None => Ok(()),
            }
        })?;
        (round, idle) = (round + 1, if is_better { 0 } else { idle + 1 });
    }
    Ok(())
}

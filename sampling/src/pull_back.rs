//! Takes the best valid point back towards the original model.
//!
//! Every step is a trial, so `Trials::best` is valid whenever the budget or the user ends it.

use crate::linear::{Condition, Source};
use crate::outcome::Stop;
use crate::space::{Point, moved};
use crate::tolerance::STRICT;
use crate::trials::Trials;

/// Parameters that hold each other back can creep by one step a round for ever.
const MAX_ROUNDS: usize = 8;
/// Trades between two parameters start with these shares of an interval.
const TRADE_STEPS: [f64; 3] = [1.0, 1.0 / 8.0, 1.0 / 64.0];

fn best(trials: &Trials) -> Point {
    trials.best.as_ref().map_or_else(|| trials.space.origin(), |(point, _)| point.clone())
}

/// Validates `point` if it would be an improvement, and says whether it was one.
pub(crate) fn improves(trials: &mut Trials, point: &Point) -> Result<bool, Stop> {
    let is_cheaper = trials.best.as_ref().is_some_and(|(_, cost)| trials.cost(point) < *cost);
    Ok(is_cheaper && trials.judge(point)?.is_valid())
}

/// Undoes every change that is not needed and shrinks the rest to their precision.
pub(crate) fn pull_back(trials: &mut Trials) -> Result<(), Stop> {
    pull_back_unless_held(trials, &[])
}

/// The same, but spends no sample on a change that some condition, taken at the best point, clearly needs whole.
pub(crate) fn pull_back_unless_held(trials: &mut Trials, conditions: &[Condition]) -> Result<(), Stop> {
    let start = best(trials);
    let mut is_held = vec![false; start.len()];
    // A clearance is only a guess.
    for condition in
        conditions.iter().filter(|condition| !matches!(condition.source, Source::Gap | Source::Overlap))
    {
        for k in condition.axes() {
            let back = trials.space.axes[k].step(start[k], (trials.space.axes[k].origin - start[k]).signum());
            is_held[k] |= condition.room(&moved(&start, k, back)) < -STRICT;
        }
    }
    for _ in 0..MAX_ROUNDS {
        let before = best(trials);
        let changed: Vec<usize> = trials.space.changed(&before).filter(|&k| !is_held[k]).collect();
        undo(trials, &changed)?;
        for axis in changed {
            let towards = trials.space.axes[axis].origin;
            approach(trials, axis, towards)?;
        }
        if best(trials) == before {
            break;
        }
        is_held.fill(false);
    }
    Ok(())
}

/// Undoes the changes together, or else each half: a few needed ones among many cost few trials.
fn undo(trials: &mut Trials, axes: &[usize]) -> Result<(), Stop> {
    let mut point = best(trials);
    for &axis in axes {
        point[axis] = trials.space.axes[axis].origin;
    }
    if !improves(trials, &point)? && axes.len() > 1 {
        let (first, second) = axes.split_at(axes.len() / 2);
        undo(trials, first)?;
        undo(trials, second)?;
    }
    Ok(())
}

/// Moves one parameter towards a value that will not do, as far as the model stays valid.
pub(crate) fn approach(trials: &mut Trials, index: usize, mut bad: f64) -> Result<(), Stop> {
    let (axis, point) = (trials.space.axes[index].clone(), best(trials));
    let mut good = point[index];
    if good == bad {
        return Ok(());
    }
    // Most values come from a critical value and are tight already, which one step shows.
    let step = axis.step(good, (bad - good).signum()).clamp(axis.min, axis.max);
    let mut next = ((step - good) * (bad - step) > 0.0).then_some(step);
    while let Some(value) = next {
        *if improves(trials, &moved(&point, index, value))? { &mut good } else { &mut bad } = value;
        next = axis.between(good, bad);
    }
    Ok(())
}

/// Where parameters fix one fault together, gives some of one's change to another while that is cheaper.
pub(crate) fn trade(trials: &mut Trials, axes: &[usize]) -> Result<(), Stop> {
    for &back in axes {
        for &out in axes.iter().filter(|&&out| out != back) {
            for share in TRADE_STEPS {
                while let Some(point) = traded(trials, back, out, share)
                    && improves(trials, &point)?
                {
                    let towards = trials.space.axes[out].origin;
                    approach(trials, out, towards)?;
                }
            }
        }
    }
    Ok(())
}

/// The best point with `back` moved towards its origin, and `out` away for a little less than that saves.
fn traded(trials: &Trials, back: usize, out: usize, share: f64) -> Option<Point> {
    let (mut point, [a, b]) = (best(trials), [back, out].map(|k| &trials.space.axes[k]));
    let (change_a, change_b) = (point[back] - a.origin, point[out] - b.origin);
    if change_a == 0.0 || change_b == 0.0 {
        return None;
    }
    let nearer = a.snap(point[back] - change_a.signum() * (share * a.interval).min(change_a.abs()));
    let saved = a.distance(point[back]) - a.distance(nearer);
    let even = point[out] + change_b.signum() * saved * b.interval / b.weight;
    let farther = b.step(even, -change_b.signum()).clamp(b.min, b.max);
    if saved <= 0.0 || (farther - point[out]) * change_b <= 0.0 {
        return None;
    }
    (point[back], point[out]) = (nearer, farther);
    Some(point)
}

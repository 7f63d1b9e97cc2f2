//! Lowers the user's objective from a valid point, one parameter at a time.

use crate::outcome::Stop;
use crate::pull_back::{approach, improves, pull_back};
use crate::space::{Point, moved, stations};
use crate::trials::Trials;

const MAX_ROUNDS: usize = 8;
const STATIONS: usize = 16;

pub(crate) fn minimize(trials: &mut Trials) -> Result<(), Stop> {
    for _ in 0..MAX_ROUNDS {
        let before = trials.best.clone();
        for axis in 0..trials.space.axes.len() {
            trials.interruption().map_or(Ok(()), Err)?;
            along(trials, axis)?;
        }
        pull_back(trials)?;
        if trials.best == before {
            break;
        }
    }
    Ok(())
}

/// Tries the values along one axis in the order of their objective, which takes no geometry.
fn along(trials: &mut Trials, index: usize) -> Result<(), Stop> {
    let Some((point, cost)) = trials.best.clone() else { return Ok(()) };
    let axis = trials.space.axes[index].clone();
    let objective = |value: f64| trials.cost(&moved(&point, index, value)).objective;
    let mut values: Vec<f64> = stations(axis.min, axis.max, STATIONS).map(|value| axis.snap(value)).collect();
    if values.iter().all(|&value| objective(value) == cost.objective) {
        return Ok(());
    }
    let lowest = lowest_on_line(trials, &point, index);
    values.push(lowest);
    for critical in trials.problem.critical_values(&point, index) {
        let value = critical.value;
        values.extend([axis.snap(value), axis.step(value, -1.0), axis.step(value, 1.0)]);
    }
    let mut candidates: Vec<(f64, f64)> = (values.into_iter().filter(|&value| axis.contains(value)))
        .map(|value| (objective(value), value))
        .filter(|&(objective, _)| objective < cost.objective)
        .collect();
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, value) in candidates {
        if improves(trials, &moved(&point, index, value))? {
            break;
        }
    }
    approach(trials, index, lowest)
}

/// Where the objective is least along the axis, valid or not, by zooming in on the best station.
fn lowest_on_line(trials: &Trials, point: &Point, index: usize) -> f64 {
    let axis = &trials.space.axes[index];
    let (mut lowest, mut reach) = (point[index], axis.max - axis.min);
    while reach > axis.precision / 2.0 {
        let values = stations((lowest - reach).max(axis.min), (lowest + reach).min(axis.max), STATIONS);
        let costs = values
            .map(|value| axis.snap(value))
            .map(|value| (trials.cost(&moved(point, index, value)), value));
        lowest = costs.min_by(|a, b| a.0.order(&b.0)).map_or(lowest, |(_, value)| value);
        reach *= 2.0 / STATIONS as f64;
    }
    lowest
}

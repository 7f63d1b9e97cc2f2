//! Moves several parameters at once, in the direction in which the offending cells and faces shrink.
//! This follows slanted valleys, where a move along any one parameter only makes things worse.

use super::JudgedPoint;
use super::beam::{self, Effort};
use super::fault::Goal;
use crate::outcome::Stop;
use crate::space::{Point, moved};
use crate::trials::Trials;

const MAX_STEPS: usize = 12;
/// Slopes are measured over this share of an interval.
const PROBE: f64 = 0.125;
/// Multiples of the step that would end the violations if they shrank at a steady rate.
const STRIDES: [f64; 6] = [0.125, 0.25, 0.5, 1.0, 2.0, 4.0];

pub(super) fn descend(
    trials: &mut Trials,
    goal: &Goal,
    start: &JudgedPoint,
) -> Result<Option<JudgedPoint>, Stop> {
    let mut judged = start.clone();
    for _ in 0..MAX_STEPS {
        let slopes = slopes(trials, goal, &judged)?;
        let steepness: f64 = slopes.iter().map(|(_, slope)| slope * slope).sum();
        if steepness == 0.0 {
            break;
        }
        let size = goal.size(&judged);
        let stride = |share: f64| {
            let mut point = judged.point.clone();
            for &(k, slope) in &slopes {
                let axis = &trials.space.axes[k];
                point[k] = axis.snap(point[k] - share * size * slope / steepness * axis.interval);
            }
            point
        };
        let points = STRIDES.map(stride).to_vec();
        match goal.most_promising(trials, points)? {
            Some(next) if goal.is_met(&next) => return Ok(Some(next)),
            Some(next) if next.verdict.took_geometry() && goal.size(&next) < size => judged = next,
            _ => break,
        }
    }
    if judged.point == start.point { Ok(None) } else { beam::search(trials, goal, &judged, Effort::RESTART) }
}

/// The change in the violations' size per interval, for each axis along which it falls one way.
fn slopes(trials: &mut Trials, goal: &Goal, judged: &JudgedPoint) -> Result<Vec<(usize, f64)>, Stop> {
    if judged.verdict.violations().is_none() {
        return Ok(Vec::new());
    }
    let levers = goal.levers(trials.problem, judged);
    let axes = [levers.direct, levers.nearby].concat();
    let probe = |k: usize, sign: f64| {
        let axis = &trials.space.axes[k];
        moved(
            &judged.point,
            k,
            axis.snap(judged.point[k] + sign * (PROBE * axis.interval).max(axis.precision)),
        )
    };
    let points: Vec<Point> = axes.iter().flat_map(|&k| [probe(k, -1.0), probe(k, 1.0)]).collect();
    let verdicts = trials.judge_all(&points)?;
    let probes: Vec<JudgedPoint> =
        points.into_iter().zip(verdicts).map(|(point, verdict)| JudgedPoint { point, verdict }).collect();
    let size = goal.size(judged);
    let slope = |(&k, pair): (&usize, &[JudgedPoint])| {
        let comparable =
            pair.iter().filter(|probe| probe.verdict.took_geometry() == judged.verdict.took_geometry());
        let lower = comparable.min_by(|a, b| goal.size(a).total_cmp(&goal.size(b)))?;
        let run = (lower.point[k] - judged.point[k]) / trials.space.axes[k].interval;
        (goal.size(lower) < size).then(|| (k, (goal.size(lower) - size) / run))
    };
    Ok(axes.iter().zip(probes.chunks(2)).filter_map(slope).collect())
}

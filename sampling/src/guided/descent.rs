//! Moves several parameters at once, in the direction in which the offending cells and faces shrink.
//! This follows slanted valleys, where a move along any one parameter only makes things worse.

use super::Node;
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

pub(super) fn descend(trials: &mut Trials, goal: &Goal, start: &Node) -> Result<Option<Node>, Stop> {
    let mut node = start.clone();
    for _ in 0..MAX_STEPS {
        let slopes = slopes(trials, goal, &node)?;
        let steepness: f64 = slopes.iter().map(|(_, slope)| slope * slope).sum();
        if steepness == 0.0 {
            break;
        }
        let size = goal.size(&node);
        let stride = |share: f64| {
            let mut point = node.point.clone();
            for &(k, slope) in &slopes {
                let axis = &trials.space.axes[k];
                point[k] = axis.snap(point[k] - share * size * slope / steepness * axis.interval);
            }
            point
        };
        let points = STRIDES.map(stride).to_vec();
        match goal.most_promising(trials, points)? {
            Some(next) if goal.is_met(&next) => return Ok(Some(next)),
            Some(next) if next.verdict.took_geometry() && goal.size(&next) < size => node = next,
            _ => break,
        }
    }
    if node.point == start.point { Ok(None) } else { beam::search(trials, goal, &node, Effort::RESTART) }
}

/// The change in the violations' size per interval, for each axis along which it falls one way.
fn slopes(trials: &mut Trials, goal: &Goal, node: &Node) -> Result<Vec<(usize, f64)>, Stop> {
    if node.verdict.violations().is_none() {
        return Ok(Vec::new());
    }
    let levers = goal.levers(trials.problem, node);
    let axes = [levers.direct, levers.nearby].concat();
    let probe = |k: usize, sign: f64| {
        let axis = &trials.space.axes[k];
        moved(&node.point, k, axis.snap(node.point[k] + sign * (PROBE * axis.interval).max(axis.precision)))
    };
    let points: Vec<Point> = axes.iter().flat_map(|&k| [probe(k, -1.0), probe(k, 1.0)]).collect();
    let verdicts = trials.judge_all(&points)?;
    let probes: Vec<Node> =
        points.into_iter().zip(verdicts).map(|(point, verdict)| Node { point, verdict }).collect();
    let size = goal.size(node);
    let slope = |(&k, pair): (&usize, &[Node])| {
        let comparable =
            pair.iter().filter(|probe| probe.verdict.took_geometry() == node.verdict.took_geometry());
        let lower = comparable.min_by(|a, b| goal.size(a).total_cmp(&goal.size(b)))?;
        let run = (lower.point[k] - node.point[k]) / trials.space.axes[k].interval;
        (goal.size(lower) < size).then(|| (k, (goal.size(lower) - size) / run))
    };
    Ok(axes.iter().zip(probes.chunks(2)).filter_map(slope).collect())
}

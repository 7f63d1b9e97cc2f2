//! The sampler of the paper "Satisfying Interaction Constraints": uniform samples in one sub-space
//! after another.

use crate::order::{Reach, sub_spaces};
use crate::outcome::Stop;
use crate::problem::Verdict;
use crate::random::Stream;
use crate::space::{Axis, Point, Space};
use crate::trials::Trials;

const SAMPLES_PER_SUB_SPACE: u64 = 16;
/// Fixed, so that the samples do not depend on the number of threads.
const SUB_SPACES_PER_BATCH: usize = 4;
/// After this many batches in a row without a new point, the grid has little left to offer.
pub(crate) const STALE_BATCHES: usize = 64;
/// No budget reaches farther, and sums of offsets stay small.
const MAX_SHELL: f64 = 1e6;

/// Samples until a point is valid. The order starts over, with new samples, when it runs out.
pub(crate) fn search(trials: &mut Trials, origin: &Verdict) -> Result<(), Stop> {
    let space = trials.space.clone();
    let violations = origin.violations().unwrap_or_default();
    let influential: Vec<usize> =
        violations.iter().flat_map(|violation| trials.problem.influence(&violation.subject)).collect();
    let reaches: Vec<Reach> = (space.axes.iter().enumerate())
        .map(|(k, axis)| Reach {
            below: intervals_to(axis, axis.min),
            above: intervals_to(axis, axis.max),
            influential: influential.contains(&k),
        })
        .collect();
    let stream = Stream::new(trials.options.seed);
    let mut order = std::iter::repeat_with(|| sub_spaces(&reaches)).flatten().zip(0..);
    let mut stale = 0;
    while trials.best.is_none() {
        let batch: Vec<Point> = (order.by_ref().take(SUB_SPACES_PER_BATCH))
            .flat_map(|(offsets, rank)| {
                let space = &space;
                (0..SAMPLES_PER_SUB_SPACE).map(move |k| draw(space, &offsets, stream.branch(rank).branch(k)))
            })
            .collect();
        let tried = trials.tried();
        trials.judge_all(&batch)?;
        stale = if trials.tried() == tried { stale + 1 } else { 0 };
        if stale == STALE_BATCHES {
            return Err(Stop::Exhausted);
        }
    }
    Ok(())
}

fn centre(axis: &Axis) -> f64 {
    axis.origin.clamp(axis.min, axis.max)
}

/// How many sub-spaces lie beyond the central one, up to `end`.
fn intervals_to(axis: &Axis, end: f64) -> usize {
    ((end - centre(axis)).abs() / axis.interval - 0.5).ceil().clamp(0.0, MAX_SHELL) as usize
}

fn draw(space: &Space, offsets: &[i64], stream: Stream) -> Point {
    (space.axes.iter().zip(offsets).enumerate())
        .map(|(k, (axis, &offset))| {
            let [low, high] = [-0.5, 0.5].map(|side| {
                (centre(axis) + (offset as f64 + side) * axis.interval).clamp(axis.min, axis.max)
            });
            axis.snap(stream.between(k, low, high))
        })
        .collect()
}

//! Leaves out the points of a traced curve that a mesh has no use for.
//!
//! The kernel takes tiny steps beside a tangency. Three such points lie in a line, and the faces on
//! both sides of them closer together than a file can tell apart.

use crate::brep::curve::{Curve, Sample};
use crate::tolerance::THINNING_SHARE;

/// The most chords that become one, which bounds the work.
const MOST_JOINED: usize = 64;

/// The samples, less those that a longer chord passes well within `sag` and `angle`. At least three stay.
pub fn thinned(curve: &Curve, samples: Vec<Sample>, sag: f64, angle: f64) -> Vec<Sample> {
    if !matches!(curve, Curve::Free(_)) {
        return samples;
    }
    let is_straight = |run: &[Sample]| {
        let (from, to) = (run[0], run[run.len() - 1]);
        let chord = to.point - from.point;
        // An arc stands off its chord by an eighth of its length times its angle.
        let limit = THINNING_SHARE * sag.min(angle * chord.length() / 8.0) * chord.length();
        let between =
            [0.25, 0.5, 0.75].into_iter().map(|share| curve.point(from.t + share * (to.t - from.t)));
        let mut points = run.iter().map(|sample| sample.point).chain(between);
        points.all(|point| (point - from.point).cross(chord).length() < limit)
    };
    let (mut kept, mut start) = (vec![samples[0]], 0);
    for end in 2..samples.len() {
        let is_whole = start == 0 && end + 1 == samples.len();
        if end - start > MOST_JOINED || !is_straight(&samples[start..=end]) {
            start = end - 1;
            kept.push(samples[start]);
        } else if is_whole {
            kept.push(samples[middle(&samples)]);
        }
    }
    kept.extend(samples.last());
    kept
}

/// The inner sample that is furthest from both ends.
fn middle(samples: &[Sample]) -> usize {
    let ends = [samples[0].point, samples[samples.len() - 1].point];
    let room = |index: &usize| {
        ends.map(|end| end.distance(samples[*index].point)).into_iter().fold(f64::MAX, f64::min)
    };
    (1..samples.len() - 1).max_by(|a, b| room(a).total_cmp(&room(b))).unwrap_or(0)
}

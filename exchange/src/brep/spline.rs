//! Cubic B-splines that follow intersection curves.

use cellform_kernel::{Edge, Vec3};

use super::curve::{Curve, Sample};
use crate::tolerance::{SPLINE_SHARE, SPLINE_TOLERANCE};

/// A clamped cubic whose inner knots are double, so that its tangent is continuous. Its parameter
/// is close to the length along it.
pub struct Spline {
    pub controls: Vec<Vec3>,
    /// Each once.
    pub knots: Vec<f64>,
}

impl Spline {
    pub const DEGREE: usize = 3;

    /// Within [`SPLINE_TOLERANCE`] of an edge's curve over a range.
    pub fn along(edge: Edge, range: [f64; 2]) -> Spline {
        let curve = Curve::Free(edge);
        let first: Vec<Sample> = curve.knots(range).into_iter().map(|t| curve.sample(t)).collect();
        let limit = SPLINE_SHARE * SPLINE_TOLERANCE;
        let samples = curve.halve_until(&first, |from, to| {
            let (chord, (_, controls)) = (to.point - from.point, piece(edge, from, to));
            // Measured across the chord, which is never less than the distance.
            let is_close = |share: f64| {
                let point = bezier(controls, share);
                let beside = curve.root([from.t, to.t], |other| (other - point).dot(chord));
                curve.point(beside).distance(point) <= limit
            };
            chord.length() <= limit || [0.5, 0.25, 0.75].into_iter().all(is_close)
        });
        let mut spline = Spline { controls: vec![samples[0].point], knots: vec![0.0] };
        let (mut from, mut length) = (&samples[0], 0.0);
        for to in &samples[1..] {
            if to.point != from.point {
                let (step, [_, lead, trail, _]) = piece(edge, from, to);
                length += step;
                spline.controls.extend([lead, trail]);
                spline.knots.push(length);
                from = to;
            }
        }
        spline.controls.push(from.point);
        spline
    }

    /// How often each knot counts.
    pub fn multiplicities(&self) -> impl Iterator<Item = usize> {
        let last = self.knots.len() - 1;
        (0..=last).map(
            move |place| if place == 0 || place == last { Spline::DEGREE + 1 } else { Spline::DEGREE - 1 },
        )
    }
}

/// The span of the parameter and the Bézier points of the piece between two samples.
fn piece(edge: Edge, from: &Sample, to: &Sample) -> (f64, [Vec3; 4]) {
    let chord = to.point - from.point;
    let [lead, trail] =
        [from, to].map(|sample| edge.tangent_at(sample.t).normalize_or(chord.normalize_or_zero()));
    // This span puts the middle of the piece on the circle that has these tangents.
    let span = 2.0 * chord.length() / (1.0 + 0.5 * (lead + trail).length());
    (span, [from.point, from.point + lead * (span / 3.0), to.point - trail * (span / 3.0), to.point])
}

fn bezier([a, b, c, d]: [Vec3; 4], share: f64) -> Vec3 {
    let middle = b.lerp(c, share);
    a.lerp(b, share).lerp(middle, share).lerp(middle.lerp(c.lerp(d, share), share), share)
}

//! Curves that are neither lines nor conics, as NURBS.

use std::iter::repeat_n;

use cellform_kernel::{Edge, NurbsCurve, Vec3};

use super::curve::{Curve, Sample};
use crate::tolerance::{SPLINE_SHARE, SPLINE_TOLERANCE};

impl Curve<'_> {
    /// Over a rising range. It is exact, but for an intersection curve. One that has no length to speak of
    /// is its chord.
    pub fn nurbs(&self, range: [f64; 2]) -> Option<NurbsCurve> {
        let own = match self {
            Curve::Free(edge) => edge.nurbs(range).or_else(|| follow(*edge, range)),
            Curve::Level { surface, axis, level } => surface.level_curve(*axis, *level, range),
            _ => None,
        };
        own.or_else(|| {
            NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 1.0], range.map(|t| self.point(t)).to_vec(), None).ok()
        })
    }
}

/// A cubic within [`SPLINE_TOLERANCE`] of an edge. Its inner knots are double, so that its tangent is
/// continuous, and its parameter is close to the length along it.
fn follow(edge: Edge, range: [f64; 2]) -> Option<NurbsCurve> {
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
    let (mut controls, mut knots) = (vec![samples[0].point], vec![0.0; 4]);
    let (mut from, mut length) = (&samples[0], 0.0);
    for to in &samples[1..] {
        if to.point != from.point {
            let (step, [_, lead, trail, _]) = piece(edge, from, to);
            length += step;
            controls.extend([lead, trail]);
            knots.extend([length; 2]);
            from = to;
        }
    }
    controls.push(from.point);
    knots.extend(repeat_n(length, 2));
    NurbsCurve::new(3, knots, controls, None).ok()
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

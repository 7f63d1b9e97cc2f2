//! The section of a cylinder with a plane that is nearly parallel to its axis.
//!
//! The ellipse's centre may be kilometres away, and would swamp the digits of its points. So it is
//! evaluated from one of its own: at the angle θ from its tip it is `2 gain sin²(θ/2)` above that.

use std::f64::consts::FRAC_PI_8;

use super::curve::Knots;
use crate::{Bounds, Frame, Vec3};

/// The ratio of one knot to the next, on the way into the tip.
const KNOT_RATIO: f64 = 3.0;

/// The parameter is the angle from `anchor`.
#[derive(Clone, Debug)]
pub struct LongEllipse {
    /// On the cylinder's axis, level with the anchor. The tip is towards x, and the curve rises along z.
    pub frame: Frame,
    pub radius: f64,
    /// The semi-axis along z.
    pub gain: f64,
    /// The angle from the tip at which the parameter is zero.
    pub anchor: f64,
}

impl LongEllipse {
    /// The point and the derivative.
    pub fn evaluate(&self, t: f64) -> (Vec3, Vec3) {
        let (sin, cos) = (self.anchor + t).sin_cos();
        let height = 2.0 * self.gain * (self.anchor + 0.5 * t).sin() * (0.5 * t).sin();
        (
            self.frame.to_world(Vec3::new(self.radius * cos, self.radius * sin, height)),
            self.frame.vector_to_world(Vec3::new(-self.radius * sin, self.radius * cos, self.gain * sin)),
        )
    }

    /// The parameter at a height, on the side of the tip that has the sign of `side`.
    pub fn parameter_at(&self, height: f64, side: f64) -> f64 {
        let squared = (0.5 * self.anchor).sin().powi(2) + 0.5 * height / self.gain;
        2.0 * squared.clamp(0.0, 1.0).sqrt().asin().copysign(side) - self.anchor
    }

    /// The parameter of a point near the curve, to first order. None if it is clearly further
    /// than `limit` away.
    pub fn parameter_near(&self, point: Vec3, limit: f64) -> Option<f64> {
        let local = self.frame.to_local(point);
        if (local.truncate().length() - self.radius).abs() > limit {
            return None;
        }
        // The height tells it best along the sides, and the angle across the tip.
        let guesses = [self.parameter_at(local.z, local.y), local.y.atan2(local.x) - self.anchor];
        let misses = guesses.map(|t| self.evaluate(t).0.distance_squared(point));
        Some(guesses[usize::from(misses[1] < misses[0])])
    }

    /// Knots strictly inside a range. They crowd towards the tip.
    pub fn push_knots(&self, [start, end]: [f64; 2], knots: &mut Knots) {
        let first = knots.len();
        let onward = |&angle: &f64| Some((angle * KNOT_RATIO).min(angle + FRAC_PI_8));
        let angles = std::iter::successors(Some(0.5 * self.radius / self.gain), onward);
        let furthest = (self.anchor + start).abs().max((self.anchor + end).abs());
        let both_sides = angles.take_while(|&angle| angle < furthest).flat_map(|angle| [angle, -angle]);
        knots.extend(
            both_sides.chain([0.0]).map(|angle| angle - self.anchor).filter(|&t| t > start && t < end),
        );
        knots[first..].sort_unstable_by(f64::total_cmp);
    }

    /// A box round a stretch.
    pub fn bounds(&self, [start, end]: [f64; 2]) -> Bounds {
        let [first, last, tip] = [start, end, (-self.anchor).clamp(start, end)].map(|t| self.evaluate(t).0);
        let local = [first, last, tip].map(|point| self.frame.to_local(point));
        let sag = self.radius * (1.0 - (0.5 * (end - start)).cos());
        let corners = Bounds::between(local[0], local[1]).union(Bounds::between(local[2], local[2]));
        corners.padded(sag).placed(&self.frame)
    }
}

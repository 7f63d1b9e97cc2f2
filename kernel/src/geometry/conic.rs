//! Circles and ellipses.

use std::f64::consts::{PI, TAU};

use crate::Vec3;
use crate::numeric::trig::{atan2, sin_cos};
use crate::numeric::wrap;
use crate::space::bounds::hull;

/// The points `centre + u cos t + v sin t`, for perpendicular semi-axes.
#[derive(Clone, Copy, Debug)]
pub struct Conic {
    pub centre: Vec3,
    pub u: Vec3,
    pub v: Vec3,
}

impl Conic {
    pub fn circle(centre: Vec3, x: Vec3, y: Vec3, radius: f64) -> Conic {
        Conic { centre, u: x * radius, v: y * radius }
    }

    /// The point and the derivative.
    #[inline]
    pub fn evaluate(&self, t: f64) -> (Vec3, Vec3) {
        let (sin, cos) = if t == 0.0 { (0.0, 1.0) } else { sin_cos(t) };
        self.at(cos, sin)
    }

    /// As [`Conic::evaluate`], from the parameter's cosine and sine.
    #[inline]
    pub fn at(&self, cos: f64, sin: f64) -> (Vec3, Vec3) {
        (self.centre + self.u * cos + self.v * sin, self.v * cos - self.u * sin)
    }

    /// The parameter of a point on the curve, and of the nearest point for a circle.
    pub fn angle_of(&self, point: Vec3) -> f64 {
        let offset = point - self.centre;
        atan2(offset.dot(self.v) * self.u.length_squared(), offset.dot(self.u) * self.v.length_squared())
    }

    /// Perpendicular to the curve's plane, as long as the product of the semi-axes.
    pub fn normal(&self) -> Vec3 {
        self.u.cross(self.v)
    }

    /// Whether a point is further than `limit` from its plane.
    #[inline]
    pub fn is_off_plane(&self, point: Vec3, limit: f64) -> bool {
        let normal = self.normal();
        (point - self.centre).dot(normal).powi(2) > limit * limit * normal.length_squared()
    }

    /// Half the sides of the box round the whole curve.
    pub fn half_size(&self) -> Vec3 {
        (self.u * self.u + self.v * self.v).map(f64::sqrt)
    }

    /// The least and greatest `direction . p` over a range of the parameter.
    pub fn extent(&self, direction: Vec3, range: [f64; 2]) -> [f64; 2] {
        sinusoid_extent(direction.dot(self.u), direction.dot(self.v), range)
            .map(|x| x + direction.dot(self.centre))
    }
}

/// The least and greatest `a cos t + b sin t` over a range of `t`.
pub fn sinusoid_extent(a: f64, b: f64, [start, end]: [f64; 2]) -> [f64; 2] {
    let amplitude = (a * a + b * b).sqrt();
    if end - start >= TAU || amplitude == 0.0 {
        return [-amplitude, amplitude];
    }
    let [first, last] = [start, end].map(sin_cos).map(|(sin, cos)| a * cos + b * sin);
    let [low, high] = hull([first; 2], [last; 2]);
    let peak = atan2(b, a);
    let reaches = |t: f64| wrap(t, start, TAU) <= end;
    [if reaches(peak + PI) { -amplitude } else { low }, if reaches(peak) { amplitude } else { high }]
}

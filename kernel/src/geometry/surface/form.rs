//! The kinds of surface, and the meridians of those that are turned.
//!
//! A curved analytic surface is its meridian, a line or a circle in the half-plane of (distance from
//! the axis, height), turned about the frame's z axis. `u` is the angle about the axis and `v` runs
//! along the meridian, so that (u, v, normal) is right-handed.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec2;

use crate::numeric::trig::{atan2, sin_cos};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// The frame's xy plane.
    Plane,
    /// A cylinder (`sin` is zero) or one nappe of a cone that widens along z. `radius` is at the
    /// frame's origin, which stays near the face however far away the apex is. `v` is a length.
    Ruled { radius: f64, sin: f64, cos: f64 },
    /// A sphere (`major` is zero) or a torus. Where `major` is below `minor`, or negative, only
    /// the part of the circle on this side of the axis counts. `v` is an angle.
    Round { major: f64, minor: f64 },
    /// A free-form surface, which reaches about `size` from the frame's origin. It has no meridian.
    Free { size: f64 },
}

impl Form {
    /// The signed distance from the meridian and its gradient, at (radius, height).
    #[inline]
    pub fn probe(&self, at: DVec2) -> (f64, DVec2) {
        match *self {
            Form::Plane | Form::Free { .. } => (at.y, DVec2::Y),
            Form::Ruled { radius, sin, cos } => ((at.x - radius) * cos - at.y * sin, DVec2::new(cos, -sin)),
            Form::Round { major, minor } => {
                let offset = DVec2::new(at.x - major, at.y);
                let length = offset.length();
                (length - minor, if length > 0.0 { offset / length } else { DVec2::X })
            }
        }
    }

    /// The (radius, height) of the meridian at `v`.
    pub fn meridian_point(&self, v: f64) -> DVec2 {
        match *self {
            Form::Plane | Form::Free { .. } => DVec2::new(v, 0.0),
            Form::Ruled { radius, sin, cos } => DVec2::new(radius + v * sin, v * cos),
            Form::Round { major, minor } => {
                let (sin, cos) = sin_cos(v);
                DVec2::new(major + minor * cos, minor * sin)
            }
        }
    }

    /// The `v` nearest to (radius, height).
    #[inline]
    pub fn v_at(&self, at: DVec2) -> f64 {
        match *self {
            Form::Plane | Form::Free { .. } => at.x,
            Form::Ruled { radius, sin, cos } => (at.x - radius) * sin + at.y * cos,
            Form::Round { major, .. } => atan2(at.y, at.x - major),
        }
    }

    /// The values of `v` that are on the surface.
    pub fn v_range(&self) -> [f64; 2] {
        match *self {
            Form::Ruled { radius, sin, .. } if sin > 0.0 => [-radius / sin, f64::INFINITY],
            Form::Round { major: 0.0, .. } => [-FRAC_PI_2, FRAC_PI_2],
            Form::Round { major, minor } => {
                let limit = if major < minor { (-major / minor).min(1.0).acos() } else { PI };
                [-limit, limit]
            }
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// Whether the meridian closes, as that of a torus with a hole does.
    pub fn is_ring(&self) -> bool {
        matches!(*self, Form::Round { major, minor } if major > minor)
    }

    pub fn is_sphere(&self) -> bool {
        matches!(*self, Form::Round { major, .. } if major == 0.0)
    }

    pub fn is_cylinder(&self) -> bool {
        matches!(*self, Form::Ruled { sin, .. } if sin == 0.0)
    }

    /// The radius of a cylinder or sphere, of a cone at its origin, or of a torus overall.
    pub fn size(&self) -> f64 {
        match *self {
            Form::Plane => 0.0,
            Form::Ruled { radius, .. } => radius.abs(),
            Form::Round { major, minor } => major.abs() + minor,
            Form::Free { size } => size,
        }
    }
}

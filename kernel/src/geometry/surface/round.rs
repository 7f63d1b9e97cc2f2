//! What is special to spheres and tori.

use std::f64::consts::{PI, TAU};

use super::{Form, Surface};
use crate::geometry::conic::sinusoid_extent;
use crate::numeric::wrap;
use crate::space::bounds::hull;
use crate::{Bounds, Vec3};

impl Surface {
    /// A `v` near the faces, to measure from.
    #[inline]
    pub fn datum(&self) -> f64 {
        self.belt.map_or(0.0, |[start, end]| 0.5 * (start + end))
    }

    /// A point of the axis near the faces, to take fluxes about.
    #[inline]
    pub fn pivot(&self) -> Vec3 {
        self.belt.map_or(self.frame.origin, |_| self.point(Vec3::ZERO, self.datum()))
    }

    /// Widens the belt to hold that of a surface which coincides with this one.
    pub fn share_belt(&mut self, other: &Surface) {
        self.belt = self.belt.zip(other.belt).map(|(own, theirs)| {
            let middle = wrap(self.v_of(other.point(other.frame.x, other.datum())), self.datum() - PI, TAU);
            hull(own, [-0.5, 0.5].map(|side| middle + side * (theirs[1] - theirs[0])))
        });
        // Two belts of a sphere may go round different axes.
        if self.form.is_sphere() && self.frame.z.abs() != other.frame.z.abs() {
            self.belt = None;
        }
    }

    /// A box round all the faces of a sphere or a torus.
    pub(super) fn round_bounds(&self) -> Bounds {
        let (Some(belt), Form::Round { major, minor }) = (self.belt, self.form) else {
            return Bounds::around(self.frame.origin, Vec3::splat(self.form.size()));
        };
        let (widest, [low, high]) =
            (major + sinusoid_extent(minor, 0.0, belt)[1], sinusoid_extent(0.0, minor, belt));
        Bounds { min: Vec3::new(-widest, -widest, low), max: Vec3::new(widest, widest, high) }
            .placed(&self.frame)
    }
}

/// How far apart two spheres, or two tori, get. Each comes with its major and its minor radius.
#[inline]
pub fn separation((own, a): (&Surface, [f64; 2]), (other, b): (&Surface, [f64; 2])) -> f64 {
    let sizes = (a[0] - b[0]).abs() + (a[1] - b[1]).abs();
    own.frame.origin.distance(other.frame.origin) + sizes + own.tilt(other) * a[0].abs()
}

//! What is special to planes.

use super::{Form, Surface};
use crate::{Bounds, Frame, Vec3};

impl Surface {
    pub fn plane(frame: Frame) -> Surface {
        Surface::new(frame, Form::Plane)
    }

    /// The same points. A plane's normal is turned to one side of a fixed, generic direction, so
    /// that it does not depend on which solid the plane came from.
    pub fn canonical(self) -> Surface {
        const SIDE: Vec3 = Vec3::new(0.281_7, 0.463_1, 0.840_3);
        let is_turned = self.is_plane() && self.frame.z.dot(SIDE) < 0.0;
        if is_turned { Surface::plane(self.frame.upside_down()) } else { self }
    }
}

/// How far apart two planes get within a box.
#[inline]
pub fn separation(own: &Surface, other: &Surface, bounds: &Bounds) -> f64 {
    // Most pairs are far from parallel.
    if own.frame.z.dot(other.frame.z).abs() <= 0.5 {
        return f64::INFINITY;
    }
    let (centre, [a, b]) = (bounds.centre(), [&own.frame, &other.frame]);
    let gap = (centre - a.z * (centre - a.origin).dot(a.z) - b.origin).dot(b.z).abs();
    let is_parallel = a.z == b.z || a.z == -b.z;
    if is_parallel { gap } else { gap + 0.5 * own.tilt(other) * bounds.diagonal() }
}

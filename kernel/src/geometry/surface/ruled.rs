//! What is special to cylinders and cones.

use glam::DVec2;

use super::{Form, Surface};
use crate::{Bounds, Frame};

impl Surface {
    pub fn cylinder(frame: Frame, radius: f64) -> Surface {
        Surface::new(frame, Form::Ruled { radius, sin: 0.0, cos: 1.0 })
    }
}

/// How far apart two cylinders, or two cones, get within a box. The numbers are those of the first.
#[inline]
pub fn separation(own: &Surface, [radius, sin, cos]: [f64; 3], other: &Surface, bounds: &Bounds) -> f64 {
    let (mine, theirs) = (&own.frame, &other.frame);
    let on_axis = mine.foot_on_axis(bounds.centre());
    let offset = theirs.across(on_axis - theirs.origin).length();
    let v = (on_axis - mine.origin).dot(mine.z) / cos;
    let (gap, normal) =
        other.form.probe(DVec2::new(radius + v * sin, (on_axis - theirs.origin).dot(theirs.z)));
    let widening = normal.dot(DVec2::new(sin, cos * mine.z.dot(theirs.z).signum()));
    offset + gap.abs() + (own.tilt(other) + widening.abs()) * (0.5 * bounds.diagonal())
}

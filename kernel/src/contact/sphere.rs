//! A circle against a sphere, in closed form.

use super::{Contact, Meeting};
use crate::Vec3;
use crate::geometry::{Conic, Span};
use crate::numeric::trig::atan2;
use crate::resolution::Resolution;

/// None if it is anywhere near tangent.
#[inline]
pub fn circle(
    span: &Span,
    circle: &Conic,
    (centre, radius): (Vec3, f64),
    resolution: Resolution,
) -> Option<Meeting> {
    let (offset, own) = (centre - circle.centre, circle.u.length());
    let (x, y, height) =
        (offset.dot(circle.u), offset.dot(circle.v), offset.dot(circle.normal()) / (own * own));
    let from_axis = (x * x + y * y).sqrt() / own;
    let [near, far] =
        [from_axis - own, from_axis + own].map(|across| (across * across + height * height).sqrt());
    let depth = (radius - near).min(far - radius);
    if depth < -resolution.widest_drift() {
        return Some(Meeting::nowhere());
    }
    (depth > resolution.widest_drift()).then(|| {
        // The two are as the sine and the cosine of half the angle from the nearest point.
        let (sin, cos) =
            (((radius - near) * (radius + near)).sqrt(), ((far - radius) * (far + radius)).sqrt());
        let (nearest, half) = (atan2(y, x), 2.0 * atan2(sin, cos));
        Meeting::within(span, [nearest + half, nearest - half].map(|t| Contact { t, touch: false }))
    })
}

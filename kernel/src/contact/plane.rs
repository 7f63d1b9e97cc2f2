//! Lines and conics against a plane, in closed form.

use std::f64::consts::PI;

use super::{Contact, Contacts, Meeting};
use crate::geometry::{Conic, Span, Surface};
use crate::numeric::roots::opposite_signs;
use crate::resolution::Resolution;

#[inline]
pub fn line(span: &Span, plane: &Surface, resolution: Resolution) -> Meeting {
    let [start, end] = span.range.map(|t| plane.distance(span.curve.point(t)));
    if resolution.is_zero(start) && resolution.is_zero(end) {
        return Meeting::Along;
    }
    let mut contacts = Contacts::new();
    if opposite_signs(start, end) && start.abs().min(end.abs()) > resolution.noise {
        contacts.push(Contact { t: span.at_share(start / (start - end)), touch: false });
    }
    Meeting::At(contacts)
}

pub fn conic(span: &Span, conic: &Conic, plane: &Surface, resolution: Resolution) -> Meeting {
    let height = plane.distance(conic.centre);
    let (a, b) = (conic.u.dot(plane.frame.z), conic.v.dot(plane.frame.z));
    let amplitude = (a * a + b * b).sqrt();
    if resolution.is_zero(height.abs() + amplitude) {
        return Meeting::Along;
    }
    let depth = amplitude - height.abs();
    if depth < -resolution.length {
        return Meeting::nowhere();
    }
    let deepest = b.atan2(a) + if height > 0.0 { PI } else { 0.0 };
    let contact = |t, touch| span.admit(t).map(|t| Contact { t, touch });
    if resolution.is_zero(depth) {
        return Meeting::At(contact(deepest, true).into_iter().collect());
    }
    let half = (depth * (amplitude + height.abs())).sqrt().atan2(height.abs());
    Meeting::At([deepest - half, deepest + half].into_iter().filter_map(|t| contact(t, false)).collect())
}

//! Lines and conics against a plane, in closed form.

use std::f64::consts::PI;

use super::{Contact, Contacts, Meeting};
use crate::Vec3;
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

/// A point of a curve, and the derivative there.
type Place = (Vec3, Vec3);

/// Where a whole conic crosses a plane, with no trigonometry. None if it is anywhere near tangent.
#[inline]
pub fn clear_crossings(conic: &Conic, plane: &Surface, resolution: Resolution) -> Option<Option<[Place; 2]>> {
    let height = plane.distance(conic.centre);
    let (a, b) = (conic.u.dot(plane.frame.z), conic.v.dot(plane.frame.z));
    let squared = a * a + b * b;
    if squared < (height.abs() - resolution.clearance()).max(0.0).powi(2) {
        return Some(None);
    } else if squared <= (height.abs() + resolution.clearance()).powi(2) {
        return None;
    }
    let half = (squared - height * height).sqrt();
    Some(Some(
        [half, -half]
            .map(|half| conic.at((-height * a - half * b) / squared, (half * a - height * b) / squared)),
    ))
}

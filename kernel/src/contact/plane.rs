//! Lines and conics against a plane, in closed form.

use std::f64::consts::PI;

use super::{Contact, Contacts, Meeting};
use crate::geometry::{Conic, Span, Surface};
use crate::numeric::roots::opposite_signs;
use crate::numeric::trig::atan2;
use crate::resolution::Resolution;
use crate::{Frame, Vec3};

#[inline]
pub fn line(span: &Span, plane: &Surface, resolution: Resolution) -> Meeting {
    let height = |t: f64| (span.curve.point(t) - plane.frame.origin).dot(plane.frame.z);
    let (start, end) = (height(span.range[0]), height(span.range[1]));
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
    let deepest = atan2(b, a) + if height > 0.0 { PI } else { 0.0 };
    let contact = |t, touch| span.admit(t).map(|t| Contact { t, touch });
    if resolution.is_zero(depth) {
        return Meeting::At(contact(deepest, true).into_iter().collect());
    }
    let half = atan2((depth * (amplitude + height.abs())).sqrt(), height.abs());
    Meeting::At([deepest - half, deepest + half].into_iter().filter_map(|t| contact(t, false)).collect())
}

/// For a curve whose parameter is its angle about a frame's axis. None unless the plane holds that axis.
pub fn round_axis(span: &Span, frame: &Frame, plane: &Surface, resolution: Resolution) -> Option<Meeting> {
    let (normal, bounds) = (frame.vector_to_local(plane.frame.z), span.rough_bounds());
    let miss = plane.distance(frame.foot_on_axis(bounds.centre())).abs() + normal.z.abs() * bounds.diagonal();
    (miss <= resolution.noise).then(|| {
        let first = atan2(-normal.x, normal.y);
        Meeting::within(span, [first, first + PI].map(|t| Contact { t, touch: false }))
    })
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
    let (half, scale) = ((squared - height * height).sqrt(), squared.recip());
    let place = |half: f64| conic.at((-height * a - half * b) * scale, (half * a - height * b) * scale);
    Some(Some([place(half), place(-half)]))
}

//! Where a curve meets a surface.
//!
//! A touch is an extremum of the signed distance that lies within the resolution. It is found as a
//! root of the derivative, so its place is as accurate as that of a crossing.

mod free;
mod implicit;
mod plane;
mod sampled;
mod sphere;
mod stations;

use smallvec::SmallVec;

pub use implicit::conic_turning_points;
pub use plane::clear_crossings;

use crate::error::Fault;
use crate::geometry::cylinder_crossing::Branch;
use crate::geometry::{Conic, Curve, Form, Span, Surface};
use crate::resolution::{Resolution, SIZE_GAP};

#[derive(Clone, Copy, Debug)]
pub struct Contact {
    pub t: f64,
    /// Whether the curve is tangent to the surface there.
    pub touch: bool,
}

pub type Contacts = SmallVec<[Contact; 4]>;

#[derive(Debug)]
pub enum Meeting {
    /// The curve lies in the surface, or partly in its mirror image beyond an apex.
    Along,
    /// A contact right at an end of the span may be left out.
    At(Contacts),
}

impl Meeting {
    fn nowhere() -> Meeting {
        Meeting::At(Contacts::new())
    }

    /// Those of a curve's contacts that are on a span of it.
    fn within(span: &Span, contacts: impl AsRef<[Contact]>) -> Meeting {
        let mut admitted = Contacts::new();
        for contact in contacts.as_ref() {
            if let Some(t) = span.admit(contact.t) {
                admitted.push(Contact { t, ..*contact });
            }
        }
        Meeting::At(admitted)
    }

    /// The separate contacts.
    pub fn points(self) -> Contacts {
        match self {
            Meeting::Along => Contacts::new(),
            Meeting::At(contacts) => contacts,
        }
    }
}

/// Fails where a search runs out of budget.
#[inline]
pub fn meet(span: &Span, surface: &Surface, resolution: Resolution) -> Result<Meeting, Fault> {
    Ok(match (&span.curve, surface.form) {
        (Curve::Line { .. }, Form::Plane) => plane::line(span, surface, resolution),
        (Curve::Circle(conic) | Curve::Ellipse(conic), Form::Plane) => {
            plane::conic(span, conic, surface, resolution)
        }
        (_, Form::Free { .. }) => free::meet(span, surface, resolution)?,
        (&Curve::Line { origin, direction }, _) => {
            implicit::line(span, origin, direction, surface, resolution)
        }
        (Curve::Circle(circle), Form::Round { major, .. })
            if major != 0.0 && (SIZE_GAP * surface.form.size()).powi(2) < circle.u.length_squared() =>
        {
            large_circle(span, circle, surface, resolution)?
        }
        (Curve::Circle(circle), Form::Round { major: 0.0, minor })
            if let Some(meeting) =
                sphere::circle(span, circle, (surface.frame.origin, minor), resolution) =>
        {
            meeting
        }
        (Curve::Girdle(girdle), Form::Plane)
            if let Some(meeting) = plane::round_axis(span, girdle.frame(), surface, resolution) =>
        {
            meeting
        }
        (Curve::Crossing(crossing), Form::Plane)
            if let (Branch::Ring { .. }, None) = (crossing.branch, crossing.torus)
                && let Some(meeting) = plane::round_axis(span, &crossing.frame, surface, resolution) =>
        {
            meeting
        }
        (Curve::Circle(conic), _) => implicit::conic(span, conic, surface, resolution),
        (Curve::Ellipse(conic), Form::Ruled { .. } | Form::Round { major: 0.0, .. }) => {
            implicit::conic(span, conic, surface, resolution)
        }
        _ => sampled::meet(span, surface, resolution)?,
    })
}

/// Searches the short arc that passes a small torus.
fn large_circle(
    span: &Span,
    circle: &Conic,
    torus: &Surface,
    resolution: Resolution,
) -> Result<Meeting, Fault> {
    let (middle, half) = (circle.angle_of(torus.frame.origin), 2.0 * torus.form.size() / circle.u.length());
    let arc = Span::open(span.curve.clone(), [middle - half, middle + half]);
    Ok(Meeting::within(span, sampled::meet(&arc, torus, resolution)?.points()))
}

//! How far a contact of a section with a third surface can be trusted.

use smallvec::SmallVec;

use crate::Bounds;
use crate::Vec3;
use crate::arrange::indices::VertexIndex;
use crate::contact::Contact;
use crate::geometry::{Curve, Span, Surface};
use crate::resolution::{FLAT_CONTACT_REACH, FLAT_SLOPE, Resolution, STEEP_SLOPE};
use crate::shape::boundary::PatchIndex;
use crate::space::forest::Forest;
use crate::space::point_set::PointSet;

/// A contact of a section with a third surface.
pub struct Candidate<'a> {
    pub point: Vec3,
    pub resolution: Resolution,
    span: &'a Span,
    contact: Contact,
    /// The sine of the angle at which the curve meets the surface.
    pub slope: f64,
}

/// A candidate whose true place may be this far along its curve.
pub struct Uncertain<'a> {
    pub candidate: Candidate<'a>,
    pub surface: Surface,
    pub reach: f64,
    pub patches: SmallVec<[PatchIndex; 3]>,
}

impl<'a> Candidate<'a> {
    #[inline]
    pub fn new(span: &'a Span, surface: &Surface, contact: Contact, resolution: Resolution) -> Candidate<'a> {
        let (point, tangent) = span.curve.evaluate(contact.t);
        let slope = surface.normal(point).dot(tangent).abs() / tangent.length();
        Candidate { point, resolution, span, contact, slope }
    }

    /// Whether it is a touch, or a crossing so shallow that rounding moves it by about the resolution.
    #[inline]
    pub fn is_grazing(&self) -> bool {
        self.contact.touch || self.resolution.wavers_at(self.slope)
    }

    /// Whether the curve surely passes through the surface. Beside a singular point it is not
    /// accurate enough to tell a shallow crossing.
    pub fn is_clear_crossing(&self) -> bool {
        let is_interpolated = matches!(&self.span.curve, Curve::Traced(traced) if traced.is_beside_singular_end(self.contact.t));
        !self.contact.touch && (self.slope >= STEEP_SLOPE || !is_interpolated)
    }

    /// How far along the curve rounding may have moved it, if that matters. It does where a free
    /// curve hugs the surface, and where the curve itself wavers because its own two surfaces are
    /// nearly tangent. `sine` gives the angle between those.
    #[inline]
    pub fn uncertainty(&self, sine: impl FnOnce() -> f64) -> Option<f64> {
        let most = || FLAT_CONTACT_REACH * self.span.rough_bounds().diagonal();
        if matches!(self.span.curve, Curve::Line { .. } | Curve::Circle(_)) {
            let is_loose = !self.contact.touch && self.resolution.wavers_at(self.slope);
            return is_loose.then(|| self.resolution.drift(self.slope).min(most()));
        }
        if self.slope < FLAT_SLOPE {
            return Some(most());
        }
        let firmness = self.slope * sine();
        (firmness < FLAT_SLOPE || self.resolution.wavers_at(firmness))
            .then(|| self.resolution.drift(firmness).min(most()))
    }
}

/// A vertex within reach of an uncertain contact that is on both its curve and its surface, to
/// rounding, is the same contact. The others become vertices. Returns the vertex of each, in their new order.
pub fn settle(uncertain: &mut [Uncertain], points: &mut PointSet) -> Vec<VertexIndex> {
    if uncertain.is_empty() {
        return Vec::new();
    }
    // A steep crossing of the shallowest section is on the other two sections as well.
    uncertain.sort_by_key(|contact| contact.candidate.slope < STEEP_SLOPE);
    let entry = |place: usize, points: &PointSet| (Bounds::around(points.points()[place], Vec3::ZERO), place);
    let mut known = Forest::new((0..points.points().len()).map(|place| entry(place, points)).collect());
    let settle = |&Uncertain {
                      candidate: Candidate { point, resolution, span, .. },
                      ref surface,
                      reach,
                      ..
                  }: &Uncertain| {
        let (within_reach, mut same) = (Bounds::around(point, Vec3::splat(reach)), None);
        known.search(
            |bounds| bounds.overlaps(&within_reach),
            |place| {
                let vertex = points.points()[place];
                let is_same = || {
                    vertex.distance(point) <= reach
                        && resolution.finest().is_zero(surface.distance(vertex))
                        && span.passes(vertex, resolution.length)
                };
                same = same.or_else(|| is_same().then_some(place));
            },
        );
        VertexIndex::new(same.unwrap_or_else(|| {
            let place = points.insert(point, resolution.length);
            known.add(vec![entry(place, points)], |_| true);
            place
        }))
    };
    uncertain.iter().map(settle).collect()
}

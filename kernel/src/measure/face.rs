//! The integrals over a face from which its area and the volumes beside it follow.

use super::area::EdgeMeasurer;
use super::sliver;
use crate::Vec3;
use crate::geometry::{Span, Surface};
use crate::resolution::Resolution;

#[derive(Clone, Copy, Debug, Default)]
pub struct Measure {
    pub area: f64,
    /// The integral of the normal.
    pub vector_area: Vec3,
    /// The integral of (p - anchor) . normal.
    pub flux: f64,
    /// A point of the outline, so that a small face keeps its digits.
    pub anchor: Vec3,
}

/// What [`EdgeMeasurer`] found for an edge on one surface.
pub struct EdgeTerms {
    pub ends: Option<[Vec3; 2]>,
    pub bulge: Vec3,
    pub area_and_flux: [f64; 2],
    /// Whether the face is on the edge's left.
    pub is_forward: bool,
}

impl Measure {
    /// Of what closed loops of edges bound.
    fn sum(surface: &Surface, anchor: Vec3, edges: impl Iterator<Item = EdgeTerms>) -> Measure {
        let mut sum = Measure { anchor, ..Measure::default() };
        edges.for_each(|edge| sum.add_edge(edge));
        sum.closed_on(surface)
    }

    #[inline(always)]
    pub fn add_edge(
        &mut self,
        EdgeTerms { ends, bulge, area_and_flux: [area, flux], is_forward }: EdgeTerms,
    ) {
        let sign = if is_forward { 1.0 } else { -1.0 };
        let fan = ends.map_or(Vec3::ZERO, |[a, b]| (a - self.anchor).cross(b - a));
        self.vector_area += (bulge + 0.5 * fan) * sign;
        self.area += area * sign;
        self.flux += flux * sign;
    }

    /// The measure of a face, once all its edges are added.
    #[inline]
    pub fn closed_on(mut self, surface: &Surface) -> Measure {
        if surface.is_plane() {
            self.area = self.vector_area.dot(surface.frame.z);
            self.flux = -surface.distance(self.anchor) * self.area;
        } else {
            self.flux += (surface.pivot() - self.anchor).dot(self.vector_area);
        }
        self
    }

    /// The same, for edges that have not been measured.
    pub fn of_edges<'a>(
        (surface, anchor): (&Surface, Vec3),
        edges: impl Iterator<Item = (&'a Span, Option<[Vec3; 2]>, bool)>,
        resolution: Resolution,
    ) -> Measure {
        let mut measurer = EdgeMeasurer::default();
        let curved = if surface.is_plane() { &[][..] } else { &[surface] };
        let edges: Vec<_> = edges.collect();
        let terms = edges.iter().map(|&(span, ends, is_forward)| {
            let mut area_and_flux = [0.0; 2];
            let bulge = measurer.measure((span, ends), curved, resolution, |_, term| area_and_flux = term);
            EdgeTerms { ends, bulge, area_and_flux, is_forward }
        });
        let mut sum = Measure::sum(surface, anchor, terms);
        if sliver::applies(surface, anchor, sum.area, edges.iter().map(|edge| edge.0)) {
            sum.flux = sliver::flux(surface, anchor, edges.into_iter());
        }
        sum
    }

    /// The volume of the cone from `apex` over the face, positive if the apex is behind it.
    #[inline]
    pub fn volume_from(&self, apex: Vec3) -> f64 {
        (self.flux + (self.anchor - apex).dot(self.vector_area)) / 3.0
    }

    /// Adds another part of the same surface, or with a negative sign takes it away.
    pub fn add(&mut self, other: &Measure, sign: f64) {
        self.area += sign * other.area;
        self.flux += sign * 3.0 * other.volume_from(self.anchor);
        self.vector_area += sign * other.vector_area;
    }
}

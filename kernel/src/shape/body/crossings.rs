//! Looks for faces of a body from outside that pass through each other.
//!
//! The arrangement never cuts a solid with itself, so such a body would evaluate, with the space in
//! the overlap counted twice or as less than nothing. Two faces that cross either have an edge of one
//! going through the other, or meet in a closed curve. Crossings too slight to tell from a gap are left.

use super::Alone;
use super::brep::{Brep, Measures};
use crate::contact::meet;
use crate::geometry::Span;
use crate::resolution::{SHARP_SINE, SLIGHT_CROSSING};
use crate::section::{Excuses, Zone, intersect_with};
use crate::space::tree::Tree;
use crate::{Bounds, Vec3};

struct Search<'a> {
    brep: &'a Brep,
    measures: &'a Measures,
    alone: &'a Alone,
}

/// Only loops that cross at a good angle are wanted, so a place where the surfaces are nearly tangent is left.
struct Shallow;

impl Excuses for Shallow {
    fn is_off(&self, _: Vec3, _: f64) -> bool {
        true
    }
}

/// A face that another goes through, and where.
pub(super) fn find(brep: &Brep, measures: &Measures, alone: &Alone) -> Option<(usize, Vec3)> {
    let (search, tree) = (Search { brep, measures, alone }, Tree::new(alone.bounds.iter().copied()));
    let mut found = None;
    for (index, edge) in brep.edges.iter().enumerate() {
        let bounds = edge.span.rough_bounds();
        tree.search(
            |other| overlap_deeply(other, &bounds),
            |face| found = found.or_else(|| Some((face, search.piercing(index, face)?))),
        );
    }
    let mut neighbours: Vec<[usize; 2]> =
        brep.edges.iter().map(|edge| edge.faces).flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    neighbours.sort_unstable();
    tree.overlapping_pairs(|a, b| {
        if overlap_deeply(&alone.bounds[a], &alone.bounds[b]) && neighbours.binary_search(&[a, b]).is_err() {
            found = found.or_else(|| Some((a, search.closed_crossing([a, b])?)));
        }
    });
    found
}

/// Boxes that only touch hold nothing that crosses.
fn overlap_deeply(a: &Bounds, b: &Bounds) -> bool {
    ((a.max - b.min).min(b.max - a.min).cmpgt(Vec3::splat(SLIGHT_CROSSING))).bitmask().count_ones() >= 2
        && a.overlaps(b)
}

impl Search<'_> {
    fn margin(&self, faces: [usize; 2]) -> f64 {
        SLIGHT_CROSSING + faces.iter().map(|&face| self.measures.faces[face].gap).sum::<f64>() / SHARP_SINE
    }

    /// Whether a point of its surface is well inside a face.
    fn is_inside(&self, face: usize, point: Vec3, margin: f64) -> bool {
        self.alone.bounds[face].padded(margin).contains(point)
            && self.alone.pieces_of(face).any(|piece| {
                piece.holds(point) == Some(true)
                    && !piece.edges().any(|edge| edge.data().span.passes(point, margin))
            })
    }

    fn piercing(&self, index: usize, face: usize) -> Option<Vec3> {
        let (edge, surface) = (&self.brep.edges[index], &self.brep.faces[face].surface);
        let margin = self.margin([edge.faces[0], face]).max(self.margin([edge.faces[1], face]));
        let contacts = (!edge.faces.contains(&face))
            .then(|| meet(&edge.span, surface, self.alone.model.resolution).ok())??;
        contacts.points().into_iter().map(|contact| edge.span.curve.evaluate(contact.t)).find_map(
            |(point, tangent)| {
                let mut ends = self.brep.end_points(index).into_iter().flatten();
                let is_clean = ends.all(|end| end.distance(point) > margin)
                    && surface.normal(point).dot(tangent.normalize()).abs() > SHARP_SINE;
                (is_clean && self.is_inside(face, point, margin)).then_some(point)
            },
        )
    }

    fn closed_crossing(&self, faces: [usize; 2]) -> Option<Vec3> {
        let ([a, b], [first, second]) =
            (faces.map(|face| &self.brep.faces[face].surface), faces.map(|face| self.alone.bounds[face]));
        let (bounds, resolution) = (first.intersection(second), self.alone.model.resolution);
        // A face that winds round its axis, or curves both ways, is needed for a closed curve.
        let may_close = |face: usize| {
            let surface = &self.brep.faces[face].surface;
            surface.own_bounds().is_some()
                || self
                    .alone
                    .pieces_of(face)
                    .any(|piece| !surface.is_plane() && piece.edges().count() <= 2 * piece.loops().count())
        };
        if !(faces.into_iter().any(may_close) || !(a.is_plane() || b.is_plane()))
            || a.coincides(b, &bounds, resolution)
        {
            return None;
        }
        let size = first.diagonal().min(second.diagonal());
        let zone = Zone { centre: bounds.centre(), radius: 0.5 * bounds.diagonal(), size, resolution };
        let places =
            intersect_with(a, b, &zone, &Shallow).ok()?.curves.into_iter().filter(|span| span.closed);
        places.map(|span| Span::generic_place(&span).0).find(|&point| {
            a.sine_with(b, point) > SHARP_SINE
                && faces.iter().all(|&face| self.is_inside(face, point, self.margin(faces)))
        })
    }
}

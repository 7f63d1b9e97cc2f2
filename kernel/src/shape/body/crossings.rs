//! Looks for faces of a body from outside that pass through each other.
//!
//! The arrangement never cuts a solid with itself, so such a body would evaluate, with the space in
//! the overlap counted twice or as less than nothing. Two faces that cross either have an edge of one
//! going through the other, or meet in a closed curve. Crossings too slight to tell from a gap are left.

use std::cell::Cell;

use super::Alone;
use super::brep::{Brep, Measures};
use crate::contact::{Meeting, meet};
use crate::numeric::generic_share;
use crate::resolution::{SHARP_SINE, SLIGHT_CROSSING};
use crate::section::{Excuses, Zone, intersect_with};
use crate::space::tree::Tree;
use crate::{Bounds, Vec3};

/// Along a curve of tangency, to see whether some of it is on both faces.
const TOUCH_SAMPLES: usize = 8;

struct Search<'a> {
    brep: &'a Brep,
    measures: &'a Measures,
    alone: &'a Alone,
    touches: Cell<bool>,
}

/// Only loops that cross at a good angle are wanted, so a place where the surfaces are nearly tangent is left.
struct Shallow;

impl Excuses for Shallow {
    fn is_off(&self, _: Vec3, _: f64) -> bool {
        true
    }
}

/// The pairs of faces whose boxes meet, and that have no edge in common.
pub(super) fn strangers(brep: &Brep, alone: &Alone) -> Vec<[usize; 2]> {
    let mut neighbours: Vec<[usize; 2]> =
        brep.edges.iter().map(|edge| edge.faces).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    neighbours.sort_unstable();
    let (mut pairs, margin) = (Vec::new(), alone.model.resolution.length);
    Tree::new(alone.bounds.iter().map(|bounds| bounds.padded(margin)))
        .overlapping_pairs(|a, b| pairs.extend(neighbours.binary_search(&[a, b]).is_err().then_some([a, b])));
    pairs.sort_unstable();
    pairs
}

/// Whether the body touches itself along a curve. Fails with a face that another goes through, and where.
pub(super) fn find(brep: &Brep, measures: &Measures, alone: &Alone) -> Result<bool, (usize, Vec3)> {
    let search = Search { brep, measures, alone, touches: Cell::new(false) };
    let (tree, mut found) = (Tree::new(alone.bounds.iter().copied()), None);
    for (index, edge) in brep.edges.iter().enumerate() {
        let bounds = edge.span.rough_bounds();
        tree.search(
            |other| overlap_deeply(other, &bounds),
            |face| found = found.or_else(|| Some((face, search.piercing(index, face)?))),
        );
    }
    let mut pairs = strangers(brep, alone)
        .into_iter()
        .filter(|&[a, b]| overlap_deeply(&alone.bounds[a], &alone.bounds[b]));
    found
        .or_else(|| pairs.find_map(|pair| Some((pair[0], search.closed_crossing(pair)?))))
        .map_or(Ok(search.touches.get()), Err)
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
        if let Some(window) = &self.alone.windows[face] {
            return window.depth(point) > margin;
        }
        self.alone.bounds[face].padded(margin).contains(point)
            && self.alone.pieces_of(face).any(|piece| {
                piece.holds(point) == Some(true)
                    && !piece.edges().any(|edge| edge.data().span.passes(point, margin))
            })
    }

    fn piercing(&self, index: usize, face: usize) -> Option<Vec3> {
        let (edge, surface) = (&self.brep.edges[index], &self.brep.faces[face].surface);
        let margin = self.margin([edge.faces[0], face]).max(self.margin([edge.faces[1], face]));
        let is_clear = || self.alone.windows[face].as_ref().is_some_and(|own| own.is_clear_of(&edge.span));
        let contacts = (!edge.faces.contains(&face) && !is_clear())
            .then(|| meet(&edge.span, surface, self.alone.model.resolution).ok())??;
        if matches!(contacts, Meeting::Along) && self.is_inside(face, edge.span.generic_place().0, margin) {
            self.touches.set(true);
        }
        contacts.points().into_iter().map(|contact| edge.span.curve.evaluate(contact.t)).find_map(
            |(point, tangent)| {
                let mut ends = self.brep.end_points(index).into_iter().flatten();
                // An edge that grazes the tip of a cone is steep to its normal there, and yet stays outside.
                let [before, after] =
                    [-margin, margin].map(|step| surface.distance(point + tangent.normalize() * step));
                let is_clean = ends.all(|end| end.distance(point) > margin)
                    && surface.normal(point).dot(tangent.normalize()).abs() > SHARP_SINE
                    && before * after < 0.0;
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
        let is_fenced = |(own, other): (usize, usize)| {
            let window =
                self.alone.windows[own].as_ref().filter(|_| !self.brep.faces[other].surface.is_free());
            window.is_some_and(|window| window.is_fenced_from(|out| self.alone.extent(other, out)[0]))
        };
        if !(faces.into_iter().any(may_close) || !(a.is_plane() || b.is_plane()))
            || [(faces[0], faces[1]), (faces[1], faces[0])].into_iter().any(is_fenced)
            || a.coincides(b, &bounds, resolution)
        {
            return None;
        }
        let size = first.diagonal().min(second.diagonal());
        let zone = Zone { centre: bounds.centre(), radius: 0.5 * bounds.diagonal(), size, resolution };
        let section = intersect_with(a, b, &zone, &Shallow).ok()?;
        let is_on_both =
            |point: Vec3| faces.iter().all(|&face| self.is_inside(face, point, self.margin(faces)));
        let mut samples = section
            .curves
            .iter()
            .flat_map(|span| (0..TOUCH_SAMPLES).map(|k| span.point_at_share(generic_share(k))));
        self.touches.set(self.touches.get() || (section.tangent && samples.any(is_on_both)));
        let mut places = section.curves.iter().filter(|span| span.closed).map(|span| span.generic_place().0);
        places.find(|&point| a.sine_with(b, point) > SHARP_SINE && is_on_both(point))
    }
}

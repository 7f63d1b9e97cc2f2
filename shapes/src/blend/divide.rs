//! Cuts an edge in two where its pipe needs a corner.
//!
//! The kernel takes a free-form face to be tangent to another only at its own edges and corners. The faces of
//! earlier operations stay in the model, and a pipe touches one where it rolls over the crest of a full round.
//! Nor can one pipe start and end in the same point, as round a boss that is tangent to the side of a shaft.

use cellform_kernel::{Edge, Face, Side};

use super::Dressing;
use super::band::Band;
use crate::carrier::Carrier;
use crate::hull::{Curve, End, Hull, HullEdge, HullFace, HullVertex};
use crate::numeric::{mix, root};
use crate::tolerance::{END_SHARE, ON, SMOOTH};

/// The stretches of an edge that are searched one by one.
const STRETCHES: u8 = 15;
/// An edge is cut off its middle, which is often a special place.
const ANYWHERE: f64 = 0.43;

/// The surfaces that are no part of the hull, and touch a face along a line within it.
fn touching(face: &HullFace) -> Vec<Carrier> {
    let is_inner = |edge: &Edge| edge.radial_faces().filter(|round| face.pieces.contains(round)).count() > 1;
    let strangers = |edge: Edge<'_>| {
        let point = edge.point_at(mix(edge.range(), ANYWHERE));
        let is_tangent =
            |round: &Face| round.normal_at(point).cross(face.carrier.normal(point)).length() <= SMOOTH;
        let tangent = edge.radial_faces().filter(|round| !round.is_boundary()).filter(is_tangent);
        Vec::from_iter(
            tangent.map(|round| Carrier::of(round, Side::Back).facing(point, face.carrier.normal(point))),
        )
    };
    face.pieces.iter().flat_map(|piece| piece.edges()).filter(is_inner).flat_map(strangers).collect()
}

impl Band<'_> {
    /// Where its contact on one side passes the line along which a surface touches that face.
    fn passing(&self, side: usize, surface: &Carrier) -> Option<f64> {
        let tilt = |t: f64| {
            let contact = self.section(t)?.contacts[side];
            Some((surface.normal(contact) - self.sides[side].normal(contact), contact))
        };
        let level = |t: f64| Some(tilt(t)?.0.dot(self.edge.curve.at(t).1));
        let place =
            |k: u8| self.edge.length * mix([END_SHARE, 1.0 - END_SHARE], f64::from(k) / f64::from(STRETCHES));
        let stations: Vec<(f64, f64)> =
            (0..=STRETCHES).filter_map(|k| Some((place(k), level(place(k))?))).collect();
        let is_touch = |&t: &f64| {
            tilt(t).is_some_and(|(tilt, contact)| {
                tilt.length() <= SMOOTH && surface.distance(contact).abs() <= ON
            })
        };
        let changes = stations.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0);
        changes.filter_map(|pair| root(level, pair[0], pair[1])).find(is_touch)
    }
}

impl<'a> Hull<'a> {
    fn needed_corner(&self, index: usize, dressing: Dressing) -> Option<f64> {
        let edge = &self.edges[index];
        let [start, end] = edge.ends.filter(|_| matches!(edge.curve, Curve::Section { .. }))?;
        if start == end && self.fades_at(End { edge: index, which: 0 }) {
            return Some(ANYWHERE * edge.length);
        }
        (0..2).find_map(|side| {
            let surfaces = touching(&self.faces[edge.faces[side]]);
            surfaces.iter().find_map(|surface| Band::new(self, index, dressing).ok()?.passing(side, surface))
        })
    }

    /// A copy in which the first edge that needs it has one more vertex, with the edges that are then meant.
    pub(super) fn divided(&self, edges: &[usize], dressing: Dressing) -> Option<(Hull<'a>, Vec<usize>)> {
        let blended = edges.iter().filter(|_| matches!(dressing, Dressing::Blend(_)));
        let (index, t) = { blended }.find_map(|&edge| Some((edge, self.needed_corner(edge, dressing)?)))?;
        let (mut hull, old, vertex) = (self.clone(), &self.edges[index], self.vertices.len());
        let ([start, end], [head, tail]) = (old.ends?, old.curve.split(t)?);
        hull.vertices.push(HullVertex { point: old.curve.at(t).0, ends: Vec::new() });
        hull.edges[index] = HullEdge { curve: head, length: t, ends: Some([start, vertex]), ..*old };
        hull.edges.push(HullEdge { curve: tail, length: old.length - t, ends: Some([vertex, end]), ..*old });
        hull.index();
        Some((hull, [edges, &[self.edges.len()]].concat()))
    }
}

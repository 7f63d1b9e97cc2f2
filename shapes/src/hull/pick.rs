//! Finds faces and edges by their sources, or by a point.

use cellform_kernel::{Face, FaceSource, Vec3};

use super::{Crease, Curve, EdgeIndex, End, FaceIndex, Hull, HullFace};
use crate::error::{Error, Result};
use crate::tolerance::{SAME, SMOOTH};

/// Says which faces of solids are meant.
type Wanted<'a> = &'a dyn Fn(&FaceSource) -> bool;

fn is_wanted(piece: &Face, wanted: Wanted) -> bool {
    piece.sources().iter().any(wanted)
}

/// The items that are nearest, within the tolerance. Most are passed over for their `bounds` from below.
fn nearest(bounds: impl Iterator<Item = f64>, distance: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut items: Vec<(usize, f64)> = bounds.enumerate().collect();
    items.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut least = f64::INFINITY;
    for (item, value) in &mut items {
        if *value <= least + SAME {
            *value = distance(*item);
            least = least.min(*value);
        }
    }
    let mut found: Vec<usize> =
        items.iter().filter(|item| item.1 <= least + SAME).map(|item| item.0).collect();
    found.sort_unstable();
    found
}

impl Hull<'_> {
    /// The faces that lie, at least in part, on wanted faces of the solids.
    pub fn faces_on(&self, wanted: Wanted) -> Vec<FaceIndex> {
        let is_on = |&face: &usize| self.faces[face].pieces.iter().any(|piece| is_wanted(piece, wanted));
        (0..self.faces.len()).filter(is_on).map(FaceIndex).collect()
    }

    /// The face that is nearest to a point.
    ///
    /// # Errors
    /// If two are equally near, or there is no material.
    pub fn face_near(&self, point: Vec3) -> Result<FaceIndex> {
        let least =
            |face: &HullFace| if face.carrier.is_free() { 0.0 } else { face.carrier.distance(point).abs() };
        match nearest(self.faces.iter().map(least), |face| self.distance_to_face(face, point))[..] {
            [only] => Ok(FaceIndex(only)),
            [] => Err(Error::input("there is no material yet")),
            _ => Err(Error::input("the point is as near to one face as to another; move it onto one")),
        }
    }

    pub(crate) fn distance_to_face(&self, face: usize, point: Vec3) -> f64 {
        let face = &self.faces[face];
        if face.holds(point) {
            return face.carrier.distance(point).abs();
        }
        face.edges.iter().map(|&edge| self.edges[edge].nearest(point).1).fold(f64::INFINITY, f64::min)
    }

    /// The sharp edges that have a face of `first` on one side, and one of `second` on the other.
    pub fn edges_between(&self, first: Wanted, second: Wanted) -> Vec<EdgeIndex> {
        let is_between = |&edge: &usize| {
            self.edges[edge].crease != Crease::Smooth
                && (0..2).any(|side| self.borders(edge, side, first) && self.borders(edge, 1 - side, second))
        };
        (0..self.edges.len()).filter(is_between).map(EdgeIndex).collect()
    }

    /// Whether a wanted piece of the face on one side comes up to the edge.
    fn borders(&self, edge: usize, side: usize, wanted: Wanted) -> bool {
        let edge = &self.edges[edge];
        let pieces = &self.faces[edge.faces[side]].pieces;
        let mut own = pieces.iter().filter(|piece| is_wanted(piece, wanted)).flat_map(|piece| piece.edges());
        pieces.iter().all(|piece| is_wanted(piece, wanted))
            || own.any(|own| edge.nearest(own.point_at(own.range()[0].midpoint(own.range()[1]))).1 <= SAME)
    }

    /// Whether an edge is straight, and runs along a direction or against it.
    pub fn runs_along(&self, edge: EdgeIndex, direction: Vec3) -> bool {
        let is_along = |own: Vec3| own.cross(direction.normalize()).length() <= SMOOTH;
        self.edges
            .get(edge.0)
            .is_some_and(|edge| matches!(edge.curve, Curve::Line { direction, .. } if is_along(direction)))
    }

    /// The edge that is nearest to a point.
    ///
    /// # Errors
    /// If that is smooth, or if edges of two chains are equally near.
    pub fn edge_near(&self, point: Vec3) -> Result<EdgeIndex> {
        let found = nearest(self.edges.iter().map(|edge| edge.least_distance(point)), |edge| {
            self.edges[edge].nearest(point).1
        });
        let sharp: Vec<usize> =
            found.iter().copied().filter(|&edge| self.edges[edge].crease != Crease::Smooth).collect();
        match sharp[..] {
            [] if found.is_empty() => Err(Error::input("the part has no edge yet")),
            [] => Err(Error::input("the faces at the nearest edge are tangent already")),
            [only] => Ok(EdgeIndex(only)),
            [first, ..] if sharp.iter().all(|edge| self.chains([first]).contains(edge)) => {
                Ok(EdgeIndex(first))
            }
            _ => Err(Error::input("the point is as near to one edge as to another; move it onto one")),
        }
    }

    /// Some edges and all that go on from them without a kink, in ascending order.
    pub(crate) fn chains(&self, edges: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (mut is_taken, mut waiting) = (vec![false; self.edges.len()], Vec::from_iter(edges));
        while let Some(edge) = waiting.pop() {
            if std::mem::replace(&mut is_taken[edge], true) {
                continue;
            }
            for (which, &vertex) in self.edges[edge].ends.iter().flatten().enumerate() {
                let onward = self.vertices[vertex]
                    .ends
                    .iter()
                    .filter(|&&other| self.goes_on(End { edge, which }, other));
                waiting.extend(onward.map(|other| other.edge));
            }
        }
        (0..is_taken.len()).filter(|&edge| is_taken[edge]).collect()
    }
}

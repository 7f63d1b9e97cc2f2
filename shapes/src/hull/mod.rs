//! The boundary of a part's material, as operations see it.

mod curve;
mod pick;

use cellform_kernel::{Bounds, CellularModel, Face, FaceSource, Skin, Vec3};

pub(crate) use curve::Curve;

use crate::carrier::Carrier;
use crate::error::Place;
use crate::numeric::inner_shares;
use crate::tolerance::SMOOTH;

/// An edge of one [`Hull`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeIndex(pub(crate) usize);

/// A face of one [`Hull`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FaceIndex(pub(crate) usize);

#[derive(Clone)]
pub(crate) struct HullFace<'a> {
    /// Its front is the air.
    pub carrier: Carrier,
    pub pieces: Vec<Face<'a>>,
    pub edges: Vec<usize>,
}

/// How the material turns at an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Crease {
    Convex,
    Concave,
    Smooth,
}

#[derive(Clone)]
pub(crate) struct HullEdge<'a> {
    pub curve: Curve<'a>,
    pub length: f64,
    /// None if it is closed and has no vertex.
    pub ends: Option<[usize; 2]>,
    /// On its left and on its right, seen from the air.
    pub faces: [usize; 2],
    pub crease: Crease,
}

/// An edge where it comes to a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct End {
    pub edge: usize,
    /// 0 for its start and 1 for its end.
    pub which: usize,
}

#[derive(Clone)]
pub(crate) struct HullVertex {
    pub point: Vec3,
    pub ends: Vec<End>,
}

/// The faces, edges and vertices of a model's material. Neighbouring faces on one surface are one.
#[derive(Clone)]
pub struct Hull<'a> {
    pub(crate) model: &'a CellularModel,
    pub(crate) faces: Vec<HullFace<'a>>,
    pub(crate) edges: Vec<HullEdge<'a>>,
    pub(crate) vertices: Vec<HullVertex>,
}

impl HullFace<'_> {
    /// Whether it holds the point of its surface that is nearest to this one.
    pub fn holds(&self, point: Vec3) -> bool {
        self.pieces.iter().any(|piece| piece.holds_foot_of(point))
    }

    pub fn sources(&self) -> impl Iterator<Item = FaceSource> {
        self.pieces.iter().flat_map(|piece| piece.sources()).copied()
    }
}

impl HullEdge<'_> {
    pub fn middle(&self) -> Vec3 {
        self.curve.at(0.5 * self.length).0
    }

    /// No more than its distance from a point, and far cheaper. The length of a section is only that of its chords.
    pub fn least_distance(&self, point: Vec3) -> f64 {
        match self.curve {
            Curve::Line { start, direction } => {
                point.distance(start + direction * (point - start).dot(direction).clamp(0.0, self.length))
            }
            Curve::Circle { axis, radius, .. } => {
                let spoke = axis.spoke(point);
                (spoke.length() - radius).hypot((point - axis.origin).dot(axis.direction))
            }
            Curve::Section { .. } => point.distance(self.middle()) - 2.0 * self.length,
        }
    }

    /// The parameter of its nearest point, and the distance to that.
    pub fn nearest(&self, point: Vec3) -> (f64, f64) {
        let away = |t: f64| (t, self.curve.at(t).0.distance(point));
        let nearer = |a: (f64, f64), b: (f64, f64)| if b.1 < a.1 { b } else { a };
        let start = match self.curve {
            Curve::Section { .. } => {
                inner_shares(32).map(|share| away(share * self.length)).fold(away(0.0), nearer)
            }
            _ => away(0.5 * self.length),
        };
        let found = match self.ends {
            Some(_) => self.curve.nearest_within(point, start.0, [0.0, self.length]),
            None => self.curve.nearest(point, start.0),
        };
        [found, 0.0, self.length].map(away).into_iter().fold(start, nearer)
    }
}

impl<'a> Hull<'a> {
    /// That of all the model's material.
    pub fn new(model: &'a CellularModel) -> Hull<'a> {
        let mut hull = Hull { model, faces: Vec::new(), edges: Vec::new(), vertices: Vec::new() };
        model.skins().iter().for_each(|skin| hull.add(skin));
        hull.index();
        hull.join_sections();
        hull
    }

    fn add(&mut self, skin: &Skin) {
        let (model, first_face, first_vertex) = (self.model, self.faces.len(), self.vertices.len());
        let points = skin.vertices.iter().filter_map(|&id| model.vertex(id));
        self.vertices.extend(points.map(|vertex| HullVertex { point: vertex.point(), ends: Vec::new() }));
        for face in &skin.faces {
            let pieces: Vec<Face> = face.pieces.iter().filter_map(|&id| model.face(id)).collect();
            self.faces.push(HullFace {
                carrier: Carrier::of(pieces[0], face.inside),
                pieces,
                edges: Vec::new(),
            });
        }
        for edge in skin.edges.iter().filter(|edge| edge.faces[0] != edge.faces[1]) {
            let Some(carrier) = model.edge(edge.carrier) else { continue };
            let faces = edge.faces.map(|face| first_face + face);
            let pair = faces.map(|face| &self.faces[face].carrier);
            let (curve, length) = Curve::of(carrier, edge.range, pair, edge.ends.is_none());
            // Off the middle, where a symmetric edge may have its one tangent point.
            let (point, tangent) = curve.at(0.43 * length);
            let crease = match pair[0].normal(point).cross(pair[1].normal(point)).dot(tangent) {
                sine if sine > SMOOTH => Crease::Convex,
                sine if sine < -SMOOTH => Crease::Concave,
                _ => Crease::Smooth,
            };
            let ends = edge.ends.map(|ends| ends.map(|vertex| first_vertex + vertex));
            self.edges.push(HullEdge { curve, length, ends, faces, crease });
        }
    }

    pub(crate) fn index(&mut self) {
        self.vertices.iter_mut().for_each(|vertex| vertex.ends.clear());
        self.faces.iter_mut().for_each(|face| face.edges.clear());
        for (index, edge) in self.edges.iter().enumerate() {
            edge.faces.iter().for_each(|&face| self.faces[face].edges.push(index));
            for (which, &vertex) in edge.ends.iter().flatten().enumerate() {
                self.vertices[vertex].ends.push(End { edge: index, which });
            }
        }
    }

    /// Makes one edge of the pieces of a section that nothing but the model's own cells divides.
    fn join_sections(&mut self) {
        for vertex in 0..self.vertices.len() {
            let &[a, b] = &self.vertices[vertex].ends[..] else { continue };
            let is_section = |end: End| matches!(self.edges[end.edge].curve, Curve::Section { .. });
            if !(is_section(a) && is_section(b) && self.goes_on(a, b)) {
                continue;
            }
            let (first, second) = if a.which == 1 { (a, b) } else { (b, a) };
            if first.which == 0 {
                self.reverse(first.edge);
            }
            if first.edge == second.edge {
                self.edges[first.edge].ends = None;
                if let Curve::Section { is_closed, .. } = &mut self.edges[first.edge].curve {
                    *is_closed = true;
                }
            } else {
                let other = self.edges[second.edge].clone();
                let own = &mut self.edges[first.edge];
                own.curve.append(&other.curve, second.which == 1);
                own.length += other.length;
                own.ends = own.ends.zip(other.ends).map(|(own, other)| [own[0], other[1 - second.which]]);
                self.edges.remove(second.edge);
            }
            self.index();
        }
    }

    fn reverse(&mut self, edge: usize) {
        let edge = &mut self.edges[edge];
        let old = edge.curve.clone();
        if let Curve::Section { stretches, .. } = &mut edge.curve {
            stretches.clear();
        }
        edge.curve.append(&old, true);
        edge.faces.reverse();
        edge.ends.iter_mut().for_each(|ends| ends.reverse());
    }

    /// The unit direction in which an edge arrives at its vertex.
    pub(crate) fn heading(&self, end: End) -> Vec3 {
        let edge = &self.edges[end.edge];
        if end.which == 1 { edge.curve.at(edge.length).1 } else { -edge.curve.at(0.0).1 }
    }

    /// The faces on its left and on its right, as an edge arrives at its vertex.
    pub(crate) fn faces_at(&self, end: End) -> [usize; 2] {
        [0, 1].map(|side| self.edges[end.edge].faces[side ^ end.which ^ 1])
    }

    /// Whether the faces beside an edge are tangent where it ends.
    pub(crate) fn fades_at(&self, end: End) -> bool {
        let edge = &self.edges[end.edge];
        let normals = |vertex: usize| {
            edge.faces.map(|face| self.faces[face].carrier.normal(self.vertices[vertex].point))
        };
        edge.ends
            .map(|ends| normals(ends[end.which]))
            .is_some_and(|[left, right]| left.distance(right) <= SMOOTH)
    }

    /// Whether one edge goes on as another, with no kink in the edge or in the faces beside it.
    pub(crate) fn goes_on(&self, a: End, b: End) -> bool {
        let Some(ends) = self.edges[a.edge].ends else { return false };
        let normal = |face: usize| self.faces[face].carrier.normal(self.vertices[ends[a.which]].point);
        let ([left, right], [other_left, other_right]) = (self.faces_at(a), self.faces_at(b));
        self.edges[a.edge].crease == self.edges[b.edge].crease
            && (self.heading(a) + self.heading(b)).length() <= SMOOTH
            && normal(left).distance(normal(other_right)) <= SMOOTH
            && normal(right).distance(normal(other_left)) <= SMOOTH
    }

    pub(crate) fn place_of_edge(&self, edge: usize) -> Place {
        let edge = &self.edges[edge];
        let shown = |face: usize| self.faces[face].pieces[0].sources().last().copied();
        Place { point: edge.middle(), faces: edge.faces.into_iter().filter_map(shown).collect() }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.model.bounds().unwrap_or(Bounds { min: Vec3::ZERO, max: Vec3::ZERO })
    }
}

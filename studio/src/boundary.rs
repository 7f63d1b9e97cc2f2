//! The boundary of the material, as a designer sees and picks it.

use cellform_features::{Face as NamedFace, Part};
use cellform_kernel::{CellularModel, Edge, Face, Side, Vec3};

use crate::tolerance::ALIGNED;

/// The face of the last feature that a face lies on, which is the one that made it.
pub fn named<'a>(part: Part<'a>, face: Face) -> Option<NamedFace<'a>> {
    let source = face.sources().last()?;
    part.try_face_of(source.owner, source.face)
}

/// As `feature.face`.
pub fn name_of(face: NamedFace) -> String {
    format!("{}.{}", face.feature().name(), face.name())
}

pub fn is_same(a: NamedFace, b: NamedFace) -> bool {
    (a.feature().id(), a.index()) == (b.feature().id(), b.index())
}

/// What shows of a named face.
pub fn pieces<'a>(face: NamedFace<'a>, cells: &'a CellularModel) -> impl Iterator<Item = Face<'a>> {
    let part = face.feature().part();
    let own = face.feature().owners().flat_map(|owner| cells.faces_of(owner));
    let is_it =
        move |owner, number| part.try_face_of(owner, number).is_some_and(|other| is_same(other, face));
    own.filter(move |(piece, source)| piece.is_boundary() && is_it(source.owner, source.face))
        .map(|(piece, _)| piece)
}

/// The normal that looks away from the material.
pub fn outward(face: Face, point: Vec3) -> Vec3 {
    face.normal_at(point) * if face.cell(Side::Front).is_material() { -1.0 } else { 1.0 }
}

/// An edge of the material, with the two faces that meet there.
#[derive(Clone, Copy)]
pub struct Corner<'a> {
    pub edge: Edge<'a>,
    pub faces: [Face<'a>; 2],
}

impl<'a> Corner<'a> {
    pub fn of(edge: Edge<'a>) -> Option<Corner<'a>> {
        let mut showing = edge.radial_faces().filter(|face| face.is_boundary());
        let faces = [showing.next()?, showing.next()?];
        showing.next().is_none().then_some(Corner { edge, faces })
    }

    pub fn middle(self) -> Vec3 {
        let [start, end] = self.edge.range();
        self.edge.point_at(start.midpoint(end))
    }

    pub fn is_sharp(self) -> bool {
        let [a, b] = self.faces.map(|face| outward(face, self.middle()));
        a.dot(b) < 1.0 - ALIGNED
    }
}

/// The one of some things whose edge comes nearest to a point.
pub fn nearest_of<'a, T>(
    all: impl Iterator<Item = T>,
    edge: impl Fn(&T) -> Edge<'a>,
    point: Vec3,
) -> Option<T> {
    let mut best: Option<(f64, T)> = None;
    for each in all {
        // No point of an edge is further from its start than its length.
        let (edge, least) = (edge(&each), best.as_ref().map_or(f64::INFINITY, |best| best.0));
        if edge.point_at(edge.range()[0]).distance(point) - edge.length() < least {
            let distance = edge.nearest(point).distance(point);
            best = if distance < least { Some((distance, each)) } else { best };
        }
    }
    best.map(|(_, each)| each)
}

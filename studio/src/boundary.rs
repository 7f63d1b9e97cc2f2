//! The boundary of the material, as a designer sees and picks it.

use cellform_kernel::{Edge, Face, Side, Vec3};

use crate::tolerance::ALIGNED;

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

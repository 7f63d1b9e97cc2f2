//! Faces and edges as they are worked out, which become bodies.

use cellform_kernel::{BodyBuilder, Frame, Nature, NurbsCurve, Shape, Solid, Vec3};

use crate::carrier::Carrier;
use crate::error::Result;
use crate::numeric::Sets;
use crate::piece::Piece;

/// Says which curve an edge takes between its vertices.
pub enum Guide {
    Points(Vec<Vec3>),
    Curve(NurbsCurve),
}

struct Seam {
    ends: [usize; 2],
    guide: Guide,
    faces: [usize; 2],
}

/// Each face has a label, which its face in the body gets.
pub struct Patchwork<Label> {
    vertices: Vec<Vec3>,
    seams: Vec<Seam>,
    faces: Vec<(Carrier, Label)>,
    same: Sets,
}

impl<Label: Clone> Patchwork<Label> {
    pub fn new() -> Self {
        Patchwork { vertices: Vec::new(), seams: Vec::new(), faces: Vec::new(), same: Sets::default() }
    }

    pub fn vertex(&mut self, point: Vec3) -> usize {
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    pub fn point(&self, vertex: usize) -> Vec3 {
        self.vertices[vertex]
    }

    /// The front of the carrier is outside the body.
    pub fn face(&mut self, carrier: Carrier, label: Label) -> usize {
        self.faces.push((carrier, label));
        self.same.add()
    }

    pub fn carrier(&self, face: usize) -> &Carrier {
        &self.faces[face].0
    }

    pub fn faces(&self) -> impl Iterator<Item = (&Carrier, Label)> {
        self.faces.iter().map(|(carrier, label)| (carrier, label.clone()))
    }

    pub fn set_carrier(&mut self, face: usize, carrier: Carrier) {
        self.faces[face].0 = carrier;
    }

    /// Makes one face of two on one surface.
    pub fn join(&mut self, a: usize, b: usize) {
        self.same.join(a, b);
    }

    /// `faces` are on its left and on its right, seen from outside.
    pub fn edge(&mut self, ends: [usize; 2], guide: Guide, faces: [usize; 2]) {
        self.seams.push(Seam { ends, guide, faces });
    }

    pub fn edge_count(&self) -> usize {
        self.seams.len()
    }

    pub fn set_guide(&mut self, edge: usize, guide: Guide) {
        self.seams[edge].guide = guide;
    }

    /// One body of all the faces. A face with no edges is left out, unless it is a whole closed surface.
    pub fn build(self, nature: Nature) -> Result<Piece<Label>> {
        let mut builder = BodyBuilder::new();
        for &point in &self.vertices {
            builder.vertex(point);
        }
        let mut outlines = vec![Vec::new(); self.faces.len()];
        for Seam { ends, guide, faces } in self.seams {
            let edge = match guide {
                Guide::Points(through) => builder.edge(ends, through),
                Guide::Curve(curve) => builder.edge_along(ends, &curve),
            };
            outlines[self.same.find(faces[0])].push((edge, true));
            outlines[self.same.find(faces[1])].push((edge, false));
        }
        let mut given = Vec::new();
        for (index, ((carrier, label), outline)) in self.faces.into_iter().zip(outlines).enumerate() {
            if self.same.find(index) == index {
                given.push((carrier.add_face(&mut builder, outline), label));
            }
        }
        let (body, healing) = builder.build()?;
        let mut faces: Vec<(usize, Label)> =
            given.into_iter().filter_map(|(face, label)| Some((healing.face_of(face)?, label))).collect();
        faces.sort_by_key(|face| face.0);
        faces.dedup_by_key(|face| face.0);
        let solid = Solid::new(Shape::Body(body), Frame::IDENTITY, nature);
        Ok(Piece { solid, faces: faces.into_iter().map(|face| face.1).collect() })
    }
}

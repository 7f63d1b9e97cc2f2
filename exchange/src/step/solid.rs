//! A skin as a STEP solid.

use cellform_kernel::{FaceSource, Skin, SkinFace};

use super::geometry::Geometry;
use super::text::{Flag, Id, List, Quoted};
use crate::Error;
use crate::brep::{Brep, Face, Step};
use crate::product::Part;

struct Topology<'a, 'b> {
    geometry: &'a mut Geometry<'b>,
    brep: &'a Brep<'a>,
    vertices: Vec<Option<Id>>,
    edges: Vec<Option<Id>>,
}

/// A solid that has been written.
pub struct WrittenSolid {
    pub id: Id,
    /// Each face, with the feature face that made most of it.
    pub faces: Vec<(Id, FaceSource)>,
}

pub fn write(geometry: &mut Geometry, part: &Part, skin: &Skin, name: &str) -> Result<WrittenSolid, Error> {
    let mut brep = Brep::with_level_circles(part.model, skin)?;
    brep.part_touches()?;
    let brep = &brep;
    let mut topology = Topology {
        geometry,
        brep,
        vertices: vec![None; brep.points.len()],
        edges: vec![None; brep.edges.len()],
    };
    let (mut shells, mut made) = (Vec::new(), Vec::new());
    for (place, shell) in brep.shells(skin).into_iter().enumerate() {
        // A void is written as the solid that would fill it, and then turned inside out.
        let is_void = place > 0;
        let write = |face: &Face| {
            let source = maker(part, &skin.faces[face.source]);
            let name = source.map_or_else(String::new, |source| part.face_name(source));
            let written = topology.face(face, &name, is_void);
            made.extend(written.zip(source));
            written.ok_or_else(|| Error::Face { near: brep.place_of(face) })
        };
        let faces: Vec<Id> = shell.into_iter().map(write).collect::<Result<_, _>>()?;
        let entities = &mut topology.geometry.entities;
        let shell = entities.add(format_args!("CLOSED_SHELL('',{})", List(&faces)));
        shells.push(if is_void {
            entities.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{shell},.F.)"))
        } else {
            shell
        });
    }
    let id = geometry.entities.add(match &shells[..] {
        [] => return Err(Error::Empty),
        [outer] => format!("MANIFOLD_SOLID_BREP({},{outer})", Quoted(name)),
        [outer, voids @ ..] => format!("BREP_WITH_VOIDS({},{outer},{})", Quoted(name), List(voids)),
    });
    Ok(WrittenSolid { id, faces: made })
}

/// The feature face that made most of a merged face.
fn maker(part: &Part, face: &SkinFace) -> Option<FaceSource> {
    let pieces = face.pieces.iter().filter_map(|&id| part.model.face(id));
    let mut shares: Vec<(FaceSource, f64)> =
        pieces.filter_map(|piece| Some((*piece.sources().last()?, piece.area()))).collect();
    shares.sort_by_key(|(source, _)| std::cmp::Reverse((source.owner, source.face)));
    let totals = shares
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (same[0].0, same.iter().map(|share| share.1).sum::<f64>()));
    totals.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(source, _)| source)
}

impl Topology<'_, '_> {
    fn vertex(&mut self, vertex: usize) -> Id {
        *self.vertices[vertex].get_or_insert_with(|| {
            let point = self.geometry.point(self.brep.points[vertex]);
            self.geometry.entities.add(format_args!("VERTEX_POINT('',{point})"))
        })
    }

    fn edge(&mut self, index: usize) -> Option<Id> {
        if let Some(id) = self.edges[index] {
            return Some(id);
        }
        let edge = &self.brep.edges[index];
        let [start, end] = edge.ends.unwrap_or_default().map(|vertex| self.vertex(vertex));
        let curve = self.geometry.curve(self.brep.curve(index), edge.range)?;
        self.edges[index] =
            Some(self.geometry.entities.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)")));
        self.edges[index]
    }

    fn face(&mut self, face: &Face, name: &str, is_inside_out: bool) -> Option<Id> {
        let agrees = face.is_reversed == is_inside_out;
        let mut bounds = Vec::new();
        for (place, steps) in face.loops.iter().enumerate() {
            let mut uses = Vec::new();
            for step in steps {
                // The format has no edges of no length, so a pole is only a vertex.
                let Step::Along { edge, is_forward } = *step else { continue };
                let (edge, sense) = (self.edge(edge)?, Flag(is_forward == agrees));
                uses.push(self.geometry.entities.add(format_args!("ORIENTED_EDGE('',*,*,{edge},{sense})")));
            }
            if !agrees {
                uses.reverse();
            }
            let chain = self.geometry.entities.add(format_args!("EDGE_LOOP('',{})", List(&uses)));
            let kind = if place == 0 { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            bounds.push(self.geometry.entities.add(format_args!("{kind}('',{chain},.T.)")));
        }
        let (name, surface) = (Quoted(name), self.geometry.surface(self.brep, face)?);
        Some(self.geometry.entities.add(format_args!(
            "ADVANCED_FACE({name},{},{surface},{})",
            List(&bounds),
            Flag(agrees)
        )))
    }
}

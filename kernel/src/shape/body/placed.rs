//! A body in the working frame: its boundary, and what the arrangement asks of its faces.

use std::sync::Arc;

use super::window::Window;
use super::{Body, BodyFace};
use crate::resolution::Resolution;
use crate::shape::boundary::{Boundary, Rim};
use crate::shape::patch::Trim;
use crate::space::bounds::NO_EXTENT;
use crate::{Bounds, Face, Frame, LoopId, Vec3};

/// A face with more has them looked up by place.
const FEW_LOOPS: usize = 2;

#[derive(Debug)]
pub struct PlacedBody {
    body: Body,
    frame: Frame,
}

/// Returns the volume.
pub fn add(boundary: &mut Boundary, frame: &Frame, body: &Body) -> f64 {
    let (brep, measures) = (&body.0.brep, &body.0.measures);
    let placed = Arc::new(PlacedBody { body: body.clone(), frame: *frame });
    let (first_patch, first_corner) = (boundary.patches.next_idx(), boundary.corners.next_idx());
    let apexes = body.0.alone.iter().flat_map(|alone| &alone.apexes);
    boundary.corners.extend(brep.vertices.iter().chain(apexes).map(|&point| frame.to_world(point)));
    let is_moved = *frame != Frame::IDENTITY;
    for ((face, facts), number) in brep.faces.iter().zip(&measures.faces).zip(0..) {
        boundary.rims.extend(facts.charges.iter().map(|&edge| &brep.edges[edge]).map(|edge| Rim {
            span: if is_moved { edge.span.placed(frame) } else { edge.span.clone() },
            patches: edge.faces.map(|face| first_patch + face),
            corners: edge.ends.map(|ends| ends.map(|vertex| first_corner + vertex)),
        }));
        let (surface, trim) = (face.surface.placed(frame), Trim::Body(placed.clone()));
        boundary.add_patch(surface, trim, face.outward, (number, facts.area, facts.perimeter));
    }
    measures.volume
}

impl PlacedBody {
    /// Whether a point is on a face or within the resolution of it.
    pub fn face_contains(&self, face: u32, point: Vec3, resolution: Resolution) -> bool {
        let (face, point) = (face as usize, self.frame.to_local(point));
        let (surface, clearance) = (&self.body.0.brep.faces[face].surface, resolution.clearance());
        let Some(alone) = &self.body.0.alone else { return false };
        let gap = self.body.0.measures.faces[face].gap;
        if !alone.bounds[face].padded(clearance + gap).contains(point)
            || surface.distance(point).abs() > clearance
        {
            return false;
        }
        if let Some(window) = &alone.windows[face] {
            return window.depth(point) >= -resolution.length;
        }
        let (point, reach) = (surface.project(point), Bounds::around(point, Vec3::splat(2.0 * clearance)));
        let holds = |piece: Face, loops: &[LoopId]| {
            let mut edges = loops.iter().flat_map(|&id| alone.model.loop_view(id).edges());
            edges.any(|(edge, _)| edge.data().span.passes(point, resolution.length))
                || piece.holds_within(loops, point).unwrap_or_else(|| piece.holds_roughly(point))
        };
        if alone.pieces_of(face).all(|piece| piece.data().loops.len() <= FEW_LOOPS) {
            return alone.pieces_of(face).any(|piece| holds(piece, &piece.data().loops));
        }
        let near = alone.model.within_reach(|bounds| bounds.overlaps(&reach));
        near.iter()
            .any(|(id, loops)| alone.pieces[face].contains(id) && holds(alone.model.face_view(*id), loops))
    }

    /// The least and greatest `direction . p` over a face.
    pub fn face_extent(&self, face: u32, direction: Vec3) -> [f64; 2] {
        let Some(alone) = &self.body.0.alone else { return NO_EXTENT };
        let extent = alone.extent(face as usize, self.frame.vector_to_local(direction));
        extent.map(|value| value + direction.dot(self.frame.origin))
    }

    /// If the face is one.
    pub fn window(&self, face: u32) -> Option<Window> {
        Some(self.body.0.alone.as_ref()?.windows.get(face as usize)?.as_ref()?.placed(&self.frame))
    }

    /// A box round a face. It is the least one for an analytic face of a body that is not turned.
    pub fn face_bounds(&self, face: u32) -> Bounds {
        let gap = self.body.0.measures.faces[face as usize].gap;
        BodyFace { body: &self.body, number: face as usize }.rough_bounds().padded(gap).placed(&self.frame)
    }

    /// The faces that are cut with each other.
    pub fn touches(&self) -> &[[usize; 2]] {
        &self.body.0.touches
    }

    /// A point of a face with no special place.
    pub fn face_witness(&self, face: u32) -> Vec3 {
        let (number, facts) = (face as usize, &self.body.0.measures.faces[face as usize]);
        // A loose edge is not on the face.
        self.frame.to_world(if facts.gap > 0.0 {
            BodyFace { body: &self.body, number }.inner_point()
        } else {
            facts.witness
        })
    }
}

//! How much material lies between two faces of the boundary: walls, and places where there is none.

mod normals;
pub(crate) mod pinch;
mod wall;

use crate::geometry::Form;
use crate::resolution::RIGHT_ANGLE;
use crate::{Face, Side, Vec3};

impl<'a> Face<'a> {
    /// The other faces that may touch this one. It is judged by boxes, so some of them do not.
    pub fn neighbours(self) -> impl Iterator<Item = Face<'a>> {
        let bounds = self.rough_bounds();
        let near = self.model.within_reach(|other| other.overlaps(&bounds));
        near.into_iter().filter(move |(id, _)| *id != self.id).map(move |(id, _)| self.model.face_view(id))
    }

    /// For a face of the boundary: 1 if its normal points into the material, else -1.
    fn inward_sign(self) -> f64 {
        if self.cell(Side::Front).is_material() { 1.0 } else { -1.0 }
    }

    /// The unit normal into the material, in the working frame.
    fn inward(self, point: Vec3) -> Vec3 {
        self.carrier().normal(point) * self.inward_sign()
    }

    /// False where the surfaces alone show that the two nowhere have their material towards each other.
    fn may_oppose(self, other: Face) -> bool {
        let (flat, other) = if self.carrier().is_plane() { (self, other) } else { (other, self) };
        if !flat.carrier().is_plane() {
            return true;
        }
        let (normal, frame) = (flat.inward(Vec3::ZERO), &other.carrier().frame);
        let along = normal.dot(frame.z) * other.inward_sign();
        match other.carrier().form {
            Form::Plane => -along > RIGHT_ANGLE,
            Form::Ruled { sin, cos, .. } => cos * frame.across(normal).length() + sin * along > RIGHT_ANGLE,
            _ => true,
        }
    }

    /// Whether a point of the working frame is in the face or on its outline.
    fn covers(self, point: Vec3) -> bool {
        let reach = self.model.resolution.clearance();
        if self.carrier().distance(point).abs() > reach {
            return false;
        }
        let holds = self.holds(point);
        holds == Some(true)
            || self.edges().any(|edge| edge.data().span.passes(point, reach))
            || (holds.is_none() && self.holds_roughly(point))
    }

    fn apex_points(self) -> impl Iterator<Item = Vec3> {
        let surface = self.carrier();
        surface.apexes().map(|v| surface.apex_point(v))
    }
}

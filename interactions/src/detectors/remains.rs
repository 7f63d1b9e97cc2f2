//! Recognises a plain hole in what is left of a drilling, a counterbore or any other round cut.

use std::f64::consts::PI;

use cellform_features::Boundary;
use cellform_kernel::SurfaceGeometry;

use crate::skin::{Piece, by_face, lies_in_opening};
use crate::tolerance::{LENGTH, RIGHT_ANGLE};

/// 2 if the imprint is one round wall, and 1 if that has a flat floor. A wall that is gone counts only if
/// it had to show, since a `free` one is known to be dispensable.
pub(super) fn open_ends_of_round_hole(pieces: &[Piece]) -> Option<usize> {
    let has_lost_a_wall = by_face(pieces).any(|(face, own)| {
        matches!(face.boundary(), Boundary::On | Boundary::PartlyOn)
            && !own.iter().any(Piece::is_boundary)
            && lies_in_opening(own, pieces).is_none()
    });
    let is_shut = by_face(pieces).any(|(face, own)| face.is_opening() && own.iter().all(|piece| piece.shows));
    let (floor, round): (Vec<&Piece>, Vec<&Piece>) =
        pieces.iter().filter(|piece| piece.is_imprint()).partition(|piece| piece.is_flat());
    let SurfaceGeometry::Cylinder { frame, radius } = round.first()?.face.surface() else { return None };
    let on_wall = frame.origin() + frame.x() * radius;
    let is_on_wall = |piece: &&Piece| match piece.face.surface() {
        SurfaceGeometry::Cylinder { frame: own, radius: own_radius } => {
            (own_radius - radius).abs() < LENGTH
                && own.z().cross(frame.z()).length() < RIGHT_ANGLE
                && (own.origin() - frame.origin()).cross(frame.z()).length() < LENGTH
                && piece.normal_inwards(on_wall).dot(frame.x()) < 0.0
        }
        _ => false,
    };
    let area: f64 = floor.iter().map(|piece| piece.face.area()).sum();
    let has_floor = (area - PI * radius * radius).abs() < LENGTH * radius;
    let is_hole =
        has_lost_a_wall && !is_shut && round.iter().all(is_on_wall) && (has_floor || floor.is_empty());
    is_hole.then_some(if has_floor { 1 } else { 2 })
}

//! The thickness of the material between two cell faces.

use std::collections::HashMap;

use cellform_kernel::{Distance, FaceId, SurfaceGeometry, Vec3};

use super::corners::Corners;
use crate::skin::{Piece, inward, is_additive};
use crate::tolerance::{LENGTH, RIGHT_ANGLE};

/// Distances between cell faces, which are the dear part of the check and outlast most edits.
pub(crate) type Distances = HashMap<[FaceId; 2], Distance>;

/// A thickness and its ends.
pub(super) type Span = (f64, [Vec3; 2]);

/// Measures pairs of pieces, the first of which is of the earlier feature.
pub(super) struct Gauge<'p, 'a> {
    pub corners: Corners<'p, 'a>,
    /// Walls at least this thick are of no interest.
    pub reach: f64,
    pub earlier: Distances,
    /// The distances that were needed this time.
    pub known: &'p mut Distances,
}

impl Gauge<'_, '_> {
    fn distance(&mut self, a: &Piece, b: &Piece) -> Distance {
        let key = [a.face.id(), b.face.id()];
        let measure = || self.earlier.get(&key).copied().unwrap_or_else(|| a.face.distance_to(b.face));
        *self.known.entry(key).or_insert_with(measure)
    }

    /// The least distance between the faces of two features, if it is a wall. With `keep_apart`, faces
    /// that run into each other have a wall of no thickness.
    pub fn between_features(&mut self, a: &Piece, b: &Piece, keep_apart: bool) -> Option<Span> {
        let (features, is_corner) =
            ([a, b].map(|piece| piece.named.feature()), self.corners.share_an_edge(a, b));
        let is_measured = if is_corner { keep_apart } else { may_be_opposed(a, b) };
        if features[0].id() == features[1].id() || a.face == b.face || !is_measured {
            return None;
        }
        let distance = self.distance(a, b);
        let wall = as_wall(a, b, distance, is_corner).filter(|wall| wall.0 < self.reach - LENGTH)?;
        let is_meant =
            || features[0].intends(features[1]) || self.corners.meet_through_another(a, b, distance);
        (keep_apart || !is_meant()).then_some(wall)
    }

    /// The shortest segment through material that is normal to both, which may be one piece.
    pub fn along_normals(&self, a: &Piece, b: &Piece) -> Option<Span> {
        let key = [a.face.id(), b.face.id()];
        let is_far = self.known.get(&key).is_some_and(|distance| distance.length >= self.reach - LENGTH);
        if is_far || a.named.feature().intends(b.named.feature()) {
            return None;
        }
        a.face.wall_to(b.face, self.reach - LENGTH).map(|wall| (wall.length, wall.points))
    }
}

/// False where the surfaces alone rule out a wall, which saves measuring most pairs.
fn may_be_opposed(a: &Piece, b: &Piece) -> bool {
    use SurfaceGeometry::{Cylinder, Plane};
    match (a.face.surface(), b.face.surface()) {
        (Plane { .. }, Plane { .. }) => {
            inward(a.face, Vec3::ZERO).dot(inward(b.face, Vec3::ZERO)) < -RIGHT_ANGLE
        }
        (Plane { frame: flat }, Cylinder { frame, .. }) | (Cylinder { frame, .. }, Plane { frame: flat }) => {
            flat.z().cross(frame.z()).length() > RIGHT_ANGLE
        }
        _ => true,
    }
}

/// The thickness between two faces and its ends, if what lies between them is a wall.
fn as_wall(earlier: &Piece, later: &Piece, distance: Distance, is_corner: bool) -> Option<Span> {
    let [from, to] = distance.points;
    let (near, far) = (inward(earlier.face, from), inward(later.face, to));
    let are_opposed = near.dot(far) < -RIGHT_ANGLE;
    if distance.length <= LENGTH {
        // A feature that adds material pinches the air, not the material.
        let is_pinch = are_opposed && !is_additive(later.named.feature());
        return (is_corner || is_pinch).then_some((0.0, distance.points));
    }
    let across = (to - from) / distance.length;
    (are_opposed && across.dot(near) > RIGHT_ANGLE && across.dot(far) < -RIGHT_ANGLE)
        .then_some((distance.length, distance.points))
}

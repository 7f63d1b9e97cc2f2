//! Whether a small body holds a point, by how often a ray from there passes through its faces.

use super::Alone;
use super::brep::{Brep, Measures};
use crate::Vec3;
use crate::contact::{Meeting, meet};
use crate::geometry::{Curve, Span};
use crate::numeric::generic_direction;
use crate::resolution::SAME_POINT;

/// With more, the index of the body's model finds the faces on a ray sooner.
const MOST_FACES: usize = 256;

/// None unless the ray is well clear of every edge and tangency. It could slip through the gap of a loose edge.
pub(super) fn encloses(brep: &Brep, measures: &Measures, alone: &Alone, origin: Vec3) -> Option<bool> {
    (brep.faces.len() <= MOST_FACES && measures.faces.iter().all(|face| face.gap == 0.0)).then_some(())?;
    let (direction, mut is_inside) = (generic_direction(0), false);
    for (face, bounds) in alone.bounds.iter().map(|bounds| bounds.padded(SAME_POINT)).enumerate() {
        if !bounds.meets_line(origin, direction) {
            continue;
        }
        let (middle, half) = ((bounds.centre() - origin).dot(direction), 0.5 * bounds.diagonal());
        let line = Span::open(Curve::Line { origin, direction }, [middle - half, middle + half]);
        let Ok(Meeting::At(contacts)) = meet(&line, &brep.faces[face].surface, alone.model.resolution) else {
            return None;
        };
        for contact in contacts {
            let point = line.curve.point(contact.t);
            if contact.t < -SAME_POINT || !bounds.contains(point) {
                continue;
            }
            let holds = match &alone.windows[face] {
                Some(window) => Some(window.depth(point)).filter(|depth| depth.abs() > SAME_POINT)? > 0.0,
                None => {
                    alone.pieces_of(face).try_fold(false, |any, piece| Some(any || piece.holds(point)?))?
                }
            };
            if holds && (contact.touch || contact.t < SAME_POINT) {
                return None;
            }
            is_inside ^= holds;
        }
    }
    Some(is_inside)
}

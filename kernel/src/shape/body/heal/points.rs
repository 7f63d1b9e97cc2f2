//! Moves points onto surfaces that stay where they are.

use glam::DMat3;

use super::draft::Draft;
use crate::Vec3;
use crate::geometry::Surface;
use crate::resolution::{SAME_POINT, SMOOTH_SINE, rounding};

const STEPS: usize = 12;

/// The nearest point that is on all the surfaces, or as near to them as can be. The steps are damped,
/// so that a gap between tangent surfaces does not send the point far along them.
pub fn settled<'a>(surfaces: impl Iterator<Item = &'a Surface> + Clone, mut point: Vec3) -> Vec3 {
    for _ in 0..STEPS {
        let (mut matrix, mut pull, mut is_on) = (DMat3::IDENTITY * SMOOTH_SINE.powi(2), Vec3::ZERO, true);
        for surface in surfaces.clone() {
            let (distance, normal) = surface.probe(point);
            matrix += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
            pull += normal * distance;
            is_on &= distance.abs() <= rounding(surface.magnitude() + point.abs().max_element());
        }
        if is_on {
            break;
        }
        point -= matrix.inverse() * pull;
    }
    point
}

/// The apex that a point stands for, if any.
pub fn apex_at(surface: &Surface, point: Vec3) -> Option<Vec3> {
    surface.apex_near(point, SAME_POINT).map(|v| surface.apex_point(v))
}

pub fn settle_vertices(draft: &mut Draft) {
    for (faces, point) in draft.faces_by_vertex().iter().zip(&mut draft.vertices) {
        let surfaces = faces.iter().map(|&face| &draft.faces[face].surface);
        let apex = surfaces.clone().find_map(|surface| apex_at(surface, *point));
        *point = apex.unwrap_or_else(|| settled(surfaces, *point));
    }
}

//! Moves points onto surfaces that stay where they are.

use glam::DMat3;

use super::draft::Draft;
use crate::Vec3;
use crate::geometry::Surface;
use crate::resolution::{
    GOOD_FIT, MOST_HEALING, RESOLUTION, SAME_POINT, SAME_SURFACE, SMOOTH_SINE, rounding,
};

const STEPS: usize = 12;
/// A vertex may move by this many times its distance from its faces.
const LEVERAGE: f64 = 8.0;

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
        let step = matrix.inverse() * pull;
        point -= step;
        if step.length() <= rounding(point.abs().max_element()) {
            break;
        }
    }
    point
}

/// The apex that a point stands for, if any.
pub fn apex_at(surface: &Surface, point: Vec3) -> Option<Vec3> {
    surface.apex_near(point, SAME_POINT).map(|v| surface.apex_point(v))
}

/// Each goes onto all its faces, or else onto the analytic ones, unless that takes it much further than it is off.
pub fn settle_vertices(draft: &mut Draft) {
    for (faces, point) in draft.faces_by_vertex().iter().zip(&mut draft.vertices) {
        let (all, given) = (faces.iter().map(|&face| &draft.faces[face].surface), *point);
        let analytic = all.clone().filter(|surface| !surface.is_free());
        let off = |point: Vec3| all.clone().map(|surface| surface.distance(point).abs()).fold(0.0, f64::max);
        let has_free_form = all.clone().any(Surface::is_free);
        let is_near = |point: Vec3| point.distance(given) <= SAME_SURFACE + LEVERAGE * off(given);
        let on_all =
            || Some(settled(all.clone(), given)).filter(|&point| off(point) <= GOOD_FIT && is_near(point));
        let is_exact = |point: Vec3| {
            !has_free_form && point.distance(given) < 0.5 * MOST_HEALING && off(point) <= RESOLUTION
        };
        *point = (analytic.clone().find_map(|surface| apex_at(surface, given)))
            .or_else(|| has_free_form.then(on_all).flatten())
            .or_else(|| Some(settled(analytic, given)).filter(|&point| is_near(point) || is_exact(point)))
            .unwrap_or(given);
    }
}

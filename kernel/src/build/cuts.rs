//! Intersects the surfaces of each pair of patches that may meet away from their rims.

use super::Input;
use crate::Bounds;
use crate::error::Fault;
use crate::geometry::{Form, Surface};
use crate::section::{Section, Zone, intersect};
use crate::shape::patch::Patch;

pub struct Cut {
    pub patches: [u32; 2],
    pub section: Section,
    /// Holds all that the two patches have in common.
    pub bounds: Bounds,
}

pub fn find(input: Input, pairs: &[[u32; 2]]) -> Result<Vec<Cut>, Fault> {
    let mut cuts = Vec::new();
    for &pair in pairs {
        cuts.extend(cut(input, pair)?);
    }
    Ok(cuts)
}

#[inline]
fn cut(input: Input, patches: [u32; 2]) -> Result<Option<Cut>, Fault> {
    let [a, b] = patches.map(|patch| &input.boundary.patches[patch as usize]);
    let [surface_a, surface_b] = patches.map(|patch| input.sheets.surface_of(patch));
    if stays_on_one_side(input, a, surface_b) || stays_on_one_side(input, b, surface_a) {
        return Ok(None);
    }
    let bounds = a.bounds.intersection(b.bounds).padded(input.resolution.clearance());
    let size = a.bounds.diagonal().min(b.bounds.diagonal());
    let zone =
        Zone { centre: bounds.centre(), radius: 0.5 * bounds.diagonal(), size, resolution: input.resolution };
    let mut section = intersect(surface_a, surface_b, &zone)?;
    section
        .points
        .retain(|point| a.contains(*point, input.resolution) && b.contains(*point, input.resolution));
    section.curves.retain(|span| span.rough_bounds().overlaps(&bounds));
    Ok((!section.curves.is_empty() || !section.points.is_empty()).then_some(Cut { patches, section, bounds }))
}

/// Whether a patch meets a plane at its rims or not at all. This settles a hole that ends flush
/// with a face, and spares a nearly parallel pair a badly conditioned line.
#[inline]
fn stays_on_one_side(input: Input, patch: &Patch, surface: &Surface) -> bool {
    if !surface.is_plane() {
        return false;
    }
    let normal = surface.frame.z;
    let [low, high] = patch.extent(normal).map(|value| value - normal.dot(surface.frame.origin));
    let depth = high.min(-low);
    let touches_only_at_rims = || match patch.surface.form {
        Form::Plane => true,
        // A ruling can lie in the plane only if the axis is at the half-angle to it.
        Form::Ruled { sin, .. } => patch.surface.frame.z.dot(normal).abs() > 0.5 * (1.0 + sin),
        Form::Round { .. } => false,
    };
    depth < -input.resolution.length || (depth <= input.resolution.length && touches_only_at_rims())
}

//! The faces, edges and corners of a list of solids. This is all that the arrangement knows of a shape.

use std::ops::Range;

use super::patch::{Patch, Trim};
use crate::geometry::{Span, Surface};
use crate::{Bounds, Vec3};

/// An edge of a solid.
#[derive(Clone, Debug)]
pub struct Rim {
    pub span: Span,
    /// The patches on its left and on its right, seen from outside the solid.
    pub patches: [u32; 2],
    /// The corners at its start and end, unless it is closed.
    pub corners: Option<[u32; 2]>,
}

#[derive(Clone, Debug)]
pub struct Body {
    pub patches: Range<usize>,
    pub bounds: Bounds,
    pub volume: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Boundary {
    pub bodies: Vec<Body>,
    pub patches: Vec<Patch>,
    pub rims: Vec<Rim>,
    /// The ends of rims, and apexes.
    pub corners: Vec<Vec3>,
}

/// A patch's face number, area and perimeter.
pub type FaceFacts = (u32, f64, f64);

impl Boundary {
    pub fn with_room_for(solids: usize) -> Boundary {
        Boundary {
            bodies: Vec::with_capacity(solids),
            patches: Vec::with_capacity(3 * solids + 32),
            rims: Vec::with_capacity(2 * solids + 96),
            corners: Vec::with_capacity(64),
        }
    }

    /// Adds a patch of the open solid. It takes charge of the rims added since the last patch.
    pub fn add_patch(
        &mut self,
        surface: Surface,
        trim: Trim,
        outward: bool,
        (face, area, perimeter): FaceFacts,
    ) {
        let rims = self.patches.last().map_or(0, |patch| patch.rims.end)..self.rims.len() as u32;
        let solid = self.bodies.len() as u32;
        let mut patch =
            Patch { surface, trim, outward, solid, face, area, perimeter, bounds: Bounds::EMPTY, rims };
        patch.bounds = patch.measure_bounds();
        self.patches.push(patch);
    }

    pub fn close_solid(&mut self, volume: f64) {
        let patches = self.bodies.last().map_or(0, |body| body.patches.end)..self.patches.len();
        let bounds =
            self.patches[patches.clone()].iter().fold(Bounds::EMPTY, |all, patch| all.union(patch.bounds));
        self.bodies.push(Body { patches, bounds, volume });
    }

    /// All rims of a patch.
    pub fn rims_round(&self, patch: u32) -> impl Iterator<Item = &Rim> {
        let siblings =
            &self.patches[self.bodies[self.patches[patch as usize].solid as usize].patches.clone()];
        let rims = siblings.iter().flat_map(|sibling| self.rims_of(sibling)).map(|(_, rim)| rim);
        rims.filter(move |rim| rim.patches.contains(&patch))
    }

    /// The rims that a patch is in charge of, with their indices.
    pub fn rims_of(&self, patch: &Patch) -> impl Iterator<Item = (usize, &Rim)> {
        let range = patch.rims.start as usize..patch.rims.end as usize;
        range.clone().zip(&self.rims[range])
    }
}

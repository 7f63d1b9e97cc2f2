//! The faces, edges and corners of a list of solids. This is all that the arrangement knows of a shape.

use std::ops::Range;

use index_vec::IndexVec;

use super::patch::{Patch, Trim};
use crate::geometry::{Span, Surface};
use crate::{Bounds, Vec3};

use crate::space::{index_types, indices};

index_types! {
    /// A solid's place among those that are arranged.
    SolidIndex;
    PatchIndex;
    RimIndex;
    CornerIndex;
}

/// An edge of a solid.
#[derive(Clone, Debug)]
pub struct Rim {
    pub span: Span,
    /// The patches on its left and on its right, seen from outside the solid.
    pub patches: [PatchIndex; 2],
    /// The corners at its start and end, unless it is closed.
    pub corners: Option<[CornerIndex; 2]>,
}

/// The hole of a ring is in its box, and other rings may be in its hole.
#[derive(Clone, Debug)]
pub struct Ring {
    pub origin: Vec3,
    pub axis: Vec3,
    /// The least and the greatest.
    pub radii: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct Body {
    pub patches: Range<PatchIndex>,
    pub corners: Range<CornerIndex>,
    pub bounds: Bounds,
    /// The size of the numbers that its faces are made from.
    pub magnitude: f64,
    pub volume: f64,
    /// If it is turned about an axis that it stays clear of.
    pub ring: Option<Ring>,
}

impl Body {
    pub fn patches(&self) -> impl Iterator<Item = PatchIndex> + use<> {
        indices(self.patches.start.index()..self.patches.end.index())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Boundary {
    pub bodies: IndexVec<SolidIndex, Body>,
    pub patches: IndexVec<PatchIndex, Patch>,
    pub rims: IndexVec<RimIndex, Rim>,
    /// The ends of rims, and apexes.
    pub corners: IndexVec<CornerIndex, Vec3>,
}

/// A patch's face number, area and perimeter.
pub type FaceFacts = (u32, f64, f64);

impl Boundary {
    pub fn with_room_for(solids: usize) -> Boundary {
        Boundary {
            bodies: IndexVec::with_capacity(solids),
            patches: IndexVec::with_capacity(3 * solids + 32),
            rims: IndexVec::with_capacity(2 * solids + 96),
            corners: IndexVec::with_capacity(64),
        }
    }

    /// Adds a patch of the open solid. It takes charge of the rims added since the last patch.
    #[inline(always)]
    pub fn add_patch(
        &mut self,
        surface: Surface,
        trim: Trim,
        outward: bool,
        (face, area, perimeter): FaceFacts,
    ) {
        let rims = self.patches.last().map_or(RimIndex::new(0), |patch| patch.rims.end)..self.rims.next_idx();
        let solid = self.bodies.next_idx();
        let mut patch =
            Patch { surface, trim, outward, solid, face, area, perimeter, bounds: Bounds::EMPTY, rims };
        patch.bounds = patch.measure_bounds();
        self.patches.push(patch);
    }

    pub fn close_solid(&mut self, volume: f64, ring: Option<Ring>) {
        let patches =
            self.bodies.last().map_or(PatchIndex::new(0), |body| body.patches.end)..self.patches.next_idx();
        let corners =
            self.bodies.last().map_or(CornerIndex::new(0), |body| body.corners.end)..self.corners.next_idx();
        let own = self.patches[patches.clone()].iter();
        let bounds = own.clone().fold(Bounds::EMPTY, |all, patch| all.union(patch.bounds));
        let magnitude =
            own.map(|patch| patch.bounds.magnitude().max(patch.surface.magnitude())).fold(0.0, f64::max);
        self.bodies.push(Body { patches, corners, bounds, magnitude, volume, ring });
    }

    pub fn patches_of(&self, solid: SolidIndex) -> &[Patch] {
        &self.patches[self.bodies[solid].patches.clone()].raw
    }

    /// By the face's number in its shape.
    pub fn patch_of(&self, solid: SolidIndex, face: usize) -> Option<&Patch> {
        let patches = self.patches_of(solid);
        // The sides of a long profile are in order, one way or the other, unless some have no face.
        let likely = [face, patches.len().saturating_sub(face + 3)].map(|place| patches.get(place));
        likely.into_iter().flatten().chain(patches).find(|patch| patch.face as usize == face)
    }

    /// All rims of a patch.
    pub fn rims_round(&self, patch: PatchIndex) -> impl Iterator<Item = &Rim> {
        let siblings = self.patches_of(self.patches[patch].solid);
        let rims = siblings.iter().flat_map(|sibling| self.rims_of(sibling)).map(|(_, rim)| rim);
        rims.filter(move |rim| rim.patches.contains(&patch))
    }

    /// The rims that a patch is in charge of, with their indices.
    pub fn rims_of(&self, patch: &Patch) -> impl Iterator<Item = (RimIndex, &Rim)> {
        indices(patch.rims.start.index()..patch.rims.end.index()).zip(&self.rims[patch.rims.clone()])
    }
}

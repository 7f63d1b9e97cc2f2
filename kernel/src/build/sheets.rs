//! Pairs the patches that may meet, and gathers those on one surface into *sheets*.
//!
//! Overlap within a sheet is a problem in two dimensions, and never reaches surface intersection.
//! Only patches whose boxes touch are compared, so a sheet stays as local as its patches.

use crate::error::{Check, Fault};
use crate::geometry::{Form, Surface};
use crate::resolution::Resolution;
use crate::shape::boundary::Boundary;
use crate::shape::patch::Patch;
use crate::space::sets::Sets;
use crate::space::tree::Tree;

pub struct Sheets {
    pub of_patch: Vec<u32>,
    /// For each sheet, the patch whose surface stands for all of them.
    pub leaders: Vec<u32>,
    pub surfaces: Vec<Surface>,
    /// For each patch, whether its sheet's normal points out of its solid.
    pub outward: Vec<bool>,
}

/// Patches of different solids whose boxes overlap, the lower first.
pub struct Pairs {
    /// On different sheets.
    pub apart: Vec<[u32; 2]>,
    /// On one sheet.
    pub flush: Vec<[u32; 2]>,
    /// The solids themselves.
    pub solids: Vec<[u32; 2]>,
}

impl Sheets {
    #[inline]
    pub fn surface_of(&self, patch: u32) -> &Surface {
        &self.surfaces[self.of_patch[patch as usize] as usize]
    }
}

pub fn find(boundary: &Boundary, resolution: Resolution) -> Result<(Sheets, Pairs), Fault> {
    let patches = &boundary.patches;
    let (mut apart, solids) = overlapping_patches(boundary, resolution);
    let mut sets = Sets::new(patches.len());
    for &[a, b] in apart.iter().chain(boundary.rims.iter().map(|rim| &rim.patches)) {
        let (first, second) = (&patches[a as usize], &patches[b as usize]);
        let (follower, leader) = if leads(second, first) { (first, second) } else { (second, first) };
        if follower.surface.coincides(&leader.surface, &follower.bounds, resolution) {
            sets.join(a as usize, b as usize);
        }
    }

    let (of_patch, count) = sets.into_labels();
    let mut leaders: Vec<u32> = Vec::with_capacity(count);
    for (index, (patch, &sheet)) in (0..).zip(patches.iter().zip(&of_patch)) {
        match leaders.get_mut(sheet as usize) {
            Some(leader) if leads(patch, &patches[*leader as usize]) => *leader = index,
            Some(_) => {}
            None => leaders.push(index),
        }
    }
    let surfaces: Vec<Surface> =
        leaders.iter().map(|&leader| patches[leader as usize].surface.canonical()).collect();
    let mut outward = Vec::with_capacity(patches.len());
    for (index, (patch, &sheet)) in (0..).zip(patches.iter().zip(&of_patch)) {
        let surface = &surfaces[sheet as usize];
        // A chain of neighbours can lead further from the leader than the resolution.
        if leaders[sheet as usize] != index && !patch.surface.coincides(surface, &patch.bounds, resolution) {
            return Err(Check::SurfaceDrift.at(patch.bounds.centre()));
        }
        let is_flipped = surface.is_plane() && surface.frame.z.dot(patch.surface.frame.z) < 0.0;
        outward.push(patch.outward != is_flipped);
    }

    let flush = apart.extract_if(.., |[a, b]| of_patch[*a as usize] == of_patch[*b as usize]).collect();
    Ok((Sheets { of_patch, leaders, surfaces, outward }, Pairs { apart, flush, solids }))
}

/// The larger patch fixes a surface best. Among cones the one nearest the apex leads, since areas
/// are measured from its narrow end.
fn leads(a: &Patch, b: &Patch) -> bool {
    match (a.surface.form, b.surface.form) {
        (Form::Ruled { radius, sin, .. }, Form::Ruled { radius: other, .. }) if sin > 0.0 => radius < other,
        _ => a.perimeter > b.perimeter,
    }
}

/// The pairs of patches, and of solids.
fn overlapping_patches(boundary: &Boundary, resolution: Resolution) -> (Vec<[u32; 2]>, Vec<[u32; 2]>) {
    let (bodies, patches) = (&boundary.bodies, &boundary.patches);
    let mut solids = Vec::with_capacity(bodies.len());
    Tree::new(bodies.iter().map(|body| body.bounds.padded(resolution.length)))
        .overlapping_pairs(|a, b| solids.push([a as u32, b as u32]));
    // In this order every later step reads a large model from end to end, which suits the cache.
    solids.sort_unstable();

    let (mut pairs, mut near) = (Vec::with_capacity(2 * patches.len()), Vec::new());
    for [a, b] in solids.iter().map(|pair| pair.map(|solid| &bodies[solid as usize])) {
        let reach = a.bounds.padded(resolution.reach());
        near.clear();
        near.extend(b.patches.clone().filter(|&patch| patches[patch].bounds.overlaps(&reach)));
        let reach = b.bounds.padded(resolution.reach());
        for first in a.patches.clone().filter(|&patch| patches[patch].bounds.overlaps(&reach)) {
            let reach = patches[first].bounds.padded(resolution.reach());
            let touching = near.iter().filter(|&&second| patches[second].bounds.overlaps(&reach));
            pairs.extend(touching.map(|&second| [first as u32, second as u32]));
        }
    }
    (pairs, solids)
}

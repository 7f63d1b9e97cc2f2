//! Gathers the patches on one surface into *sheets*.
//!
//! Overlap within a sheet is a problem in two dimensions, and never reaches surface intersection.
//! Only patches whose boxes touch are compared, so a sheet stays as local as its patches.

mod copies;
pub mod declared;

use index_vec::IndexVec;

use self::declared::Declared;
use super::indices::SheetIndex;
use super::pairs;
use super::resolutions::Resolutions;
use crate::Vec3;
use crate::error::{Check, Fault};
use crate::geometry::{Form, Surface};
use crate::resolution::Resolution;
use crate::shape::boundary::{Boundary, PatchIndex, SolidIndex};
use crate::shape::patch::{Patch, Trim};
use crate::space::sets::Sets;
use crate::watch::Watch;

pub struct Sheets {
    pub of_patch: IndexVec<PatchIndex, SheetIndex>,
    /// The patch whose surface stands for all of them.
    pub leaders: IndexVec<SheetIndex, PatchIndex>,
    pub surfaces: IndexVec<SheetIndex, Surface>,
    /// Whether the sheet's normal points out of the patch's solid.
    pub outward: IndexVec<PatchIndex, bool>,
    pub declared: Declared,
}

/// Patches that may meet, the lower first. They are of different solids, unless a body seals a void by touching itself.
pub struct Pairs {
    /// On different sheets.
    pub apart: Vec<[PatchIndex; 2]>,
    /// On one sheet.
    pub flush: Vec<[PatchIndex; 2]>,
    /// The solids themselves.
    pub solids: Vec<[SolidIndex; 2]>,
}

impl Sheets {
    pub fn into_surfaces(self) -> Vec<Surface> {
        self.surfaces.raw
    }

    #[inline]
    pub fn surface_of(&self, patch: PatchIndex) -> &Surface {
        &self.surfaces[self.of_patch[patch]]
    }

    /// Whether a point of two patches is only where they are declared to meet. `sine` gives the angle there.
    #[inline]
    pub fn explain(
        &self,
        patches: [PatchIndex; 2],
        point: Vec3,
        sine: impl FnOnce() -> f64,
        resolution: Resolution,
    ) -> bool {
        !self.declared.is_empty() && {
            let joints = self.declared.between(patches.map(|patch| self.of_patch[patch]));
            let sine = if joints.is_empty() { 1.0 } else { sine() };
            joints.iter().any(|joint| joint.explains(point, sine, resolution))
        }
    }
}

pub fn find(boundary: &Boundary, resolutions: &Resolutions, watch: &Watch) -> Result<(Sheets, Pairs), Fault> {
    let (patches, coarsest) = (&boundary.patches, resolutions.coarsest());
    let solids = pairs::solids(boundary, coarsest);
    let mut apart = pairs::patches(boundary, &solids, coarsest, watch)?;
    for body in &boundary.bodies {
        if let Some(Trim::Body(placed)) = patches.get(body.patches.start).map(|patch| &patch.trim) {
            let place = |face: usize| body.patches().find(|&patch| patches[patch].face as usize == face);
            let own = placed.touches().iter().filter_map(|&[a, b]| place(a).zip(place(b)));
            apart.extend(own.map(|(a, b)| [a.min(b), a.max(b)]));
        }
    }
    let mut sets = Sets::new(patches.len());
    for &[a, b] in apart.iter().chain(boundary.rims.iter().map(|rim| &rim.patches)) {
        let (first, second) = (&patches[a], &patches[b]);
        let [own, other] = [&first.surface, &second.surface];
        // Most pairs are of two kinds, or are planes that are far from parallel.
        if own.is_plane() != other.is_plane()
            || (own.is_plane() && own.frame.z.dot(other.frame.z).abs() <= 0.5)
        {
            continue;
        }
        let (follower, leader) = if leads(second, first) { (first, second) } else { (second, first) };
        let resolution = resolutions.between([first.solid, second.solid].into_iter());
        if follower.surface.coincides(&leader.surface, &follower.bounds, resolution) {
            sets.join(a.index(), b.index());
        }
    }
    let (of_patch, count) = sets.into_table::<PatchIndex, SheetIndex>();
    let mut leaders: IndexVec<SheetIndex, PatchIndex> = IndexVec::with_capacity(count);
    for (index, patch) in patches.iter_enumerated() {
        match leaders.get_mut(of_patch[index]) {
            Some(leader) if leads(patch, &patches[*leader]) => *leader = index,
            Some(_) => {}
            None => drop(leaders.push(index)),
        }
    }
    let mut surfaces: IndexVec<SheetIndex, Surface> =
        leaders.iter().map(|&leader| patches[leader].surface.clone().canonical()).collect();
    let mut outward = IndexVec::with_capacity(patches.len());
    for (index, patch) in patches.iter_enumerated() {
        let (surface, leader) = (&mut surfaces[of_patch[index]], leaders[of_patch[index]]);
        // A chain of neighbours can lead further from the leader than the resolution.
        if leader != index && !patch.surface.coincides(surface, &patch.bounds, coarsest) {
            return Err(Check::SurfaceDrift.at(patch.bounds.centre()));
        }
        if leader != index && surface.belt.is_some() {
            surface.share_belt(&patch.surface);
        }
        let is_flipped = surface.is_plane() && surface.frame.z.dot(patch.surface.frame.z) < 0.0;
        outward.push(patch.outward != is_flipped);
    }
    let flush: Vec<_> = apart.extract_if(.., |&mut [a, b]| of_patch[a] == of_patch[b]).collect();
    copies::spare(boundary, (&flush, &mut apart), |patch| outward[patch], resolutions.nominal);
    let shared = || {
        let mut is_shared = vec![false; count];
        flush.iter().for_each(|pair| is_shared[of_patch[pair[0]].index()] = true);
        is_shared
    };
    let declared = if flush.is_empty() {
        Declared::default()
    } else {
        Declared::new(boundary, |patch| of_patch[patch], shared)
    };
    Ok((Sheets { of_patch, leaders, surfaces, outward, declared }, Pairs { apart, flush, solids }))
}

/// The larger patch fixes a surface best. Among cones the one nearest the apex leads, since areas
/// are measured from its narrow end.
fn leads(a: &Patch, b: &Patch) -> bool {
    match (a.surface.form, b.surface.form) {
        (Form::Ruled { radius, sin, .. }, Form::Ruled { radius: other, .. }) if sin > 0.0 => radius < other,
        _ => a.perimeter > b.perimeter,
    }
}

//! Intersects the surfaces of each pair of patches that may meet away from their rims.

use std::cell::OnceCell;

use index_vec::IndexVec;

use super::Input;
use super::indices::CutIndex;
use super::seated::meets_only_at_rims;
use super::threads::joined;
use crate::contact::{Meeting, meet};
use crate::error::Fault;
use crate::geometry::{Form, Span, Surface};
use crate::resolution::Resolution;
use crate::section::{Excuses, Section, Zone, intersect_with};
use crate::shape::boundary::{PatchIndex, Rim};
use crate::shape::patch::Patch;
use crate::watch::Stage;
use crate::{Bounds, Vec3};

pub struct Cut {
    pub patches: [PatchIndex; 2],
    pub section: Section,
    /// Holds all that the two patches have in common.
    pub bounds: Bounds,
    pub resolution: Resolution,
    /// Of its most complex curve.
    pub complexity: u8,
}

pub type Cuts = IndexVec<CutIndex, Cut>;

pub fn find(input: Input, pairs: &[[PatchIndex; 2]]) -> Result<Cuts, Fault> {
    let chunks = input.in_chunks(Stage::Cuts, pairs.len(), |chunk| {
        // Growing would copy.
        let mut cuts = Vec::with_capacity(chunk.len());
        for &pair in &pairs[chunk] {
            input.watch.proceed()?;
            add_cut(input, pair, &mut cuts)?;
        }
        Ok(cuts)
    });
    Ok(joined(chunks?).into())
}

#[inline]
fn add_cut(input: Input, patches: [PatchIndex; 2], cuts: &mut Vec<Cut>) -> Result<(), Fault> {
    let ([a, b], resolution) =
        (patches.map(|patch| &input.boundary.patches[patch]), input.resolution_of(&patches));
    let [surface_a, surface_b] = patches.map(|patch| input.sheets.surface_of(patch));
    if stays_on_one_side(a, surface_b, resolution) || stays_on_one_side(b, surface_a, resolution) {
        return Ok(());
    }
    let bounds = a.bounds.intersection(b.bounds).padded(resolution.clearance());
    let size = a.bounds.diagonal().min(b.bounds.diagonal());
    let zone = Zone { centre: bounds.centre(), radius: 0.5 * bounds.diagonal(), size, resolution };
    if [patches, [patches[1], patches[0]]].into_iter().any(|pair| meets_only_at_rims(input, pair, &zone)) {
        return Ok(());
    }
    let faces = Faces { input, patches, resolution, rims: [OnceCell::new(), OnceCell::new()] };
    let mut section = intersect_with(surface_a, surface_b, &zone, &faces)?;
    section.points.retain(|&mut point| {
        a.contains(point, resolution) && b.contains(point, resolution) && !faces.explains(point, 0.0)
    });
    section.curves.retain(|span| span.rough_bounds().overlaps(&bounds));
    if section.tangent {
        section.curves.iter_mut().for_each(|span| move_to_rim(input, patches, span, resolution));
    }
    let complexity = section.curves.iter().map(|span| span.curve.complexity()).max().unwrap_or(0);
    if !section.curves.is_empty() || !section.points.is_empty() {
        cuts.push(Cut { patches, section, bounds, resolution, complexity });
    }
    Ok(())
}

/// Two patches, as the search for their section may ask about them.
struct Faces<'a> {
    input: Input<'a>,
    patches: [PatchIndex; 2],
    resolution: Resolution,
    rims: [OnceCell<Vec<(Bounds, &'a Span)>>; 2],
}

impl Excuses for Faces<'_> {
    fn is_off(&self, centre: Vec3, radius: f64) -> bool {
        self.patches.iter().zip(&self.rims).any(|(&index, rims)| {
            let (patch, rims_round) =
                (&self.input.boundary.patches[index], self.input.boundary.rims_round(index));
            let rims =
                rims.get_or_init(|| rims_round.map(|rim| (rim.span.rough_bounds(), &rim.span)).collect());
            let is_near = |(bounds, span): &(Bounds, &Span)| {
                // A curve is located only roughly from this far away.
                let reach = 1.25 * radius + span.gap();
                bounds.padded(reach).contains(centre) && span.passes(centre, reach)
            };
            !rims.iter().any(is_near) && !patch.contains(patch.surface.project(centre), self.resolution)
        })
    }

    fn declared_near(&self, point: Vec3, limit: f64) -> Option<(Vec3, f64)> {
        let sheets = self.input.sheets;
        let joints = sheets.declared.between(self.patches.map(|patch| sheets.of_patch[patch])).iter();
        let places = joints.filter_map(|joint| Some((joint.nearest(point, limit + joint.gap)?, joint.gap)));
        places.min_by(|a, b| a.0.distance_squared(point).total_cmp(&b.0.distance_squared(point)))
    }

    fn declared_corners(&self) -> Vec<Vec3> {
        let sheets = self.input.sheets;
        let joints = sheets.declared.between(self.patches.map(|patch| sheets.of_patch[patch]));
        joints.iter().filter_map(|joint| joint.exact_corner()).collect()
    }

    fn explains(&self, point: Vec3, sine: f64) -> bool {
        self.input.sheets.explain(self.patches, point, || sine, self.resolution)
    }
}

/// A fillet whose numbers are rounded touches its wall a hair away from its own rim, and the rim
/// is within the resolution of the wall too. The two are one line of contact, which the rim stands for.
fn move_to_rim(input: Input, [a, b]: [PatchIndex; 2], span: &mut Span, resolution: Resolution) {
    for (own, other) in [(a, b), (b, a)].map(|(own, other)| (own, input.sheets.surface_of(other))) {
        let is_beside = |rim: &&Rim| {
            let point = rim.span.generic_place().0;
            let radius = other.local_radius(point).min(input.sheets.surface_of(own).local_radius(point));
            let gap = span.curve.locate(point, resolution.contact_width(radius));
            gap.is_some_and(|(_, gap)| !resolution.is_zero(gap))
                && [0.0, 0.5, 1.0].iter().all(|&share| {
                    span.curve
                        .locate(rim.span.point_at_share(share), resolution.contact_width(radius))
                        .is_some()
                })
                && rim.span.rough_length() > 2.0 * resolution.contact_width(radius)
                && matches!(meet(&rim.span, other, resolution), Ok(Meeting::Along))
        };
        let mut alike =
            input.boundary.rims_round(own).filter(|rim| rim.span.curve.is_line() == span.curve.is_line());
        if let Some(rim) = alike.find(is_beside) {
            *span = rim.span.clone();
            return;
        }
    }
}

/// Whether a patch meets a plane at its rims or not at all. This settles a hole that ends flush
/// with a face, and spares a nearly parallel pair a badly conditioned line.
#[inline]
fn stays_on_one_side(patch: &Patch, surface: &Surface, resolution: Resolution) -> bool {
    // The extent of a free-form face is found by a search, which is no proof.
    if !surface.is_plane() || patch.surface.is_free() {
        return false;
    }
    let normal = surface.frame.z;
    let [low, high] = patch.extent(normal).map(|value| value - normal.dot(surface.frame.origin));
    let depth = high.min(-low);
    let touches_only_at_rims = || match patch.surface.form {
        Form::Plane => true,
        // A ruling can lie in the plane only if the axis is at the half-angle to it.
        Form::Ruled { sin, .. } => patch.surface.frame.z.dot(normal).abs() > 0.5 * (1.0 + sin),
        Form::Round { .. } | Form::Free { .. } => false,
    };
    depth < -resolution.length || (depth <= resolution.length && touches_only_at_rims())
}

//! Finds every vertex: corners, singular points, rims through patches, and points on three patches.
//!
//! Points are merged as they come, the most exact kinds first and the [`uncertain`] ones last. Which
//! edges a vertex lies on is left to the next step, so all of its neighbours agree.
//!
//! A touch stands for a whole stretch over which a curve stays within the resolution of a surface.
//! Where that surface is nearly tangent to another, their section can still cross the curve within
//! the stretch. So after a touch, the sections nearby are cut as well. The same goes for a crossing
//! so shallow that rounding moves it off that section.
//!
//! ```text
//!                     section
//!   rim  ___             |        ___
//!           `--.____o____x___.--'           o  the touch, in the middle of its stretch
//!   ==========[==========|====]==========   x  a second vertex within the stretch
//! ```

mod uncertain;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use self::uncertain::{Candidate, Uncertain};
use super::Input;
use super::cuts::{Cut, Cuts};
use super::indices::{CutIndex, SheetIndex, VertexIndex};
use super::seated::stays_clear;
use super::sheets::Pairs;
use crate::contact::{Meeting, meet};
use crate::error::Fault;
use crate::geometry::{Curve, Surface};
use crate::resolution::{Resolution, SHALLOW_SINE, STEEP_SLOPE};
use crate::shape::boundary::{CornerIndex, PatchIndex, Rim, RimIndex};
use crate::space::groups::Groups;
use crate::space::point_set::PointSet;
use crate::watch::Stage;
use crate::{Bounds, Frame, Vec3};

/// Each vertex with two sheets that it was found on together, in both orders.
pub type Origins = FxHashSet<(VertexIndex, [SheetIndex; 2])>;

pub struct Vertices {
    pub points: IndexVec<VertexIndex, Vec3>,
    pub of_corner: IndexVec<CornerIndex, VertexIndex>,
    /// Left empty if no decision needs them.
    pub found_on: Origins,
    pub rim_bounds: IndexVec<RimIndex, Bounds>,
    /// The patches of other sheets whose surface the rim lies in.
    pub hosts: Groups<RimIndex, PatchIndex>,
    /// Where a rim goes clean through a sheet beside a free-form face, so that a section must leave.
    pub piercings: Vec<(VertexIndex, SheetIndex)>,
}

/// Which contacts of a section become vertices.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    All,
    /// For a second look beside a touch, which has its vertex already.
    ClearCrossings,
}

/// Searches one chunk. What it finds is merged afterwards, in order.
struct Finder<'a> {
    input: Input<'a>,
    cuts: &'a Cuts,
    /// The later patches that a patch has curves with, in order, and those cuts.
    later: &'a Groups<PatchIndex, (PatchIndex, CutIndex)>,
    /// Each with its merging distance, and the patches that it was found on if those are needed.
    points: Vec<(Vec3, f64, SmallVec<[PatchIndex; 3]>)>,
    hosts: Vec<(RimIndex, PatchIndex)>,
    uncertain: Vec<Uncertain<'a>>,
    piercings: Vec<(Vec3, f64, SheetIndex)>,
}

pub fn find(input: Input, pairs: &Pairs, cuts: &Cuts) -> Result<Vertices, Fault> {
    let Input { boundary, sheets, resolutions, watch, .. } = input;
    let coarsest = resolutions.coarsest();
    let mut points = PointSet::new(coarsest.length, boundary.corners.len() + 2 * cuts.len());
    let mut of_corner = IndexVec::with_capacity(boundary.corners.len());
    for (solid, body) in boundary.bodies.iter_enumerated() {
        for &corner in &boundary.corners[body.corners.clone()] {
            of_corner
                .push(VertexIndex::new(points.insert(corner, resolutions.on_solid(solid, corner).length)));
        }
    }
    let with_curves = || cuts.iter_enumerated().filter(|(_, cut)| !cut.section.curves.is_empty());
    let onward = with_curves().map(|(index, cut)| (cut.patches[0], (cut.patches[1], index)));
    let mut later = Groups::collect(boundary.patches.len(), onward);
    boundary.patches.indices().for_each(|patch| later[patch].sort_unstable());
    let mut found_on = Origins::default();
    let mut note = |vertex: VertexIndex, patches: &[PatchIndex]| {
        if !resolutions.is_uniform() {
            let sheets = patches.iter().map(|&patch| sheets.of_patch[patch]);
            found_on.extend(sheets.clone().flat_map(|a| sheets.clone().map(move |b| (vertex, [a, b]))));
        }
    };
    for rim in boundary.rims.iter().take_while(|_| !resolutions.is_uniform()) {
        rim.corners.iter().flatten().for_each(|&corner| note(of_corner[corner], &rim.patches));
    }
    for cut in cuts {
        for &point in &cut.section.points {
            note(VertexIndex::new(points.insert(point, cut.resolution.length)), &cut.patches);
        }
    }

    let rim_bounds: IndexVec<RimIndex, Bounds> =
        boundary.rims.iter().map(|rim| rim.span.rough_bounds().padded(coarsest.reach())).collect();
    let finder = || Finder {
        input,
        cuts,
        later: &later,
        points: vec![],
        hosts: vec![],
        uncertain: vec![],
        piercings: vec![],
    };
    let on_rims = input.in_chunks(Stage::RimVertices, pairs.apart.len() + pairs.flush.len(), |chunk| {
        let mut finder = finder();
        for &[a, b] in pairs.apart.iter().chain(&pairs.flush).skip(chunk.start).take(chunk.len()) {
            watch.proceed()?;
            for (own, other) in [(a, b), (b, a)] {
                for (index, rim) in boundary.rims_of(&boundary.patches[own]) {
                    if !rim_bounds[index].overlaps(&boundary.patches[other].bounds) {
                        continue;
                    }
                    match rim.patches.map(|side| sheets.of_patch[side] == sheets.of_patch[other]) {
                        [true, true] => finder.cross_seams(rim, other)?,
                        [false, false] if !stays_clear(input, &rim.span, other) => {
                            finder.cut_rim(index, other)?
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok(finder)
    })?;
    let on_three = || {
        input.in_chunks(Stage::TriplePoints, cuts.len(), |chunk| {
            let mut finder = finder();
            for cut in cuts.raw[chunk].iter().filter(|cut| !cut.section.curves.is_empty()) {
                watch.proceed()?;
                finder.add_triple_points(cut)?;
            }
            Ok(finder)
        })
    };
    let (mut hosts, mut uncertain, mut piercings) = (Vec::new(), Vec::new(), Vec::new());
    let mut merge = |finders: Vec<_>| {
        for finder in finders {
            let Finder { points: found, hosts: mut own_hosts, uncertain: mut own, piercings: clean, .. } =
                finder;
            for (point, distance, patches) in &found {
                note(VertexIndex::new(points.insert(*point, *distance)), patches);
            }
            for (point, distance, sheet) in clean {
                piercings.push((VertexIndex::new(points.insert(point, distance)), sheet));
            }
            hosts.append(&mut own_hosts);
            uncertain.append(&mut own);
        }
    };
    // Merging takes one thread, and the others meanwhile search on.
    let ((), on_three) = input.threads.both(|| merge(on_rims), on_three);
    merge(on_three?);
    let settled = uncertain::settle(&mut uncertain, &mut points);
    for (contact, vertex) in uncertain.iter().zip(settled) {
        note(vertex, &contact.patches);
    }
    let hosts = Groups::collect(boundary.rims.len(), hosts.iter().copied());
    Ok(Vertices { points: points.into_points().into(), of_corner, found_on, rim_bounds, hosts, piercings })
}

/// A surface that cuts `surface` squarely along one of its rims.
fn fence(rim: &Rim, surface: &Surface) -> Surface {
    let (point, tangent) = rim.span.curve.evaluate(rim.span.at_share(0.5));
    let normal = surface.normal(point);
    let Curve::Circle(circle) = &rim.span.curve else {
        return Surface::plane(Frame::about(point, tangent.cross(normal).normalize()));
    };
    let frame = Frame::about(circle.centre, circle.normal().normalize());
    if frame.z.dot(normal).abs() > 0.5 {
        Surface::cylinder(frame, circle.u.length())
    } else {
        Surface::plane(frame)
    }
}

impl<'a> Finder<'a> {
    fn add(&mut self, point: Vec3, resolution: Resolution, patches: &[PatchIndex]) {
        let patches = if self.input.resolutions.is_uniform() { SmallVec::new() } else { patches.into() };
        self.points.push((point, resolution.length, patches));
    }

    /// `sine` gives the angle between the surfaces of its curve.
    #[inline]
    fn propose(
        &mut self,
        (candidate, surface): (Candidate<'a>, &Surface),
        patches: &[PatchIndex],
        sine: impl FnOnce() -> f64,
    ) {
        match candidate.uncertainty(sine) {
            Some(reach) => self.uncertain.push(Uncertain {
                candidate,
                surface: surface.clone(),
                reach,
                patches: patches.into(),
            }),
            None => self.add(candidate.point, candidate.resolution, patches),
        }
    }

    fn cut_between(&self, a: PatchIndex, b: PatchIndex) -> Option<&'a Cut> {
        let later = &self.later[a.min(b)];
        let place = later.binary_search_by_key(&a.max(b), |entry| entry.0).ok()?;
        Some(&self.cuts[later[place].1])
    }

    /// Of the angle between a cut's two surfaces.
    fn sine(&self, cut: &Cut, point: Vec3) -> f64 {
        let [a, b] = cut.patches.map(|patch| self.input.sheets.surface_of(patch));
        a.sine_with(b, point)
    }

    #[inline]
    fn is_explained(&self, patches: &[PatchIndex], point: Vec3, resolution: Resolution) -> bool {
        let sheets = self.input.sheets;
        let mut pairs =
            patches.iter().enumerate().flat_map(|(k, &a)| patches[..k].iter().map(move |&b| [a, b]));
        let sine = |[a, b]: [PatchIndex; 2]| sheets.surface_of(a).sine_with(sheets.surface_of(b), point);
        !sheets.declared.is_empty()
            && pairs.any(|pair| sheets.explain(pair, point, || sine(pair), resolution))
    }

    fn needs_second_look(&self, cut: &Cut, touch: Vec3) -> bool {
        cut.resolution.follows_strips && self.sine(cut, touch) < SHALLOW_SINE
    }

    /// Adds the points where a rim meets a patch, or notes that it lies in the patch's surface.
    fn cut_rim(&mut self, index: RimIndex, patch: PatchIndex) -> Result<(), Fault> {
        let Input { boundary, sheets, .. } = self.input;
        let rim = &boundary.rims[index];
        let resolution = self.input.resolution_of(&[rim.patches[0], patch]);
        let touch = match meet(&rim.span, sheets.surface_of(patch), resolution)? {
            Meeting::Along => {
                self.hosts.push((index, patch));
                Some(rim.span.point_at_share(0.5))
            }
            Meeting::At(contacts) => {
                let mut touch = None;
                for contact in contacts {
                    let candidate = Candidate::new(&rim.span, sheets.surface_of(patch), contact, resolution);
                    touch = touch.or(candidate.is_grazing().then_some(candidate.point));
                    let Candidate { point, slope, .. } = candidate;
                    let is_explained =
                        |&side: &PatchIndex| sheets.explain([side, patch], point, || slope, resolution);
                    if self.is_within(patch, (rim, point), resolution)
                        && !rim.patches.iter().any(is_explained)
                    {
                        let is_free_form = [rim.patches[0], rim.patches[1], patch]
                            .map(|k| boundary.patches[k].surface.is_free());
                        if is_free_form.contains(&true) && !contact.touch && slope > STEEP_SLOPE {
                            self.piercings.push((point, resolution.length, sheets.of_patch[patch]));
                        }
                        let all = [rim.patches[0], rim.patches[1], patch];
                        let found_on = if candidate.is_grazing() { &rim.patches[..] } else { &all };
                        self.propose((candidate, sheets.surface_of(patch)), found_on, || 1.0);
                    }
                }
                // A touch just beyond an end is no contact, but its stretch reaches the rim.
                let surface = sheets.surface_of(patch);
                let may_touch = !(surface.is_free() || surface.is_plane() && rim.span.curve.is_line());
                let ends = rim
                    .corners
                    .into_iter()
                    .flatten()
                    .filter(|_| may_touch)
                    .map(|corner| boundary.corners[corner]);
                touch.or_else(|| ends.into_iter().find(|&end| resolution.is_zero(surface.distance(end))))
            }
        };
        // A fence follows only lines and circles.
        let Some(touch) = touch.filter(|_| !matches!(rim.span.curve, Curve::Spline(_))) else {
            return Ok(());
        };
        for side in rim.patches {
            if let Some(cut) = self.cut_between(side, patch).filter(|cut| self.needs_second_look(cut, touch))
            {
                let fence = fence(rim, sheets.surface_of(side));
                self.cut_section(cut, &fence, Wanted::ClearCrossings, &[side, patch])?;
            }
        }
        Ok(())
    }

    /// Whether a point of a rim is on a patch. A loose rim may pass just beyond a patch that ends on one of
    /// the rim's own sheets.
    #[inline]
    fn is_within(&self, patch: PatchIndex, (rim, point): (&Rim, Vec3), resolution: Resolution) -> bool {
        let Input { boundary, sheets, .. } = self.input;
        let is_beside = |own: &Rim| {
            own.patches
                .iter()
                .any(|&side| rim.patches.map(|k| sheets.of_patch[k]).contains(&sheets.of_patch[side]))
                && own.span.passes(point, 2.0 * rim.span.gap())
        };
        boundary.patches[patch].contains(point, resolution)
            || (!sheets.declared.is_empty()
                && rim.span.gap() > 0.0
                && boundary.rims_round(patch).any(is_beside))
    }

    /// A rim between two patches of one sheet has no second surface to be crossed by. Where two
    /// such seams meet, one gets a fence for the purpose.
    fn cross_seams(&mut self, seam: &Rim, patch: PatchIndex) -> Result<(), Fault> {
        let Input { boundary, sheets, .. } = self.input;
        let resolution = self.input.resolution_of(&[seam.patches[0], patch]);
        let is_seam = |rim: &Rim| sheets.of_patch[rim.patches[0]] == sheets.of_patch[rim.patches[1]];
        for (_, other) in boundary.rims_of(&boundary.patches[patch]).filter(|(_, rim)| is_seam(rim)) {
            for contact in meet(&seam.span, &fence(other, sheets.surface_of(patch)), resolution)?.points() {
                let point = seam.span.curve.point(contact.t);
                if other.span.passes(point, resolution.length) {
                    self.add(point, resolution, &[]);
                }
            }
        }
        Ok(())
    }

    /// A point inside three patches lies on a curve of each two of them. The simplest of the three
    /// sections is cut with the remaining surface.
    fn add_triple_points(&mut self, first: &'a Cut) -> Result<(), Fault> {
        let ([a, b], sheets) = (first.patches, self.input.sheets);
        for place in self.later.range(b) {
            let (c, second) = self.later.values()[place];
            let second = &self.cuts[second];
            let Some(third) = first.bounds.overlaps(&second.bounds).then(|| self.cut_between(a, c)).flatten()
            else {
                continue;
            };
            let mut choices = [(first, c), (second, a), (third, b)];
            choices.sort_by_key(|(cut, _)| (cut.complexity, !cut.section.tangent));
            let [(simplest, patch), others @ ..] = choices;
            let Some(touch) =
                self.cut_section(simplest, sheets.surface_of(patch), Wanted::All, &[a, b, c])?
            else {
                continue;
            };
            for (cut, patch) in others {
                if self.needs_second_look(cut, touch) {
                    self.cut_section(cut, sheets.surface_of(patch), Wanted::ClearCrossings, &[a, b, c])?;
                }
            }
        }
        Ok(())
    }

    /// Adds the points on all of `patches` where a section meets a surface. Returns a place where it
    /// touches the surface or lies in it.
    fn cut_section(
        &mut self,
        cut: &'a Cut,
        surface: &Surface,
        wanted: Wanted,
        patches: &[PatchIndex],
    ) -> Result<Option<Vec3>, Fault> {
        let (resolution, all) = (self.input.resolution_of(patches), &self.input.boundary.patches);
        let boxes = patches.iter().map(|&patch| all[patch].bounds.padded(resolution.clearance()));
        let common = boxes.fold(cut.bounds, Bounds::intersection);
        let mut touch = None;
        for span in cut.section.curves.iter().filter(|span| span.rough_bounds().overlaps(&common)) {
            let Meeting::At(contacts) = meet(span, surface, resolution)? else {
                touch = touch.or(Some(span.point_at_share(0.5)));
                continue;
            };
            for contact in contacts {
                let candidate = Candidate::new(span, surface, contact, resolution);
                let point = candidate.point;
                touch = candidate.is_grazing().then_some(point).or(touch);
                if !patches.iter().all(|&patch| all[patch].contains(point, resolution))
                    || (wanted == Wanted::ClearCrossings && !candidate.is_clear_crossing())
                    || self.is_explained(patches, point, resolution)
                {
                    continue;
                }
                // A firm curve that grazes a surface is not the one to tell where their section passes.
                let is_deferred = candidate.is_grazing() && self.sine(cut, point) > STEEP_SLOPE;
                let found_on = if is_deferred { &cut.patches } else { patches };
                let [a, b] = cut.patches.map(|patch| self.input.sheets.surface_of(patch));
                self.propose((candidate, surface), found_on, || a.sine_with(b, point));
            }
        }
        Ok(touch)
    }
}

//! Finds every vertex: corners, singular points, rims through patches, and points on three patches.
//!
//! Points are merged as they come, the most exact kinds first. Which edges a vertex lies on is
//! left to the next step, so all of its neighbours agree.
//!
//! A touch stands for a whole stretch over which a curve stays within the resolution of a surface.
//! Where that surface is nearly tangent to another, their section can still cross the curve within
//! the stretch. So after a touch, the sections nearby are cut as well.

use super::Input;
use super::cuts::Cut;
use super::sheets::Pairs;
use crate::contact::{Meeting, meet};
use crate::geometry::{Curve, Span, Surface};
use crate::resolution::{FLAT_CONTACT_REACH, FLAT_SLOPE, SHALLOW_SINE, STEEP_SLOPE};
use crate::shape::boundary::Rim;
use crate::space::groups::Groups;
use crate::space::point_set::PointSet;
use crate::{Bounds, Frame, Vec3};

pub struct Vertices {
    pub points: Vec<Vec3>,
    pub of_corner: Vec<u32>,
    pub rim_bounds: Vec<Bounds>,
    /// For each rim, the patches of other sheets whose surface it lies in.
    pub hosts: Groups<u32>,
}

struct Finder<'a> {
    input: Input<'a>,
    cuts: &'a [Cut],
    /// For each patch, the later patches that it has curves with, in order, and those cuts.
    later: Groups<(u32, u32)>,
    points: PointSet,
    /// Contacts whose place along their curve is uncertain, to be added last.
    doubtful: Vec<Doubt<'a>>,
}

struct Doubt<'a> {
    point: Vec3,
    span: &'a Span,
    surface: Surface,
    /// How far along the curve the true contact may be.
    reach: f64,
}

pub fn find(input: Input, pairs: &Pairs, cuts: &[Cut]) -> Vertices {
    let Input { boundary, sheets, resolution } = input;
    let mut points = PointSet::new(resolution.length, boundary.corners.len() + 2 * cuts.len());
    let of_corner = boundary.corners.iter().map(|&corner| points.insert(corner)).collect();
    for &point in cuts.iter().flat_map(|cut| &cut.section.points) {
        points.insert(point);
    }
    let with_curves = cuts.iter().zip(0..).filter(|(cut, _)| !cut.section.curves.is_empty());
    let onward = with_curves.map(|(cut, index)| (cut.patches[0] as usize, (cut.patches[1], index)));
    let mut later = Groups::collect(boundary.patches.len(), onward);
    (0..later.len()).for_each(|patch| later[patch].sort_unstable());
    let mut finder = Finder { input, cuts, later, points, doubtful: Vec::new() };

    let rim_bounds: Vec<Bounds> =
        boundary.rims.iter().map(|rim| rim.span.rough_bounds().padded(resolution.reach())).collect();
    let mut hosts = Vec::new();
    for (own, other) in pairs.apart.iter().chain(&pairs.flush).flat_map(|&[a, b]| [(a, b), (b, a)]) {
        let (patch, sheet) = (&boundary.patches[other as usize], sheets.of_patch[other as usize]);
        for (index, rim) in boundary.rims_of(&boundary.patches[own as usize]) {
            if !rim_bounds[index].overlaps(&patch.bounds) {
                continue;
            }
            match rim.patches.map(|side| sheets.of_patch[side as usize] == sheet) {
                [true, true] => finder.cross_seams(rim, other),
                [false, false] if finder.cut_rim(rim, other) => hosts.push((index, other)),
                _ => {}
            }
        }
    }
    cuts.iter().filter(|cut| !cut.section.curves.is_empty()).for_each(|cut| finder.add_triple_points(cut));
    finder.add_doubtful();
    let hosts = Groups::collect(boundary.rims.len(), hosts.iter().copied());
    Vertices { points: finder.points.into_points(), of_corner, rim_bounds, hosts }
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
    fn cut_between(&self, a: u32, b: u32) -> Option<&'a Cut> {
        let later = &self.later[a.min(b) as usize];
        let place = later.binary_search_by_key(&a.max(b), |entry| entry.0).ok()?;
        Some(&self.cuts[later[place].1 as usize])
    }

    fn is_on(&self, patch: u32, point: Vec3) -> bool {
        self.input.boundary.patches[patch as usize].contains(point, self.input.resolution)
    }

    /// Of the angle between a cut's two surfaces.
    fn sine(&self, cut: &Cut, point: Vec3) -> f64 {
        let [a, b] = cut.patches.map(|patch| self.input.sheets.surface_of(patch));
        a.sine_with(b, point)
    }

    fn is_shallow(&self, cut: &Cut, point: Vec3) -> bool {
        self.input.resolution.follows_strips && self.sine(cut, point) < SHALLOW_SINE
    }

    /// Adds the points where a rim meets a patch. Returns whether it lies in the patch's surface.
    fn cut_rim(&mut self, rim: &Rim, patch: u32) -> bool {
        let Input { sheets, resolution, .. } = self.input;
        let (contacts, is_along) = match meet(&rim.span, sheets.surface_of(patch), resolution) {
            Meeting::At(contacts) if contacts.is_empty() => return false,
            Meeting::At(contacts) => (contacts, false),
            Meeting::Along => (Default::default(), true),
        };
        let mut touch = is_along.then(|| rim.span.point_at_share(0.5));
        for contact in contacts {
            let point = rim.span.curve.point(contact.t);
            touch = touch.or(contact.touch.then_some(point));
            if self.is_on(patch, point) {
                self.points.insert(point);
            }
        }
        let Some(touch) = touch else { return false };
        for side in rim.patches {
            if let Some(cut) = self.cut_between(side, patch).filter(|cut| self.is_shallow(cut, touch)) {
                self.cut_section(cut, &fence(rim, sheets.surface_of(side)), false, &[side, patch]);
            }
        }
        is_along
    }

    /// A rim between two patches of one sheet has no second surface to be crossed by. Where two
    /// such seams meet, one gets a fence for the purpose.
    fn cross_seams(&mut self, seam: &Rim, patch: u32) {
        let Input { boundary, sheets, resolution } = self.input;
        let is_seam =
            |rim: &Rim| sheets.of_patch[rim.patches[0] as usize] == sheets.of_patch[rim.patches[1] as usize];
        for (_, other) in boundary.rims_of(&boundary.patches[patch as usize]).filter(|(_, rim)| is_seam(rim))
        {
            for contact in meet(&seam.span, &fence(other, sheets.surface_of(patch)), resolution).points() {
                let point = seam.span.curve.point(contact.t);
                if other.span.passes(point, resolution.length) {
                    self.points.insert(point);
                }
            }
        }
    }

    /// A point inside three patches lies on a curve of each two of them. The simplest of the three
    /// sections is cut with the remaining surface.
    fn add_triple_points(&mut self, first: &'a Cut) {
        let [a, b] = first.patches;
        for place in self.later.range(b as usize) {
            let (c, second) = self.later.values()[place];
            let second = &self.cuts[second as usize];
            let Some(third) = self.cut_between(a, c).filter(|_| first.bounds.overlaps(&second.bounds)) else {
                continue;
            };
            let mut choices = [(first, c), (second, a), (third, b)];
            choices.sort_by_key(|(cut, _)| {
                (cut.section.curves.iter().map(|span| span.curve.complexity()).max(), !cut.section.tangent)
            });
            let [(simplest, patch), others @ ..] = choices;
            let sheets = self.input.sheets;
            let Some(touch) = self.cut_section(simplest, sheets.surface_of(patch), true, &[a, b, c]) else {
                continue;
            };
            for (cut, patch) in others {
                if self.is_shallow(cut, touch) {
                    self.cut_section(cut, sheets.surface_of(patch), false, &[a, b, c]);
                }
            }
        }
    }

    /// Adds the points on all of `patches` where a section crosses a surface, and touches it too if
    /// asked. Returns a place where it touches the surface or lies in it.
    fn cut_section(
        &mut self,
        cut: &'a Cut,
        surface: &Surface,
        with_touches: bool,
        patches: &[u32],
    ) -> Option<Vec3> {
        let bounds = |&patch: &u32| self.input.boundary.patches[patch as usize].bounds;
        let common = patches
            .iter()
            .map(bounds)
            .fold(cut.bounds, |all, one| all.intersection(one.padded(self.input.resolution.clearance())));
        let mut touch = None;
        for span in cut.section.curves.iter().filter(|span| span.rough_bounds().overlaps(&common)) {
            let Meeting::At(contacts) = meet(span, surface, self.input.resolution) else {
                touch = touch.or(Some(span.point_at_share(0.5)));
                continue;
            };
            for contact in contacts {
                let (point, tangent) = span.curve.evaluate(contact.t);
                touch = contact.touch.then_some(point).or(touch);
                if !patches.iter().all(|&patch| self.is_on(patch, point)) {
                    continue;
                }
                // Beside a singular point the curve is not accurate enough to tell a shallow crossing.
                let slope = surface.normal(point).dot(tangent).abs() / tangent.length();
                let is_vague = contact.touch
                    || (slope < STEEP_SLOPE
                        && matches!(&span.curve, Curve::Traced(traced) if traced.is_beside_singular_end(contact.t)));
                if is_vague && !with_touches {
                    continue;
                }
                match self.uncertainty(cut, span, point, slope) {
                    Some(reach) => self.doubtful.push(Doubt { point, span, surface: *surface, reach }),
                    None => drop(self.points.insert(point)),
                }
            }
        }
        touch
    }

    /// How far along a section rounding may have moved its contact with a surface, if that matters.
    /// It does where a free curve hugs the surface, and where the curve itself wavers because its own
    /// two surfaces are nearly tangent.
    fn uncertainty(&self, cut: &Cut, span: &Span, point: Vec3, slope: f64) -> Option<f64> {
        if matches!(span.curve, Curve::Line { .. } | Curve::Circle(_)) {
            return None;
        }
        let most = || FLAT_CONTACT_REACH * span.rough_bounds().diagonal();
        if slope < FLAT_SLOPE {
            return Some(most());
        }
        let firmness = slope * self.sine(cut, point);
        (firmness < FLAT_SLOPE).then(|| self.input.resolution.drift(firmness).min(most()))
    }

    /// A vertex within reach of a doubtful contact that is on both its curve and its surface, to
    /// rounding, is the same contact.
    fn add_doubtful(&mut self) {
        let resolution = self.input.resolution;
        for Doubt { point, span, surface, reach } in std::mem::take(&mut self.doubtful) {
            let is_known = self.points.points().iter().any(|&vertex| {
                vertex.distance_squared(point) <= reach * reach
                    && resolution.finest().is_zero(surface.distance(vertex))
                    && span.passes(vertex, resolution.length)
            });
            if !is_known {
                self.points.insert(point);
            }
        }
    }
}

//! Finds every vertex: corners, singular points, rims through patches, and points on three patches.
//!
//! Points are merged as they come, the most exact kinds first. Which edges a vertex lies on is
//! left to the next step, so all of its neighbours agree.

use super::Input;
use super::cuts::Cut;
use super::sheets::Pairs;
use crate::contact::{Meeting, meet};
use crate::geometry::{Curve, Span, Surface};
use crate::resolution::{FLAT_CONTACT_REACH, FLAT_SLOPE};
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

pub fn find(input: Input, pairs: &Pairs, cuts: &[Cut]) -> Vertices {
    let Input { boundary, sheets, resolution } = input;
    let mut points = PointSet::new(resolution.length, boundary.corners.len() + 2 * cuts.len());
    let of_corner = boundary.corners.iter().map(|&corner| points.insert(corner)).collect();
    for &point in cuts.iter().flat_map(|cut| &cut.section.points) {
        points.insert(point);
    }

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
                [true, true] => cross_seams(input, rim, other, &mut points),
                [false, false] => match meet(&rim.span, &sheets.surfaces[sheet as usize], resolution) {
                    Meeting::Along => hosts.push((index, other)),
                    Meeting::At(contacts) => {
                        for point in contacts.iter().map(|contact| rim.span.curve.point(contact.t)) {
                            if patch.contains(point, resolution) {
                                points.insert(point);
                            }
                        }
                    }
                },
                _ => {}
            }
        }
    }
    add_triple_points(input, cuts, &mut points);
    let hosts = Groups::collect(boundary.rims.len(), hosts.iter().copied());
    Vertices { points: points.into_points(), of_corner, rim_bounds, hosts }
}

/// A rim between two patches of one sheet has no second surface to be crossed by. Where two such
/// seams meet, one gets a surface of its own for the purpose.
fn cross_seams(input: Input, seam: &Rim, patch: u32, points: &mut PointSet) {
    let Input { boundary, sheets, resolution } = input;
    let is_seam =
        |rim: &Rim| sheets.of_patch[rim.patches[0] as usize] == sheets.of_patch[rim.patches[1] as usize];
    for (_, other) in boundary.rims_of(&boundary.patches[patch as usize]).filter(|(_, rim)| is_seam(rim)) {
        let (point, tangent) = other.span.curve.evaluate(other.span.range[0]);
        let normal = sheets.surface_of(patch).normal(point);
        let fence = match &other.span.curve {
            Curve::Circle(circle) => {
                let frame = Frame::about(circle.centre, circle.normal().normalize());
                if frame.z.dot(normal).abs() > 0.5 {
                    Surface::cylinder(frame, circle.u.length())
                } else {
                    Surface::plane(frame)
                }
            }
            _ => Surface::plane(Frame::about(point, tangent.cross(normal).normalize())),
        };
        for contact in meet(&seam.span, &fence, resolution).points() {
            let point = seam.span.curve.point(contact.t);
            if other.span.passes(point, resolution.length) {
                points.insert(point);
            }
        }
    }
}

/// A point inside three patches lies on a curve of each two of them. The simplest of the three
/// sections is cut with the remaining surface.
fn add_triple_points(input: Input, cuts: &[Cut], points: &mut PointSet) {
    let Input { boundary, sheets, resolution } = input;
    let with_curves = cuts.iter().enumerate().filter(|(_, cut)| !cut.section.curves.is_empty());
    let onward =
        with_curves.clone().map(|(index, cut)| (cut.patches[0] as usize, (cut.patches[1], index as u32)));
    let mut later = Groups::collect(boundary.patches.len(), onward);
    (0..later.len()).for_each(|patch| later[patch].sort_unstable());

    let mut uncertain = Vec::new();
    for (_, first) in with_curves {
        let [a, b] = first.patches;
        for &(c, second) in &later[b as usize] {
            let Ok(place) = later[a as usize].binary_search_by_key(&c, |entry| entry.0) else { continue };
            let (second, third) = (&cuts[second as usize], &cuts[later[a as usize][place].1 as usize]);
            let common = first.bounds.intersection(second.bounds);
            let cost = |cut: &Cut| {
                (cut.section.curves.iter().map(|span| span.curve.complexity()).max(), !cut.section.tangent)
            };
            let choices = [(first, c), (second, a), (third, b)];
            let (cut, patch) = choices.into_iter().min_by_key(|choice| cost(choice.0)).unwrap_or(choices[0]);
            let surface = sheets.surface_of(patch);
            for span in cut.section.curves.iter().filter(|span| span.rough_bounds().overlaps(&common)) {
                for contact in meet(span, surface, resolution).points() {
                    let (point, tangent) = span.curve.evaluate(contact.t);
                    if ![a, b, c]
                        .iter()
                        .all(|&patch| boundary.patches[patch as usize].contains(point, resolution))
                    {
                        continue;
                    }
                    let is_flat = || surface.normal(point).dot(tangent).abs() < FLAT_SLOPE * tangent.length();
                    if matches!(span.curve, Curve::Line { .. } | Curve::Circle(_)) || !is_flat() {
                        points.insert(point);
                    } else {
                        uncertain.push((point, span, patch));
                    }
                }
            }
        }
    }
    for (point, span, patch) in uncertain {
        if !is_known_contact(input, (point, span, patch), points.points()) {
            points.insert(point);
        }
    }
}

/// Where a free curve hugs a surface, rounding moves their contact a long way along it. A vertex
/// nearby that is on both, to rounding, is the same contact.
fn is_known_contact(input: Input, (point, span, patch): (Vec3, &Span, u32), known: &[Vec3]) -> bool {
    let reach = FLAT_CONTACT_REACH * input.boundary.patches[patch as usize].bounds.diagonal();
    known.iter().any(|&vertex| {
        vertex.distance_squared(point) <= reach * reach
            && input.resolution.finest().is_zero(input.sheets.surface_of(patch).distance(vertex))
            && span.passes(vertex, input.resolution.length)
    })
}

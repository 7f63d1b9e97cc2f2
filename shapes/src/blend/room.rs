//! Whether the faces beside the edges have room for their bands.

use cellform_kernel::{Bounds, Vec3};

use super::band::Band;
use super::tool::{CORNER, Tool};
use crate::error::Result;
use crate::hull::Curve;
use crate::numeric::{inner_shares, mix};
use crate::tolerance::INSET;

/// Where a contact line is looked at. The middle comes first, since one place is mostly enough.
const SHARES: [f64; 11] = [0.47, 0.23, 0.79, 0.11, 0.89, 0.35, 0.63, 0.03, 0.97, 0.55, 0.71];
/// The parts into which a band of varying width is cut, to see how far it reaches.
const STATIONS: usize = 12;

/// The seat of one band on one face.
struct Seat<'a> {
    tool: usize,
    band: &'a Band<'a>,
    side: usize,
    /// Of its contact line, and of its edge.
    ranges: [[f64; 2]; 2],
    reach: Bounds,
}

/// A box round a band, whose lines run between these parameters.
fn reach(band: &Band, lines: [[f64; 2]; 3]) -> Bounds {
    let (points, margin) = match (&band.edge.curve, band.width()) {
        (Curve::Line { start, direction }, Some(width)) => {
            let ends = lines.iter().fold(lines[0], |all, own| [all[0].min(own[0]), all[1].max(own[1])]);
            (ends.map(|t| *start + *direction * t), width)
        }
        (Curve::Circle { axis, radius, .. }, Some(width)) => ([axis.origin; 2], radius + width),
        _ => sampled_reach(band).unwrap_or(([Vec3::ZERO; 2], f64::INFINITY)),
    };
    Bounds { min: points[0].min(points[1]) - margin, max: points[0].max(points[1]) + margin }
}

/// The corners of a box round the edge, and a margin that allows for what lies between the stations.
fn sampled_reach(band: &Band) -> Option<([Vec3; 2], f64)> {
    let mut last = band.section(0.0)?;
    let (mut corners, mut width, mut stride) = ([last.corner; 2], last.width(), 0.0f64);
    for share in inner_shares(STATIONS).chain([1.0]) {
        let next = band.section(share * band.edge.length)?;
        corners = [corners[0].min(next.corner), corners[1].max(next.corner)];
        (width, stride) = (width.max(next.width()), stride.max(next.corner.distance(last.corner)));
        last = next;
    }
    Some((corners, 1.5 * width + stride))
}

impl Seat<'_> {
    /// Points just inside its contact line.
    fn samples(&self) -> impl Iterator<Item = Vec3> {
        SHARES.into_iter().filter_map(|share| {
            let section = self.band.section(mix(self.ranges[0], share))?;
            let contact = section.contacts[self.side];
            Some(contact + (section.corner - contact).clamp_length_max(INSET))
        })
    }

    /// Whether the two are one, or have been fitted to each other at a vertex.
    fn joins(&self, other: &Seat) -> bool {
        let shared = self
            .band
            .edge
            .ends
            .zip(other.band.edge.ends)
            .is_some_and(|(own, theirs)| own.iter().any(|end| theirs.contains(end)));
        std::ptr::eq(self, other) || (self.tool == other.tool && shared)
    }

    /// Whether a point of its face lies between its edge and its contact line.
    fn covers(&self, point: Vec3) -> bool {
        if point.cmplt(self.reach.min).any() || point.cmpgt(self.reach.max).any() {
            return false;
        }
        let (t, distance) = self.band.edge.nearest(point);
        let is_beside =
            self.band.edge.ends.is_none() || (t > self.ranges[1][0] + INSET && t < self.ranges[1][1] - INSET);
        is_beside
            && self.band.section(t).is_some_and(|section| {
                let reach = section.contacts[self.side] - section.corner;
                distance < reach.length() - INSET && (point - section.corner).dot(reach) > 0.0
            })
    }
}

/// Some of each contact line must be on its face and clear of other seats. What is not is trimmed later, but
/// only separate tools that both add or both remove can be trimmed by each other.
pub fn check(tools: &[Tool]) -> Result<()> {
    let mut seats = Vec::new();
    for (index, tool) in tools.iter().enumerate() {
        for (number, band) in tool.bands.iter().enumerate() {
            let lines = [0, 1, CORNER].map(|line| tool.range(number, line));
            let reach = reach(band, lines);
            let seat =
                |side: usize| Seat { tool: index, band, side, ranges: [lines[side], lines[CORNER]], reach };
            seats.extend([0, 1].map(seat));
        }
    }
    let face_of = |seat: &Seat| seat.band.edge.faces[seat.side];
    seats.sort_by_key(face_of);
    for group in seats.chunk_by(|a, b| face_of(a) == face_of(b)) {
        for seat in group {
            let (tool, Bounds { min, max }) = (&tools[seat.tool], seat.reach);
            let is_near =
                |other: &&Seat| min.cmple(other.reach.max).all() && max.cmpge(other.reach.min).all();
            let others: Vec<&Seat> =
                group.iter().filter(is_near).filter(|other| !other.joins(seat)).collect();
            let rivals = |point: Vec3| others.iter().copied().filter(move |other| other.covers(point));
            let clashes =
                |other: &Seat| other.tool == seat.tool || other.band.is_convex() != seat.band.is_convex();
            let face = &tool.hull.faces[face_of(seat)];
            if !others.is_empty()
                && seat.samples().any(|point| rivals(point).any(clashes) && face.holds(point))
            {
                return Err(tool.misfit(seat.band, "it runs into that of another edge"));
            }
            if !seat.samples().any(|point| face.holds(point) && rivals(point).next().is_none()) {
                let is_crowded = seat.samples().any(|point| face.holds(point));
                let reason = if is_crowded {
                    "it runs into that of another edge"
                } else {
                    "it is wider than a face beside it"
                };
                return Err(tool.misfit(seat.band, reason));
            }
        }
    }
    Ok(())
}

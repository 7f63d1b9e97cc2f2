//! What became of the faces of a tool that the part does not show.

use cellform_kernel::{Nature, Vec3};

use super::Pool;
use crate::part::Part;
use crate::reading::Exposure;
use crate::space::{Span, level};
use crate::tolerance::{LENGTH, same, same_direction};
use crate::tool::Tool;

/// The penalty for an open face that lies in no plane of the part.
const ADRIFT: f64 = 0.12;

/// The penalty for a tool that reaches out of the part's box.
const STICKING_OUT: f64 = 0.02;

/// Where a tool's open faces are expected.
pub struct Seats {
    /// The planes of the part's faces and of its box, as the offsets along each outward normal.
    planes: Vec<(Vec3, Vec<f64>)>,
    /// Of the part, along each of its axes.
    extents: [(Vec3, Span); 3],
}

/// A point in the middle of a flat face of a tool, and its outward normal.
fn flat_face(tool: &Tool, face: usize) -> Option<(Vec3, Vec3)> {
    tool.operation.is_none().then_some(())?;
    let (sides, frame) = (&tool.outline.sides, &tool.frame);
    match (tool.heights, sides.get(face)) {
        (Some(heights), Some(side)) if side.is_line() => Some((
            frame.to_world(side.at(0.47).extend(heights.at(0.53))),
            level(frame, -side.direction().perp()),
        )),
        (Some(Span { low, high }), None) => {
            let middle = sides.iter().map(|side| side.at(0.47)).sum::<glam::DVec2>() / sides.len() as f64;
            let (height, sign) = if face == sides.len() { (low, -1.0) } else { (high, 1.0) };
            Some((frame.to_world(middle.extend(height)), frame.z() * sign))
        }
        (None, Some(side)) if side.is_line() && same(side.start.y, side.end.y) => {
            let middle = side.at(0.47);
            Some((
                frame.to_world(Vec3::new(0.6 * middle.x, 0.8 * middle.x, middle.y)),
                frame.z() * -side.direction().x.signum(),
            ))
        }
        _ => None,
    }
}

impl Seats {
    pub fn of(part: &Part) -> Seats {
        let extents = [part.axes.x(), part.axes.y(), part.axes.z()].map(|axis| (axis, part.extent(axis)));
        let axes = extents.into_iter().flat_map(|(axis, extent)| [(axis, extent.high), (-axis, -extent.low)]);
        let mut seats: Vec<(Vec3, Vec<f64>)> = Vec::new();
        for (normal, offset) in axes.chain(part.faces.iter().filter_map(|face| face.plane())) {
            match seats.iter_mut().find(|seat| same_direction(seat.0, normal)) {
                Some((_, offsets)) => offsets.extend((!offsets.contains(&offset)).then_some(offset)),
                None => seats.push((normal, vec![offset])),
            }
        }
        Seats { planes: seats, extents }
    }

    fn holds(&self, point: Vec3, normal: Vec3) -> bool {
        let seat = self.planes.iter().find(|seat| same_direction(seat.0, normal));
        seat.is_some_and(|(normal, offsets)| {
            offsets.iter().any(|offset| (normal.dot(point) - offset).abs() <= 2.0 * LENGTH)
        })
    }

    pub fn penalty(&self, tool: &Tool, faces: &[Exposure]) -> f64 {
        let sign = if tool.nature == Nature::Add { -1.0 } else { 1.0 };
        let open = (0..faces.len())
            .filter(|&face| faces[face] == Exposure::Open)
            .filter_map(|face| flat_face(tool, face));
        let adrift = open.filter(|&(point, outward)| !self.holds(point, outward * sign)).count();
        let sticks_out =
            self.extents.iter().any(|&(axis, extent)| !extent.holds(tool.extent(axis), 2.0 * LENGTH));
        ADRIFT * adrift as f64 + if sticks_out { STICKING_OUT } else { 0.0 }
    }
}

impl Pool<'_> {
    /// Tells lost walls from openings. A face of a cut is lost if it neither looks out of the part nor lies in one
    /// of its planes, while another face does.
    pub(super) fn exposures(&self, candidate: usize) -> Vec<Exposure> {
        let own = &self.candidates[candidate];
        let is_buried = |face: usize| {
            flat_face(&own.tool, face).is_some_and(|(point, outward)| {
                let looks_out = || {
                    self.part
                        .air_along(point - outward * 1e-4, outward)
                        .is_some_and(|air| air.high.is_infinite())
                };
                !self.seats.holds(point, outward) && !looks_out()
            })
        };
        let open = (0..own.faces.len())
            .filter(|&face| own.faces[face] == Exposure::Open && flat_face(&own.tool, face).is_some());
        let (buried, free): (Vec<usize>, Vec<usize>) = open.partition(|&face| is_buried(face));
        let mut faces = own.faces.clone();
        if own.tool.nature == Nature::Remove && !free.is_empty() {
            buried.into_iter().for_each(|face| faces[face] = Exposure::Lost);
        }
        faces
    }
}

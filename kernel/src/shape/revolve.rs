//! The boundary of a profile turned about z.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use super::boundary::{Boundary, Rim};
use super::patch::Trim;
use super::profile::{Profile, Side};
use crate::Frame;
use crate::geometry::{Form, Span, Surface};
use crate::resolution::{FLAT_ARC, RESOLUTION};

/// The surface that a side sweeps, its range of `v`, and whether the normal is on the side's right.
#[inline(always)]
fn band(frame: &Frame, side: &Side) -> (Surface, [f64; 2], bool) {
    let at_height = |height: f64| frame.moved_to(frame.origin + frame.z * height);
    let chord = side.end - side.start;
    if let Some(arc) = side.arc {
        let major = if arc.centre.x.abs() <= RESOLUTION { 0.0 } else { arc.centre.x };
        // A circle that grazes the axis is tangent to it.
        let major = if (major - arc.radius).abs() <= RESOLUTION { arc.radius } else { major };
        let form = Form::Round { major, minor: arc.radius };
        let start = side.first_spoke(&arc).to_angle();
        let range = [start, start + arc.sweep.abs()];
        let is_flat = arc.radius > FLAT_ARC * side.extent(glam::DVec2::X)[1];
        let surface =
            Surface { belt: is_flat.then_some(range), ..Surface::new(at_height(arc.centre.y), form) };
        return (surface, range, arc.sweep > 0.0);
    }
    let (narrow, wide) = if chord.x >= 0.0 { (side.start, side.end) } else { (side.end, side.start) };
    if chord.y.abs() <= RESOLUTION {
        return (Surface::plane(at_height(narrow.y)), [narrow.x, wide.x], chord.x < 0.0);
    }
    let (length, base) = (chord.length(), at_height(narrow.y));
    let frame = if wide.y > narrow.y { base } else { base.upside_down() };
    let sin = if chord.x.abs() <= RESOLUTION { 0.0 } else { chord.x.abs() / length };
    (
        Surface::new(frame, Form::Ruled { radius: narrow.x, sin, cos: chord.y.abs() / length }),
        [0.0, length],
        chord.y > 0.0,
    )
}

/// Returns the volume.
pub fn add(boundary: &mut Boundary, frame: &Frame, profile: &Profile) -> f64 {
    let is_on_axis = |side: &Side| side.arc.is_none() && side.start.x == 0.0 && side.end.x == 0.0;
    let sides: SmallVec<[&Side; 8]> = profile.sides.iter().filter(|side| !is_on_axis(side)).collect();
    (0..sides.len()).for_each(|index| add_side(boundary, frame, &sides, index));
    profile.revolved_volume()
}

/// As [`add`], for the commonest solid by far. With its sides in view, the compiler settles most of the cases.
pub fn add_cylinder(boundary: &mut Boundary, frame: &Frame, radius: f64, height: f64) -> f64 {
    let side = |start: [f64; 2], end: [f64; 2], face: u32| Side {
        start: start.into(),
        end: end.into(),
        arc: None,
        face,
    };
    let (foot, brim) = ([radius, 0.0], [radius, height]);
    let sides = [&side([0.0, 0.0], foot, 1), &side(foot, brim, 0), &side(brim, [0.0, height], 2)];
    add_side(boundary, frame, &sides, 0);
    add_side(boundary, frame, &sides, 1);
    add_side(boundary, frame, &sides, 2);
    PI * radius * radius * height
}

/// Adds the patch of a side, after those of the sides before it. None of `sides` is on the axis.
#[inline(always)]
fn add_side(boundary: &mut Boundary, frame: &Frame, sides: &[&Side], index: usize) {
    let (side, first, count) = (sides[index], boundary.patches.next_idx() - index, sides.len());
    let (surface, range, outward) = band(frame, side);
    // A rim goes to a neighbour that is not flat if it can, as the box of a disc is met by
    // much that never comes near its rim.
    let is_flat = |index: usize| sides[index].arc.is_none() && sides[index].start.y == sides[index].end.y;
    let (previous, next) = ((index + count - 1) % count, (index + 1) % count);
    let ends = [(side.start, previous, index), (side.end, index, next)];
    for (place, &(point, before, after)) in ends.iter().enumerate() {
        if point.x > 0.0 {
            if side.start != side.end && is_flat(before) == (place == 0) {
                let patches = [first + after, first + before];
                boundary.rims.push(Rim { span: Span::circle_about(frame, point), patches, corners: None });
            }
        } else if surface.apexes().next().is_some() {
            boundary.corners.push(frame.origin + frame.z * point.y);
        }
    }
    let facts = (side.face, side.revolved_area(), TAU * (side.start.x + side.end.x) + side.length());
    boundary.add_patch(surface, Trim::Band(range), outward, facts);
}

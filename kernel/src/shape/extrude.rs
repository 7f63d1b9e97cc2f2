//! The boundary of a profile swept along z.

use std::sync::Arc;

use glam::DVec2;

use super::boundary::{Boundary, Rim};
use super::patch::Trim;
use super::profile::{Profile, Side};
use crate::Frame;
use crate::geometry::{Curve, Span, Surface};

/// The surface that a side sweeps, and whether its normal points to the side's right.
pub fn wall(frame: &Frame, side: &Side) -> (Surface, bool) {
    let lift = |vector: DVec2| frame.x * vector.x + frame.y * vector.y;
    let Some(arc) = side.arc else {
        let along = lift((side.end - side.start) / side.length());
        return (Surface::plane(Frame::from_xy(frame.origin + lift(side.start), along, frame.z)), true);
    };
    let spoke = side.first_spoke(&arc);
    let frame =
        Frame { origin: frame.origin + lift(arc.centre), x: lift(spoke), y: lift(spoke.perp()), z: frame.z };
    (Surface::cylinder(frame, arc.radius), arc.sweep > 0.0)
}

/// Returns the volume.
pub fn add(boundary: &mut Boundary, frame: &Frame, profile: Profile, height: f64, caps: [u32; 2]) -> f64 {
    let top_frame = frame.moved_to(frame.origin + frame.z * height);
    let count = profile.sides.len();
    let (first_patch, first_corner) = (boundary.patches.next_idx(), boundary.corners.next_idx());
    let (bottom, top) = (first_patch + count, first_patch + count + 1);
    for (index, side) in (0..count).zip(&profile.sides) {
        let (patch, previous) = (first_patch + index, first_patch + (index + count - 1) % count);
        let (here, next) = (first_corner + 2 * index, first_corner + 2 * ((index + 1) % count));
        let foot = frame.to_world(side.start.extend(0.0));
        boundary.corners.extend([foot, foot + frame.z * height]);
        let upright = Span::open(Curve::Line { origin: foot, direction: frame.z }, [0.0, height]);
        boundary.rims.extend([
            Rim { span: side.span(frame), patches: [patch, bottom], corners: Some([here, next]) },
            Rim { span: side.span(&top_frame), patches: [top, patch], corners: Some([here + 1, next + 1]) },
            Rim { span: upright, patches: [previous, patch], corners: Some([here, here + 1]) },
        ]);
        let ((surface, outward), length) = (wall(frame, side), side.length());
        let flat = Trim::Rectangle(DVec2::new(length, height));
        let trim = side.arc.map_or(flat, |arc| Trim::Sector { height, sweep: arc.sweep.abs() });
        boundary.add_patch(surface, trim, outward, (side.face, length * height, 2.0 * (length + height)));
    }
    let (area, perimeter) = (profile.area(), profile.perimeter());
    let trim = profile.as_rectangle().map_or_else(|| Trim::Outline(Arc::new(profile)), Trim::Rectangle);
    boundary.add_patch(Surface::plane(*frame), trim.clone(), false, (caps[0], area, perimeter));
    boundary.add_patch(Surface::plane(top_frame), trim, true, (caps[1], area, perimeter));
    area * height
}

//! A cylinder and a sphere whose centre is off its axis.

use std::sync::Arc;

use super::{Section, Zone};
use crate::geometry::Curve;
use crate::geometry::cylinder_crossing::{Branch, CylinderCrossing};
use crate::{Frame, Vec3};

pub fn intersect((axis, radius): (&Frame, f64), (centre, ball): (Vec3, f64), zone: &Zone) -> Section {
    let offset = axis.across(centre - axis.origin);
    let (x, distance) = (offset.normalize(), offset.length());
    let frame = Frame { origin: centre - offset, x, y: axis.z.cross(x), z: axis.z };
    // How far the sphere reaches past the nearest ruling, and past the furthest.
    let overlap = if distance < radius { ball - radius + distance } else { ball + radius - distance };
    let clearance = ball - radius - distance;
    let curve = |branch| {
        let (far_clearance, sideways) = (2.0 * distance, [0.0, 1.0]);
        Curve::Crossing(Arc::new(CylinderCrossing {
            frame,
            radius,
            far_clearance,
            far_growth: 0.0,
            sideways,
            branch,
            torus: None,
        }))
    };
    let scaled = |length: f64| length * (2.0 * ball - length) / (2.0 * distance);
    if overlap < -zone.resolution.length {
        Section::default()
    } else if zone.resolution.is_zero(overlap) {
        Section::touching_at(frame.origin + x * radius)
    } else if zone.resolution.is_zero(clearance) {
        Section::figure_of_eight(frame.origin - x * radius, curve(Branch::EIGHT))
    } else {
        Section::closed(Branch::all(radius, scaled(overlap), scaled(clearance)).map(curve))
    }
}

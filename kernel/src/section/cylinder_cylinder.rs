//! Two cylinders.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::coaxial::{Crossings, cross_circles};
use super::{Section, Zone};
use crate::geometry::cylinder_crossing::{Branch, CylinderCrossing};
use crate::geometry::{Conic, Curve, Span};
use crate::resolution::ELONGATED_SINE;
use crate::{Frame, Vec3};

/// A frame on the axis, and the radius.
type Cylinder<'a> = (&'a Frame, f64);

/// None where the axes are nearly, but not quite, parallel.
pub fn intersect(a: Cylinder, b: Cylinder, zone: &Zone) -> Option<Section> {
    let (narrow, wide) = if a.1 <= b.1 { (a, b) } else { (b, a) };
    let normal = narrow.0.z.cross(wide.0.z);
    let sine = normal.length();
    if zone.is_parallel(sine) {
        Some(parallel(narrow, wide, zone))
    } else {
        (sine >= ELONGATED_SINE).then(|| skew(narrow, wide, normal / sine, zone))
    }
}

fn parallel((frame, radius): Cylinder, (other, other_radius): Cylinder, zone: &Zone) -> Section {
    let centre = frame.foot_on_axis(zone.centre);
    let offset = frame.across(other.foot_on_axis(centre) - centre);
    let towards = offset.normalize_or_zero();
    let ruling = |x: f64, y: f64| zone.line(centre + towards * x + frame.z.cross(towards) * y, frame.z);
    match cross_circles(radius, other_radius, offset.length(), zone.resolution) {
        Crossings::None => Section::default(),
        Crossings::Touch(x) => Section::tangent_along(ruling(x, 0.0)),
        Crossings::Two(x, y) => Section::of([ruling(x, y), ruling(x, -y)]),
    }
}

fn skew((narrow, radius): Cylinder, (wide, wide_radius): Cylinder, normal: Vec3, zone: &Zone) -> Section {
    let resolution = zone.resolution;
    let offset = wide.origin - narrow.origin;
    let (x, distance) = (normal * offset.dot(normal).signum(), offset.dot(normal).abs());
    let overlap = wide_radius + radius - distance;
    if overlap < -resolution.length {
        return Section::default();
    }
    let (y, side) = (narrow.z.cross(x), wide.z.cross(x));
    let sideways = [y.dot(side), narrow.z.dot(side)];
    let origin = narrow.origin + narrow.z * (offset.dot(side) / sideways[1]);
    let (clearance, far_clearance) = (wide_radius - radius - distance, wide_radius - radius + distance);
    let curve = |branch| {
        let frame = Frame { origin, x, y, z: narrow.z };
        Curve::Crossing(Arc::new(CylinderCrossing { frame, radius, far_clearance, sideways, branch }))
    };

    let mut section = Section::default();
    if resolution.is_zero(overlap) {
        section.points.push(origin + x * radius);
    } else if resolution.is_zero(far_clearance) {
        // Equal radii on meeting axes: an ellipse in each plane that bisects them.
        section.points.extend([origin + x * radius, origin - x * radius]);
        section.curves.extend([1.0, -1.0].map(|sign| {
            let major = y + narrow.z * ((sign - sideways[0]) / sideways[1]);
            Span::full_turn(Curve::Ellipse(Conic { centre: origin, u: major * radius, v: x * radius }))
        }));
    } else if resolution.is_zero(clearance) {
        section.points.push(origin - x * radius);
        let eight = curve(Branch::Loop { k: 1.0, breach: 0.0 });
        section
            .curves
            .extend([-1.0, 1.0].map(|k| Span::open(eight.clone(), [k * FRAC_PI_2, (k + 2.0) * FRAC_PI_2])));
    } else if clearance > 0.0 {
        section
            .curves
            .extend([1.0, -1.0].map(|side| Span::full_turn(curve(Branch::Ring { clearance, side }))));
    } else {
        let (k, breach) = ((0.5 * overlap / radius).sqrt(), -0.5 * clearance / radius);
        section.curves.push(Span::full_turn(curve(Branch::Loop { k, breach })));
    }
    section
}

//! Two cylinders.

use std::sync::Arc;

use super::coaxial::{Crossings, cross_circles};
use super::{Section, Zone, plane_ruled};
use crate::geometry::cylinder_crossing::{Branch, CylinderCrossing};
use crate::geometry::{Conic, Curve, Span, Surface};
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
    } else if sine >= ELONGATED_SINE {
        Some(skew(narrow, wide, normal / sine, zone))
    } else {
        slight_bend(narrow, wide, zone)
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

/// Equal radii on axes that meet at a small angle, as along a tool path: the sections of either
/// with the two planes that bisect the axes. None for any other pair.
fn slight_bend((first, radius): Cylinder, (second, other_radius): Cylinder, zone: &Zone) -> Option<Section> {
    let along = second.z * second.z.dot(first.z).signum();
    let (middle, parting) = ((first.z + along).normalize(), along - first.z);
    let normal = middle.cross(parting).normalize();
    let (start, sideways) = (first.foot_on_axis(zone.centre), normal.cross(middle));
    let offset = second.origin - start + along * ((start - second.origin).dot(middle) / along.dot(middle));
    if !zone.resolution.is_zero((other_radius - radius).abs() + offset.dot(normal).abs()) {
        return None;
    }
    let cylinder = Surface::cylinder(*first, radius);
    let lengthwise = Surface::plane(Frame::about(start + 0.5 * offset, sideways));
    let mut section = plane_ruled::intersect(&lengthwise, &cylinder, zone)?;
    let to_bend = lengthwise.distance(start) / -sideways.dot(first.z);
    if to_bend.abs() <= zone.radius + radius {
        let bend = start + first.z * to_bend;
        let major = sideways * (radius / middle.dot(first.z));
        section.curves.push(Span::full_turn(Curve::Ellipse(Conic {
            centre: bend,
            u: major,
            v: normal * radius,
        })));
        section.points.extend([bend + normal * radius, bend - normal * radius]);
    }
    Some(section)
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
        Curve::Crossing(Arc::new(CylinderCrossing {
            frame,
            radius,
            far_clearance,
            far_growth: 2.0 * radius,
            sideways,
            branch,
            torus: None,
        }))
    };

    if resolution.is_zero(overlap) {
        Section::touching_at(origin + x * radius)
    } else if resolution.is_zero(far_clearance) {
        // Equal radii on meeting axes: an ellipse in each plane that bisects them.
        let ellipses = [1.0, -1.0].map(|sign| {
            let major = y + narrow.z * ((sign - sideways[0]) / sideways[1]);
            Curve::Ellipse(Conic { centre: origin, u: major * radius, v: x * radius })
        });
        Section {
            points: smallvec::smallvec![origin + x * radius, origin - x * radius],
            ..Section::closed(ellipses)
        }
    } else if resolution.is_zero(clearance) {
        Section::figure_of_eight(origin - x * radius, curve(Branch::EIGHT))
    } else {
        Section::closed(Branch::all(radius, overlap, clearance).map(curve))
    }
}

//! A plane and a cylinder or a cone: rulings and ellipses.

use super::{Section, Zone};
use crate::Vec3;
use crate::geometry::{Conic, Curve, Form, Span, Surface};
use crate::resolution::ELONGATED_SINE;

/// None for a parabola, a hyperbola or a very long ellipse.
pub fn intersect(plane: &Surface, ruled: &Surface, zone: &Zone) -> Option<Section> {
    let Form::Ruled { radius, sin, cos } = ruled.form else { return None };
    let axis = ruled.frame.z;
    let normal = plane.frame.z * plane.frame.z.dot(axis).signum();
    let sideways = ruled.frame.across(normal);
    let (upright, lean) = (normal.dot(axis), sideways.length());
    let outward = sideways.try_normalize()?;
    let across = axis.cross(outward);
    let height = |point: Vec3| (point - plane.frame.origin).dot(normal);
    // The two rulings in the plane of symmetry rise from the cutting plane at these rates.
    let rates = [1.0, -1.0].map(|side| upright * cos + side * lean * sin);

    let is_through_apex = sin > 0.0 && zone.resolution.is_zero(height(ruled.apex_point(-radius / sin)));
    if is_through_apex || (sin == 0.0 && zone.is_parallel(upright)) {
        // The plane holds whole rulings. One circle of the surface shows which.
        let v =
            ruled.v_of(zone.centre).max(ruled.form.v_range()[0]) + if sin > 0.0 { zone.size } else { 0.0 };
        let at = ruled.form.meridian_point(v);
        let (offset, swing) = (height(ruled.frame.origin + axis * at.y), at.x * lean);
        let ruling = |radial| zone.line(ruled.point(radial, v), radial * sin + axis * cos);
        let depth = swing - offset.abs();
        return Some(if zone.resolution.is_zero(depth) {
            Section::tangent_along(ruling(-outward * offset.signum()))
        } else if depth < 0.0 {
            Section::default()
        } else {
            let half = (depth * (swing + offset.abs())).sqrt();
            Section::of([half, -half].map(|side| ruling((across * side - outward * offset) / swing)))
        });
    }
    if rates[1] < ELONGATED_SINE {
        return None;
    }
    let ends = [(outward, rates[0]), (-outward, rates[1])]
        .map(|(radial, rate)| (radial, -height(ruled.point(radial, 0.0)) / rate));
    let [near, far] = ends.map(|(_, v)| radius + v * sin);
    if near <= 0.0 {
        return Some(Section::default());
    }
    let [first, second] = ends.map(|(radial, v)| ruled.point(radial, v));
    let ellipse =
        Conic { centre: 0.5 * (first + second), u: 0.5 * (first - second), v: across * (near * far).sqrt() };
    Some(Section::of([Span::full_turn(Curve::Ellipse(ellipse))]))
}

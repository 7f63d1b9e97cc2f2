//! A plane and a cylinder or a cone: rulings and ellipses.

use std::sync::Arc;

use super::{Section, Zone};
use crate::geometry::long_ellipse::LongEllipse;
use crate::geometry::{Conic, Curve, Form, Span, Surface};
use crate::resolution::ELONGATED_SINE;
use crate::{Frame, Vec3};

/// How far past the zone a long ellipse is followed. It is not round, so the curve is not cut at a special place.
const OVERRUN: f64 = 1.137;

/// None for a parabola, a hyperbola, and a very long ellipse on a cone or with both ends near the zone.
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
        return (sin == 0.0).then(|| nearly_along_axis(plane, (&ruled.frame, radius), zone)).flatten();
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

/// One tip of the ellipse, or its two sides.
fn nearly_along_axis(plane: &Surface, (axis, radius): (&Frame, f64), zone: &Zone) -> Option<Section> {
    let (foot, reach) = (axis.foot_on_axis(zone.centre), OVERRUN * zone.radius);
    let offset = plane.distance(foot);
    let normal = plane.frame.z * -offset.signum();
    let (sideways, slope) = (axis.across(normal), normal.dot(axis.z));
    let (x, z, swing) = (sideways.normalize(), axis.z * slope.signum(), radius * sideways.length());
    let gain = swing / slope.abs();
    if gain < 2.0 * reach {
        return None;
    }
    // How far below the zone's centre the tip is.
    let drop = (swing - offset.abs()) / slope.abs();
    let ellipse = |height: f64, anchor: f64| {
        let frame = Frame { origin: foot + z * height, x, y: z.cross(x), z };
        LongEllipse { frame, radius, gain, anchor }
    };
    let span = |ellipse: LongEllipse, [a, b]: [f64; 2]| {
        Span::open(Curve::LongEllipse(Arc::new(ellipse)), [a.min(b), a.max(b)])
    };
    Some(if drop <= -reach {
        Section::default()
    } else if drop <= reach {
        let tip = ellipse(-drop, 0.0);
        let range = [-1.0, 1.0].map(|side| tip.parameter_at(drop + reach, side));
        Section::of([span(tip, range)])
    } else {
        Section::of([-1.0, 1.0].map(|side: f64| {
            let flank = ellipse(0.0, side * 2.0 * (0.5 * drop / gain).sqrt().asin());
            let range = [-reach, reach].map(|height| flank.parameter_at(height, side));
            span(flank, range)
        }))
    })
}

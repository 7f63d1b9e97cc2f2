//! A torus and a plane along its axis, as where a blend goes round a corner.
//!
//! With radii R and r, and the plane d from the axis, a point at the angle v round the tube lies w to the side, where
//!
//! w² = (R - d - r + 2r cos²(v/2)) (R + d + r - 2r sin²(v/2)).
//!
//! That is the form of two crossing cylinders, pressed flat.

use std::sync::Arc;

use super::Section;
use crate::Frame;
use crate::geometry::cylinder_crossing::{Branch, CylinderCrossing};
use crate::geometry::{Conic, Curve, Form, Surface};
use crate::resolution::{CLEAR_OF_TANGENCY, Resolution, SLENDER_TORUS};

/// None for any other pair, and near to a tangency that is not exact, which the general search judges.
pub fn intersect(plane: &Surface, torus: &Surface, resolution: Resolution) -> Option<Section> {
    let (Form::Plane, Form::Round { major, minor }) = (plane.form, torus.form) else { return None };
    let (axis, height, exact) = (torus.frame.z, plane.distance(torus.frame.origin), resolution.finest());
    if major <= 0.0 || torus.belt.is_some() || !exact.is_parallel(plane.frame.z.dot(axis), major + minor) {
        return None;
    }
    let (outward, distance) =
        (torus.frame.across(plane.frame.z).normalize() * -height.signum(), height.abs());
    let origin = torus.frame.origin + outward * distance;
    let frame = Frame { origin, x: outward, y: axis, z: outward.cross(axis) };
    // How far the outer and the inner equator reach past the plane.
    let (overlap, clearance) = (major + minor - distance, major - minor - distance);
    if overlap < -resolution.clearance() {
        return Some(Section::default());
    } else if exact.is_zero(overlap) {
        return Some(Section::touching_at(origin));
    }
    let is_clear = |length: f64| length > (CLEAR_OF_TANGENCY * minor).max(resolution.widest_drift());
    if !is_clear(major - minor) || !is_clear(overlap) || major > SLENDER_TORUS * minor {
        return None;
    }
    let curve = |branch| {
        Curve::Crossing(Arc::new(CylinderCrossing {
            frame,
            radius: minor,
            far_clearance: major + minor + distance,
            far_growth: -2.0 * minor,
            sideways: [0.0, 1.0],
            branch,
            torus: Some([major, distance]),
        }))
    };
    if exact.is_zero(distance) {
        let meridian = |side| Conic::circle(origin + frame.z * (side * major), frame.z * side, axis, minor);
        Some(Section::closed([1.0, -1.0].map(meridian).map(Curve::Circle)))
    } else if exact.is_zero(clearance) {
        Some(Section::figure_of_eight(origin, curve(Branch::EIGHT)))
    } else {
        // Nearer to the axis, a curve is a circle to within the resolution.
        (is_clear(clearance.abs()) && is_clear(distance))
            .then(|| Section::closed(Branch::all(minor, overlap, clearance).map(curve)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Vec3;
    use crate::numeric::generic_share;

    #[test]
    fn each_kind_of_section_lies_on_both_and_within_its_boxes() {
        let frame = Frame::about(Vec3::new(1.0, -2.0, 3.0), Vec3::new(0.6, 0.0, 0.8));
        let torus = Surface::new(frame, Form::Round { major: 5.0, minor: 2.0 });
        for (distance, curves, points) in
            [(0.0, 2, 0), (1.3, 2, 0), (3.0, 2, 1), (4.1, 1, 0), (7.0, 0, 1), (7.1, 0, 0)]
        {
            let plane =
                Surface::plane(Frame::about(frame.origin + frame.radial(0.4) * distance, frame.radial(0.4)));
            let section = intersect(&plane, &torus, Resolution::nominal(10.0)).unwrap();
            assert_eq!((section.curves.len(), section.points.len()), (curves, points), "{distance}");
            let is_on_both =
                |point: Vec3| plane.distance(point).abs().max(torus.distance(point).abs()) < 1e-13;
            assert!(section.points.iter().all(|&point| is_on_both(point)));
            for (span, t) in section
                .curves
                .iter()
                .flat_map(|span| (0..40).map(move |k| (span, span.at_share(generic_share(k)))))
            {
                let (point, derivative) = span.curve.evaluate(t);
                let slope = (span.curve.point(t + 1e-6) - span.curve.point(t - 1e-6)) / 2e-6;
                assert!(is_on_both(point) && slope.distance(derivative) < 1e-7, "{distance}");
                assert!((span.locate(point, 1e-9).unwrap() - t).abs() < 1e-9, "{distance}");
                for part in [span.clone(), span.part([t - 0.2, t + 0.01], false)] {
                    assert!(part.rough_bounds().padded(1e-12).contains(point), "{distance}");
                }
            }
        }
    }
}

//! Curves and surfaces in truck's terms.

use std::f64::consts::{FRAC_PI_2, TAU};

use cellform_kernel::Vec3;
use truck_modeling::{
    BSplineCurve, BSplineSurface, KnotVec, Line, NurbsCurve, NurbsSurface, Plane, Point3, Processor,
    RevolutedCurve, Surface, Vector4,
};

use crate::brep::curve::{Curve, even};
use crate::brep::{Brep, Face};

/// How far a meridian goes on past its face, as a share of the face's height.
const OVERHANG: f64 = 0.1;

pub fn point(point: Vec3) -> Point3 {
    point.to_array().into()
}

fn weighted(at: Vec3, weight: f64) -> Vector4 {
    Vector4::from((at * weight).extend(weight).to_array())
}

/// From the first parameter to the second, which only for a spline or an intersection must be the greater.
pub fn curve(curve: &Curve, range: [f64; 2]) -> Option<truck_modeling::Curve> {
    Some(match *curve {
        Curve::Line { .. } => Line(point(curve.point(range[0])), point(curve.point(range[1]))).into(),
        Curve::Conic { centre, .. } => arc(curve, centre, range).into(),
        Curve::Free(_) | Curve::Level { .. } => {
            let spline = curve.nurbs(range)?;
            let knots = KnotVec::from(spline.knots().to_vec());
            if spline.weights().all(|weight| weight == 1.0) {
                BSplineCurve::new_unchecked(knots, spline.points().map(point).collect()).into()
            } else {
                let controls = spline.points().zip(spline.weights()).map(|(at, weight)| weighted(at, weight));
                NurbsCurve::new(BSplineCurve::new_unchecked(knots, controls.collect())).into()
            }
        }
    })
}

/// A circular or elliptical arc as rational quadratic pieces.
fn arc(conic: &Curve, centre: Vec3, range: [f64; 2]) -> NurbsCurve<Vector4> {
    let angles: Vec<f64> = even(range, FRAC_PI_2).collect();
    let (mut controls, mut knots) = (vec![weighted(conic.point(range[0]), 1.0)], vec![0.0; 3]);
    for (piece, ends) in (1..).zip(angles.windows(2)) {
        let weight = (0.5 * (ends[1] - ends[0])).cos();
        let corner = centre + (conic.point(ends[0].midpoint(ends[1])) - centre) / weight;
        controls.extend([weighted(corner, weight), weighted(conic.point(ends[1]), 1.0)]);
        knots.extend([f64::from(piece); 2]);
    }
    knots.push((angles.len() - 1) as f64);
    NurbsCurve::new(BSplineCurve::new_unchecked(knots.into(), controls))
}

/// A surface with the normal of the face's chart, which reaches a little past the face.
pub fn surface(brep: &Brep, face: &Face) -> Option<Surface> {
    let (chart, frame) = (&face.chart, &face.chart.frame);
    if let Some(nurbs) = chart.surface.nurbs() {
        let [u, v] = nurbs.knots().map(|knots| KnotVec::from(knots.to_vec()));
        let rows = nurbs.rows().map(|row| row.map(|(at, weight)| weighted(at, weight)).collect()).collect();
        return Some(NurbsSurface::new(BSplineSurface::new_unchecked((u, v), rows)).into());
    }
    if chart.is_plane() {
        let [origin, x, y] = [Vec3::ZERO, frame.x(), frame.y()].map(|offset| point(frame.origin() + offset));
        return Some(Plane::new(origin, x, y).into());
    }
    let [low, high] = brep.survey(chart, &face.loops[0]).bounds();
    let mut overhang = OVERHANG * (high.y - low.y).max(1.0);
    if chart.is_periodic(1) {
        overhang = overhang.min(0.4 * (TAU - (high.y - low.y)).abs());
    }
    let [bottom, top] = chart.poles();
    // Truck's first parameter is the one along the meridian, so that must run downwards.
    let range = [
        (high.y + overhang).min(top.unwrap_or(f64::MAX)),
        (low.y - overhang).max(bottom.unwrap_or(f64::MIN)),
    ];
    // The surface closes behind the face, where truck's search for a point does not meet the join.
    let meridian = chart.level_curve(0, low.x.midpoint(high.x) - 0.5 * TAU);
    let profile = match chart.is_ruled() {
        // Truck's test of whether a curve is on a surface never ends for a turned `Line`.
        true => BSplineCurve::new(KnotVec::bezier_knot(1), range.map(|v| point(meridian.point(v))).to_vec())
            .into(),
        false => curve(&meridian, range)?,
    };
    Some(
        Processor::new(RevolutedCurve::by_revolution(
            profile,
            point(frame.origin()),
            frame.z().to_array().into(),
        ))
        .into(),
    )
}

//! The course of an edge. The kernel finds the true section itself, and keeps this only where there is none.

use std::f64::consts::TAU;

use cellform_kernel::{NurbsCurve, Vec3};

use crate::error::Result;
use crate::limits::MAX_NESTING;
use crate::space::Units;
use crate::spline::{self, unsound};
use crate::text::Entity;
use crate::tolerance::SAME_END;

const CIRCLE_STEPS: u32 = 8;
const CONIC_STEPS: u32 = 64;

/// In the direction of the edge.
pub enum Course {
    /// The points between its ends.
    Through(Vec<Vec3>),
    Along(NurbsCurve),
}

/// That of an `EDGE_CURVE`.
pub fn course(edge: &Entity, mut ends: [Vec3; 2], units: Units) -> Result<Course> {
    let (mut curve, mut is_forward) = (edge.field(3).entity()?, edge.field(4).flag());
    for _ in 0..MAX_NESTING {
        match curve.keyword() {
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {}
            "TRIMMED_CURVE" => is_forward ^= !curve.field(4).flag(),
            _ => break,
        }
        curve = curve.field(1).entity()?;
    }
    if !is_forward {
        ends.reverse();
    }
    let course = match curve.keyword() {
        "LINE" => Course::Through(Vec::new()),
        "CIRCLE" | "ELLIPSE" | "HYPERBOLA" | "PARABOLA" => along_conic(&curve, ends, units)?,
        _ => Course::Along(spline::curve(&curve, units)?),
    };
    Ok(match course {
        Course::Through(points) if !is_forward => Course::Through(points.into_iter().rev().collect()),
        Course::Along(curve) if !is_forward => Course::Along(curve.reversed()),
        course => course,
    })
}

/// The parameters that part a range into equal steps.
fn steps([start, end]: [f64; 2], count: u32) -> impl Iterator<Item = f64> {
    (1..count).map(move |step| start + (end - start) * f64::from(step) / f64::from(count))
}

fn along_conic(conic: &Entity, ends: [Vec3; 2], units: Units) -> Result<Course> {
    let (frame, a) = (units.frame(conic.field(1))?, units.length(conic.field(2))?);
    let b = if conic.field(3).is_set() { units.length(conic.field(3))? } else { a };
    let local = ends.map(|end| frame.to_local(end));
    let sample = |range: [f64; 2], count: u32, at: fn(f64) -> [f64; 2]| {
        Course::Through(
            steps(range, count).map(at).map(|[x, y]| frame.to_world(Vec3::new(a * x, b * y, 0.0))).collect(),
        )
    };
    Ok(match conic.keyword() {
        "HYPERBOLA" => sample(local.map(|end| (end.y / b).asinh()), CONIC_STEPS, |t| [t.cosh(), t.sinh()]),
        "PARABOLA" => sample(local.map(|end| 0.5 * end.y / b), CONIC_STEPS, |t| [t * t, 2.0 * t]),
        keyword => {
            let [start, end] = local.map(|end| (end.y / b).atan2(end.x / a));
            let sweep =
                if ends[0].distance(ends[1]) < SAME_END { TAU } else { (end - start).rem_euclid(TAU) };
            if keyword == "CIRCLE" || sweep == 0.0 {
                sample([start, start + sweep], CIRCLE_STEPS, |t| [t.cos(), t.sin()])
            } else {
                Course::Along(
                    NurbsCurve::arc(&frame, [a, b], [start, start + sweep])
                        .map_err(|cause| unsound(conic, cause))?,
                )
            }
        }
    })
}

//! Gives a traced branch its closed form if it is a line or a circle: a shared ruling, a torus cut
//! through its axis, a Villarceau circle.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::Vec3;
use crate::contact::{Meeting, meet};
use crate::geometry::traced::Traced;
use crate::geometry::{Conic, Curve, Span};
use crate::numeric::wrap;
use crate::resolution::Resolution;

pub fn simplest(traced: Traced, resolution: Resolution) -> Span {
    let exact = resolution.finest();
    let fits = |span: &Span| {
        traced.waypoints.iter().all(|waypoint| span.passes(waypoint.point, resolution.length))
            && traced.surfaces.iter().all(|surface| matches!(meet(span, surface, exact), Ok(Meeting::Along)))
    };
    let (first, last) = (traced.waypoints[0].point, traced.waypoints[traced.pieces()].point);
    let line = (!resolution.is_zero(first.distance(last))).then(|| Span::segment(first, last));
    line.filter(fits).or_else(|| circle(&traced, resolution).filter(fits)).unwrap_or_else(|| {
        let (range, closed) = ([0.0, traced.length()], traced.closed);
        Span::new(Curve::Traced(Arc::new(traced)), range, closed)
    })
}

/// The circle through three waypoints that lie far apart.
fn circle(traced: &Traced, resolution: Resolution) -> Option<Span> {
    let points = || traced.waypoints.iter().map(|waypoint| waypoint.point);
    let furthest = |by: &dyn Fn(Vec3) -> f64| points().max_by(|&a, &b| by(a).total_cmp(&by(b)));
    let (first, last) = (points().next()?, points().next_back()?);
    let a = furthest(&|point| point.distance_squared(first))? - first;
    let b = furthest(&|point| (point - first).cross(a).length_squared())? - first;
    let normal = a.cross(b);
    let to_centre =
        (b * a.length_squared() - a * b.length_squared()).cross(normal) / (2.0 * normal.length_squared());
    // A circle far larger than the branch is a line bent by rounding, and has no digits to spare.
    if !to_centre.is_finite() || to_centre.length() > traced.surfaces[0].magnitude() + 100.0 * a.length() {
        return None;
    }
    let onward = normal.normalize().cross(to_centre);
    let conic = Conic {
        centre: first + to_centre,
        u: -to_centre,
        v: onward * onward.dot(traced.waypoints[0].tangent).signum(),
    };
    let sweep =
        if resolution.is_zero(first.distance(last)) { TAU } else { wrap(conic.angle_of(last), 0.0, TAU) };
    Some(Span::new(Curve::Circle(conic), [0.0, sweep], traced.closed))
}

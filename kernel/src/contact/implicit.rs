//! Lines and conics against curved surfaces.
//!
//! The surface's implicit equation along the curve is a polynomial of degree four at most. Its
//! turning points separate the contacts, which are then judged and found on the true distance.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI, TAU};

use smallvec::SmallVec;

use super::Meeting;
use super::stations::{Station, contacts};
use crate::Vec3;
use crate::geometry::{Conic, Form, Span, Surface};
use crate::numeric::polynomial::{Quartic, Roots};
use crate::resolution::{Resolution, SIZE_GAP};
use crate::space::bounds::hull;

/// The cosine and sine of each eighth of a turn.
const OCTANTS: [(f64, f64); 8] = {
    let s = FRAC_1_SQRT_2;
    [(1.0, 0.0), (s, s), (0.0, 1.0), (-s, s), (-1.0, 0.0), (-s, -s), (0.0, -1.0), (s, -s)]
};

/// Bounds the tangent of half the angle at a turning point. The leading coefficient is the
/// largest sample, which keeps the roots well inside this.
const HALF_ANGLE_LIMIT: f64 = 64.0;

fn lies_on(surface: &Surface, point: Vec3, resolution: Resolution) -> bool {
    resolution.is_zero(surface.distance(point)) || resolution.is_zero(surface.mirror_distance(point))
}

fn resolve(span: &Span, ends: [f64; 2], turns: &[f64], surface: &Surface, resolution: Resolution) -> Meeting {
    let distance = |t: f64| surface.distance(span.curve.point(t));
    let station = |t: f64, turning| Station { t, distance: distance(t), turning };
    let mut stations: SmallVec<[Station; 6]> = SmallVec::new();
    stations.push(station(ends[0], false));
    stations.extend(turns.iter().map(|&t| station(t, true)));
    stations.push(station(ends[1], false));
    Meeting::within(span, contacts(&stations, distance, resolution))
}

pub fn line(
    span: &Span,
    origin: Vec3,
    direction: Vec3,
    surface: &Surface,
    resolution: Resolution,
) -> Meeting {
    let may_lie_on = matches!(surface.form, Form::Ruled { .. });
    if may_lie_on
        && [0.0, 1.0, 0.5].iter().all(|&share| lies_on(surface, span.point_at_share(share), resolution))
    {
        return Meeting::Along;
    }
    let (start, step) = (surface.frame.to_local(origin), surface.frame.vector_to_local(direction));
    let mut turns = Roots::new();
    match surface.form {
        Form::Plane | Form::Free { .. } => {}
        Form::Ruled { radius, sin, cos } => {
            let (flat_start, flat_step) = (start.truncate() * cos, step.truncate() * cos);
            let (reach, growth) = (radius * cos + start.z * sin, step.z * sin);
            turns.push(
                (reach * growth - flat_start.dot(flat_step)) / (flat_step.length_squared() - growth * growth),
            );
        }
        Form::Round { major: 0.0, .. } => turns.push(-start.dot(step)),
        Form::Round { major, minor } => {
            // The variable is the distance along the line, from the middle of the smaller of the two
            // and in units of its size.
            let (size, length) = (major.abs() + minor, span.range[1] - span.range[0]);
            let (middle, unit) = if SIZE_GAP * length < size {
                (span.at_share(0.5), length)
            } else {
                (-start.dot(step), size)
            };
            let (near, major, minor) = ((start + step * middle) / unit, major / unit, minor / unit);
            let (power, ring) =
                (near.length_squared() + (major - minor) * (major + minor), 4.0 * major * major);
            let (flat_near, flat_step, rate) = (near.truncate(), step.truncate(), 2.0 * near.dot(step));
            let quartic = Quartic([
                power * power - ring * flat_near.length_squared(),
                2.0 * (power * rate - ring * flat_near.dot(flat_step)),
                2.0 * power + rate * rate - ring * flat_step.length_squared(),
                2.0 * rate,
                1.0,
            ]);
            turns.extend(quartic.turning_points([-2.0, 2.0]).iter().map(|x| middle + x * unit));
        }
    }
    // A touch at or just beyond an end still decides what the line does on its way there.
    let is_on = |t: f64| resolution.is_zero(surface.distance(span.curve.point(t)));
    let [start, end] = span.range;
    turns
        .retain(|&mut t| (t > start && t < end) || (t.is_finite() && is_on(t.clamp(start, end)) && is_on(t)));
    let ends = turns.iter().fold(span.range, |ends, &t| hull(ends, [t; 2]));
    resolve(span, ends, &turns, surface, resolution)
}

pub fn conic(span: &Span, conic: &Conic, surface: &Surface, resolution: Resolution) -> Meeting {
    let reach = conic.u.length_squared().max(conic.v.length_squared()).sqrt();
    if surface.distance(conic.centre).abs() > reach + resolution.length {
        return Meeting::nowhere();
    }
    let octant = |&(cos, sin): &(f64, f64)| conic.centre + conic.u * cos + conic.v * sin;
    if OCTANTS.iter().all(|place| lies_on(surface, octant(place), resolution)) {
        return Meeting::Along;
    }
    let (start, turns) = conic_turning_points(conic, surface);
    resolve(span, [start, start + TAU], &turns, surface, resolution)
}

/// The implicit equation's value. Along a circle, and along an ellipse unless the surface is a
/// torus, it has no harmonic above the second.
fn implicit_value(surface: &Surface, point: Vec3) -> f64 {
    let local = surface.frame.to_local(point);
    match surface.form {
        Form::Plane | Form::Free { .. } => local.z,
        Form::Ruled { radius, sin, cos } => {
            local.truncate().length_squared() * cos * cos - (radius * cos + local.z * sin).powi(2)
        }
        Form::Round { major: 0.0, minor } => local.length_squared() - minor * minor,
        Form::Round { major, minor } => {
            let (radius, rest) = (local.truncate().length(), local.z * local.z - minor * minor);
            ((radius - major).powi(2) + rest) * ((radius + major).powi(2) + rest)
        }
    }
}

/// A parameter far from the surface, and the turning points in the turn that starts there.
/// They separate the contacts, and every tangency is one of them.
pub fn conic_turning_points(conic: &Conic, surface: &Surface) -> (f64, Roots) {
    let values =
        OCTANTS.map(|(cos, sin)| implicit_value(surface, conic.centre + conic.u * cos + conic.v * sin));
    let furthest = (0..8).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs())).unwrap_or(0);
    // Fourier coefficients about the opposite point, which the half-angle substitution maps to zero.
    let [mut a0, mut a1, mut b1, mut a2, mut b2] = [0.0; 5];
    for (k, (cos, sin)) in OCTANTS.into_iter().enumerate() {
        let (value, (cos2, sin2)) = (values[(furthest + 4 + k) % 8], OCTANTS[2 * k % 8]);
        a0 += 0.5 * value;
        a1 += value * cos;
        b1 += value * sin;
        a2 += value * cos2;
        b2 += value * sin2;
    }
    let quartic =
        Quartic([a0 + a1 + a2, 2.0 * b1 + 4.0 * b2, 2.0 * a0 - 6.0 * a2, 2.0 * b1 - 4.0 * b2, a0 - a1 + a2]);
    let start = furthest as f64 * FRAC_PI_4;
    let turns = quartic.turning_points([-HALF_ANGLE_LIMIT, HALF_ANGLE_LIMIT]);
    (start, turns.iter().map(|x| start + PI + 2.0 * x.atan()).collect())
}

//! Lines and conics against curved surfaces.
//!
//! The surface's implicit equation along the curve is a polynomial of degree four at most. Its
//! turning points separate the contacts, which are then judged and found on the true distance.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI, TAU};

use super::Meeting;
use super::stations::{Station, contacts};
use crate::Vec3;
use crate::geometry::{Conic, Form, Span, Surface};
use crate::numeric::polynomial::{Quartic, Roots};
use crate::numeric::roots::{Sample, opposite_signs, root_between};
use crate::numeric::trig::atan2;
use crate::resolution::{LAST_STEP, Resolution, SIZE_GAP};
use crate::space::bounds::hull;

/// The cosine and sine of each eighth of a turn.
const OCTANTS: [(f64, f64); 8] = {
    let s = FRAC_1_SQRT_2;
    [(1.0, 0.0), (s, s), (0.0, 1.0), (-s, s), (-1.0, 0.0), (-s, -s), (0.0, -1.0), (s, -s)]
};

/// Bounds the tangent of half the angle at a turning point. The leading coefficient is the
/// largest sample, which keeps the roots well inside this.
const HALF_ANGLES: [f64; 2] = [-64.0, 64.0];

fn lies_on(surface: &Surface, point: Vec3, resolution: Resolution) -> bool {
    resolution.is_zero(surface.distance(point)) || resolution.is_zero(surface.mirror_distance(point))
}

/// `guess` places the crossing between two parameters by the polynomial, and the curve bends little within `scale`.
fn resolve(
    (span, scale): (&Span, f64),
    (ends, turns): ([f64; 2], &[f64]),
    (surface, resolution): (&Surface, Resolution),
    guess: impl Fn([f64; 2]) -> Option<f64>,
) -> Meeting {
    let distance = |t: f64| surface.distance(span.curve.point(t));
    let mut stations = [Station { t: 0.0, distance: 0.0, turning: false }; 6];
    let count = turns.len() + 2;
    for (k, station) in stations[..count].iter_mut().enumerate() {
        let turning = k > 0 && k + 1 < count;
        let t = if turning { turns[k - 1] } else { ends[k.min(1)] };
        *station = Station { t, distance: distance(t), turning };
    }
    // The polynomial has fewer digits than the distance, which one Newton step makes up unless it is shallow there.
    let polished = |t: f64| {
        let (point, derivative) = span.curve.evaluate(t);
        let (distance, normal) = surface.probe(point);
        let (slope, radius) = (normal.dot(derivative), surface.local_radius(point).min(scale));
        (distance.abs() * derivative.length_squared() < LAST_STEP * radius * slope * slope)
            .then(|| t - distance / slope)
    };
    let root = |a: Sample, b: Sample| {
        let quick = guess([a.0, b.0]).and_then(polished).filter(|&t| a.0 < t && t < b.0);
        quick.unwrap_or_else(|| root_between(distance, a, b))
    };
    Meeting::within(span, contacts(&stations[..count], root, resolution))
}

/// The root between two arguments, if the values there show one.
fn root_within(quartic: &Quartic, [start, end]: [f64; 2]) -> Option<f64> {
    let [first, last] = [(start, quartic.value(start)), (end, quartic.value(end))];
    (start < end && opposite_signs(first.1, last.1)).then(|| quartic.root_between(first, last))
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
    // The equation, with the place and the unit of its variable.
    let (quartic, middle, unit) = match surface.form {
        Form::Plane | Form::Free { .. } => (Quartic([start.z, step.z, 0.0, 0.0, 0.0]), 0.0, 1.0),
        Form::Ruled { radius, sin, cos } => {
            let (flat_start, flat_step) = (start.truncate() * cos, step.truncate() * cos);
            let (reach, growth) = (radius * cos + start.z * sin, step.z * sin);
            let (rate, bend) =
                (flat_start.dot(flat_step) - reach * growth, flat_step.length_squared() - growth * growth);
            turns.push(-rate / bend);
            (Quartic([flat_start.length_squared() - reach * reach, 2.0 * rate, bend, 0.0, 0.0]), 0.0, 1.0)
        }
        Form::Round { major: 0.0, minor } => {
            let nearest = -start.dot(step);
            turns.push(nearest);
            (
                Quartic([(start + step * nearest).length_squared() - minor * minor, 0.0, 1.0, 0.0, 0.0]),
                nearest,
                1.0,
            )
        }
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
            (quartic, middle, unit)
        }
    };
    // A touch at or just beyond an end still decides what the line does on its way there.
    let is_on = |t: f64| resolution.is_zero(surface.distance(span.curve.point(t)));
    let [start, end] = span.range;
    turns
        .retain(|&mut t| (t > start && t < end) || (t.is_finite() && is_on(t.clamp(start, end)) && is_on(t)));
    let ends = turns.iter().fold(span.range, |ends, &t| hull(ends, [t; 2]));
    let guess =
        |range: [f64; 2]| Some(middle + unit * root_within(&quartic, range.map(|t| (t - middle) / unit))?);
    resolve((span, f64::INFINITY), (ends, &turns), (surface, resolution), guess)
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
    let (start, quartic) = in_half_angle(conic, surface);
    let places = quartic.turning_points(HALF_ANGLES);
    let turns: Roots = places.iter().map(|&x| parameter(start, x)).collect();
    let guess = |range: [f64; 2]| {
        let place =
            |k: usize| turns.iter().position(|&t| t == range[k]).map_or(HALF_ANGLES[k], |turn| places[turn]);
        Some(parameter(start, root_within(&quartic, [place(0), place(1)])?))
    };
    let scale = conic.u.length_squared().min(conic.v.length_squared()) / reach;
    resolve((span, scale), ([start, start + TAU], &turns), (surface, resolution), guess)
}

/// The implicit equation's value. Along a circle, and along an ellipse unless the surface is a
/// torus, it has no harmonic above the second.
#[inline]
fn implicit_value(form: Form, local: Vec3) -> f64 {
    match form {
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
    let (start, quartic) = in_half_angle(conic, surface);
    (start, quartic.turning_points(HALF_ANGLES).iter().map(|&x| parameter(start, x)).collect())
}

/// The parameter at a value of the variable of [`in_half_angle`].
#[inline]
fn parameter(start: f64, x: f64) -> f64 {
    start + PI + 2.0 * atan2(x, 1.0)
}

/// A parameter far from the surface, and the equation in the tangent of half the angle from the opposite one.
fn in_half_angle(conic: &Conic, surface: &Surface) -> (f64, Quartic) {
    let frame = &surface.frame;
    let (centre, u, v) =
        (frame.to_local(conic.centre), frame.vector_to_local(conic.u), frame.vector_to_local(conic.v));
    let (mut values, mut furthest) = ([0.0; 8], 0);
    for (k, (cos, sin)) in OCTANTS.into_iter().enumerate() {
        values[k] = implicit_value(surface.form, centre + u * cos + v * sin);
        if values[k].abs() >= values[furthest].abs() {
            furthest = k;
        }
    }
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
    (furthest as f64 * FRAC_PI_4, quartic)
}

//! Turns an integral over a face of a surface of revolution into one along its edges.
//!
//! With H(u, v) the integral of the density along the meridian, the face's integral is that of
//! -H du round its loops. On a sphere or a torus no H is both continuous and regular, so each panel
//! uses the H that suits it and pays for the switch with a wedge of the surface. The sum is then
//! right up to a whole number of times the entire surface.

use std::f64::consts::{PI, TAU};

use super::quadrature::Rule;
use crate::Vec3;
use crate::geometry::{Form, Surface};
use crate::numeric::trig::nearest_whole;
use crate::numeric::wrap;
use crate::resolution::RESOLUTION;

/// In radians. H is switched this far from an equator, on which the vertices of blends lie. An edge of a body
/// brings its term along from another frame, so rounding must not decide on which side a vertex counts.
const OFF_EQUATOR: f64 = 0.001_370_9;

/// Tells the points of a sphere, or of a torus with poles, that are reckoned from its upper pole.
#[inline]
pub fn north_of(surface: &Surface) -> impl Fn(Vec3) -> bool {
    let level = match surface.form {
        Form::Round { major, minor } => OFF_EQUATOR * (minor * minor - major * major).max(0.0).sqrt(),
        _ => 0.0,
    };
    move |point| (point - surface.frame.origin).dot(surface.frame.z) > level
}

/// Several densities on a surface of revolution, integrated together.
pub trait Density<const N: usize> {
    /// The integral per unit of `u`, along the meridian in a direction from the axis.
    fn strip(&self, radial: Vec3, v_range: [f64; 2]) -> [f64; N];

    /// The integral over all `v`, from u = 0 to this `u`.
    fn wedge(&self, u: f64) -> [f64; N];
}

pub fn add_scaled<const N: usize>(sum: &mut [f64; N], terms: [f64; N], factor: f64) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * factor);
}

/// The area of a closed surface, and the flux of the position from its pivot.
pub fn whole_surface(surface: &Surface) -> [f64; 2] {
    if let Some(free) = &surface.free {
        let mut sums = [0.0; 5];
        free.across_top().for_each(|(at, weight)| add_scaled(&mut sums, free.sums_below(at), weight));
        return [sums[0], sums[1]];
    }
    super::area::AreaAndFlux(surface).wedge(TAU)
}

/// One edge's share of the integral over the face on its left.
#[inline]
pub fn along_edge<const N: usize>(surface: &Surface, rule: &Rule, density: &impl Density<N>) -> [f64; N] {
    let (form, is_ring) = (surface.form, surface.form.is_ring());
    let is_round = matches!(form, Form::Round { .. });
    let poles = (is_round && !is_ring).then(|| form.v_range());
    let is_north = north_of(surface);
    // On a ring, `v` jumps by a turn on the far side from the datum.
    let datum = surface.datum();
    let v_of = |point: Vec3| {
        if is_ring { wrap(surface.v_of(point), datum - PI + OFF_EQUATOR, TAU) } else { surface.v_of(point) }
    };
    let mut sum = [0.0; N];
    let (mut start, mut first_step) = (rule.start, 0);
    for &(end, last_step) in &rule.panels {
        let steps = &rule.steps[first_step..last_step];
        let middle = steps[steps.len() / 2].point;
        let base = poles.map_or(datum, |poles| poles[usize::from(is_north(middle))]);
        let middle_v = if is_round { v_of(middle) } else { 0.0 };
        let turns_to_middle =
            |v: f64| if is_round { nearest_whole((middle_v - v) * TAU.recip()) } else { 0.0 };
        for step in steps {
            let (at, radial) = surface.polar(step.point);
            if at.x > 0.0 {
                let (v, du) = (form.v_at(at), surface.frame.z.cross(radial).dot(step.along) / at.x);
                // A step across a gap at a pole divides rounding by rounding. It cannot turn far.
                let du = if at.x < RESOLUTION { du.clamp(-2.0 * TAU, 2.0 * TAU) } else { du };
                add_scaled(&mut sum, density.strip(radial, [base, v + TAU * turns_to_middle(v)]), -du);
            }
        }
        for (point, sign) in [(start, -1.0), (end, 1.0)] {
            // How many whole meridians this panel's H exceeds the point's own by.
            let excess = match poles {
                Some(_) => f64::from(is_north(point)) - f64::from(is_north(middle)),
                None if is_ring => turns_to_middle(v_of(point)),
                None => 0.0,
            };
            if excess != 0.0 {
                add_scaled(&mut sum, density.wedge(surface.frame.azimuth(point)), sign * excess);
            }
        }
        (start, first_step) = (end, last_step);
    }
    sum
}

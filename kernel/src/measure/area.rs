//! What one edge adds to the area of a face, and to the volume behind it.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use glam::DVec2;
use smallvec::SmallVec;

use super::cap;
use super::quadrature::{Rule, Step, composite};
use super::stokes::{Density, along_edge};
use crate::geometry::{Conic, Curve, Form, Span, Surface};
use crate::numeric::excess_over_sine;
use crate::numeric::trig::sin_cos;
use crate::resolution::{EVEN_RULE_CHANGE, EXACT_FIT, Resolution, UNDER_HALF_TURN};
use crate::{Frame, Vec3};

/// How many even steps round a loop are held against as many between them, in turn.
const EVEN_STEPS: [usize; 2] = [16, 32];

/// The area, and the flux of the position from the surface's pivot.
pub struct AreaAndFlux<'a>(pub &'a Surface);

/// A strip of a flat arc's surface. The closed form would be a difference of terms as large as the
/// whole surface, so each point is placed by its small step from the strip's start.
fn flat_strip(surface: &Surface, minor: f64, [from, to]: [f64; 2]) -> [f64; 2] {
    let (start, datum) = (surface.form.meridian_point(from).x, surface.datum());
    composite([0.0, to - from], FRAC_PI_4).fold([0.0; 2], |[area, flux], (step, weight)| {
        let radius = start - 2.0 * minor * (from + 0.5 * step).sin() * (0.5 * step).sin();
        let rise = 0.5 * (from - datum + step);
        let height = 2.0 * minor * (datum + rise).cos() * rise.sin();
        let ((sin, cos), part) = ((from + step).sin_cos(), weight * minor * radius);
        [area + part, flux + part * (radius * cos + height * sin)]
    })
}

impl Density<2> for AreaAndFlux<'_> {
    #[inline]
    fn strip(&self, _: Vec3, [from, to]: [f64; 2]) -> [f64; 2] {
        // Written in the width and the middle, so that a narrow strip keeps its digits.
        let (width, middle) = (to - from, 0.5 * (from + to));
        match self.0.form {
            Form::Plane | Form::Free { .. } => [0.0; 2],
            Form::Ruled { radius, sin, cos } => {
                let area = width * (radius + sin * middle);
                [area, area * radius * cos]
            }
            Form::Round { minor, .. } if self.0.belt.is_some() => flat_strip(self.0, minor, [from, to]),
            Form::Round { major, minor } => {
                let ((half_sin, half_cos), cos) = (sin_cos(0.5 * width), sin_cos(middle).1);
                let of_cos = 2.0 * cos * half_sin;
                let of_cos_squared = 0.5 * width + (2.0 * cos * cos - 1.0) * half_sin * half_cos;
                let area = minor * (major * width + minor * of_cos);
                [area, minor * (area + major * (major * of_cos + minor * of_cos_squared))]
            }
        }
    }

    fn wedge(&self, u: f64) -> [f64; 2] {
        self.strip(Vec3::ZERO, self.0.form.v_range()).map(|value| value * u)
    }
}

/// Measures edges one after another, reusing its memory.
#[derive(Default)]
pub struct EdgeMeasurer {
    uniform: Rule,
    adaptive: Rule,
}

impl EdgeMeasurer {
    /// Returns the vector area between the edge and the chord of its vertices, and reports the
    /// edge's term of area and flux on each of the curved `surfaces` by its index.
    #[inline]
    pub fn measure(
        &mut self,
        (span, ends): (&Span, Option<[Vec3; 2]>),
        surfaces: &[&Surface],
        resolution: Resolution,
        mut report: impl FnMut(usize, [f64; 2]),
    ) -> Vec3 {
        if surfaces.is_empty() || !(span.has_notes() || surfaces.iter().any(|surface| surface.is_free())) {
            return self.measure_analytic((span, ends), surfaces, resolution, report);
        }
        let mut bulge = None;
        for (index, surface) in surfaces.iter().enumerate() {
            let view = super::free::view_on(span, ends, surface);
            report(index, view.area_and_flux);
            // A track knows where the edge is not smooth.
            if bulge.is_none() || surface.is_free() {
                bulge = Some(surface.frame.vector_to_world(view.bulge));
            }
        }
        bulge.unwrap_or_default()
    }

    /// The same from scratch, where all the surfaces are analytic.
    pub fn measure_analytic(
        &mut self,
        (span, ends): (&Span, Option<[Vec3; 2]>),
        surfaces: &[&Surface],
        resolution: Resolution,
        mut report: impl FnMut(usize, [f64; 2]),
    ) -> Vec3 {
        if ends.is_none()
            && span.closed
            && span.curve.is_gentle_loop()
            && let Some(bulge) = self.round_loop(span, surfaces, &mut report)
        {
            return bulge;
        }
        if let (Curve::Circle(circle), None, true, [surface]) = (&span.curve, ends, span.closed, surfaces)
            && let Form::Ruled { radius, sin: 0.0, .. } = surface.form
            && is_parallel(circle, surface, resolution)
        {
            // The rim of a plain hole, which is the commonest edge of all.
            let (point, derivative) = circle.at(1.0, 0.0);
            report(0, on_cylinder(&surface.frame, radius, &[Step { point, along: derivative * TAU }]));
            return circle.normal() * PI;
        }
        // A straight edge is measured from vertex to vertex, on curved faces as on flat ones.
        let chord = ends.filter(|[a, b]| span.curve.is_line() && a != b).map(|[a, b]| Span::segment(a, b));
        let span = chord.as_ref().unwrap_or(span);
        let mut is_laid = false;
        let mut lay = |rule: &mut Rule| {
            if !std::mem::replace(&mut is_laid, true) {
                rule.lay_adaptive(span, ends, surfaces);
            }
        };
        let conic =
            if let Curve::Circle(conic) | Curve::Ellipse(conic) = &span.curve { Some(conic) } else { None };
        let arc = ends
            .zip(conic)
            .map(|(ends, conic)| (ends, [conic.evaluate(span.range[0]), conic.evaluate(span.range[1])]));
        for (index, surface) in surfaces.iter().enumerate() {
            let term = match &span.curve {
                Curve::Line { .. } if surface.form.is_cylinder() => self.uniform(span, ends, surface),
                Curve::Circle(circle) if is_parallel(circle, surface, resolution) => {
                    self.uniform(span, ends, surface)
                }
                Curve::Circle(circle) if is_short_meridian(span, circle, surface) => {
                    self.uniform(span, ends, surface)
                }
                Curve::Circle(circle)
                    if let Some(area) = cap::area_term((span, circle), arc, surface, resolution) =>
                {
                    [area, area * surface.form.size()]
                }
                Curve::Ellipse(ellipse) if is_section_of_cylinder(ellipse, surface, resolution) => {
                    self.ellipse_on_cylinder(ellipse, span, ends, surface)
                }
                _ => {
                    lay(&mut self.adaptive);
                    area_and_flux(surface, &self.adaptive)
                }
            };
            report(index, term);
        }
        match (&span.curve, arc) {
            (Curve::Line { .. }, _) => Vec3::ZERO,
            (Curve::Circle(conic) | Curve::Ellipse(conic), None) => conic.normal() * PI,
            (Curve::Circle(conic) | Curve::Ellipse(conic), Some(([start, end], places))) => {
                let [first, last] = [places[0].0 - start, places[1].0 - start];
                let sweep = span.range[1] - span.range[0];
                0.5 * (conic.normal() * excess_over_sine(sweep) + first.cross(last) + last.cross(end - start))
            }
            _ => {
                lay(&mut self.adaptive);
                self.adaptive.bulge()
            }
        }
    }

    /// By even steps, which are doubled until that changes nothing. None if it does not soon.
    fn round_loop(
        &mut self,
        span: &Span,
        surfaces: &[&Surface],
        report: &mut dyn FnMut(usize, [f64; 2]),
    ) -> Option<Vec3> {
        let mut sums = |count: usize, shift: f64| {
            self.adaptive.lay_even(span, count, shift);
            let rule = &self.adaptive;
            let terms = surfaces.iter().map(|surface| DVec2::from(area_and_flux(surface, rule)));
            surfaces
                .iter()
                .all(|surface| is_charted_smoothly(surface, &rule.steps))
                .then(|| (rule.bulge(), terms.collect::<SmallVec<[DVec2; 2]>>()))
        };
        let (mut bulge, mut terms) = sums(EVEN_STEPS[0], 0.0)?;
        for count in EVEN_STEPS {
            let (other_bulge, other_terms) = sums(count, 0.5)?;
            let limit = EVEN_RULE_CHANGE * bulge.length();
            let mut is_settled = bulge.distance(other_bulge) <= limit;
            bulge = bulge.midpoint(other_bulge);
            for ((term, other), surface) in terms.iter_mut().zip(other_terms).zip(surfaces) {
                let change = (*term - other).abs();
                is_settled &=
                    change.x <= limit && change.y <= limit * (surface.form.size() + bulge.length().sqrt());
                *term = term.midpoint(other);
            }
            if is_settled {
                terms.iter().enumerate().for_each(|(index, &term)| report(index, term.into()));
                return Some(bulge);
            }
        }
        None
    }

    fn uniform(&mut self, span: &Span, ends: Option<[Vec3; 2]>, surface: &Surface) -> [f64; 2] {
        self.uniform.lay_uniform(span, ends);
        area_and_flux(surface, &self.uniform)
    }

    /// `u` grows evenly with the parameter, so the rule with one step only has the mean height wrong.
    fn ellipse_on_cylinder(
        &mut self,
        ellipse: &Conic,
        span: &Span,
        ends: Option<[Vec3; 2]>,
        surface: &Surface,
    ) -> [f64; 2] {
        let [area, flux] = self.uniform(span, ends, surface);
        let (axis, radius, sweep) = (surface.frame.z, surface.form.size(), span.range[1] - span.range[0]);
        let swing = (ellipse.evaluate(span.at_share(0.5)).0 - ellipse.centre).dot(axis);
        let excess =
            radius * swing * 2.0 * excess_over_sine(0.5 * sweep) * ellipse.normal().dot(axis).signum();
        [area + excess, flux + excess * radius]
    }
}

/// Whether a loop stays a step from the axis, and is too short to go round a tube. A chart jumps at a pole
/// and across its seam, where even steps would agree on a wrong sum.
fn is_charted_smoothly(surface: &Surface, steps: &[Step]) -> bool {
    let is_clear = |step: &Step| {
        surface.frame.to_local(step.point).truncate().length_squared() > step.along.length_squared()
    };
    let is_short = |minor: f64| steps.iter().map(|step| step.along.length()).sum::<f64>() < 1.5 * PI * minor;
    match surface.form {
        form if form.is_cylinder() => true,
        Form::Round { major, minor } if major != 0.0 && !is_short(minor) => false,
        _ => steps.iter().all(is_clear),
    }
}

/// A merged edge lies just off the surface. The flux through the strip between the two keeps the
/// cell closed, without which a thin cell would be lost in the error of a thick neighbour.
fn area_and_flux(surface: &Surface, rule: &Rule) -> [f64; 2] {
    if let Form::Ruled { radius, sin: 0.0, .. } = surface.form {
        return on_cylinder(&surface.frame, radius, &rule.steps);
    }
    let [area, flux] = along_edge(surface, rule, &AreaAndFlux(surface));
    if surface.form.is_sphere() && surface.belt.is_none() {
        return [area, flux];
    }
    let pivot = surface.pivot();
    let through_strip = |step: &Step| {
        let (gap, normal) = surface.probe(step.point);
        gap * (step.point - pivot).dot(normal.cross(step.along))
    };
    [area, flux + rule.steps.iter().map(through_strip).sum::<f64>()]
}

/// The same for a cylinder, which needs no root and has no pole.
fn on_cylinder(frame: &Frame, radius: f64, steps: &[Step]) -> [f64; 2] {
    let (mut area, mut strip) = (0.0, 0.0);
    for step in steps {
        let (point, along) = (frame.to_local(step.point), frame.vector_to_local(step.along));
        let squared = point.truncate().length_squared();
        let swept = point.z * point.truncate().perp_dot(along.truncate()) / squared;
        area -= swept;
        strip += swept * (squared - radius * radius);
    }
    [area * radius, area * radius * radius + 0.5 * strip]
}

fn is_centred(conic: &Conic, surface: &Surface, resolution: Resolution) -> bool {
    resolution.finest().is_zero(surface.unturned(conic.centre).x)
}

fn is_parallel(circle: &Conic, surface: &Surface, resolution: Resolution) -> bool {
    let wobble = circle.u.dot(surface.frame.z).abs() + circle.v.dot(surface.frame.z).abs();
    resolution.finest().is_zero(wobble) && is_centred(circle, surface, resolution)
}

/// Of a ring torus, as the seam between two bands of a blend is. It has no step in `u`, so only its ends count.
/// Under half a turn, any of its points tells on which lap of `v` they are.
fn is_short_meridian(span: &Span, circle: &Conic, surface: &Surface) -> bool {
    let Form::Round { major, minor } = surface.form else { return false };
    surface.form.is_ring() && surface.belt.is_none() && span.range[1] - span.range[0] < UNDER_HALF_TURN && {
        let east = surface.eastward(circle.centre);
        let wobble = circle.u.dot(east).abs() + circle.v.dot(east).abs();
        let shift = surface.unturned(circle.centre).distance(DVec2::X * major);
        wobble + shift + (circle.u.length() - minor).abs() <= EXACT_FIT
    }
}

fn is_section_of_cylinder(ellipse: &Conic, surface: &Surface, resolution: Resolution) -> bool {
    let (u, v) = (surface.frame.across(ellipse.u), surface.frame.across(ellipse.v));
    let is_round = resolution
        .finest()
        .is_zero((surface.frame.z.cross(u) * u.cross(v).dot(surface.frame.z).signum()).distance(v));
    surface.form.is_cylinder() && is_round && is_centred(ellipse, surface, resolution)
}

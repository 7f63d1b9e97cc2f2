//! Adaptive Gauss-Legendre rules along a curve.

use crate::Vec3;
use crate::geometry::{Curve, Form, Span, Surface};
use crate::resolution::{POLE_PANEL, QUADRATURE_ERROR, rounding};

/// The eight-point rule on [-1, 1]: places and weights of one half.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_47),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

/// All its places, in order.
pub const GAUSS_PLACES: [f64; 8] =
    [-GAUSS[3].0, -GAUSS[2].0, -GAUSS[1].0, -GAUSS[0].0, GAUSS[0].0, GAUSS[1].0, GAUSS[2].0, GAUSS[3].0];

const MAX_DEPTH: usize = 20;

/// The places and weights of the rule on one interval.
#[inline]
pub fn gauss(start: f64, end: f64) -> [(f64, f64); 8] {
    let (middle, half) = (0.5 * (start + end), 0.5 * (end - start));
    std::array::from_fn(|index| {
        let (place, weight) =
            if index < 4 { (-GAUSS[3 - index].0, GAUSS[3 - index].1) } else { GAUSS[index - 4] };
        (middle + half * place, half * weight)
    })
}

/// A rule with panels no longer than `longest`.
pub fn composite([start, end]: [f64; 2], longest: f64) -> impl Iterator<Item = (f64, f64)> {
    let count = ((end - start).abs() / longest).ceil().max(1.0);
    let width = (end - start) / count;
    (0..count as usize).flat_map(move |k| gauss(start + width * k as f64, start + width * (k + 1) as f64))
}

/// A point of the curve, and the derivative there times its weight.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub point: Vec3,
    pub along: Vec3,
}

/// A line integral's rule for one edge, from vertex to vertex.
#[derive(Default)]
pub struct Rule {
    pub start: Vec3,
    pub steps: Vec<Step>,
    /// The end of each short panel, and the number of steps up to it.
    pub panels: Vec<(Vec3, usize)>,
}

impl Rule {
    /// Starts a rule. The curve may miss its vertices by the resolution, and a step across each
    /// gap keeps every loop exactly closed.
    fn lay(&mut self, span: &Span, ends: Option<[Vec3; 2]>, body: impl FnOnce(&mut Rule, Vec3) -> Vec3) {
        let first = span.curve.point(span.range[0]);
        let [start, end] = ends.unwrap_or([first; 2]);
        self.start = start;
        self.steps.clear();
        self.panels.clear();
        self.steps.extend((first != start).then_some(Step { point: first, along: first - start }));
        let last = body(self, first);
        self.steps.extend((last != end).then_some(Step { point: last, along: end - last }));
        self.panels.pop();
        self.panels.push((end, self.steps.len()));
    }

    /// A rule with one step, which is exact for an integrand that is constant along the edge.
    pub fn lay_uniform(&mut self, span: &Span, ends: Option<[Vec3; 2]>) {
        self.lay(span, ends, |rule, first| {
            let (point, derivative) = match &span.curve {
                Curve::Circle(circle) if span.closed => circle.at(1.0, 0.0),
                curve => curve.evaluate(span.at_share(0.5)),
            };
            rule.steps.push(Step { point, along: derivative * (span.range[1] - span.range[0]) });
            if span.closed { first } else { span.curve.point(span.range[1]) }
        });
    }

    /// Even steps round a closed curve, the first at a share of one step. Where the curve and the integrand
    /// are smooth all round, twice the steps give twice the digits.
    pub fn lay_even(&mut self, span: &Span, count: usize, shift: f64) {
        let step = (span.range[1] - span.range[0]) / count as f64;
        self.steps.clear();
        self.steps.extend((0..count).map(|k| {
            let (point, derivative) = span.curve.evaluate(span.range[0] + step * (k as f64 + shift));
            Step { point, along: derivative * step }
        }));
        self.start = self.steps[0].point;
        self.panels.clear();
        self.panels.push((self.start, count));
    }

    /// The vector area between the curve and the chord from its start.
    pub fn bulge(&self) -> Vec3 {
        0.5 * self.steps.iter().map(|step| (step.point - self.start).cross(step.along)).sum::<Vec3>()
    }

    /// A rule for any integrand that is smooth in the charts of these surfaces.
    pub fn lay_adaptive(&mut self, span: &Span, ends: Option<[Vec3; 2]>, surfaces: &[&Surface]) {
        self.lay(span, ends, |rule, first| {
            let shortest = POLE_PANEL * (span.range[1] - span.range[0]);
            let mut from = (span.range[0], first);
            let mut knots = span.smooth_knots();
            if let Curve::Circle(_) | Curve::Ellipse(_) = span.curve {
                // A panel of no length at the centre of a torus with no hole would be on neither side of it.
                knots.retain(|t| {
                    span.range.contains(t) || span.range.iter().all(|end| (*t - end).abs() > shortest)
                });
            }
            for &t in &knots[1..] {
                let to = (t, span.curve.point(t));
                rule.add_panel(&span.curve, [from, to], (surfaces, shortest), (0, f64::INFINITY));
                from = to;
            }
            from.1
        });
    }

    fn add_panel(
        &mut self,
        curve: &Curve,
        [from, to]: [(f64, Vec3); 2],
        (surfaces, shortest): (&[&Surface], f64),
        (depth, parent_error): (usize, f64),
    ) {
        let chord = to.1 - from.1;
        let length = chord.length();
        let is_too_long = |surface: &&Surface| length > longest_panel(surface, 0.5 * (from.1 + to.1));
        let mut error = f64::INFINITY;
        if depth == MAX_DEPTH || to.0 - from.0 <= shortest || !surfaces.iter().any(is_too_long) {
            let steps = gauss(from.0, to.0).map(|(t, weight)| {
                let (point, derivative) = curve.evaluate(t);
                Step { point, along: derivative * weight }
            });
            // The steps must add up to the chord, which measures the rule's error for free.
            let shortfall = chord - steps.iter().map(|step| step.along).sum::<Vec3>();
            error = shortfall.length();
            let is_accurate = error <= QUADRATURE_ERROR * length + 8.0 * rounding(to.1.abs().max_element());
            let is_only_rounding = error.is_nan() || error > 0.2 * parent_error;
            if is_accurate || is_only_rounding || depth == MAX_DEPTH {
                // Making up the shortfall keeps it from being multiplied by a long lever.
                self.steps.extend(steps.map(|step| Step { along: step.along + shortfall / 8.0, ..step }));
                return self.panels.push((to.1, self.steps.len()));
            }
        }
        let t = 0.5 * (from.0 + to.0);
        let middle = (t, curve.point(t));
        self.add_panel(curve, [from, middle], (surfaces, shortest), (depth + 1, error));
        self.add_panel(curve, [middle, to], (surfaces, shortest), (depth + 1, error));
    }
}

/// A chart is singular on the axis, which a panel must stay well away from for its length.
fn longest_panel(surface: &Surface, point: Vec3) -> f64 {
    match surface.form {
        Form::Plane | Form::Ruled { sin: 0.0, .. } | Form::Free { .. } => f64::INFINITY,
        _ => 0.8 * surface.local_radius(point),
    }
}

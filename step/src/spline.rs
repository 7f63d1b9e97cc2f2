//! B-spline curves and polylines, as far as is needed to lay points along them.

use cellform_kernel::Vec3;

use crate::curve::steps;
use crate::error::{ErrorKind, Result};
use crate::limits::MAX_DEGREE;
use crate::space::Units;
use crate::text::{Entity, Field};
use crate::tolerance::{CLOSED_SPLINE, SAME_END};

const EDGE_STEPS: u32 = 32;
/// The search for a vertex starts from this many points of each span, and then narrows by thirds.
const SEARCH_STEPS: usize = 8;
const NARROWINGS: usize = 40;

/// Its parameter grows by one over each span between knots.
pub struct Spline {
    degree: usize,
    /// Each point times its weight, and the weight.
    controls: Vec<(Vec3, f64)>,
    knots: Vec<f64>,
    /// The index of the first knot of each span that has a width. Never empty.
    spans: Vec<usize>,
}

fn numbers(field: Field) -> Result<Vec<f64>> {
    field.list()?.map(Field::number).collect()
}

/// None if they are not `count` in all.
fn knots_of(curve: &Entity, degree: usize, count: usize) -> Result<Option<Vec<f64>>> {
    if !curve.is("B_SPLINE_CURVE_WITH_KNOTS") {
        let knot = |index: usize| match () {
            () if curve.is("UNIFORM_CURVE") => index,
            () if curve.is("BEZIER_CURVE") => index.clamp(1, count - 2).saturating_sub(1) / degree,
            () => index.clamp(degree, count - degree - 1),
        };
        return Ok(Some((0..count).map(|index| knot(index) as f64).collect()));
    }
    let [repeats, values] =
        [0, 1].map(|index| numbers(curve.declared("B_SPLINE_CURVE_WITH_KNOTS", 6, index)));
    let all =
        values?.into_iter().zip(repeats?).flat_map(|(knot, times)| std::iter::repeat_n(knot, times as usize));
    let knots: Vec<f64> = all.take(count + 1).collect();
    Ok((knots.len() == count && knots.is_sorted()).then_some(knots))
}

impl Spline {
    pub fn read(curve: &Entity, units: Units) -> Result<Spline> {
        let kinds = ["B_SPLINE_CURVE_WITH_KNOTS", "BEZIER_CURVE", "UNIFORM_CURVE", "QUASI_UNIFORM_CURVE"];
        let (degree, points) = if curve.keyword() == "POLYLINE" {
            (1, curve.field(1))
        } else if kinds.iter().any(|kind| curve.is(kind)) {
            (
                curve.declared("B_SPLINE_CURVE", 1, 0).number()? as usize,
                curve.declared("B_SPLINE_CURVE", 1, 1),
            )
        } else {
            return Err(curve.unexpected("a line, a conic, a polyline or a B-spline curve"));
        };
        if degree > MAX_DEGREE {
            return Err(curve.error(ErrorKind::Limit, format!("the spline's degree is above {MAX_DEGREE}")));
        }
        let points: Vec<Vec3> = points.list()?.map(|point| units.point(point)).collect::<Result<_>>()?;
        let weights = if curve.is("RATIONAL_B_SPLINE_CURVE") {
            numbers(curve.declared("RATIONAL_B_SPLINE_CURVE", 6, 0))?
        } else {
            vec![1.0; points.len()]
        };
        let unsound =
            || curve.error(ErrorKind::Entity, "the spline's degree, points, weights and knots do not agree");
        if !(1..points.len()).contains(&degree) || weights.len() != points.len() {
            return Err(unsound());
        }
        let knots = knots_of(curve, degree, points.len() + degree + 1)?.ok_or_else(unsound)?;
        let spans: Vec<usize> =
            (degree..points.len()).filter(|&index| knots[index] < knots[index + 1]).collect();
        let controls =
            points.into_iter().zip(weights).map(|(point, weight)| (point * weight, weight)).collect();
        if spans.is_empty() { Err(unsound()) } else { Ok(Spline { degree, controls, knots, spans }) }
    }

    /// By de Boor's algorithm.
    fn point(&self, parameter: f64) -> Vec3 {
        let place = (parameter as usize).min(self.spans.len() - 1);
        let (span, degree, knots) = (self.spans[place], self.degree, &self.knots);
        let t = knots[span] + (knots[span + 1] - knots[span]) * (parameter - place as f64);
        let mut row = [(Vec3::ZERO, 0.0); MAX_DEGREE + 1];
        row[..=degree].copy_from_slice(&self.controls[span - degree..=span]);
        for level in 1..=degree {
            for k in (level..=degree).rev() {
                let (low, high) = (knots[span - degree + k], knots[span + 1 + k - level]);
                let (share, before, after) = ((t - low) / (high - low), row[k - 1], row[k]);
                row[k] = (before.0.lerp(after.0, share), before.1 + (after.1 - before.1) * share);
            }
        }
        row[degree].0 / row[degree].1
    }

    /// `coarse` are its points at the search's steps.
    fn parameter_of(&self, point: Vec3, coarse: &[Vec3]) -> f64 {
        let to_chord = |pair: &[Vec3]| {
            let chord = pair[1] - pair[0];
            let share = (point - pair[0]).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
            (pair[0] + chord * share.clamp(0.0, 1.0)).distance_squared(point)
        };
        let nearest = coarse.windows(2).map(to_chord).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let nearest = nearest.map_or(0, |nearest| nearest.0);
        let around = [nearest.saturating_sub(1), (nearest + 2).min(coarse.len() - 1)];
        let [mut low, mut high] = around.map(|step| step as f64 / SEARCH_STEPS as f64);
        for _ in 0..NARROWINGS {
            let inner = [low + (high - low) / 3.0, high - (high - low) / 3.0];
            let [first, second] = inner.map(|t| self.point(t).distance_squared(point));
            [low, high] = if first < second { [low, inner[1]] } else { [inner[0], high] };
        }
        0.5 * (low + high)
    }

    /// In the curve's own direction. On a closed curve they may pass its start.
    pub fn points_between(&self, ends: [Vec3; 2]) -> Vec<Vec3> {
        let (count, period) = (SEARCH_STEPS * self.spans.len(), self.spans.len() as f64);
        let coarse: Vec<Vec3> =
            (0..=count).map(|step| self.point(step as f64 / SEARCH_STEPS as f64)).collect();
        let length: f64 = coarse.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let is_closed = coarse[0].distance(coarse[count]) <= CLOSED_SPLINE * length;
        let [start, end] = ends.map(|end| self.parameter_of(end, &coarse));
        let range = match (ends[0].distance(ends[1]) < SAME_END, is_closed) {
            (true, true) => [start, start + period],
            (true, false) => [0.0, period],
            (false, true) if end < start => [start, end + period],
            (false, _) => [start, end],
        };
        steps(range, EDGE_STEPS).map(|t| self.point(if t > period { t - period } else { t })).collect()
    }
}

//! The curves of edges, and their division into chords.

use std::f64::consts::TAU;
use std::sync::Arc;

use cellform_kernel::{CurveGeometry, Edge, Vec3};

use super::chart::Chart;
use crate::tolerance::{AZIMUTH_STEP, CHART_BEND, MOST_HALVINGS, SAME_COORDINATE};

#[derive(Clone, Debug)]
pub enum Curve<'a> {
    Line {
        origin: Vec3,
        direction: Vec3,
    },
    /// A circle or an ellipse, with unit axes.
    Conic {
        centre: Vec3,
        axes: [Vec3; 2],
        radii: [f64; 2],
    },
    /// A spline, or the intersection of two surfaces.
    Free(Edge<'a>),
    /// Where one coordinate of a free-form surface is fixed. The other is the parameter.
    Level {
        surface: Arc<cellform_kernel::Chart>,
        axis: usize,
        level: f64,
    },
}

/// A point of a curve.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub t: f64,
    pub point: Vec3,
    /// Its place among a mesh's points.
    pub id: u32,
}

/// The greatest angle of an arc that stays within `sag` of its chord.
pub fn arc_step(radius: f64, sag: f64) -> f64 {
    (8.0 * sag / radius).sqrt()
}

impl<'a> Curve<'a> {
    pub fn of(edge: Edge<'a>) -> Curve<'a> {
        let (frame, radii) = match edge.curve() {
            CurveGeometry::Line { origin, direction } => return Curve::Line { origin, direction },
            CurveGeometry::Circle { frame, radius } => (frame, [radius; 2]),
            CurveGeometry::Ellipse { frame, x_radius, y_radius } => (frame, [x_radius, y_radius]),
            _ => return Curve::Free(edge),
        };
        Curve::Conic { centre: frame.origin(), axes: [frame.x(), frame.y()], radii }
    }

    pub fn is_line(&self) -> bool {
        matches!(self, Curve::Line { .. })
    }

    #[inline]
    pub fn point(&self, t: f64) -> Vec3 {
        match *self {
            Curve::Line { origin, direction } => origin + direction * t,
            Curve::Conic { centre, axes, radii } => {
                let (sin, cos) = t.sin_cos();
                centre + axes[0] * (radii[0] * cos) + axes[1] * (radii[1] * sin)
            }
            Curve::Free(edge) => edge.point_at(t),
            Curve::Level { ref surface, axis, level } => {
                surface.evaluate(if axis == 0 { [level, t] } else { [t, level] }).0
            }
        }
    }

    pub fn sample(&self, t: f64) -> Sample {
        Sample { t, point: self.point(t), id: u32::MAX }
    }

    /// Parameters over a range, ends included, between which the curve is smooth and turns little.
    pub fn knots(&self, [start, end]: [f64; 2]) -> Vec<f64> {
        if let Curve::Level { surface, axis, .. } = self {
            let laps = [0.0, TAU].map(|lap| lap + TAU * (start / TAU).floor());
            let breaks = laps
                .into_iter()
                .flat_map(|lap| surface.breaks()[1 - axis][1..].iter().map(move |at| at + lap));
            let inner = breaks.filter(|&t| t > start + SAME_COORDINATE && t < end - SAME_COORDINATE);
            return [start].into_iter().chain(inner).chain([end]).collect();
        }
        let Curve::Free(edge) = self else { return even([start, end], TAU / 8.0).collect() };
        // The range of a closed edge runs past its own once its start has been moved.
        let (own, [first, last]) = (edge.knots(), edge.range());
        let again = own.iter().skip(1).map(|t| t + (last - first)).filter(|_| end > last);
        let mut knots = vec![start];
        knots.extend(own.iter().copied().chain(again).filter(|&t| t > start && t < end));
        knots.push(end);
        // A knot beside an end would only make a needlessly short piece.
        let is_short = |end: f64, knot: f64, next: f64| (knot - end).abs() < 0.1 * (next - knot).abs();
        if matches!(knots[..], [end, knot, next, ..] if is_short(end, knot, next)) {
            knots.remove(1);
        }
        if matches!(knots[..], [.., next, knot, end] if is_short(end, knot, next)) {
            knots.remove(knots.len() - 2);
        }
        knots
    }

    /// Chords that stay within `sag` of the curve, and along which it turns by about `angle` at most.
    /// Only a line is ever one chord.
    pub fn divide(&self, range: [f64; 2], sag: f64, angle: f64) -> Vec<Sample> {
        let parameters = match *self {
            Curve::Line { .. } => return range.map(|t| self.sample(t)).to_vec(),
            Curve::Conic { radii: [a, b], .. } => {
                let step = arc_step(a.max(b), sag).min(angle).min(0.5 * (range[1] - range[0]));
                if a == b {
                    return even(range, step).map(|t| self.sample(t)).collect();
                }
                even(range, step).collect()
            }
            Curve::Free(_) | Curve::Level { .. } => match self.knots(range)[..] {
                [start, end] => vec![start, 0.5 * (start + end), end],
                ref knots => knots.to_vec(),
            },
        };
        let samples: Vec<Sample> = parameters.into_iter().map(|t| self.sample(t)).collect();
        self.halve_until(&samples, |from, to| {
            let chord = to.point - from.point;
            // An arc stands off its chord by an eighth of its length times its angle.
            let limit = sag.min(0.13 * angle * chord.length());
            [0.25, 0.5, 0.75].into_iter().all(|share| {
                let offset = self.point(from.t + share * (to.t - from.t)) - from.point;
                offset.cross(chord).length() <= limit * chord.length() + f64::EPSILON * from.point.length()
            })
        })
    }

    /// Adds points where the curve bends in the chart of a free-form surface, or runs far in it.
    fn follow_chart(&self, samples: &[Sample], chart: &Chart, clearance: f64) -> Option<Vec<Sample>> {
        let gap = if let Curve::Free(edge) = self { edge.gap() } else { 0.0 };
        let poles: Vec<Vec3> = chart.poles().into_iter().flatten().map(|v| chart.pole_point(v)).collect();
        let is_fine = |from: &Sample, to: &Sample| {
            let length = from.point.distance(to.point);
            let at_pole =
                |sample: &Sample| poles.iter().any(|pole| pole.distance(sample.point) <= CHART_BEND * length);
            let first = chart.coordinates(from.point);
            let mut ends = [first, chart.lift(chart.coordinates(to.point), first)];
            // A pole has every `u`.
            if let Some(end) = [from, to].into_iter().position(at_pole) {
                ends[end].x = ends[1 - end].x;
            }
            let middle = chart.surface.probe(self.point(from.t.midpoint(to.t)));
            let off = chart.evaluate(ends[0].midpoint(ends[1])).0.distance(self.point(from.t.midpoint(to.t)));
            let stride = (ends[1] - ends[0]).abs().max_element();
            length <= 4.0 * (clearance + gap + middle.0.abs())
                || (stride <= AZIMUTH_STEP && off <= CHART_BEND * length + middle.0.abs())
        };
        Some(self.halve_until(samples, is_fine)).filter(|finer| finer.len() > samples.len())
    }

    /// Adds points where the curve swings round the axis of a surface, as it does beside a pole.
    /// None if it needs no more.
    pub fn follow_axis(&self, samples: &[Sample], chart: &Chart, clearance: f64) -> Option<Vec<Sample>> {
        if chart.is_free() {
            return self.follow_chart(samples, chart, clearance);
        }
        let least_cos = AZIMUTH_STEP.cos();
        let is_fine = |from: &Sample, to: &Sample| {
            let [from, to] = [from, to].map(|sample| chart.across(sample.point));
            let [a, b] = [from, to].map(|across| across.length());
            a.min(b) <= clearance || from.dot(to) >= least_cos * a * b
        };
        let is_done = chart.is_plane() || self.is_line() || samples.windows(2).all(|s| is_fine(&s[0], &s[1]));
        (!is_done).then(|| self.halve_until(samples, is_fine))
    }

    /// Halves each interval until it passes a test.
    pub fn halve_until(&self, samples: &[Sample], is_fine: impl Fn(&Sample, &Sample) -> bool) -> Vec<Sample> {
        let mut pending: Vec<(Sample, u32)> = samples.iter().rev().map(|&sample| (sample, 0)).collect();
        let mut done: Vec<Sample> = Vec::with_capacity(2 * samples.len());
        while let Some((to, depth)) = pending.pop() {
            match done.last() {
                Some(from) if depth < MOST_HALVINGS && !is_fine(from, &to) => {
                    pending.extend([(to, depth + 1), (self.sample(0.5 * (from.t + to.t)), depth + 1)]);
                }
                _ => done.push(to),
            }
        }
        done
    }

    /// Where a function of the point changes sign between two parameters. The nearer end if it does not.
    pub fn root(&self, [mut a, mut b]: [f64; 2], function: impl Fn(Vec3) -> f64) -> f64 {
        let [mut at_a, mut at_b] = [a, b].map(|t| function(self.point(t)));
        if at_a * at_b >= 0.0 {
            return if at_a.abs() <= at_b.abs() { a } else { b };
        }
        // False position, in which an end that stays counts for half as much each time.
        for _ in 0..64 {
            let t = b - at_b * (b - a) / (at_b - at_a);
            let at_t = function(self.point(t));
            if at_t == 0.0 || t == a || t == b {
                return t;
            }
            (a, at_a) = if at_t * at_b < 0.0 { (b, at_b) } else { (a, 0.5 * at_a) };
            (b, at_b) = (t, at_t);
        }
        b
    }
}

/// Evenly spaced values over a range, ends included, no further apart than `step`.
pub fn even([start, end]: [f64; 2], step: f64) -> impl DoubleEndedIterator<Item = f64> {
    // Rounding must not add a piece to a range that the step divides.
    let count = (((end - start).abs() / step * (1.0 - 8.0 * f64::EPSILON)).ceil() as u32).max(1);
    (0..=count)
        .map(move |k| if k == count { end } else { start + (end - start) * f64::from(k) / f64::from(count) })
}

//! Any curve against any surface, by subdividing until the distance has a known shape.
//!
//! The shape of a piece is judged from the distance and the slope at its ends and its middle, so
//! this is a sampled decision. A search that cannot settle within its budget fails.

use super::stations::{Station, contacts};
use super::{Contacts, Meeting};
use crate::Vec3;
use crate::error::{Check, Fault};
use crate::geometry::curve::Knots;
use crate::geometry::{Curve, Form, Span, Surface};
use crate::numeric::roots::{opposite_signs, root_between};
use crate::resolution::Resolution;

/// The budget of a search. Where rounding is all there is to see, subdividing never ends by itself.
const MAX_DEPTH: usize = 48;
const STATIONS_PER_KNOT: usize = 512;
/// Bounds the length of a piece between knots by its chord.
const ARC_TO_CHORD: f64 = 1.25;
/// How many times its error in the rise a quadratic is taken to miss the slope by, at worst.
const MODEL_SAFETY: f64 = 8.0;
/// A distance that varies by less than this share of the resolution has nothing to find.
const FLAT_SHARE: f64 = 0.25;
/// A slope that is this many times its bend at both ends keeps its sign between them.
const SIGN_MARGIN: f64 = 2.0;
/// A slope that changes by this many times its bend does so in one direction. Four is the limit
/// for a quadratic.
const MONOTONE_MARGIN: f64 = 8.0;
/// The weights of the slopes at the near end, the middle and the far end in a quadratic's mean
/// over its near half.
const HALF_MEAN: [f64; 3] = [5.0 / 12.0, 8.0 / 12.0, -1.0 / 12.0];

#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    point: Vec3,
    distance: f64,
    /// How far it is beyond the margins of a free-form surface.
    aside: f64,
    /// Per unit of length, since a traced curve's speed jumps at its knots.
    slope: f64,
}

struct Search<'a> {
    curve: &'a Curve,
    surface: &'a Surface,
    resolution: Resolution,
    stations: Vec<Station>,
    most_stations: usize,
}

pub fn meet(span: &Span, surface: &Surface, resolution: Resolution) -> Result<Meeting, Fault> {
    let Some(knots) = opened(span, |point| resolution.is_zero(surface.distance(point))) else {
        return Ok(Meeting::Along);
    };
    Ok(Meeting::within(span, search(&span.curve, &knots, surface, resolution)?))
}

/// The knots of a span, or None if it is on the surface at them and between them. A closed curve is
/// opened where it is off the surface, so no contact is cut in two.
pub(super) fn opened(span: &Span, is_on: impl Fn(Vec3) -> bool) -> Option<Knots> {
    let knots = span.curve.knots(span.range);
    let middles = knots.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    let clear = knots.iter().copied().chain(middles).find(|&t| !is_on(span.curve.point(t)))?;
    Some(if span.closed { span.curve.knots(span.range.map(|t| t + clear - span.range[0])) } else { knots })
}

/// The contacts from the first of some knots to the last.
pub(super) fn search(
    curve: &Curve,
    knots: &[f64],
    surface: &Surface,
    resolution: Resolution,
) -> Result<Contacts, Fault> {
    let distance = |t: f64| {
        let point = curve.point(t);
        if surface.is_free() { surface.probe(point).0 } else { surface.distance(point) }
    };
    let mut search = Search {
        curve,
        surface,
        resolution,
        stations: Vec::with_capacity(4 * knots.len()),
        most_stations: STATIONS_PER_KNOT * knots.len(),
    };
    let mut last = search.sample(knots[0]);
    search.push(&last, false);
    for &t in &knots[1..] {
        let first = std::mem::replace(&mut last, search.sample(t));
        search.refine(&first, &last, 0)?;
    }

    // An open free curve ends in a singular point or outside the faces, and what lingers on the
    // surface there belongs to that end.
    let is_clear = |station: &Station| !resolution.is_zero(station.distance);
    let stations = &search.stations;
    let first = stations.iter().position(is_clear).unwrap_or(0);
    let last = stations.iter().rposition(is_clear).unwrap_or(0);
    Ok(contacts(&stations[first..=last], |a, b| root_between(distance, a, b), resolution))
}

impl Search<'_> {
    fn sample(&self, t: f64) -> Sample {
        let (point, derivative) = self.curve.evaluate(t);
        let (distance, normal, aside) = if self.surface.is_free() {
            self.surface.sound(point)
        } else {
            let (distance, normal) = self.surface.probe(point);
            (distance, normal, 0.0)
        };
        Sample { t, point, distance, aside, slope: normal.dot(derivative.normalize()) }
    }

    fn push(&mut self, sample: &Sample, turning: bool) {
        self.stations.push(Station { t: sample.t, distance: sample.distance, turning });
    }

    /// Adds the stations after `a`, up to and including `b`.
    fn refine(&mut self, a: &Sample, b: &Sample, depth: usize) -> Result<(), Fault> {
        let length = ARC_TO_CHORD * a.point.distance(b.point);
        // The sign may change far from a free-form surface, where the nearest point jumps.
        let apart = match self.surface.is_free() {
            true => a.distance.abs().max(a.aside) + b.distance.abs().max(b.aside),
            false => (a.distance + b.distance).abs(),
        };
        if apart > length + self.resolution.reach() {
            self.push(b, false);
            return Ok(());
        }
        let middle = self.sample(0.5 * (a.t + b.t));
        if length > self.resolution.length && !self.is_understood(a, &middle, b, length) {
            if depth == MAX_DEPTH || self.stations.len() >= self.most_stations {
                return Err(Check::ContactBudget.at(middle.point));
            }
            self.refine(a, &middle, depth + 1)?;
            return self.refine(&middle, b, depth + 1);
        }
        for (from, to) in [(a, &middle), (&middle, b)] {
            if opposite_signs(from.slope, to.slope) {
                let turn = root_between(|t| self.sample(t).slope, (from.t, from.slope), (to.t, to.slope));
                self.push(&self.sample(turn), true);
            }
            self.push(to, false);
        }
        Ok(())
    }

    /// Whether the slopes at these three samples show every turning point that matters.
    fn is_understood(&self, a: &Sample, middle: &Sample, b: &Sample, length: f64) -> bool {
        if self.is_too_long([a, middle, b].map(|sample| sample.point), length) {
            return false;
        }
        let (before, after) = (a.point.distance(middle.point), middle.point.distance(b.point));
        let [first, centre, last] = [a, middle, b].map(|sample| sample.slope * (before + after));
        // How far each half's rise is from what a slope that is quadratic would give.
        let error = [(a, middle, before, first, last), (middle, b, after, last, first)]
            .map(|(from, to, width, near, far)| {
                let mean_slope =
                    (HALF_MEAN[0] * near + HALF_MEAN[1] * centre + HALF_MEAN[2] * far) / (before + after);
                (to.distance - from.distance - width * mean_slope).abs()
            })
            .into_iter()
            .sum::<f64>();
        // Bounds on how far the distance moves from its middle, and the slope from a straight line.
        let swing = first.abs().max(centre.abs()).max(last.abs()) + MODEL_SAFETY * error;
        let bend = (centre - 0.5 * (first + last)).abs() + MODEL_SAFETY * error;
        let stays_off = middle.distance.abs() > swing + self.resolution.length;
        let is_flat = swing < FLAT_SHARE * self.resolution.length;
        let is_monotone = first * last > 0.0 && first.abs().min(last.abs()) > SIGN_MARGIN * bend;
        let turns_at_most_once = (first - last).abs() > MONOTONE_MARGIN * bend;
        stays_off || is_flat || is_monotone || turns_at_most_once || swing < self.waver(middle.point)
    }

    /// Whether the surface's normal may turn much along a piece. Into the funnel of a torus with no
    /// hole, the radius is tiny but counts only across the axis.
    fn is_too_long(&self, [a, middle, b]: [Vec3; 3], length: f64) -> bool {
        // On a free-form surface the knots see to that.
        let radius = if self.surface.is_free() { f64::INFINITY } else { self.surface.local_radius(middle) };
        let Form::Round { minor, .. } = self.surface.form else { return length > radius };
        let across = |step: Vec3| ARC_TO_CHORD * self.surface.frame.across(step).length();
        length > radius && (length > minor || across(middle - a) + across(b - middle) > radius)
    }

    /// How far rounding moves a traced curve sideways. Halving shows no shape that is smaller.
    fn waver(&self, point: Vec3) -> f64 {
        let Curve::Traced(traced) = self.curve else { return 0.0 };
        let [a, b] = &traced.surfaces;
        self.resolution.drift(a.sine_with(b, point)).min(self.resolution.widest_drift())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Frame;

    #[test]
    fn a_search_among_rounding_errors_gives_up() {
        let frame = Frame::about(Vec3::new(0.1, 0.2, 0.3), Vec3::new(0.6, 0.0, 0.8));
        let torus = Surface::new(frame, Form::Round { major: 5.0, minor: 2.0 });
        let verdict =
            |length| meet(&torus.parallel(0.7), &torus, Resolution { length, ..Resolution::nominal(10.0) });
        assert!(matches!(verdict(1e-7), Ok(Meeting::Along)));
        assert!(matches!(verdict(1e-20), Err(Fault { check: Check::ContactBudget, .. })));
    }
}

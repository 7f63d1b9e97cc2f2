//! Any curve against any surface, by subdividing until the distance has a known shape.

use super::stations::{Station, contacts};
use super::{Contact, Meeting};
use crate::Vec3;
use crate::geometry::{Curve, Span, Surface};
use crate::numeric::roots::{opposite_signs, root_between};
use crate::resolution::Resolution;

const MAX_DEPTH: usize = 24;

/// Where rounding is all there is to see, subdividing never ends by itself.
const STATIONS_PER_KNOT: usize = 128;

/// Bounds the length of a piece between knots by its chord.
const ARC_TO_CHORD: f64 = 1.25;

#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    point: Vec3,
    distance: f64,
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

pub fn meet(span: &Span, surface: &Surface, resolution: Resolution) -> Meeting {
    let distance = |t: f64| surface.distance(span.curve.point(t));
    let knots = span.curve.knots(span.range);
    let middles = knots.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    let Some(clear) = knots.iter().copied().chain(middles).find(|&t| !resolution.is_zero(distance(t))) else {
        return Meeting::Along;
    };
    // A closed curve is opened where it is off the surface, so no contact is cut in two.
    let knots =
        if span.closed { span.curve.knots(span.range.map(|t| t + clear - span.range[0])) } else { knots };

    let mut search = Search {
        curve: &span.curve,
        surface,
        resolution,
        stations: Vec::with_capacity(4 * knots.len()),
        most_stations: STATIONS_PER_KNOT * knots.len(),
    };
    let mut last = search.sample(knots[0]);
    search.push(&last, false);
    for &t in &knots[1..] {
        let first = std::mem::replace(&mut last, search.sample(t));
        search.refine(&first, &last, 0);
    }

    // An open free curve ends in a singular point or outside the faces, and what lingers on the
    // surface there belongs to that end.
    let is_clear = |station: &Station| !resolution.is_zero(station.distance);
    let stations = &search.stations;
    let first = stations.iter().position(is_clear).unwrap_or(0);
    let last = stations.iter().rposition(is_clear).unwrap_or(0);
    let found = contacts(&stations[first..=last], distance, resolution).into_iter();
    Meeting::At(found.filter_map(|contact| Some(Contact { t: span.admit(contact.t)?, ..contact })).collect())
}

impl Search<'_> {
    fn sample(&self, t: f64) -> Sample {
        let (point, derivative) = self.curve.evaluate(t);
        let (distance, normal) = self.surface.probe(point);
        Sample { t, point, distance, slope: normal.dot(derivative.normalize()) }
    }

    fn push(&mut self, sample: &Sample, turning: bool) {
        self.stations.push(Station { t: sample.t, distance: sample.distance, turning });
    }

    /// Adds the stations after `a`, up to and including `b`.
    fn refine(&mut self, a: &Sample, b: &Sample, depth: usize) {
        let length = ARC_TO_CHORD * a.point.distance(b.point);
        if (a.distance + b.distance).abs() > length + self.resolution.reach() {
            return self.push(b, false);
        }
        let middle = self.sample(0.5 * (a.t + b.t));
        if depth < MAX_DEPTH
            && self.stations.len() < self.most_stations
            && length > self.resolution.length
            && !self.is_understood(a, &middle, b, length)
        {
            self.refine(a, &middle, depth + 1);
            return self.refine(&middle, b, depth + 1);
        }
        for (from, to) in [(a, &middle), (&middle, b)] {
            if opposite_signs(from.slope, to.slope) {
                let turn = root_between(|t| self.sample(t).slope, (from.t, from.slope), (to.t, to.slope));
                self.push(&self.sample(turn), true);
            }
            self.push(to, false);
        }
    }

    /// Whether the slopes at these three samples show every turning point that matters.
    fn is_understood(&self, a: &Sample, middle: &Sample, b: &Sample, length: f64) -> bool {
        if length > self.surface.local_radius(middle.point) {
            return false;
        }
        let (before, after) = (a.point.distance(middle.point), middle.point.distance(b.point));
        let [first, centre, last] = [a, middle, b].map(|sample| sample.slope * (before + after));
        // How far each half's rise is from what a slope that is quadratic would give.
        let error = [(a, middle, before, first, last), (middle, b, after, last, first)]
            .map(|(from, to, width, near, far)| {
                let mean_slope = (5.0 * near + 8.0 * centre - far) / (12.0 * (before + after));
                (to.distance - from.distance - width * mean_slope).abs()
            })
            .into_iter()
            .sum::<f64>();
        let swing = first.abs().max(centre.abs()).max(last.abs()) + 8.0 * error;
        let bend = (centre - 0.5 * (first + last)).abs() + 8.0 * error;
        let stays_off = middle.distance.abs() > swing + self.resolution.length;
        let is_flat = swing < 0.25 * self.resolution.length;
        let is_monotone = first * last > 0.0 && first.abs().min(last.abs()) > 2.0 * bend;
        let turns_at_most_once = (first - last).abs() > 8.0 * bend;
        stays_off || is_flat || is_monotone || turns_at_most_once
    }
}

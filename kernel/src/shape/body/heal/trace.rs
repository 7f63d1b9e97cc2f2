//! Lays waypoints along the true section of two surfaces, from one end of a guide to the other.
//!
//! A piece is halved until its cubic lies close to the section. At an end where the surfaces are
//! tangent, Newton's method fails, so there it is halved until the cubic itself is on both.

use std::sync::Arc;

use super::fit::distance_from;
use crate::Vec3;
use crate::geometry::traced::{Traced, Waypoint, interpolate, settle};
use crate::geometry::{Curve, Span, Surface};
use crate::resolution::{GOOD_FIT, SMOOTH_SINE};

const MOST_NODES: usize = 2048;
const MOST_HALVINGS: usize = 24;
/// The cosine of the most that a tangent may differ from its piece's chord.
const STRAIGHT: f64 = 0.98;
/// How far the middle of a cubic may be from the section, as a share of its chord.
const CLOSE: f64 = 2e-3;
/// A point of the guide is used while it is no further from the section than this share of the piece.
const TRUSTED: f64 = 0.1;

#[derive(Clone, Copy)]
struct Stop {
    point: Vec3,
    /// None where the surfaces are tangent.
    tangent: Option<Vec3>,
}

struct Tracer<'a> {
    surfaces: &'a [Surface; 2],
    waypoints: Vec<Waypoint>,
}

pub fn trace(surfaces: &[Surface; 2], guide: &[Vec3]) -> Option<Span> {
    let last = guide.len() - 1;
    // The guide's very next point may be closer to the vertex than it is accurate.
    let step = (last / 8).max(1);
    let end = |point: Vec3, onward: Vec3| {
        let tangent = surfaces[0].normal(point).cross(surfaces[1].normal(point));
        let is_apex = surfaces.iter().any(|surface| surface.apex_near(point, GOOD_FIT).is_some());
        let is_regular = !is_apex && tangent.length() > SMOOTH_SINE;
        Stop { point, tangent: is_regular.then(|| tangent.normalize() * tangent.dot(onward).signum()) }
    };
    let from = end(guide[0], guide[step] - guide[0]);
    let to = end(guide[last], guide[last] - guide[last - step]);
    let mut tracer = Tracer { surfaces, waypoints: Vec::new() };
    tracer.cover([from, to], guide, 0)?;
    let singular_ends = [from, to].map(|stop| stop.tangent.is_none());
    let closed = from.point == to.point && singular_ends == [false; 2];
    let traced = Traced::new(surfaces.clone(), tracer.waypoints, closed, singular_ends);
    let range = [0.0, traced.length()];
    Some(Span::open(Curve::Traced(Arc::new(traced)), range))
}

/// A missing tangent mirrors the other, as on a circle.
fn nodes_of([from, to]: [Stop; 2]) -> Option<[Waypoint; 2]> {
    let chord = (to.point - from.point).try_normalize()?;
    let waypoint = |own: Stop, other: Stop| {
        let mirrored = other.tangent.map_or(chord, |tangent| 2.0 * chord.dot(tangent) * chord - tangent);
        Waypoint { point: own.point, tangent: own.tangent.unwrap_or(mirrored) }
    };
    Some([waypoint(from, to), waypoint(to, from)])
}

impl Tracer<'_> {
    fn stop_near(&self, guess: Vec3, onward: Vec3) -> Option<Stop> {
        let (point, [a, b]) = settle(self.surfaces, guess, onward)?;
        let tangent = a.cross(b).try_normalize()?;
        Some(Stop { point, tangent: Some(tangent * tangent.dot(onward).signum()) })
    }

    /// `guide` runs from one stop to the other, and has only its ends once it is used up.
    fn cover(&mut self, stops: [Stop; 2], guide: &[Vec3], depth: usize) -> Option<()> {
        let waypoints = nodes_of(stops);
        if let Some(waypoints) = waypoints.filter(|waypoints| depth > 0 && self.is_settled(stops, waypoints))
        {
            self.waypoints.extend(self.waypoints.is_empty().then_some(waypoints[0]));
            self.waypoints.push(waypoints[1]);
            return Some(());
        }
        (depth < MOST_HALVINGS && self.waypoints.len() < MOST_NODES).then_some(())?;
        let half = guide.len() / 2;
        let guided = (guide.len() > 2).then(|| {
            let step = (half / 4).max(1);
            let stop = self.stop_near(guide[half], guide[half + step] - guide[half - step])?;
            let room = stops.map(|end| end.point.distance(guide[half]));
            (stop.point.distance(guide[half]) <= TRUSTED * room[0].min(room[1])).then_some(stop)
        });
        let (middle, guides) = match guided.flatten() {
            Some(stop) => (stop, [&guide[..=half], &guide[half..]]),
            None => {
                let [from, to] = waypoints?;
                let (guess, chord) = (interpolate(&from, &to, 0.5).0, to.point - from.point);
                let stop = self.stop_near(guess, chord)?;
                (stop.point.distance(guess) <= 0.5 * chord.length()).then_some((stop, [&[][..]; 2]))?
            }
        };
        self.cover([stops[0], middle], guides[0], depth + 1)?;
        self.cover([middle, stops[1]], guides[1], depth + 1)
    }

    fn is_settled(&self, stops: [Stop; 2], [from, to]: &[Waypoint; 2]) -> bool {
        let chord = to.point - from.point;
        if [from, to].iter().any(|waypoint| waypoint.tangent.dot(chord) < STRAIGHT * chord.length()) {
            return false;
        }
        let guesses = [0.25, 0.5, 0.75].map(|share| interpolate(from, to, share).0);
        if stops.iter().any(|stop| stop.tangent.is_none()) {
            let at_ends = distance_from(self.surfaces, from.point) + distance_from(self.surfaces, to.point);
            return guesses
                .iter()
                .all(|&guess| distance_from(self.surfaces, guess) <= at_ends + 0.1 * GOOD_FIT);
        }
        // Beside a tangency the next branch is near, and the piece must be short to keep to its own.
        let [a, b] = self.surfaces;
        let sines = [from, to].map(|waypoint| a.sine_with(b, waypoint.point));
        sines[0].max(sines[1]) <= 4.0 * sines[0].min(sines[1])
            && guesses.iter().all(|&guess| {
                let found = settle(self.surfaces, guess, chord);
                found.is_some_and(|(point, _)| point.distance(guess) <= CLOSE * chord.length())
            })
    }
}

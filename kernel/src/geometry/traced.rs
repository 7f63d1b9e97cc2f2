//! The true intersection curve of any two surfaces.
//!
//! Waypoints on the curve only guide the evaluation: a point is found by Newton's method on both
//! surfaces, in the plane across the chord between two waypoints. The parameter is the length along the chords.

use glam::DVec2;

use super::Surface;
use super::curve::Knots;
use crate::numeric::wrap;
use crate::resolution::rounding;
use crate::{Bounds, Vec3};

/// How far a piece may stray from its chord, as a share of the chord. Marching keeps it less.
const SAG: f64 = 0.15;

const NEWTON_STEPS: usize = 24;

#[derive(Clone, Copy, Debug)]
pub struct Waypoint {
    pub point: Vec3,
    /// A unit vector.
    pub tangent: Vec3,
}

#[derive(Clone, Debug)]
pub struct Traced {
    pub surfaces: [Surface; 2],
    /// At least two. In a closed curve the last repeats the first.
    pub waypoints: Vec<Waypoint>,
    /// Where each waypoint is in the charts of the free-form surfaces. Empty if there is none.
    pub feet: Vec<[DVec2; 2]>,
    /// The parameter at each waypoint.
    pub knots: Vec<f64>,
    pub closed: bool,
    /// Whether the curve starts, and ends, in a singular point. The short piece that reaches one
    /// is interpolated, since rounding would throw Newton's method further off than that.
    pub singular_ends: [bool; 2],
    pub bounds: Bounds,
}

/// Moves a guess onto both surfaces, at right angles to `across`. Returns the point and the
/// surfaces' normals there.
#[inline]
pub fn settle(surfaces: &[Surface; 2], guess: Vec3, across: Vec3) -> Option<(Vec3, [Vec3; 2])> {
    let [a, b] = surfaces;
    if a.is_free() || b.is_free() {
        return settle_from(surfaces, feet_of(surfaces, guess), guess, across);
    }
    let floor = rounding(guess.abs().max_element() + a.magnitude().max(b.magnitude()));
    let mut point = guess;
    for _ in 0..NEWTON_STEPS {
        let ((from_a, normal_a), (from_b, normal_b)) = (a.probe(point), b.probe(point));
        if from_a.abs() <= floor && from_b.abs() <= floor {
            return Some((point, [normal_a, normal_b]));
        }
        point -= newton_step([(from_a, normal_a), (from_b, normal_b)], across);
    }
    None
}

#[inline]
fn newton_step([(from_a, normal_a), (from_b, normal_b)]: [(f64, Vec3); 2], across: Vec3) -> Vec3 {
    // Subtracting the two equations keeps the step accurate where the normals nearly agree.
    let sense = normal_a.dot(normal_b).signum();
    let (gap, gap_normal) = (from_b - sense * from_a, normal_b - sense * normal_a);
    let (first, second) = (gap_normal.cross(across), across.cross(normal_a));
    (first * from_a + second * gap) / normal_a.dot(first)
}

fn feet_of(surfaces: &[Surface; 2], point: Vec3) -> [DVec2; 2] {
    surfaces
        .each_ref()
        .map(|surface| if surface.is_free() { surface.coordinates(point) } else { DVec2::ZERO })
}

/// As [`settle`], with a place in the chart of each free-form surface that moves along with the point.
fn settle_from(
    surfaces: &[Surface; 2],
    mut feet: [DVec2; 2],
    guess: Vec3,
    across: Vec3,
) -> Option<(Vec3, [Vec3; 2])> {
    let least =
        4.0 * rounding(guess.abs().max_element() + surfaces[0].magnitude().max(surfaces[1].magnitude()));
    let mut point = guess;
    for step in 0..NEWTON_STEPS {
        // A surface of a high degree has more rounding in it.
        let (floor, mut worst) = (least * (1 + step * step / 8) as f64, 0.0f64);
        let mut jets = [None; 2];
        let probes = [0, 1].map(|k| {
            let Surface { frame, free: Some(free), .. } = &surfaces[k] else {
                return surfaces[k].probe(point);
            };
            let foot = free.foot_at(feet[k], free.jet(feet[k], false), frame.to_local(point));
            (worst, jets[k]) = (worst.max(foot.aside), Some((free, foot.jet)));
            (foot.height, frame.vector_to_world(foot.normal))
        });
        if worst <= floor && probes.iter().all(|probe| probe.0.abs() <= floor) {
            return Some((point, probes.map(|probe| probe.1)));
        }
        point = Some(point - newton_step(probes, across)).filter(|point| point.is_finite())?;
        for (k, (free, jet)) in jets.into_iter().enumerate().filter_map(|(k, jet)| Some((k, jet?))) {
            feet[k] = free.towards(feet[k], &jet, surfaces[k].frame.to_local(point));
        }
    }
    None
}

/// The cubic from one waypoint to the next, as a graph over their chord: point and derivative.
#[inline]
pub fn interpolate(from: &Waypoint, to: &Waypoint, s: f64) -> (Vec3, Vec3) {
    let chord = to.point - from.point;
    let [lead, trail] = [from, to]
        .map(|waypoint| waypoint.tangent * (chord.length_squared() / waypoint.tangent.dot(chord)) - chord);
    let rest = 1.0 - s;
    (
        from.point + chord * s + (lead * rest - trail * s) * (s * rest),
        chord + lead * (rest * (1.0 - 3.0 * s)) - trail * (s * (2.0 - 3.0 * s)),
    )
}

impl Traced {
    pub fn new(
        surfaces: [Surface; 2],
        waypoints: Vec<Waypoint>,
        closed: bool,
        singular_ends: [bool; 2],
    ) -> Traced {
        Traced::with_feet(surfaces, waypoints, None, closed, singular_ends)
    }

    pub fn with_feet(
        surfaces: [Surface; 2],
        waypoints: Vec<Waypoint>,
        feet: Option<Vec<[DVec2; 2]>>,
        closed: bool,
        singular_ends: [bool; 2],
    ) -> Traced {
        let charted = waypoints.iter().take_while(|_| surfaces.iter().any(Surface::is_free));
        let feet =
            feet.unwrap_or_else(|| charted.map(|waypoint| feet_of(&surfaces, waypoint.point)).collect());
        let mut knots = vec![0.0; waypoints.len()];
        let mut bounds = Bounds::EMPTY;
        for index in 1..waypoints.len() {
            let (a, b) = (waypoints[index - 1].point, waypoints[index].point);
            knots[index] = knots[index - 1] + a.distance(b);
            bounds = bounds.union(Bounds::between(a, b).padded(SAG * a.distance(b)));
        }
        Traced { surfaces, waypoints, feet, knots, closed, singular_ends, bounds }
    }

    pub fn length(&self) -> f64 {
        self.knots[self.pieces()]
    }

    /// Knots strictly inside a range, which on a closed curve may run past the period.
    pub fn push_knots(&self, [start, end]: [f64; 2], knots: &mut Knots) {
        let laps = self
            .period()
            .map_or(0..=0, |period| (start / period).floor() as i32..=(end / period).floor() as i32);
        for lap in laps {
            let all = self.knots[1..].iter().map(|knot| knot + f64::from(lap) * self.length());
            knots.extend(all.filter(|&t| t > start && t < end));
        }
    }

    pub fn pieces(&self) -> usize {
        self.waypoints.len() - 1
    }

    pub fn period(&self) -> Option<f64> {
        self.closed.then(|| self.length())
    }

    /// The point and the derivative.
    pub fn evaluate(&self, t: f64) -> (Vec3, Vec3) {
        let t = self.period().map_or(t, |period| wrap(t, 0.0, period));
        let piece = self.knots[1..self.pieces()].partition_point(|&knot| knot <= t);
        let width = self.knots[piece + 1] - self.knots[piece];
        let (point, derivative) = self.evaluate_piece(piece, (t - self.knots[piece]) / width);
        (point, derivative / width)
    }

    /// Whether a parameter is in a piece that is only interpolated.
    pub fn is_beside_singular_end(&self, t: f64) -> bool {
        (self.singular_ends[0] && t < self.knots[1])
            || (self.singular_ends[1] && t > self.knots[self.pieces() - 1])
    }

    fn evaluate_piece(&self, piece: usize, s: f64) -> (Vec3, Vec3) {
        let (from, to) = (&self.waypoints[piece], &self.waypoints[piece + 1]);
        let chord = to.point - from.point;
        if s == 0.0 && self.feet.is_empty() {
            return (from.point, from.tangent * (chord.length_squared() / from.tangent.dot(chord)));
        }
        let guess = interpolate(from, to, s);
        if (piece == 0 && self.singular_ends[0]) || (piece + 1 == self.pieces() && self.singular_ends[1]) {
            return guess;
        }
        let from_feet = self.feet.get(piece..piece + 2).and_then(|feet| {
            let between = |k: usize| {
                let next = self.surfaces[k]
                    .free
                    .as_ref()
                    .map_or(feet[1][k], |free| free.lifted(feet[1][k], feet[0][k]));
                feet[0][k].lerp(next, s)
            };
            settle_from(&self.surfaces, [between(0), between(1)], guess.0, chord)
        });
        from_feet.or_else(|| settle(&self.surfaces, guess.0, chord)).map_or(guess, |(point, [a, b])| {
            let tangent = a.cross(b);
            (point, tangent * (chord.length_squared() / tangent.dot(chord)))
        })
    }

    /// The parameter of the nearest point. None if that is clearly further than `limit` away.
    pub fn parameter_near(&self, point: Vec3, limit: f64) -> Option<f64> {
        if self.surfaces.iter().any(|surface| !surface.is_free() && surface.distance(point).abs() > limit) {
            return None;
        }
        let candidates = self.waypoints.windows(2).enumerate().filter_map(|(piece, pair)| {
            let chord = pair[1].point - pair[0].point;
            let s = ((point - pair[0].point).dot(chord) / chord.length_squared()).clamp(0.0, 1.0);
            let is_near = (pair[0].point + chord * s).distance(point) <= SAG * chord.length() + limit;
            is_near.then(|| {
                (self.knots[piece] + s * chord.length(), self.evaluate_piece(piece, s).0.distance(point))
            })
        });
        candidates.min_by(|a, b| a.1.total_cmp(&b.1)).map(|nearest| nearest.0)
    }
}

//! Follows the branches of a section from gate to gate, or round a loop.
//!
//! The cross product of the normals orients every branch, and neighbouring branches run in
//! opposite directions. A step that lands on a neighbour therefore shows as a reversal.

use super::Pair;
use super::singular::Singular;
use crate::Vec3;
use crate::error::{Check, Fault};
use crate::geometry::traced::{Traced, Waypoint, interpolate, settle};
use crate::resolution::SADDLE_RING;

const MAX_STEPS: usize = 20_000;

/// The cosine of the largest turn in one step, of the tangent and of either normal.
const LARGEST_TURN: f64 = 0.93;

/// The most by which the sine between the surfaces may change in one step. This slows the march
/// down geometrically as it nears a place where the surfaces are almost tangent.
const SINE_RATIO: f64 = 2.0;

/// How far the middle of a step may be from its cubic, as a share of the step.
const LARGEST_MISS: f64 = 0.004;

#[derive(Clone, Copy)]
struct Place {
    waypoint: Waypoint,
    normals: [Vec3; 2],
    sine: f64,
}

struct Gate {
    place: Place,
    singular: usize,
    is_used: bool,
}

enum End {
    Gate(usize),
    Closed,
    Saddle,
    OutOfZone,
}

struct Marcher<'a> {
    pair: &'a Pair,
    singular: &'a [Singular],
    gates: Vec<Gate>,
    /// Declared corners at which the surfaces are tangent, each with the radius of its ring.
    saddles: Vec<(Vec3, f64)>,
    /// Points that no step may pass over. Beside an apex, or the narrow hole of a torus, the
    /// curve can turn twice within a step and seem to go straight on.
    hazards: Vec<Vec3>,
    /// Whether a curve that cannot be followed beyond a point is of no use there.
    may_end: &'a dyn Fn(Vec3) -> bool,
}

impl Place {
    fn new(point: Vec3, normals: [Vec3; 2], sense: f64) -> Place {
        let cross = normals[0].cross(normals[1]);
        let sine = cross.length();
        Place { waypoint: Waypoint { point, tangent: cross * (sense / sine) }, normals, sine }
    }

    fn on(pair: &Pair, point: Vec3) -> Place {
        Place::new(point, [0, 1].map(|k| pair.surfaces[k].normal(point)), 1.0)
    }

    fn facing(self, sense: f64) -> Place {
        Place { waypoint: Waypoint { tangent: self.waypoint.tangent * sense, ..self.waypoint }, ..self }
    }
}

pub fn follow_all(
    pair: &Pair,
    (singular, saddles): (&[Singular], &[Vec3]),
    seeds: &[Vec3],
    may_end: &dyn Fn(Vec3) -> bool,
) -> Result<Vec<Traced>, Fault> {
    let gates = singular.iter().enumerate().flat_map(|(index, singular)| {
        singular.gates.iter().map(move |gate| Gate {
            place: Place::on(pair, gate.point),
            singular: index,
            is_used: false,
        })
    });
    let mut hazards: Vec<Vec3> = singular.iter().map(|singular| singular.point).collect();
    for surface in &pair.surfaces {
        hazards.extend(surface.apexes().map(|v| surface.apex_point(v)));
        hazards.extend(surface.free_poles());
        hazards.extend(surface.form.is_ring().then_some(surface.frame.origin));
    }
    hazards.extend(saddles);
    let saddles = saddles.iter().map(|&point| (point, SADDLE_RING * pair.local_radius(point))).collect();
    let mut marcher = Marcher { pair, singular, gates: gates.collect(), saddles, hazards, may_end };
    let mut branches: Vec<Traced> = Vec::new();
    for index in 0..marcher.gates.len() {
        if !marcher.gates[index].is_used {
            branches.push(marcher.branch_from_gate(index)?);
        }
    }
    for &seed in seeds {
        let start = Place::on(pair, seed);
        let limit = pair.resolution.length + pair.resolution.drift(start.sine);
        let passes = |branch: &Traced| {
            branch.parameter_near(seed, limit).is_some_and(|t| branch.evaluate(t).0.distance(seed) <= limit)
        };
        let is_in_ring =
            singular.iter().any(|singular| singular.point.distance(seed) <= 1.5 * singular.radius)
                || marcher.saddles.iter().any(|(point, radius)| point.distance(seed) <= 1.5 * radius);
        if !is_in_ring && !branches.iter().any(passes) {
            branches.extend(marcher.branch_through(start)?);
        }
    }
    Ok(branches)
}

impl Marcher<'_> {
    fn branch_from_gate(&mut self, index: usize) -> Result<Traced, Fault> {
        self.gates[index].is_used = true;
        let (gate, singular) = (self.gates[index].place, &self.singular[self.gates[index].singular]);
        let sense = gate.waypoint.tangent.dot(gate.waypoint.point - singular.point).signum();
        let start = gate.facing(sense);
        let mut waypoints = vec![singular_waypoint(singular.point, &start.waypoint), start.waypoint];
        let end = self.march([start; 2], sense, singular.radius, &mut waypoints)?;
        let singular_ends = [true, matches!(end, End::Gate(_))];
        Ok(Traced::new(self.pair.surfaces.clone(), waypoints, false, singular_ends))
    }

    /// Every gate is used by now, so the branch closes or leaves the zone both ways.
    fn branch_through(&mut self, start: Place) -> Result<Option<Traced>, Fault> {
        let step = 0.2 * self.pair.local_radius(start.waypoint.point);
        let mut waypoints = vec![start.waypoint];
        let last = self.march([start; 2], 1.0, step, &mut waypoints)?;
        let (mut closed, mut singular_ends) =
            (matches!(last, End::Closed), [false, matches!(last, End::Saddle)]);
        if !closed {
            let mut before = Vec::new();
            // A step can pass over the place where a loop barely leaves the zone. The way back then
            // ends where the way out did, so that no stretch is followed twice.
            let end = if singular_ends[1] {
                start
            } else {
                Place::on(self.pair, waypoints[waypoints.len() - 1].point)
            };
            let ends = [start, end].map(|place| place.facing(-1.0));
            let first = self.march(ends, -1.0, step, &mut before)?;
            (closed, singular_ends[0]) = (matches!(first, End::Closed), matches!(first, End::Saddle));
            waypoints.splice(
                ..0,
                before.iter().rev().map(|waypoint| Waypoint { tangent: -waypoint.tangent, ..*waypoint }),
            );
        }
        Ok((waypoints.len() > 1)
            .then(|| Traced::new(self.pair.surfaces.clone(), waypoints, closed, singular_ends)))
    }

    /// Adds the waypoints after `start`. The curve closes if it comes to `goal`.
    fn march(
        &mut self,
        [start, goal]: [Place; 2],
        sense: f64,
        mut step: f64,
        waypoints: &mut Vec<Waypoint>,
    ) -> Result<End, Fault> {
        let mut here = start;
        // The rate at which the tangent turns, to aim the next step with.
        let mut bend = Vec3::ZERO;
        for _ in 0..MAX_STEPS {
            let Waypoint { point, tangent } = here.waypoint;
            if !self.pair.is_wanted(point) {
                return Ok(End::OutOfZone);
            }
            let is_reached = |(saddle, radius): &&(Vec3, f64)| {
                let (offset, distance) = (*saddle - point, saddle.distance(point));
                distance <= *radius && offset.dot(tangent) > LARGEST_TURN * distance
            };
            if let Some(&(saddle, _)) = self.saddles.iter().find(is_reached) {
                waypoints.push(singular_waypoint(saddle, &here.waypoint));
                return Ok(End::Saddle);
            }
            step = self
                .hazards
                .iter()
                .fold(step.min(self.pair.size), |step, hazard| step.min(0.5 * hazard.distance(point)));
            if step.is_nan() || step < self.pair.resolution.noise {
                break;
            }

            if let Some((target, end)) = self.target_ahead(&here, &goal, sense, 1.4 * step) {
                if !self.is_sound(&here, &target, sense) {
                    step *= 0.5;
                    continue;
                }
                waypoints.push(target.waypoint);
                if let End::Gate(index) = end {
                    if std::mem::replace(&mut self.gates[index].is_used, true) {
                        break;
                    }
                    waypoints.push(singular_waypoint(
                        self.singular[self.gates[index].singular].point,
                        &target.waypoint,
                    ));
                }
                return Ok(end);
            }

            let guess = point + tangent * step + bend * (0.5 * step * step);
            let next = settle(&self.pair.surfaces, guess, tangent)
                .map(|(at, normals)| Place::new(at, normals, sense));
            match next.filter(|next| self.is_sound(&here, next, sense)) {
                Some(next) => {
                    bend = (next.waypoint.tangent - tangent) / next.waypoint.point.distance(point);
                    step *= if next.waypoint.tangent.dot(tangent) > 0.985 { 1.5 } else { 1.0 };
                    waypoints.push(next.waypoint);
                    here = next;
                }
                None => step *= 0.5,
            }
        }
        if (self.may_end)(here.waypoint.point) {
            Ok(End::OutOfZone)
        } else {
            Err(Check::LostCurve.at(here.waypoint.point))
        }
    }

    /// The gate, or the goal, that lies straight ahead within `reach` and runs the same way.
    fn target_ahead(&self, here: &Place, goal: &Place, sense: f64, reach: f64) -> Option<(Place, End)> {
        let gates =
            self.gates.iter().enumerate().map(|(index, gate)| (gate.place.facing(sense), End::Gate(index)));
        let scored = gates.chain([(*goal, End::Closed)]).filter_map(|(target, end)| {
            let offset = target.waypoint.point - here.waypoint.point;
            let distance = offset.length();
            let is_ahead =
                distance > 0.0 && distance <= reach && offset.dot(here.waypoint.tangent) > 0.8 * distance;
            let miss = offset.cross(here.waypoint.tangent + target.waypoint.tangent).length();
            (is_ahead && target.waypoint.tangent.dot(here.waypoint.tangent) > 0.5)
                .then_some((miss, target, end))
        });
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, target, end)| (target, end))
    }

    /// Whether one smooth piece of curve joins the two, and can be found from their cubic.
    fn is_sound(&self, from: &Place, to: &Place, sense: f64) -> bool {
        let chord = to.waypoint.point - from.waypoint.point;
        let length = chord.length();
        let is_gentle = |a: &Place, b: &Place| {
            a.waypoint.tangent.dot(b.waypoint.tangent) > LARGEST_TURN
                && b.waypoint.tangent.dot(chord) > LARGEST_TURN * length
                && (0..2).all(|k| a.normals[k].dot(b.normals[k]) > LARGEST_TURN)
                && a.sine.max(b.sine) < SINE_RATIO * a.sine.min(b.sine)
        };
        if !is_gentle(from, to) || !is_gentle(to, from) {
            return false;
        }
        let guess = interpolate(&from.waypoint, &to.waypoint, 0.5).0;
        settle(&self.pair.surfaces, guess, chord).is_some_and(|(point, normals)| {
            let middle = Place::new(point, normals, sense);
            is_gentle(from, &middle)
                && is_gentle(to, &middle)
                && point.distance(guess) <= LARGEST_MISS * length
        })
    }
}

/// The waypoint at a singular point that makes the piece to its gate a symmetric arc.
fn singular_waypoint(point: Vec3, gate: &Waypoint) -> Waypoint {
    let chord = (gate.point - point).normalize();
    Waypoint { point, tangent: chord * (2.0 * chord.dot(gate.tangent)) - gate.tangent }
}

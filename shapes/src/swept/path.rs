//! Sweeps along lines and arcs.

use std::f64::consts::{PI, TAU};

use cellform_kernel::{Cell, CellularModel, MAX_COORDINATE, Nature, Vec3};
use glam::{DAffine3, DMat3, DQuat, DVec2};

use super::Swept;
use super::tube::{Motion, Tube};
use crate::carrier::Axis;
use crate::error::{Error, Result};
use crate::numeric::inner_shares;
use crate::outline::Outline;
use crate::piece::Piece;
use crate::tolerance::{NEARLY_X, ON, SAME, SMOOTH};

/// What a path does at one of its points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bend {
    /// It goes straight on to the next, and its corner here has this radius. Zero gives a mitre.
    Radius(f64),
    /// It goes on to the next in an arc through this point.
    Through(Vec3),
}

/// A point of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// Where it is.
    pub at: Vec3,
    /// What the path does there.
    pub bend: Bend,
}

#[derive(Clone, Copy)]
struct Leg {
    ends: [Vec3; 2],
    /// None if it is straight.
    turn: Option<(Axis, f64)>,
    /// The waypoint that it belongs to, counted from one.
    point: usize,
}

impl Leg {
    fn heading(&self, which: usize) -> Vec3 {
        let along = self.turn.map(|(axis, _)| axis.direction.cross(self.ends[which] - axis.origin));
        along.unwrap_or(self.ends[1] - self.ends[0]).normalize()
    }

    fn at(&self, share: f64) -> Vec3 {
        self.turn.map_or(self.ends[0].lerp(self.ends[1], share), |(axis, angle)| {
            axis.turned(self.ends[0], angle * share)
        })
    }
}

fn fault(point: usize, what: &str) -> Error {
    Error::input(format!("at point {point} of the path, {what}"))
}

/// Slides points along a direction onto a plane.
pub fn onto_plane(direction: Vec3, origin: Vec3, normal: Vec3) -> DAffine3 {
    let slide = direction / direction.dot(normal);
    let [x, y, z] = Vec3::AXES.map(|axis| axis - slide * axis.dot(normal));
    DAffine3::from_mat3_translation(DMat3::from_cols(x, y, z), slide * origin.dot(normal))
}

fn about(origin: Vec3, turn: DQuat) -> DAffine3 {
    DAffine3::from_rotation_translation(turn, origin - turn * origin)
}

/// From one waypoint to the next, with sharp corners.
fn plain_leg(from: &Waypoint, to: Vec3, point: usize) -> Result<Leg> {
    if !(from.at.distance(to) >= SAME && to.abs().max(from.at.abs()).max_element() <= MAX_COORDINATE) {
        return Err(fault(point, "the next point is in the same place, or out of range"));
    }
    let Bend::Through(through) = from.bend else { return Ok(Leg { ends: [from.at, to], turn: None, point }) };
    let (a, b) = (through - from.at, to - from.at);
    let normal = a.cross(b);
    if !normal.is_finite() || normal.length() <= SMOOTH * a.length() * b.length() {
        return Err(fault(point, "the three points of the arc are in a row"));
    }
    let spoke =
        normal.cross(b * a.length_squared() - a * b.length_squared()) / (2.0 * normal.length_squared());
    let (axis, last) = (Axis { origin: from.at - spoke, direction: normal.normalize() }, spoke + b);
    let angle = spoke.cross(last).dot(axis.direction).atan2(spoke.dot(last)).rem_euclid(TAU);
    Ok(Leg { ends: [from.at, to], turn: Some((axis, angle)), point })
}

fn legs(path: &[Waypoint]) -> Result<Vec<Leg>> {
    let mut legs: Vec<Leg> = Vec::new();
    for (pair, point) in path.windows(2).zip(1..) {
        let mut leg = plain_leg(&pair[0], pair[1].at, point)?;
        let before =
            point.checked_sub(2).map(|index| plain_leg(&path[index], pair[0].at, point)).transpose()?;
        if let Some(before) = before.filter(|before| before.heading(1).distance(leg.heading(0)) > SMOOTH) {
            let (from, to) = (before.heading(1), leg.heading(0));
            let (angle, radius) =
                (from.angle_between(to), if let Bend::Radius(radius) = pair[0].bend { radius } else { 0.0 });
            if before.turn.or(leg.turn).is_some()
                || PI - angle <= SMOOTH
                || !(0.0..=MAX_COORDINATE).contains(&radius)
            {
                return Err(fault(
                    point,
                    "it doubles back, has a negative radius, or an arc is not tangent to its neighbour",
                ));
            }
            if radius >= SAME {
                let setback = radius * (0.5 * angle).tan();
                let left = legs
                    .pop_if(|last| last.turn.is_none())
                    .filter(|last| last.ends[0].distance(pair[0].at) >= setback - SAME);
                let (Some(left), true) = (left, pair[0].at.distance(pair[1].at) >= setback - SAME) else {
                    return Err(fault(point, "a leg is too short for the bend radius"));
                };
                let (ends, direction) =
                    ([pair[0].at - from * setback, pair[0].at + to * setback], from.cross(to).normalize());
                legs.extend(
                    Some(Leg { ends: [left.ends[0], ends[0]], ..left })
                        .filter(|left| left.ends[0].distance(ends[0]) > SAME),
                );
                let axis = Axis { origin: ends[0] + direction.cross(from) * radius, direction };
                legs.push(Leg { ends, turn: Some((axis, angle)), point });
                leg.ends[0] = ends[1];
            }
        }
        legs.extend(Some(leg).filter(|leg| leg.ends[0].distance(leg.ends[1]) > SAME));
    }
    if legs.is_empty() { Err(Error::input("a path needs at least two points")) } else { Ok(legs) }
}

/// A leg, and where the outline is at its two ends.
type Stage = (Motion, [DAffine3; 2], Vec3);

impl Outline {
    /// Swept along a path. It starts square to the path, with its x axis along world x, or along world y where
    /// the path starts nearly along x, and then twists no more than the bends make it.
    ///
    /// # Errors
    /// If a bend is too tight for the outline, or a leg too short for its bends.
    pub fn swept(&self, path: &[Waypoint]) -> Result<Piece<Swept>> {
        let legs = legs(path)?;
        let stages = self.stages(&legs)?;
        let solid = |stages: &[Stage]| {
            let mut tube = Tube::start(self, stages[0].1[0], stages[0].2)?;
            stages.iter().try_for_each(|&(motion, [_, to], _)| tube.advance(motion, to))?;
            tube.finish()
        };
        if !self.may_meet_itself(&legs) {
            return solid(&stages);
        }
        let pieces = stages.chunks(1).map(solid).collect::<Result<Vec<_>>>()?;
        let model = CellularModel::evaluate(&Vec::from_iter(pieces.iter().map(|piece| piece.solid.clone())))?;
        let cells: Vec<_> = model.cells().filter(|cell| cell.is_material()).map(Cell::id).collect();
        Piece::of_cells(&model, &cells, Nature::Add, |source| {
            Some(pieces[source.owner.index()].faces[source.face])
        })
    }

    fn stages(&self, legs: &[Leg]) -> Result<Vec<Stage>> {
        let z = legs[0].heading(0);
        let y = z.cross(if z.x.abs() < NEARLY_X { Vec3::X } else { Vec3::Y }).normalize();
        let mut square = DAffine3::from_cols(y.cross(z), y, z, legs[0].ends[0]);
        let (mut ring, mut stages) = (square, Vec::new());
        for (index, leg) in legs.iter().enumerate() {
            let least = |map: &DAffine3, along: Vec3| {
                self.extent(DVec2::new(map.x_axis.dot(along), map.y_axis.dot(along)))[0]
            };
            let (from, heading) = (ring, leg.heading(0));
            let motion = if let Some((axis, angle)) = leg.turn {
                let spoke = axis.spoke(leg.ends[0]);
                if spoke.length() + least(&square, spoke.normalize()) < -ON {
                    return Err(fault(leg.point, "the bend is too tight for the profile"));
                }
                square = about(axis.origin, DQuat::from_axis_angle(axis.direction, angle)) * square;
                ring = square;
                Motion::Turn(axis, angle)
            } else {
                square.translation = leg.ends[1];
                let onward = legs.get(index + 1).map_or(heading, |next| next.heading(0));
                ring = onto_plane(heading, leg.ends[1], heading + onward) * square;
                let slant = DAffine3 { matrix3: ring.matrix3 - from.matrix3, ..ring };
                if leg.ends[0].distance(leg.ends[1]) + least(&slant, heading) < SAME {
                    return Err(fault(leg.point, "the leg is too short for its mitres"));
                }
                square = about(leg.ends[1], DQuat::from_rotation_arc(heading, onward)) * square;
                Motion::Shift(heading)
            };
            stages.push((motion, [from, ring], heading));
        }
        Ok(stages)
    }

    /// Whether the path comes back to within the outline's reach of where it has been.
    fn may_meet_itself(&self, legs: &[Leg]) -> bool {
        let reach = self.sides().flat_map(|side| side.samples()).map(DVec2::length).fold(0.0, f64::max);
        let points: Vec<Vec3> = legs
            .iter()
            .flat_map(|leg| [0.0].into_iter().chain(inner_shares(16)).chain([1.0]).map(|share| leg.at(share)))
            .collect();
        let steps: Vec<f64> = points.windows(2).map(|pair| pair[0].distance(pair[1])).collect();
        let coarsest = steps.iter().copied().fold(0.0, f64::max);
        (0..points.len()).any(|first| {
            let mut way = 0.0;
            points[first + 1..].iter().zip(&steps[first..]).any(|(later, step)| {
                way += step;
                let apart = later.distance(points[first]);
                apart < 2.1 * reach + coarsest && apart < 0.5 * way
            })
        })
    }
}

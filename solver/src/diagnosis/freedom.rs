//! Turns the motions that a body has left into slides, turns and screws, named after nearby elements.

use std::fmt;

use glam::DVec3 as Vec3;

use super::linearisation::{Linearisation, Twist};
use crate::geometry::{Locus, Pose, Sort, unit};
use crate::ids::{Body, Element};
use crate::network::{Symmetry, Task};
use crate::run::Scene;
use crate::tolerance::FREE_MOTION;

/// One degree of freedom, in the space that the body's pose is given in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Movement {
    /// A translation.
    Slide {
        /// A unit vector along it.
        direction: Vec3,
    },
    /// A rotation.
    Turn {
        /// A point on its axis.
        point: Vec3,
        /// A unit vector along its axis.
        direction: Vec3,
    },
    /// A rotation that is tied to a translation along its axis.
    #[non_exhaustive]
    Screw {
        /// A point on its axis.
        point: Vec3,
        /// A unit vector along its axis.
        direction: Vec3,
        /// How far it advances along `direction` for each degree that it turns counter-clockwise.
        advance: f64,
    },
}

/// A way in which a body can still move. It displays as words: "slides along base.left's normal".
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Freedom {
    /// What can move.
    pub body: Body,
    /// How it can move.
    pub movement: Movement,
    /// The element whose normal or axis gives the direction, if one does.
    pub reference: Option<Element>,
    words: String,
}

impl fmt::Display for Freedom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.words)
    }
}

/// An orthonormal basis of the twists that are ruled out, or already reported.
#[derive(Clone, Default)]
struct Span(Vec<Twist>);

impl Span {
    /// What is left of a twist once its part in the span is taken out.
    fn rest(&self, twist: Twist) -> Twist {
        // The second pass removes what cancellation left.
        self.0.iter().chain(&self.0).fold(twist, |twist, basis| {
            let share = dot(&twist, basis);
            std::array::from_fn(|i| twist[i] - share * basis[i])
        })
    }

    /// Returns whether the span grew.
    fn add(&mut self, twist: Twist) -> bool {
        let rest = self.rest(twist);
        let size = dot(&rest, &rest).sqrt();
        let is_new = size > FREE_MOTION * dot(&twist, &twist).sqrt().max(1.0);
        if is_new {
            self.0.push(rest.map(|entry| entry / size));
        }
        is_new
    }

    fn is_across(&self, twist: Twist) -> bool {
        self.0.iter().all(|basis| dot(&twist, basis).abs() <= FREE_MOTION * dot(&twist, &twist).sqrt())
    }
}

fn dot(a: &Twist, b: &Twist) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn twist(shift: Vec3, turn: Vec3) -> Twist {
    [shift.x, shift.y, shift.z, turn.x, turn.y, turn.z]
}

/// A direction that a motion can be named after.
struct Landmark {
    element: Option<Element>,
    sort: Sort,
    locus: Locus,
}

impl Linearisation<'_> {
    pub fn freedoms(&self) -> Vec<Freedom> {
        let mut freedoms = Vec::new();
        for (body, restraints) in self.restraints.iter().filter(|(_, restraints)| restraints.len() < 6) {
            let mut held = Span::default();
            for restraint in restraints {
                held.add(*restraint);
            }
            let unreported: &[Vec3] = match self.network.bodies[*body].symmetry {
                Symmetry::Spherical => &Vec3::AXES,
                Symmetry::Axial => &[Vec3::Z],
                Symmetry::None if self.solution.holds[body.index()].headed => &[Vec3::Z],
                Symmetry::None => &[],
            };
            let mut reported = Span::default();
            for turn in
                unreported.iter().map(|axis| twist(Vec3::ZERO, *axis)).filter(|turn| held.is_across(*turn))
            {
                reported.add(turn);
            }
            if held.0.len() + reported.0.len() < 6 {
                self.describe(*body, &held, reported, &mut freedoms);
            }
        }
        freedoms
    }

    /// Tries the landmarks' slides and turns first, and makes up the number from what is left.
    fn describe(&self, body: Body, held: &Span, mut reported: Span, freedoms: &mut Vec<Freedom>) {
        let pose = self.solution.pose(body);
        let landmarks = self.landmarks(body);
        let mut report = |movement: Movement, twist: Twist, landmark: Option<&Landmark>| {
            if held.is_across(twist) && reported.add(twist) {
                let words = self.words(movement, landmark, &landmarks);
                freedoms.push(Freedom {
                    body,
                    movement,
                    reference: landmark.and_then(|mark| mark.element),
                    words,
                });
            }
        };
        let directed = || landmarks.iter().filter(|landmark| landmark.sort != Sort::Point);
        for landmark in directed() {
            let direction = landmark.locus.direction;
            report(Movement::Slide { direction }, twist(direction, Vec3::ZERO), Some(landmark));
        }
        let mut blocked_shifts = Span::default();
        for basis in &held.0 {
            blocked_shifts.add(twist(Vec3::from_slice(basis), Vec3::ZERO));
        }
        for axis in Vec3::AXES {
            if let Some(direction) = unit(Vec3::from_slice(&blocked_shifts.rest(twist(axis, Vec3::ZERO)))) {
                report(Movement::Slide { direction }, twist(direction, Vec3::ZERO), None);
            }
        }
        let pivots = || landmarks.iter().filter(|mark| mark.sort != Sort::Plane).map(|mark| mark.locus.point);
        let about_axes =
            directed().filter(|mark| mark.sort == Sort::Axis).map(|mark| (mark, mark.locus.point));
        let about_normals =
            directed().flat_map(|mark| [pose.origin].into_iter().chain(pivots()).map(move |p| (mark, p)));
        for (landmark, point) in about_axes.chain(about_normals) {
            let direction = landmark.locus.direction;
            let turn =
                twist(direction.cross(pose.origin - point), pose.local_direction(direction) * self.lever);
            report(Movement::Turn { point, direction }, turn, Some(landmark));
        }
        let (turns, shifts) =
            (Vec3::AXES.map(|axis| twist(Vec3::ZERO, axis)), Vec3::AXES.map(|axis| twist(axis, Vec3::ZERO)));
        for free in turns.into_iter().chain(shifts).map(|twist| held.rest(twist)) {
            if let Some(movement) = self.movement(&pose, free) {
                report(movement, free, None);
            }
        }
    }

    /// Every motion is a screw, and a turn if it has no advance.
    fn movement(&self, pose: &Pose, twist: Twist) -> Option<Movement> {
        let (shift, turn) = (Vec3::from_slice(&twist), pose.direction(Vec3::from_slice(&twist[3..])));
        let negligible = FREE_MOTION * dot(&twist, &twist).sqrt();
        if turn.length() <= negligible {
            return Some(Movement::Slide { direction: unit(shift)? });
        }
        let (rate, direction) = (turn / self.lever, unit(turn)?);
        let point = pose.origin + rate.cross(shift) / rate.length_squared();
        Some(match shift.dot(direction) {
            along if along.abs() <= negligible => Movement::Turn { point, direction },
            along => Movement::Screw { point, direction, advance: along / rate.length().to_degrees() },
        })
    }

    /// The elements that the body is placed against, then the others of their bodies, then the axes of
    /// the space.
    fn landmarks(&self, body: Body) -> Vec<Landmark> {
        /// Enough for any one feature. A base may have gathered thousands.
        const MAX_PER_BODY: usize = 32;
        let (network, scene) = (self.network, Scene::new(self.network, self.solution));
        let is_foreign =
            |element: &Element| network.ancestry(Some(network.elements[*element].body)).all(|b| b != body);
        let mut elements: Vec<Element> = network.elements_of(Task::Place(body)).filter(is_foreign).collect();
        for element in elements.clone() {
            elements.extend(network.body_elements[network.elements[element].body].iter().take(MAX_PER_BODY));
        }
        elements.retain(|element| !network.elements[*element].name.is_empty());
        let named = elements.into_iter().map(|element| Landmark {
            element: Some(element),
            sort: network.elements[element].shape.sort,
            locus: scene.locate(element, network.bodies[body].parent),
        });
        let origin = self.solution.pose(body).origin;
        let locus = |direction| Locus { point: origin, direction, radius: 0.0 };
        named
            .chain(Vec3::AXES.map(|axis| Landmark { element: None, sort: Sort::Plane, locus: locus(axis) }))
            .collect()
    }

    fn words(&self, movement: Movement, landmark: Option<&Landmark>, landmarks: &[Landmark]) -> String {
        if let Movement::Screw { point, direction, advance } = movement {
            let turn = self.words(Movement::Turn { point, direction }, landmark, landmarks);
            let advance: f64 = format!("{advance:.3e}").parse().unwrap_or(advance);
            return format!("{turn}, and advances {advance} along it for each degree");
        }
        let (Movement::Slide { direction }
        | Movement::Turn { direction, .. }
        | Movement::Screw { direction, .. }) = movement;
        let named = landmark.and_then(|landmark| landmark.element);
        if let (Movement::Slide { .. }, None, Some([a, b])) =
            (movement, landmark, guides(direction, landmarks))
        {
            let [a, b] = [a, b].map(|element| self.network.element_name(element));
            return format!("slides parallel to both {a} and {b}");
        }
        let along = match named
            .map(|element| (self.network.element_name(element), &self.network.elements[element].shape))
        {
            Some((name, shape)) if shape.sort == Sort::Plane => format!("{name}'s normal"),
            Some((name, shape)) if shape.is_round => format!("{name}'s axis"),
            Some((name, _)) => name,
            None => match Vec3::AXES.iter().position(|axis| *axis == direction) {
                Some(axis) => ["x", "y", "z"][axis].to_string(),
                None => coordinates(direction),
            },
        };
        let Movement::Turn { point, .. } = movement else { return format!("slides along {along}") };
        let is_on_axis = |mark: &&Landmark| {
            (mark.locus.point - point).cross(direction).length() <= FREE_MOTION * self.lever
        };
        if landmark.is_some_and(|mark| mark.sort == Sort::Axis && is_on_axis(&mark)) {
            return format!("turns about {along}");
        }
        let pivot = landmarks.iter().filter(|mark| mark.sort == Sort::Point).find(is_on_axis);
        let through = pivot.and_then(|mark| mark.element).map(|element| self.network.element_name(element));
        let is_beside = landmark.is_some_and(|mark| mark.sort == Sort::Axis);
        let along = if is_beside { format!("a parallel to {along}") } else { along };
        format!("turns about {along} through {}", through.unwrap_or_else(|| coordinates(point)))
    }
}

/// Two planes that meet in a line along `direction`.
fn guides(direction: Vec3, landmarks: &[Landmark]) -> Option<[Element; 2]> {
    let is_along = |mark: &&Landmark| {
        mark.sort == Sort::Plane && mark.locus.direction.dot(direction).abs() <= FREE_MOTION
    };
    let mut planes = landmarks.iter().filter(is_along);
    let first = planes.next()?;
    let second =
        planes.find(|mark| mark.locus.direction.cross(first.locus.direction).length() > FREE_MOTION)?;
    Some([first.element?, second.element?])
}

fn coordinates(v: Vec3) -> String {
    // Adding zero turns a negative zero into zero.
    let [x, y, z] = v.to_array().map(|entry| (entry * 1000.0).round() / 1000.0 + 0.0);
    format!("({x}, {y}, {z})")
}

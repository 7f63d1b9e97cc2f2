//! The surface that takes the place of one edge.

use cellform_kernel::{NurbsCurve, Vec3};

use super::Dressing;
use crate::carrier::{Axis, Carrier};
use crate::hull::{Crease, Curve, Hull, HullEdge};
use crate::numeric::{plane, settle};
use crate::tolerance::{ON, SAME, SMOOTH};

pub const TIGHT_FACES: &str = "its faces curve too tightly for it";
pub const TIGHT_BEND: &str = "the edge bends too tightly for it";

/// A band where the plane across its edge cuts it.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    /// On the edge.
    pub corner: Vec3,
    /// Where it leaves the faces on the left and on the right.
    pub contacts: [Vec3; 2],
    /// Of the ball. None for a bevel.
    pub centre: Option<Vec3>,
}

impl Section {
    /// The point at a share of the way from the left contact to the right one.
    pub fn point(&self, share: f64) -> Vec3 {
        let [left, right] = self.contacts;
        let Some(centre) = self.centre.filter(|_| share != 0.0 && share != 1.0) else {
            return left.lerp(right, share);
        };
        let (from, to) = (left - centre, right - centre);
        let (angle, onward) = (from.cross(to).length().atan2(from.dot(to)), from.cross(to).cross(from));
        let (sin, cos) = (angle * share).sin_cos();
        centre + from * cos + onward.normalize_or_zero() * (from.length() * sin)
    }

    /// How far it reaches from the edge.
    pub fn width(&self) -> f64 {
        self.corner.distance(self.contacts[0]).max(self.corner.distance(self.contacts[1]))
    }

    fn moved(&self, motion: impl Fn(Vec3) -> Vec3) -> Section {
        Section {
            corner: motion(self.corner),
            contacts: self.contacts.map(&motion),
            centre: self.centre.map(&motion),
        }
    }
}

/// The centre and the contacts of the ball that is `lift` in front of two surfaces, and in a plane.
pub fn ball_in(
    sides: [&Carrier; 2],
    lift: f64,
    (origin, normal): (Vec3, Vec3),
    guess: Vec3,
) -> Option<[Vec3; 3]> {
    let probe = |k: usize, at: Vec3| match sides.get(k).map(|side| side.probe(at)) {
        Some((distance, normal)) => (distance - lift, normal),
        None => plane(origin, normal, at),
    };
    settle(3, probe, guess).map(|centre| [centre, sides[0].project(centre), sides[1].project(centre)])
}

pub struct Band<'a> {
    /// Its number in the hull.
    pub index: usize,
    pub edge: &'a HullEdge<'a>,
    pub sides: [&'a Carrier; 2],
    pub dressing: Dressing,
    /// The section at the edge's start, if all others are that one shifted or turned.
    rigid: Option<Section>,
}

impl<'a> Band<'a> {
    /// A band, or why there is none.
    pub fn new(hull: &'a Hull<'a>, index: usize, dressing: Dressing) -> Result<Band<'a>, &'static str> {
        let edge = &hull.edges[index];
        let sides = edge.faces.map(|face| &hull.faces[face].carrier);
        let mut band = Band { index, edge, sides, dressing, rigid: None };
        let (start, tangent) = edge.curve.at(0.0);
        let traces = sides.map(|side| match edge.curve {
            Curve::Line { direction, .. } => side.trace_along(direction, start),
            Curve::Circle { axis, .. } => side.trace_about(axis, start),
            Curve::Section { .. } => None,
        });
        if let [Some(left), Some(right)] = &traces {
            let section = band.solve([left, right], start, tangent).ok_or(TIGHT_FACES)?;
            if let Curve::Circle { axis, .. } = edge.curve {
                let outward = axis.spoke(start).normalize();
                if [0.0, 0.5, 1.0].iter().any(|&share| axis.spoke(section.point(share)).dot(outward) < -ON) {
                    return Err(TIGHT_BEND);
                }
            }
            band.rigid = Some(section);
        }
        band.section(0.5 * edge.length).map(|_| band).ok_or(TIGHT_FACES)
    }

    pub fn is_convex(&self) -> bool {
        self.edge.crease == Crease::Convex
    }

    /// How far the ball's centre is in front of the faces.
    pub fn lift(&self) -> f64 {
        if self.is_convex() { -self.dressing.size() } else { self.dressing.size() }
    }

    /// How far it reaches from its edge, if that is the same all along.
    pub fn width(&self) -> Option<f64> {
        self.rigid.as_ref().map(Section::width)
    }

    pub fn is_rigid(&self) -> bool {
        self.rigid.is_some()
    }

    /// At a parameter of the edge's curve, which may lie beyond the edge.
    pub fn section(&self, t: f64) -> Option<Section> {
        match (&self.rigid, &self.edge.curve) {
            (Some(first), Curve::Line { direction, .. }) => Some(first.moved(|point| point + *direction * t)),
            (Some(first), Curve::Circle { axis, radius, .. }) => Some(first.moved(axis.turn(t / radius))),
            _ => {
                let (corner, tangent) = self.edge.curve.at(t);
                self.solve(self.sides, corner, tangent)
            }
        }
    }

    pub fn solve(&self, sides: [&Carrier; 2], corner: Vec3, tangent: Vec3) -> Option<Section> {
        let normals = sides.map(|side| side.normal(corner));
        let inwards = [normals[0].cross(tangent), tangent.cross(normals[1])];
        let section = match self.dressing {
            Dressing::Blend(_) => {
                let lift = self.lift();
                let guess = corner + (normals[0] + normals[1]) * (lift / (1.0 + normals[0].dot(normals[1])));
                // Where the edge fades out, the ball touches both faces in one point.
                if normals[0].distance(normals[1]) <= SMOOTH {
                    return Some(Section { corner, contacts: [corner; 2], centre: Some(guess) });
                }
                let [centre, left, right] = ball_in(sides, lift, (corner, tangent), guess)?;
                Section { corner, contacts: [left, right], centre: Some(centre) }
            }
            Dressing::Bevel(size) => {
                let contact = |side: usize| {
                    let probe = |k: usize, at: Vec3| match k {
                        0 => sides[side].probe(at),
                        1 => plane(corner, tangent, at),
                        _ => (at.distance(corner) - size, (at - corner).normalize()),
                    };
                    settle(3, probe, corner + inwards[side] * size)
                };
                Section { corner, contacts: [contact(0)?, contact(1)?], centre: None }
            }
        };
        (0..2).all(|side| (section.contacts[side] - corner).dot(inwards[side]) > -SAME).then_some(section)
    }

    /// Its surface between two parameters, with the front away from the edge. A free-form one comes with
    /// its two contact lines.
    pub fn surface(&self, range: [f64; 2]) -> Option<(Carrier, Option<[NurbsCurve; 2]>)> {
        let section = self.section(range[0].midpoint(range[1]))?;
        let middle = section.point(0.5);
        let outward = section.centre.map_or(middle - section.corner, |centre| centre - middle);
        if !self.is_rigid() {
            let surface = self.free_surface(range)?;
            let [_, _, left, right] = surface.borders();
            return Some((Carrier::free(&surface).ok()?.facing(middle, outward), Some([left, right])));
        }
        let surface = match (&self.edge.curve, section.centre) {
            (&Curve::Line { direction, .. }, Some(origin)) => {
                Carrier::cylinder(Axis { origin, direction }, self.dressing.size())
            }
            (Curve::Line { direction, .. }, None) => {
                Carrier::plane(middle, direction.cross(section.contacts[1] - section.contacts[0]))
            }
            (&Curve::Circle { axis, .. }, Some(centre)) => Carrier::turned_arc(axis, centre, middle),
            (&Curve::Circle { axis, .. }, None) => Carrier::turned_line(axis, section.contacts),
            (Curve::Section { .. }, _) => return None,
        };
        Some((surface.facing(middle, outward), None))
    }
}

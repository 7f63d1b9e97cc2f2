//! Builds a solid leg by leg, from rings of edges and the faces between them.

use std::f64::consts::{FRAC_PI_8, TAU};

use cellform_kernel::{Nature, NurbsCurve, NurbsSurface, Vec3};
use glam::DAffine3;

use super::Swept;
use crate::carrier::{Axis, Carrier, frame_about};
use crate::error::Result;
use crate::numeric::inner_shares;
use crate::outline::{Outline, Path, Side, bad_curve, mapped};
use crate::patchwork::{Guide, Patchwork};
use crate::piece::Piece;
use crate::tolerance::{FITTED, ON};

/// How an outline gets from one ring to the next.
#[derive(Clone, Copy)]
pub enum Motion {
    /// Along a unit vector.
    Shift(Vec3),
    Turn(Axis, f64),
    /// About z by an angle, while it rises by so much for each radian.
    Screw {
        angle: f64,
        rise: f64,
    },
}

/// What one side sweeps on one leg.
pub struct Wall {
    /// With its front outside. None for a side that stays where it is.
    pub carrier: Option<Carrier>,
    /// The way that the side's start takes.
    pub rail: Guide,
}

/// The outline at one place.
struct Ring {
    outline: Outline,
    map: DAffine3,
    /// At the start of each side.
    vertices: Vec<usize>,
    /// The face before each side.
    behind: Vec<usize>,
}

pub struct Tube {
    patchwork: Patchwork<Swept>,
    ring: Ring,
    /// The outline runs clockwise about the way that it moves, so left and right change places.
    is_backward: bool,
    /// For each side, the one that follows it.
    next: Vec<usize>,
}

fn place(map: &DAffine3, point: glam::DVec2) -> Vec3 {
    map.transform_point3(point.extend(0.0))
}

fn normal(map: &DAffine3) -> Vec3 {
    map.x_axis.cross(map.y_axis).normalize()
}

impl Motion {
    fn applied(self, point: Vec3, share: f64) -> Vec3 {
        match self {
            Motion::Shift(_) => point,
            Motion::Turn(axis, angle) => axis.turned(point, angle * share),
            Motion::Screw { angle, rise } => point.rotate_z(angle * share) + Vec3::Z * (rise * angle * share),
        }
    }

    fn velocity(self, point: Vec3) -> Vec3 {
        match self {
            Motion::Shift(direction) => direction,
            Motion::Turn(axis, _) => axis.direction.cross(point - axis.origin),
            Motion::Screw { angle, rise } => (Vec3::Z.cross(point) + Vec3::Z * rise) * angle,
        }
    }

    fn rail(self, start: Vec3) -> Result<Guide> {
        Ok(match self {
            Motion::Shift(_) => Guide::Points(Vec::new()),
            Motion::Turn(_, angle) => {
                let parts = ((angle / FRAC_PI_8).ceil() as usize).max(4);
                Guide::Points(inner_shares(parts).map(|share| self.applied(start, share)).collect())
            }
            Motion::Screw { .. } => Guide::Curve(
                NurbsCurve::fit(|share| self.applied(start, share), [0.0, 1.0], FITTED).map_err(bad_curve)?,
            ),
        })
    }

    /// `maps` place the side at either end of the leg. Only on a shift may they be slanted.
    fn surface(self, side: &Side, maps: [&DAffine3; 2]) -> Result<Option<Carrier>> {
        let (ends, middle) = (side.ends.map(|end| place(maps[0], end)), place(maps[0], side.at(0.5).0));
        let curve = || mapped(&side.curve()?, maps[0]);
        Ok(Some(match (self, &side.path) {
            (Motion::Shift(direction), Path::Line) => {
                Carrier::plane(middle, (ends[1] - ends[0]).cross(direction))
            }
            (Motion::Shift(direction), &Path::Arc { centre, .. }) => Carrier::cylinder(
                Axis { origin: place(maps[0], centre), direction },
                centre.distance(side.ends[0]),
            ),
            (Motion::Shift(direction), Path::Free(flat)) => {
                // Square to the leg, and long enough for a mitre at either end.
                let both = [mapped(flat, maps[0])?, mapped(flat, maps[1])?];
                let levels =
                    || both.iter().flat_map(|curve| curve.points()).map(|point| point.dot(direction));
                let (low, high) =
                    (levels().fold(f64::INFINITY, f64::min), levels().fold(f64::NEG_INFINITY, f64::max));
                let base = mapped(&both[0], &super::path::onto_plane(direction, direction * low, direction))?;
                Carrier::free(&NurbsSurface::extruded(&base, direction * (high - low)).map_err(bad_curve)?)?
            }
            (Motion::Turn(axis, _), Path::Line) if axis.spoke(middle).length() <= ON => return Ok(None),
            (Motion::Turn(axis, _), Path::Line) => Carrier::turned_line(axis, ends),
            (Motion::Turn(axis, _), &Path::Arc { centre, .. }) => {
                Carrier::turned_arc(axis, place(maps[0], centre), middle)
            }
            (Motion::Turn(axis, angle), Path::Free(_)) => {
                let frame = frame_about(axis.origin, axis.direction);
                Carrier::free(&NurbsSurface::revolved(&curve()?, &frame, angle).map_err(bad_curve)?)?
            }
            (Motion::Screw { .. }, Path::Line) if (side.ends[0].x - side.ends[1].x).abs() <= ON => {
                Carrier::cylinder(super::Z_AXIS, side.ends[0].x)
            }
            (Motion::Screw { angle, rise }, _) => {
                let first = curve()?;
                let section = |share: f64| {
                    let turn = angle * share;
                    let frame =
                        cellform_kernel::Frame::new(Vec3::Z * (rise * turn), Vec3::Z, Vec3::X.rotate_z(turn));
                    frame.map_or_else(|_| first.clone(), |frame| first.placed(&frame))
                };
                Carrier::free(&NurbsSurface::swept(section, [0.0, 1.0], FITTED).map_err(bad_curve)?)?
            }
        }))
    }
}

impl Tube {
    /// With the face that closes its start. `onward` is roughly the way that it is going to move.
    pub fn start(outline: &Outline, map: DAffine3, onward: Vec3) -> Result<Tube> {
        let mut patchwork = Patchwork::new();
        let cap = Carrier::plane(map.translation, normal(&map)).facing(map.translation, -onward);
        let cap = patchwork.face(cap, Swept::Start);
        let vertices: Vec<usize> =
            outline.sides().map(|side| patchwork.vertex(place(&map, side.ends[0]))).collect();
        let mut next = Vec::new();
        for sides in &outline.loops {
            let first = next.len();
            next.extend((1..=sides.len()).map(|index| first + index % sides.len()));
        }
        let ring = Ring { outline: outline.clone(), map, behind: vec![cap; vertices.len()], vertices };
        Ok(Tube { patchwork, ring, is_backward: normal(&map).dot(onward) < 0.0, next })
    }

    fn edge(&mut self, ends: [usize; 2], guide: Guide, [left, right]: [usize; 2]) {
        self.patchwork.edge(ends, guide, if self.is_backward { [right, left] } else { [left, right] });
    }

    /// Adds the edges of the last ring, with the face that lies ahead of each, if any.
    fn add_ring(&mut self, ahead: &[Option<usize>]) -> Result<()> {
        let (map, sides) = (self.ring.map, Vec::from_iter(self.ring.outline.sides().cloned()));
        for (index, side) in sides.iter().enumerate() {
            let Some(face) = ahead[index] else { continue };
            let guide = match &side.path {
                Path::Line => Guide::Points(Vec::new()),
                Path::Arc { .. } => {
                    Guide::Points(inner_shares(12).map(|share| place(&map, side.at(share).0)).collect())
                }
                Path::Free(curve) => Guide::Curve(mapped(curve, &map)?),
            };
            let ends = [index, self.next[index]].map(|side| self.ring.vertices[side]);
            self.edge(ends, guide, [face, self.ring.behind[index]]);
        }
        Ok(())
    }

    fn walls(&self, motion: Motion, to: &DAffine3) -> Result<Vec<Wall>> {
        let from = &self.ring.map;
        let wall = |side: &Side| {
            let (point, tangent) = side.at(0.43);
            let (point, tangent) = (place(from, point), from.transform_vector3(tangent.extend(0.0)));
            let outward = tangent.cross(motion.velocity(point)) * if self.is_backward { -1.0 } else { 1.0 };
            let carrier = motion.surface(side, [from, to])?.map(|carrier| carrier.facing(point, outward));
            Ok(Wall { carrier, rail: motion.rail(place(from, side.ends[0]))? })
        };
        self.ring.outline.sides().map(wall).collect()
    }

    /// Moves the outline on to where `to` places it.
    pub fn advance(&mut self, motion: Motion, to: DAffine3) -> Result<()> {
        let walls = self.walls(motion, &to)?;
        self.add_leg(walls, self.ring.outline.clone(), to)
    }

    fn add_faces(&mut self, walls: &[Wall]) -> Vec<Option<usize>> {
        let sides = self.ring.outline.sides().zip(walls);
        sides
            .map(|(side, wall)| Some(self.patchwork.face(wall.carrier.clone()?, Swept::Side(side.number))))
            .collect()
    }

    fn add_rails(&mut self, walls: Vec<Wall>, faces: &[Option<usize>], vertices: &[usize]) {
        let mut rails: Vec<Option<Guide>> = walls.into_iter().map(|wall| Some(wall.rail)).collect();
        for (index, next) in self.next.clone().into_iter().enumerate() {
            if let (Some(left), Some(right), Some(rail)) = (faces[index], faces[next], rails[next].take()) {
                self.edge([self.ring.vertices[next], vertices[next]], rail, [left, right]);
            }
        }
    }

    /// Goes on to another outline with as many sides, by a wall for each.
    pub fn add_leg(&mut self, walls: Vec<Wall>, outline: Outline, map: DAffine3) -> Result<()> {
        let faces = self.add_faces(&walls);
        self.add_ring(&faces)?;
        let mut vertices = self.ring.vertices.clone();
        for (vertex, side) in vertices.iter_mut().zip(outline.sides()) {
            if self.patchwork.point(*vertex).distance(place(&map, side.ends[0])) > ON {
                *vertex = self.patchwork.vertex(place(&map, side.ends[0]));
            }
        }
        self.add_rails(walls, &faces, &vertices);
        let behind =
            faces.iter().zip(&self.ring.behind).map(|(face, before)| face.unwrap_or(*before)).collect();
        self.ring = Ring { outline, map, vertices, behind };
        Ok(())
    }

    /// Closes the end with a flat face.
    pub fn finish(mut self) -> Result<Piece<Swept>> {
        let map = self.ring.map;
        let cap = self
            .patchwork
            .face(Carrier::plane(map.translation, normal(&map)).reversed_if(self.is_backward), Swept::End);
        self.add_ring(&vec![Some(cap); self.next.len()])?;
        self.patchwork.build(Nature::Add)
    }

    /// Turns the first ring once round, so that it has no ends.
    pub fn close(mut self, axis: Axis) -> Result<Piece<Swept>> {
        let walls = self.walls(Motion::Turn(axis, TAU), &self.ring.map)?;
        let faces = self.add_faces(&walls);
        self.add_rails(walls, &faces, &self.ring.vertices.clone());
        self.patchwork.build(Nature::Add)
    }
}

//! A part as it looks along one direction: walls seen edge-on, and caps seen face-on.

use std::cell::OnceCell;
use std::rc::Rc;

use cellform_kernel::{Frame, Vec3};
use glam::DVec2;

use super::operations::Fillings;
use crate::outline::HalfPlane;
use crate::part::samples::Samples;
use crate::part::{Bend, Part, Surface};
use crate::space::{Rectangle, Span, flat, level};
use crate::tolerance::{LENGTH, parallel, perpendicular};

#[derive(Clone, Copy, Debug)]
pub enum Trace {
    /// The air side.
    Line(HalfPlane),
    Arc {
        centre: DVec2,
        radius: f64,
        is_hollow: bool,
    },
}

/// A face that is parallel to the direction.
pub struct Wall {
    pub face: usize,
    pub trace: Trace,
    pub heights: Span,
    pub points: Vec<DVec2>,
    pub bounds: Rectangle,
}

impl Wall {
    pub fn line(&self) -> Option<HalfPlane> {
        if let Trace::Line(line) = self.trace { Some(line) } else { None }
    }

    /// The normal into the air at a point of it.
    pub fn normal(&self, point: DVec2) -> DVec2 {
        match self.trace {
            Trace::Line(line) => line.normal,
            Trace::Arc { centre, is_hollow, .. } => {
                (point - centre).normalize_or_zero() * if is_hollow { -1.0 } else { 1.0 }
            }
        }
    }

    /// Whether the air beside it is convex.
    pub fn may_bound_convex_cut(&self) -> bool {
        !matches!(self.trace, Trace::Arc { is_hollow: false, .. })
    }
}

/// A flat face that is square to the direction.
pub struct Cap {
    pub face: usize,
    pub height: f64,
    /// One if the air is above it, and otherwise minus one.
    pub facing: f64,
    pub points: Vec<DVec2>,
    pub bounds: Rectangle,
}

/// An edge along the direction, between two walls.
pub struct Upright {
    pub point: DVec2,
    pub heights: Span,
    /// The walls before and after it, for one who walks with the material on the left.
    pub walls: [usize; 2],
    pub bend: Bend,
}

#[derive(Clone, Copy)]
pub enum Role {
    Wall(usize),
    Cap(usize),
    Slanted,
}

pub struct View<'a> {
    pub part: &'a Part,
    pub samples: &'a Samples,
    pub fillings: Rc<Fillings>,
    /// At the world's origin, with z along the direction.
    pub frame: Frame,
    pub walls: Vec<Wall>,
    pub caps: Vec<Cap>,
    pub uprights: Vec<Upright>,
    /// The heights of the top and the bottom of each shaft that lies across the direction.
    pub shafts: Vec<(Span, Rectangle)>,
    /// For each face of the part.
    pub roles: Vec<Role>,
    material: OnceCell<Vec<(Rectangle, Vec<Vec3>)>>,
    extents: [OnceCell<Span>; 3],
}

impl<'a> View<'a> {
    pub fn new(part: &'a Part, samples: &'a Samples, fillings: Rc<Fillings>, direction: Vec3) -> View<'a> {
        let frame = part.frame_along(Vec3::ZERO, direction);
        let (mut walls, mut caps, mut shafts, mut roles) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, face) in part.faces.iter().enumerate() {
            let seen = || {
                let points: Vec<DVec2> = face.points.iter().map(|&point| flat(&frame, point)).collect();
                (Rectangle::of(points.iter().copied()), points)
            };
            let trace = match face.surface {
                _ if face.points.is_empty() => None,
                Surface::Plane { normal, offset } if parallel(normal, direction) => {
                    let ((bounds, points), facing) = (seen(), normal.dot(direction).signum());
                    roles.push(Role::Cap(caps.len()));
                    caps.push(Cap { face: index, height: offset * facing, facing, points, bounds });
                    continue;
                }
                Surface::Plane { normal, .. } if perpendicular(normal, direction) => {
                    Some(Trace::Line(HalfPlane::through(flat(&frame, face.points[0]), flat(&frame, normal))))
                }
                Surface::Cylinder { axis, radius } if parallel(axis.direction, direction) => {
                    let near = axis.point + axis.direction * axis.meridian(face.points[0]).y;
                    Some(Trace::Arc { centre: flat(&frame, near), radius, is_hollow: face.is_hollow })
                }
                Surface::Cylinder { axis, radius }
                    if !face.is_hollow && perpendicular(axis.direction, direction) =>
                {
                    let (middle, heights) = (axis.point.dot(direction), part.face_extent(index, direction));
                    // A round on an edge has no top and bottom of its own.
                    let is_shaft = heights.length() > radius + LENGTH;
                    shafts.extend(is_shaft.then(|| (Span::new(middle - radius, middle + radius), seen().0)));
                    None
                }
                _ => None,
            };
            roles.push(trace.map_or(Role::Slanted, |_| Role::Wall(walls.len())));
            if let Some(trace) = trace {
                let (bounds, points) = seen();
                walls.push(Wall {
                    face: index,
                    trace,
                    heights: part.face_extent(index, direction),
                    points,
                    bounds,
                });
            }
        }
        let mut uprights = Vec::new();
        for edge in &part.edges {
            let (Some(own), [Role::Wall(left), Role::Wall(right)]) =
                (edge.direction(), edge.faces.map(|face| roles[face]))
            else {
                continue;
            };
            let heights = Span::of(edge.points.iter().map(|point| point.dot(direction)));
            let walls = if own.dot(direction) > 0.0 { [left, right] } else { [right, left] };
            uprights.push(Upright { point: flat(&frame, edge.points[0]), heights, walls, bend: edge.bend });
        }
        View {
            part,
            samples,
            fillings,
            frame,
            walls,
            caps,
            uprights,
            shafts,
            roles,
            material: OnceCell::new(),
            extents: Default::default(),
        }
    }

    /// For each face, its samples in the material, in the view's frame.
    pub fn material(&self) -> &[(Rectangle, Vec<Vec3>)] {
        self.material.get_or_init(|| {
            let of_face = self.samples.of_face.iter().map(|(range, _)| {
                let points: Vec<Vec3> =
                    range.clone().map(|k| self.frame.to_local(self.samples.points[2 * k])).collect();
                (Rectangle::of(points.iter().map(|point| point.truncate())), points)
            });
            of_face.collect()
        })
    }

    /// Of the whole part, along the direction.
    pub fn heights(&self) -> Span {
        *self.extents[2].get_or_init(|| self.part.extent(self.frame.z()))
    }

    /// How far the whole part reaches across the direction.
    pub fn reach(&self, way: DVec2) -> f64 {
        let along = DVec2::AXES.iter().position(|axis| axis.perp_dot(way) == 0.0);
        let Some(axis) = along else { return self.part.extent(level(&self.frame, way)).high };
        self.extents[axis]
            .get_or_init(|| self.part.extent(level(&self.frame, DVec2::AXES[axis])))
            .reach(way[axis])
    }

    /// The caps over or under a rectangle that are no nearer than `reach`, going up for a `sign` of one and down
    /// for minus one. Each comes with its own reach.
    pub fn caps_beyond(&self, over: Rectangle, sign: f64, reach: f64) -> impl Iterator<Item = (f64, &Cap)> {
        let near = self
            .caps
            .iter()
            .filter(move |cap| sign * cap.height >= reach - LENGTH && cap.bounds.touches(&over));
        near.map(move |cap| (sign * cap.height, cap))
    }

    /// The reach of the first of those, or else of the part.
    pub fn next_level(&self, over: Rectangle, sign: f64, reach: f64) -> f64 {
        self.caps_beyond(over, sign, reach).fold(self.heights().reach(sign), |least, (own, _)| least.min(own))
    }
}

//! Points, axes, planes, cylinders and spheres.

use glam::DVec3 as Vec3;

use super::pose::{Pose, unit};
use crate::expr::Expr;

/// Constant coordinates.
pub fn vector(v: Vec3) -> [Expr; 3] {
    v.to_array().map(Expr::from)
}

/// An element in the frame of its body. Coordinates may read variables but not distances, and directions
/// need not be units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Geometry {
    /// A point.
    Point([Expr; 3]),
    /// A directed line.
    Axis {
        /// A point on it.
        point: [Expr; 3],
        /// Where it points.
        direction: [Expr; 3],
    },
    /// A plane with a front.
    Plane {
        /// A point on it.
        point: [Expr; 3],
        /// Points to its front.
        normal: [Expr; 3],
    },
    /// An endless cylinder.
    Cylinder {
        /// A point on its axis.
        point: [Expr; 3],
        /// Where its axis points.
        direction: [Expr; 3],
        /// Its radius.
        radius: Expr,
    },
    /// A sphere.
    Sphere {
        /// Its centre.
        centre: [Expr; 3],
        /// Its radius.
        radius: Expr,
    },
}

impl Geometry {
    /// A constant point.
    pub fn point(point: Vec3) -> Geometry {
        Geometry::Point(vector(point))
    }

    /// A constant axis.
    pub fn axis(point: Vec3, direction: Vec3) -> Geometry {
        Geometry::Axis { point: vector(point), direction: vector(direction) }
    }

    /// A constant plane.
    pub fn plane(point: Vec3, normal: Vec3) -> Geometry {
        Geometry::Plane { point: vector(point), normal: vector(normal) }
    }

    /// A cylinder with a constant axis.
    pub fn cylinder(point: Vec3, direction: Vec3, radius: impl Into<Expr>) -> Geometry {
        Geometry::Cylinder { point: vector(point), direction: vector(direction), radius: radius.into() }
    }

    /// A sphere with a constant centre.
    pub fn sphere(centre: Vec3, radius: impl Into<Expr>) -> Geometry {
        Geometry::Sphere { centre: vector(centre), radius: radius.into() }
    }
}

/// A cylinder is an axis with a radius, and a sphere a point with one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    Point,
    Axis,
    Plane,
}

/// An element with numbers for coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Locus {
    pub point: Vec3,
    /// A unit, or NaN if the element has no valid direction.
    pub direction: Vec3,
    pub radius: f64,
}

impl Locus {
    #[inline]
    pub fn out_of(self, pose: &Pose) -> Locus {
        Locus { point: pose.point(self.point), direction: pose.direction(self.direction), ..self }
    }
}

/// A geometry made ready for evaluation: most coordinates are constant, and cost nothing.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub sort: Sort,
    pub is_round: bool,
    /// Point, direction and radius, with zero where a coordinate varies.
    constants: [f64; 7],
    varying: Box<[(usize, Expr)]>,
}

impl Shape {
    pub fn new(geometry: Geometry) -> Shape {
        let is_round = matches!(geometry, Geometry::Cylinder { .. } | Geometry::Sphere { .. });
        let (sort, point, direction, radius) = match geometry {
            Geometry::Point(point) => (Sort::Point, point, vector(Vec3::Z), Expr::default()),
            Geometry::Axis { point, direction } => (Sort::Axis, point, direction, Expr::default()),
            Geometry::Plane { point, normal } => (Sort::Plane, point, normal, Expr::default()),
            Geometry::Cylinder { point, direction, radius } => (Sort::Axis, point, direction, radius),
            Geometry::Sphere { centre, radius } => (Sort::Point, centre, vector(Vec3::Z), radius),
        };
        let (mut constants, mut varying) = ([0.0; 7], Vec::new());
        for (slot, expr) in point.into_iter().chain(direction).chain([radius]).enumerate() {
            match expr.as_number() {
                Some(number) => constants[slot] = number,
                None => varying.push((slot, expr)),
            }
        }
        Shape { sort, is_round, constants, varying: varying.into() }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.varying.iter().map(|(_, expr)| expr)
    }

    #[inline]
    pub fn locus(&self, values: &[f64]) -> Locus {
        let mut numbers = self.constants;
        for (slot, expr) in &self.varying {
            numbers[*slot] = expr.evaluate(values);
        }
        let [x, y, z, dx, dy, dz, radius] = numbers;
        let direction = unit(Vec3::new(dx, dy, dz)).unwrap_or(Vec3::NAN);
        Locus { point: Vec3::new(x, y, z), direction, radius }
    }
}

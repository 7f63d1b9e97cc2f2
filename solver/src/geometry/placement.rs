//! The ways to say where a body is without constraints.

use glam::DVec3 as Vec3;

use super::element::{Locus, vector};
use super::pose::{Pose, across, default_x, turn, unit};
use crate::expr::Expr;
use crate::expr::op::sin_cos;
use crate::ids::Element;

/// A pose stated by expressions: where a fixed body is, or where a free one starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Placement {
    /// The origin.
    pub at: [Expr; 3],
    /// The direction of z. It need not be a unit.
    pub axis: [Expr; 3],
    /// The direction of x, made perpendicular to `axis`. By default it is world x, or world y where the
    /// unit axis has |x| ≥ 0.9.
    pub x_axis: Option<[Expr; 3]>,
    /// A further turn about z, counter-clockwise in degrees.
    pub angle: Expr,
}

impl Default for Placement {
    fn default() -> Placement {
        Placement::at(Vec3::ZERO)
    }
}

impl From<Pose> for Placement {
    fn from(pose: Pose) -> Placement {
        Placement { axis: vector(pose.z), x_axis: Some(vector(pose.x)), ..Placement::at(pose.origin) }
    }
}

impl Placement {
    /// At a point, and not turned.
    pub fn at(origin: Vec3) -> Placement {
        Placement { at: vector(origin), axis: vector(Vec3::Z), x_axis: None, angle: Expr::default() }
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.at.iter().chain(&self.axis).chain(self.x_axis.iter().flatten()).chain([&self.angle])
    }

    pub(crate) fn pose(&self, evaluate: impl Fn(&Expr) -> f64) -> Option<Pose> {
        let coordinates = |[x, y, z]: &[Expr; 3]| Vec3::new(evaluate(x), evaluate(y), evaluate(z));
        let z = unit(coordinates(&self.axis))?;
        let x = match &self.x_axis {
            Some(x_axis) => across(unit(coordinates(x_axis))?, z)?,
            None => default_x(z),
        };
        let pose = Pose { origin: coordinates(&self.at), x, y: z.cross(x), z };
        Some(pose.turned(z, sin_cos(evaluate(&self.angle)))).filter(Pose::is_finite)
    }
}

/// How a free body is turned about its z axis when its constraints fix that axis and leave the turn free.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    /// The element whose normal or direction the body's x axis follows. With none, x takes the default of
    /// [`Placement::x_axis`], and the turn still counts as a freedom.
    pub toward: Option<Element>,
    /// Whether x points against that direction.
    pub reversed: bool,
    /// A further turn, counter-clockwise in degrees.
    pub angle: Expr,
    /// Whether it gives only a start, so that the turn is a freedom even with `toward`.
    pub is_loose: bool,
}

/// What takes a body to its copy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Motion {
    /// The sum of these distances, each along an element's direction or normal.
    Shift(Vec<(Element, Expr)>),
    /// A turn about an axis, or about the normal at a plane's point.
    Turn {
        /// What to turn about.
        axis: Element,
        /// Counter-clockwise, in degrees.
        angle: Expr,
    },
    /// A reflection, which leaves the copy's pose left-handed.
    Mirror {
        /// What to reflect in.
        plane: Element,
    },
}

impl Motion {
    pub(crate) fn terms(&self) -> Vec<(Element, Option<&Expr>)> {
        match self {
            Motion::Shift(shifts) => shifts.iter().map(|(along, by)| (*along, Some(by))).collect(),
            Motion::Turn { axis, angle } => vec![(*axis, Some(angle))],
            Motion::Mirror { plane } => vec![(*plane, None)],
        }
    }

    pub(crate) fn apply(
        &self,
        pose: Pose,
        locate: impl Fn(Element) -> Locus,
        evaluate: impl Fn(&Expr) -> f64,
    ) -> Pose {
        let about = |centre: Vec3, map: &dyn Fn(Vec3) -> Vec3| Pose {
            origin: centre + map(pose.origin - centre),
            ..pose.map_axes(map)
        };
        match self {
            Motion::Shift(shifts) => {
                let shift: Vec3 =
                    shifts.iter().map(|(along, by)| locate(*along).direction * evaluate(by)).sum();
                Pose { origin: pose.origin + shift, ..pose }
            }
            Motion::Turn { axis, angle } => {
                let (axis, angle) = (locate(*axis), sin_cos(evaluate(angle)));
                about(axis.point, &|v| turn(v, axis.direction, angle))
            }
            Motion::Mirror { plane } => {
                let plane = locate(*plane);
                about(plane.point, &|v| v - plane.direction * (2.0 * v.dot(plane.direction)))
            }
        }
    }
}

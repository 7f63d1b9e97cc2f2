//! Every geometric constraint comes down to one condition on directions and one on positions.

use glam::DVec3 as Vec3;

use super::element::{Locus, Shape, Sort};
use crate::expr::Expr;
use crate::expr::op::sin_cos;
use crate::ids::Element;
use crate::tolerance::{ANGLE, LENGTH};

/// How two parallel directions relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sense {
    /// They point the same way.
    Same,
    /// They point against each other.
    Opposite,
    /// Whichever needs the smaller move.
    Either,
}

impl Sense {
    /// 1 or -1; `Either` takes the sign of `agreement`.
    pub(super) fn sign(self, agreement: f64) -> f64 {
        match self {
            Sense::Opposite => -1.0,
            Sense::Either if agreement < 0.0 => -1.0,
            Sense::Same | Sense::Either => 1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MateKind {
    Coplanar,
    Coaxial,
    Parallel,
    Perpendicular,
    Angle,
    Distance,
    Tangent,
}

#[derive(Clone, Debug)]
pub(crate) struct Mate {
    pub kind: MateKind,
    pub elements: [Element; 2],
    pub sense: Sense,
    pub value: Expr,
}

/// A condition on two directions.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Aim {
    Any,
    Align(Sense),
    /// They enclose the angle with this sine (positive) and cosine.
    Cone(f64, f64),
}

/// A condition on the point of one element, relative to the other element, which is called the holder.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reach {
    Any,
    /// At this height over the plane, times the sign of the sense.
    Plane(f64, Sense),
    /// At this distance from the axis.
    Axis(f64),
    /// At this distance from the point.
    Point(f64),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Relation {
    pub aim: Aim,
    pub reach: Reach,
    /// Which of the two elements is the holder.
    pub(super) holder: usize,
}

impl Mate {
    /// Refuses elements that this kind of constraint has no meaning for.
    pub fn validate(&self, [a, b]: [&Shape; 2]) -> Result<(), &'static str> {
        let both = |sort| a.sort == sort && b.sort == sort;
        let touches =
            |round: &Shape, other: &Shape| round.is_round && (other.is_round || other.sort == Sort::Plane);
        match self.kind {
            MateKind::Coplanar if !both(Sort::Plane) => Err("only two planes can be coplanar or offset"),
            MateKind::Coaxial if !both(Sort::Axis) => Err("only axes and cylinders can be coaxial"),
            MateKind::Tangent if !touches(a, b) && !touches(b, a) => {
                Err("tangency is between a cylinder or sphere and another, or a plane")
            }
            MateKind::Tangent if a.is_round && b.is_round && self.sense == Sense::Either => {
                Err("two round faces touch from outside or from within, so their tangency needs a sense")
            }
            MateKind::Parallel | MateKind::Perpendicular | MateKind::Angle
                if a.sort.min(b.sort) == Sort::Point =>
            {
                Err("a point has no direction to be parallel, perpendicular or at an angle")
            }
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn relation(&self, sorts: [Sort; 2], loci: &[Locus; 2], value: f64) -> Relation {
        let alike = sorts[0] == sorts[1];
        let aim = match self.kind {
            MateKind::Coplanar | MateKind::Coaxial | MateKind::Distance => {
                return Relation::distance(sorts, self.sense, value);
            }
            MateKind::Tangent if !sorts.contains(&Sort::Plane) => {
                let apart = (loci[0].radius - loci[1].radius * self.sense.sign(0.0)).abs();
                return Relation::distance(sorts, Sense::Either, apart);
            }
            MateKind::Tangent => {
                let touching = Relation::distance(sorts, self.sense, 0.0);
                return Relation {
                    reach: Reach::Plane(-loci[1 - touching.holder].radius, self.sense),
                    ..touching
                };
            }
            MateKind::Parallel if alike => Aim::Align(self.sense),
            MateKind::Perpendicular if !alike => Aim::Align(Sense::Either),
            MateKind::Parallel | MateKind::Perpendicular => Aim::Cone(1.0, 0.0),
            MateKind::Angle => match sin_cos(if alike { value } else { 90.0 - value }) {
                (sin, cos) if sin.abs() <= ANGLE => {
                    Aim::Align(if cos > 0.0 { Sense::Same } else { Sense::Opposite })
                }
                (sin, cos) => Aim::Cone(sin.abs(), cos),
            },
        };
        Relation { aim, reach: Reach::Any, holder: 0 }
    }
}

impl Relation {
    #[inline]
    pub fn distance(sorts: [Sort; 2], sense: Sense, distance: f64) -> Relation {
        let holder = usize::from(sorts[1] > sorts[0]);
        let aim = match sorts[1 - holder] {
            Sort::Point => Aim::Any,
            held if held == sorts[holder] => Aim::Align(sense),
            _ => Aim::Cone(1.0, 0.0),
        };
        let radius = if distance.abs() <= LENGTH { 0.0 } else { distance };
        let reach = match sorts[holder] {
            Sort::Plane => Reach::Plane(distance, Sense::Same),
            Sort::Axis => Reach::Axis(radius),
            Sort::Point => Reach::Point(radius),
        };
        Relation { aim, reach, holder }
    }

    /// From the holder to the other element's point, leaving out what lies along a holding axis or plane.
    #[inline]
    pub(super) fn gap(&self, loci: &[Locus; 2]) -> Vec3 {
        let holder = &loci[self.holder];
        let between = loci[1 - self.holder].point - holder.point;
        match self.reach {
            Reach::Axis(_) => between - holder.direction * between.dot(holder.direction),
            Reach::Plane(..) => Vec3::X * between.dot(holder.direction),
            Reach::Point(_) | Reach::Any => between,
        }
    }

    /// The distance that the elements are at.
    pub fn measure(&self, loci: &[Locus; 2]) -> f64 {
        let gap = self.gap(loci);
        if matches!(self.reach, Reach::Plane(..)) { gap.x } else { gap.length() }
    }

    /// Zero when the directions are right, and about the error in radians near there.
    #[inline]
    pub fn aim_error(&self, [a, b]: &[Locus; 2]) -> Vec3 {
        let agreement = a.direction.dot(b.direction);
        match self.aim {
            Aim::Any => Vec3::ZERO,
            Aim::Align(sense) => a.direction - b.direction * sense.sign(agreement),
            Aim::Cone(_, 0.0) => Vec3::X * agreement,
            // The sine of the difference, which unlike a difference of cosines is sharp at small angles.
            Aim::Cone(sin, cos) => {
                let actual_sin = a.direction.cross(b.direction).length();
                Vec3::X * (actual_sin * cos - agreement * sin)
            }
        }
    }

    /// Zero when the positions are right, and about the error as a length near there. A distance enters
    /// squared, which is smooth everywhere and a pure sinusoid in the angle of a hinge.
    #[inline]
    pub fn reach_error(&self, loci: &[Locus; 2]) -> Vec3 {
        let gap = self.gap(loci);
        match self.reach {
            Reach::Any => Vec3::ZERO,
            Reach::Plane(height, sense) => Vec3::X * (gap.x - height * sense.sign(gap.x * height)),
            Reach::Axis(0.0) | Reach::Point(0.0) => gap,
            Reach::Axis(radius) | Reach::Point(radius) => {
                Vec3::X * ((gap.length_squared() - radius * radius.abs()) / (2.0 * radius.abs()))
            }
        }
    }

    #[inline]
    pub fn is_aimed(&self, loci: &[Locus; 2]) -> bool {
        self.aim_error(loci).length_squared() <= ANGLE * ANGLE
    }

    #[inline]
    pub fn holds(&self, loci: &[Locus; 2]) -> bool {
        self.is_aimed(loci) && self.reach_error(loci).length_squared() <= LENGTH * LENGTH
    }

    pub fn is_curved(&self) -> bool {
        matches!(self.aim, Aim::Cone(..)) || self.is_round()
    }

    /// Whether it confines a point to a sphere or a cylinder.
    pub fn is_round(&self) -> bool {
        matches!(self.reach, Reach::Axis(r) | Reach::Point(r) if r != 0.0)
    }

    /// Whether it makes two axes one.
    pub fn is_pin(&self) -> bool {
        matches!((self.aim, self.reach), (Aim::Align(_), Reach::Axis(0.0)))
    }

    /// Whether it makes two points one.
    pub fn is_ball(&self) -> bool {
        matches!(self.reach, Reach::Point(0.0))
    }

    /// How many degrees of freedom it takes from a body that has all six.
    pub fn degree(&self) -> usize {
        let of_aim = match self.aim {
            Aim::Any => 0,
            Aim::Cone(..) => 1,
            Aim::Align(_) => 2,
        };
        of_aim
            + match self.reach {
                Reach::Any => 0,
                Reach::Point(0.0) => 3,
                Reach::Axis(0.0) => 2,
                Reach::Plane(..) | Reach::Axis(_) | Reach::Point(_) => 1,
            }
    }
}

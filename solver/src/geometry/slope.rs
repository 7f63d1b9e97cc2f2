//! The exact derivatives of a relation's errors.

use glam::DVec3 as Vec3;

use super::element::Locus;
use super::mate::{Aim, Reach, Relation};
use crate::tolerance::ANGLE;

/// A rigid velocity: a turn about a centre, and a shift.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Velocity {
    pub shift: Vec3,
    pub turn: Vec3,
    pub centre: Vec3,
}

impl Relation {
    /// How fast `aim_error` and `reach_error` change while the element on `side` moves.
    #[inline]
    pub fn slopes(&self, loci: &[Locus; 2], side: usize, velocity: &Velocity) -> [Vec3; 2] {
        let moving = &loci[side];
        let swing = velocity.turn.cross(moving.direction);
        let drift = velocity.shift + velocity.turn.cross(moving.point - velocity.centre);
        [self.aim_slope(loci, side, swing), self.reach_slope(loci, side, drift, swing)]
    }

    #[inline]
    fn aim_slope(&self, loci: &[Locus; 2], side: usize, swing: Vec3) -> Vec3 {
        let (own, other) = (loci[side].direction, loci[1 - side].direction);
        match self.aim {
            Aim::Any => Vec3::ZERO,
            Aim::Align(_) if side == 0 => swing,
            Aim::Align(sense) => -swing * sense.sign(own.dot(other)),
            Aim::Cone(_, 0.0) => Vec3::X * swing.dot(other),
            Aim::Cone(sin, cos) => {
                let normal = own.cross(other);
                // Parallel directions open alike to every side, so no side has a slope.
                let opening = match normal.length() {
                    length if length > ANGLE => normal.dot(swing.cross(other)) / length,
                    _ => 0.0,
                };
                Vec3::X * (opening * cos - swing.dot(other) * sin)
            }
        }
    }

    #[inline]
    fn reach_slope(&self, loci: &[Locus; 2], side: usize, drift: Vec3, swing: Vec3) -> Vec3 {
        let (drift, swing) = if side == self.holder { (-drift, swing) } else { (drift, Vec3::ZERO) };
        let holder = &loci[self.holder];
        let between = loci[1 - self.holder].point - holder.point;
        let rise = drift.dot(holder.direction) + between.dot(swing);
        let (radius, widening) = match self.reach {
            Reach::Any => return Vec3::ZERO,
            Reach::Plane(..) => return Vec3::X * rise,
            Reach::Point(radius) => (radius, drift),
            Reach::Axis(radius) => {
                (radius, drift - swing * between.dot(holder.direction) - holder.direction * rise)
            }
        };
        if radius == 0.0 { widening } else { Vec3::X * (self.gap(loci).dot(widening) / radius.abs()) }
    }
}

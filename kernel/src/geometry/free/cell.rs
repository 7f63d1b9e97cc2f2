//! A piece of a free-form surface, with bounds on where it is and on where it faces.

use glam::DVec2;
use smallvec::SmallVec;

use super::net::Net;
use crate::nurbs::bezier::{MAX_DEGREE, length_and_cosine};
use crate::resolution::STANDSTILL;
use crate::{Bounds, Frame, Vec3};

/// A box at any tilt. That of a cell lies along it, so that its thickness falls with the square of its size.
#[derive(Clone, Copy, Debug)]
pub struct Hull {
    /// At the centre.
    pub frame: Frame,
    pub half: Vec3,
}

impl Hull {
    pub fn radius(&self) -> f64 {
        self.half.length()
    }

    /// How far it reaches from its centre along a unit vector.
    #[inline]
    pub fn reach(&self, direction: Vec3) -> f64 {
        self.frame.vector_to_local(direction).abs().dot(self.half)
    }

    #[inline]
    pub fn distance(&self, point: Vec3) -> f64 {
        (self.frame.to_local(point).abs() - self.half).max(Vec3::ZERO).length()
    }

    /// True only if a plane parts the two by more than `margin`.
    #[inline]
    pub fn is_apart(&self, other: &Hull, margin: f64) -> bool {
        let offset = other.frame.origin - self.frame.origin;
        let parts = |own: &Hull, other: &Hull| {
            let axes = [(own.frame.z, own.half.z), (own.frame.x, own.half.x), (own.frame.y, own.half.y)];
            axes.into_iter().any(|(axis, half)| offset.dot(axis).abs() > half + other.reach(axis) + margin)
        };
        parts(self, other) || parts(other, self)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(Vec3::ZERO, self.half).placed(&self.frame)
    }

    pub fn placed(&self, frame: &Frame) -> Hull {
        Hull { frame: frame.frame_to_world(&self.frame), half: self.half }
    }
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub net: Net,
    /// The least and the greatest coordinates in the chart.
    pub corners: [DVec2; 2],
    /// Its z is the normal at the middle.
    pub hull: Hull,
}

impl Cell {
    pub fn new(net: Net, corners: [DVec2; 2]) -> Cell {
        let jet = net.jet(DVec2::splat(0.5), false);
        let [u, v] = jet.slopes;
        let longer = if u.length_squared() > v.length_squared() { u } else { v };
        let frame = Frame::new(jet.point, jet.cross(), longer).unwrap_or(Frame::at(jet.point));
        let local = net.points().map(|point| frame.to_local(point));
        let bounds = local.fold(Bounds::EMPTY, |all, point| all.union(Bounds::between(point, point)));
        let (frame, half) =
            (frame.moved_to(frame.to_world(bounds.centre())), 0.5 * (bounds.max - bounds.min));
        Cell { net, corners, hull: Hull { frame, half } }
    }

    pub fn middle(&self) -> DVec2 {
        self.corners[0].midpoint(self.corners[1])
    }

    pub fn halves(&self, axis: usize) -> [Cell; 2] {
        let ([first, second], mut corners) = (self.net.halves(axis), [self.corners; 2]);
        (corners[0][1][axis], corners[1][0][axis]) = (self.middle()[axis], self.middle()[axis]);
        [Cell::new(first, corners[0]), Cell::new(second, corners[1])]
    }

    fn legs(&self, axis: usize) -> impl Iterator<Item = (Vec3, f64)> {
        // The legs along a pole have no length, and so no direction.
        let least = STANDSTILL * self.hull.radius();
        let legs = self.net.legs(axis, self.hull.frame.origin, self.hull.radius());
        legs.filter(move |(leg, _)| leg.length_squared() > least * least)
    }

    /// Whether every curve along an axis keeps rising, or keeps falling, in any field of unit vectors
    /// that stays within `spread` of this one.
    pub fn is_monotone(&self, axis: usize, field: Vec3, spread: f64) -> bool {
        let mut legs = self.legs(axis).peekable();
        legs.peek().map(|first| first.0.dot(field).signum()).is_some_and(|sense| {
            legs.all(|(leg, error)| sense * leg.dot(field) > leg.length() * spread + error)
        })
    }

    /// A bound on how far its unit normals are from that at its middle. Infinite if there is none.
    pub fn spread(&self) -> f64 {
        let frame = &self.hull.frame;
        // The steepest slope of each axis over the middle's tangent plane, and its directions within that.
        let [(u_slope, u, u_fan), (v_slope, v, v_fan)] = [0, 1].map(|axis| {
            let mean = frame.across(self.legs(axis).map(|leg| leg.0).sum()).normalize_or_zero();
            let (mut slope, mut fan) = (0.0, 0.0);
            for (leg, error) in self.legs(axis) {
                let run = (leg.dot(mean) - error).max(0.0);
                slope = f64::max(slope, (leg.dot(frame.z).abs() + error) / run);
                fan = f64::max(fan, (leg.dot(frame.z.cross(mean)).abs() + error) / run);
            }
            (slope, mean, fan)
        });
        let least_sine = u.cross(v).length() - u_fan - v_fan;
        if least_sine > 0.0 { (u_slope + v_slope) / least_sine } else { f64::INFINITY }
    }
}

impl Net {
    /// For each axis, the longest of the polygons along it, and the most that one of them or the normal turns.
    pub fn lengths_and_turns(&self) -> [(f64, f64); 2] {
        /// A shorter polygon, as a share of the longest, says little of the piece.
        const LEAST_LINE: f64 = 0.02;
        let mut all = SmallVec::<[Vec3; 32]>::from_elem(Vec3::ZERO, self.controls.len());
        all.iter_mut().zip(self.points()).for_each(|(slot, point)| *slot = point);
        let (mut points, mut lines) = ([Vec3::ZERO; MAX_DEGREE + 1], [(0.0, 0.0); MAX_DEGREE + 1]);
        [0, 1].map(|axis| {
            let (points, lines) = (&mut points[..self.orders[axis]], &mut lines[..self.orders[1 - axis]]);
            for (line, facts) in lines.iter_mut().enumerate() {
                points.iter_mut().enumerate().for_each(|(k, point)| *point = all[self.place(axis, line, k)]);
                *facts = length_and_cosine(points);
            }
            let longest = lines.iter().map(|line| line.0).fold(0.0, f64::max);
            let cosines = lines.iter().filter(|line| line.0 > LEAST_LINE * longest).map(|line| line.1);
            let [first, last] = [0.1, 0.9].map(|share| {
                let at = if axis == 0 { DVec2::new(share, 0.5) } else { DVec2::new(0.5, share) };
                self.jet(at, false).cross().normalize_or_zero()
            });
            (longest, first.distance(last).max(cosines.fold(1.0, f64::min).acos()))
        })
    }
}

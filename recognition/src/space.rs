//! Intervals, boxes, axes and frames.

use cellform_kernel::{Frame, Vec3};
use glam::DVec2;

use crate::tolerance::{LENGTH, parallel};

/// A closed range of numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    pub const EMPTY: Span = Span { low: f64::INFINITY, high: f64::NEG_INFINITY };

    pub fn new(low: f64, high: f64) -> Span {
        Span { low, high }
    }

    pub fn of(values: impl IntoIterator<Item = f64>) -> Span {
        values.into_iter().fold(Span::EMPTY, |all, value| all.union(Span::new(value, value)))
    }

    pub fn union(self, other: Span) -> Span {
        Span::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn intersection(self, other: Span) -> Span {
        Span::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        self.at(0.5)
    }

    pub fn at(self, share: f64) -> f64 {
        self.low + share * self.length()
    }

    /// Whether the two share more than a point.
    pub fn overlaps(self, other: Span) -> bool {
        self.intersection(other).length() > LENGTH
    }

    pub fn holds(self, other: Span, slack: f64) -> bool {
        self.low <= other.low + slack && other.high <= self.high + slack
    }

    /// How far it reaches upwards for a `sign` of one, and downwards for minus one.
    pub fn reach(self, sign: f64) -> f64 {
        if sign > 0.0 { self.high } else { -self.low }
    }
}

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub min: Vec3,
    pub max: Vec3,
}

impl Extent {
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Extent {
        let none = Extent { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };
        points
            .into_iter()
            .fold(none, |all, point| Extent { min: all.min.min(point), max: all.max.max(point) })
    }

    pub fn padded(self, margin: f64) -> Extent {
        Extent { min: self.min - margin, max: self.max + margin }
    }

    pub fn touches(&self, other: &Extent) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    pub fn contains(&self, point: Vec3) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    pub fn diagonal(&self) -> f64 {
        self.min.distance(self.max)
    }
}

/// A rectangle along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Rectangle {
    pub min: DVec2,
    pub max: DVec2,
}

impl Rectangle {
    pub fn of(points: impl IntoIterator<Item = DVec2>) -> Rectangle {
        let none = Rectangle { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };
        let grow =
            |all: Rectangle, point: DVec2| Rectangle { min: all.min.min(point), max: all.max.max(point) };
        points.into_iter().fold(none, grow)
    }

    /// Zero where they touch or overlap.
    pub fn distance(&self, other: &Rectangle) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(DVec2::ZERO).length()
    }

    pub fn touches(&self, other: &Rectangle) -> bool {
        (self.min - other.max).max(other.min - self.max).max_element() <= LENGTH
    }

    pub fn contains(&self, point: DVec2) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }
}

/// A line with a unit direction.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub point: Vec3,
    pub direction: Vec3,
}

impl Axis {
    pub fn of(frame: &Frame) -> Axis {
        Axis { point: frame.origin(), direction: frame.z() }
    }

    /// The distance from the line, and the height along it.
    pub fn meridian(&self, point: Vec3) -> DVec2 {
        let offset = point - self.point;
        DVec2::new(offset.cross(self.direction).length(), offset.dot(self.direction))
    }

    pub fn holds(&self, point: Vec3) -> bool {
        self.meridian(point).x <= LENGTH
    }

    pub fn is_same_line(&self, other: &Axis) -> bool {
        parallel(self.direction, other.direction) && self.holds(other.point)
    }
}

/// A frame whose x axis is as near to `x` as it can be.
pub fn frame(origin: Vec3, z: Vec3, x: Vec3) -> Frame {
    let upright = || Frame::new(origin, z, z.any_orthogonal_vector());
    Frame::new(origin, z, x).or_else(|_| upright()).unwrap_or(Frame::at(origin))
}

/// A vector of a frame's xy plane, in the world.
pub fn level(frame: &Frame, vector: DVec2) -> Vec3 {
    frame.x() * vector.x + frame.y() * vector.y
}

/// What a vector has in a frame's xy plane.
pub fn flat(frame: &Frame, vector: Vec3) -> DVec2 {
    DVec2::new(frame.x().dot(vector), frame.y().dot(vector))
}

//! Axis-aligned boxes.

use glam::Vec3Swizzles;

use crate::{Frame, Vec3};

/// An axis-aligned box. It is empty where `min` exceeds `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bounds {
    /// The least coordinates.
    pub min: Vec3,
    /// The greatest coordinates.
    pub max: Vec3,
}

impl Bounds {
    pub(crate) const EMPTY: Bounds = Bounds { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    #[inline]
    pub(crate) fn around(centre: Vec3, half: Vec3) -> Bounds {
        Bounds { min: centre - half, max: centre + half }
    }

    #[inline]
    pub(crate) fn between(a: Vec3, b: Vec3) -> Bounds {
        Bounds { min: a.min(b), max: a.max(b) }
    }

    /// From the least and greatest value along each axis.
    pub(crate) fn from_extents(extent: impl Fn(Vec3) -> [f64; 2]) -> Bounds {
        let [x, y, z] = Vec3::AXES.map(extent);
        Bounds { min: Vec3::new(x[0], y[0], z[0]), max: Vec3::new(x[1], y[1], z[1]) }
    }

    #[inline]
    pub(crate) fn union(self, other: Bounds) -> Bounds {
        Bounds { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub(crate) fn intersection(self, other: Bounds) -> Bounds {
        Bounds { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    #[inline]
    pub(crate) fn padded(self, margin: f64) -> Bounds {
        Bounds { min: self.min - margin, max: self.max + margin }
    }

    #[inline]
    pub(crate) fn overlaps(&self, other: &Bounds) -> bool {
        (self.min.x <= other.max.x)
            & (other.min.x <= self.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.y <= self.max.y)
            & (self.min.z <= other.max.z)
            & (other.min.z <= self.max.z)
    }

    #[inline]
    pub(crate) fn contains(&self, point: Vec3) -> bool {
        self.overlaps(&Bounds { min: point, max: point })
    }

    #[inline]
    pub(crate) fn centre(&self) -> Vec3 {
        0.5 * (self.min + self.max)
    }

    pub(crate) fn diagonal(&self) -> f64 {
        self.min.distance(self.max)
    }

    pub(crate) fn distance(&self, other: &Bounds) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(Vec3::ZERO).length()
    }

    /// The box round this one, taken as given in a frame.
    pub(crate) fn placed(&self, frame: &Frame) -> Bounds {
        let half = 0.5 * (self.max - self.min);
        let spread = frame.x.abs() * half.x + frame.y.abs() * half.y + frame.z.abs() * half.z;
        Bounds::around(frame.to_world(self.centre()), spread)
    }

    /// The largest absolute coordinate.
    pub(crate) fn magnitude(&self) -> f64 {
        self.min.abs().max(self.max.abs()).max_element()
    }

    /// False only if a line along a unit vector stays further than `margin` from the box.
    #[inline]
    pub(crate) fn nears_line(&self, origin: Vec3, direction: Vec3, margin: f64) -> bool {
        let (half, along) = (0.5 * (self.max - self.min), direction.abs());
        let room = half.yzx() * along.zxy() + half.zxy() * along.yzx() + margin;
        let miss = (self.min + half - origin).cross(direction).abs();
        (miss.x <= room.x) & (miss.y <= room.y) & (miss.z <= room.z)
    }

    /// False only if no point of the box is within `margin` of a plane and between two distances from its origin.
    #[inline]
    pub(crate) fn nears_ring(
        &self,
        (origin, normal): (Vec3, Vec3),
        [inner, outer]: [f64; 2],
        margin: f64,
    ) -> bool {
        let half = 0.5 * (self.max - self.min);
        let offset = self.min + half - origin;
        offset.dot(normal).abs() <= half.dot(normal.abs()) + margin
            && (offset.abs() + half).length_squared() >= inner * inner.abs()
            && (offset.abs() - half).max(Vec3::ZERO).length_squared() <= outer * outer
    }

    /// Whether the whole line through `origin` meets the box.
    pub(crate) fn meets_line(&self, origin: Vec3, direction: Vec3) -> bool {
        let direction = Vec3::select(direction.cmpeq(Vec3::ZERO), Vec3::splat(f64::MIN_POSITIVE), direction);
        let (a, b) = ((self.min - origin) / direction, (self.max - origin) / direction);
        a.min(b).max_element() <= a.max(b).min_element()
    }
}

/// An interval that holds nothing.
pub const NO_EXTENT: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The least interval that holds both.
#[inline]
pub fn hull(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

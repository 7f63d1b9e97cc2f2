//! Frames. All arithmetic here is exact when its input is aligned with the axes.

use glam::{DMat3, DQuat, DVec3 as Vec3};

use crate::tolerance::PARALLEL;

/// Where a body is: its origin and its three orthonormal axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The body's origin.
    pub origin: Vec3,
    /// The direction of the body's x axis.
    pub x: Vec3,
    /// The direction of the body's y axis.
    pub y: Vec3,
    /// The direction of the body's z axis.
    pub z: Vec3,
}

impl Pose {
    /// At the origin and not turned.
    pub const IDENTITY: Pose = Pose { origin: Vec3::ZERO, x: Vec3::X, y: Vec3::Y, z: Vec3::Z };

    /// A point of the body, in the space around it.
    #[inline]
    pub fn point(&self, local: Vec3) -> Vec3 {
        self.origin + self.direction(local)
    }

    /// A direction of the body, in the space around it.
    #[inline]
    pub fn direction(&self, local: Vec3) -> Vec3 {
        self.x * local.x + self.y * local.y + self.z * local.z
    }

    /// Whether the axes are left-handed, as those of a mirrored copy are.
    pub fn is_mirrored(&self) -> bool {
        self.x.cross(self.y).dot(self.z) < 0.0
    }

    #[inline]
    pub(crate) fn local_direction(&self, outer: Vec3) -> Vec3 {
        Vec3::new(self.x.dot(outer), self.y.dot(outer), self.z.dot(outer))
    }

    /// A pose given in this frame, in the space around it.
    pub(crate) fn compose(&self, inner: &Pose) -> Pose {
        Pose { origin: self.point(inner.origin), ..inner.map_axes(|axis| self.direction(axis)) }
    }

    /// A pose given in the space around this frame, in this frame.
    pub(crate) fn relative(&self, outer: &Pose) -> Pose {
        let origin = self.local_direction(outer.origin - self.origin);
        Pose { origin, ..outer.map_axes(|axis| self.local_direction(axis)) }
    }

    pub(crate) fn is_finite(&self) -> bool {
        [self.origin, self.x, self.y, self.z].iter().all(|v| v.is_finite())
    }

    pub(crate) fn map_axes(&self, map: impl Fn(Vec3) -> Vec3) -> Pose {
        Pose { origin: self.origin, x: map(self.x), y: map(self.y), z: map(self.z) }
    }

    /// Turned about a unit `axis` through its own origin.
    pub(crate) fn turned(&self, axis: Vec3, (sin, cos): (f64, f64)) -> Pose {
        if (sin, cos) == (0.0, 1.0) { *self } else { self.map_axes(|v| turn(v, axis, (sin, cos))) }
    }

    /// Turned about its origin by the length of `rotation`, in radians.
    pub(crate) fn rotated(&self, rotation: Vec3) -> Pose {
        unit(rotation).map_or(*self, |axis| self.turned(axis, rotation.length().sin_cos()))
    }

    /// The argument for [`Pose::rotated`] that gives the axes of `other`.
    pub(crate) fn rotation_to(&self, other: &Pose) -> Vec3 {
        let axes = |pose: &Pose| DMat3::from_cols(pose.x, pose.y, pose.z);
        let rotation = DQuat::from_mat3(&(axes(other) * axes(self).transpose()));
        (if rotation.w < 0.0 { -rotation } else { rotation }).to_scaled_axis()
    }

    /// The angle in radians of the turn that gives the axes of `other`.
    pub(crate) fn angle_to(&self, other: &Pose) -> f64 {
        let chords = [self.x - other.x, self.y - other.y, self.z - other.z];
        2.0 * (chords.iter().map(|chord| chord.length_squared()).sum::<f64>() / 8.0).sqrt().min(1.0).asin()
    }

    /// Turned so that the unit `local[0]` points along the unit `outer[0]`, and `local[1]` as nearly along
    /// `outer[1]` as that allows. `None` if either pair is parallel.
    pub(crate) fn aimed(&self, local: [Vec3; 2], outer: [Vec3; 2]) -> Option<Pose> {
        let basis = |[first, second]: [Vec3; 2]| {
            let second = across(second, first)?;
            Some(Pose { origin: self.origin, x: first, y: second, z: first.cross(second) })
        };
        let (local, outer) = (basis(local)?, basis(outer)?);
        let axes = Pose::IDENTITY.map_axes(|axis| outer.direction(local.local_direction(axis)));
        Some(Pose { origin: self.origin, ..axes })
    }
}

pub(crate) fn turn(v: Vec3, axis: Vec3, (sin, cos): (f64, f64)) -> Vec3 {
    let along = axis * v.dot(axis);
    along + (v - along) * cos + axis.cross(v) * sin
}

/// Divides by the length, since multiplying by its reciprocal leaves (49, 0, 0) short of a unit.
#[inline]
pub(crate) fn unit(v: Vec3) -> Option<Vec3> {
    let squared = v.length_squared();
    if squared == 1.0 { Some(v) } else { squared.is_normal().then(|| v / squared.sqrt()) }
}

/// The direction of the unit `v` once its part along the unit `axis` is taken out.
#[inline]
pub(crate) fn across(v: Vec3, axis: Vec3) -> Option<Vec3> {
    let along = v.dot(axis);
    if along == 0.0 {
        return Some(v);
    }
    let rest = v - axis * along;
    // The second pass removes what cancellation left along the axis.
    if rest.length_squared() > PARALLEL * PARALLEL { unit(rest - axis * rest.dot(axis)) } else { None }
}

/// The x axis of a body that is given none: world x, or world y where `z` is too close to that.
pub(crate) fn default_x(z: Vec3) -> Vec3 {
    across(if z.x.abs() < 0.9 { Vec3::X } else { Vec3::Y }, z).unwrap_or(Vec3::X)
}

//! Every tolerance of the crate. None of them can make a result wrong, since the kernel certifies each.

use cellform_kernel::{RESOLUTION, Vec3};

/// Lengths that differ by less are one length.
pub const LENGTH: f64 = RESOLUTION;

/// Directions that differ by less, in radians, are one direction.
pub const ANGLE: f64 = 2e-9;

/// Faces whose normals differ by less along an edge are tangent there.
pub const TANGENT: f64 = 1e-5;

/// How far a sample's two points are from their face. It must be well above [`LENGTH`].
pub const OFFSET: f64 = 5e-7;

/// How far a sample is from its edge. The ratio to [`OFFSET`] keeps it right in a wedge of one degree.
pub const INSET: f64 = 3e-5;

/// Nearer than this to a vertex, a face may be too narrow for a sample.
pub const NEAR_VERTEX: f64 = 0.03;

/// No side of a proposed feature is shorter.
pub const LEAST_SIZE: f64 = 1e-5;

/// How far a number may move to be written with fewer digits, in millimetres.
pub const TIDYING: f64 = 4e-9;

/// The same for a second attempt, where that was too far.
pub const FINE_TIDYING: f64 = 1e-12;

/// How far a point that picks an edge may move.
pub const PICKING: f64 = 5e-4;

/// Over this many millimetres, a tidied direction strays no further than a tidied length.
pub const LEVER: f64 = 1000.0;

pub fn same(a: f64, b: f64) -> bool {
    (a - b).abs() <= LENGTH
}

pub fn same_point(a: Vec3, b: Vec3) -> bool {
    a.distance_squared(b) <= LENGTH * LENGTH
}

/// For unit vectors.
pub fn same_direction(a: Vec3, b: Vec3) -> bool {
    a.distance_squared(b) <= ANGLE * ANGLE
}

/// For unit vectors, in either sense.
pub fn parallel(a: Vec3, b: Vec3) -> bool {
    same_direction(a, b) || same_direction(a, -b)
}

/// For unit vectors.
pub fn perpendicular(a: Vec3, b: Vec3) -> bool {
    a.dot(b).abs() <= ANGLE
}

/// A whole number that equal lengths nearly always share, to sort and to hash them by.
pub fn grain(length: f64) -> i64 {
    // The shift keeps round numbers off the borders between grains.
    (length * 1e6 + 0.371).floor() as i64
}

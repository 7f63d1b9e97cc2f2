//! Every threshold that the solver decides by.

/// Two numbers are equal when they differ by less than this share of their size (or of 1, if smaller).
pub(crate) const NUMBER: f64 = 1e-9;

/// A geometric constraint holds when it is met to this length. Solutions are met to rounding; this only
/// separates a redundant constraint from a conflicting one, well inside a kernel's resolution of 1e-7.
pub(crate) const LENGTH: f64 = 1e-8;

/// The same for directions, in radians.
pub(crate) const ANGLE: f64 = 1e-10;

/// Unit vectors whose cross product is shorter than this give no second direction to build on.
pub(crate) const PARALLEL: f64 = 1e-9;

/// The relative step of central differences. A power of two, so that linear terms come out exact.
pub(crate) const DIFFERENCE_STEP: f64 = 1.0 / 16384.0;

/// A change in a residual below this share of the terms it was computed from is rounding noise.
pub(crate) const NOISE: f64 = 1e-13;

/// A derivative that elimination shrinks below this share of its former size has cancelled.
pub(crate) const CANCELLED: f64 = 1e-7;

/// Diagnosis takes a motion as free when it disturbs the constraints by less than this share of its size.
pub(crate) const FREE_MOTION: f64 = 1e-5;

/// The least damping of a Newton step, which keeps the normal equations of a mechanism solvable.
pub(crate) const LEAST_DAMPING: f64 = 1e-10;

/// A solution is the nearest when sliding along the solutions gains less than this share of the lever.
pub(crate) const NEAREST: f64 = 1e-7;

/// How far apart `left` and `right` may lie and still be equal.
pub(crate) fn slack(left: f64, right: f64) -> f64 {
    NUMBER * left.abs().max(right.abs()).max(1.0)
}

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

/// The same for a glide, and the damping with which that finds its direction.
pub(crate) const GLIDED: f64 = 1e-9;
pub(crate) const GLIDING_DAMPING: f64 = 1e-7;

/// No cluster of bodies is solved while its squared residual is above this, so nothing needs checking.
pub(crate) const FAR_FROM_SOLVED: f64 = 1e-4;

/// A cluster is rigid when every eigenvalue of its normal equations is above this.
pub(crate) const RIGID: f64 = 1e-6;

/// Two ways to close a loop that differ by less than this, in radians, are as good as one.
pub(crate) const MERGING: f64 = 1e-4;

/// A length or an angle that is wrong by more than this proves a conflict, however the error is shared among mates.
pub(crate) const MISFIT: f64 = 1e-7;

/// How far diagnosis moves along a free motion to see how the constraints bend, as a share of the lever.
pub(crate) const BENDING_STEP: f64 = 1.0 / 8192.0;

/// Constraints that bend apart by less than this along a free motion, as a share of the lever, say the same.
pub(crate) const LEAST_BEND: f64 = 1e-7;

/// A direction in which they part by less than this share of the most is one in which they do not.
pub(crate) const FLAT_BEND: f64 = 1e-5;

/// What is left of a bend after elimination, as a share of it, is a restraint of its own above this.
pub(crate) const NEW_BEND: f64 = 1e-3;

/// A body or a variable is where its branch puts it when it is this near, in millimetres or radians.
pub(crate) const ON_BRANCH: f64 = 1e-5;

/// Below this share of the greatest, a squared singular value is a freedom and has no sign.
pub(crate) const SIGNLESS: f64 = 1e-10;

/// How far apart `left` and `right` may lie and still be equal.
pub(crate) fn slack(left: f64, right: f64) -> f64 {
    NUMBER * left.abs().max(right.abs()).max(1.0)
}

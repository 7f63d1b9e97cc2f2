//! Every tolerance of this crate.

use cellform_kernel::RESOLUTION;

/// A value within this share of a precision step from a multiple of it counts as that multiple.
pub(crate) const ON_GRID: f64 = 1e-7;
/// Values are rounded to multiples of its inverse, which drops rounding noise such as the tail of
/// 0.30000000000000004 and stays far below the kernel's resolution.
pub(crate) const TIDY_SCALE: f64 = 1e10;
/// Critical values closer than this are one.
pub(crate) const SAME_VALUE: f64 = RESOLUTION / 10.0;
/// Costs are compared after rounding to multiples of its inverse, so that noise breaks no tie.
pub(crate) const COST_SCALE: f64 = 1e9;
/// Geometry that strays less than this, in millimetres, from a straight path moves linearly.
pub(crate) const LINEAR: f64 = RESOLUTION / 10.0;
/// Unit vectors whose cross or dot product is below this are parallel or perpendicular.
pub(crate) const ALIGNED: f64 = 1e-9;
/// Two elements can be in contact if their boxes come this close, in millimetres.
pub(crate) const NEAR: f64 = 1e-3;
/// A parabola that comes this close to zero, relative to its values, touches it.
pub(crate) const DOUBLE_ROOT: f64 = 1e-12;
/// Derivatives are taken this share of a precision step to either side, or this share of the range if
/// that is more. Rounding error is then some 1e-10 of a slope, and curvature adds less.
pub(crate) const PROBE_OF_PRECISION: f64 = 1e-2;
pub(crate) const PROBE_OF_RANGE: f64 = 1e-6;
/// Slopes are rounded to multiples of its inverse, relative to the steepest of their function.
pub(crate) const SLOPE_SCALE: f64 = 1e7;
/// A slope below this share of the steepest is none. The programs need their factors within six orders.
pub(crate) const FLAT: f64 = 1e-6;
/// A condition that falls short by less holds. It is also the tolerance of the programs.
pub(crate) const SATISFIED: f64 = 1e-7;
/// A bound that moves by less is not passed on.
pub(crate) const IMPLIED: f64 = 1e-6;
/// A program's value within this share of a precision step from a statable one is that one.
pub(crate) const ROUNDED: f64 = 1e-4;
/// What is kept where touching will not do: far above the kernel's resolution, and below any usual precision.
pub(crate) const STRICT: f64 = 1e-4;
/// A point this near to a surface, in millimetres, is on it.
pub(crate) const ON_SURFACE: f64 = 100.0 * RESOLUTION;
/// A unit vector this near to the span of others is in it. Nearest points are less exact than their distance.
pub(crate) const SPANNED: f64 = 1e-4;
/// Unit vectors whose dot product is above this are one direction.
pub(crate) const SAME_DIRECTION: f64 = 1.0 - 1e-6;
/// Walls that differ by less, in millimetres, are equally thick, as they are for `min_wall`.
pub(crate) const SAME_THICKNESS: f64 = 10.0 * RESOLUTION;
/// Volumes and areas are rounded to this many digits, so that their noise is no gain.
pub(crate) const MEASURED_DIGITS: usize = 10;
/// Their derivatives are taken over this many times the usual distance, which rounding would swamp.
pub(crate) const MEASURED_PROBE: f64 = 50.0;
/// Halvings that take any bracket down to rounding error.
pub(crate) const BISECTIONS: usize = 52;

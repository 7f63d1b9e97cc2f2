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
/// Halvings that take any bracket down to rounding error.
pub(crate) const BISECTIONS: usize = 52;

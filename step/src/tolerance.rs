//! Every tolerance of the reader. Those of healing are the kernel's.

/// A unit whose factor is within this share of a degree or an inch is one. Files round it.
pub const ROUNDED_UNIT: f64 = 1e-3;
/// A spline whose ends are closer than this share of its length is closed.
pub const CLOSED_SPLINE: f64 = 1e-4;
/// In millimetres. The ends of an edge on a closed curve that are closer than this take it all.
pub const SAME_END: f64 = 1e-9;

//! Every tolerance of the reader. Those of healing are the kernel's.

/// A unit whose factor is within this share of a degree or an inch is one. Files round it.
pub const ROUNDED_UNIT: f64 = 1e-3;
/// In millimetres. A circle that is this near to a plane through an axis sweeps a torus about it.
pub const IN_PLANE: f64 = 1e-7;
/// A revolved line is taken up to its axis, unless that is this many times the size of its face away.
pub const FAR_APEX: f64 = 100.0;
/// In millimetres. The ends of an edge on a closed curve that are closer than this take it all.
pub const SAME_END: f64 = 1e-9;

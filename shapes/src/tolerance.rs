//! Every tolerance of this crate. Lengths are millimetres.

/// A point this near to a surface has been solved onto it.
pub const SOLVED: f64 = 1e-11;
/// Solved points this near to each other are one. It is the least size of a shape in the kernel.
pub const SAME: f64 = 1e-6;
/// A solved point further than this from one of its surfaces is not on it.
pub const ON: f64 = 2e-8;
/// Unit vectors whose cross product is shorter are parallel.
pub const PARALLEL: f64 = 1e-9;
/// Faces or edges that meet at a smaller sine are tangent.
pub const SMOOTH: f64 = 1e-5;
/// How far inside a face's edge a point must be for the face to hold it beyond doubt.
pub const INSET: f64 = 1e-4;
/// The share of an edge, at either end, in which no place is sought where its blend changes.
pub const END_SHARE: f64 = 1e-3;
/// The step of a difference quotient.
pub const NUDGE: f64 = 1e-5;
/// Keeps a least-squares step short in the directions that tangent surfaces leave open.
pub const DAMPING: f64 = 1e-12;
/// Three unit vectors whose box has a greater volume, squared, fix a point without loss of digits.
pub const WELL_POSED: f64 = 1e-4;
/// The largest size that fits is stated in multiples of this.
pub const STATED: f64 = 1e-3;
/// The side of a loft is fitted this closely if it can be. Its normal then jumps so little from piece to piece that
/// the inside of a wall under it can be fitted too.
pub const FINELY_FITTED: f64 = 5e-11;
/// A curve or a surface that has no exact form is fitted this closely.
pub const FITTED: f64 = 5e-9;
/// A path that starts this close to world x takes world y for the x axis of its outline, as a placement does.
pub const NEARLY_X: f64 = 0.9;

//! Every tolerance of this crate.

use cellform_kernel::RESOLUTION;

/// Lengths that differ by less are equal. Both ends of a length may each be off by the resolution.
pub(crate) const LENGTH: f64 = 10.0 * RESOLUTION;
/// Volumes that differ by less than this share are equal.
pub(crate) const VOLUME_SHARE: f64 = 1e-9;
/// Unit vectors whose dot product is smaller than this are at right angles.
pub(crate) const RIGHT_ANGLE: f64 = 1e-6;
/// A unit vector leans towards another if their dot product is above this, which is about 6 degrees.
pub(crate) const FACING: f64 = 0.1;
/// The cosine beyond which a face of the stock is beside a cut and not over it: 60 degrees.
pub(crate) const SIDEWAYS: f64 = 0.5;
/// An outline that turns back to within this angle, in radians, may have a cusp.
pub(crate) const CUSP: f64 = 1e-3;
/// What a knife edge counts for, in millimetres: the step that a repair takes by default.
pub(crate) const KNIFE_EDGE_SIZE: f64 = 0.01;
/// A change to a number helps if it takes this share off a finding's size.
pub(crate) const PROGRESS: f64 = 1e-3;

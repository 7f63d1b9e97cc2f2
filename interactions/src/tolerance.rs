//! Every tolerance of this crate.

use cellform_kernel::RESOLUTION;

/// Lengths that differ by less are equal. Both ends of a length may each be off by the resolution.
pub(crate) const LENGTH: f64 = 10.0 * RESOLUTION;
/// Volumes that differ by less than this share are equal.
pub(crate) const VOLUME_SHARE: f64 = 1e-9;
/// Unit vectors whose dot product is smaller than this are at right angles.
pub(crate) const RIGHT_ANGLE: f64 = 1e-6;

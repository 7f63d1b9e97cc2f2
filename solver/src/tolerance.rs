//! Every threshold that the solver decides by.

/// Two numbers are equal when they differ by less than this share of their size (or of 1, if smaller).
pub(crate) const NUMBER: f64 = 1e-9;

/// How far apart `left` and `right` may lie and still be equal.
pub(crate) fn slack(left: f64, right: f64) -> f64 {
    NUMBER * left.abs().max(right.abs()).max(1.0)
}

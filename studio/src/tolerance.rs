//! Every threshold of this crate.

/// The sine of the least angle at which a ray may meet a handle's line or plane. At less, one pixel would
/// throw the value far away.
pub const GRAZING: f64 = 0.05;
/// Unit vectors whose dot product is this near to 0 or 1 are perpendicular or parallel.
pub const ALIGNED: f64 = 1e-9;
/// The sine of the least angle at which a plane may cross others and still place a feature among them.
pub const STEEP: f64 = 0.7;
/// How far beside a face to look for material, in millimetres.
pub const PROBE: f64 = 1e-3;
/// Values closer than this are the same to a designer.
pub const SAME_VALUE: f64 = 1e-9;

/// Drops the binary noise of a product such as 3 × 0.1, which would otherwise be written into the file.
pub fn tidy(value: f64) -> f64 {
    const DECIMALS: f64 = 1e9;
    let rounded = (value * DECIMALS).round() / DECIMALS;
    // Adding zero turns -0 into 0.
    if rounded.is_finite() { rounded + 0.0 } else { value }
}

/// A measured length that is this near to a dimension is that dimension.
pub const SAME_SIZE: f64 = 1e-6;

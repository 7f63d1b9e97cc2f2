//! Root finding in one variable, trigonometry, and evenly spread samples.

pub mod polynomial;
pub mod roots;
pub mod trig;

/// The `index`th of a sequence of shares in (0.1, 0.9) that avoids every round fraction, and so
/// the symmetric places where degenerate models put their vertices.
#[inline]
pub fn generic_share(index: usize) -> f64 {
    const GOLDEN_STEP: f64 = 0.618_033_988_749_895;
    let sum = 0.437_169_3 + GOLDEN_STEP * index as f64;
    0.1 + 0.8 * (sum - sum as i64 as f64)
}

/// The `index`th of a sequence of unit vectors with no special relation to the axes.
#[inline]
pub fn generic_direction(index: usize) -> crate::Vec3 {
    let height = 2.0 * generic_share(3 * index + 1) - 1.0;
    let (sin, cos) = (0.713_4 + 2.173_9 * index as f64).sin_cos();
    let across = (1.0 - height * height).sqrt();
    crate::Vec3::new(across * cos, across * sin, height)
}

/// The value congruent to `value` in `[start, start + period)`.
#[inline]
pub fn wrap(value: f64, start: f64, period: f64) -> f64 {
    if value >= start && value < start + period {
        value
    } else if value < start && value >= start - period {
        value + period
    } else {
        value - period * ((value - start) / period).floor()
    }
}

/// `angle - angle.sin()`, without the cancellation at a small angle.
#[inline]
pub fn excess_over_sine(angle: f64) -> f64 {
    if angle.abs() > 0.25 {
        return angle - trig::sin_cos(angle).0;
    }
    let squared = angle * angle;
    let series =
        [156.0, 110.0, 72.0, 42.0, 20.0].iter().fold(1.0, |sum, divisor| 1.0 - squared * sum / divisor);
    angle * squared * series / 6.0
}

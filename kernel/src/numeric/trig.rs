//! Trigonometry that can be inlined, and is right to about one unit in the last place.
//!
//! The system's functions round correctly, at three times the cost, and were a quarter of a curved evaluation.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, PI};

use glam::DVec2;

/// A quarter turn in three parts. The first two have 33 bits, so small multiples of them are exact.
const QUARTER_TURN: [f64; 3] =
    [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];
/// Beyond this angle those multiples are not exact.
const LARGEST_ANGLE: f64 = 1e5;
/// Adding this leaves a number no bits for its fraction.
pub const NO_FRACTION: f64 = 1.5 * (1u64 << 52) as f64;

/// The Taylor series of the sine and of the cosine after their first terms, in the square of the angle.
const SERIES: [DVec2; 8] = {
    let (mut terms, mut factorial, mut k) = ([DVec2::ZERO; 8], 1.0, 0);
    while k < terms.len() {
        let even = (2 * k + 2) as f64;
        terms[k] = DVec2::new(-1.0 / (factorial * even * (even + 1.0)), -1.0 / (factorial * even));
        factorial *= -even * (even + 1.0);
        k += 1;
    }
    terms
};

/// The arc tangents of the eighths from zero to one.
const EIGHTHS: [f64; 9] = [
    0.0,
    0.124_354_994_546_761_44,
    0.244_978_663_126_864_14,
    0.358_770_670_270_572_25,
    0.463_647_609_000_806_1,
    0.558_599_315_343_562_4,
    0.643_501_108_793_284_4,
    0.718_829_999_621_624_5,
    FRAC_PI_4,
];

/// The nearest whole number to one that is below 2^51.
#[inline]
pub fn nearest_whole(value: f64) -> f64 {
    (value + NO_FRACTION) - NO_FRACTION
}

#[inline]
pub fn sin_cos(angle: f64) -> (f64, f64) {
    if angle.abs() > LARGEST_ANGLE {
        return angle.sin_cos();
    }
    let shifted = angle * FRAC_2_PI + NO_FRACTION;
    let (quadrant, quarters) = (shifted.to_bits(), shifted - NO_FRACTION);
    let rest = (angle - quarters * QUARTER_TURN[0]) - quarters * QUARTER_TURN[1] - quarters * QUARTER_TURN[2];
    let (square, first) = (rest * rest, DVec2::new(rest, 1.0));
    let (fourth, pair) = (square * square, |k: usize| SERIES[k] + SERIES[k + 1] * square);
    let tail = pair(0) + (pair(2) + (pair(4) + pair(6) * fourth) * fourth) * fourth;
    let both = (first + first * square * tail).to_array();
    let turned =
        |quadrant: u64| f64::from_bits(both[(quadrant & 1) as usize].to_bits() ^ ((quadrant & 2) << 62));
    (turned(quadrant), turned(quadrant.wrapping_add(1)))
}

/// The angle of (x, y), from -π to π.
#[inline]
pub fn atan2(y: f64, x: f64) -> f64 {
    let is_steep = y.abs() > x.abs();
    let (short, long) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
    let shifted = 8.0 * (short / long) + NO_FRACTION;
    // Zeros, infinities and NaN have rules of their own.
    if !(shifted + long).is_finite() {
        return y.atan2(x);
    }
    let eighth = 0.125 * (shifted - NO_FRACTION);
    let rest = (short - eighth * long) / (long + eighth * short);
    let (square, fourth) = (rest * rest, (rest * rest) * (rest * rest));
    let pair = |odd: f64| square * (1.0 / (odd + 2.0)) - 1.0 / odd;
    let tail = pair(3.0) + (pair(7.0) + pair(11.0) * fourth) * fourth;
    let angle = EIGHTHS[(shifted.to_bits() as usize & 15).min(8)] + (rest + rest * square * tail);
    let angle = if is_steep { FRAC_PI_2 - angle } else { angle };
    (if x < 0.0 { PI - angle } else { angle }).copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_system() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut number = || (rng.f64() - 0.5) * 10f64.powf(6.0 - 12.0 * rng.f64().powi(2));
        let agrees = |own: f64, exact: f64| (own - exact).abs() <= 2.0 * f64::EPSILON * exact.abs();
        let quarters = (-8..=8).map(|k| (f64::from(k) * FRAC_PI_2, f64::from(k % 2)));
        for (a, b) in quarters.chain((0..100_000).map(|_| (number(), number()))) {
            let (sin, cos) = sin_cos(a);
            assert!(agrees(sin, a.sin()) && agrees(cos, a.cos()), "{a}");
            assert!(agrees(atan2(a, b), a.atan2(b)) && agrees(atan2(b, a), b.atan2(a)), "{a}, {b}");
        }
        assert!(
            sin_cos(f64::NAN).0.is_nan() && atan2(f64::NAN, 1.0).is_nan() && atan2(1.0, f64::NAN).is_nan()
        );
        assert_eq!([atan2(0.0, -0.0), atan2(-0.0, -1.0), atan2(1.0, f64::INFINITY)], [PI, -PI, 0.0]);
    }
}

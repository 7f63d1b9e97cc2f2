//! Polynomial pieces in Bernstein form, on the range from 0 to 1.

use smallvec::SmallVec;

use super::{Control, point_of};
use crate::Vec3;

pub const MAX_DEGREE: usize = 25;

/// The control points of one piece of a curve.
pub type Row = SmallVec<[Control; 8]>;

/// Pascal's triangle.
const BINOMIALS: [[f64; MAX_DEGREE]; MAX_DEGREE] = {
    let (mut rows, mut index) = ([[1.0; MAX_DEGREE]; MAX_DEGREE], 0);
    while index < MAX_DEGREE * MAX_DEGREE {
        let (row, k) = (index / MAX_DEGREE, index % MAX_DEGREE);
        if k > 0 && k < row {
            rows[row][k] = rows[row - 1][k - 1] + rows[row - 1][k];
        }
        index += 1;
    }
    rows
};

/// The Bernstein polynomials of a degree below `N`, with their first two derivatives.
#[inline(always)]
pub fn basis<const N: usize>(degree: usize, s: f64) -> [[f64; N]; 3] {
    let differences = |row: &[f64; N], factor: usize| -> [f64; N] {
        std::array::from_fn(|k| (if k == 0 { 0.0 } else { row[k - 1] } - row[k]) * factor as f64)
    };
    let (mut values, mut slopes, mut bends) = ([0.0; N], [0.0; N], [0.0; N]);
    // Those of two degrees less come from powers. Each step up then gives a derivative.
    let degree = degree.min(N - 1);
    let count = degree.saturating_sub(2) + 1;
    let mut power = 1.0;
    for (value, binomial) in values[..count].iter_mut().zip(&BINOMIALS[count - 1]) {
        (*value, power) = (binomial * power, power * s);
    }
    power = 1.0;
    for value in values[..count].iter_mut().rev() {
        (*value, power) = (*value * power, power * (1.0 - s));
    }
    for level in count..degree + 1 {
        (bends, slopes) = (differences(&slopes, level), differences(&values, level));
        values =
            std::array::from_fn(|k| values[k] * (1.0 - s) + if k == 0 { 0.0 } else { values[k - 1] * s });
    }
    [values, slopes, bends]
}

#[inline(always)]
pub fn combine(factors: &[f64], controls: &[Control]) -> Control {
    controls.iter().zip(factors).fold(Control::ZERO, |sum, (control, &factor)| sum + *control * factor)
}

/// The point and the derivative of a rational piece.
#[inline]
pub fn evaluate(controls: &[Control], s: f64) -> (Vec3, Vec3) {
    #[inline(always)]
    fn sums<const N: usize>(controls: &[Control], s: f64) -> [Control; 2] {
        let [values, slopes, _] = basis::<N>(controls.len() - 1, s);
        [combine(&values, controls), combine(&slopes, controls)]
    }
    let [sum, slope] = match controls.len() {
        ..=4 => sums::<4>(controls, s),
        // That of every fitted curve, whose loops are unrolled.
        8 => sums::<8>(&controls[..8], s),
        5..=7 => sums::<8>(controls, s),
        _ => sums::<{ MAX_DEGREE + 1 }>(controls, s),
    };
    let point = point_of(sum);
    (point, (slope.truncate() - point * slope.w) / sum.w)
}

/// The parts before and after `s`.
pub fn split(controls: &[Control], s: f64) -> [Row; 2] {
    let (mut before, mut after) = (Row::new(), Row::from_slice(controls));
    for left in (0..after.len()).rev() {
        before.push(after[0]);
        (0..left).for_each(|k| after[k] = after[k] + (after[k + 1] - after[k]) * s);
    }
    [before, after]
}

/// The part between two values, or None if they do not rise.
pub fn between(controls: &[Control], [first, last]: [f64; 2]) -> Option<Row> {
    let [head, _] = split(controls, last);
    let [_, part] = split(&head, first / last);
    (first < last).then_some(part)
}

/// The length of a control polygon, and the widest angle between its first side and another.
pub fn length_and_turn(points: impl Iterator<Item = Vec3>) -> (f64, f64) {
    let (length, cosine) = length_and_cosine(&points.collect::<SmallVec<[Vec3; 8]>>());
    (length, cosine.acos())
}

/// As [`length_and_turn`], with the cosine of the angle.
#[inline]
pub fn length_and_cosine(points: &[Vec3]) -> (f64, f64) {
    /// A shorter side, as a share of all, is mostly rounding.
    const LEAST_SIDE: f64 = 1e-3;
    let (mut lengths, mut whole) = ([0.0; MAX_DEGREE], 0.0);
    for (length, pair) in lengths.iter_mut().zip(points.windows(2)) {
        *length = pair[0].distance(pair[1]);
        whole += *length;
    }
    let sides = points.windows(2).zip(&lengths).filter(|(_, length)| **length > LEAST_SIDE * whole);
    let mut headings = sides.map(|(pair, length)| (pair[1] - pair[0]) * length.recip());
    let least = headings.next().map_or(1.0, |first| headings.map(|next| next.dot(first)).fold(1.0, f64::min));
    (whole, least.max(-1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_basis_has_the_derivatives_of_its_polynomials() {
        for degree in 1..8 {
            let [values, slopes, bends] = basis::<8>(degree, 0.3);
            let power = |order: i32| 0.3f64.powi(degree as i32 - order);
            let p = degree as f64;
            assert!((values.iter().sum::<f64>() - 1.0).abs() < 1e-15);
            assert!((slopes[degree] - p * power(1)).abs() < 1e-14);
            assert!((bends[degree] - p * (p - 1.0) * power(2)).abs() < 1e-13);
        }
    }
}

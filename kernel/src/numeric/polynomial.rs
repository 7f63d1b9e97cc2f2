//! Real roots of polynomials up to the fourth degree, multiple roots included.

use smallvec::SmallVec;

use super::roots::{opposite_signs, root_between};
use crate::resolution::POLYNOMIAL_ZERO;

pub type Roots = SmallVec<[f64; 4]>;

/// Coefficients from the constant up.
#[derive(Clone, Copy, Debug)]
pub struct Quartic(pub [f64; 5]);

impl Quartic {
    fn value(&self, x: f64) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
    }

    fn derivative(&self) -> Self {
        let [_, a, b, c, d] = self.0;
        Self([a, 2.0 * b, 3.0 * c, 4.0 * d, 0.0])
    }

    /// Where the derivative vanishes, in order. The variable should be scaled to about one.
    pub fn turning_points(&self, range: [f64; 2]) -> Roots {
        let size = self.0.iter().fold(0.0, |most: f64, c| most.max(c.abs()));
        self.derivative().roots(3, range, POLYNOMIAL_ZERO * size)
    }

    /// A multiple root is a simple root of some derivative, and is taken from there: solving for
    /// it directly would lose a half or more of its digits.
    fn roots(&self, degree: usize, [start, end]: [f64; 2], zero: f64) -> Roots {
        let mut found = Roots::new();
        if degree == 1 {
            let root = -self.0[0] / self.0[1];
            found.extend((root > start && root < end).then_some(root));
            return found;
        }
        let turns = self.derivative().roots(degree - 1, [start, end], zero);
        let mut previous = (start, self.value(start));
        for x in turns.iter().copied().chain([end]) {
            let mut value = self.value(x);
            if x != end && value.abs() <= zero {
                value = 0.0;
                found.push(x);
            } else if previous.1 != 0.0 && opposite_signs(previous.1, value) {
                found.push(root_between(|x| self.value(x), previous, (x, value)));
            }
            previous = (x, value);
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fourfold_root_keeps_its_digits() {
        let r: f64 = 0.3;
        let noisy = Quartic([r.powi(4), -4.0 * r.powi(3) + 3e-15, 6.0 * r * r - 2e-15, -4.0 * r, 1.0]);
        let turns = noisy.turning_points([-2.0, 2.0]);
        assert_eq!(turns.len(), 1);
        assert!((turns[0] - r).abs() < 1e-15);
    }

    #[test]
    fn finds_three_distinct_turning_points() {
        let turns = Quartic([0.0, 0.0, -2.0, 0.0, 1.0]).turning_points([-3.0, 3.0]);
        assert_eq!(turns.len(), 3);
        assert!(turns.iter().zip([-1.0, 0.0, 1.0]).all(|(a, b)| (a - b).abs() < 1e-14));
    }
}

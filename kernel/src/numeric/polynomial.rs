//! Real roots of polynomials up to the fourth degree, multiple roots included.

use smallvec::SmallVec;

use super::roots::opposite_signs;
use crate::resolution::POLYNOMIAL_ZERO;

pub type Roots = SmallVec<[f64; 4]>;

/// The variable is scaled so that most roots are below this, and so that one below the second needs no more digits.
const USUAL: f64 = 2.0;
const SMALL: f64 = 0.01;
const MOST_STEPS: usize = 100;

/// Coefficients from the constant up.
#[derive(Clone, Copy, Debug)]
pub struct Quartic(pub [f64; 5]);

impl Quartic {
    #[inline]
    pub fn value(&self, x: f64) -> f64 {
        let [a, b, c, d, e] = self.0;
        a + x * (b + x * (c + x * (d + x * e)))
    }

    /// The root between two arguments, in order, whose values have opposite signs. Each step goes to the
    /// root of the local parabola, which is exact for a quadratic, and may start from a turning point.
    pub fn root_between(&self, (mut low, first): (f64, f64), (mut high, last): (f64, f64)) -> f64 {
        let ([_, b, c, d, e], sense) = (self.0, (last - first).signum());
        let mut x = if first.abs() < last.abs() { low } else { high }.clamp(-USUAL, USUAL).max(low).min(high);
        for _ in 0..MOST_STEPS {
            let (value, slope) = (self.value(x), b + x * (2.0 * c + x * (3.0 * d + x * (4.0 * e))));
            let (bend, twist) = (c + x * (3.0 * d + x * (6.0 * e)), d + x * (4.0 * e));
            *(if value * sense < 0.0 { &mut low } else { &mut high }) = x;
            let squared = slope * slope - 4.0 * value * bend;
            let arrival = if squared > 0.0 { squared.sqrt() } else { 0.0 };
            let step = -2.0 * value / (slope + sense * arrival);
            let least = 0.5 * f64::EPSILON * ((x + step).abs() + SMALL);
            let is_inside = x + step >= low && x + step <= high;
            if is_inside && (twist.abs() + (e * step).abs()) * (step * step * step).abs() < least * arrival {
                return x + step;
            }
            let middle = 0.5 * (low + high);
            if value == 0.0 || middle <= low || middle >= high {
                break;
            }
            x = if x + step > low && x + step < high { x + step } else { middle };
        }
        x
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
                found.push(self.root_between(previous, (x, value)));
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

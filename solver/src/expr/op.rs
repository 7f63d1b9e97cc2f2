//! The operations that expressions are made of.

use crate::ids::{Element, Variable};
use crate::tolerance::slack;

/// One instruction of a postfix program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Op {
    Number(f64),
    Variable(Variable),
    Measure(Measure, [Element; 2]),
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    Distance,
    /// The distance without its sign.
    Gap,
    Angle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unary {
    Negate,
    Sqrt,
    Abs,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Floor,
    Ceil,
    Round,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Atan2,
    And,
    Or,
    Compare(Comparison),
}

/// How the two sides of a rule relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comparison {
    /// `=` or `==`
    Equal,
    /// `!=`
    Unequal,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
}

impl Comparison {
    /// Whether the relation holds. Sides within one part in 10⁹ count as equal, and nothing holds of a
    /// side that is not finite.
    pub fn holds(self, left: f64, right: f64) -> bool {
        let (excess, slack) = (left - right, slack(left, right));
        excess.is_finite()
            && match self {
                Comparison::Equal => excess.abs() <= slack,
                Comparison::Unequal => excess.abs() > slack,
                Comparison::Less => excess < -slack,
                Comparison::AtMost => excess <= slack,
                Comparison::Greater => excess > slack,
                Comparison::AtLeast => excess >= -slack,
            }
    }
}

impl Unary {
    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Unary::Negate => -x,
            Unary::Sqrt => x.sqrt(),
            Unary::Abs => x.abs(),
            Unary::Sin => sin_cos(x).0,
            Unary::Cos => sin_cos(x).1,
            Unary::Tan => {
                let (sin, cos) = sin_cos(x);
                sin / cos
            }
            Unary::Asin => x.asin().to_degrees(),
            Unary::Acos => x.acos().to_degrees(),
            Unary::Atan => x.atan().to_degrees(),
            // 0.3 / 0.1 is a hair under 3, and a count taken from it must still be 3.
            Unary::Floor | Unary::Ceil if Comparison::Equal.holds(x, x.round()) => x.round(),
            Unary::Floor => x.floor(),
            Unary::Ceil => x.ceil(),
            Unary::Round => x.round(),
            Unary::Not => 1.0 - x,
        }
    }
}

impl Binary {
    #[inline]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            // Not infinity, which a later `min` or division would turn back into a plausible number.
            Binary::Divide if b == 0.0 => f64::NAN,
            Binary::Divide => a / b,
            // The left side may guard the right: `n > 0 and length / n > 5`.
            Binary::And if a == 0.0 => 0.0,
            Binary::Or if a == 1.0 => 1.0,
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Binary::Power => a.powf(b),
            Binary::Min => a.min(b),
            Binary::Max => a.max(b),
            Binary::Atan2 => a.atan2(b).to_degrees(),
            Binary::And | Binary::Or => b,
            Binary::Compare(comparison) => f64::from(comparison.holds(a, b)),
        }
    }
}

/// Sine and cosine of an angle in degrees, exact wherever the true value is 0, ½ or 1.
pub(crate) fn sin_cos(degrees: f64) -> (f64, f64) {
    let degrees = degrees % 360.0;
    let quarters = (degrees / 90.0).round();
    let rest = degrees - 90.0 * quarters;
    let (sin, cos) = match rest.abs() {
        0.0 => (0.0, 1.0),
        30.0 => (0.5_f64.copysign(rest), 0.75_f64.sqrt()),
        45.0 => (0.5_f64.sqrt().copysign(rest), 0.5_f64.sqrt()),
        _ => rest.to_radians().sin_cos(),
    };
    // Subtracting from zero negates without making a negative zero.
    match (quarters as i32).rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, 0.0 - sin),
        2 => (0.0 - sin, 0.0 - cos),
        _ => (0.0 - cos, sin),
    }
}

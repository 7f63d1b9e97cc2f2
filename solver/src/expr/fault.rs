//! Why an expression has no finite value.

use super::op::{Binary, Measure, Op, Unary};
use super::{Expr, value_of};
use crate::ids::{Element, Variable};

/// Where a value stops being finite.
pub(crate) enum Fault {
    Variable(Variable),
    /// In words.
    Operation(String),
}

/// Without the noise in its last digits.
fn shown(value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e15).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

fn of_unary(unary: Unary, x: f64) -> String {
    match unary {
        Unary::Sqrt => format!("it takes the square root of {}", shown(x)),
        Unary::Asin => format!("it takes `asin` of {}, which is not between -1 and 1", shown(x)),
        Unary::Acos => format!("it takes `acos` of {}, which is not between -1 and 1", shown(x)),
        Unary::Tan => format!("it takes `tan` of {}, which is a right angle", shown(x)),
        _ => format!("a function of {} overflows", shown(x)),
    }
}

fn of_binary(binary: Binary, a: f64, b: f64) -> String {
    let (left, right) = (shown(a), shown(b));
    match binary {
        Binary::Divide if b == 0.0 => format!("it has a division by zero, {left} / 0"),
        Binary::Power if a == 0.0 => format!("it has a division by zero, 0 ^ {right}"),
        Binary::Power if a < 0.0 && b.fract() != 0.0 => {
            format!("it raises {left}, which is negative, to the power {right}")
        }
        Binary::Power => format!("{left} ^ {right} overflows"),
        Binary::Divide => format!("{left} / {right} overflows"),
        Binary::Multiply => format!("{left} * {right} overflows"),
        Binary::Subtract => format!("{left} - {right} overflows"),
        _ => format!("{left} + {right} overflows"),
    }
}

impl Expr {
    /// Which operation keeps [`evaluate`](Expr::evaluate) from a finite value, if one does, in words: "it takes
    /// the square root of -4".
    pub fn why_not_finite(&self, values: &[f64]) -> Option<String> {
        match self.fault(|variable| value_of(variable, values), |_, _| f64::NAN)? {
            Fault::Operation(words) => Some(words),
            Fault::Variable(_) => None,
        }
    }

    /// The first cause that reaches the result. `None` if that is finite.
    pub(crate) fn fault(
        &self,
        value: impl Fn(Variable) -> f64,
        measure: impl Fn(Measure, [Element; 2]) -> f64,
    ) -> Option<Fault> {
        let mut stack: Vec<(f64, Option<Fault>)> = Vec::new();
        for op in &self.0 {
            let words = |words: String| Some(Fault::Operation(words));
            let (result, cause) = match *op {
                Op::Number(number) => (number, words("it holds a number that is too large".into())),
                Op::Variable(variable) => (value(variable), Some(Fault::Variable(variable))),
                Op::Measure(what, pair) => (
                    measure(what, pair),
                    words("faces and axes have a distance only when they are parallel".into()),
                ),
                Op::Unary(unary) => {
                    let (x, cause) = stack.pop()?;
                    (unary.apply(x), cause.or_else(|| words(of_unary(unary, x))))
                }
                Op::Binary(binary) => {
                    let ((b, right), (a, left)) = (stack.pop()?, stack.pop()?);
                    (binary.apply(a, b), left.or(right).or_else(|| words(of_binary(binary, a, b))))
                }
            };
            stack.push((result, cause.filter(|_| !result.is_finite())));
        }
        stack.pop()?.1
    }
}

//! Solves an equation for a variable that it mentions once, by undoing the operations around it.

use smallvec::SmallVec;

use super::op::{Binary, Op, Unary};
use super::{Expr, value_of};
use crate::ids::Variable;

/// An operation applied to the part of an expression that holds the unknown.
#[derive(Clone, Copy)]
enum Layer {
    Unary(Unary),
    /// The unknown is the left operand, and this is the right one.
    Left(Binary, f64),
    /// The unknown is the right operand, and this is the left one.
    Right(Binary, f64),
}

impl Layer {
    fn apply(self, x: f64) -> f64 {
        match self {
            Layer::Unary(unary) => unary.apply(x),
            Layer::Left(binary, right) => binary.apply(x, right),
            Layer::Right(binary, left) => binary.apply(left, x),
        }
    }

    fn has_branches(self) -> bool {
        use Unary::{Abs, Cos, Sin, Tan};
        matches!(self, Layer::Unary(Abs | Sin | Cos | Tan) | Layer::Left(Binary::Power, _))
    }

    /// The operand that gives `result`; of several, the one closest to `near`.
    fn undo(self, result: f64, near: f64) -> Option<f64> {
        let closer = |a: f64, b: f64| if (a - near).abs() <= (b - near).abs() { a } else { b };
        let wrap = |angle: f64, period: f64| angle + period * ((near - angle) / period).round();
        Some(match self {
            Layer::Unary(Unary::Negate) => -result,
            Layer::Unary(Unary::Sqrt) => result * result,
            Layer::Unary(Unary::Abs) => closer(result, -result),
            Layer::Unary(Unary::Sin) => {
                let angle = Unary::Asin.apply(result);
                closer(wrap(angle, 360.0), wrap(180.0 - angle, 360.0))
            }
            Layer::Unary(Unary::Cos) => {
                let angle = Unary::Acos.apply(result);
                closer(wrap(angle, 360.0), wrap(-angle, 360.0))
            }
            Layer::Unary(Unary::Tan) => wrap(Unary::Atan.apply(result), 180.0),
            Layer::Unary(Unary::Asin) => Unary::Sin.apply(result),
            Layer::Unary(Unary::Acos) => Unary::Cos.apply(result),
            Layer::Unary(Unary::Atan) => Unary::Tan.apply(result),
            Layer::Unary(Unary::Floor | Unary::Ceil | Unary::Round) => result,
            Layer::Left(Binary::Add, other) | Layer::Right(Binary::Add, other) => result - other,
            Layer::Left(Binary::Multiply, other) | Layer::Right(Binary::Multiply, other) => result / other,
            Layer::Left(Binary::Subtract, right) => result + right,
            Layer::Right(Binary::Subtract, left) => left - result,
            Layer::Left(Binary::Divide, right) => result * right,
            Layer::Right(Binary::Divide, left) => left / result,
            Layer::Left(Binary::Power, exponent) => {
                let size = result.abs();
                let root = if exponent == 3.0 { size.cbrt() } else { size.powf(exponent.recip()) };
                if exponent % 2.0 == 0.0 { closer(root, -root) } else { root.copysign(result) }
            }
            Layer::Right(Binary::Power, base) => result.log2() / base.log2(),
            Layer::Left(Binary::Min | Binary::Max, _) | Layer::Right(Binary::Min | Binary::Max, _) => result,
            _ => return None,
        })
    }

    /// Whether a whole range of operands gives the same result, so that the unknown may not need to move.
    fn has_plateaus(self) -> bool {
        matches!(
            self,
            Layer::Unary(Unary::Floor | Unary::Ceil | Unary::Round)
                | Layer::Left(Binary::Min | Binary::Max, _)
                | Layer::Right(Binary::Min | Binary::Max, _)
        )
    }
}

impl Expr {
    /// The value of `unknown`, mentioned once, at which the expression comes to `result`. Where there is a
    /// choice it is made near `home`. The caller checks the answer, since `result` may be out of reach.
    pub(crate) fn invert(
        &self,
        unknown: Variable,
        result: f64,
        values: &[f64],
        home: impl FnOnce() -> f64,
    ) -> Option<f64> {
        let layers = self.layers(unknown, values)?;
        let has_choice = layers.iter().any(|layer| layer.has_branches() || layer.has_plateaus());
        let mut at_home = if has_choice { home() } else { 0.0 };
        let mut operands = SmallVec::<[f64; 8]>::new();
        for layer in &layers {
            operands.push(at_home);
            at_home = layer.apply(at_home);
        }
        layers.iter().zip(operands).rev().try_fold(result, |result, (layer, near)| {
            if has_choice && layer.apply(near) == result { Some(near) } else { layer.undo(result, near) }
        })
    }

    /// The operations between the unknown and the result, innermost first.
    fn layers(&self, unknown: Variable, values: &[f64]) -> Option<SmallVec<[Layer; 8]>> {
        let mut layers = SmallVec::new();
        let mut stack = SmallVec::<[Option<f64>; 16]>::new();
        for op in &self.0 {
            let value = match *op {
                Op::Number(number) => Some(number),
                Op::Variable(variable) => (variable != unknown).then(|| value_of(variable, values)),
                Op::Measure(..) => return None,
                Op::Unary(unary) => {
                    let operand = stack.pop()?;
                    layers.extend(operand.is_none().then_some(Layer::Unary(unary)));
                    operand.map(|x| unary.apply(x))
                }
                Op::Binary(binary) => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    match (left, right) {
                        (None, None) => return None,
                        (None, Some(right)) => layers.push(Layer::Left(binary, right)),
                        (Some(left), None) => layers.push(Layer::Right(binary, left)),
                        (Some(_), Some(_)) => {}
                    }
                    left.zip(right).map(|(left, right)| binary.apply(left, right))
                }
            };
            stack.push(value);
        }
        Some(layers)
    }
}

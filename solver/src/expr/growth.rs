//! How an expression depends on some unknowns, as far as its form shows.

use smallvec::SmallVec;

use super::Expr;
use super::op::{Binary, Op, Unary};
use crate::ids::Variable;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Growth {
    Constant,
    Linear,
    /// It never takes a value twice, except on a plateau.
    Monotone,
    Any,
}

impl Growth {
    /// Of a sum or a difference.
    pub fn plus(self, other: Growth) -> Growth {
        match (self, other) {
            (Growth::Constant, only) | (only, Growth::Constant) => only,
            (Growth::Linear, Growth::Linear) => Growth::Linear,
            _ => Growth::Any,
        }
    }

    fn through(self, function: Growth) -> Growth {
        if self == Growth::Constant { self } else { self.max(function) }
    }
}

impl Expr {
    pub(crate) fn growth(&self, is_unknown: impl Fn(Variable) -> bool) -> Growth {
        use Growth::{Any, Constant, Linear, Monotone};
        let mut stack = SmallVec::<[Growth; 16]>::new();
        for op in &self.0 {
            let mut operand = || stack.pop().unwrap_or(Any);
            let growth = match *op {
                Op::Variable(variable) if is_unknown(variable) => Linear,
                Op::Number(_) | Op::Variable(_) => Constant,
                Op::Measure(..) => Any,
                Op::Unary(Unary::Negate) => operand(),
                Op::Unary(Unary::Abs | Unary::Sin | Unary::Cos | Unary::Tan) => operand().through(Any),
                Op::Unary(_) => operand().through(Monotone),
                Op::Binary(binary) => match (operand(), operand(), binary) {
                    (right, left, Binary::Add | Binary::Subtract) => left.plus(right),
                    (Constant, only, Binary::Multiply | Binary::Divide)
                    | (only, Constant, Binary::Multiply) => only,
                    (only, Constant, Binary::Divide | Binary::Power | Binary::Min | Binary::Max)
                    | (Constant, only, Binary::Min | Binary::Max) => only.through(Monotone),
                    (right, left, _) => left.max(right).through(Any),
                },
            };
            stack.push(growth);
        }
        stack.pop().unwrap_or(Any)
    }
}

//! Expressions: text becomes a [`Formula`] with names, and binding the names gives an [`Expr`].

mod fault;
mod formula;
mod growth;
mod invert;
pub(crate) mod op;
mod parse;
mod token;

use std::ops::{Add, Div, Mul, Neg, Sub};

use smallvec::{SmallVec, smallvec};

pub(crate) use fault::Fault;
pub use formula::{BindError, Formula, Rule, Symbol};
pub(crate) use growth::Growth;
pub use op::Comparison;
pub use token::ParseError;

use crate::ids::{Element, Variable};
use op::{Binary, Measure, Op, Unary};

/// An expression over variables and distances. Build one with the arithmetic operators, or bind a
/// [`Formula`]. What has no value, such as a division by zero, evaluates to NaN.
///
/// ```
/// use cellform_solver::{Expr, Variable};
///
/// let inset = Expr::from(Variable::new(0)) / 2.0 - Variable::new(1);
/// assert_eq!(inset.evaluate(&[100.0, 4.0]), 46.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Expr(SmallVec<[Op; 1]>);

impl Expr {
    /// The distance between two elements. With a plane among them it is signed: positive where the other
    /// element lies in the direction of the first plane's normal. Axes and planes that are not parallel
    /// have none. In a [`Formula`] it is `offset(a, b)`, and `dist(a, b)` is the same without the sign.
    pub fn distance(a: Element, b: Element) -> Expr {
        Expr(smallvec![Op::Measure(Measure::Distance, [a, b])])
    }

    /// The angle in degrees between two axes' directions or two planes' normals, or that by which an axis
    /// rises from a plane towards its normal.
    pub fn angle(a: Element, b: Element) -> Expr {
        Expr(smallvec![Op::Measure(Measure::Angle, [a, b])])
    }

    /// The value, if it depends on nothing.
    pub fn as_number(&self) -> Option<f64> {
        match self.0[..] {
            [Op::Number(number)] => Some(number),
            _ => None,
        }
    }

    /// The variable, if the expression is nothing more.
    pub fn as_variable(&self) -> Option<Variable> {
        match self.0[..] {
            [Op::Variable(variable)] => Some(variable),
            _ => None,
        }
    }

    /// The variables that it reads, once for each mention.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.0.iter().filter_map(|op| if let Op::Variable(variable) = op { Some(*variable) } else { None })
    }

    /// What it measures, and between which elements.
    pub(crate) fn measures(&self) -> impl Iterator<Item = (Measure, [Element; 2])> + '_ {
        self.0
            .iter()
            .filter_map(|op| if let Op::Measure(what, pair) = op { Some((*what, *pair)) } else { None })
    }

    /// The value when each variable has the entry of `values` at its index. A missing entry or a
    /// distance gives NaN.
    #[inline]
    pub fn evaluate(&self, values: &[f64]) -> f64 {
        self.evaluate_with(|variable| value_of(variable, values), |_, _| f64::NAN)
    }

    /// The sine, of degrees.
    pub fn sin(mut self) -> Expr {
        self.push(Op::Unary(Unary::Sin));
        self
    }

    /// The cosine, of degrees.
    pub fn cos(mut self) -> Expr {
        self.push(Op::Unary(Unary::Cos));
        self
    }

    /// The square root.
    pub fn sqrt(mut self) -> Expr {
        self.push(Op::Unary(Unary::Sqrt));
        self
    }

    /// The absolute value.
    pub fn abs(mut self) -> Expr {
        self.push(Op::Unary(Unary::Abs));
        self
    }

    /// The greater of the two.
    pub fn max(self, other: impl Into<Expr>) -> Expr {
        self.combine(Binary::Max, other.into())
    }

    #[inline]
    pub(crate) fn evaluate_with(
        &self,
        value: impl Fn(Variable) -> f64,
        measure: impl Fn(Measure, [Element; 2]) -> f64,
    ) -> f64 {
        match self.0[..] {
            [Op::Number(number)] => number,
            [Op::Variable(variable)] => value(variable),
            _ => self.run(value, measure),
        }
    }

    #[inline(never)]
    fn run(&self, value: impl Fn(Variable) -> f64, measure: impl Fn(Measure, [Element; 2]) -> f64) -> f64 {
        let mut below = SmallVec::<[f64; 16]>::new();
        let mut top = f64::NAN;
        for op in &self.0 {
            match *op {
                Op::Number(number) => below.push(std::mem::replace(&mut top, number)),
                Op::Variable(variable) => below.push(std::mem::replace(&mut top, value(variable))),
                Op::Measure(what, pair) => below.push(std::mem::replace(&mut top, measure(what, pair))),
                Op::Unary(unary) => top = unary.apply(top),
                Op::Binary(binary) => top = binary.apply(below.pop().unwrap_or(f64::NAN), top),
            }
        }
        top
    }

    /// Appends an instruction, folding it away where its operands are numbers. One that has no value
    /// stays, so that a message can name it.
    fn push(&mut self, op: Op) {
        match (&mut self.0[..], op) {
            ([.., Op::Number(x)], Op::Unary(unary)) if unary.apply(*x).is_finite() => *x = unary.apply(*x),
            ([.., Op::Number(a), Op::Number(b)], Op::Binary(binary)) if binary.apply(*a, *b).is_finite() => {
                *a = binary.apply(*a, *b);
                self.0.pop();
            }
            _ => self.0.push(op),
        }
    }

    fn combine(mut self, binary: Binary, right: Expr) -> Expr {
        match (self.as_number(), binary, right.as_number()) {
            (Some(a), _, Some(b)) => return binary.apply(a, b).into(),
            // Besides saving work, this drops dependencies that are not real.
            (Some(0.0), Binary::Multiply, _) | (_, Binary::Multiply, Some(0.0)) => return Expr::default(),
            (Some(0.0), Binary::Add, _) | (Some(1.0), Binary::Multiply, _) => return right,
            (_, Binary::Add | Binary::Subtract, Some(0.0)) => return self,
            (_, Binary::Multiply | Binary::Divide, Some(1.0)) => return self,
            _ => {}
        }
        self.0.extend_from_slice(&right.0);
        self.0.push(Op::Binary(binary));
        self
    }
}

#[inline]
pub(crate) fn value_of(variable: Variable, values: &[f64]) -> f64 {
    values.get(variable.index()).copied().unwrap_or(f64::NAN)
}

impl Default for Expr {
    /// Zero.
    fn default() -> Expr {
        0.0.into()
    }
}

impl From<f64> for Expr {
    fn from(number: f64) -> Expr {
        Expr(SmallVec::from_buf([Op::Number(number)]))
    }
}

impl From<Variable> for Expr {
    fn from(variable: Variable) -> Expr {
        Expr(SmallVec::from_buf([Op::Variable(variable)]))
    }
}

impl Neg for Expr {
    type Output = Expr;
    fn neg(mut self) -> Expr {
        self.push(Op::Unary(Unary::Negate));
        self
    }
}

impl Neg for Variable {
    type Output = Expr;
    fn neg(self) -> Expr {
        -Expr::from(self)
    }
}

macro_rules! operators {
    ($left:ty) => {
        operators!($left, Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);
    };
    ($left:ty, $($operator:ident $method:ident $binary:ident),*) => {$(
        impl<Right: Into<Expr>> $operator<Right> for $left {
            type Output = Expr;
            fn $method(self, right: Right) -> Expr {
                Expr::from(self).combine(Binary::$binary, right.into())
            }
        }
    )*};
}
operators!(Expr);
operators!(Variable);

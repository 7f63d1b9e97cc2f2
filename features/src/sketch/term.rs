//! Arithmetic that is recorded as expressions, so that a side's place stays a formula which the solver can follow.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use cellform_solver::{Expr, Variable};

/// An expression with more operations becomes a number of its own, since each use would copy it.
const LONGEST: usize = 16;
/// How far rounding may take a square, or a length, below zero.
const SLACK: f64 = 1e-9;
/// A square below this is zero that rounding has disturbed. Its root would be far above the resolution.
const NOISE: f64 = 1e-11;
const TINY: f64 = 1e-150;

/// A number of an instance that a profile needs on the way.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub value: Expr,
    /// What is wrong with the profile if it has none.
    pub complaint: Arc<str>,
}

pub(crate) struct Program {
    /// The variable of the first step.
    first: usize,
    steps: RefCell<Vec<Step>>,
    /// Each with a count of its operations.
    terms: RefCell<Vec<(Expr, usize)>>,
    complaint: RefCell<Arc<str>>,
}

#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    program: &'a Program,
    index: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Point<'a> {
    pub x: Term<'a>,
    pub y: Term<'a>,
}

impl Program {
    pub(crate) fn new(first: usize) -> Program {
        Program {
            first,
            steps: RefCell::default(),
            terms: RefCell::default(),
            complaint: RefCell::new("".into()),
        }
    }

    pub(crate) fn into_steps(self) -> Vec<Step> {
        self.steps.into_inner()
    }

    /// Says what is wrong if one of the next terms has no value.
    pub(super) fn blame(&self, complaint: String) {
        *self.complaint.borrow_mut() = complaint.into();
    }

    pub(super) fn term(&self, value: impl Into<Expr>) -> Term<'_> {
        self.sized(value.into(), 1)
    }

    fn sized(&self, mut value: Expr, mut size: usize) -> Term<'_> {
        if value.as_variable().is_some() || value.as_number().is_some_and(f64::is_finite) {
            size = 1;
        } else if size > LONGEST || value.variables().next().is_none() {
            let mut steps = self.steps.borrow_mut();
            let variable = Variable::new(self.first + steps.len()).into();
            steps.push(Step {
                value: std::mem::replace(&mut value, variable),
                complaint: self.complaint.borrow().clone(),
            });
            size = 1;
        }
        self.terms.borrow_mut().push((value, size));
        Term { program: self, index: self.terms.borrow().len() - 1 }
    }
}

impl<'a> Term<'a> {
    fn parts(self) -> (Expr, usize) {
        self.program.terms.borrow()[self.index].clone()
    }

    pub fn expr(self) -> Expr {
        self.parts().0
    }

    pub fn is_zero(self) -> bool {
        self.expr().as_number() == Some(0.0)
    }

    pub fn constant(self, value: f64) -> Term<'a> {
        self.program.term(value)
    }

    fn map(self, change: impl FnOnce(Expr) -> Expr) -> Term<'a> {
        let (value, size) = self.parts();
        self.program.sized(change(value), size + 1)
    }

    fn with(self, other: Term, combine: impl FnOnce(Expr, Expr) -> Expr) -> Term<'a> {
        let ((a, first), (b, second)) = (self.parts(), other.parts());
        self.program.sized(combine(a, b), first + second + 1)
    }

    /// As a step of its own, so that the present complaint is the one that is made about it.
    fn blamed(self) -> Term<'a> {
        self.program.sized(self.expr(), LONGEST + 1)
    }

    pub fn abs(self) -> Term<'a> {
        self.map(Expr::abs)
    }

    /// Zero at zero.
    pub fn sign(self) -> Term<'a> {
        self / self.map(|value| value.abs().max(TINY))
    }

    /// Has no value where the square is clearly negative.
    pub fn root(self) -> Term<'a> {
        self.require_not_negative();
        let is_clear = ((self + -NOISE).sign() + 1.0) * 0.5;
        (self * is_clear).map(|square| square.abs().sqrt())
    }

    pub fn require_not_negative(self) {
        self.map(|value| (value + SLACK).sqrt()).blamed();
    }

    /// A quotient whose divisor may be zero, which is then the present complaint.
    pub fn over(self, divisor: Term<'a>) -> Term<'a> {
        (self / divisor).blamed()
    }

    /// The unit vector at this many degrees.
    pub fn direction(self) -> Point<'a> {
        Point { x: self.map(Expr::cos), y: self.map(Expr::sin) }
    }
}

impl<'a> Add for Term<'a> {
    type Output = Term<'a>;

    fn add(self, other: Term<'a>) -> Term<'a> {
        self.with(other, |a, b| a + b)
    }
}

impl<'a> Sub for Term<'a> {
    type Output = Term<'a>;

    fn sub(self, other: Term<'a>) -> Term<'a> {
        self.with(other, |a, b| if a == b { Expr::default() } else { a - b })
    }
}

impl<'a> Mul for Term<'a> {
    type Output = Term<'a>;

    fn mul(self, other: Term<'a>) -> Term<'a> {
        self.with(other, |a, b| a * b)
    }
}

impl<'a> Div for Term<'a> {
    type Output = Term<'a>;

    fn div(self, other: Term<'a>) -> Term<'a> {
        if self.is_zero() { self } else { self.with(other, |a, b| a / b) }
    }
}

impl<'a> Neg for Term<'a> {
    type Output = Term<'a>;

    fn neg(self) -> Term<'a> {
        self.map(Neg::neg)
    }
}

impl<'a> Add<f64> for Term<'a> {
    type Output = Term<'a>;

    fn add(self, other: f64) -> Term<'a> {
        self + self.constant(other)
    }
}

impl<'a> Mul<f64> for Term<'a> {
    type Output = Term<'a>;

    fn mul(self, other: f64) -> Term<'a> {
        self * self.constant(other)
    }
}

impl<'a> Point<'a> {
    pub fn dot(self, other: Point<'a>) -> Term<'a> {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Point<'a>) -> Term<'a> {
        self.x * other.y - self.y * other.x
    }

    /// Turned a right angle counter-clockwise.
    pub fn left(self) -> Point<'a> {
        Point { x: -self.y, y: self.x }
    }

    /// Turned by the angle of a unit vector.
    pub fn turned(self, by: Point<'a>) -> Point<'a> {
        self * by.x + self.left() * by.y
    }

    pub fn length(self) -> Term<'a> {
        self.dot(self).map(Expr::sqrt)
    }

    /// Zero for a vector of no length.
    pub fn unit(self) -> Point<'a> {
        let length = self.length().map(|length| length.max(TINY));
        Point { x: self.x / length, y: self.y / length }
    }

    pub fn coordinate(self, axis: usize) -> Term<'a> {
        [self.x, self.y][axis]
    }

    pub fn with(self, axis: usize, value: Term<'a>) -> Point<'a> {
        if axis == 0 { Point { x: value, ..self } } else { Point { y: value, ..self } }
    }

    pub fn exprs(self) -> [Expr; 2] {
        [self.x.expr(), self.y.expr()]
    }
}

impl<'a> Add for Point<'a> {
    type Output = Point<'a>;

    fn add(self, other: Point<'a>) -> Point<'a> {
        Point { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<'a> Sub for Point<'a> {
    type Output = Point<'a>;

    fn sub(self, other: Point<'a>) -> Point<'a> {
        Point { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<'a> Mul<Term<'a>> for Point<'a> {
    type Output = Point<'a>;

    fn mul(self, factor: Term<'a>) -> Point<'a> {
        Point { x: self.x * factor, y: self.y * factor }
    }
}

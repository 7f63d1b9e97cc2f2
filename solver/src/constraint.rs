//! Constraints as the caller states them.

use std::fmt;
use std::sync::Arc;

use crate::expr::op::Measure;
use crate::expr::{Comparison, Expr};
use crate::geometry::{Mate, MateKind, Sense};
use crate::ids::{Body, Element, Variable};

/// How firmly an optional constraint or a stay holds, from 1 (strong) to 10 (weak).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Strength(u8);

impl Strength {
    /// `None` outside 1 to 10.
    pub const fn new(level: u8) -> Option<Strength> {
        if matches!(level, 1..=10) { Some(Strength(level)) } else { None }
    }

    /// From 1 to 10.
    pub fn level(self) -> u8 {
        self.0
    }
}

type Procedure = dyn Fn(&[f64], &mut [f64]) + Send + Sync;

/// One way to satisfy a constraint: a procedure that computes some of its variables from the others.
#[derive(Clone)]
pub struct Method {
    pub(crate) inputs: Vec<Variable>,
    pub(crate) outputs: Vec<Variable>,
    pub(crate) procedure: Arc<Procedure>,
}

impl Method {
    /// `procedure` receives the inputs' values and fills in the outputs', each in the order given here.
    /// It must depend on nothing else. It leaves an output NaN to say that there is no answer.
    pub fn new(
        inputs: &[Variable],
        outputs: &[Variable],
        procedure: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Method {
        Method { inputs: inputs.to_vec(), outputs: outputs.to_vec(), procedure: Arc::new(procedure) }
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Method({:?} -> {:?})", self.inputs, self.outputs)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Definition(Variable, Expr),
    Compare(Expr, Comparison, Expr),
    Range(Variable, [Expr; 2]),
    Methods(Vec<Method>),
    Mate(Mate),
}

/// A relation for a [`System`](crate::System) to keep or to check. It is required unless it is given a
/// [`strength`](Constraint::strength).
///
/// In the geometric constraints a cylinder stands for its axis and a sphere for its centre, except in
/// [`tangent`](Constraint::tangent).
#[derive(Clone, Debug)]
#[must_use]
pub struct Constraint {
    pub(crate) kind: Kind,
    pub(crate) strength: Option<Strength>,
    pub(crate) moving: Option<Body>,
    pub(crate) implied: bool,
    enforced: bool,
}

impl Constraint {
    pub(crate) fn new(kind: Kind) -> Constraint {
        Constraint { kind, strength: None, moving: None, implied: false, enforced: false }
    }

    fn mate(kind: MateKind, elements: [Element; 2], sense: Sense, value: Expr) -> Constraint {
        Constraint::new(Kind::Mate(Mate { kind, elements, sense, value }))
    }

    /// An equation. It works in every direction, and moves the variable with the weakest stay that it
    /// can reach. Through [`Expr::distance`] it moves bodies that are free to move, before any variable.
    pub fn equal(left: impl Into<Expr>, right: impl Into<Expr>) -> Constraint {
        Constraint::compare(left, Comparison::Equal, right)
    }

    /// An equation or an inequality. An inequality is only checked, unless it is [`enforced`](Constraint::enforced).
    pub fn compare(left: impl Into<Expr>, comparison: Comparison, right: impl Into<Expr>) -> Constraint {
        Constraint::new(Kind::Compare(left.into(), comparison, right.into()))
    }

    /// A check that `min <= variable <= max`. A bound may be infinite.
    pub fn range(variable: Variable, min: impl Into<Expr>, max: impl Into<Expr>) -> Constraint {
        Constraint::new(Kind::Range(variable, [min.into(), max.into()]))
    }

    /// A relation that any one of `methods` satisfies. The planner chooses among them by the stays.
    pub fn methods(methods: impl IntoIterator<Item = Method>) -> Constraint {
        Constraint::new(Kind::Methods(methods.into_iter().collect()))
    }

    /// One element lies in the other: any pair of point, axis and plane.
    pub fn coincident(a: Element, b: Element) -> Constraint {
        Constraint::distance(a, b, 0.0)
    }

    /// Two planes are one.
    pub fn coplanar(a: Element, b: Element, sense: Sense) -> Constraint {
        Constraint::mate(MateKind::Coplanar, [a, b], sense, Expr::default())
    }

    /// Two axes are one.
    pub fn coaxial(a: Element, b: Element, sense: Sense) -> Constraint {
        Constraint::mate(MateKind::Coaxial, [a, b], sense, Expr::default())
    }

    /// Axes or planes are parallel. Between an axis and a plane `sense` has no meaning.
    pub fn parallel(a: Element, b: Element, sense: Sense) -> Constraint {
        Constraint::mate(MateKind::Parallel, [a, b], sense, Expr::default())
    }

    /// Axes or planes are perpendicular.
    pub fn perpendicular(a: Element, b: Element) -> Constraint {
        Constraint::mate(MateKind::Perpendicular, [a, b], Sense::Either, Expr::default())
    }

    /// The angle in degrees between two axes' directions or two planes' normals, or that by which an axis
    /// rises from a plane towards its normal.
    pub fn angle(a: Element, b: Element, degrees: impl Into<Expr>) -> Constraint {
        Constraint::mate(MateKind::Angle, [a, b], Sense::Either, degrees.into())
    }

    /// The distance between any pair of point, axis and plane, signed as in [`Expr::distance`]. Unless one
    /// of them is a point, it also makes them parallel.
    pub fn distance(a: Element, b: Element, distance: impl Into<Expr>) -> Constraint {
        Constraint::mate(MateKind::Distance, [a, b], Sense::Either, distance.into())
    }

    /// Two planes are parallel in the given sense, and `b` lies `distance` along the normal of `a`.
    pub fn offset(a: Element, b: Element, sense: Sense, distance: impl Into<Expr>) -> Constraint {
        Constraint::mate(MateKind::Coplanar, [a, b], sense, distance.into())
    }

    /// A cylinder or sphere touches a plane or another of them, two cylinders along a line. `sense` compares
    /// the outward normals there, so [`Sense::Opposite`] rests one on the other, and [`Sense::Same`] puts one
    /// inside the other. [`Sense::Either`] needs a plane.
    pub fn tangent(a: Element, b: Element, sense: Sense) -> Constraint {
        Constraint::mate(MateKind::Tangent, [a, b], sense, Expr::default())
    }

    /// Makes the constraint optional: it holds unless a stronger constraint or stay prevents it.
    pub fn strength(mut self, strength: impl Into<Option<Strength>>) -> Constraint {
        self.strength = strength.into();
        self
    }

    /// Names the body that a geometric constraint places; by default that is the free one created last.
    /// Other bodies move for it only when this one cannot satisfy it alone.
    pub fn moving(mut self, body: Body) -> Constraint {
        self.moving = Some(body);
        self
    }

    /// Marks a constraint that is known to follow from others, so that it is not reported as redundant.
    pub fn implied(mut self) -> Constraint {
        self.implied = true;
        self
    }

    /// Lets an inequality that would fail move things as an equation does, just as far as its boundary. It
    /// has no effect on `!=`, or on other constraints.
    pub fn enforced(mut self) -> Constraint {
        self.enforced = true;
        self
    }

    /// The two sides of an equation or inequality, and how they relate.
    pub fn sides(&self) -> Option<(&Expr, Comparison, &Expr)> {
        if let Kind::Compare(left, comparison, right) = &self.kind {
            Some((left, *comparison, right))
        } else {
            None
        }
    }

    /// Whether the solver moves anything for it, as opposed to only checking it.
    pub(crate) fn is_active(&self) -> bool {
        match self.kind {
            Kind::Compare(_, Comparison::Equal, _) => true,
            Kind::Compare(_, comparison, _) => self.enforced && comparison != Comparison::Unequal,
            Kind::Range(..) => false,
            Kind::Definition(..) | Kind::Methods(_) | Kind::Mate(_) => true,
        }
    }

    pub(crate) fn is_inequality(&self) -> bool {
        self.sides().is_some_and(|(_, comparison, _)| comparison != Comparison::Equal)
    }

    pub(crate) fn as_mate(&self) -> Option<&Mate> {
        if let Kind::Mate(mate) = &self.kind { Some(mate) } else { None }
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let pair = match &self.kind {
            Kind::Definition(_, expr) => [Some(expr), None],
            Kind::Compare(left, _, right) | Kind::Range(_, [left, right]) => [Some(left), Some(right)],
            Kind::Methods(_) => [None, None],
            Kind::Mate(mate) => [Some(&mate.value), None],
        };
        pair.into_iter().flatten()
    }

    /// The variables that it names outside its expressions.
    pub(crate) fn subjects(&self) -> impl Iterator<Item = Variable> {
        let (subject, methods) = match &self.kind {
            Kind::Definition(variable, _) | Kind::Range(variable, _) => (Some(*variable), &[][..]),
            Kind::Methods(methods) => (None, &methods[..]),
            Kind::Compare(..) | Kind::Mate(_) => (None, &[][..]),
        };
        let of_methods = methods.iter().flat_map(|method| method.inputs.iter().chain(&method.outputs));
        subject.into_iter().chain(of_methods.copied())
    }

    pub(crate) fn measures(&self) -> impl Iterator<Item = (Measure, [Element; 2])> {
        self.expressions().flat_map(Expr::measures)
    }
}

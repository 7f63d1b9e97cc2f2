//! Parsed text whose names are still to be looked up.

use smallvec::SmallVec;

use super::Expr;
use super::op::{Comparison, Measure, Op};
use super::parse::{Parser, Type};
use super::token::ParseError;
use crate::constraint::Constraint;
use crate::ids::Element;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Op(Op),
    Name(Box<str>),
    Distance(Measure, [Box<str>; 2]),
}

/// An expression as written, with names. Parse it once and bind it as often as needed.
///
/// ```
/// use cellform_solver::{Formula, Symbol, Variable};
///
/// let formula = Formula::parse("base.length / 2 - 1 cm")?;
/// let expr = formula.bind(&mut |_name| Some(Symbol::Value(Variable::new(0).into())))?;
/// assert_eq!(expr.evaluate(&[100.0]), 40.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Formula(pub(super) Vec<Term>);

/// What a name stands for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Symbol {
    /// A number, a variable or a whole expression.
    Value(Expr),
    /// An argument for `dist` or `offset`.
    Element(Element),
}

/// Why a name could not be bound.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BindError {
    /// The name stands for nothing.
    #[error("`{0}` is not defined")]
    Unknown(String),
    /// An element stands where a number belongs.
    #[error("`{0}` is a face, an axis or a point, not a number")]
    NotANumber(String),
    /// A number is an argument of `dist`.
    #[error("`{0}` is a number, but `dist` measures between faces, axes and points")]
    NotAnElement(String),
}

impl BindError {
    /// The offending name.
    pub fn name(&self) -> &str {
        let (BindError::Unknown(name) | BindError::NotANumber(name) | BindError::NotAnElement(name)) = self;
        name
    }
}

impl Formula {
    /// Reads an expression whose value is a number. Units are converted to millimetres and degrees.
    pub fn parse(text: &str) -> Result<Formula, ParseError> {
        Parser::new(text)?.whole(Type::Number)
    }

    /// Reads comparisons joined by `and`, `or` and `not`. The value is 1 where they hold and 0 elsewhere.
    pub fn parse_condition(text: &str) -> Result<Formula, ParseError> {
        Parser::new(text)?.whole(Type::Truth)
    }

    /// The value, if the formula has no names.
    pub fn as_number(&self) -> Option<f64> {
        if self.names().next().is_some() { None } else { Some(self.bind(&mut |_| None).ok()?.evaluate(&[])) }
    }

    /// The names in it, once for each mention.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let names = self.0.iter().flat_map(|term| match term {
            Term::Op(_) => &[][..],
            Term::Name(name) => std::slice::from_ref(name),
            Term::Distance(_, names) => names,
        });
        names.map(|name| &**name)
    }

    /// Replaces each name by what `look_up` gives for it. `pi` needs no definition.
    pub fn bind(&self, look_up: &mut impl FnMut(&str) -> Option<Symbol>) -> Result<Expr, BindError> {
        let mut expr = Expr(SmallVec::new());
        for term in &self.0 {
            match term {
                Term::Op(op) => expr.push(*op),
                Term::Name(name) => match look_up(name) {
                    Some(Symbol::Value(value)) => expr.0.extend_from_slice(&value.0),
                    Some(Symbol::Element(_)) => return Err(BindError::NotANumber(name.to_string())),
                    None if &**name == "pi" => expr.push(Op::Number(std::f64::consts::PI)),
                    None => return Err(BindError::Unknown(name.to_string())),
                },
                Term::Distance(what, [a, b]) => {
                    let mut element = |name: &str| match look_up(name) {
                        Some(Symbol::Element(element)) => Ok(element),
                        Some(Symbol::Value(_)) => Err(BindError::NotAnElement(name.into())),
                        None => Err(BindError::Unknown(name.into())),
                    };
                    expr.push(Op::Measure(*what, [element(a)?, element(b)?]));
                }
            }
        }
        Ok(expr)
    }
}

impl From<f64> for Formula {
    fn from(number: f64) -> Formula {
        Formula(vec![Term::Op(Op::Number(number))])
    }
}

/// An equation or inequality as written, with names.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    left: Formula,
    comparison: Comparison,
    right: Formula,
}

impl Rule {
    /// Reads two expressions with one comparison between them.
    pub fn parse(text: &str) -> Result<Rule, ParseError> {
        let (left, comparison, right) = Parser::new(text)?.rule()?;
        Ok(Rule { left, comparison, right })
    }

    /// The side before the comparison.
    pub fn left(&self) -> &Formula {
        &self.left
    }

    /// The side after the comparison.
    pub fn right(&self) -> &Formula {
        &self.right
    }

    /// How the sides relate.
    pub fn comparison(&self) -> Comparison {
        self.comparison
    }

    /// The names on both sides, once for each mention.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.left.names().chain(self.right.names())
    }

    /// The required constraint that the rule states, with names replaced as by [`Formula::bind`].
    pub fn bind(&self, look_up: &mut impl FnMut(&str) -> Option<Symbol>) -> Result<Constraint, BindError> {
        Ok(Constraint::compare(self.left.bind(look_up)?, self.comparison, self.right.bind(look_up)?))
    }
}

//! Expressions, algebraic constraints and geometric degrees of freedom.

mod expr;
mod ids;
mod tolerance;

pub use expr::{BindError, Comparison, Expr, Formula, ParseError, Rule, Symbol};
pub use glam::DVec3 as Vec3;
pub use ids::{Body, ConstraintId, Element, Variable};

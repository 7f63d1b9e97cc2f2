//! Checks each declaration as it is made, so that the rest of the crate can trust every handle.

use super::Edit;
use crate::constraint::{Constraint, Kind, Method};
use crate::error::Error;
use crate::expr::Expr;
use crate::ids::{Body, Element, Variable};

pub(super) const NOT_FINITE: &str = "a variable's value must be finite";

impl Edit<'_> {
    /// Passes `condition` on, and keeps the complaint for the commit if it is the first.
    pub(super) fn require(&mut self, condition: bool, complaint: &'static str) -> bool {
        if !condition {
            self.misuse.get_or_insert(Error::Misuse(complaint));
        }
        condition
    }

    pub(super) fn knows_variable(&mut self, variable: Variable) -> bool {
        self.require(self.network.variables.has(variable), "the variable is not in this system")
    }

    pub(super) fn knows_body(&mut self, body: Body) -> bool {
        self.require(self.network.bodies.has(body), "the body is not in this system")
    }

    pub(super) fn knows_element(&mut self, element: Element) -> bool {
        self.require(self.network.elements.has(element), "the element is not in this system")
    }

    pub(super) fn knows_expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expr>) -> bool {
        expressions.into_iter().all(|expr| {
            expr.variables().all(|variable| self.knows_variable(variable))
                && expr.measures().flat_map(|(_, pair)| pair).all(|element| self.knows_element(element))
        })
    }

    pub(super) fn accepts(&mut self, constraint: &Constraint) -> bool {
        let knows_all = self.knows_expressions(constraint.expressions())
            && constraint.subjects().all(|variable| self.knows_variable(variable))
            && constraint.moving.is_none_or(|body| self.knows_body(body));
        let verdict = match &constraint.kind {
            Kind::Mate(mate) if mate.elements.iter().all(|element| self.knows_element(*element)) => {
                mate.validate(mate.elements.map(|element| &self.network.elements[element].shape))
            }
            Kind::Methods(methods) if methods.is_empty() => Err("a constraint needs at least one method"),
            Kind::Methods(methods) if !methods.iter().all(has_distinct_outputs) => {
                Err("a method needs outputs that differ from each other and from its inputs")
            }
            _ => Ok(()),
        };
        knows_all && verdict.map_or_else(|complaint| self.require(false, complaint), |()| true)
    }
}

fn has_distinct_outputs(method: &Method) -> bool {
    let mut outputs = method.outputs.clone();
    outputs.sort_unstable();
    outputs.dedup();
    let feeds_itself = method.inputs.iter().any(|input| outputs.binary_search(input).is_ok());
    !outputs.is_empty() && outputs.len() == method.outputs.len() && !feeds_itself
}

//! The steps that compute variables.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Scene, check};
use crate::constraint::{Kind, Method};
use crate::expr::Expr;
use crate::ids::{ConstraintId, Variable};
use crate::network::Network;
use crate::numeric::Problem;
use crate::solution::Solution;

pub(super) fn define(network: &Network, solution: &mut Solution, id: ConstraintId, variable: Variable) {
    if let Kind::Definition(_, expr) = &network.constraint(id).kind {
        let value = Scene::new(network, solution).evaluate(expr);
        solution.values[variable.index()] = value;
        solution.record(network, id, value.is_finite());
    }
}

/// Solves in closed form where the equation mentions the variable once, and by iteration elsewhere.
pub(super) fn isolate(network: &Network, solution: &mut Solution, id: ConstraintId, unknown: Variable) {
    let defined;
    let (left, right) = match &network.constraint(id).kind {
        Kind::Definition(variable, expr) => {
            defined = Expr::from(*variable);
            (&defined, expr)
        }
        Kind::Compare(left, _, right) => (left, right),
        _ => return,
    };
    let mentions = |side: &Expr| side.variables().filter(|variable| *variable == unknown).count();
    let sides = match (mentions(left), mentions(right)) {
        (1, 0) => Some((left, right)),
        (0, 1) => Some((right, left)),
        _ => None,
    };
    let home = || resting_value(network, solution, unknown, &mut FxHashMap::default());
    let values = &solution.values;
    if let Some(value) =
        sides.and_then(|(side, other)| side.invert(unknown, other.evaluate(values), values, home))
    {
        solution.values[unknown.index()] = value;
        if Scene::new(network, solution).holds(id) {
            return solution.record(network, id, true);
        }
    }
    solve_together(network, solution, &Problem::of_variables(network, vec![unknown], vec![id]));
}

/// Iterates from the resting values, and leaves the variables there if that finds no solution.
pub(super) fn solve_together(network: &Network, solution: &mut Solution, problem: &Problem) {
    let mut known = FxHashMap::default();
    for variable in problem.variables() {
        solution.values[variable.index()] = resting_value(network, solution, variable, &mut known);
    }
    if !problem.solve_by_priority(network, solution) || problem.is_singular(network, solution) {
        solution.degenerate.extend(problem.constraints().first());
        solution.needs_recovery = true;
    }
    problem.constraints().iter().for_each(|id| check(network, solution, *id));
}

pub(super) fn apply(network: &Network, solution: &mut Solution, id: ConstraintId) {
    if let Kind::Methods(methods) = &network.constraint(id).kind {
        let method = &methods[network.selections[id].method];
        let results = call(method, &solution.values);
        let succeeded = results.iter().all(|result| result.is_finite());
        for (&output, result) in method.outputs.iter().zip(results) {
            solution.values[output.index()] = if succeeded {
                result
            } else {
                resting_value(network, solution, output, &mut FxHashMap::default())
            };
        }
        solution.record(network, id, succeeded);
    }
}

fn call(method: &Method, values: &[f64]) -> SmallVec<[f64; 4]> {
    let inputs: SmallVec<[f64; 8]> = method.inputs.iter().map(|input| values[input.index()]).collect();
    let mut results = smallvec![f64::NAN; method.outputs.len()];
    (method.procedure)(&inputs, &mut results);
    results
}

/// For each output, the value that it has and the one that the method would give it.
pub(crate) fn method_errors(method: &Method, values: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    method.outputs.iter().map(|output| values[output.index()]).zip(call(method, values))
}

/// The value that a variable would have if no equation moved anything. It never depends on an earlier
/// solution, which is why an edit and a fresh solve choose the same root. A branch overrides it.
pub(crate) fn resting_value(
    network: &Network,
    solution: &Solution,
    variable: Variable,
    known: &mut FxHashMap<Variable, f64>,
) -> f64 {
    let near = |variable: Variable| solution.near_value(network, variable);
    let definition =
        |variable: Variable| match &network.constraint(network.variables[variable].definition?).kind {
            Kind::Definition(_, expr) if near(variable).is_none() => Some(expr),
            _ => None,
        };
    let given = |variable: Variable| near(variable).unwrap_or(solution.given[variable.index()]);
    let mut pending: SmallVec<[(Variable, bool); 8]> = smallvec![(variable, false)];
    while let Some((variable, is_ready)) = pending.pop() {
        let Some(expr) = definition(variable) else { continue };
        if is_ready {
            let value = expr.evaluate_with(|v| known.get(&v).copied().unwrap_or(given(v)), |_, _| f64::NAN);
            known.insert(variable, if value.is_finite() { value } else { given(variable) });
        } else if let std::collections::hash_map::Entry::Vacant(entry) = known.entry(variable) {
            entry.insert(given(variable));
            pending.push((variable, true));
            pending.extend(expr.variables().map(|read| (read, false)));
        }
    }
    known.get(&variable).copied().unwrap_or(given(variable))
}

//! Which equations can have several roots.

use crate::constraint::Kind;
use crate::expr::Growth;
use crate::ids::{ConstraintId, Variable};
use crate::network::Network;
use crate::numeric::Problem;
use crate::run::Step;

fn growth(network: &Network, id: ConstraintId, is_unknown: impl Fn(Variable) -> bool) -> Growth {
    match &network.constraint(id).kind {
        Kind::Definition(defined, expr) if is_unknown(*defined) => {
            Growth::Linear.plus(expr.growth(is_unknown))
        }
        Kind::Definition(_, expr) => expr.growth(is_unknown),
        Kind::Compare(left, _, right) => left.growth(&is_unknown).plus(right.growth(&is_unknown)),
        Kind::Range(..) | Kind::Methods(_) | Kind::Mate(_) => Growth::Any,
    }
}

/// The equations that a step solves, if they can have several roots.
pub(crate) fn root_problem(network: &Network, step: &Step) -> Option<Problem> {
    match step {
        Step::Isolate(id, unknown)
            if growth(network, *id, |variable| variable == *unknown) == Growth::Any =>
        {
            Some(Problem::of_variables(network, vec![*unknown], vec![*id]))
        }
        Step::Simultaneous(problem) => {
            let mut unknowns: Vec<Variable> = problem.variables().collect();
            unknowns.sort_unstable();
            let is_unknown = |variable| unknowns.binary_search(&variable).is_ok();
            let bends = |id: &ConstraintId| growth(network, *id, is_unknown) > Growth::Linear;
            problem.constraints().iter().any(bends).then(|| Problem::clone(problem))
        }
        _ => None,
    }
}

/// Whether the constraints are linear in the stays and in all that is defined from stays.
pub(crate) fn is_linear(network: &Network, constraints: &[ConstraintId]) -> bool {
    let stays = network.movable_in(constraints).into_iter().filter(|variable| network.has_stay(*variable));
    let moving = network.defined_from(stays);
    let is_unknown = |variable| moving.binary_search(&variable).is_ok();
    constraints.iter().all(|id| growth(network, *id, is_unknown) <= Growth::Linear)
}

/// The stays that an equation with several roots may move, sorted.
pub(crate) fn forking_stays(network: &Network) -> Vec<Variable> {
    let is_equation = |id: &ConstraintId| {
        let constraint = network.constraint(*id);
        constraint.sides().is_some() && constraint.is_active() && !constraint.is_inequality()
    };
    let (planned, measuring): (Vec<_>, Vec<_>) =
        network.live_constraints().filter(is_equation).partition(|id| network.constraints[*id].planned);
    let read = measuring.iter().flat_map(|id| network.constraints[*id].reads.nodes());
    let mut stays: Vec<Variable> =
        network.upstream(read).into_iter().filter_map(|node| node.variable()).collect();
    let mut seen = rustc_hash::FxHashSet::default();
    for id in planned {
        if !seen.contains(&id) {
            let component = network.planned_component([id]);
            if !is_linear(network, &component) {
                stays.extend(network.movable_in(&component));
            }
            seen.extend(component);
        }
    }
    stays.retain(|variable| network.has_stay(*variable));
    stays.sort_unstable();
    stays.dedup();
    stays
}

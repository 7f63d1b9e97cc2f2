//! The planner gives each equation a variable by counting. Where an equation then fails, or some are
//! dependent, the count misled it. The equations around are then weighed again by their numbers: from the
//! resting values, strongest first, each is kept if those before it leave room.

use rustc_hash::{FxHashMap, FxHashSet};

use super::snapshot::Snapshot;
use crate::ids::{ConstraintId, Variable};
use crate::network::{Network, Rank, Task, ValueNode};
use crate::numeric::Problem;
use crate::planner::order;
use crate::run::{Scene, Step, check, resting_value, run};
use crate::solution::Solution;

/// Returns the constraints whose variables no longer follow from the plan.
pub(super) fn reweigh_all(network: &Network, solution: &mut Solution) -> FxHashSet<ConstraintId> {
    let is_in_doubt = |id: &ConstraintId| {
        let was_counted_on =
            !network.selections[*id].outputs.is_empty() || network.constraint(*id).strength.is_none();
        network.constraints[*id].planned && was_counted_on && !network.is_definition(*id)
    };
    let mut seeds: Vec<_> = solution.broken_constraints().filter(is_in_doubt).collect();
    seeds.append(&mut solution.degenerate);
    seeds.sort_unstable();
    let (mut seen, mut reweighed) = (FxHashSet::default(), FxHashSet::default());
    for seed in seeds {
        if !seen.contains(&seed) {
            let component = network.planned_component([seed]);
            seen.extend(component.iter().copied());
            if reweigh(network, solution, &component) {
                reweighed.extend(component);
            }
        }
    }
    reweighed
}

/// Whether an equation of this rank may move the variable: its stay is weaker, or has given way already.
pub(super) fn gives_way(network: &Network, solution: &Solution, variable: Variable, to: Rank) -> bool {
    network.stay_rank(variable) > to || solution.has_moved(variable)
}

fn reweigh(network: &Network, solution: &mut Solution, component: &[ConstraintId]) -> bool {
    let variables = network.movable_in(component);
    if !variables.iter().any(|variable| network.has_stay(*variable)) {
        return false;
    }
    let nodes = || variables.iter().copied().map(ValueNode::Variable);
    solution.moved_by_recovery.extend(network.downstream(nodes()));
    let sacrifices = |solution: &Solution| {
        let moved = variables.iter().filter(|v| network.has_stay(**v) && solution.has_moved(**v));
        let broken = component.iter().filter(|id| !solution.holds(**id)).map(|id| network.rank(*id));
        let mut ranks: Vec<Rank> = moved.map(|variable| network.stay_rank(*variable)).chain(broken).collect();
        ranks.push(Rank::WEAKEST);
        ranks.sort_unstable();
        ranks
    };
    let (as_planned, before) = (sacrifices(solution), Snapshot::take(solution, nodes(), component));

    let mut known = FxHashMap::default();
    for &variable in &variables {
        solution.values[variable.index()] = resting_value(network, solution, variable, &mut known);
    }
    let mut by_rank = component.to_vec();
    by_rank.sort_unstable_by_key(|id| network.rank(*id));
    // A whole level usually fits at once. Halving finds the few that do not without a solve for each.
    let mut batches: Vec<_> =
        by_rank.chunk_by(|a, b| network.rank(*a).level == network.rank(*b).level).rev().collect();
    let mut kept = Vec::new();
    while let Some(batch) = batches.pop() {
        if make_room(network, solution, &variables, &kept, batch) {
            kept.extend_from_slice(batch);
        } else if batch.len() > 1 {
            let (earlier, later) = batch.split_at(batch.len() / 2);
            batches.extend([later, earlier]);
        }
    }
    component.iter().for_each(|id| check(network, solution, *id));

    // Newton's method can miss a root that a closed form found.
    let is_better = sacrifices(solution) > as_planned;
    if is_better {
        let is_outside = |task| !matches!(task, Task::Constraint(id) if component.binary_search(&id).is_ok());
        let followers = order(network, nodes().flat_map(|node| network.consumers(node)), is_outside);
        run(network, solution, &Step::of_blocks(network, &followers));
    } else {
        before.restore(solution);
    }
    is_better
}

fn make_room(
    network: &Network,
    solution: &mut Solution,
    variables: &[Variable],
    kept: &[ConstraintId],
    batch: &[ConstraintId],
) -> bool {
    if batch.iter().all(|id| Scene::new(network, solution).holds(*id)) {
        return true;
    }
    let rank = network.rank(batch[0]);
    let unknowns = variables.iter().copied().filter(|variable| gives_way(network, solution, *variable, rank));
    !network.is_definition(batch[0])
        && Problem::of_variables(network, unknowns.collect(), [kept, batch].concat())
            .solve_by_priority(network, solution)
}

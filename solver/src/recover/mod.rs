//! Deals with what the planned steps leave broken, by numerical solves of just the things that can give
//! way. Geometric loops are closed here, equations on distances move things, and the planner's counting
//! is corrected where equations turn out to be dependent.

mod assembly;
mod island;
mod local;
mod mend;
mod reweigh;
mod scatter;
mod snapshot;
mod steer;

use rustc_hash::FxHashSet;

use crate::ids::ConstraintId;
use crate::network::{Network, Task, ValueNode};
use crate::planner::{Block, order};
use crate::run::{Step, run};
use crate::solution::Solution;
use island::Island;

/// Undoes any earlier recovery and starts afresh, so that the outcome depends on the declarations alone.
/// `changed` holds all that has run since the last recovery, if that is known and no link has been cut.
pub(crate) fn recover(network: &Network, solution: &mut Solution, changed: Option<&[Task]>) {
    let island = changed.and_then(|tasks| Island::around(network, solution, tasks));
    let earlier = match &island {
        Some(island) => {
            island.nodes.iter().copied().filter(|node| solution.moved_by_recovery.remove(node)).collect()
        }
        None => std::mem::take(&mut solution.moved_by_recovery),
    };
    if !earlier.is_empty() {
        solution.has_left_plan = true;
        let blocks = order(network, earlier.into_iter().map(|node| network.producer(node)), |_| true);
        let repeated: FxHashSet<Task> = blocks.iter().flatten().copied().collect();
        solution.degenerate.retain(|id| !repeated.contains(&Task::Constraint(*id)));
        run(network, solution, &Step::of_blocks(network, &blocks));
    }
    let moved_elsewhere = solution.moved_by_recovery.len();
    let mut guided = solution.guided_nodes(network);
    guided.retain(|node| island.as_ref().is_none_or(|island| island.nodes.contains(node)));
    let (reweighed, suspects) = match island {
        Some(island) => (FxHashSet::default(), island.constraints),
        None => (reweigh::reweigh_all(network, solution), solution.broken_constraints().collect()),
    };
    mend::mend_all(network, solution, &reweighed, suspects, &guided);
    solution.has_left_plan |= solution.moved_by_recovery.len() > moved_elsewhere;
    solution.degenerate.clear();
    solution.needs_recovery = false;
}

/// Whether any of the blocks reads or writes something that recovery had a hand in.
pub(crate) fn touches_recovery(network: &Network, solution: &Solution, blocks: &[Block]) -> bool {
    let mut nodes =
        blocks.iter().flatten().flat_map(|task| network.inputs(*task).chain(network.outputs(*task)));
    !solution.moved_by_recovery.is_empty() && nodes.any(|node| solution.moved_by_recovery.contains(&node))
}

/// The nodes that recovery might move if one of the constraints broke.
pub(crate) fn could_yield(
    network: &Network,
    solution: &Solution,
    constraints: &[ConstraintId],
) -> Vec<ValueNode> {
    let reads = |id: ConstraintId| network.constraints[id].reads.nodes();
    let equations = constraints.iter().copied().filter(|id| network.constraint(*id).as_mate().is_none());
    let mut nodes = network.upstream(equations.flat_map(reads));
    let planned = nodes.iter().flat_map(|node| network.constraints_on(*node));
    let component = network.planned_component(planned.filter(|id| network.constraints[*id].planned));
    nodes.extend(component.into_iter().flat_map(reads));
    nodes.retain(|node| matches!(node, ValueNode::Variable(variable) if network.has_stay(*variable)));
    let is_loose = |node: &ValueNode| {
        node.body()
            .map(|body| solution.holds[body.index()])
            .is_some_and(|hold| hold.loose || hold.is_branching())
    };
    nodes.extend(network.upstream(constraints.iter().copied().flat_map(reads)).into_iter().filter(is_loose));
    nodes
}

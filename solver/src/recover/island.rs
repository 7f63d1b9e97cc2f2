//! The part of a system that one change can make recovery look at, so that a model with many separate
//! loops pays only for those that it disturbs.

use rustc_hash::FxHashSet;

use crate::ids::ConstraintId;
use crate::network::{Network, Task, ValueNode};
use crate::solution::Solution;

/// Nothing outside reads one of its nodes, and it reads nothing outside that recovery could move.
#[derive(Default)]
pub(super) struct Island {
    pub nodes: FxHashSet<ValueNode>,
    pub constraints: Vec<ConstraintId>,
}

impl Island {
    /// `None` where stays or planned equations are involved, since those can give way far from the change.
    pub fn around(network: &Network, solution: &Solution, changed: &[Task]) -> Option<Island> {
        let mut island = Island::default();
        let (mut tasks, mut upstream) = (changed.to_vec(), Vec::new());
        let (mut seen_tasks, mut seen_upstream) = (FxHashSet::default(), FxHashSet::default());
        loop {
            if let Some(node) = upstream.pop() {
                if !seen_upstream.insert(node) {
                    continue;
                }
                let has_options = match node {
                    ValueNode::Variable(variable) if network.has_stay(variable) => return None,
                    ValueNode::Variable(_) => false,
                    ValueNode::Body(body) => solution.holds[body.index()].has_options(),
                };
                if has_options || solution.moved_by_recovery.contains(&node) {
                    tasks.push(network.producer(node));
                }
                upstream.extend(network.inputs(network.producer(node)));
            } else if let Some(task) = tasks.pop() {
                if !seen_tasks.insert(task) {
                    continue;
                }
                for id in network.constraints_of(task) {
                    if network.constraints[id].planned && !network.is_forward_definition(id) {
                        return None;
                    }
                    island.constraints.push(id);
                }
                upstream.extend(network.inputs(task).chain(network.outputs(task)));
                island.nodes.extend(network.outputs(task));
                tasks.extend(network.outputs(task).flat_map(|node| network.consumers(node)));
            } else {
                return Some(island);
            }
        }
    }
}

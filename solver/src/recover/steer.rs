//! What recovery does for a branch: it starts each search where the branch lies, looks again at constraints
//! that hold on another branch by chance, and leaves coming near the starts to the end.

use super::local::Local;
use super::mend::{Mender, Pass, Yielding};
use crate::ids::ConstraintId;
use crate::network::{Task, ValueNode};
use crate::numeric::Problem;
use crate::planner::order;
use crate::run::{Step, run};
use crate::tolerance::ON_BRANCH;

impl Mender<'_> {
    /// Puts the unknowns where the branch has them. Returns whether a branch has a say in them.
    pub(super) fn prime(&mut self, problem: &Problem, yielding: &Yielding, targets: &[ConstraintId]) -> bool {
        let (network, mut is_guided) = (self.network, self.solution.track.is_some());
        // An inequality has no branches: it moves things from their rest, and no further than it must.
        if targets.iter().all(|id| network.constraint(*id).is_inequality()) {
            return false;
        }
        let closes_loop = targets.iter().any(|id| self.is_mate(*id));
        for &body in &yielding.bodies {
            let Some(mut near) = self.solution.near_pose(network, body) else { continue };
            // A turn that the search would not correct must stay as the closed forms made it.
            let is_sought =
                closes_loop || (yielding.variables.is_empty() && network.bodies[body].heading.is_none());
            near.axes =
                near.axes.filter(|_| yielding.may_turn && is_sought && !self.keeps_heading(body, targets));
            self.solution.poses[body.index()] = near.applied_to(self.solution.pose(body));
            is_guided = true;
        }
        let mut readers = Vec::new();
        for &variable in &yielding.variables {
            if let Some(value) = self.solution.near_value(network, variable) {
                self.solution.values[variable.index()] = value;
                readers.extend(network.consumers(ValueNode::Variable(variable)));
                is_guided = true;
            }
        }
        let is_defined_unknown = |task| {
            let mut outputs = network.outputs(task).filter_map(ValueNode::variable);
            matches!(task, Task::Constraint(id) if network.is_forward_definition(id))
                && outputs.all(|variable| yielding.variables.binary_search(&variable).is_ok())
        };
        run(network, self.solution, &Step::of_blocks(network, &order(network, readers, is_defined_unknown)));
        if is_guided {
            problem.run_steps(network, self.solution);
        }
        is_guided
    }

    /// Mends, from where the branch has it, what reads a node that has stayed away from there.
    pub(super) fn steer(&mut self, node: ValueNode) {
        let network = self.network;
        let (is_astray, is_claimed) = match node {
            ValueNode::Variable(variable) => {
                let near = self.solution.near_value(network, variable).filter(|_| network.has_stay(variable));
                (near.is_some_and(|near| (near - self.solution.value(variable)).abs() > ON_BRANCH), true)
            }
            ValueNode::Body(body) => {
                let (hold, pose) = (self.solution.holds[body.index()], self.solution.pose(body));
                let is_free = hold.mended || (hold.loose && !hold.chosen && !hold.pinned);
                let near = self.solution.near_pose(network, body).filter(|_| is_free);
                (near.is_some_and(|near| near.distance(&pose, 1.0) > ON_BRANCH), hold.mended)
            }
        };
        if !is_astray {
            return;
        }
        let is_idle = |id: &ConstraintId| {
            let is_other_mate = || network.performer(Task::Constraint(*id)) != network.producer(node);
            network.is_mendable(*id)
                && !network.constraint(*id).is_inequality()
                && self.solution.holds(*id)
                && !self.mended.contains(id)
                && (!self.is_mate(*id) || (!is_claimed && is_other_mate()))
        };
        let reached = if node.body().is_some() { vec![node] } else { network.downstream([node]) };
        let mut idle: Vec<_> =
            reached.into_iter().flat_map(|node| network.constraints_on(node)).filter(is_idle).collect();
        idle.sort_unstable();
        idle.dedup();
        // Mending one mate solves all those of its body.
        let last_mate = idle.iter().copied().rfind(|id| self.is_mate(*id));
        idle.retain(|id| !self.is_mate(*id));
        for id in idle.into_iter().chain(last_mate) {
            if let Local::Left = self.close_locally(id, true) {
                self.refresh(|_| true);
                self.mend(id, Pass::Moving(node));
            }
        }
    }

    /// Notes that what was moved for a constraint, at this stage of its attempts, has freedom left.
    pub(super) fn put_off_gliding(&mut self, id: ConstraintId, stage: usize) {
        self.unglided.insert(id, stage);
        self.solution.track.iter_mut().for_each(|track| track.is_mobile = true);
    }

    /// Brings what has freedom left as near to its starts as it can come.
    pub(super) fn glide(&mut self) {
        if self.solution.track.as_ref().is_none_or(|track| track.glides) {
            while let Some((id, stage)) = self.unglided.pop_last() {
                self.mend(id, Pass::Glide(stage));
            }
        }
    }
}

//! The part of a solution that an attempt can change.

use crate::geometry::{Hold, Pose};
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::ValueNode;
use crate::solution::{Failure, Solution};

#[derive(Default)]
pub(super) struct Snapshot {
    values: Vec<(Variable, f64)>,
    poses: Vec<(Body, Pose, Hold)>,
    broken: Vec<(Failure, Option<bool>)>,
}

impl Snapshot {
    pub fn take(
        solution: &Solution,
        nodes: impl IntoIterator<Item = ValueNode>,
        constraints: &[ConstraintId],
    ) -> Snapshot {
        let mut snapshot = Snapshot::default();
        for node in nodes {
            match node {
                ValueNode::Variable(variable) => snapshot.values.push((variable, solution.value(variable))),
                ValueNode::Body(body) => {
                    snapshot.poses.push((body, solution.pose(body), solution.holds[body.index()]))
                }
            }
        }
        let placements = snapshot.poses.iter().map(|(body, ..)| Failure::Placement(*body));
        let failures = placements.chain(constraints.iter().copied().map(Failure::Constraint));
        snapshot.broken = failures.map(|failure| (failure, solution.broken.get(&failure).copied())).collect();
        snapshot
    }

    pub fn restore(self, solution: &mut Solution) {
        for (variable, value) in self.values {
            solution.values[variable.index()] = value;
        }
        for (body, pose, hold) in self.poses {
            (solution.poses[body.index()], solution.holds[body.index()]) = (pose, hold);
        }
        for (failure, state) in self.broken {
            match state {
                Some(is_required) => solution.broken.insert(failure, is_required),
                None => solution.broken.remove(&failure),
            };
        }
    }
}

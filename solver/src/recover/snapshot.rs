//! The part of a solution that an attempt can change.

use std::collections::BTreeMap;

use crate::geometry::{Hold, Pose};
use crate::ids::{Body, Variable};
use crate::network::Node;
use crate::solution::{Failure, Solution};

pub(super) struct Snapshot {
    values: Vec<(Variable, f64)>,
    poses: Vec<(Body, Pose, Hold)>,
    broken: BTreeMap<Failure, bool>,
}

impl Snapshot {
    pub fn take(solution: &Solution, nodes: impl IntoIterator<Item = Node>) -> Snapshot {
        let mut snapshot =
            Snapshot { values: Vec::new(), poses: Vec::new(), broken: solution.broken.clone() };
        for node in nodes {
            match node {
                Node::Variable(variable) => snapshot.values.push((variable, solution.value(variable))),
                Node::Body(body) => {
                    snapshot.poses.push((body, solution.pose(body), solution.holds[body.index()]))
                }
            }
        }
        snapshot
    }

    pub fn restore(self, solution: &mut Solution) {
        for (variable, value) in self.values {
            solution.values[variable.index()] = value;
        }
        for (body, pose, hold) in self.poses {
            (solution.poses[body.index()], solution.holds[body.index()]) = (pose, hold);
        }
        solution.broken = self.broken;
    }
}

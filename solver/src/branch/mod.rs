//! Which of several separate solutions is meant: the two ways in which a linkage closes, the two sides of a
//! face, the roots of an equation.

mod follow;
mod forking;
mod roots;
mod witness;

use std::collections::BTreeMap;

pub(crate) use follow::{Origin, follow};
pub(crate) use forking::{forking_stays, is_linear, root_problem};
pub(crate) use roots::other_root;
pub(crate) use witness::Witness;

use crate::expr::Comparison;
use crate::geometry::{Near, Pose};
use crate::ids::{Body, Variable};
use crate::network::{Network, Task, ValueNode};
use crate::solution::Solution;

/// The poses and values that tell one solution from the others. Declaring them with
/// [`Edit::near_point`](crate::Edit::near_point), [`near_axes`](crate::Edit::near_axes) and
/// [`near_value`](crate::Edit::near_value) makes a system take that solution.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Branch {
    poses: BTreeMap<Body, Pose>,
    values: BTreeMap<Variable, f64>,
}

impl Branch {
    pub(crate) fn of(network: &Network, solution: &Solution) -> Branch {
        let bodies = network.bodies.keys().filter(|body| solution.holds[body.index()].is_branching());
        let stays = forking_stays(network).into_iter().filter(|stay| solution.has_moved(*stay));
        Branch {
            poses: bodies
                .map(|body| (body, solution.pose(body)))
                .filter(|(_, pose)| pose.is_finite())
                .collect(),
            values: stays
                .map(|stay| (stay, solution.value(stay)))
                .filter(|(_, value)| value.is_finite())
                .collect(),
        }
    }

    /// The bodies that could lie elsewhere, in order of creation.
    pub fn poses(&self) -> impl Iterator<Item = (Body, Pose)> + '_ {
        self.poses.iter().map(|(body, pose)| (*body, *pose))
    }

    /// The variables whose stays gave way to an equation that may have other roots, in order of creation.
    pub fn values(&self) -> impl Iterator<Item = (Variable, f64)> + '_ {
        self.values.iter().map(|(variable, value)| (*variable, *value))
    }
}

/// Something that had to leave its branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Flip {
    /// A body, or the loop that it closes, is assembled another way.
    Body(Body),
    /// A variable has another root of its equation.
    Variable(Variable),
}

/// A choice that a solve made among separate solutions.
#[derive(Clone, Debug)]
pub(crate) struct Fork {
    pub subject: Flip,
    pub witness: Witness,
}

/// By the task that made the choice, or whose constraint did.
pub(crate) type Forks = BTreeMap<Task, Fork>;

/// What one solve along a branch is told, and what it reports.
#[derive(Clone, Debug, Default)]
pub(crate) struct Track {
    /// Where the solution is expected.
    guide: Branch,
    /// The guide is near, so a solution that is not found at once is not on the branch.
    is_hurried: bool,
    /// The guide is far, and these choices count for more than it does.
    kept: Forks,
    /// Whether what has freedom left comes near its start.
    pub glides: bool,
    pub is_mobile: bool,
    /// `None` if nobody asks for them.
    forks: Option<Forks>,
}

impl Track {
    /// For a solve that is only to find out whether there is a solution, and may take any.
    pub fn probing() -> Track {
        Track::default()
    }

    pub fn side_to_keep(&self, task: Task) -> Option<f64> {
        if let Witness::Side(side) = self.kept.get(&task)?.witness { Some(side) } else { None }
    }
}

impl Solution {
    #[inline]
    pub(crate) fn near_pose(&self, network: &Network, body: Body) -> Option<Near> {
        let tracked = self.track.as_ref().and_then(|track| track.guide.poses.get(&body));
        tracked.map(|pose| Near::pose(*pose)).or_else(|| network.bodies[body].near.as_deref().copied())
    }

    #[inline]
    pub(crate) fn near_value(&self, network: &Network, variable: Variable) -> Option<f64> {
        let tracked = self.track.as_ref().and_then(|track| track.guide.values.get(&variable));
        tracked.copied().or(network.variables[variable].near)
    }

    /// All that a branch has a place for, sorted.
    pub(crate) fn guided_nodes(&self, network: &Network) -> Vec<ValueNode> {
        let mut nodes = Vec::new();
        if let Some(track) = &self.track {
            nodes.extend(track.guide.values.keys().copied().map(ValueNode::Variable));
            nodes.extend(track.guide.poses.keys().copied().map(ValueNode::Body));
        }
        if network.has_branch {
            nodes.extend(
                network
                    .variables
                    .keys()
                    .filter(|v| network.variables[*v].near.is_some())
                    .map(ValueNode::Variable),
            );
            nodes.extend(
                network.bodies.keys().filter(|b| network.bodies[*b].near.is_some()).map(ValueNode::Body),
            );
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    pub(crate) fn is_hurried(&self) -> bool {
        self.track.as_ref().is_some_and(|track| track.is_hurried)
    }

    pub(crate) fn note_fork(&mut self, task: Task, fork: Fork) {
        if let Some(forks) = self.track.as_mut().and_then(|track| track.forks.as_mut()) {
            forks.insert(task, fork);
        }
    }

    pub(crate) fn notes_forks(&self) -> bool {
        self.track.as_ref().is_some_and(|track| track.forks.is_some())
    }

    /// Whether a variable has left the value that it was given.
    pub(crate) fn has_moved(&self, variable: Variable) -> bool {
        !Comparison::Equal.holds(self.value(variable), self.given[variable.index()])
    }
}

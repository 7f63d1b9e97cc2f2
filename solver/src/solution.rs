//! The values and poses that solving gives.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3 as Vec3;

use crate::branch::{Flip, Track};
use crate::expr::value_of;
use crate::geometry::{Hold, Pose};
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Network, ValueNode};

/// Something required that is not so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Failure {
    /// A required constraint does not hold, or a definition has no finite value.
    Constraint(ConstraintId),
    /// A body's placement has a number that is not finite, a zero axis, or an x axis along its z axis.
    Placement(Body),
}

/// A value for every variable and a pose for every body, with the constraints that do not hold there.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// What each variable was set to, or for the inputs of a plan, what it was replayed with.
    pub(crate) given: Vec<f64>,
    pub(crate) values: Vec<f64>,
    pub(crate) poses: Vec<Pose>,
    pub(crate) holds: Vec<Hold>,
    /// What does not hold, and whether it is required.
    pub(crate) broken: BTreeMap<Failure, bool>,
    /// The nodes that recovery moved or tried to, and all that follow from them.
    pub(crate) moved_by_recovery: BTreeSet<ValueNode>,
    /// Planned equations that have turned out, since recovery last ran, not to determine their outputs.
    pub(crate) degenerate: Vec<ConstraintId>,
    /// Since recovery last ran, a step has failed a constraint that it might mend.
    pub(crate) needs_recovery: bool,
    /// Recovery has run in a replay, so the solution may differ from the plan's start anywhere.
    pub(crate) has_left_plan: bool,
    /// Present while a branch is being followed.
    pub(crate) track: Option<Box<Track>>,
    pub(crate) flips: Vec<Flip>,
}

impl Solution {
    /// The variable's value, or NaN if it is of another system.
    #[inline]
    pub fn value(&self, variable: Variable) -> f64 {
        value_of(variable, &self.values)
    }

    /// The values of all variables, by index.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The body's pose in its parent's frame, or in the world if it is not nested. A body of another
    /// system gives NaN.
    #[inline]
    pub fn pose(&self, body: Body) -> Pose {
        const NOWHERE: Pose = Pose { origin: Vec3::NAN, x: Vec3::NAN, y: Vec3::NAN, z: Vec3::NAN };
        self.poses.get(body.index()).copied().unwrap_or(NOWHERE)
    }

    /// Whether a constraint, required or not, holds.
    pub fn holds(&self, constraint: ConstraintId) -> bool {
        !self.broken.contains_key(&Failure::Constraint(constraint))
    }

    /// All that is required and is not so, in order of creation. Empty for a valid solution.
    pub fn failures(&self) -> impl Iterator<Item = Failure> + '_ {
        self.broken.iter().filter(|(_, required)| **required).map(|(failure, _)| *failure)
    }

    /// What could not stay on its branch on the way to this solution; see [`Plan::follow`](crate::Plan::follow).
    pub fn flips(&self) -> &[Flip] {
        &self.flips
    }

    pub(crate) fn broken_constraints(&self) -> impl Iterator<Item = ConstraintId> {
        self.broken
            .keys()
            .filter_map(|failure| if let Failure::Constraint(id) = failure { Some(*id) } else { None })
    }

    #[inline]
    pub(crate) fn forget(&mut self, failure: Failure) {
        if !self.broken.is_empty() {
            self.broken.remove(&failure);
        }
    }

    #[inline]
    pub(crate) fn record(&mut self, network: &Network, id: ConstraintId, holds: bool) {
        if holds {
            self.forget(Failure::Constraint(id));
        } else {
            let constraint = network.constraint(id);
            self.broken.insert(Failure::Constraint(id), constraint.strength.is_none());
            self.needs_recovery |= constraint.is_active();
        }
    }

    /// Gives it one entry for each variable and body of the network.
    pub(crate) fn fit(&mut self, network: &Network) {
        self.given.resize(network.variables.len(), f64::NAN);
        self.values.resize(network.variables.len(), f64::NAN);
        self.poses.resize(network.bodies.len(), Pose::IDENTITY);
        self.holds.resize(network.bodies.len(), Hold::default());
    }
}

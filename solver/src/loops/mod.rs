//! Loops of mates in closed form, after Kramer: where they close, and proofs that they cannot.

mod chain;
mod cluster;
mod dyad;
mod polygon;

use rustc_hash::FxHashSet;

pub(crate) use chain::{Joints, are_twins, obstruction};
pub(crate) use cluster::Cluster;
pub(crate) use dyad::{Closing, Closure, close_dyad};
pub(crate) use polygon::Polygon;

use crate::geometry::has_no_pose;
use crate::ids::ConstraintId;
use crate::network::Network;
use crate::run::{Scene, placed, ties_of};
use crate::solution::Solution;

impl Cluster {
    /// Whether the closer's mates cannot all hold while all but the links stands still.
    pub fn cannot_close(&self, network: &Network, solution: &Solution) -> bool {
        if !self.links.is_empty() {
            return Polygon::of(network, solution, self).is_some_and(|polygon| polygon.cannot_close());
        }
        let start = solution.pose(self.closer);
        let ((.., all_hold), _) = placed(network, solution, self.closer, start, |_| true);
        !all_hold && has_no_pose(start, &ties_of(&Scene::new(network, solution), self.closer))
    }
}

/// Whether it can be shown that a broken mate cannot hold together with those that do.
pub(crate) fn is_refuted(network: &Network, solution: &Solution, id: ConstraintId) -> bool {
    let Some((closer, _)) = network.constraints[id].mover else { return true };
    let cluster = Cluster::around(network, solution, closer, &mut FxHashSet::default());
    let is_closed = cluster.is_plain && !cluster.is_open;
    let has_no_root = || {
        matches!(close_dyad(network, &mut solution.clone(), &cluster, id), Closing::Never { is_sure: true })
    };
    (is_closed && (cluster.cannot_close(network, solution) || has_no_root()))
        || obstruction(network, solution, id).is_some()
}

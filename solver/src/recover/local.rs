//! Closes a loop by itself, while the loops before it stand still and those after it wait.
//!
//! Where a loop starts about as near to one solution as to another, or hangs on a small mechanism, the search
//! of everything decides instead, because saved files have their geometry from that.

use nalgebra::{Matrix6, Vector6};

use super::mend::Mender;
use super::snapshot::Snapshot;
use crate::branch::{Flip, Fork, Witness};
use crate::geometry::Tie;
use crate::ids::{Body, ConstraintId};
use crate::loops::{Closing, Closure, Cluster, close_dyad};
use crate::network::{Task, ValueNode};
use crate::numeric::{MOST_DENSE_COLUMNS, Mobility, Problem};
use crate::planner::{Block, order};
use crate::run::{Scene, Step, check, run, start_pose, ties_of};
use crate::tolerance::{MERGING, RIGID};

/// A start is clearly that of one solution if it lies this near it, in radians or as a share of the size...
const CLEARLY_NEAR: f64 = 0.3;
/// ...and this many times nearer to it than to another.
const CLEARLY_NEARER: f64 = 4.0;
/// In an assembly of more bodies the nearest solution is taken even from an unclear start.
const MOST_SEARCHED: usize = 100;

pub(super) enum Local {
    /// It holds now, or it cannot.
    Done,
    Left,
}

/// Beside a dead point Newton's method crawls and ends less exactly than the two solutions lie apart.
fn are_merging(closures: &[Closure]) -> bool {
    let [a, b] = closures else { return false };
    (a.travel - b.travel).abs() < MERGING && (0..2).all(|k| a.poses[k].angle_to(&b.poses[k]) < MERGING)
}

impl Mender<'_> {
    /// With `even_if_closed`, it is closed anew though it holds, since that may be on another branch.
    pub(super) fn close_locally(&mut self, id: ConstraintId, even_if_closed: bool) -> Local {
        let network = self.network;
        let Some((closer, _)) = network.constraints[id].mover else { return Local::Left };
        if self.solution.holds[closer.index()].mended {
            return Local::Left;
        }
        let mut cluster = Cluster::around(network, self.solution, closer, &mut self.still);
        if self.refresh(|task| task == Task::Place(closer) || cluster.tasks.contains(&task)) {
            cluster = Cluster::around(network, self.solution, closer, &mut self.still);
        }
        if self.solution.holds(id) && !even_if_closed {
            return Local::Done;
        }
        let mut of_links = cluster.links.iter().flat_map(|link| &network.bodies[*link].mates);
        if !cluster.is_plain || !of_links.all(|id| self.solution.holds(*id)) {
            return Local::Left;
        }
        let is_final = !cluster.is_open || self.solution.is_hurried();
        let size = self.assemblies.size_with(&cluster.held) + cluster.links.len() + 1;
        let is_shared = 6 * size <= MOST_DENSE_COLUMNS && self.assemblies.can_move(&cluster.held);
        let closing = close_dyad(network, self.solution, &cluster, id);
        let is_flat = matches!(&closing, Closing::At(closures) if are_merging(closures));
        if is_shared && !is_flat && self.solution.track.is_none() && !self.is_guided(&cluster) {
            return Local::Left;
        }
        let is_closed = match closing {
            Closing::Never { is_sure } if (is_sure && is_final) || self.solution.is_hurried() => {
                return Local::Done;
            }
            Closing::Never { .. } => false,
            Closing::At(closures) => self.take_closure(&cluster, id, &closures),
            Closing::Unknown if is_final && cluster.cannot_close(network, self.solution) => {
                return Local::Done;
            }
            Closing::Unknown => self.descend(&cluster, id),
        };
        if is_closed { Local::Done } else { Local::Left }
    }

    fn is_guided(&self, cluster: &Cluster) -> bool {
        cluster.bodies().iter().any(|body| self.solution.near_pose(self.network, *body).is_some())
    }

    /// Whether no saved file has its geometry from the search of everything here.
    fn is_beyond_search(&self, cluster: &Cluster) -> bool {
        self.solution.track.is_some()
            || self.assemblies.size_with(&cluster.held) + cluster.links.len() >= MOST_SEARCHED
    }

    fn take_closure(&mut self, cluster: &Cluster, id: ConstraintId, closures: &[Closure]) -> bool {
        let (network, bodies) = (self.network, [cluster.links[0], cluster.closer]);
        let lever = Tie::lever(&ties_of(&Scene::new(network, self.solution), cluster.closer));
        let is_guided = self.is_guided(cluster);
        let present = bodies.map(|body| self.solution.pose(body));
        let nears = bodies.map(|body| self.solution.near_pose(network, body));
        let distance = |closure: &Closure| match is_guided {
            true => (0..2).filter_map(|k| Some(nears[k]?.distance(&closure.poses[k], lever))).sum(),
            false => closure.travel.max(present[1].angle_to(&closure.poses[1])),
        };
        let side =
            self.solution.track.as_ref().and_then(|track| track.side_to_keep(Task::Place(cluster.closer)));
        let is_astray = |closure: &Closure| side.is_some_and(|side| side * closure.slope < 0.0);
        let mut ranked: Vec<_> =
            closures.iter().map(|closure| (is_astray(closure), distance(closure), closure)).collect();
        ranked.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (_, nearest, closure) = ranked[0];
        let is_clear =
            ranked.get(1).is_none_or(|(_, other, _)| nearest <= CLEARLY_NEAR.min(other / CLEARLY_NEARER));
        if !(is_guided || is_clear || are_merging(closures) || self.is_beyond_search(cluster)) {
            return false;
        }
        let before = self.snapshot(cluster);
        (0..2).for_each(|k| self.solution.poses[bodies[k].index()] = closure.poses[k]);
        run(network, self.solution, &Step::of_blocks(network, &cluster.riders));
        let is_alone = closure.hold.is_unique() || is_guided || !closure.hold.chosen;
        if !(is_alone && (closure.hold.is_unique() || self.is_fixed(cluster.closer, lever))) {
            before.restore(self.solution);
            return false;
        }
        self.adopt(cluster, id, before, |_| Witness::Side(closure.slope))
    }

    /// Whether its own mates leave a body no motion.
    fn is_fixed(&self, body: Body, lever: f64) -> bool {
        let mut normal = Matrix6::identity() * -RIGID;
        for tie in ties_of(&Scene::new(self.network, self.solution), body) {
            let slopes = tie.slopes(&self.solution.pose(body), lever);
            for row in (0..6).map(|row| Vector6::from_fn(|column, _| slopes[column][row])) {
                normal += row * row.transpose();
            }
        }
        normal.cholesky().is_some()
    }

    /// Newton's method on all the closer's mates at once, if it finds a rigid solution close by.
    fn descend(&mut self, cluster: &Cluster, id: ConstraintId) -> bool {
        let (network, bodies) = (self.network, cluster.bodies());
        if bodies.iter().any(|body| self.solution.holds[body.index()].headed) {
            return false;
        }
        let before = self.snapshot(cluster);
        for &body in &bodies {
            let (pose, near) = (self.solution.pose(body), self.solution.near_pose(network, body));
            self.solution.poses[body.index()] = near.map_or(pose, |near| near.applied_to(pose));
        }
        let unknowns = bodies.into_iter().map(|body| (body, Mobility::Full)).collect();
        let problem =
            Problem::new(network, unknowns, Vec::new(), cluster.mates(network), Vec::new(), &cluster.riders);
        let is_trusted = self.is_guided(cluster) || self.is_beyond_search(cluster);
        let from_start = self.distance_from_start(cluster);
        // Another solution lies about as far away as the root of the least eigenvalue.
        let is_clear =
            |distance: f64, firmness: f64| distance <= CLEARLY_NEAR.min(firmness.sqrt() / CLEARLY_NEARER);
        match problem.solve_nearby(network, self.solution, false) {
            Some(root)
                if root.is_rigid
                    && (is_trusted || is_clear(root.distance.max(from_start), root.firmness)) =>
            {
                self.adopt(cluster, id, before, |mender| Witness::of(&problem, network, mender.solution))
            }
            _ => {
                before.restore(self.solution);
                false
            }
        }
    }

    /// How far closed forms have turned the closer from its start.
    fn distance_from_start(&self, cluster: &Cluster) -> f64 {
        let start = start_pose(&Scene::new(self.network, self.solution), cluster.closer);
        start
            .filter(|_| cluster.links.is_empty())
            .map_or(0.0, |start| start.angle_to(&self.solution.pose(cluster.closer)))
    }

    fn snapshot(&self, cluster: &Cluster) -> Snapshot {
        let (network, riders) = (self.network, || cluster.riders.iter().flatten().copied());
        let nodes = cluster
            .bodies()
            .into_iter()
            .map(ValueNode::Body)
            .chain(riders().flat_map(|task| network.outputs(task)));
        let mut constraints = cluster.mates(network);
        constraints.extend(riders().flat_map(|task| network.constraints_of(task)));
        Snapshot::take(self.solution, nodes, &constraints)
    }

    /// Keeps the present poses of the cluster if all its mates hold there, and else goes back to `before`.
    fn adopt(
        &mut self,
        cluster: &Cluster,
        id: ConstraintId,
        before: Snapshot,
        witness: impl FnOnce(&mut Self) -> Witness,
    ) -> bool {
        let (network, bodies) = (self.network, cluster.bodies());
        let mut mates = cluster.mates(network);
        let targets: Vec<_> =
            mates.iter().copied().filter(|own| *own == id || !self.solution.holds(*own)).collect();
        mates.iter().for_each(|id| check(network, self.solution, *id));
        mates.extend(cluster.riders.iter().flatten().flat_map(|task| network.constraints_of(*task)));
        if !mates.iter().all(|id| self.solution.holds(*id)) {
            before.restore(self.solution);
            return false;
        }
        for &body in &bodies {
            let hold = &mut self.solution.holds[body.index()];
            (hold.loose, hold.mended, hold.headed) = (true, true, hold.headed && body != cluster.closer);
            self.solution.moved_by_recovery.insert(ValueNode::Body(body));
            self.stale.extend(network.consumers(ValueNode::Body(body)));
        }
        self.mended.extend(&targets);
        // The loops before it may have freedom, which all must share in coming near their starts.
        if self.assemblies.join(&[&bodies[..], &cluster.held].concat(), &targets, None) {
            self.put_off_gliding(id, 1);
        }
        if self.solution.notes_forks() {
            let fork = Fork { subject: Flip::Body(cluster.closer), witness: witness(self) };
            self.solution.note_fork(Task::Place(cluster.closer), fork);
        }
        true
    }

    /// Runs what is out of date among the tasks that `include` accepts. Returns whether there was any.
    pub(super) fn refresh(&mut self, include: impl Fn(Task) -> bool) -> bool {
        let network = self.network;
        let roots: Vec<Task> = self.stale.extract_if(.., |task| include(*task)).collect();
        let is_mended = |task| matches!(task, Task::Place(body) if self.solution.holds[body.index()].mended);
        let blocks: Vec<Block> =
            order(network, roots.iter().copied(), |task| include(task) && !is_mended(task));
        let tasks = || blocks.iter().flatten().copied();
        let outputs: Vec<ValueNode> = tasks().flat_map(|task| network.outputs(task)).collect();
        let consumers = || outputs.iter().flat_map(|node| network.consumers(*node));
        self.stale.extend(consumers().filter(|task| !include(*task)));
        let mut passed: Vec<Task> = consumers().chain(roots).filter(|task| is_mended(*task)).collect();
        passed.sort_unstable();
        passed.dedup();
        run(network, self.solution, &Step::of_blocks(network, &blocks));
        self.solution.moved_by_recovery.extend(outputs);
        let kept: Vec<_> = passed.into_iter().flat_map(|task| network.constraints_of(task)).collect();
        kept.iter().for_each(|id| check(network, self.solution, *id));
        let affected: Vec<_> = tasks().flat_map(|task| network.constraints_of(task)).chain(kept).collect();
        for id in affected.iter().filter(|id| !self.solution.holds(**id)) {
            // It was mended by moving less than the loop has now moved, and must be solved with it.
            if self.mended.remove(id) {
                self.tried.remove(id);
            }
        }
        self.enqueue(affected);
        !blocks.is_empty()
    }
}

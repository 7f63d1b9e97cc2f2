//! The bodies that can move to let one body's mates hold.

use rustc_hash::FxHashSet;

use crate::ids::{Body, ConstraintId};
use crate::network::{Network, Task, ValueNode};
use crate::planner::{Block, order};
use crate::solution::Solution;

/// A body whose mates close a loop, and what lies upstream of it as far as the loops that are closed.
pub(crate) struct Cluster {
    pub closer: Body,
    /// The bodies with freedom left, sorted.
    pub links: Vec<Body>,
    /// The bodies that recovery has placed already.
    pub held: Vec<Body>,
    /// What leads from the links to the closer's mates, in running order.
    pub riders: Vec<Block>,
    /// All that the search passed through.
    pub tasks: FxHashSet<Task>,
    /// Something other than the links could lie elsewhere.
    pub is_open: bool,
    /// Nothing upstream reads the closer, and no mate of it or of a link is optional.
    pub is_plain: bool,
}

impl Cluster {
    /// `still` gathers the tasks that nothing can move, so that no later search passes through them.
    pub fn around(
        network: &Network,
        solution: &Solution,
        closer: Body,
        still: &mut FxHashSet<Task>,
    ) -> Cluster {
        let (mut links, mut held, mut chosen, mut is_ring) = (Vec::new(), Vec::new(), Vec::new(), false);
        let sources =
            |task| network.inputs(task).map(|node| network.producer(node)).filter(move |t| *t != task);
        let (mut pending, mut tasks) =
            (sources(Task::Place(closer)).collect::<Vec<_>>(), FxHashSet::default());
        while let Some(task) = pending.pop() {
            is_ring |= task == Task::Place(closer);
            if task == Task::Place(closer) || still.contains(&task) || !tasks.insert(task) {
                continue;
            }
            if let Task::Place(body) = task {
                match solution.holds[body.index()] {
                    hold if hold.mended => {
                        held.push(body);
                        continue;
                    }
                    hold if hold.is_unique() => {}
                    hold if hold.loose => links.push(body),
                    _ => chosen.push(body),
                }
            }
            pending.extend(sources(task));
        }
        links.sort_unstable();
        let following = |bodies: &[Body], include: &dyn Fn(Task) -> bool| {
            order(network, bodies.iter().flat_map(|body| network.consumers(ValueNode::Body(*body))), include)
        };
        let is_link = |task| matches!(task, Task::Place(body) if links.binary_search(&body).is_ok());
        let is_held = |task| matches!(task, Task::Place(body) if solution.holds[body.index()].mended);
        let riders = following(&links, &|task| tasks.contains(&task) && !is_link(task) && !is_held(task));
        let unsettled = [&links[..], &held, &chosen].concat();
        if !is_ring {
            let mut moving: FxHashSet<Task> = unsettled.iter().copied().map(Task::Place).collect();
            moving.extend(following(&unsettled, &|task| tasks.contains(&task)).into_iter().flatten());
            still.extend(tasks.difference(&moving));
        }
        let mut mates =
            links.iter().chain(std::iter::once(&closer)).flat_map(|body| &network.bodies[*body].mates);
        let is_plain = !is_ring && mates.all(|id| network.constraint(*id).strength.is_none());
        let is_open = !held.is_empty() || !chosen.is_empty();
        Cluster { closer, links, held, riders, tasks, is_open, is_plain }
    }

    /// The links and the closer, sorted.
    pub fn bodies(&self) -> Vec<Body> {
        let mut bodies = self.links.clone();
        bodies.insert(bodies.partition_point(|link| *link < self.closer), self.closer);
        bodies
    }

    pub fn mates(&self, network: &Network) -> Vec<ConstraintId> {
        self.bodies().into_iter().flat_map(|body| &network.bodies[body].mates).copied().collect()
    }
}

//! Sorts tasks so that each runs after those it reads from, with Tarjan's algorithm.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::network::{Network, Task};

/// One task, or several that depend on each other, sorted.
pub(crate) type Block = SmallVec<[Task; 2]>;

const UNSEEN: u32 = 0;
const CLOSED: u32 = u32::MAX;

/// When each task was first visited.
enum Numbers {
    /// For an edit, whose cost must not grow with the network.
    Few(FxHashMap<Task, u32>),
    /// Those of the variables, the constraints and the bodies.
    All([Vec<u32>; 3]),
}

impl Numbers {
    fn new(network: &Network, roots: usize) -> Numbers {
        let counts = [network.variables.len(), network.constraints.len(), network.bodies.len()];
        if 16 * roots > counts.iter().sum() {
            Numbers::All(counts.map(|count| vec![UNSEEN; count]))
        } else {
            Numbers::Few(FxHashMap::with_capacity_and_hasher(roots, Default::default()))
        }
    }

    fn of(&mut self, task: Task) -> &mut u32 {
        match (self, task) {
            (Numbers::Few(numbers), _) => numbers.entry(task).or_insert(UNSEEN),
            (Numbers::All([numbers, ..]), Task::Keep(variable)) => &mut numbers[variable.index()],
            (Numbers::All([_, numbers, _]), Task::Constraint(id)) => &mut numbers[id.index()],
            (Numbers::All([.., numbers]), Task::Place(body)) => &mut numbers[body.index()],
        }
    }
}

/// A task whose successors are being visited.
struct Visit {
    number: u32,
    /// The lowest number that it was found to reach.
    lowest: u32,
    /// Where its successors start on the shared stack.
    successors: usize,
    /// Where it stands among the open tasks.
    position: usize,
}

/// The roots and all tasks downstream of them, in running order. Tasks that `include` refuses are left
/// out and not passed through.
pub(crate) fn order(
    network: &Network,
    roots: impl IntoIterator<Item = Task>,
    include: impl Fn(Task) -> bool,
) -> Vec<Block> {
    let mut pending: Vec<Task> = roots.into_iter().collect();
    let (mut numbers, mut count) = (Numbers::new(network, pending.len()), 0);
    let (mut visits, mut open, mut blocks) =
        (Vec::<Visit>::new(), Vec::new(), Vec::with_capacity(pending.len()));
    loop {
        if let Some(visit) = visits.pop_if(|visit| visit.successors == pending.len()) {
            if visit.lowest == visit.number
                && let [task] = open[visit.position..]
            {
                // Most blocks are one task, which needs no collecting.
                *numbers.of(task) = CLOSED;
                blocks.push(Block::from_buf_and_len([task; 2], 1));
                open.pop();
            } else if visit.lowest == visit.number {
                let mut block: Block = open.drain(visit.position..).collect();
                block.iter().for_each(|&task| *numbers.of(task) = CLOSED);
                block.sort_unstable();
                blocks.push(block);
            } else if let Some(parent) = visits.last_mut() {
                parent.lowest = parent.lowest.min(visit.lowest);
            }
            continue;
        }
        let Some(task) = pending.pop() else { break };
        let own = numbers.of(task);
        if *own != UNSEEN {
            if let Some(visit) = visits.last_mut() {
                visit.lowest = visit.lowest.min(*own);
            }
        } else if include(task) {
            count += 1;
            let number = count;
            *own = number;
            visits.push(Visit { number, lowest: number, successors: pending.len(), position: open.len() });
            open.push(task);
            for node in network.outputs(task) {
                pending.extend(network.consumers(node).filter(|consumer| *consumer != task));
            }
        }
    }
    blocks.reverse();
    blocks
}

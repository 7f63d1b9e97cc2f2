//! Sorts tasks so that each runs after those it reads from, with Tarjan's algorithm.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::network::{Network, Task};

/// One task, or several that depend on each other, sorted.
pub(crate) type Block = SmallVec<[Task; 2]>;

/// A task whose successors are being visited.
struct Visit {
    number: usize,
    /// The lowest number that it was found to reach.
    lowest: usize,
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
    const CLOSED: usize = usize::MAX;
    let mut pending: Vec<Task> = roots.into_iter().collect();
    let mut numbers = FxHashMap::with_capacity_and_hasher(pending.len(), Default::default());
    let (mut visits, mut open, mut blocks) = (Vec::<Visit>::new(), Vec::new(), Vec::new());
    loop {
        if let Some(visit) = visits.pop_if(|visit| visit.successors == pending.len()) {
            if visit.lowest == visit.number {
                let mut block: Block = open.drain(visit.position..).collect();
                numbers.extend(block.iter().map(|task| (*task, CLOSED)));
                block.sort_unstable();
                blocks.push(block);
            } else if let Some(parent) = visits.last_mut() {
                parent.lowest = parent.lowest.min(visit.lowest);
            }
            continue;
        }
        let Some(task) = pending.pop() else { break };
        if let Some(&number) = numbers.get(&task) {
            if let Some(visit) = visits.last_mut() {
                visit.lowest = visit.lowest.min(number);
            }
        } else if include(task) {
            let number = numbers.len();
            numbers.insert(task, number);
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

//! Precedence: file order, except that a feature waits for those that it is placed by.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Links, Tree};
use crate::error::{Error, ErrorKind, Result};
use crate::names::listed;

pub(crate) struct Precedence {
    /// The node of every feature, present or not.
    pub order: Vec<usize>,
    /// For each node that is a feature, the features of its part that it directly depends on.
    pub depends_on: Vec<Vec<usize>>,
}

pub(crate) fn precedence(tree: &Tree, links: &[Links]) -> Result<Precedence> {
    let is_feature = |id: usize| tree.nodes[id].instance.form.is_some();
    let features = || (0..tree.nodes.len()).filter(|&id| is_feature(id));
    let mut depends_on = vec![Vec::new(); tree.nodes.len()];
    let mut dependents = vec![Vec::new(); tree.nodes.len()];
    for id in features() {
        let groups = std::iter::successors(Some(id), |&id| tree.nodes[id].parent);
        let source = tree.nodes[id].copied.as_ref().map(|copied| copied.source);
        let (part, list) = (tree.part_of(id), &mut depends_on[id]);
        list.extend(groups.flat_map(|group| links[group].targets()).chain(source));
        list.retain(|&other| is_feature(other) && tree.part_of(other) == part);
        list.sort_unstable();
        list.dedup();
        list.iter().for_each(|&other| dependents[other].push(id));
    }
    let mut waiting: Vec<usize> = depends_on.iter().map(Vec::len).collect();
    let mut ready: BinaryHeap<_> = features().filter(|&id| waiting[id] == 0).map(Reverse).collect();
    let mut order = Vec::new();
    while let Some(Reverse(id)) = ready.pop() {
        order.push(id);
        for &dependent in &dependents[id] {
            waiting[dependent] -= 1;
            if waiting[dependent] == 0 {
                ready.push(Reverse(dependent));
            }
        }
    }
    match waiting.iter().position(|&count| count > 0) {
        Some(stuck) => {
            Err(cycle(tree, stuck, |id| depends_on[id].iter().copied().find(|&other| waiting[other] > 0)))
        }
        None => Ok(Precedence { order, depends_on }),
    }
}

/// Every stuck feature waits for another, so following them must come round.
fn cycle(tree: &Tree, stuck: usize, waits_for: impl Fn(usize) -> Option<usize>) -> Error {
    let mut seen = vec![false; tree.nodes.len()];
    let walk = |from| std::iter::successors(Some(from), |&id| waits_for(id));
    let start = walk(stuck).find(|&id| std::mem::replace(&mut seen[id], true)).unwrap_or(stuck);
    let members = [start].into_iter().chain(walk(start).skip(1).take_while(|&id| id != start));
    let names: Vec<String> = members.map(|id| tree.nodes[id].name.clone()).collect();
    Error::new(ErrorKind::Cycle, format!("features are placed by each other in a cycle: {}", listed(&names)))
        .at(&tree.nodes[start].instance.entry.at)
        .named(&tree.nodes[start].name)
        .involving(names)
}

//! The features that `meets` and `allow ... by` name.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::{Layout, Links, Scope, Target, Tree};
use crate::FeatureId;
use crate::error::{Error, Location, Result, fail};
use crate::keywords::Concern;
use crate::read::Located;

/// One name in a node's `meets` or `by`.
#[derive(Clone, Debug)]
pub(crate) struct Aim {
    /// What it may cause. None for `meets`.
    pub concern: Option<Concern>,
    pub node: usize,
    /// A name without an index stands for a whole pattern.
    pub every_copy: bool,
    pub at: Location,
}

/// Ascending. Shared, since each copy of a pattern may name all those of another.
pub(crate) type Features = Arc<[FeatureId]>;

/// Some feature on one side must share volume with some other on the other side.
#[derive(Debug)]
pub(crate) struct MeetingRecord {
    /// The node that asks for it, and the one that it names.
    pub nodes: [usize; 2],
    pub sides: [Features; 2],
    pub at: Location,
}

impl Tree {
    pub(super) fn aims(&self, node: usize, deferred_error: &mut Option<Error>) -> Result<Vec<Aim>> {
        let (own, mut aims) = (&self.nodes[node], Vec::new());
        let entry = &own.instance.entry;
        let causes = entry.permissions.allow_by.iter().map(|(concern, name)| (Some(*concern), name));
        for (concern, Located { value: name, at }) in
            own.instance.meets()?.iter().map(|name| (None, name)).chain(causes)
        {
            let mut search = self.search(|target| matches!(target, Target::Node(_)));
            let Some(Target::Node(other)) = search.in_scope(Scope::Entry(node), name) else {
                return Err(self.no_such_node(Scope::Entry(node), name).at(at));
            };
            *deferred_error = deferred_error.take().or(search.overshoot.map(|error| error.at(at)));
            if self.part_of(other) != self.part_of(node) {
                fail!(
                    Value[name],
                    at,
                    "`{name}` is in another part, and cannot interact with `{}`",
                    own.name
                );
            }
            if other == node && entry.patterns.is_empty() {
                fail!(Value[name], at, "`{name}` names itself, where another feature is meant");
            }
            aims.push(Aim { concern, node: other, every_copy: !name.ends_with(']'), at: at.clone() });
        }
        Ok(aims)
    }

    /// The node whose pattern holds all that an aim of `from` stands for. Within a group that is repeated,
    /// each copy speaks of its own members.
    fn repeated_around(&self, node: usize, every_copy: bool, from: usize) -> Option<usize> {
        let holds_from = |id: usize| id != node && (id..id + self.nodes[id].size).contains(&from);
        let outwards = std::iter::successors(Some(node), |&id| self.nodes[id].parent);
        let is_repeated = |&id: &usize| self.nodes[id].repeats > 1 && self.nodes[id].is_first_copy();
        outwards.take_while(|&id| every_copy && !holds_from(id)).filter(is_repeated).last()
    }

    /// The nodes that `from` means when it names one.
    pub(crate) fn all_meant(&self, node: usize, every_copy: bool, from: usize) -> Vec<usize> {
        self.copies_of(node, self.repeated_around(node, every_copy, from))
    }

    fn copies_of(&self, node: usize, repeated: Option<usize>) -> Vec<usize> {
        let range =
            repeated.map_or(node..node + 1, |id| id..id + self.nodes[id].size * self.nodes[id].repeats);
        range.filter(|&id| self.nodes[id].seed == self.nodes[node].seed && self.nodes[id].present).collect()
    }
}

impl super::FeatureNode {
    fn is_first_copy(&self) -> bool {
        self.copied.as_ref().is_none_or(|copied| copied.steps.is_none())
    }
}

impl Layout {
    fn features_of(&self, tree: &Tree, nodes: &[usize]) -> Features {
        let leaves = nodes.iter().flat_map(|&node| tree.leaves(node));
        let mut features: Vec<FeatureId> = leaves.filter_map(|leaf| self.feature_of_node[leaf]).collect();
        features.sort_unstable();
        features.dedup();
        features.into()
    }

    /// What is said about an absent feature is left out.
    pub(super) fn add_intent(&mut self, tree: &Tree, links: &[Links]) {
        let mut named: HashMap<(usize, Option<usize>), Features> = HashMap::new();
        // For each name in a `meets`, the copies that have it.
        let mut asking: BTreeMap<(usize, usize, usize, Option<usize>), Vec<usize>> = BTreeMap::new();
        for (node, links) in links.iter().enumerate().filter(|(node, _)| tree.nodes[*node].present) {
            for (place, aim) in links.aims.iter().enumerate() {
                let repeated = tree.repeated_around(aim.node, aim.every_copy, node);
                let others = named
                    .entry((aim.node, repeated))
                    .or_insert_with(|| self.features_of(tree, &tree.copies_of(aim.node, repeated)));
                for own in self.features_of(tree, &[node]).iter() {
                    self.features[own.index()].intent.push((aim.concern, others.clone()));
                }
                if aim.concern.is_none() {
                    asking.entry((tree.nodes[node].seed, place, aim.node, repeated)).or_default().push(node);
                }
            }
        }
        for ((_, place, target, repeated), own) in asking {
            let (others, at) = (tree.copies_of(target, repeated), &links[own[0]].aims[place].at);
            let whole = [self.features_of(tree, &own), named[&(target, repeated)].clone()];
            // Each copy on either side must meet some copy on the other.
            let mut demands: Vec<([usize; 2], [Features; 2])> = Vec::new();
            if own.len() > 1 || others.len() == 1 {
                let demand =
                    |&node: &usize| ([node, target], [self.features_of(tree, &[node]), whole[1].clone()]);
                demands.extend(own.iter().map(demand));
            }
            if others.len() > 1 && others != own {
                let demand =
                    |&node: &usize| ([own[0], node], [whole[0].clone(), self.features_of(tree, &[node])]);
                demands.extend(others.iter().map(demand));
            }
            let demands = demands.into_iter().filter(|(_, [a, b])| !a.is_empty() && !b.is_empty() && a != b);
            self.meetings.extend(demands.map(|(nodes, sides)| MeetingRecord {
                nodes,
                sides,
                at: at.clone(),
            }));
        }
    }
}

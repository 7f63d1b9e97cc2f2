//! Naming what still refers to something that an edit removes.

use std::collections::{BTreeSet, HashMap};

use super::Edit;
use crate::Model;
use crate::error::{Error, ErrorKind};
use crate::names::listed;
use crate::solve::{Item, Structure};

/// Something that the file states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Stated {
    Node(usize),
    Parameter(usize),
    Rule(usize),
    Wall(usize),
}

/// Each pair of something and something else that it refers to.
fn references(base: &Structure) -> Vec<(Stated, Stated)> {
    let (tree, graph) = (&base.tree, &base.records.graph);
    let node_of_element: HashMap<Item, usize> = graph
        .edges()
        .filter_map(|edge| {
            if let (element @ Item::Element(_), Item::Pose(node)) = edge {
                Some((element, node))
            } else {
                None
            }
        })
        .collect();
    let stated = |item| match item {
        Item::Number(number) if number >= tree.number_count => None,
        Item::Number(number) => Some(tree.owner_of(number).map_or(Stated::Parameter(number), Stated::Node)),
        Item::Pose(node) => Some(Stated::Node(tree.nodes[node].seed)),
        Item::Element(_) => Some(Stated::Node(tree.nodes[*node_of_element.get(&item)?].seed)),
        Item::Rule(rule) => Some(base.records.rules[rule].node.map_or(Stated::Rule(rule), Stated::Node)),
    };
    let mut pairs: Vec<_> =
        graph.edges().filter_map(|(reader, read)| stated(reader).zip(stated(read))).collect();
    for (index, wall) in base.records.walls.iter().enumerate() {
        let features = wall
            .features
            .iter()
            .chain(&wall.against)
            .map(|id| Item::Pose(base.layout.features[id.index()].node));
        let numbers = wall.thickness.variables().map(|variable| Item::Number(variable.index()));
        let user = wall.node.map_or(Stated::Wall(index), Stated::Node);
        pairs.extend(features.chain(numbers).filter_map(stated).map(|used| (user, used)));
    }
    for (node, links) in base.links.iter().enumerate() {
        let named =
            links.aims.iter().filter_map(|aim| stated(Item::Pose(node)).zip(stated(Item::Pose(aim.node))));
        pairs.extend(named);
    }
    pairs
}

/// A better error than `unknown name`, if the edits fail because they remove something in use.
pub(super) fn in_use(model: &Model, edits: &[Edit], error: Error) -> Error {
    let (base, tree) = (model.base(), &model.base().tree);
    let constraint = |stated| match stated {
        Stated::Rule(rule) => Some(&base.records.rules[rule].def),
        Stated::Wall(wall) => Some(&base.records.walls[wall].def),
        _ => None,
    };
    let removes = |edit: &Edit, stated: Stated| match (edit, stated) {
        (Edit::RemoveFeature { feature }, Stated::Node(node)) => {
            tree.node_named(feature).is_some_and(|root| (root..root + tree.nodes[root].size).contains(&node))
        }
        (Edit::RemoveParameter { name }, Stated::Parameter(index)) => model.parameters()[index].name == *name,
        (Edit::RemoveConstraint { constraint: label }, _) => {
            constraint(stated).is_some_and(|def| def.text == *label || def.name.as_ref() == Some(label))
        }
        _ => false,
    };
    if error.kind() != ErrorKind::Unknown {
        return error;
    }
    let references = references(base);
    for edit in edits {
        let (Edit::RemoveFeature { feature: name } | Edit::RemoveParameter { name }) = edit else { continue };
        let remains = |user: &Stated| !edits.iter().any(|edit| removes(edit, *user));
        let users: BTreeSet<Stated> = references
            .iter()
            .filter(|(_, used)| removes(edit, *used))
            .map(|(user, _)| *user)
            .filter(remains)
            .collect();
        let label = |user: Stated| match user {
            Stated::Node(node) => Some(tree.nodes[node].name.clone()),
            Stated::Parameter(index) => Some(model.parameters()[index].name.clone()),
            _ => constraint(user).map(|def| def.name.clone().unwrap_or_else(|| def.text.clone())),
        };
        let users: Vec<String> = users.into_iter().filter_map(label).collect();
        let is_cause =
            error.name().is_some_and(|unknown| name.rsplit('.').any(|part| unknown.starts_with(part)));
        if is_cause && !users.is_empty() {
            let message = format!("`{name}` cannot be removed, because it is used by {}", listed(&users));
            return Error::new(ErrorKind::InUse, message).named(name).involving(users);
        }
    }
    error
}

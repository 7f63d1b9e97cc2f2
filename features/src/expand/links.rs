//! The faces that each node refers to, and which nodes are present as a result.

use super::intent::Aim;
use super::{Place, Scope, Target, Tree};
use crate::error::{Error, Location, Result, fail};
use crate::keywords::{Boundary, ShapeKind};
use crate::read::{Located, Operand};

/// A face or datum of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FaceOrDatum {
    pub node: usize,
    pub place: Place,
}

/// A face, a feature or a group that an operation names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Named {
    pub node: usize,
    /// None for all its faces.
    pub place: Option<Place>,
    /// A name without an index stands for a whole pattern.
    pub every_copy: bool,
}

/// In the order of the entry's own lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    /// The node's own face, and its target.
    pub attach: Vec<[FaceOrDatum; 2]>,
    pub position: Vec<FaceOrDatum>,
    pub mates: Vec<FaceOrDatum>,
    pub boundary: Vec<(FaceOrDatum, Boundary)>,
    pub aims: Vec<Aim>,
    pub named: Vec<Named>,
    /// An error that counts only if the node is present.
    pub deferred_error: Option<Error>,
}

impl Links {
    /// The nodes that it is placed by, or acts on.
    pub(crate) fn targets(&self) -> impl Iterator<Item = usize> {
        self.attach
            .iter()
            .map(|[_, target]| target)
            .chain(&self.position)
            .chain(&self.mates)
            .map(|reference| reference.node)
            .chain(self.named.iter().map(|named| named.node))
    }
}

fn is_face_or_datum(target: Target) -> bool {
    matches!(target, Target::FaceOrDatum(_))
}

impl Tree {
    /// A face of the node itself, or of one of its members.
    pub(crate) fn own_reference(
        &self,
        node: usize,
        name: &str,
        at: &Location,
        deferred_error: &mut Option<Error>,
    ) -> Result<FaceOrDatum> {
        let mut search = self.search(is_face_or_datum);
        let Some(Target::FaceOrDatum(reference)) = search.in_node(node, name) else {
            return Err(self.not_in_node(node, name, false).at(at));
        };
        *deferred_error = deferred_error.take().or(search.overshoot.map(|error| error.at(at)));
        Ok(reference)
    }

    pub(crate) fn reference(
        &self,
        scope: Scope,
        name: &Located<String>,
        deferred_error: &mut Option<Error>,
    ) -> Result<FaceOrDatum> {
        let mut search = self.search(is_face_or_datum);
        let Some(Target::FaceOrDatum(reference)) = search.in_scope(scope, &name.value) else {
            return Err(self.not_in_scope(scope, &name.value, false).at(&name.at));
        };
        *deferred_error = deferred_error.take().or(search.overshoot.map(|error| error.at(&name.at)));
        Ok(reference)
    }

    /// A face of another feature, by which `node` is placed.
    fn target(
        &self,
        node: usize,
        name: &Located<String>,
        deferred_error: &mut Option<Error>,
    ) -> Result<FaceOrDatum> {
        let reference = self.reference(Scope::Entry(node), name, deferred_error)?;
        let own = &self.nodes[node];
        if (node..node + own.size * own.repeats).contains(&reference.node) {
            fail!(
                Cycle[&name.value],
                &name.at,
                "`{}` cannot be placed by its own face `{}`",
                own.name,
                name.value
            );
        }
        Ok(reference)
    }

    fn named(
        &self,
        node: usize,
        name: &Located<String>,
        deferred_error: &mut Option<Error>,
    ) -> Result<Named> {
        let every_copy = !name.value.contains('[');
        let mut search = self.search(|target| matches!(target, Target::Node(_)));
        let named = match search.in_scope(Scope::Entry(node), &name.value) {
            Some(Target::Node(other)) => Named { node: other, place: None, every_copy },
            _ if !name.value.contains('.') => {
                return Err(self.no_such_node(Scope::Entry(node), &name.value).at(&name.at));
            }
            _ => {
                let reference = self.reference(Scope::Entry(node), name, deferred_error)?;
                Named { node: reference.node, place: Some(reference.place), every_copy }
            }
        };
        *deferred_error = deferred_error.take().or(search.overshoot.map(|error| error.at(&name.at)));
        let complaint = match named.place {
            Some(Place::Datum(_)) => "is a datum, and no face of the part",
            _ if named.node == node => "is the operation itself",
            _ if self.part_of(named.node) != self.part_of(node) => "is in another part",
            _ => return Ok(named),
        };
        fail!(Value[&name.value], &name.at, "`{}` {complaint}", name.value)
    }

    fn links_of_seed(&self, node: usize) -> Result<Links> {
        let (instance, mut links) = (&self.nodes[node].instance, Links::default());
        let deferred_error = &mut links.deferred_error;
        for attachment in &instance.entry.placement.attach {
            let (name, at) = (&attachment.own, &attachment.target.at);
            let own = self.own_reference(node, name, at, deferred_error)?;
            if links.attach.iter().any(|[other, _]| *other == own) {
                fail!(Duplicate[name], at, "face `{name}` is attached twice");
            }
            links.attach.push([own, self.target(node, &attachment.target, deferred_error)?]);
        }
        for position in &instance.entry.placement.position {
            links.position.push(self.target(node, &position.from, deferred_error)?);
        }
        for mate in &instance.entry.placement.mates {
            links.mates.push(self.target(node, &mate.to, deferred_error)?);
        }
        // A feature's form has its class's constraints already.
        let of_class =
            instance.class.iter().filter(|_| instance.form.is_none()).flat_map(|class| &class.boundary);
        for (name, boundary) in of_class.chain(&instance.entry.boundary) {
            let reference = self.own_reference(node, &name.value, &name.at, deferred_error)?;
            if matches!(reference.place, Place::Datum(_)) {
                fail!(
                    Value[&name.value],
                    &name.at,
                    "`{}` is a datum, which has no boundary constraint",
                    name.value
                );
            }
            links.boundary.push((reference, *boundary));
        }
        for name in instance.operands().iter().flat_map(|operands| &operands.names) {
            links.named.push(self.named(node, name, deferred_error)?);
        }
        links.aims = self.aims(node, deferred_error)?;
        Ok(links)
    }

    /// One for each node. A copy refers to what its source does, or to the copies made along with it.
    pub(crate) fn links(&self) -> Result<Vec<Links>> {
        let mut all: Vec<Links> = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            let Some(copied) = &node.copied else {
                all.push(self.links_of_seed(id)?);
                continue;
            };
            let mut links = all[copied.source].clone();
            let boundary = links.boundary.iter_mut().map(|(reference, _)| reference);
            let references =
                links.attach.iter_mut().flatten().chain(&mut links.position).chain(&mut links.mates);
            // A pattern that names itself means all its copies, from each of them.
            let aims = links.aims.iter_mut().filter(|aim| aim.node != copied.along_with.start);
            let of_references =
                references.chain(boundary).map(|reference| (&mut reference.node, Some(&mut reference.place)));
            let of_names = links.named.iter_mut().map(|named| (&mut named.node, named.place.as_mut()));
            let nodes = of_references.chain(of_names).flat_map(|(node, place)| match place {
                Some(Place::Under(outer, _)) => [Some(node), Some(outer)],
                _ => [Some(node), None],
            });
            for node in nodes.flatten().chain(aims.map(|aim| &mut aim.node)) {
                if copied.along_with.contains(node) {
                    *node += id - copied.source;
                }
            }
            all.push(links);
        }
        Ok(all)
    }

    /// What is attached to an absent feature, lies in it or copies it is absent too. So is a blend or a
    /// bevel that has no edges left.
    pub(crate) fn spread_absence(&mut self, links: &[Links]) {
        let mut absent: Vec<usize> = (0..self.nodes.len()).filter(|&id| !self.nodes[id].present).collect();
        if absent.is_empty() {
            return;
        }
        let mut followers = vec![Vec::new(); self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            let hosts = links[id].attach.iter().map(|[_, target]| target.node);
            for leader in hosts.chain(node.parent).chain(node.copied.as_ref().map(|copied| copied.source)) {
                followers[leader].push(id);
            }
        }
        while let Some(leader) = absent.pop() {
            absent
                .extend(followers[leader].iter().filter(|&&id| std::mem::take(&mut self.nodes[id].present)));
        }
        for (id, links) in links.iter().enumerate() {
            let is_left = |name: usize| self.nodes[links.named[name].node].present;
            let has_edges = |operand: &Located<Operand>| match operand.value {
                Operand::Near(_) => true,
                Operand::Of { name, .. } => is_left(name),
                Operand::Between(pair) => pair.into_iter().all(is_left),
            };
            let instance = &self.nodes[id].instance;
            let edges = instance.operands().filter(|_| instance.operation() != Some(ShapeKind::Shell));
            let is_idle = edges.is_some_and(|edges| !edges.list.iter().any(has_edges));
            self.nodes[id].present &= !is_idle;
        }
    }
}

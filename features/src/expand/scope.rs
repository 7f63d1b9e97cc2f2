//! What a name means where it is written.

use std::collections::HashMap;

use super::{FaceOrDatum, Instance, Tree};
use crate::error::Error;
use crate::keywords::ShapeKind;
use crate::{limits, names};

/// Where a name is written. Inner scopes hide outer ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The model's parameters and outermost entries.
    Model,
    /// In a node's own keys: its `parameters`, then the scope that the entry stands in.
    Entry(usize),
    /// In a member or constraint written inside a node's entry: what the node has, then [`Scope::Entry`].
    Inside(usize),
    /// In a node's class: what the node has, then [`Scope::Model`].
    Class(usize),
}

impl Scope {
    pub(crate) fn node(self) -> Option<usize> {
        match self {
            Scope::Model => None,
            Scope::Entry(node) | Scope::Inside(node) | Scope::Class(node) => Some(node),
        }
    }
}

/// Geometry that every feature and group has, from its own frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Datum {
    /// The plane through the origin across an axis, 0 for x. Its air side is the negative one.
    Plane(usize),
    /// The z axis.
    Axis,
    Origin,
}

const DATUMS: [(&str, Datum); 5] = [
    ("yz", Datum::Plane(0)),
    ("xz", Datum::Plane(1)),
    ("xy", Datum::Plane(2)),
    ("axis", Datum::Axis),
    ("origin", Datum::Origin),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// A place among the form's named faces.
    Face(usize),
    Datum(Datum),
    /// The inner side of a shell's wall, under a face of this other node.
    Under(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Number(usize),
    FaceOrDatum(FaceOrDatum),
    Node(usize),
}

/// One search for a name.
pub(crate) struct Search<'a, Wanted> {
    tree: &'a Tree,
    /// A number, a face and a member can share a name.
    wanted: Wanted,
    /// The name counts past the last copy of a pattern, and the first stood in for it. That is an error
    /// only once counts and conditions are settled.
    pub overshoot: Option<Error>,
}

/// `name[3]` as its two parts.
fn indexed(name: &str) -> Option<(&str, usize)> {
    let (stem, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((stem, index.trim().parse().ok()?))
}

/// Every way to read a path as a name and a rest, since a feature's name may hold a dot.
fn splits(path: &str) -> impl Iterator<Item = (&str, &str)> {
    let dots = path.match_indices('.').take_while(|(at, _)| *at <= 4 * limits::NAME_LENGTH);
    dots.map(|(at, _)| (path[..at].trim(), path[at + 1..].trim()))
}

impl Instance {
    fn local(&self, name: &str) -> Option<usize> {
        Some(self.locals().start + self.entry.locals.iter().position(|(local, _)| local == name)?)
    }

    fn parameter(&self, name: &str) -> Option<usize> {
        let slot = self.class.as_ref()?.slot(name)?;
        (self.parameters()[slot].quantity() != crate::read::Quantity::Profile).then_some(self.first + slot)
    }

    fn placing_number(&self, name: &str) -> Option<usize> {
        match indexed(name) {
            Some(("at", index)) => self.at().nth(index.checked_sub(1)?),
            Some(("position", index)) => self.distances().nth(index.checked_sub(1)?),
            _ => (name == "angle").then_some(self.angle),
        }
    }
}

impl<Wanted: Fn(Target) -> bool> Search<'_, Wanted> {
    fn keep(&self, target: Option<Target>) -> Option<Target> {
        target.filter(|&target| (self.wanted)(target))
    }

    pub(crate) fn in_scope(&mut self, scope: Scope, path: &str) -> Option<Target> {
        self.tree.scopes(scope).find_map(|scope| match scope {
            Scope::Model => {
                let parameter = self.tree.definition.parameter_places.get(path).copied().map(Target::Number);
                self.keep(parameter).or_else(|| self.among(&self.tree.members, 0, path))
            }
            Scope::Entry(node) => self.keep(self.tree.nodes[node].instance.local(path).map(Target::Number)),
            Scope::Inside(node) | Scope::Class(node) => self.declared_by(node, path),
        })
    }

    /// What follows a node's name and a dot.
    pub(crate) fn in_node(&mut self, node: usize, path: &str) -> Option<Target> {
        let instance = &self.tree.nodes[node].instance;
        let own = || instance.local(path).or_else(|| instance.placing_number(path)).map(Target::Number);
        self.declared_by(node, path).or_else(|| self.keep(own()))
    }

    fn declared_by(&mut self, node: usize, path: &str) -> Option<Target> {
        let instance = &self.tree.nodes[node].instance;
        let reference = |place| Target::FaceOrDatum(FaceOrDatum { node, place });
        let face =
            || names::position(&instance.form.as_ref()?.faces, path, |face| &face.name).map(Place::Face);
        let datum =
            || names::position(&DATUMS, path, |datum| datum.0).map(|index| Place::Datum(DATUMS[index].1));
        let aliases = instance.class.as_ref().map_or(&[][..], |class| &class.aliases);
        let alias = || names::position(aliases, path, |alias| &alias.0).map(|index| &aliases[index].1.value);
        self.keep(instance.parameter(path).map(Target::Number))
            .or_else(|| self.keep(face().map(reference)))
            .or_else(|| self.among(instance.members.get()?, node, alias()?))
            .or_else(|| self.among(instance.members.get()?, node, path))
            .or_else(|| self.keep(datum().map(reference)))
            .or_else(|| self.under(node, path))
    }

    /// A shell has a face for each face of another feature, under that one's full name.
    fn under(&mut self, shell: usize, path: &str) -> Option<Target> {
        self.tree.nodes[shell].instance.operation().filter(|kind| *kind == ShapeKind::Shell)?;
        match self.in_scope(Scope::Entry(shell), path)? {
            Target::FaceOrDatum(FaceOrDatum { node, place: Place::Face(face) }) => {
                Some(Target::FaceOrDatum(FaceOrDatum { node: shell, place: Place::Under(node, face) }))
            }
            _ => None,
        }
    }

    fn among(&mut self, members: &HashMap<String, usize>, start: usize, path: &str) -> Option<Target> {
        let whole = self.member(members, start, path).map(Target::Node);
        self.keep(whole).or_else(|| {
            splits(path).find_map(|(name, rest)| {
                let node = self.member(members, start, name)?;
                self.in_node(node, rest)
            })
        })
    }

    fn member(&mut self, members: &HashMap<String, usize>, start: usize, name: &str) -> Option<usize> {
        if let Some(offset) = members.get(name) {
            return Some(start + offset);
        }
        let (stem, index) = indexed(name)?;
        let first = start + members.get(stem)?;
        let node = &self.tree.nodes[first];
        if (1..=node.repeats).contains(&index) {
            return Some(first + (index - 1) * node.size);
        }
        let message =
            format!("there is no `{name}`: the copies of `{stem}` count from 1 to {}", node.repeats);
        self.overshoot = Some(Error::new(crate::ErrorKind::Unknown, message).named(name));
        Some(first)
    }
}

impl Tree {
    pub(crate) fn search<Wanted: Fn(Target) -> bool>(&self, wanted: Wanted) -> Search<'_, Wanted> {
        Search { tree: self, wanted, overshoot: None }
    }

    /// The feature, group or part with a full name.
    pub(crate) fn node_named(&self, name: &str) -> Option<usize> {
        let mut search = self.search(|target| matches!(target, Target::Node(_)));
        match search.in_scope(Scope::Model, name) {
            Some(Target::Node(node)) if search.overshoot.is_none() => Some(node),
            _ => None,
        }
    }

    /// The parameter, or the number of a feature, with a full name.
    pub(crate) fn number_named(&self, name: &str) -> Result<usize, Error> {
        match self.search(|target| matches!(target, Target::Number(_))).in_scope(Scope::Model, name.trim()) {
            Some(Target::Number(number)) => Ok(number),
            _ => Err(self.not_in_scope(Scope::Model, name, true)),
        }
    }

    /// A face or datum as `feature.face`.
    pub(crate) fn name_of(&self, reference: FaceOrDatum) -> String {
        let outer = if let Place::Under(node, _) = reference.place {
            format!(".{}", self.nodes[node].name)
        } else {
            String::new()
        };
        format!("{}{outer}.{}", self.nodes[reference.node].name, self.place_name(reference))
    }

    pub(crate) fn place_name(&self, reference: FaceOrDatum) -> &str {
        let node = &self.nodes[reference.node];
        let place = match reference.place {
            Place::Face(face) => node.instance.form.as_ref().map(|form| form.faces[face].name.as_str()),
            Place::Under(node, face) => Some(self.place_name(FaceOrDatum { node, place: Place::Face(face) })),
            Place::Datum(datum) => DATUMS.iter().find(|(_, other)| *other == datum).map(|(name, _)| *name),
        };
        place.unwrap_or_default()
    }

    fn scopes(&self, innermost: Scope) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(innermost), |scope| match *scope {
            Scope::Model => None,
            Scope::Class(_) => Some(Scope::Model),
            Scope::Inside(node) => Some(Scope::Entry(node)),
            Scope::Entry(node) => Some(match self.nodes[node].parent {
                None => Scope::Model,
                Some(parent) if self.nodes[node].instance.from_class => Scope::Class(parent),
                Some(parent) => Scope::Inside(parent),
            }),
        })
    }

    fn member_names(members: Option<&HashMap<String, usize>>) -> Vec<&str> {
        let mut members: Vec<_> = members.into_iter().flatten().collect();
        members.sort_unstable_by_key(|(_, offset)| **offset);
        members.into_iter().map(|(name, _)| name.as_str()).collect()
    }

    fn names_in(&self, node: usize, numbers: bool) -> Vec<&str> {
        let instance = &self.nodes[node].instance;
        if numbers {
            let locals = instance.entry.locals.iter().map(|(name, _)| name.as_str());
            return instance.parameters().iter().map(|parameter| parameter.name()).chain(locals).collect();
        }
        let faces = instance.form.iter().flat_map(|form| &form.faces).map(|face| face.name.as_str());
        let aliases = instance.class.iter().flat_map(|class| &class.aliases).map(|alias| alias.0.as_str());
        faces.chain(aliases).chain(DATUMS.map(|datum| datum.0)).collect()
    }

    /// Why `path`, after the name of `node`, is neither a number (if `numbers`) nor a face.
    pub(crate) fn not_in_node(&self, node: usize, path: &str, numbers: bool) -> Error {
        let is_node = |target| matches!(target, Target::Node(_));
        for (name, rest) in splits(path) {
            if let Some(Target::Node(member)) = self.search(is_node).in_node(node, name) {
                return self.not_in_node(member, rest, numbers);
            }
        }
        let (owner, members) = (&self.nodes[node].name, self.nodes[node].instance.members.get());
        match splits(path).next().filter(|_| members.is_some()) {
            Some((name, _)) => {
                Error::unknown(&format!("member of `{owner}`:"), name, Tree::member_names(members))
            }
            None => {
                let what = format!("{} of `{owner}`:", if numbers { "dimension" } else { "face" });
                Error::unknown(&what, path, self.names_in(node, numbers))
            }
        }
    }

    /// The error for a name that should be a feature or part.
    pub(crate) fn no_such_node(&self, scope: Scope, name: &str) -> Error {
        let members = self.scopes(scope).flat_map(|scope| match scope {
            Scope::Model => Tree::member_names(Some(&self.members)),
            Scope::Entry(_) => vec![],
            Scope::Inside(node) | Scope::Class(node) => {
                Tree::member_names(self.nodes[node].instance.members.get())
            }
        });
        Error::unknown("feature", name, members)
    }

    /// Why `path` is neither a number (if `numbers`) nor a face.
    pub(crate) fn not_in_scope(&self, scope: Scope, path: &str, numbers: bool) -> Error {
        let node = |name| match self.search(|target| matches!(target, Target::Node(_))).in_scope(scope, name)
        {
            Some(Target::Node(node)) => Some(node),
            _ => None,
        };
        if let Some(node) = node(path) {
            let (what, example) = (if numbers { "number" } else { "face" }, self.names_in(node, numbers));
            let example = example.first().unwrap_or(&"angle");
            let message =
                format!("`{path}` is a feature, not a {what}; write for example `{path}.{example}`");
            return Error::new(crate::ErrorKind::Unknown, message).named(path);
        }
        if let Some((node, rest)) = splits(path).find_map(|(name, rest)| Some((node(name)?, rest))) {
            return self.not_in_node(node, rest, numbers);
        }
        match splits(path).next() {
            Some((name, _)) => self.no_such_node(scope, name),
            None if !numbers => {
                let message = format!("`{}` is no face; write one as `feature.face`", names::shortened(path));
                Error::new(crate::ErrorKind::Unknown, message).named(path)
            }
            None => {
                let known = self.scopes(scope).flat_map(|scope| match scope {
                    Scope::Model => self.definition.parameters.iter().map(|p| p.name.as_str()).collect(),
                    Scope::Entry(node) => {
                        self.nodes[node].instance.entry.locals.iter().map(|l| l.0.as_str()).collect()
                    }
                    Scope::Inside(node) | Scope::Class(node) => self.names_in(node, true),
                });
                Error::unknown("parameter", path, known)
            }
        }
    }
}

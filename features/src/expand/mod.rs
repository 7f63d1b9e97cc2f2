//! From entries and classes to a flat list of nodes: features, and the groups that hold them.

mod instance;
mod intent;
mod layout;
mod links;
mod members;
mod order;
mod scope;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use crate::class::Registry;
use crate::error::{Location, Result, fail};
use crate::keywords::Allowed;
use crate::limits;
use crate::names;
use crate::read::{BranchDef, Contents, Density, Entry, Located, Number, ParameterDef, check_unique};
pub(crate) use instance::Instance;
pub(crate) use layout::{FeatureRecord, Layout, PartRecord};
pub(crate) use links::{FaceOrDatum, Links, Named};
pub(crate) use members::check_members;
pub(crate) use scope::{Datum, Place, Scope, Target};

/// A model as its files state it.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub classes: Arc<Registry>,
    pub parameters: Vec<ParameterDef>,
    pub parameter_places: HashMap<String, usize>,
    pub contents: Contents,
    pub branch: Vec<BranchDef>,
    /// Flaws are errors.
    pub is_strict: bool,
    pub density: Option<Density>,
    pub detectors: crate::detector::Detectors,
}

/// Something about the model's structure that must be assumed until its numbers are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Assumption {
    /// Whether `when` holds.
    Present,
    /// The count of one of an entry's patterns.
    Count(usize),
    /// Whether the outward normal of a profile's side is the one that its formulas suggest.
    Outward { shape: usize, side: usize },
}

/// The assumed outcomes, by the first number of the instance that needs them. Whatever is not listed is taken to be 1.
///
/// Copies share their seed's numbers, so assumptions never change how numbers are counted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Assumed(BTreeMap<(usize, Assumption), u32>);

impl Assumed {
    pub(crate) fn get(&self, instance: &Instance, assumption: Assumption) -> u32 {
        self.0.get(&(instance.first, assumption)).copied().unwrap_or(1)
    }

    pub(crate) fn set(&mut self, instance: &Instance, assumption: Assumption, outcome: u32) {
        match outcome {
            1 => self.0.remove(&(instance.first, assumption)),
            _ => self.0.insert((instance.first, assumption), outcome),
        };
    }
}

/// How a node comes from an earlier one.
#[derive(Clone, Debug)]
pub(crate) struct Copied {
    pub source: usize,
    /// The nodes that were copied together with the source.
    pub along_with: Range<usize>,
    /// Which pattern moves it, and by how many steps. None for a member, which moves with its group.
    pub steps: Option<(usize, u32)>,
}

/// Nodes are in file order. A node is followed by its members, and then by its pattern copies with theirs.
#[derive(Clone, Debug)]
pub(crate) struct FeatureNode {
    pub name: String,
    pub instance: Arc<Instance>,
    pub parent: Option<usize>,
    /// The node that the file describes; itself unless it is a copy.
    pub seed: usize,
    pub copied: Option<Copied>,
    /// Itself and its members, at any depth.
    pub size: usize,
    /// Itself and its pattern copies.
    pub repeats: usize,
    pub mirrored: bool,
    /// As its entry says. Many passes ask only this, and a large model has its entries out of the cache.
    is_part: bool,
    /// Its own `when`, or that of a group around it, fails.
    pub switched_off: bool,
    pub present: bool,
}

#[derive(Debug)]
pub(crate) struct Tree {
    pub definition: Arc<Definition>,
    pub nodes: Vec<FeatureNode>,
    /// The nodes that are no copies.
    seeds: Vec<usize>,
    /// The outermost entries.
    members: HashMap<String, usize>,
    /// Parameters, then each instance's numbers.
    pub number_count: usize,
}

/// A count as a whole number.
pub(crate) fn whole_count(value: f64, at: &Location) -> Result<u32> {
    if value > limits::FEATURES as f64 {
        fail!(
            Limit["count"],
            at,
            "`count` is {value}, but a model may have at most {} features",
            limits::FEATURES
        );
    }
    if !(value >= 0.0 && cellform_solver::Comparison::Equal.holds(value, value.round())) {
        fail!(Value["count"], at, "`count` is {value}, but must be a whole number, 0 or more");
    }
    Ok(value.round() as u32)
}

struct Expander<'a> {
    tree: Tree,
    assumed: &'a Assumed,
    /// The entries that are being expanded, outermost first.
    path: Vec<Arc<Entry>>,
    /// Of all shapes so far.
    faces: usize,
}

impl Tree {
    pub(crate) fn new(definition: Arc<Definition>, assumed: &Assumed) -> Result<Tree> {
        let number_count = definition.parameters.len();
        let tree = Tree {
            definition: definition.clone(),
            nodes: Vec::with_capacity(definition.contents.entries.len()),
            seeds: Vec::with_capacity(definition.contents.entries.len()),
            members: HashMap::new(),
            number_count,
        };
        let mut expander = Expander { tree, assumed, path: vec![], faces: 0 };
        let entries = definition.contents.entries.iter().map(|entry| (entry, false));
        expander.tree.members = expander.members(entries, None, Allowed::default())?;
        let tree = expander.tree;
        // A name with a dot or an index in it may also be that of a member or a copy.
        if tree.seeds().any(|(_, node)| node.instance.entry.name.contains(['.', '['])) {
            check_unique(tree.nodes.iter().map(|node| (node.name.as_str(), &node.instance.entry.at)))?;
        }
        Ok(tree)
    }

    pub(crate) fn seeds(&self) -> impl Iterator<Item = (usize, &FeatureNode)> {
        self.seeds.iter().map(|&seed| (seed, &self.nodes[seed]))
    }

    /// The seed that has a number. None for a parameter of the model.
    pub(crate) fn owner_of(&self, number: usize) -> Option<usize> {
        let later = self.seeds.partition_point(|&seed| self.nodes[seed].instance.first <= number);
        Some(self.seeds[later.checked_sub(1)?])
    }

    /// The full name of a number, and its line.
    pub(crate) fn describe(&self, number: usize) -> (String, &Location) {
        let Some(node) = self.owner_of(number).map(|node| &self.nodes[node]) else {
            let parameter = &self.definition.parameters[number];
            return (parameter.name.clone(), &parameter.at);
        };
        let (key, at) = node.instance.describe(number);
        (format!("{}.{key}", node.name), at)
    }

    /// The features in a node, or the node itself if it is one.
    pub(crate) fn leaves(&self, node: usize) -> impl Iterator<Item = usize> {
        (node..node + self.nodes[node].size).filter(|&id| self.nodes[id].instance.form.is_some())
    }

    /// The outermost group around a node that makes one body of its members. With `within`, of those inside that group.
    pub(crate) fn combined_within(&self, node: usize, within: Option<usize>) -> Option<usize> {
        let outwards = std::iter::successors(self.nodes[node].parent, |&id| self.nodes[id].parent);
        outwards
            .take_while(|&id| Some(id) != within)
            .filter(|&id| self.nodes[id].instance.combine.is_some())
            .last()
    }

    /// Whether the inside of a feature is material to the part. A combined group that removes turns that round.
    pub(crate) fn adds(&self, node: usize) -> bool {
        let outwards = std::iter::successors(Some(node), |&id| self.nodes[id].parent);
        outwards.filter(|&id| self.nodes[id].instance.nature == cellform_kernel::Nature::Remove).count() % 2
            == 0
    }

    /// The part that a node is or lies in. None for the features that stand in the file itself.
    pub(crate) fn part_of(&self, node: usize) -> Option<usize> {
        std::iter::successors(Some(node), |&id| self.nodes[id].parent).find(|&id| self.nodes[id].is_part)
    }
}

impl Expander<'_> {
    /// Returns where each member lies, counted from its parent.
    fn members<'e>(
        &mut self,
        entries: impl Iterator<Item = (&'e Arc<Entry>, bool)>,
        parent: Option<usize>,
        allowed: Allowed,
    ) -> Result<HashMap<String, usize>> {
        let mut members = HashMap::with_capacity(entries.size_hint().0);
        for (entry, from_class) in entries {
            let start = parent.unwrap_or(0);
            if let Some(first) = members.insert(entry.name.clone(), self.tree.nodes.len() - start) {
                let first = &self.tree.nodes[start + first].instance.entry.at;
                fail!(
                    Duplicate[&entry.name],
                    &entry.at,
                    "the name `{}` is already used at {first}",
                    entry.name
                );
            }
            self.enter(entry)?;
            let seed = self.seed(entry, parent, from_class, allowed)?;
            self.path.pop();
            self.repeat(seed)?;
        }
        Ok(members)
    }

    fn enter(&mut self, entry: &Arc<Entry>) -> Result<()> {
        if self.path.len() >= limits::NESTING {
            fail!(Limit, &entry.at, "features may be nested at most {} deep", limits::NESTING);
        }
        let mut outer = self
            .path
            .iter()
            .filter(|outer| outer.special.as_ref().is_some_and(|own| matches!(own.combine, Some(Ok(_)))));
        if let Some(outer) = outer.next().filter(|_| entry.is_part) {
            fail!(
                Syntax[&outer.name],
                &outer.at,
                "`{}` holds parts, so it cannot `combine` its members",
                outer.name
            );
        }
        if let Some(outer) = self.path.last().filter(|outer| entry.is_part && !outer.is_part) {
            fail!(
                Syntax[&outer.name],
                &outer.at,
                "`{}` holds parts, so it must be a [[part]] itself",
                outer.name
            );
        }
        self.path.push(entry.clone());
        Ok(())
    }

    fn make_room(&mut self, nodes: usize, faces: usize, at: &Location) -> Result<()> {
        if self.tree.nodes.len().saturating_add(nodes) > limits::FEATURES {
            fail!(
                Limit,
                at,
                "a model may have at most {} features, with copies and members",
                limits::FEATURES
            );
        }
        self.faces = self.faces.saturating_add(faces);
        if self.faces > limits::FACES {
            fail!(Limit, at, "the shapes of a model may have at most {} faces in all", limits::FACES);
        }
        if self.tree.number_count > limits::NUMBERS {
            fail!(
                Limit,
                at,
                "a model may have at most {} numbers, with those of its classes",
                limits::NUMBERS
            );
        }
        Ok(())
    }

    fn outcome(&self, instance: &Instance, assumption: Assumption, number: &Located<Number>) -> Result<u32> {
        match number.value.literal() {
            Some(value) => whole_count(value, &number.at),
            None => Ok(self.assumed.get(instance, assumption)),
        }
    }

    fn seed(
        &mut self,
        entry: &Arc<Entry>,
        parent: Option<usize>,
        from_class: bool,
        allowed: Allowed,
    ) -> Result<usize> {
        let classes = &self.tree.definition.classes;
        let instance = Arc::new(Instance::new(entry, classes, from_class, self.tree.number_count, allowed)?);
        self.tree.number_count = instance.numbers().end;
        self.make_room(1, instance.face_count(), &entry.at)?;
        let outer = parent.map(|parent| &self.tree.nodes[parent]);
        let name = outer.map_or_else(|| entry.name.clone(), |outer| format!("{}.{}", outer.name, entry.name));
        if name.chars().count() > limits::NAME_LENGTH {
            let most = limits::NAME_LENGTH;
            fail!(Limit, &entry.at, "the name `{}` has over {most} characters", names::shortened(&name));
        }
        let holds =
            entry.when.as_ref().map_or(Ok(1), |when| self.outcome(&instance, Assumption::Present, when))?;
        let switched_off = holds == 0 || outer.is_some_and(|outer| outer.switched_off);
        let id = self.tree.nodes.len();
        self.tree.seeds.push(id);
        self.tree.nodes.push(FeatureNode {
            name,
            instance: instance.clone(),
            parent,
            seed: id,
            copied: None,
            size: 1,
            repeats: 1,
            mirrored: false,
            is_part: entry.is_part,
            switched_off,
            present: !switched_off,
        });
        if instance.form.is_none() {
            let inherited =
                instance.class.iter().flat_map(|class| &class.contents.entries).map(|entry| (entry, true));
            let entries = inherited.chain(entry.contents.entries.iter().map(|entry| (entry, false)));
            let members = self.members(entries, Some(id), instance.allowed)?;
            instance.members.get_or_init(|| members);
            self.tree.nodes[id].size = self.tree.nodes.len() - id;
        }
        Ok(id)
    }

    /// Each pattern repeats all that the patterns before it have made.
    fn repeat(&mut self, seed: usize) -> Result<()> {
        let FeatureNode { instance, size, name, .. } = self.tree.nodes[seed].clone();
        let mut repeats = 1;
        for (index, pattern) in instance.entry.patterns.iter().enumerate() {
            let count = pattern
                .count()
                .map_or(Ok(2), |count| self.outcome(&instance, Assumption::Count(index), count))?;
            if count == 0 {
                self.tree.nodes[seed..].iter_mut().for_each(|node| node.present = false);
                continue;
            }
            let copies = (count as usize - 1).saturating_mul(repeats);
            let faces: usize =
                self.tree.nodes[seed..seed + size].iter().map(|node| node.instance.face_count()).sum();
            self.make_room(copies.saturating_mul(size), copies.saturating_mul(faces), pattern.at())?;
            for steps in 1..count {
                for earlier in 0..repeats {
                    let label = format!("{name}[{}]", steps as usize * repeats + earlier + 1);
                    self.copy(seed + earlier * size, &label, (index, steps), pattern.count().is_none());
                }
            }
            repeats *= count as usize;
        }
        self.tree.nodes[seed].repeats = repeats;
        Ok(())
    }

    fn copy(&mut self, root: usize, name: &str, steps: (usize, u32), mirror: bool) {
        let nodes = &mut self.tree.nodes;
        let (range, shift, prefix) =
            (root..root + nodes[root].size, nodes.len() - root, nodes[root].name.len());
        for source in range.clone() {
            let (from, is_root) = (&nodes[source], source == root);
            let copy = FeatureNode {
                name: format!("{name}{}", &from.name[prefix..]),
                instance: from.instance.clone(),
                parent: if is_root { from.parent } else { from.parent.map(|parent| parent + shift) },
                copied: Some(Copied { source, along_with: range.clone(), steps: is_root.then_some(steps) }),
                repeats: if is_root { 1 } else { from.repeats },
                mirrored: from.mirrored != mirror,
                ..*from
            };
            nodes.push(copy);
        }
    }
}

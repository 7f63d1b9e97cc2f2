//! The dependency graph among numbers, poses and faces.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::OnceLock;

use cellform_solver::{Element, Expr};

use super::numbers::Bound;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Number(usize),
    /// Where a node is, and whether it is there.
    Pose(usize),
    Element(Element),
    Rule(usize),
}

/// An item in a quarter of the space: a model has some twenty edges for each feature. The limits keep every
/// index below 2³⁰.
#[derive(Clone, Copy, Debug)]
struct Packed(u32);

impl Packed {
    fn new(item: Item) -> Packed {
        let (kind, index) = match item {
            Item::Number(number) => (0, number),
            Item::Pose(node) => (1, node),
            Item::Element(element) => (2, element.index()),
            Item::Rule(rule) => (3, rule),
        };
        Packed((index as u32) << 2 | kind)
    }

    fn item(self) -> Item {
        let index = (self.0 >> 2) as usize;
        match self.0 & 3 {
            0 => Item::Number(index),
            1 => Item::Pose(index),
            2 => Item::Element(Element::new(index)),
            _ => Item::Rule(index),
        }
    }
}

/// What each item reads, and whether that is a face of another feature.
type Adjacency = HashMap<Item, Vec<(Item, bool)>>;

/// Edges are only collected while a model loads, since most runs never ask about them.
#[derive(Debug, Default)]
pub(crate) struct Graph {
    edges: Vec<(Packed, Packed, bool)>,
    movable: HashSet<usize>,
    equations: Vec<usize>,
    adjacency: OnceLock<Adjacency>,
}

impl Graph {
    pub(super) fn link(&mut self, reader: Item, read: Item) {
        self.edges.push((Packed::new(reader), Packed::new(read), false));
    }

    pub(super) fn refer(&mut self, reader: Item, face: Element) {
        self.edges.push((Packed::new(reader), Packed::new(Item::Element(face)), true));
    }

    pub(super) fn reads(&mut self, reader: Item, expr: &Expr) {
        expr.variables().for_each(|variable| self.link(reader, Item::Number(variable.index())));
    }

    pub(super) fn reads_bound(&mut self, reader: Item, bound: &Bound) {
        self.reads(reader, &bound.expr);
        bound.elements.iter().for_each(|&element| self.refer(reader, element));
    }

    pub(super) fn may_move(&mut self, number: usize) {
        self.movable.insert(number);
    }

    pub(super) fn equation(&mut self, rule: usize) {
        self.equations.push(rule);
    }

    fn adjacency(&self) -> &Adjacency {
        self.adjacency.get_or_init(|| {
            let mut adjacency = Adjacency::new();
            for &(reader, read, crosses) in &self.edges {
                adjacency.entry(reader.item()).or_default().push((read.item(), crosses));
            }
            // An equation may be solved for any number in it that has a stay.
            let moved_by = |&rule: &usize| {
                let numbers = walk(&adjacency, [Item::Rule(rule)]).into_iter().map(|(number, _)| number);
                numbers.filter(|number| self.movable.contains(number)).map(move |number| (number, rule))
            };
            let moved: Vec<(usize, usize)> = self.equations.iter().flat_map(moved_by).collect();
            for (number, rule) in moved {
                adjacency.entry(Item::Number(number)).or_default().push((Item::Rule(rule), false));
            }
            adjacency
        })
    }

    /// The numbers that the items depend on, each with the fewest references to faces on the way, nearest first.
    pub(crate) fn upstream(&self, items: impl IntoIterator<Item = Item>) -> Vec<(usize, u32)> {
        walk(self.adjacency(), items)
    }

    /// Each pair of an item and another that it reads.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (Item, Item)> {
        self.edges.iter().map(|&(reader, read, _)| (reader.item(), read.item()))
    }

    /// The numbers in a number's own formula.
    pub(super) fn inputs_of(&self, number: usize) -> impl Iterator<Item = usize> {
        let reads = self.adjacency().get(&Item::Number(number)).into_iter().flatten();
        reads.filter_map(|(item, _)| if let Item::Number(input) = item { Some(*input) } else { None })
    }
}

fn walk(adjacency: &Adjacency, start: impl IntoIterator<Item = Item>) -> Vec<(usize, u32)> {
    let mut queue: VecDeque<(Item, u32)> = start.into_iter().map(|item| (item, 0)).collect();
    let (mut seen, mut numbers) = (HashSet::new(), Vec::new());
    while let Some((item, distance)) = queue.pop_front() {
        if !seen.insert(item) {
            continue;
        }
        if let Item::Number(number) = item {
            numbers.push((number, distance));
        }
        for &(next, crosses) in adjacency.get(&item).into_iter().flatten() {
            if crosses { queue.push_back((next, distance + 1)) } else { queue.push_front((next, distance)) }
        }
    }
    numbers.sort_unstable_by_key(|&(number, distance)| (distance, number));
    numbers
}

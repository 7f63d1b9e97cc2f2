//! Everything that was declared, as a graph: tasks read nodes and write nodes.

mod link;
mod spaces;
mod table;

use std::hash::Hash;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::constraint::{Constraint, Kind, Strength};
use crate::geometry::{Heading, Motion, Near, Placement, Pose, Shape};
use crate::ids::{Body, ConstraintId, Element, Group, Variable};
use table::Table;

pub(crate) trait Key: Copy + Eq + Hash {
    fn at(position: usize) -> Self;
    fn position(self) -> usize;
}

macro_rules! keys {
    ($($id:ty),*) => {$(
        impl Key for $id {
            fn at(position: usize) -> Self {
                Self::new(position)
            }
            #[inline]
            fn position(self) -> usize {
                self.index()
            }
        }
    )*};
}
keys!(Variable, Body, Element, ConstraintId, Group);

/// Something that solving gives a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ValueNode {
    Variable(Variable),
    Body(Body),
}

impl ValueNode {
    pub fn variable(self) -> Option<Variable> {
        if let ValueNode::Variable(variable) = self { Some(variable) } else { None }
    }

    pub fn body(self) -> Option<Body> {
        if let ValueNode::Body(body) = self { Some(body) } else { None }
    }
}

/// A piece of work. Every node is written by exactly one task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Task {
    /// Leave a variable at its given value.
    Keep(Variable),
    /// Enforce a constraint, or check it if it has no outputs.
    Constraint(ConstraintId),
    /// Find a body's pose, from all the constraints that move it.
    Place(Body),
}

/// A total order on constraints and stays; the greater gives way. With no ties there is one best plan,
/// whatever the order of the edits that led to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    pub level: u8,
    is_stay: bool,
    index: u32,
}

impl Rank {
    const REQUIRED: u8 = 1;
    /// The level of a defined variable, which has no wish to stay.
    const INDIFFERENT: u8 = 12;
    pub const WEAKEST: Rank = Rank { level: u8::MAX, is_stay: true, index: u32::MAX };

    fn level_of(strength: Option<Strength>) -> u8 {
        Rank::REQUIRED + strength.map_or(0, Strength::level)
    }
}

/// The turns that leave a body's shape as it is, and so are no freedom worth reporting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symmetry {
    /// No turn does.
    #[default]
    None,
    /// Any turn about its z axis.
    Axial,
    /// Any turn about its origin.
    Spherical,
}

#[derive(Clone, Debug)]
pub(crate) struct VariableEntry {
    pub name: Box<str>,
    pub given: f64,
    pub stay: Option<Strength>,
    pub definition: Option<ConstraintId>,
    /// Its definition leads back to a distance, so it is known only once bodies are placed.
    pub measured: bool,
    /// Where its branch lies, if one is declared.
    pub near: Option<f64>,
}

/// What the planner decided for a variable.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Source {
    pub producer: Option<ConstraintId>,
    /// No stay or constraint upstream is weaker than this: SkyBlue's walkabout strength.
    pub weakest: Rank,
}

/// What the planner decided for a constraint. Without outputs it is only checked.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Selection {
    pub method: usize,
    pub outputs: SmallVec<[Variable; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) enum Start {
    Pose(Pose),
    Placement(Box<Placement>),
    Copy(Body, Motion),
}

#[derive(Clone, Debug)]
pub(crate) struct BodyEntry {
    pub name: Box<str>,
    pub parent: Option<Body>,
    pub start: Start,
    pub fixed: bool,
    pub heading: Option<Heading>,
    pub symmetry: Symmetry,
    /// Where its branch lies, if one is declared.
    pub near: Option<Box<Near>>,
    /// The constraints that move it, strongest first.
    pub mates: SmallVec<[ConstraintId; 4]>,
    /// What its start and heading read.
    pub reads: Reads,
}

impl BodyEntry {
    pub fn is_free(&self) -> bool {
        !self.fixed && !matches!(self.start, Start::Copy(..))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ElementEntry {
    pub name: Box<str>,
    pub body: Body,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) struct ConstraintEntry {
    pub constraint: Constraint,
    pub live: bool,
    /// All that it mentions, outputs included.
    pub reads: Reads,
    /// The body that it moves, and which of its two elements moves with that body.
    pub mover: Option<(Body, usize)>,
    /// The planner chooses its outputs. An equation that depends on geometry is left to recovery instead,
    /// since only numbers can tell which variables bear on it.
    pub planned: bool,
}

/// Both lists are sorted and without repeats.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reads {
    pub variables: SmallVec<[Variable; 4]>,
    pub bodies: SmallVec<[Body; 4]>,
}

impl Reads {
    pub fn nodes(&self) -> impl Iterator<Item = ValueNode> {
        self.variables
            .iter()
            .copied()
            .map(ValueNode::Variable)
            .chain(self.bodies.iter().copied().map(ValueNode::Body))
    }
}

type Readers = SmallVec<[Task; 2]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    pub variables: Table<Variable, VariableEntry>,
    pub sources: Table<Variable, Source>,
    variable_readers: Table<Variable, Readers>,
    pub bodies: Table<Body, BodyEntry>,
    body_readers: Table<Body, Readers>,
    pub body_elements: Table<Body, SmallVec<[Element; 4]>>,
    /// The bodies that were ever nested directly in each.
    body_members: Table<Body, SmallVec<[Body; 4]>>,
    pub elements: Table<Element, ElementEntry>,
    pub constraints: Table<ConstraintId, ConstraintEntry>,
    pub selections: Table<ConstraintId, Selection>,
    pub groups: Table<Group, Vec<ConstraintId>>,
    /// Whether there ever was an equation, a branch, or a method with several outputs. They only switch
    /// shortcuts off.
    pub has_branch: bool,
    pub has_equations: bool,
    pub has_multiple_outputs: bool,
}

macro_rules! each_table {
    ($network:ident . $method:ident) => {
        each_table!($network.$method: variables sources variable_readers bodies body_readers body_members);
        each_table!($network.$method: body_elements elements constraints selections groups);
    };
    ($network:ident . $method:ident : $($table:ident)*) => { $($network.$table.$method();)* };
}

impl Network {
    pub fn commit(&mut self) {
        each_table!(self.commit);
    }

    pub fn roll_back(&mut self) {
        each_table!(self.roll_back);
    }

    pub fn reserve(&mut self, variables: usize, bodies: usize) {
        self.variables.reserve(variables);
        self.sources.reserve(variables);
        self.variable_readers.reserve(variables);
        self.bodies.reserve(bodies);
        self.body_readers.reserve(bodies);
        self.body_elements.reserve(bodies);
        self.body_members.reserve(bodies);
    }

    pub fn add_variable(&mut self, entry: VariableEntry) -> Variable {
        self.sources.push(Source::default());
        self.variable_readers.push(Readers::new());
        self.variables.push(entry)
    }

    pub fn add_body(&mut self, entry: BodyEntry) -> Body {
        self.body_readers.push(Readers::new());
        self.body_elements.push(SmallVec::new());
        self.body_members.push(SmallVec::new());
        self.bodies.push(entry)
    }

    pub fn add_constraint(&mut self, constraint: Constraint) -> ConstraintId {
        self.selections.push(Selection::default());
        let reads = Reads::default();
        self.constraints.push(ConstraintEntry { constraint, live: true, reads, mover: None, planned: false })
    }

    pub fn constraint(&self, id: ConstraintId) -> &Constraint {
        &self.constraints[id].constraint
    }

    pub fn live_constraints(&self) -> impl Iterator<Item = ConstraintId> {
        self.constraints.keys().filter(|&id| self.constraints[id].live)
    }

    /// Whether the planner may make it an output.
    pub fn is_movable(&self, variable: Variable) -> bool {
        let entry = &self.variables[variable];
        if entry.definition.is_some() { !entry.measured } else { entry.stay.is_some() }
    }

    /// Whether it has a value of its own that equations may move it from.
    pub fn has_stay(&self, variable: Variable) -> bool {
        self.variables[variable].stay.is_some() && self.variables[variable].definition.is_none()
    }

    /// The movable variables that the constraints mention, sorted.
    pub fn movable_in(&self, constraints: &[ConstraintId]) -> Vec<Variable> {
        let mentioned = constraints.iter().flat_map(|id| &self.constraints[*id].reads.variables);
        let mut movable: Vec<Variable> =
            mentioned.copied().filter(|variable| self.is_movable(*variable)).collect();
        movable.sort_unstable();
        movable.dedup();
        movable
    }

    /// Whether recovery may move things to make it hold.
    pub fn is_mendable(&self, id: ConstraintId) -> bool {
        // A definition without a value is no reason to move anything.
        self.constraint(id).is_active() && !self.constraints[id].planned && !self.is_definition(id)
    }

    pub fn is_definition(&self, id: ConstraintId) -> bool {
        matches!(self.constraint(id).kind, Kind::Definition(..))
    }

    /// Whether it is a definition that computes the variable it defines, and is not run backwards.
    pub fn is_forward_definition(&self, id: ConstraintId) -> bool {
        matches!(self.constraint(id).kind, Kind::Definition(defined, _) if self.selections[id].outputs[..] == [defined])
    }

    pub fn rank(&self, id: ConstraintId) -> Rank {
        let level = if self.is_definition(id) { 0 } else { Rank::level_of(self.constraint(id).strength) };
        Rank { level, is_stay: false, index: id.index() as u32 }
    }

    /// The rank of a variable's wish to keep its given value.
    pub fn stay_rank(&self, variable: Variable) -> Rank {
        let entry = &self.variables[variable];
        let level = if entry.definition.is_some() { Rank::INDIFFERENT } else { Rank::level_of(entry.stay) };
        if self.is_movable(variable) {
            Rank { level, is_stay: true, index: variable.index() as u32 }
        } else {
            Rank::default()
        }
    }

    /// The bodies' starts and the constraints that mention a node. A constraint that moves a body stands
    /// here as itself; [`Network::performer`] gives the task that it is part of.
    pub fn readers(&self, node: ValueNode) -> &[Task] {
        match node {
            ValueNode::Variable(variable) => &self.variable_readers[variable],
            ValueNode::Body(body) => &self.body_readers[body],
        }
    }

    pub fn constraints_on(&self, node: ValueNode) -> impl Iterator<Item = ConstraintId> {
        self.readers(node)
            .iter()
            .filter_map(|task| if let Task::Constraint(id) = task { Some(*id) } else { None })
    }

    pub fn performer(&self, task: Task) -> Task {
        match task {
            Task::Constraint(id) => self.constraints[id].mover.map_or(task, |(body, _)| Task::Place(body)),
            Task::Keep(variable) => self.producer(ValueNode::Variable(variable)),
            Task::Place(_) => task,
        }
    }

    pub fn producer(&self, node: ValueNode) -> Task {
        match node {
            ValueNode::Variable(v) => self.sources[v].producer.map_or(Task::Keep(v), Task::Constraint),
            ValueNode::Body(body) => Task::Place(body),
        }
    }

    pub fn outputs(&self, task: Task) -> impl Iterator<Item = ValueNode> {
        let (one, many) = match task {
            Task::Keep(variable) => (Some(ValueNode::Variable(variable)), &[][..]),
            Task::Place(body) => (Some(ValueNode::Body(body)), &[][..]),
            Task::Constraint(id) => (None, &self.selections[id].outputs[..]),
        };
        one.into_iter().chain(many.iter().copied().map(ValueNode::Variable))
    }

    pub fn constraints_of(&self, task: Task) -> impl Iterator<Item = ConstraintId> {
        let (one, many) = match task {
            Task::Keep(_) => (None, &[][..]),
            Task::Constraint(id) => (Some(id), &[][..]),
            Task::Place(body) => (None, &self.bodies[body].mates[..]),
        };
        one.into_iter().chain(many.iter().copied())
    }

    /// What a task reads, perhaps with repeats and with its own outputs.
    pub fn inputs(&self, task: Task) -> impl Iterator<Item = ValueNode> {
        let own = if let Task::Place(body) = task { Some(&self.bodies[body].reads) } else { None };
        own.into_iter()
            .chain(self.constraints_of(task).map(|id| &self.constraints[id].reads))
            .flat_map(Reads::nodes)
    }

    /// The elements that a task's constraints, heading and motion refer to.
    pub fn elements_of(&self, task: Task) -> impl Iterator<Item = Element> {
        let mut own = Vec::new();
        if let Task::Place(body) = task {
            let entry = &self.bodies[body];
            own.extend(entry.heading.as_ref().and_then(|heading| heading.toward));
            if let Start::Copy(_, motion) = &entry.start {
                own.extend(motion.terms().into_iter().map(|(element, _)| element));
            }
        }
        let pairs = self.constraints_of(task).map(|id| self.constraint(id)).flat_map(|constraint| {
            constraint.measures().map(|(_, pair)| pair).chain(constraint.as_mate().map(|mate| mate.elements))
        });
        pairs.flatten().chain(own)
    }

    pub fn element_name(&self, element: Element) -> String {
        let entry = &self.elements[element];
        format!("{}.{}", self.bodies[entry.body].name, entry.name)
    }

    /// The tasks that read a node, perhaps with repeats and with its producer.
    pub fn consumers(&self, node: ValueNode) -> impl Iterator<Item = Task> {
        self.readers(node).iter().map(|task| self.performer(*task))
    }

    /// The nodes and all that they are computed from, sorted.
    pub fn upstream(&self, nodes: impl IntoIterator<Item = ValueNode>) -> Vec<ValueNode> {
        closure(nodes, |node, next| next.extend(self.inputs(self.producer(node))))
    }

    /// The nodes and all that is computed from them, sorted.
    pub fn downstream(&self, nodes: impl IntoIterator<Item = ValueNode>) -> Vec<ValueNode> {
        closure(nodes, |node, next| next.extend(self.consumers(node).flat_map(|task| self.outputs(task))))
    }

    /// The variables and all whose definitions lead back to them, sorted.
    pub fn defined_from(&self, variables: impl IntoIterator<Item = Variable>) -> Vec<Variable> {
        closure(variables, |variable, next| {
            for id in self.constraints_on(ValueNode::Variable(variable)) {
                if let Kind::Definition(defined, _) = self.constraint(id).kind {
                    next.push(defined);
                }
            }
        })
    }
}

/// All that can be reached from `seeds`, sorted. `expand` appends the neighbours of one item.
pub(crate) fn closure<T: Copy + Ord + Hash>(
    seeds: impl IntoIterator<Item = T>,
    mut expand: impl FnMut(T, &mut Vec<T>),
) -> Vec<T> {
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    let mut pending: Vec<T> = seeds.into_iter().collect();
    while let Some(item) = pending.pop() {
        if seen.insert(item) {
            found.push(item);
            expand(item, &mut pending);
        }
    }
    found.sort_unstable();
    found
}

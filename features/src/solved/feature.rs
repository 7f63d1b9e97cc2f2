//! Solved features and their faces.

use std::fmt;

use cellform_kernel::{Frame, Nature, OwnerId, Shape, Solid, Vec3};

use super::{Handle, Part, Plane, Solved};
use crate::class::{Class, class_of_round_hole, class_with_open_faces, evaluate_vector, frame_of};
use crate::error::Location;
use crate::expand::{FeatureNode, FeatureRecord};
use crate::keywords::{Boundary, InteractionClass};
use crate::names;
use crate::read::Quantity;
use crate::solve::Provenance;

/// A feature's place in [`Solved::features`]. Counts and conditions can change that list, so an id holds
/// only for its own [`Solved`]; names hold for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FeatureId(u32);

impl FeatureId {
    pub(crate) fn new(index: usize) -> FeatureId {
        FeatureId(index as u32)
    }

    /// Counted from zero.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An instance of a class with shapes, sized and placed.
#[derive(Clone, Copy)]
pub struct Feature<'a> {
    pub(crate) solved: &'a Solved,
    pub(crate) id: FeatureId,
    pub(crate) record: &'a FeatureRecord,
}

/// A dimension that the feature's imprint should have.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measure<'a> {
    /// The parameter of its class.
    pub name: &'a str,
    /// Its value.
    pub nominal: f64,
    /// The unit direction to measure along, in the world.
    pub direction: Vec3,
}

impl<'a> Feature<'a> {
    pub(crate) fn node(self) -> &'a FeatureNode {
        &self.solved.structure.tree.nodes[self.record.node]
    }

    /// Its id in this solution.
    pub fn id(self) -> FeatureId {
        self.id
    }

    /// The full name: `hole`, `hole[3]` for a pattern copy, `cover.hole` for a member.
    pub fn name(self) -> &'a str {
        &self.node().name
    }

    /// The full name of the feature that it is a pattern copy of, or else its own.
    pub fn original(self) -> &'a str {
        &self.solved.structure.tree.nodes[self.node().seed].name
    }

    /// The name under which an [`Edit`](crate::Edit) reaches it: for a copy that of the original, and for a
    /// member of a class that of the entry that uses the class.
    pub fn entry(self) -> &'a str {
        &self.solved.structure.tree.nodes[self.entry_node()].name
    }

    fn entry_node(self) -> usize {
        let nodes = &self.solved.structure.tree.nodes;
        let outwards = std::iter::successors(Some(self.node().seed), |&id| nodes[id].parent);
        let in_class = outwards.filter(|&id| nodes[id].instance.from_class).last();
        in_class.and_then(|id| nodes[id].parent).unwrap_or(self.node().seed)
    }

    /// The full names of the plain numbers that are written in its [`entry`](Feature::entry), such as
    /// `hole.diameter` and `hole.position[1]`. [`Model::number`](crate::Model::number) takes them.
    pub fn written_numbers(self) -> Vec<String> {
        let structure = &self.solved.structure;
        let instance = &structure.tree.nodes[self.entry_node()].instance;
        let placement = &instance.entry.placement;
        let is_plain = |slot: &usize| {
            instance.is_given(*slot) && instance.parameters()[*slot].quantity() != Quantity::Profile
        };
        let dimensions = (0..instance.parameters().len()).filter(is_plain).map(|slot| instance.first + slot);
        let angle = placement.angle.as_ref().map(|_| instance.angle);
        let at = instance.at().filter(|_| placement.at.is_some());
        let numbers = dimensions.chain(angle).chain(at).chain(instance.distances()).chain(instance.locals());
        let literals = numbers.filter(|&number| structure.records.provenance[number] == Provenance::Literal);
        literals.map(|number| structure.tree.describe(number).0).collect()
    }

    /// Its class.
    pub fn class(self) -> &'a Class {
        &self.record.class
    }

    /// Whether it adds or removes material. A blend or a bevel may have solids of both natures, and then counts
    /// as adding.
    pub fn nature(self) -> Nature {
        match self.record.solids.is_empty()
            && self.solids().iter().all(|solid| solid.nature == Nature::Remove)
        {
            true => Nature::Remove,
            false => self.node().instance.nature,
        }
    }

    /// The line where its entry starts.
    pub fn location(self) -> &'a Location {
        &self.node().instance.entry.at
    }

    /// Where its name is written.
    pub fn name_location(self) -> &'a Location {
        &self.node().instance.entry.name_at
    }

    /// The part that it belongs to.
    pub fn part(self) -> Part<'a> {
        Part { solved: self.solved, record: &self.solved.structure.layout.parts[self.record.part] }
    }

    /// Whether it is the first feature of its part.
    pub fn is_base(self) -> bool {
        self.part().record.base == self.id
    }

    /// Its own frame in the world. In a mirror image, y is reversed to keep the frame right-handed.
    pub fn frame(self) -> Frame {
        frame_of(&self.solved.pose(self.record.node)).unwrap_or(Frame::IDENTITY)
    }

    fn owner_range(self) -> std::ops::Range<usize> {
        let (start, own) =
            (self.solved.span(self.part().record.features.start).start, self.solved.span(self.id.index()));
        own.start - start..own.end - start
    }

    /// The ids of its solids within its part. They are consecutive.
    pub fn owners(self) -> impl ExactSizeIterator<Item = OwnerId> {
        self.owner_range().map(OwnerId::new)
    }

    /// Whether a solid of its part is its own.
    pub fn owns(self, owner: OwnerId) -> bool {
        self.owner_range().contains(&owner.index())
    }

    /// Its solids. The feature is their union.
    pub fn solids(self) -> &'a [Solid] {
        &self.solved.all_solids()[self.solved.span(self.id.index())]
    }

    /// Its named faces. One may be several faces of its solids, or have shrunk to no area.
    pub fn faces(self) -> impl ExactSizeIterator<Item = Face<'a>> {
        (0..self.record.faces.len()).map(move |index| Face { feature: self, index })
    }

    /// The face of a name.
    pub fn face(self, name: &str) -> Option<Face<'a>> {
        names::position(&self.record.form.faces, name, |face| &face.name)
            .map(|index| Face { feature: self, index })
    }

    /// The name and value of each parameter of its class that is a number.
    pub fn dimensions(self) -> impl Iterator<Item = (&'a str, f64)> {
        let all = self.class().parameters().iter().zip(self.solved.numbers(self.record.node));
        all.filter(|(parameter, _)| parameter.quantity() != Quantity::Profile)
            .map(|(p, value)| (p.name(), *value))
    }

    /// The value of one of its [`dimensions`](Feature::dimensions).
    pub fn dimension(self, name: &str) -> Option<f64> {
        let name = self.class().parameters()[self.class().slot(name)?].name();
        self.dimensions().find(|(other, _)| *other == name).map(|(_, value)| value)
    }

    /// The dimensions that its imprint should have.
    pub fn measures(self) -> impl Iterator<Item = Measure<'a>> {
        let (values, pose) = (self.solved.numbers(self.record.node), self.solved.pose(self.record.node));
        self.record.form.measures.iter().filter_map(move |(slot, direction)| {
            let direction = pose.direction(evaluate_vector(direction, values)).try_normalize()?;
            Some(Measure { name: self.class().parameters()[*slot].name(), nominal: values[*slot], direction })
        })
    }

    /// Whether the model stays valid when it suffers an interaction, whatever the cause.
    pub fn allows(self, class: InteractionClass) -> bool {
        self.node().instance.allowed.contains(class.into())
    }

    /// How many edge-connected pieces its imprint has when undisturbed. An operation or a combined group may
    /// have any number.
    pub fn imprint_pieces(self) -> usize {
        let is_open_ended = self.class().operation().is_some() || !self.record.members.is_empty();
        if is_open_ended { usize::MAX } else { self.class().pieces as usize }
    }

    /// The class that it has turned into, given which faces are open now: the most general other class of
    /// the same shape and nature with those openings, up to the shape's symmetry.
    pub fn becomes(self, open: impl Fn(Face<'a>) -> bool) -> Option<&'a Class> {
        let form = &*self.record.form;
        let mut shapes = form.templates.iter().zip(self.solids());
        let rounded =
            shapes.any(|(t, solid)| t.corner_radius.is_some() && matches!(solid.shape, Shape::Prism { .. }));
        let classes = &self.solved.structure.tree.definition.classes;
        class_with_open_faces(classes, (self.class(), form), self.nature(), rounded, |index| {
            open(Face { feature: self, index })
        })
    }

    /// The class that it has turned into if no more is left of it than a round wall that is open at this
    /// many ends. None for a feature that is not round, or is one cylinder anyway.
    pub fn becomes_round_hole(self, open_ends: usize) -> Option<&'a Class> {
        let is_round = |solid: &Solid| {
            !matches!(solid.shape, Shape::Block { .. } | Shape::Prism { .. })
                && !self.record.solids.is_empty()
        };
        let is_cylinder = matches!(self.solids(), [only] if matches!(only.shape, Shape::Cylinder { .. }));
        let fits = self.nature() == Nature::Remove && !is_cylinder && self.solids().iter().all(is_round);
        class_of_round_hole(&self.solved.structure.tree.definition.classes, open_ends).filter(|_| fits)
    }

    /// The features of its part that it is attached to, positioned from or a copy of.
    pub fn depends_on(self) -> impl Iterator<Item = Feature<'a>> {
        self.record.depends_on.iter().map(move |&id| self.solved.feature(id))
    }

    /// The features that directly depend on it.
    pub fn dependents(self) -> impl Iterator<Item = Feature<'a>> {
        self.record.dependents.iter().map(move |&id| self.solved.feature(id))
    }

    /// Each of its faces that is attached within its part, and the face that it lies on.
    pub fn attachments(self) -> impl Iterator<Item = (Face<'a>, Face<'a>)> {
        self.record.attachments.iter().map(move |&(own, other, face)| {
            (Face { feature: self, index: own }, Face { feature: self.solved.feature(other), index: face })
        })
    }

    /// The handles of its class that have something to drag.
    pub fn handles(self) -> Vec<Handle> {
        self.solved.handles_of(self.record.node)
    }
}

impl fmt::Debug for Feature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Feature({})", self.name())
    }
}

/// A named face of a feature, as its class defines it and whatever other features do to it.
#[derive(Clone, Copy)]
pub struct Face<'a> {
    pub(super) feature: Feature<'a>,
    pub(super) index: usize,
}

impl<'a> Face<'a> {
    /// The feature that has it.
    pub fn feature(self) -> Feature<'a> {
        self.feature
    }

    /// Its place in [`Feature::faces`].
    pub fn index(self) -> usize {
        self.index
    }

    /// Its name within the feature.
    pub fn name(self) -> &'a str {
        &self.feature.record.form.faces[self.index].name
    }

    /// How much of it must lie on the boundary of the material.
    pub fn boundary(self) -> Boundary {
        self.feature.record.faces[self.index].boundary
    }

    /// Whether it is an opening (or seat) of its class, or attached. Otherwise it is a wall.
    pub fn is_opening(self) -> bool {
        self.feature.record.faces[self.index].opening
    }

    /// Whether it is an opening of its class.
    pub fn is_class_opening(self) -> bool {
        self.feature.record.form.faces[self.index].opening
    }

    /// Whether it is an end that may stop at a wall, as those of a rib or a chamfer may.
    pub fn may_stop(self) -> bool {
        self.feature.record.faces[self.index].may_stop
    }

    /// Whether it is where a fillet, a round or a chamfer lies on a face that it dresses.
    pub fn dresses(self) -> bool {
        self.feature.record.form.faces[self.index].dresses
    }

    /// Its plane, if it lies in one.
    pub fn plane(self) -> Option<Plane> {
        self.feature.solved.plane(self.feature.record.reference_to(self.index))
    }
}

impl fmt::Debug for Face<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Face({}.{})", self.feature.name(), self.name())
    }
}

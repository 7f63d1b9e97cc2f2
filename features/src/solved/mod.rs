//! A solved model, and views into it.

mod feature;
mod handle;
mod interference;
mod mass;
mod rule;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use cellform_kernel::{CellularModel, Frame, OwnerId, Solid, Vec3, Watch};
use cellform_solver::{Body, Pose, Solution};

use crate::derive::Derived;
use crate::error::{Result, Warning};
use crate::expand::{Datum, FaceOrDatum, PartRecord, Place};
use crate::solve::{Item, Lineage, Structure};
use crate::{Objective, ParameterId};
pub use feature::{Face, Feature, FeatureId, Measure};
pub use handle::{Drive, Handle};
pub use interference::Interference;
pub use mass::Measurement;
pub use rule::{MinWall, Rule};

/// A model in which every number has a value and every feature a place.
#[derive(Clone, Debug)]
pub struct Solved {
    pub(crate) structure: Arc<Structure>,
    pub(crate) solution: Solution,
    /// The primitives, part by part in precedence order.
    pub(crate) solids: Vec<Solid>,
    /// All the solids, if there are any others.
    pub(crate) derived: Option<Arc<Derived>>,
    pub(crate) lineage: Lineage,
    /// Filled only where there are flips to add to those of the structure.
    pub(crate) warnings: OnceLock<Vec<Warning>>,
}

/// The plane of a face, in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    /// A point on it.
    pub point: Vec3,
    /// The unit normal towards the face's air side: out of an additive feature, into a subtractive one.
    pub air: Vec3,
}

impl Solved {
    pub(crate) fn new(
        structure: Arc<Structure>,
        solution: Solution,
        solids: Vec<Solid>,
        lineage: Lineage,
    ) -> Solved {
        Solved { structure, solution, solids, derived: None, lineage, warnings: OnceLock::new() }
    }

    pub(crate) fn derive(&self, earlier: Option<&Derived>, advises: bool) -> Result<Option<Arc<Derived>>> {
        let derive =
            || Derived::new(&self.structure, &self.solution, &self.solids, earlier, advises).map(Arc::new);
        self.structure.layout.is_derived.then(derive).transpose()
    }

    fn all_solids(&self) -> &[Solid] {
        self.derived.as_ref().map_or(&self.solids, |derived| &derived.solids)
    }

    /// Where a feature's solids are among them.
    fn span(&self, feature: usize) -> Range<usize> {
        self.derived
            .as_ref()
            .map_or_else(
                || &self.structure.layout.features[feature].solids,
                |derived| &derived.spans[feature],
            )
            .clone()
    }

    fn feature_of_solid(&self) -> &[FeatureId] {
        self.derived
            .as_ref()
            .map_or(&self.structure.layout.feature_of_solid, |derived| &derived.feature_of_solid)
    }

    pub(crate) fn is_laid_out_like(&self, other: &Solved) -> bool {
        self.derived
            .as_ref()
            .zip(other.derived.as_ref())
            .is_none_or(|(own, other)| own.is_laid_out_like(other))
    }

    /// The value of a parameter, or of a feature's number. NaN for an id that the model lacks.
    pub fn value(&self, id: ParameterId) -> f64 {
        self.solution.values().get(id.index()).copied().unwrap_or(f64::NAN)
    }

    /// The name and value of every parameter, in file order.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        let names = self.structure.tree.definition.parameters.iter().map(|parameter| parameter.name.as_str());
        names.zip(self.solution.values().iter().copied())
    }

    /// The value of an expression over parameters and dimensions.
    pub fn evaluate(&self, expression: &str) -> Result<f64> {
        Objective::new(&self.structure.tree, expression)?.value(self)
    }

    /// The parts, which are evaluated and checked one by one. A model that is no assembly has one.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Part<'_>> {
        self.structure.layout.parts.iter().map(|record| Part { solved: self, record })
    }

    /// The features that are present, part by part in precedence order.
    pub fn features(&self) -> impl ExactSizeIterator<Item = Feature<'_>> {
        (0..self.structure.layout.features.len()).map(|index| self.feature(FeatureId::new(index)))
    }

    /// The feature with an id.
    ///
    /// # Panics
    /// May panic if the id is from another [`Solved`].
    pub fn feature(&self, id: FeatureId) -> Feature<'_> {
        Feature { solved: self, id, record: &self.structure.layout.features[id.index()] }
    }

    /// The feature with a full name, such as `hole`, `hole[3]` or `cover.hole`, if it is present.
    pub fn find(&self, name: &str) -> Option<Feature<'_>> {
        Some(self.feature(self.structure.layout.feature_of_node[self.structure.tree.node_named(name)?]?))
    }

    /// Whether flaws are errors, by the file's `strict` or by [`Model::strict`](crate::Model::strict).
    pub fn is_strict(&self) -> bool {
        self.structure.tree.definition.is_strict
    }

    /// What is legal but probably not meant, such as a feature that is not fully placed.
    pub fn warnings(&self) -> &[Warning] {
        match self.flips() {
            flips if flips.is_empty() => self.structure.warnings(),
            flips => self.warnings.get_or_init(|| [self.structure.warnings(), &flips].concat()),
        }
    }

    /// Those of the warnings that say what could not stay on the file's branch: a linkage that had to close
    /// the other way, or an equation that had to take another root. Costs nothing where there are none.
    pub fn flips(&self) -> Vec<Warning> {
        self.structure.flips(&self.solution)
    }

    /// The parameters that bear on the shape, place or presence of any of the features, nearest first.
    /// With each is the number of references to faces on the way: 0 for one in a feature's own numbers.
    /// Nothing bears on an id that this solution lacks.
    pub fn influence(&self, features: &[FeatureId]) -> Vec<(ParameterId, u32)> {
        let known = features.iter().filter(|id| id.index() < self.features().len());
        let items = known.flat_map(|&id| {
            let feature = self.feature(id);
            let named = self.structure.links[feature.record.node].named.iter().map(|named| named.node);
            let nodes = feature
                .record
                .members
                .iter()
                .map(|member| member.0)
                .chain(named)
                .chain([feature.record.node]);
            nodes.flat_map(|node| {
                let instance = &self.structure.tree.nodes[node].instance;
                (instance.first..instance.angle).map(Item::Number).chain([Item::Pose(node)])
            })
        });
        self.parameters_upstream(items).collect()
    }

    fn parameters_upstream(
        &self,
        items: impl IntoIterator<Item = Item>,
    ) -> impl Iterator<Item = (ParameterId, u32)> {
        let count = self.structure.tree.definition.parameters.len();
        let numbers = self.structure.records.graph.upstream(items).into_iter();
        numbers
            .filter(move |(number, _)| *number < count)
            .map(|(number, hops)| (ParameterId::new(number), hops))
    }

    /// Whether the two differ in numbers alone, so that ids and constraints hold for both. It may say no
    /// of two that do, if they come from different models or from different lists of ids.
    pub fn has_same_structure(&self, other: &Solved) -> bool {
        Arc::ptr_eq(&self.structure, &other.structure) && self.is_laid_out_like(other)
    }

    /// Moves one feature's solids and nothing else, without solving again.
    pub fn nudge(&mut self, feature: FeatureId, by: Vec3) {
        self.lineage = Lineage::Altered;
        let span = self.span(feature.index());
        let derived = self.derived.as_mut().map(Arc::make_mut).map(|derived| {
            derived.models.fill(None);
            &mut derived.solids
        });
        for Solid { frame, .. } in &mut derived.unwrap_or(&mut self.solids)[span] {
            *frame = Frame::new(frame.origin() + by, frame.z(), frame.x()).unwrap_or(*frame);
        }
    }

    fn pose(&self, node: usize) -> Pose {
        self.structure.system.world_pose(Body::new(node), &self.solution)
    }

    /// A node's numbers, as its class's expressions count them.
    fn numbers(&self, node: usize) -> &[f64] {
        &self.solution.values()[self.structure.tree.nodes[node].instance.first..]
    }

    fn plane(&self, reference: FaceOrDatum) -> Option<Plane> {
        self.plane_with(reference, self.numbers(reference.node))
    }

    /// Where the plane would be if its node had other numbers and stayed in its place.
    fn plane_with(&self, reference: FaceOrDatum, values: &[f64]) -> Option<Plane> {
        self.structure.plane_with(&self.solution, reference, values)
    }
}

impl Structure {
    pub(crate) fn plane_with(
        &self,
        solution: &Solution,
        reference: FaceOrDatum,
        values: &[f64],
    ) -> Option<Plane> {
        let pose = self.system.world_pose(Body::new(reference.node), solution);
        let instance = &self.tree.nodes[reference.node].instance;
        let (form, face) = match reference.place {
            Place::Face(face) => (instance.form.as_ref()?, face),
            Place::Datum(Datum::Plane(axis)) => {
                return Some(Plane { point: pose.origin, air: pose.direction(-Vec3::AXES[axis]) });
            }
            Place::Datum(_) => return None,
            Place::Under(node, face) => {
                let numbers = &solution.values()[self.tree.nodes[node].instance.first..];
                let outer =
                    self.plane_with(solution, FaceOrDatum { node, place: Place::Face(face) }, numbers)?;
                let thickness = instance.form.as_ref()?.templates[0].dimensions[0].evaluate(values);
                return Some(Plane { point: outer.point - outer.air * thickness, air: -outer.air });
            }
        };
        let mut planes = form.faces[face].parts.iter().map(|&(shape, face)| {
            let template = &form.templates[shape];
            let ((point, outward), pose) =
                (template.plane(face, values)?, template.pose(values, &pose).ok()?);
            let air = if self.tree.adds(reference.node) { outward } else { -outward };
            Some(Plane { point: pose.point(point), air: pose.direction(air) })
        });
        let first = planes.next()??;
        let agrees = |other: Plane| {
            let apart =
                (other.point - first.point).dot(first.air).abs().max((other.air - first.air).length());
            apart < cellform_kernel::RESOLUTION
        };
        planes.all(|other| other.is_some_and(agrees)).then_some(first)
    }
}

/// A body of material with features of its own: the whole of an ordinary model, or one part of an assembly.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    solved: &'a Solved,
    record: &'a PartRecord,
}

impl<'a> Part<'a> {
    /// The full name. It is empty for the features that stand in the model itself.
    pub fn name(self) -> &'a str {
        &self.record.name
    }

    /// The solids in precedence order. A solid's place here is its [`OwnerId`].
    pub fn solids(self) -> &'a [Solid] {
        &self.solved.all_solids()[self.span()]
    }

    fn span(self) -> Range<usize> {
        self.solved.span(self.record.features.start).start..self.solved.span(self.record.features.end - 1).end
    }

    /// The cellular model of its solids.
    pub fn evaluate(self) -> Result<CellularModel, cellform_kernel::Error> {
        self.evaluate_watched(&Watch::new())
    }

    /// As [`evaluate`](Part::evaluate), while another thread may read its progress or cancel it.
    pub fn evaluate_watched(self, watch: &Watch) -> Result<CellularModel, cellform_kernel::Error> {
        // An operation has evaluated the part with itself in it, to certify its result.
        match self
            .solved
            .derived
            .as_ref()
            .and_then(|derived| derived.models[self.base().record.part].as_deref())
        {
            Some(known) => Ok(known.clone()),
            None => CellularModel::evaluate_watched(self.solids(), watch),
        }
    }

    /// The features in precedence order.
    pub fn features(self) -> impl ExactSizeIterator<Item = Feature<'a>> {
        self.record.features.clone().map(move |index| self.solved.feature(FeatureId::new(index)))
    }

    /// Its first feature in the file.
    pub fn base(self) -> Feature<'a> {
        self.solved.feature(self.record.base)
    }

    /// The feature that a solid belongs to.
    ///
    /// # Panics
    /// If the part has no such solid.
    pub fn feature_of(self, owner: OwnerId) -> Feature<'a> {
        self.solved.feature(self.solved.feature_of_solid()[self.span()][owner.index()])
    }

    /// The named face that a solid's face belongs to, by the kernel's number for it.
    ///
    /// # Panics
    /// Where [`try_face_of`](Part::try_face_of) has none.
    pub fn face_of(self, owner: OwnerId, face: usize) -> Face<'a> {
        self.try_face_of(owner, face)
            .unwrap_or_else(|| panic!("{self:?} has no solid {} with a face {face}", owner.index()))
    }

    /// As [`face_of`](Part::face_of). None if the part has no such solid, or the solid no such face.
    pub fn try_face_of(self, owner: OwnerId, face: usize) -> Option<Face<'a>> {
        self.solids().get(owner.index())?;
        let (feature, solid) = (self.feature_of(owner), self.span().start + owner.index());
        if let Some(derived) = &self.solved.derived {
            let label =
                derived.labels[solid].get(&self.solved.structure, &derived.solids[solid].shape, face)?;
            return Some(Face { feature, index: feature.record.face_of(label.face) });
        }
        let (template, shape) = (solid - feature.record.solids.start, &self.solved.solids[solid].shape);
        let index = feature.record.form.face_of(template, shape, face, feature.node().mirrored)?;
        Some(Face { feature, index })
    }

    /// For a face of a shell's wall: the face that it lies under. A file calls it `shell.feature.face`.
    pub fn face_over(self, owner: OwnerId, face: usize) -> Option<Face<'a>> {
        self.solids().get(owner.index())?;
        let (derived, solid) = (self.solved.derived.as_ref()?, self.span().start + owner.index());
        let label = derived.labels[solid].get(&self.solved.structure, &derived.solids[solid].shape, face)?;
        let &(node, face) = label.under.last()?;
        let feature = self.solved.feature(self.solved.structure.layout.feature_of_node[node]?);
        Some(Face { feature, index: feature.record.face_of((node, face)) })
    }
}

impl std::fmt::Debug for Part<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Part({})", self.name())
    }
}

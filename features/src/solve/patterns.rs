//! Pattern copies as bodies that follow their source.

use cellform_kernel::Vec3;
use cellform_solver::{Body, Element, Expr, Geometry, Motion, vector};

use super::elements::Sort;
use super::{Declarer, Item};
use crate::error::{Location, Result, fail};
use crate::expand::{Assumption, Datum, FaceOrDatum, Place, Scope, Target};
use crate::read::{Guide, Located, PatternDef};

impl Declarer<'_> {
    /// A face or datum, or a feature for its z axis.
    pub(super) fn named_guide(&mut self, node: usize, name: &Located<String>) -> Result<FaceOrDatum> {
        let (scope, mut deferred_error) = (Scope::Entry(node), None);
        let mut search = self.tree.search(|target| matches!(target, Target::Node(_)));
        let reference = match search.in_scope(scope, &name.value) {
            Some(Target::Node(node)) => FaceOrDatum { node, place: Place::Datum(Datum::Axis) },
            _ => self.tree.reference(scope, name, &mut deferred_error).map_err(|error| {
                match name.value.contains('.') {
                    true => error,
                    false => self.tree.no_such_node(scope, &name.value).at(&name.at),
                }
            })?,
        };
        self.deferred_error(scope, deferred_error.or(search.overshoot.map(|error| error.at(&name.at))));
        Ok(reference)
    }

    fn midway(&mut self, node: usize, [first, second]: &[Located<String>; 2]) -> Result<Element> {
        let (from, to) = (self.named_guide(node, first)?, self.named_guide(node, second)?);
        let planes = [self.plane(from, &first.at)?, self.plane(to, &second.at)?];
        let gap = Expr::distance(planes[0], planes[1]);
        planes.into_iter().for_each(|plane| self.records.graph.refer(Item::Pose(node), plane));
        let (body, Geometry::Plane { point, normal }, _) = self.geometry(from, &first.at)? else {
            fail!(Placement[&first.value], &first.at, "`{}` is not flat", first.value);
        };
        // The normal need not be a unit; its length is the distance from the origin to its tip.
        let [foot, tip] = [vector(Vec3::ZERO), normal.clone()]
            .map(|p| self.add_element(body, from.node, Geometry::Point(p)));
        let share = self.edit.variable("", 0.0);
        self.edit.define(share, gap / 2.0 / Expr::distance(foot, tip));
        let point = [0, 1, 2].map(|axis| point[axis].clone() + normal[axis].clone() * share);
        Ok(self.add_element(body, from.node, Geometry::Plane { point, normal }))
    }

    fn guide(
        &mut self,
        node: usize,
        guide: &Guide,
        as_plane: bool,
        at: &Location,
    ) -> Result<(Element, Sort)> {
        let (element, sort) = match guide {
            Guide::OwnAxis(axis) => (
                self.add_element(Body::new(node), node, Geometry::axis(Vec3::ZERO, Vec3::AXES[*axis])),
                Sort::Axis,
            ),
            Guide::Named(name) => {
                let reference = self.named_guide(node, name)?;
                self.element(reference, &name.at)?
            }
            Guide::Midway(faces) => (self.midway(node, faces)?, Sort::Plane),
            Guide::Given { at: point, axis } => {
                let (point, direction) =
                    (self.bind_vector(point, node, at)?, self.bind_vector(axis, node, at)?);
                match as_plane {
                    true => (self.given(node, Geometry::Plane { point, normal: direction }), Sort::Plane),
                    false => (self.given(node, Geometry::Axis { point, direction }), Sort::Axis),
                }
            }
        };
        match sort {
            Sort::Plane => Ok((element, sort)),
            _ if as_plane => fail!(Placement["across"], at, "a mirror needs a flat face or a datum plane"),
            Sort::Point | Sort::Sphere => {
                fail!(Placement["pattern"], at, "a point gives a pattern no direction")
            }
            _ => Ok((element, sort)),
        }
    }

    /// What a pattern follows, and the length or angle of one step.
    fn step(&mut self, node: usize, index: usize, pattern: &PatternDef) -> Result<(Element, Expr)> {
        let (scope, at) = (Scope::Entry(node), pattern.at());
        if let Some(count) = pattern.count() {
            self.ask(node, Assumption::Count(index), count)?;
        }
        Ok(match pattern {
            PatternDef::Linear { spacing, along, .. } => {
                let spacing = self.bind(&spacing.value, scope, Item::Pose(node), &spacing.at)?;
                let (guide, sort) = self.guide(node, along, false, at)?;
                // Like a position, it runs from a face into the material.
                (guide, if sort == Sort::Plane { -spacing } else { spacing })
            }
            PatternDef::Circular { count, step, about } => {
                let outcome =
                    || self.assumed.get(&self.tree.nodes[node].instance, Assumption::Count(index)).into();
                let even = 360.0 / count.value.literal().unwrap_or_else(outcome).max(1.0);
                let step =
                    step.as_ref().map(|step| self.bind(&step.value, scope, Item::Pose(node), &step.at));
                (self.guide(node, about, false, at)?.0, step.unwrap_or(Ok(even.into()))?)
            }
            PatternDef::Mirror { across, .. } => (self.guide(node, across, true, at)?.0, Expr::default()),
        })
    }

    pub(super) fn repeat(&mut self, seed: usize) -> Result<()> {
        let (tree, node) = (self.tree, &self.tree.nodes[seed]);
        let patterns = &node.instance.entry.patterns;
        let steps = patterns.iter().enumerate().map(|(index, pattern)| self.step(seed, index, pattern));
        let steps = steps.collect::<Result<Vec<_>>>()?;
        for copy in (1..node.repeats).map(|nth| seed + nth * node.size) {
            let Some((source, Some((index, times)))) =
                tree.nodes[copy].copied.as_ref().map(|c| (c.source, c.steps))
            else {
                continue;
            };
            let (guide, step) = &steps[index];
            let motion = match patterns[index] {
                PatternDef::Linear { .. } => Motion::Shift(vec![(*guide, step.clone() * f64::from(times))]),
                PatternDef::Circular { .. } => {
                    Motion::Turn { axis: *guide, angle: step.clone() * f64::from(times) }
                }
                PatternDef::Mirror { .. } => Motion::Mirror { plane: *guide },
            };
            // The members of a group make the same motion as the group, in the space that it lies in.
            let space = node.parent.map_or(self.ground, Body::new);
            for (copy, source) in (copy..copy + node.size).zip(source..) {
                self.edit.nest(Body::new(copy), space);
                self.edit.copy_from(Body::new(copy), Body::new(source), motion.clone());
                self.records.graph.link(Item::Pose(copy), Item::Pose(source));
            }
            self.records.graph.refer(Item::Pose(copy), *guide);
        }
        Ok(())
    }
}

//! Blends, bevels and shells: finds what they name, and says why they do not fit.

use std::sync::Arc;

use cellform_kernel::{CellularModel, FaceSource, Vec3};
use cellform_shapes::{Dressing, EdgeIndex, FaceIndex, Hull, Place as Where, Role};

use super::{Label, Pass, Stack};
use crate::class::Template;
use crate::error::{Error, ErrorKind, Location, Result};
use crate::expand::{FaceOrDatum, Named, Place};
use crate::keywords::ShapeKind;
use crate::read::{Located, Operand, Operands};
use crate::solve::shown;

/// An operation, and the part as it finds it.
struct Scene<'a> {
    pass: &'a Pass<'a>,
    node: usize,
    operands: &'a Operands,
    stack: &'a Stack,
    hull: &'a Hull<'a>,
}

impl Scene<'_> {
    fn failure(&self, at: &Location, complaint: &str) -> Error {
        let name = &self.pass.structure.tree.nodes[self.node].name;
        Error::new(ErrorKind::Value, format!("`{name}` {complaint}")).at(at).named(name)
    }

    /// In the operation's own frame.
    fn vector(&self, index: usize) -> Vec3 {
        let numbers = self.pass.numbers(self.node);
        Vec3::from_slice(&numbers[numbers.len() - 3 * (self.operands.vectors.len() - index)..])
    }

    fn is_present(&self, name: usize) -> bool {
        self.pass.structure.tree.nodes[self.pass.structure.links[self.node].named[name].node].present
    }

    /// Tells the faces that a name stands for.
    fn test(&self, name: usize) -> impl Fn(&FaceSource) -> bool {
        let (tree, named) = (&self.pass.structure.tree, self.pass.structure.links[self.node].named[name]);
        let nodes_of = |node: usize| -> Vec<usize> {
            tree.all_meant(node, named.every_copy, self.node)
                .into_iter()
                .flat_map(|copy| tree.leaves(copy))
                .collect()
        };
        let outer = if let Some(Place::Under(node, face)) = named.place {
            Some((nodes_of(node), face))
        } else {
            None
        };
        let nodes = nodes_of(named.node);
        move |source| {
            let Label { face: (node, face), under } = self.pass.label(self.stack, source);
            nodes.contains(&node)
                && match (named, &outer) {
                    (_, Some((nodes, wanted))) => {
                        under.iter().any(|(node, face)| nodes.contains(node) && face == wanted)
                    }
                    (Named { place: Some(place), .. }, None) => place == Place::Face(face),
                    _ => true,
                }
        }
    }

    fn edges(&self, Located { value, at }: &Located<Operand>) -> Result<Vec<EdgeIndex>> {
        let name = |index: usize| &self.operands.names[index].value;
        let (found, missing): (Vec<EdgeIndex>, String) = match *value {
            Operand::Near(point) => {
                let edge = self.hull.edge_near(self.pass.pose(self.node).point(self.vector(point)));
                return edge
                    .map(|edge| vec![edge])
                    .map_err(|cause| self.failure(at, &format!("finds no edge: {cause}")));
            }
            Operand::Of { name: own, .. } if !self.is_present(own) => return Ok(Vec::new()),
            Operand::Between(pair) if !pair.iter().all(|&own| self.is_present(own)) => return Ok(Vec::new()),
            Operand::Of { name: own, along } => {
                let direction = along.map(|along| self.pass.pose(self.node).direction(self.vector(along)));
                let all = self.hull.edges_between(&self.test(own), &|_| true).into_iter();
                let found = all
                    .filter(|&edge| direction.is_none_or(|direction| self.hull.runs_along(edge, direction)));
                (found.collect(), format!("of `{}`{}", name(own), along.map_or("", |_| " in that direction")))
            }
            Operand::Between([first, second]) => {
                let (first_name, second_name) = (name(first), name(second));
                let hint =
                    format!("for all edges of both, write {{ of = [\"{first_name}\", \"{second_name}\"] }}");
                let found = self.hull.edges_between(&self.test(first), &self.test(second));
                (found, format!("between `{first_name}` and `{second_name}`; {hint}"))
            }
        };
        if found.is_empty() {
            Err(self.failure(at, &format!("finds no sharp edge {missing}")))
        } else {
            Ok(found)
        }
    }

    fn faces(&self, Located { value, at }: &Located<Operand>) -> Result<Vec<FaceIndex>> {
        match *value {
            Operand::Near(point) => {
                let face = self.hull.face_near(self.pass.pose(self.node).point(self.vector(point)));
                face.map(|face| vec![face])
                    .map_err(|cause| self.failure(at, &format!("finds no face: {cause}")))
            }
            Operand::Of { name, .. } if self.is_present(name) => {
                let missing = || {
                    self.failure(
                        at,
                        &format!("finds nothing of `{}` on the part", self.operands.names[name].value),
                    )
                };
                Some(self.hull.faces_on(&self.test(name)))
                    .filter(|found| !found.is_empty())
                    .ok_or_else(missing)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn in_words(&self, place: &Where) -> String {
        let name = |source: &FaceSource| {
            let (node, face) = self.pass.label(self.stack, source).face;
            format!("`{}`", self.pass.structure.tree.name_of(FaceOrDatum { node, place: Place::Face(face) }))
        };
        let [x, y, z] = place.point.to_array().map(|value| shown((value * 1e3).round() / 1e3));
        match &place.faces[..] {
            [first, second] => {
                format!(" on the edge between {} and {}, near ({x}, {y}, {z})", name(first), name(second))
            }
            _ => format!(" on the edge near ({x}, {y}, {z})"),
        }
    }

    /// `largest` looks for the largest size that fits, which takes many tries.
    fn misfit(
        &self,
        template: &Template,
        cause: &cellform_shapes::Error,
        largest: impl FnOnce() -> Option<f64>,
    ) -> Error {
        let (instance, key) =
            (&self.pass.structure.tree.nodes[self.node].instance, template.kind.dimensions()[0]);
        let size = shown(template.dimensions[0].evaluate(self.pass.numbers(self.node)));
        let (kind, complaint) = match cause {
            cellform_shapes::Error::Misfit { place, reason, .. } => {
                let place = place.as_ref().map_or(String::new(), |place| self.in_words(place));
                (ErrorKind::Value, format!("does not fit{place} with {key} {size}: {reason}"))
            }
            cellform_shapes::Error::Body(cause) => {
                (ErrorKind::Uncertified, format!("cannot be made with {key} {size}: {cause}"))
            }
            _ => return self.pass.refusal(self.node, cause),
        };
        let largest = self.pass.advises.then(largest);
        let advice = match largest {
            Some(Some(largest)) => format!("; the largest {key} that fits is {largest}"),
            Some(None) => format!("; no smaller {key} was found to fit"),
            None => String::new(),
        };
        let slot = template.dimensions[0].as_variable();
        let at = slot.map_or(&instance.entry.at, |slot| instance.describe(instance.first + slot.index()).1);
        let name = &self.pass.structure.tree.nodes[self.node].name;
        Error::new(kind, format!("`{name}` {complaint}{advice}"))
            .at(at)
            .named(name)
            .fitting(self.node, largest.flatten())
    }
}

impl Pass<'_> {
    pub(super) fn uncertified(&self, node: usize, cause: &dyn std::fmt::Display) -> Error {
        let own = &self.structure.tree.nodes[node];
        Error::new(ErrorKind::Uncertified, format!("`{}` cannot be made: {cause}", own.name))
            .named(&own.name)
            .at(&own.instance.entry.at)
    }

    /// The solids that an operation adds to a stack.
    pub(super) fn operate(&self, node: usize, template: &Template, stack: &Stack) -> Result<Stack> {
        let instance = &self.structure.tree.nodes[node].instance;
        if stack.solids.is_empty() {
            return Err(self.refusal(node, &"no feature comes before it for it to act on"));
        }
        let model =
            stack.model.clone().map_or_else(|| CellularModel::evaluate(&stack.solids).map(Arc::new), Ok);
        let model = model.map_err(|cause| self.uncertified(node, &cause))?;
        let (hull, none) = (Hull::new(&model), Operands::default());
        let scene =
            Scene { pass: self, node, operands: instance.operands().unwrap_or(&none), stack, hull: &hull };
        let size = |index: usize| template.dimensions[index].evaluate(self.numbers(node));
        let outcome = if template.kind == ShapeKind::Shell {
            let open =
                scene.operands.list.iter().map(|operand| scene.faces(operand)).collect::<Result<Vec<_>>>()?;
            let (open, corner_radius) = (open.concat(), size(1).min(size(0)));
            let misfit =
                |cause| scene.misfit(template, &cause, || hull.largest_shell(&open, size(0), corner_radius));
            hull.shell(&open, size(0), corner_radius).map_err(misfit)?
        } else {
            let edges =
                scene.operands.list.iter().map(|operand| scene.edges(operand)).collect::<Result<Vec<_>>>()?;
            let dressing = if template.kind == ShapeKind::Blend { Dressing::Blend } else { Dressing::Bevel };
            let (edges, dressing) = (edges.concat(), dressing(size(0)));
            let misfit = |cause| scene.misfit(template, &cause, || hull.largest_dressing(&edges, dressing));
            hull.dress(&edges, dressing).map_err(misfit)?
        };
        let label = |role: Role| {
            let (number, under) = match role {
                Role::Under(sources) => {
                    (0, sources.iter().map(|source| self.label(stack, source).face).collect())
                }
                Role::Surface if template.kind != ShapeKind::Shell => (0, Vec::new()),
                Role::Seat => (1, Vec::new()),
                _ => (2, Vec::new()),
            };
            Label {
                face: (node, instance.form.as_ref().and_then(|form| form.named_face(0, number)).unwrap_or(0)),
                under,
            }
        };
        let mut made = Stack::default();
        outcome.pieces.into_iter().for_each(|piece| made.push_piece(piece.relabelled(label)));
        Ok(Stack { model: Some(Arc::new(outcome.model)), ..made })
    }
}

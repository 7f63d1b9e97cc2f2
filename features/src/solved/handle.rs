//! Handles for dragging, placed in the world.

use cellform_kernel::{RESOLUTION, Vec3};

use super::Solved;
use crate::ParameterId;
use crate::class::{Class, evaluate_vector};
use crate::keywords::HandleKind;
use crate::read::{HandleDef, Number};
use crate::solve::Provenance;

/// The share by which a dimension is changed to see which faces it moves.
const PROBE: f64 = 1.0 / 1024.0;

/// Something to drag that changes one or two numbers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Handle {
    /// Its name in its class.
    pub name: String,
    /// A planar handle of which only one number is free is linear.
    pub kind: HandleKind,
    /// Where it is.
    pub at: Vec3,
    /// For an angular handle, a point on its axis.
    pub center: Vec3,
    /// Two for a planar handle, otherwise one.
    pub drives: Vec<Drive>,
}

/// A number that a handle changes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Drive {
    /// For [`Model::solve_with`](crate::Model::solve_with) and [`Model::with_values`](crate::Model::with_values).
    /// Where a dimension is just a parameter's name, it is that parameter.
    pub id: ParameterId,
    /// The number's full name.
    pub name: String,
    /// Its value now.
    pub value: f64,
    /// How far the handle moves for one unit more. For an angular handle it is the unit axis about which
    /// it turns counter-clockwise, and for a slider zero.
    pub direction: Vec3,
}

/// What is left of `vector` across all of `others`.
fn across(vector: Vec3, others: impl Iterator<Item = Vec3>) -> Vec3 {
    let reject = |vector: Vec3, basis: &[Vec3]| {
        basis.iter().fold(vector, |rest, unit| rest.reject_from_normalized(*unit))
    };
    let mut basis = Vec::new();
    for other in others {
        let rest = reject(other, &basis);
        basis.extend((rest.length() > RESOLUTION).then(|| rest.normalize()));
    }
    reject(vector, &basis)
}

impl Solved {
    /// The handles of a feature, compound or part, by its full name.
    pub fn handles(&self, name: &str) -> Vec<Handle> {
        let tree = &self.structure.tree;
        tree.node_named(name)
            .filter(|&node| tree.nodes[node].present)
            .map_or(vec![], |node| self.handles_of(node))
    }

    pub(super) fn handles_of(&self, node: usize) -> Vec<Handle> {
        let Some(class) = &self.structure.tree.nodes[node].instance.class else { return vec![] };
        class.handles.iter().filter_map(|def| self.handle(node, class, def)).collect()
    }

    fn handle(&self, node: usize, class: &Class, def: &HandleDef) -> Option<Handle> {
        let (pose, seen) = (self.pose(node), &self.structure.tree.nodes[node]);
        let local = |vector: &[Number; 3]| {
            Some(evaluate_vector(&class.bind_vector(vector, 0, &def.at).ok()?, self.numbers(node)))
        };
        let mut moves = Vec::new();
        for (index, name) in def.parameters.iter().enumerate() {
            let mut direction =
                def.directions.get(index).map_or(Some(Vec3::ZERO), local).map(|v| pose.direction(v))?;
            if def.kind == HandleKind::Angular {
                direction = direction.try_normalize()? * if seen.mirrored { -1.0 } else { 1.0 };
            }
            match name.as_str() {
                // A copy is placed by its original.
                "position" | "angle" if seen.copied.is_some() => {}
                "position" => moves = self.placing_moves(node),
                "angle" => {
                    let free =
                        self.attached_normals(node).all(|normal| normal.cross(pose.z).length() < RESOLUTION);
                    moves.extend(free.then_some((seen.instance.angle, direction)));
                }
                name => {
                    let slot = class.slot(name)?;
                    if matches!(def.kind, HandleKind::Linear | HandleKind::Planar) {
                        // A copy changes as its original does, which alone is attached.
                        let (shift, from) = (self.recoil(seen.seed, slot), self.pose(seen.seed));
                        direction +=
                            pose.direction([from.x, from.y, from.z].map(|axis| axis.dot(shift)).into());
                    }
                    moves.push((seen.instance.first + slot, direction));
                }
            }
        }
        let drives: Vec<Drive> =
            moves.into_iter().filter_map(|(number, along)| self.drive(number, along)).take(2).collect();
        let kind =
            if def.kind == HandleKind::Planar && drives.len() == 1 { HandleKind::Linear } else { def.kind };
        let (at, center) = (pose.point(local(&def.place)?), pose.point(local(&def.center)?));
        (!drives.is_empty()).then(|| Handle { name: def.name.clone(), kind, at, center, drives })
    }

    fn attached_normals(&self, node: usize) -> impl Iterator<Item = Vec3> {
        self.structure.links[node].attach.iter().filter_map(|[_, target]| Some(self.plane(*target)?.air))
    }

    /// How one unit more of a dimension moves the whole feature, whose attached faces must stay where they are.
    fn recoil(&self, node: usize, slot: usize) -> Vec3 {
        let (seen, links) = (&self.structure.tree.nodes[node], &self.structure.links[node]);
        let mut grown = self.numbers(node)[..seen.instance.angle - seen.instance.first].to_vec();
        let growth = PROBE * grown[slot].abs().max(1.0);
        grown[slot] += growth;
        let attached = links.attach.iter().filter(|[own, _]| own.node == node).filter_map(|&[own, _]| {
            let (before, after) = (self.plane(own)?, self.plane_with(own, &grown)?);
            Some((before.air, (before.point - after.point).dot(before.air) / growth))
        });
        let held = links.position.iter().filter_map(|&from| Some((self.plane(from)?.air, 0.0)));
        let (mut shift, mut normals) = (Vec3::ZERO, Vec::new());
        for (normal, wanted) in attached.chain(held) {
            let free = across(normal, normals.iter().copied());
            if free.length() > RESOLUTION {
                shift += free * (wanted - shift.dot(normal)) / free.length_squared();
                normals.push(normal);
            }
        }
        shift
    }

    /// The numbers that place a node, each with how one unit more moves it.
    fn placing_moves(&self, node: usize) -> Vec<(usize, Vec3)> {
        let (seen, links) = (&self.structure.tree.nodes[node], &self.structure.links[node]);
        if !seen.instance.entry.placement.is_relative() {
            let in_space = |axis: Vec3| seen.parent.map_or(axis, |parent| self.pose(parent).direction(axis));
            return seen.instance.at().zip([Vec3::X, Vec3::Y].map(in_space)).collect();
        }
        let inwards: Vec<Vec3> =
            links.position.iter().map(|&from| self.plane(from).map_or(Vec3::ZERO, |p| -p.air)).collect();
        let slide = |(index, number): (usize, usize)| {
            let others =
                inwards.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, normal)| *normal);
            let free = across(inwards[index], self.attached_normals(node).chain(others));
            (free.length() > RESOLUTION).then(|| (number, free / free.length_squared()))
        };
        seen.instance.distances().enumerate().filter_map(slide).collect()
    }

    /// None if the number is computed or fixed, or is written in a class and so shared with other instances.
    fn drive(&self, mut number: usize, direction: Vec3) -> Option<Drive> {
        let (tree, provenance) = (&self.structure.tree, &self.structure.records.provenance);
        while let Provenance::Same(other) = *provenance.get(number)? {
            number = other;
        }
        let editable = tree.owner_of(number).is_none_or(|node| {
            let instance = &tree.nodes[node].instance;
            let fixed = instance.parameters().get(number - instance.first).is_some_and(|p| p.is_fixed());
            !fixed
                && !std::iter::successors(Some(node), |&id| tree.nodes[id].parent)
                    .any(|id| tree.nodes[id].instance.from_class)
        });
        let id = ParameterId::new(number);
        (editable && provenance[number] != Provenance::Computed).then(|| Drive {
            id,
            name: tree.describe(number).0,
            value: self.value(id),
            direction,
        })
    }
}

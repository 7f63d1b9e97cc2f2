//! Absolute and attached placement.

use cellform_kernel::{Nature, Vec3};
use cellform_solver::{
    Body, Constraint, Element, Expr, Geometry, Heading, Placement, Sense, Variable, vector,
};

use super::{Declarer, Item, Origin, Provenance};
use crate::error::{Error, Result, fail};
use crate::expand::{Datum, Place, Spot};
use crate::read::Quantity;

impl Declarer<'_> {
    pub(super) fn create_bodies(&mut self) {
        for node in &self.tree.nodes {
            match node.copied.is_none() && node.instance.entry.placement.is_relative() {
                true => self.edit.body(&node.name, Placement::default()),
                false => self.edit.fixed_body(&node.name, Placement::default()),
            };
        }
        self.ground = self.edit.fixed_body("the world", Placement::default());
        for (id, node) in self.tree.nodes.iter().enumerate() {
            if let Some(parent) = node.parent {
                self.edit.nest(Body::new(id), Body::new(parent));
                self.records.graph.link(Item::Pose(id), Item::Pose(parent));
            }
        }
    }

    pub(super) fn place(&mut self, node: usize) -> Result<()> {
        let instance = &*self.tree.nodes[node].instance;
        let def = &instance.entry.placement;
        for number in instance.angle..instance.distances().end {
            self.records.graph.link(Item::Pose(node), Item::Number(number));
        }
        let mut start = Placement { angle: Variable::new(instance.angle).into(), ..Placement::default() };
        start
            .at
            .iter_mut()
            .zip(instance.at())
            .for_each(|(slot, number)| *slot = Variable::new(number).into());
        if let Some(axis) = &def.axis {
            start.axis = self.bind_vector(&axis.value, node, &axis.at)?;
        }
        if let Some(x_axis) = &def.x_axis {
            start.x_axis = Some(self.bind_vector(&x_axis.value, node, &x_axis.at)?);
        }
        self.edit.place(Body::new(node), start);
        if def.is_relative() { self.constrain(node) } else { Ok(()) }
    }

    fn constrain(&mut self, node: usize) -> Result<()> {
        let (instance, links, body) = (&*self.tree.nodes[node].instance, &self.links[node], Body::new(node));
        let def = &instance.entry.placement;
        let mut implied = Vec::new();
        for (slot, parameter) in instance.parameters().iter().enumerate() {
            if parameter.quantity() != Quantity::Angle {
                implied.extend(self.attached_pair(node, slot)?.map(|[first, second]| first.max(second)));
            }
        }
        for (index, (&[own, target], attachment)) in links.attach.iter().zip(&def.attach).enumerate() {
            let at = &attachment.target.at;
            let (own, target) = (self.plane(own, at)?, self.plane(target, at)?);
            let coplanar = Constraint::coplanar(own, target, Sense::Opposite);
            let constraint = if implied.contains(&index) { coplanar.implied() } else { coplanar };
            self.add_mate(node, constraint, [own, target], Origin::Attach(node, index));
        }
        let mut first_face = None;
        for (index, (&from, position)) in links.position.iter().zip(&def.position).enumerate() {
            let at = &position.from.at;
            let from = self.plane(from, at)?;
            let (origin, _) = self.element(Spot { node, place: Place::Datum(Datum::Origin) }, at)?;
            let constraint =
                Constraint::distance(from, origin, -Variable::new(instance.distances().start + index));
            self.add_mate(node, constraint, [origin, from], Origin::Position(node, index));
            first_face.get_or_insert(from);
        }
        // With no face to follow, a given `x_axis` says where x points.
        let toward = match (first_face, &def.x_axis) {
            (None, Some(x_axis)) => {
                let direction =
                    self.bind_vector(&x_axis.value, node, &x_axis.at)?.map(|coordinate| -coordinate);
                Some(self.given(node, Geometry::Axis { point: vector(Vec3::ZERO), direction }))
            }
            _ => first_face,
        };
        let angle = Variable::new(instance.angle).into();
        self.edit.heading(body, Heading { toward, reversed: toward.is_some(), angle });
        Ok(())
    }

    /// An element in the coordinates that `node` is placed in.
    pub(super) fn given(&mut self, node: usize, geometry: Geometry) -> Element {
        let space = self.tree.nodes[node].parent.map_or(self.ground, Body::new);
        self.add_element(space, node, geometry)
    }

    pub(super) fn add_mate(
        &mut self,
        node: usize,
        mate: Constraint,
        [own, other]: [Element; 2],
        origin: Origin,
    ) {
        let id = self.edit.add(mate.moving(Body::new(node)));
        self.records.origins.insert(id, origin);
        self.records.graph.link(Item::Pose(node), Item::Element(own));
        self.records.graph.refer(Item::Pose(node), other);
    }

    /// The places in `attach` of the two faces that a parameter lies between, if both are there.
    fn attached_pair(&self, node: usize, slot: usize) -> Result<Option<[usize; 2]>> {
        let (parameter, attach) =
            (&self.tree.nodes[node].instance.parameters()[slot], &self.links[node].attach);
        let Some([a, b]) = parameter.between().filter(|_| attach.len() >= 2) else { return Ok(None) };
        let place = |name| {
            let spot = self.tree.own_spot(node, name, &parameter.at, &mut None)?;
            Ok::<_, Error>(attach.iter().position(|[own, _]| *own == spot))
        };
        Ok(place(a)?.zip(place(b)?).map(Into::into))
    }

    /// Defines a parameter by the targets of the two faces that it lies between, if both are attached.
    pub(super) fn follow_attachments(&mut self, node: usize, slot: usize) -> Result<bool> {
        let Some(pair) = self.attached_pair(node, slot)? else { return Ok(false) };
        let instance = &*self.tree.nodes[node].instance;
        let (number, at) = (instance.first + slot, &instance.entry.placement.attach[pair[0]].target.at);
        if self.held.contains_key(&number) {
            let (name, _) = self.tree.describe(number);
            fail!(Value[&name], at, "`{name}` follows from the attached faces, so it cannot be set");
        }
        let [[own, first], [_, second]] = pair.map(|index| self.links[node].attach[index]);
        let (from, to) = (self.plane(first, at)?, self.plane(second, at)?);
        let value = match (instance.parameters()[slot].quantity(), self.tree.nodes[own.node].instance.nature)
        {
            (Quantity::Angle, _) => -Expr::angle(from, to) + 180.0,
            (_, Nature::Add) => Expr::distance(from, to),
            (_, Nature::Remove) => -Expr::distance(from, to),
        };
        [from, to].into_iter().for_each(|plane| self.records.graph.refer(Item::Number(number), plane));
        self.edit.define(Variable::new(number), value);
        self.records.provenance[number] = Provenance::Computed;
        self.records.following.push(number);
        Ok(true)
    }
}

//! Absolute and attached placement.

use cellform_kernel::Vec3;
use cellform_solver::{
    Body, Constraint, Element, Expr, Geometry, Heading, Placement, Sense, Symmetry, Variable, vector,
};

use super::elements::Sort;
use super::{Declarer, Item, Origin, Provenance};
use crate::class::{Form, Template};
use crate::error::{Error, Result, Warning, fail};
use crate::expand::{Datum, FaceOrDatum, Place};
use crate::keywords::ShapeKind;
use crate::read::Quantity;

fn symmetry(form: &Form) -> Symmetry {
    let is_centred = |shape: &Template, axes: usize| {
        shape.placement.at[..axes].iter().all(|at| at.as_number() == Some(0.0))
    };
    let is_ball = |shape: &Template| shape.kind == ShapeKind::Sphere && is_centred(shape, 3);
    let is_round = |shape: &Template| {
        let is_upright = shape.turn.is_some_and(|turn| turn[2].cross(Vec3::Z) == Vec3::ZERO);
        is_upright && is_centred(shape, 2) && shape.is_round()
    };
    match &form.templates {
        shapes if shapes.iter().all(is_ball) => Symmetry::Spherical,
        shapes if shapes.iter().all(is_round) => Symmetry::Axial,
        _ => Symmetry::None,
    }
}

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
        if let Some(middle) = self.default_start(node)? {
            start.at = middle;
        }
        if let Some(axis) = &def.axis {
            start.axis = self.bind_vector(&axis.value, node, &axis.at)?;
        }
        if let Some(x_axis) = &def.x_axis {
            start.x_axis = Some(self.bind_vector(&x_axis.value, node, &x_axis.at)?);
        }
        self.edit.place(Body::new(node), start);
        if let Some(around) = &def.around
            && !self.is_aimed_by_around(node)?
        {
            fail!(
                Placement["around"],
                &around.at,
                "`around` needs a feature that is attached to cylinders alone"
            );
        }
        if def.is_relative() { self.constrain(node) } else { Ok(()) }
    }

    fn constrain(&mut self, node: usize) -> Result<()> {
        let instance = &*self.tree.nodes[node].instance;
        let def = &instance.entry.placement;
        self.edit.symmetry(Body::new(node), instance.form.as_deref().map_or(Symmetry::None, symmetry));
        self.attach(node)?;
        let takes_faces = def.position.iter().any(|position| position.to.is_some());
        let mut may_turn = true;
        if takes_faces || def.angle.is_some() {
            for (&[own, _], attachment) in self.links[node].attach.iter().zip(&def.attach) {
                may_turn &= own.node != node || self.looks_along_z(node, own, &attachment.target.at)?;
            }
        }
        let first_face = self.position(node, &mut may_turn)?;
        if def.position.len() < 2 {
            let links = &self.links[node];
            links.targets().for_each(|target| self.declare_landmarks(target));
        }
        for (index, mate) in def.mates.iter().enumerate() {
            self.mate(node, index, mate)?;
        }
        if let Some(angle) =
            def.angle.as_ref().filter(|angle| !may_turn && angle.value.literal() != Some(0.0))
        {
            let message = format!(
                "`angle` has no effect, since the faces that place `{}` fix its turn",
                self.tree.nodes[node].name
            );
            self.records.warnings.push(Warning { message, location: angle.at.clone() });
        }
        let mut is_loose = false;
        let toward = match (first_face, &def.x_axis) {
            (Some(face), _) => Some(face),
            _ if self.is_aimed_by_around(node)? => Some(self.along_cylinder(node)?),
            // Mates may leave a turn to the loop that they are part of, so there the keys give only a start.
            _ if !def.mates.is_empty() => return Ok(()),
            (None, Some(x_axis)) => {
                let direction =
                    self.bind_vector(&x_axis.value, node, &x_axis.at)?.map(|coordinate| -coordinate);
                Some(self.given(node, Geometry::Axis { point: vector(Vec3::ZERO), direction }))
            }
            (None, None) => {
                is_loose = true;
                self.default_heading(node)?
            }
        };
        let angle = Variable::new(instance.angle).into();
        self.edit.heading(Body::new(node), Heading { toward, reversed: toward.is_some(), angle, is_loose });
        Ok(())
    }

    fn attach(&mut self, node: usize) -> Result<()> {
        let instance = &*self.tree.nodes[node].instance;
        let mut implied = Vec::new();
        for (slot, parameter) in instance.parameters().iter().enumerate() {
            if parameter.quantity() != Quantity::Angle {
                implied.extend(self.attached_pair(node, slot)?.map(|[first, second]| first.max(second)));
            }
        }
        let attachments = self.links[node].attach.iter().zip(&instance.entry.placement.attach);
        for (index, (&[own, target], attachment)) in attachments.enumerate() {
            let at = &attachment.target.at;
            if self.element(own, at)?.1 != Sort::Plane {
                let name = self.tree.name_of(own);
                fail!(
                    Placement[&name],
                    at,
                    "`{name}` is not flat, so it cannot be attached; a `mate` can make it coaxial or tangent"
                );
            }
            if self.is_radial(node, index)? {
                self.attach_radially(node, index, implied.contains(&index))?;
                continue;
            }
            if self.element(target, at)?.1 != Sort::Plane {
                let name = self.tree.name_of(target);
                fail!(
                    Placement[&name],
                    at,
                    "`{name}` is not flat and no cylinder, so nothing can be attached to it"
                );
            }
            let (own, target) = (self.plane(own, at)?, self.plane(target, at)?);
            let coplanar = Constraint::coplanar(own, target, Sense::Opposite);
            let constraint = if implied.contains(&index) { coplanar.implied() } else { coplanar };
            self.add_mate(node, constraint, [own, target], Origin::Attach(node, index));
        }
        Ok(())
    }

    /// Returns the first face that the node is positioned from.
    fn position(&mut self, node: usize, may_turn: &mut bool) -> Result<Option<Element>> {
        let instance = &*self.tree.nodes[node].instance;
        let (def, mut first_face) = (&instance.entry.placement, None);
        for (index, (&reference, position)) in self.links[node].position.iter().zip(&def.position).enumerate()
        {
            let at = &position.from.at;
            let (from, distance) =
                (self.plane(reference, at)?, Variable::new(instance.distances().start + index));
            let (constraint, own) = match &position.to {
                Some(to) => self.measure_to(node, (reference, to), distance.into(), may_turn)?,
                None => {
                    let (origin, _) =
                        self.element(FaceOrDatum { node, place: Place::Datum(Datum::Origin) }, at)?;
                    (Constraint::distance(from, origin, -distance), origin)
                }
            };
            self.add_mate(node, constraint, [own, from], Origin::Position(node, index));
            first_face.get_or_insert(from);
        }
        Ok(first_face)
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
            let reference = self.tree.own_reference(node, name, &parameter.at, &mut None)?;
            Ok::<_, Error>(attach.iter().position(|[own, _]| *own == reference))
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
        let is_angle = instance.parameters()[slot].quantity() == Quantity::Angle;
        let span = if !is_angle && (self.is_radial(node, pair[0])? || self.is_radial(node, pair[1])?) {
            self.radial_span(node, pair, number)?
        } else {
            let (from, to) = (self.plane(first, at)?, self.plane(second, at)?);
            [from, to].into_iter().for_each(|plane| self.records.graph.refer(Item::Number(number), plane));
            if is_angle { -Expr::angle(from, to) + 180.0 } else { Expr::distance(from, to) }
        };
        let is_hollow = !is_angle && !self.tree.adds(own.node);
        let value = if is_hollow { -span } else { span };
        self.edit.define(Variable::new(number), value);
        self.records.provenance[number] = Provenance::Computed;
        self.records.following.push((number, pair));
        Ok(true)
    }
}

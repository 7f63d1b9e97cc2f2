//! A flat face attached to a cylinder, as the mouth of a hole that is drilled into the side of a shaft.
//!
//! The face lies parallel to the cylinder's axis, just far enough from it that all of an opening is in the
//! air, or all of a seat in the material.

use cellform_kernel::{Nature, Vec3};
use cellform_solver::{Constraint, Element, Expr, Geometry, Sense, Variable, vector};

use super::elements::{Sort, constant};
use super::{Declarer, Item, Origin};
use crate::class::{Form, Template};
use crate::error::{Location, Result, fail};
use crate::expand::{Datum, FaceOrDatum, Place, Scope};
use crate::keywords::ShapeKind;

/// An axis this close to x counts its angles from y, as a frame does for its default x axis.
pub(super) const NEARLY_X: f64 = 0.9;

/// Circles in the shape's xy plane, as centre and radius, whose hull holds the shape's face at one end.
fn footprint(template: &Template, face: usize) -> Option<Vec<[Expr; 3]>> {
    let (sizes, zero) = (&template.dimensions, Expr::default);
    let disc = |radius: &Expr| [zero(), zero(), radius.clone()];
    let corner = |x: &Expr, y: &Expr| [x.clone(), y.clone(), zero()];
    let points = &template.profile.points;
    Some(match template.kind {
        ShapeKind::Cylinder => vec![disc(&sizes[0])],
        ShapeKind::Cone => vec![disc(&sizes[usize::from(face == 2)])],
        ShapeKind::Revolve => {
            vec![disc(&points.get(face)?[0]), disc(&points[template.profile.next(face)][0])]
        }
        ShapeKind::Block => {
            let (xs, ys) = ([zero(), sizes[0].clone()], [zero(), sizes[1].clone()]);
            xs.iter().flat_map(|x| ys.iter().map(|y| corner(x, y))).collect()
        }
        ShapeKind::Prism if points.iter().all(|[.., bulge]| bulge.as_number() == Some(0.0)) => {
            points.iter().map(|[x, y, _]| corner(x, y)).collect()
        }
        _ => return None,
    })
}

impl Declarer<'_> {
    fn attachment_line(&self, node: usize, index: usize) -> Location {
        self.tree.nodes[node].instance.entry.placement.attach[index].target.at.clone()
    }

    pub(super) fn is_radial(&mut self, node: usize, index: usize) -> Result<bool> {
        let at = self.attachment_line(node, index);
        Ok(self.element(self.links[node].attach[index][1], &at)?.1 == Sort::Cylinder)
    }

    /// Whether the node is attached to cylinders alone, so that `around` has to say which way it points.
    pub(super) fn is_aimed_by_around(&mut self, node: usize) -> Result<bool> {
        let placement = &self.tree.nodes[node].instance.entry.placement;
        let mut is_aimed =
            !placement.attach.is_empty() && (placement.mates.is_empty() || placement.around.is_some());
        for index in 0..placement.attach.len() {
            is_aimed = is_aimed && self.is_radial(node, index)?;
        }
        Ok(is_aimed)
    }

    /// Whether nothing else says how far to the side of the cylinder's axis the node lies.
    fn is_centred(&mut self, node: usize) -> Result<bool> {
        let placement = &self.tree.nodes[node].instance.entry.placement;
        Ok(placement.position.len() < 2 && placement.mates.is_empty() && self.is_aimed_by_around(node)?)
    }

    /// Two planes through the axis of the first target. The first faces as the target does where the node
    /// meets it, and the second holds that direction.
    fn meridians(&mut self, node: usize) -> Result<[Element; 2]> {
        if let Some(&known) = self.meridians.get(&node) {
            return Ok(known);
        }
        let (target, at) = (self.links[node].attach[0][1], self.attachment_line(node, 0));
        let (body, Geometry::Cylinder { point, direction, .. }, _) = self.geometry(target, &at)? else {
            fail!(Placement["around"], &at, "`{}` is no cylinder", self.tree.name_of(target));
        };
        let around = match &self.tree.nodes[node].instance.entry.placement.around {
            Some(around) => self.bind(&around.value, Scope::Entry(node), Item::Pose(node), &around.at)?,
            None => Expr::default(),
        };
        let around = self.as_variable(around);
        let axis = constant(&direction).and_then(Vec3::try_normalize).unwrap_or(Vec3::Z);
        let first = (if axis.x.abs() < NEARLY_X { Vec3::X } else { Vec3::Y }).reject_from(axis).normalize();
        let side = if self.is_convex(target, &at)? { 1.0 } else { -1.0 };
        let planes = [(first, axis.cross(first)), (axis.cross(first), -first)].map(|(u, v)| {
            let normal = [0, 1, 2]
                .map(|k| around.clone().cos() * (side * u[k]) + around.clone().sin() * (side * v[k]));
            self.add_element(body, target.node, Geometry::Plane { point: point.clone(), normal })
        });
        self.meridians.insert(node, planes);
        Ok(planes)
    }

    /// How far the attached face reaches to either side of the cylinder's axis, if that is known.
    fn half_width(&mut self, node: usize, own: FaceOrDatum, at: &Location) -> Result<Option<Expr>> {
        let instance = &*self.tree.nodes[node].instance;
        let is_plain = self.is_centred(node)? && self.looks_along_z(node, own, at)?;
        let (true, Place::Face(face), Some(class), Some(form)) =
            (is_plain, own.place, &instance.class, &instance.form)
        else {
            return Ok(None);
        };
        let templates = Form::templates(class, &instance.profiles(), instance.first)?;
        // Unturned, the feature's x axis runs along the cylinder.
        let angle = Expr::from(Variable::new(instance.angle));
        let sideways = |[x, y]: [Expr; 2]| x * angle.clone().sin() + y * angle.clone().cos();
        let mut reach = Expr::default();
        for &(shape, face) in &form.faces[face].parts {
            let template = &templates[shape];
            let upright = template.turn.filter(|turn| turn[2].cross(Vec3::Z) == Vec3::ZERO);
            let Some((turn, circles)) = upright.zip(footprint(template, face)) else { return Ok(None) };
            for [x, y, radius] in circles {
                let centre = [0, 1].map(|k| {
                    template.placement.at[k].clone() + x.clone() * turn[0][k] + y.clone() * turn[1][k]
                });
                reach = reach.max(sideways(centre).abs() + radius);
            }
        }
        Ok(Some(reach))
    }

    /// How far the attached face lies from the cylinder's axis, towards the cylinder's air side.
    fn level(&mut self, node: usize, index: usize) -> Result<Expr> {
        let ([own, target], at) = (self.links[node].attach[index], self.attachment_line(node, index));
        let (radius, is_convex) = (self.radius(target, &at)?, self.is_convex(target, &at)?);
        let level = if is_convex == (self.tree.nodes[own.node].instance.nature == Nature::Remove) {
            radius
        } else {
            // Without a width to go by, only the plane through the axis is sure to be deep enough.
            let to_chord = |half: Expr| ((radius.clone() - half.clone()) * (radius + half)).max(0.0).sqrt();
            self.half_width(node, own, &at)?.map_or_else(Expr::default, to_chord)
        };
        self.records.graph.reads(Item::Pose(node), &level);
        Ok(if is_convex { level } else { -level })
    }

    pub(super) fn attach_radially(&mut self, node: usize, index: usize, is_implied: bool) -> Result<()> {
        let ([own, target], at) = (self.links[node].attach[index], self.attachment_line(node, index));
        let (own, (cylinder, _)) = (self.plane(own, &at)?, self.element(target, &at)?);
        let origin = Origin::Attach(node, index);
        let seated = Constraint::distance(own, cylinder, self.level(node, index)?);
        self.add_mate(node, if is_implied { seated.implied() } else { seated }, [own, cylinder], origin);
        if index == 0 && self.is_aimed_by_around(node)? {
            let [facing, holding] = self.meridians(node)?;
            self.add_mate(node, Constraint::parallel(own, facing, Sense::Opposite), [own, facing], origin);
            if self.is_centred(node)? {
                let (centre, _) =
                    self.element(FaceOrDatum { node, place: Place::Datum(Datum::Origin) }, &at)?;
                self.add_mate(node, Constraint::coincident(centre, holding), [centre, holding], origin);
            }
        }
        Ok(())
    }

    /// The first target's axis, for the node's x axis to follow when no position gives it a direction.
    pub(super) fn along_cylinder(&mut self, node: usize) -> Result<Element> {
        let (target, at) = (self.links[node].attach[0][1], self.attachment_line(node, 0));
        let (body, geometry, _) = self.geometry(target, &at)?;
        let direction = match geometry {
            Geometry::Cylinder { direction, .. } => direction.map(|coordinate| -coordinate),
            _ => vector(-Vec3::Z),
        };
        Ok(self.add_element(body, target.node, Geometry::Axis { point: vector(Vec3::ZERO), direction }))
    }

    /// From one attached face to the opposite one, along the air side of the first's target. At least one
    /// of the two targets is a cylinder.
    pub(super) fn radial_span(&mut self, node: usize, mut pair: [usize; 2], number: usize) -> Result<Expr> {
        pair.sort_unstable();
        if !self.is_radial(node, pair[1])? {
            pair.swap(0, 1);
        }
        let at = self.attachment_line(node, pair[0]);
        let [first, second] = pair.map(|index| self.element(self.links[node].attach[index][1], &at));
        let (first, second) = (first?.0, second?.0);
        let (reference, start) = match self.is_radial(node, pair[0])? {
            false => (first, Expr::default()),
            true if pair[0] == 0 && self.is_aimed_by_around(node)? => {
                (self.meridians(node)?[0], self.level(node, 0)?)
            }
            true => fail!(
                Placement["around"],
                &at,
                "a feature between two cylinders needs `around`, and no other attachment"
            ),
        };
        let span = Expr::distance(reference, second) - self.level(node, pair[1])? - start;
        [first, reference, second]
            .into_iter()
            .for_each(|element| self.records.graph.refer(Item::Number(number), element));
        self.records.graph.reads(Item::Number(number), &span);
        Ok(span)
    }
}

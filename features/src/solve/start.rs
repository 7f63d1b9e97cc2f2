//! Where a feature starts when the file neither says so nor places it fully: in the middle of the face
//! that it is attached to. The origin would be a corner, from which half of all distances lead into the air.

use cellform_kernel::Vec3;
use cellform_solver::{Body, Element, Expr, Geometry, vector};

use super::radial::NEARLY_X;
use super::{Declarer, Item};
use crate::class::{Form, Template};
use crate::error::Result;
use crate::expand::{Datum, FaceOrDatum, Place};
use crate::keywords::ShapeKind;

/// A point of the shape, in its own frame, that lies over the middle of a face.
fn middle(template: &Template, face: usize) -> [Expr; 3] {
    let (sizes, profile) = (&template.dimensions, &template.profile.points);
    let mean = |axis: usize| match profile.get(face) {
        Some(start) => (start[axis].clone() + profile[template.profile.next(face)][axis].clone()) / 2.0,
        None => {
            profile.iter().fold(Expr::default(), |sum, point| sum + point[axis].clone())
                / profile.len() as f64
        }
    };
    let (half, zero) = (|size: usize| sizes[size].clone() / 2.0, Expr::default);
    match template.kind {
        ShapeKind::Block => [half(0), half(1), half(2)],
        ShapeKind::Cylinder | ShapeKind::Cone => [zero(), zero(), half(sizes.len() - 1)],
        ShapeKind::Prism => [mean(0), mean(1), half(0)],
        ShapeKind::Revolve => [zero(), zero(), mean(1)],
        ShapeKind::Loft => [mean(0), mean(1), zero()],
        ShapeKind::Sweep => template
            .end_of(face)
            .and_then(|which| template.end_face(which))
            .map_or(vector(Vec3::ZERO), |end| end.0),
        ShapeKind::Import => {
            let bounds = template.body_face(face).map(|face| face.bounds());
            vector(bounds.map_or(Vec3::ZERO, |bounds| bounds.min.midpoint(bounds.max)))
        }
        _ => vector(Vec3::ZERO),
    }
}

impl Declarer<'_> {
    /// Whether attachments and positions are too few to say where on its face a node lies.
    fn can_slide(&mut self, node: usize) -> Result<bool> {
        let def = &self.tree.nodes[node].instance.entry.placement;
        let mut stops = def.position.len() + usize::from(self.is_aimed_by_around(node)?);
        let mut normals: Vec<Vec3> = Vec::new();
        for (&[own, _], attachment) in self.links[node].attach.iter().zip(&def.attach) {
            if stops < 2
                && let Some(normal) = self.local_normal(own, &attachment.target.at)?
            {
                let is_new = !normals.iter().any(|&other| other == normal || other == -normal);
                stops += usize::from(is_new && !normals.is_empty());
                normals.push(normal);
            }
        }
        Ok(stops < 2)
    }

    /// The datum of the first target that the node's x axis starts out pointing away from: the usual default,
    /// but in the target's frame, so that turning a model turns its loose features along.
    pub(super) fn default_heading(&mut self, node: usize) -> Result<Option<Element>> {
        let Some(&[_, target]) = self.links[node].attach.first() else { return Ok(None) };
        let at = &self.tree.nodes[node].instance.entry.at;
        let is_along_x = self.local_normal(target, at)?.is_some_and(|normal| normal.x.abs() >= NEARLY_X);
        let datum = FaceOrDatum { node: target.node, place: Place::Datum(Datum::Plane(is_along_x.into())) };
        self.plane(datum, at).map(Some)
    }

    /// In the coordinates that the node is placed in. None where the start makes no difference.
    pub(super) fn default_start(&mut self, node: usize) -> Result<Option<[Expr; 3]>> {
        let def = &self.tree.nodes[node].instance.entry.placement;
        let first = self.links[node].attach.first().filter(|_| def.at.is_none() && def.mates.is_empty());
        let Some(&[_, target]) = first else { return Ok(None) };
        let host = &*self.tree.nodes[target.node].instance;
        let (Place::Face(face), Some(class), Some(form), true) =
            (target.place, &host.class, &host.form, self.can_slide(node)?)
        else {
            return Ok(None);
        };
        let (shape, face) = form.faces[face].parts[0];
        let template = &Form::templates(class, &host.profiles(), host.first)?[shape];
        let (Some(turn), local) = (template.turn, middle(template, face)) else { return Ok(None) };
        let point = [0, 1, 2].map(|row| {
            (0..3).fold(template.placement.at[row].clone(), |sum, k| sum + local[k].clone() * turn[k][row])
        });
        let point = self.add_element(Body::new(target.node), target.node, Geometry::Point(point));
        self.records.graph.refer(Item::Pose(node), point);
        Ok(Some(
            Vec3::AXES.map(|axis| Expr::distance(self.given(node, Geometry::plane(Vec3::ZERO, axis)), point)),
        ))
    }
}

//! Faces and datums as elements of the solver's. A plane's normal points to its air side.

use cellform_kernel::{BodyFace, Side, SurfaceGeometry, Vec3};
use cellform_solver::{Body, Element, Expr, Geometry, vector};

use super::{Check, Declarer, Item};
use crate::class::{Class, Form, Template, body_plane};
use crate::error::{Location, Result, fail};
use crate::expand::{Assumption, Datum, FaceOrDatum, Instance, Place};
use crate::keywords::ShapeKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Point,
    Sphere,
    Axis,
    Cylinder,
    Plane,
}

impl Sort {
    pub(super) fn has_direction(self) -> bool {
        !matches!(self, Sort::Point | Sort::Sphere)
    }

    pub(super) fn in_words(self) -> &'static str {
        match self {
            Sort::Point => "a point",
            Sort::Sphere => "a sphere",
            Sort::Axis => "an axis",
            Sort::Cylinder => "a cylinder",
            Sort::Plane => "flat",
        }
    }
}

/// A face in its shape's frame. A cone or torus stands for its axis.
#[derive(Clone, Debug, PartialEq)]
struct Surface {
    sort: Sort,
    point: [Expr; 3],
    /// The axis, or the outward normal up to its sign.
    direction: [Expr; 3],
    radius: Expr,
}

/// Leaves out the terms of no weight, so that a face depends only on the numbers that move it.
fn weighted<'a>(terms: impl IntoIterator<Item = (f64, &'a Expr)>) -> Expr {
    let terms = terms.into_iter().filter(|(weight, term)| *weight != 0.0 && term.as_number() != Some(0.0));
    let scaled = terms.map(|(weight, term)| if weight == 1.0 { term.clone() } else { term.clone() * weight });
    scaled.reduce(|sum, term| sum + term).unwrap_or_default()
}

fn length(vector: &[Expr; 3]) -> Expr {
    vector.iter().fold(Expr::default(), |sum, own| sum + own.clone() * own.clone()).sqrt()
}

pub(super) fn constant(vector: &[Expr; 3]) -> Option<Vec3> {
    Some(Vec3::new(vector[0].as_number()?, vector[1].as_number()?, vector[2].as_number()?))
}

impl Surface {
    fn on_z(sort: Sort, radius: Expr) -> Surface {
        Surface { sort, point: vector(Vec3::ZERO), direction: vector(Vec3::Z), radius }
    }

    fn plane(outward: Vec3, axis: usize, coordinate: Expr) -> Surface {
        let mut point = vector(Vec3::ZERO);
        point[axis] = coordinate;
        Surface { sort: Sort::Plane, point, direction: vector(outward), radius: Expr::default() }
    }

    fn cap(is_top: bool, height: &Expr) -> Surface {
        if is_top {
            Surface::plane(Vec3::Z, 2, height.clone())
        } else {
            Surface::plane(-Vec3::Z, 2, Expr::default())
        }
    }

    /// The bulge is the tangent of a quarter of the sweep.
    fn of_arc([x, y]: [&Expr; 2], [next_x, next_y]: [&Expr; 2], bulge: &Expr) -> Surface {
        let (along_x, along_y) = (next_x.clone() - x.clone(), next_y.clone() - y.clone());
        let squared = bulge.clone() * bulge.clone();
        let aside = (-squared.clone() + 1.0) / (bulge.clone() * 4.0);
        let point = [
            (x.clone() + next_x.clone()) / 2.0 - along_y.clone() * aside.clone(),
            (y.clone() + next_y.clone()) / 2.0 + along_x.clone() * aside,
            Expr::default(),
        ];
        let chord = (along_x.clone() * along_x + along_y.clone() * along_y).sqrt();
        Surface {
            point,
            ..Surface::on_z(Sort::Cylinder, chord * (squared + 1.0) / (bulge.clone().abs() * 4.0))
        }
    }

    fn of_profile(template: &Template, side: usize) -> Surface {
        let ([x, y, bulge], [next_x, next_y, _]) =
            (&template.profile.points[side], &template.profile.points[template.profile.next(side)]);
        let straight = bulge.as_number() == Some(0.0);
        match template.kind {
            ShapeKind::Revolve if straight && y == next_y => Surface::plane(Vec3::Z, 2, y.clone()),
            ShapeKind::Revolve if straight && x == next_x => Surface::on_z(Sort::Cylinder, x.clone()),
            ShapeKind::Revolve => Surface::on_z(Sort::Axis, Expr::default()),
            _ if !straight => Surface::of_arc([x, y], [next_x, next_y], bulge),
            _ if x == next_x => Surface::plane(Vec3::X, 0, x.clone()),
            _ if y == next_y => Surface::plane(Vec3::Y, 1, y.clone()),
            _ => Surface {
                sort: Sort::Plane,
                point: [x.clone(), y.clone(), Expr::default()],
                direction: [next_y.clone() - y.clone(), x.clone() - next_x.clone(), Expr::default()],
                radius: Expr::default(),
            },
        }
    }

    fn of_body(face: BodyFace) -> Option<Surface> {
        let (sort, (point, direction), radius) = match face.surface() {
            SurfaceGeometry::Cylinder { frame, radius } => {
                (Sort::Cylinder, (frame.origin(), frame.z()), radius)
            }
            SurfaceGeometry::Sphere { frame, radius } => (Sort::Sphere, (frame.origin(), frame.z()), radius),
            SurfaceGeometry::Cone { frame, .. } | SurfaceGeometry::Torus { frame, .. } => {
                (Sort::Axis, (frame.origin(), frame.z()), 0.0)
            }
            _ => (Sort::Plane, body_plane(face)?, 0.0),
        };
        Some(Surface { sort, point: vector(point), direction: vector(direction), radius: radius.into() })
    }

    fn of(template: &Template, face: usize) -> Option<Surface> {
        let (sizes, sides) = (&template.dimensions, template.profile.points.len());
        if let Some((point, direction)) = template.end_of(face).and_then(|which| template.end_face(which)) {
            return Some(Surface { sort: Sort::Plane, point, direction, radius: Expr::default() });
        }
        Some(match template.kind {
            ShapeKind::Sweep => {
                let (point, direction) = template.end_face(face.checked_sub(sides + 2)?)?;
                Surface { sort: Sort::Axis, point, direction, radius: Expr::default() }
            }
            ShapeKind::Helix | ShapeKind::Thread => Surface::on_z(Sort::Axis, Expr::default()),
            ShapeKind::Loft | ShapeKind::Blend | ShapeKind::Bevel | ShapeKind::Shell => return None,
            ShapeKind::Prism if template.profile.is_curve(face) => return None,
            _ if face < sides => Surface::of_profile(template, face),
            ShapeKind::Block if face % 2 == 1 => {
                Surface::plane(Vec3::AXES[face / 2], face / 2, sizes[face / 2].clone())
            }
            ShapeKind::Block => Surface::plane(-*Vec3::AXES.get(face / 2)?, face / 2, Expr::default()),
            ShapeKind::Cylinder if face == 0 => Surface::on_z(Sort::Cylinder, sizes[0].clone()),
            ShapeKind::Cone | ShapeKind::Torus if face == 0 => Surface::on_z(Sort::Axis, Expr::default()),
            ShapeKind::Cylinder | ShapeKind::Cone => Surface::cap(face == 2, sizes.last()?),
            ShapeKind::Prism => Surface::cap(face > sides, sizes.last()?),
            ShapeKind::Import => Surface::of_body(template.body_face(face)?)?,
            ShapeKind::Sphere => Surface::on_z(Sort::Sphere, sizes[0].clone()),
            _ => Surface::on_z(Sort::Point, Expr::default()),
        })
    }

    /// In the feature's frame, where the shape's turn is constant.
    fn placed(mut self, template: &Template) -> Surface {
        let Some(turn) = template.turn else { return self };
        let turned =
            |v: &[Expr; 3], row: usize| weighted((0..3).map(|column| (turn[column][row], &v[column])));
        let at = &template.placement.at;
        self.point = [0, 1, 2].map(|row| match turned(&self.point, row) {
            // The top of a hole is at `-depth + depth`, and does not move with the depth.
            offset if at[row] == -offset.clone() => Expr::default(),
            offset => weighted([(1.0, &at[row]), (1.0, &offset)]),
        });
        self.direction = [0, 1, 2].map(|row| turned(&self.direction, row));
        if let (Sort::Plane, Some(normal)) =
            (self.sort, constant(&self.direction).and_then(Vec3::try_normalize))
        {
            let offset = weighted(normal.to_array().into_iter().zip(&self.point));
            self.point = normal.to_array().map(|weight| weighted([(weight, &offset)]));
        }
        self
    }

    fn geometry(self) -> Geometry {
        let Surface { sort, point, direction, radius } = self;
        match sort {
            Sort::Point => Geometry::Point(point),
            Sort::Sphere => Geometry::Sphere { centre: point, radius },
            Sort::Axis => Geometry::Axis { point, direction },
            Sort::Cylinder => Geometry::Cylinder { point, direction, radius },
            Sort::Plane => Geometry::Plane { point, normal: direction },
        }
    }
}

/// The instance's shapes. Each coordinate of a profile is a number of its own, so where both ends of one of
/// the `sides` have the same formula they are given the same number, and the side is seen to be level or upright.
fn templates_for(instance: &Instance, class: &Class, sides: &[(usize, usize)]) -> Result<Vec<Template>> {
    let mut templates = Form::templates(class, &instance.profiles(), instance.first)?;
    let formula = |coordinate: &Expr| {
        let nth =
            coordinate.as_variable()?.index().checked_sub(instance.first + instance.parameters().len())?;
        instance.coordinates().nth(nth)
    };
    for &(shape, side) in sides {
        let profile = &mut templates[shape].profile;
        let Some(start) = profile.points.get(side).cloned() else { continue };
        let next = profile.next(side);
        for (start, end) in start.into_iter().zip(&mut profile.points[next]).take(2) {
            if formula(&start).is_some_and(|start| formula(end) == Some(start)) {
                *end = start;
            }
        }
    }
    Ok(templates)
}

impl Declarer<'_> {
    /// Declares the faces of a feature that others may slide on, for their freedoms to be named after. It
    /// leaves out those that would need a further body or assumption.
    pub(super) fn declare_landmarks(&mut self, node: usize) {
        const MOST_FACES: usize = 16;
        let instance = &*self.tree.nodes[node].instance;
        let is_simple = |shape: &Template| {
            shape.turn.is_some() && shape.profile.points.iter().all(|point| constant(point).is_some())
        };
        let Some(form) = instance.form.as_ref().filter(|form| form.templates.iter().all(is_simple)) else {
            return;
        };
        for face in 0..form.faces.len().min(MOST_FACES) {
            // A face that nothing can refer to is no landmark, and no fault.
            let _ = self.element(FaceOrDatum { node, place: Place::Face(face) }, &instance.entry.at);
        }
    }

    pub(super) fn element(&mut self, reference: FaceOrDatum, at: &Location) -> Result<(Element, Sort)> {
        if let Some(&known) = self.elements.get(&reference) {
            return Ok(known);
        }
        let (body, geometry, sort) = self.geometry(reference, at)?;
        let element = self.add_named_element(body, reference.node, self.tree.place_name(reference), geometry);
        self.elements.insert(reference, (element, sort));
        Ok((element, sort))
    }

    pub(super) fn plane(&mut self, reference: FaceOrDatum, at: &Location) -> Result<Element> {
        match self.element(reference, at)? {
            (element, Sort::Plane) => Ok(element),
            _ => fail!(
                Placement[&self.tree.name_of(reference)],
                at,
                "`{}` is not flat, and a plane is needed here",
                self.tree.name_of(reference)
            ),
        }
    }

    /// An element on `body`, which moves with `node`.
    pub(super) fn add_element(&mut self, body: Body, node: usize, geometry: Geometry) -> Element {
        self.add_named_element(body, node, "", geometry)
    }

    fn add_named_element(&mut self, body: Body, node: usize, name: &str, geometry: Geometry) -> Element {
        let element = self.edit.element(body, name, geometry.clone());
        let (graph, item) = (&mut self.records.graph, Item::Element(element));
        graph.link(item, Item::Pose(node));
        let expressions: Vec<&Expr> = match &geometry {
            Geometry::Point(point) => point.iter().collect(),
            Geometry::Axis { point, direction } | Geometry::Plane { point, normal: direction } => {
                point.iter().chain(direction).collect()
            }
            Geometry::Cylinder { point, direction, radius } => {
                point.iter().chain(direction).chain([radius]).collect()
            }
            Geometry::Sphere { centre, radius } => centre.iter().chain([radius]).collect(),
            _ => vec![],
        };
        expressions.into_iter().for_each(|expr| graph.reads(item, expr));
        element
    }

    /// The geometry of a face or datum, and the body in whose frame it is.
    pub(super) fn geometry(
        &mut self,
        reference: FaceOrDatum,
        at: &Location,
    ) -> Result<(Body, Geometry, Sort)> {
        let (mut body, instance) = (Body::new(reference.node), &self.tree.nodes[reference.node].instance);
        let (face, class, form) = match (reference.place, &instance.class, &instance.form) {
            (Place::Face(face), Some(class), Some(form)) => (face, class, form),
            (Place::Datum(Datum::Plane(axis)), ..) => {
                return Ok((body, Geometry::plane(Vec3::ZERO, -Vec3::AXES[axis]), Sort::Plane));
            }
            (Place::Under(node, face), ..) => {
                return self.under(reference.node, FaceOrDatum { node, place: Place::Face(face) }, at);
            }
            (Place::Datum(Datum::Axis), ..) => {
                return Ok((body, Geometry::axis(Vec3::ZERO, Vec3::Z), Sort::Axis));
            }
            _ => return Ok((body, Geometry::point(Vec3::ZERO), Sort::Point)),
        };
        let parts = &form.faces[face].parts;
        let templates = templates_for(instance, class, parts)?;
        let placed = |&(shape, face): &(usize, usize)| {
            Some(Surface::of(&templates[shape], face)?.placed(&templates[shape]))
        };
        let (shape, side) = parts[0];
        let comparable = |other: &(usize, usize)| {
            other.0 == shape || (templates[other.0].turn.and(templates[shape].turn)).is_some()
        };
        let one_surface = |first: &Surface| {
            parts[1..].iter().all(|part| comparable(part) && placed(part).as_ref() == Some(first))
        };
        let Some(mut surface) = placed(&parts[0]).filter(one_surface) else {
            let name = self.tree.name_of(reference);
            fail!(
                Placement[&name],
                at,
                "`{name}` lies on no single plane and about no single axis, so nothing can refer to it"
            );
        };
        let template = &templates[shape];
        let is_side =
            template.profile.points.len().max(if template.kind == ShapeKind::Block { 4 } else { 0 }) > side;
        if surface.sort == Sort::Cylinder && template.draft.is_some() {
            surface.sort = Sort::Axis;
        }
        if surface.sort == Sort::Plane {
            let outward = side >= template.profile.points.len()
                || self.is_outward(reference.node, template, (shape, side), at);
            if let Some((level, slope)) = template.lean().filter(|_| is_side) {
                let rise =
                    if template.turn.is_some() { level } else { level - template.placement.at[2].clone() };
                surface.direction[2] = length(&surface.direction) * if outward { slope } else { -slope };
                surface.point[2] = rise;
            }
            if outward != self.tree.adds(reference.node) {
                surface.direction = surface.direction.map(|coordinate| -coordinate);
            }
        }
        if template.turn.is_none() {
            body = self.edit.fixed_body(&self.tree.nodes[reference.node].name, template.placement.clone());
            self.edit.nest(body, Body::new(reference.node));
            // The shape's own body is not among the nodes, so what turns it counts as moving the feature.
            let dimensions = instance.first..instance.angle;
            dimensions
                .for_each(|number| self.records.graph.link(Item::Pose(reference.node), Item::Number(number)));
        }
        let sort = surface.sort;
        Ok((body, surface.geometry(), sort))
    }

    /// The inner side of the wall that a shell leaves under a face.
    fn under(&mut self, shell: usize, outer: FaceOrDatum, at: &Location) -> Result<(Body, Geometry, Sort)> {
        let instance = &*self.tree.nodes[shell].instance;
        let own =
            instance.class.as_ref().map(|class| Form::templates(class, &[], instance.first)).transpose()?;
        let thickness = own.map_or(Expr::default(), |own| own[0].dimensions[0].clone());
        let (body, geometry, sort) = self.geometry(outer, at)?;
        self.records.graph.link(Item::Pose(shell), Item::Pose(outer.node));
        let inward = if sort == Sort::Plane || self.is_convex(outer, at)? { -thickness } else { thickness };
        let geometry = match geometry {
            Geometry::Plane { point, normal } => Geometry::Plane {
                point: [0, 1, 2]
                    .map(|k| point[k].clone() + normal[k].clone() / length(&normal) * inward.clone()),
                normal: normal.map(|coordinate| -coordinate),
            },
            Geometry::Cylinder { point, direction, radius } => {
                Geometry::Cylinder { point, direction, radius: radius + inward }
            }
            Geometry::Sphere { centre, radius } => Geometry::Sphere { centre, radius: radius + inward },
            same => same,
        };
        Ok((body, geometry, sort))
    }

    /// Zero for anything but a cylinder.
    pub(super) fn radius(&mut self, reference: FaceOrDatum, at: &Location) -> Result<Expr> {
        Ok(match self.geometry(reference, at)?.1 {
            Geometry::Cylinder { radius, .. } => radius,
            _ => Expr::default(),
        })
    }

    /// Whether the air side of a cylinder or sphere is the one away from its middle.
    pub(super) fn is_convex(&mut self, reference: FaceOrDatum, at: &Location) -> Result<bool> {
        if let Place::Under(node, face) = reference.place {
            return Ok(!self.is_convex(FaceOrDatum { node, place: Place::Face(face) }, at)?);
        }
        let instance = &*self.tree.nodes[reference.node].instance;
        let (Place::Face(face), Some(class), Some(form)) = (reference.place, &instance.class, &instance.form)
        else {
            return Ok(true);
        };
        let parts = &form.faces[face].parts;
        let (shape, side) = parts[0];
        let template = &templates_for(instance, class, parts)?[shape];
        let is_rim = side >= template.profile.points.len()
            || self.is_outward(reference.node, template, (shape, side), at);
        let is_hollow = template.body_face(side).is_some_and(|face| face.inside() == Side::Front);
        Ok((is_rim && !is_hollow) == self.tree.adds(reference.node))
    }

    /// Whether the normal that a side's formulas suggest points out of the shape. That depends on which way
    /// round the profile runs, which for a profile of formulas only a solution tells.
    fn is_outward(
        &mut self,
        node: usize,
        template: &Template,
        (shape, side): (usize, usize),
        at: &Location,
    ) -> bool {
        let direction = match Surface::of(template, side) {
            Some(Surface { sort: Sort::Cylinder, .. }) => vector(Vec3::X),
            Some(Surface { direction, .. }) => direction,
            None => return true,
        };
        if template.profile.points.iter().all(|point| constant(point).is_some())
            && template.profile.is_primitive()
        {
            let outward = template.outward_normal(side, &[]).zip(constant(&direction));
            return outward.is_none_or(|(outward, suggested)| outward.dot(suggested) > 0.0);
        }
        let assumption = Assumption::Outward { shape, side };
        self.records.checks.push(Check { node, assumption, values: direction.into(), at: at.clone() });
        self.assumed.get(&self.tree.nodes[node].instance, assumption) == 1
    }
}

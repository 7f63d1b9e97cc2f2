//! The shapes, faces and measures of a class, ready to be evaluated.

use cellform_kernel::Shape;
use cellform_solver::{Expr, Variable};

use super::faces::{NamedFace, named_faces};
use super::{Class, Template};
use crate::error::{Error, Result, fail};
use crate::keywords::ShapeKind;
use crate::read::{Number, Outline, Profile, Quantity};

/// The profile that an instance has for each parameter of its class that is one.
pub(crate) type Profiles<'a> = [(usize, &'a Profile)];

/// Its expressions read an instance's own numbers, counted from zero: the class's parameters, then the
/// coordinates of the instance's profiles that are no literals.
#[derive(Debug)]
pub(crate) struct Form {
    pub templates: Vec<Template>,
    pub faces: Vec<NamedFace>,
    /// Each measured parameter, and its direction.
    pub measures: Vec<(usize, [Expr; 3])>,
    /// For each shape, the named face of each numbered one.
    face_of: Vec<Vec<Option<usize>>>,
}

impl Form {
    pub(crate) fn new(class: &Class, profiles: &Profiles) -> Result<Form> {
        let templates = Form::templates(class, profiles, 0)?;
        let points: Vec<usize> = templates.iter().map(|template| template.profile.len()).collect();
        let faces = named_faces(class, &points)?;
        let mut face_of = vec![Vec::new(); templates.len()];
        for (index, face) in faces.iter().enumerate() {
            for &(shape, number) in &face.parts {
                let table = &mut face_of[shape];
                table.resize(table.len().max(number + 1), None);
                table[number] = Some(index);
            }
        }
        for parameter in &class.parameters {
            let is_face = |name: &&String| faces.iter().any(|face| crate::names::alike(&face.name, name));
            if let Some(name) = parameter.def.between.iter().flatten().find(|name| !is_face(name)) {
                return Err(
                    Error::unknown("face", name, faces.iter().map(|f| f.name.as_str())).at(&parameter.at)
                );
            }
        }
        let mut measures = Vec::new();
        for (name, direction) in &class.measured {
            measures
                .push((class.known_slot(&name.value, &name.at)?, class.bind_vector(direction, 0, &name.at)?));
        }
        Ok(Form { templates, faces, measures, face_of })
    }

    /// The class's shapes for an instance whose numbers start at variable `first`.
    pub(crate) fn templates(class: &Class, profiles: &Profiles, first: usize) -> Result<Vec<Template>> {
        let mut next = first + class.parameters.len();
        let mut coordinate = |number: &Number| match number.literal() {
            Some(value) => Expr::from(value),
            None => {
                next += 1;
                Variable::new(next - 1).into()
            }
        };
        let mut bound = Vec::new();
        for &(slot, profile) in profiles {
            bound.push((
                slot,
                profile.iter().map(|point| point.each_ref().map(&mut coordinate)).collect::<Vec<_>>(),
            ));
        }
        let template = |shape: &crate::read::ShapeDef| {
            let profile = match &shape.outline {
                Outline::None => vec![],
                Outline::Given(points) => points
                    .iter()
                    .map(|point| class.bind_vector(point, first, &shape.at))
                    .collect::<Result<_>>()?,
                Outline::Parameter(name) => {
                    let slot = class.known_slot(&name.value, &name.at)?;
                    match bound.iter().find(|(other, _)| *other == slot) {
                        Some((_, profile)) if class.parameters[slot].quantity() == Quantity::Profile => {
                            profile.clone()
                        }
                        _ => {
                            fail!(Value[&name.value], &name.at, "`{}` needs `kind = \"profile\"`", name.value)
                        }
                    }
                }
            };
            Template::new(class, shape, profile, first)
        };
        class.shapes.iter().map(|shape| template(shape)).collect()
    }

    pub(super) fn point_counts(&self) -> Vec<usize> {
        self.templates.iter().map(|template| template.profile.len()).collect()
    }

    /// The named face for a face of the kernel's `shape`, which template `index` gave.
    pub(crate) fn face_of(&self, index: usize, shape: &Shape, face: usize, mirrored: bool) -> Option<usize> {
        let number = match self.templates[index].kind {
            ShapeKind::Block => super::template::block_face(shape, face, mirrored)?,
            _ => face,
        };
        *self.face_of[index].get(number)?
    }
}

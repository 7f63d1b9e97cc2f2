//! The shapes, faces and measures of a class, ready to be evaluated.

use cellform_kernel::Shape;
use cellform_solver::{Expr, Variable};

use super::faces::{NamedFace, named_faces};
use super::{Class, Template};
use crate::error::{Error, ErrorKind, Location, Result, fail};
use crate::keywords::ShapeKind;
use crate::read::{Number, Outline, Profile, Quantity, ShapeDef};
use crate::sketch::{Program, Sketch, Step};

/// The profile that an instance has for each parameter of its class that is one, and its line.
pub(crate) type Profiles<'a> = [(usize, &'a Profile, &'a Location)];

/// Its expressions read an instance's own numbers, counted from zero: the class's parameters, then the
/// coordinates of the instance's profiles that are no literals, then the steps.
#[derive(Debug)]
pub(crate) struct Form {
    pub templates: Vec<Template>,
    pub faces: Vec<NamedFace>,
    /// Each measured parameter, and its direction.
    pub measures: Vec<(usize, [Expr; 3])>,
    pub steps: Vec<Step>,
    /// For each shape, the named face of each numbered one.
    face_of: Vec<Vec<Option<usize>>>,
}

impl Form {
    pub(crate) fn new(class: &Class, profiles: &Profiles) -> Result<Form> {
        let (templates, steps) = Form::templates_and_steps(class, profiles, 0)?;
        let faces = named_faces(class, &Vec::from_iter(templates.iter().map(|template| &template.profile)))?;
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
        Ok(Form { templates, faces, measures, steps, face_of })
    }

    /// That of a combined group, which has the faces of its members and no shapes of its own.
    pub(crate) fn of_group(names: impl Iterator<Item = String>) -> Form {
        Form {
            templates: vec![],
            faces: names.map(NamedFace::of_member).collect(),
            measures: vec![],
            steps: vec![],
            face_of: vec![],
        }
    }

    /// The class's shapes for an instance whose numbers start at variable `first`.
    pub(crate) fn templates(class: &Class, profiles: &Profiles, first: usize) -> Result<Vec<Template>> {
        Ok(Form::templates_and_steps(class, profiles, first)?.0)
    }

    pub(crate) fn templates_and_steps(
        class: &Class,
        profiles: &Profiles,
        first: usize,
    ) -> Result<(Vec<Template>, Vec<Step>)> {
        let mut next = first + class.parameters.len();
        let mut coordinate = |number: &Number| match number.literal() {
            Some(value) => Expr::from(value),
            None => {
                next += 1;
                Variable::new(next - 1).into()
            }
        };
        let bound: Vec<Vec<Expr>> = profiles
            .iter()
            .map(|(_, profile, _)| profile.numbers.iter().map(&mut coordinate).collect())
            .collect();
        let program = Program::new(next);
        let template = |shape: &ShapeDef| {
            let [outline, path] = [&shape.outline, &shape.path].map(|outline| match outline {
                Outline::None => Ok(None),
                Outline::Given(profile) => {
                    let numbers = profile.numbers.iter().map(|number| class.bind(number, first, &shape.at));
                    Ok(Some((profile, numbers.collect::<Result<Vec<_>>>()?, None, &shape.at)))
                }
                Outline::Parameter(name) => {
                    let slot = class.known_slot(&name.value, &name.at)?;
                    match profiles.iter().zip(&bound).find(|(own, _)| own.0 == slot) {
                        Some((own, numbers)) if class.parameters[slot].quantity() == Quantity::Profile => {
                            Ok(Some((own.1, numbers.clone(), Some(name.value.as_str()), own.2)))
                        }
                        _ => {
                            fail!(Value[&name.value], &name.at, "`{}` needs `kind = \"profile\"`", name.value)
                        }
                    }
                }
            });
            let refusal = |key: &str, at: &Location, complaint: &str| {
                Error::new(ErrorKind::Value, format!("`{key}` {complaint}")).at(at).named(key)
            };
            let mut template = Template::new(class, shape, first)?;
            if let Some((profile, numbers, key, at)) = outline? {
                let refusal = |complaint: &str| refusal(key.unwrap_or("profile"), at, complaint);
                template.sections =
                    profile.sketches(&numbers, &program).map_err(|complaint| refusal(&complaint))?;
                template.profile = template.sections.remove(0);
                match (
                    shape.kind == ShapeKind::Loft,
                    template.profile.level.is_some(),
                    template.sections.is_empty(),
                ) {
                    (true, true, false) | (false, false, true) => {}
                    (true, ..) => return Err(refusal("must list two or more sections, each { z, profile }")),
                    _ => return Err(refusal("must be one outline; only a loft has sections")),
                }
            }
            if let Some((profile, numbers, key, at)) = path? {
                template.path = profile
                    .path(&numbers)
                    .map_err(|complaint| refusal(key.unwrap_or("path"), at, &complaint))?;
            }
            Ok(template)
        };
        let templates = class.shapes.iter().map(|shape| template(shape)).collect::<Result<_>>()?;
        Ok((templates, program.into_steps()))
    }

    pub(super) fn sketches(&self) -> Vec<&Sketch> {
        self.templates.iter().map(|template| &template.profile).collect()
    }

    /// Whether any of its solids is more than a primitive of the kernel.
    pub(crate) fn is_derived(&self) -> bool {
        self.templates.iter().any(|template| template.is_drawn() || template.kind.is_operation())
    }

    /// The named face for a shape's own number.
    pub(crate) fn named_face(&self, index: usize, number: usize) -> Option<usize> {
        *self.face_of[index].get(number)?
    }

    /// The named face for a face of the kernel's `shape`, which template `index` gave.
    pub(crate) fn face_of(&self, index: usize, shape: &Shape, face: usize, mirrored: bool) -> Option<usize> {
        let number = match self.templates[index].kind {
            ShapeKind::Block => super::template::block_face(shape, face, mirrored)?,
            _ => face,
        };
        self.named_face(index, number)
    }
}

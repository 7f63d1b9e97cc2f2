//! `[class.NAME]` tables.

use cellform_kernel::Nature;

use super::entry::{boundary, nature};
use super::intent::Permissions;
use super::parameter::ClassParameterDef;
use super::shape::ShapeDef;
use super::value::{Field, Located, Number};
use super::{Contents, check_unique};
use crate::error::{Location, Result, fail};
use crate::keywords::{Boundary, HandleKind};

#[derive(Clone, Debug)]
pub(crate) struct HandleDef {
    pub name: String,
    pub at: Location,
    pub kind: HandleKind,
    /// Parameters of the class, or `angle` or `position`.
    pub parameters: Vec<String>,
    pub place: [Number; 3],
    /// Per parameter: how far one unit moves the handle, or for an angular one the axis.
    pub directions: Vec<[Number; 3]>,
    /// A point on an angular handle's axis.
    pub center: [Number; 3],
}

pub(super) fn direction(field: Field) -> Result<[Number; 3]> {
    if field.is_array() {
        return Ok(field.vector()?.value);
    }
    let axis = field.choice(&[("x", 0), ("y", 1), ("z", 2)])?;
    Ok([0, 1, 2].map(|i| Number::Literal((i == axis).into())))
}

impl HandleDef {
    fn read(field: Field) -> Result<HandleDef> {
        let origin = || [0.0; 3].map(Number::Literal);
        let mut fields = field.table()?;
        let kind = fields.required("kind", Field::keyword)?;
        let parameters = fields.required("parameter", |field| match kind {
            HandleKind::Planar if field.as_text() != Some("position") => {
                field.exactly::<_, 2>(Field::string).map(Vec::from)
            }
            _ => Ok(vec![field.string()?]),
        })?;
        let mut center = None;
        let directions = match kind {
            HandleKind::Linear => vec![fields.required("along", direction)?],
            HandleKind::Planar if parameters.len() == 2 => {
                fields.required("along", |field| field.exactly::<_, 2>(direction))?.into()
            }
            HandleKind::Angular => {
                center = fields.optional("center", Field::vector)?;
                vec![fields.optional("axis", direction)?.unwrap_or([0.0, 0.0, 1.0].map(Number::Literal))]
            }
            HandleKind::Planar | HandleKind::Slider => vec![],
        };
        let handle = HandleDef {
            name: fields.optional("name", Field::string)?.unwrap_or_else(|| parameters.join("_")),
            at: field.at(),
            kind,
            parameters,
            place: fields.optional("at", Field::vector)?.map_or_else(origin, |at| at.value),
            directions,
            center: center.map_or_else(origin, |center| center.value),
        };
        fields.finish()?;
        Ok(handle)
    }
}

/// What a class leaves out of its inheritance, by name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hidden {
    pub parameters: Vec<Located<String>>,
    pub shapes: Vec<Located<String>>,
    pub features: Vec<Located<String>>,
    pub measured: Vec<Located<String>>,
    pub constraints: Vec<Located<String>>,
    pub handles: Vec<Located<String>>,
}

impl Hidden {
    fn read(field: Field) -> Result<Hidden> {
        let mut fields = field.table()?;
        let hidden = Hidden {
            parameters: fields.list("parameters", Field::name)?,
            shapes: fields.list("shapes", Field::name)?,
            features: fields.list("features", Field::name)?,
            measured: fields.list("measured", Field::name)?,
            constraints: fields.list("constraints", Field::name)?,
            handles: fields.list("handles", Field::name)?,
        };
        fields.finish()?;
        Ok(hidden)
    }
}

/// A class as written, before inheritance.
#[derive(Clone, Debug)]
pub(crate) struct ClassDef {
    pub name: String,
    pub at: Location,
    pub description: String,
    pub extends: Option<Located<String>>,
    pub is_abstract: bool,
    pub plain: Option<bool>,
    pub nature: Option<Nature>,
    pub hide: Hidden,
    pub parameters: Vec<(Located<String>, ClassParameterDef)>,
    pub shapes: Vec<ShapeDef>,
    /// For a class with members: names of its own for their faces.
    pub faces: Vec<(String, Located<String>)>,
    pub openings: Option<Vec<Located<String>>>,
    pub boundary: Vec<(Located<String>, Boundary)>,
    pub measured: Vec<(Located<String>, [Number; 3])>,
    pub ends: Option<Vec<Located<String>>>,
    pub dressing: Option<bool>,
    pub permissions: Permissions,
    pub pieces: Option<u32>,
    pub handles: Vec<HandleDef>,
    pub contents: Contents,
}

impl ClassDef {
    pub(super) fn read(field: Field) -> Result<ClassDef> {
        let mut fields = field.table()?;
        let permissions = Permissions::read(&mut fields)?;
        if let Some((_, cause)) = permissions.allow_by.first() {
            fail!(Syntax["by"], &cause.at, "a class knows no other features, so `by` belongs on a feature");
        }
        let class = ClassDef {
            name: field.key.to_owned(),
            at: field.at(),
            description: fields.optional("description", Field::string)?.unwrap_or_default(),
            extends: fields.optional("extends", Field::name)?,
            is_abstract: fields.optional("abstract", Field::flag)?.unwrap_or(false),
            plain: fields.optional("plain", Field::flag)?,
            nature: fields.optional("nature", nature)?,
            hide: fields.optional("hide", Hidden::read)?.unwrap_or_default(),
            parameters: fields.map("parameters", ClassParameterDef::read)?,
            shapes: fields.list("shape", ShapeDef::read)?,
            faces: fields.map("faces", |field| Ok((field.key.to_owned(), field.name()?)))?,
            openings: fields.optional("openings", |field| field.list(Field::name))?,
            boundary: fields.map("boundary", boundary)?,
            measured: fields
                .map("measured", |field| Ok((field.located(field.key.to_owned()), direction(field)?)))?,
            ends: fields.optional("ends", |field| field.list(Field::name))?,
            dressing: fields.optional("dressing", Field::flag)?,
            permissions,
            pieces: fields.optional("pieces", |field| field.whole_number(1..=1000))?,
            handles: fields.list("handle", HandleDef::read)?,
            contents: Contents::read(&mut fields, 0)?,
        };
        fields.finish()?;
        check_unique(class.shapes.iter().filter_map(|shape| Some((shape.name.as_deref()?, &shape.at))))?;
        check_unique(class.handles.iter().map(|handle| (handle.name.as_str(), &handle.at)))?;
        Ok(class)
    }
}

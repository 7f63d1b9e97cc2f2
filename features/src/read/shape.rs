//! The shapes of a class.

use super::entry::{PlacementDef, Profile, profile};
use super::value::{Field, Located, Number};
use crate::class::Imported;
use crate::error::{Location, Result};
use crate::keywords::ShapeKind;

#[derive(Clone, Debug)]
pub(crate) enum Outline {
    None,
    Given(Profile),
    /// The name of a parameter that holds the profile.
    Parameter(Located<String>),
}

#[derive(Clone, Debug)]
pub(crate) struct ShapeDef {
    pub name: Option<String>,
    pub at: Location,
    pub kind: ShapeKind,
    /// In the order of [`ShapeKind::dimensions`].
    pub dimensions: Vec<Number>,
    pub corner_radius: Option<Number>,
    pub outline: Outline,
    pub placement: PlacementDef,
    /// New names for the shape's own face names.
    pub faces: Vec<(String, Located<String>)>,
    /// Names for the sides of the profile, in order.
    pub sides: Vec<String>,
    /// Only in the class that is made for an entry that imports.
    pub imported: Option<Imported>,
}

impl ShapeKind {
    pub(crate) fn dimensions(self) -> &'static [&'static str] {
        match self {
            ShapeKind::Block => &["length", "width", "height"],
            ShapeKind::Cylinder => &["radius", "height"],
            ShapeKind::Cone => &["radius", "top_radius", "height"],
            ShapeKind::Sphere => &["radius"],
            ShapeKind::Torus => &["major_radius", "minor_radius"],
            ShapeKind::Prism => &["height"],
            ShapeKind::Revolve | ShapeKind::Import => &[],
        }
    }
}

fn outline(field: Field) -> Result<Outline> {
    if field.is_array() { profile(field).map(Outline::Given) } else { field.name().map(Outline::Parameter) }
}

impl ShapeDef {
    pub(super) fn read(field: Field) -> Result<ShapeDef> {
        let mut fields = field.table()?;
        let kind: ShapeKind = fields.required("kind", Field::keyword)?;
        let mut shape = ShapeDef {
            name: fields.optional("name", Field::string)?,
            at: field.at(),
            kind,
            dimensions: vec![],
            corner_radius: None,
            outline: Outline::None,
            placement: PlacementDef::read_absolute(&mut fields)?,
            faces: fields.map("faces", |field| Ok((field.key.to_owned(), field.name()?)))?,
            sides: vec![],
            imported: None,
        };
        for key in kind.dimensions() {
            shape.dimensions.push(fields.required(key, Field::number)?.value);
        }
        if kind == ShapeKind::Block {
            shape.corner_radius = fields.optional("corner_radius", Field::number)?.map(|radius| radius.value);
        }
        if matches!(kind, ShapeKind::Prism | ShapeKind::Revolve) {
            shape.outline = fields.required("profile", outline)?;
            shape.sides = fields.list("sides", Field::string)?;
        }
        fields.finish()?;
        Ok(shape)
    }
}

//! The shapes of a class.

use super::entry::PlacementDef;
use super::profile::{Profile, is_profile};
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
    pub draft: Option<Number>,
    /// How far a revolve goes round, unless all the way.
    pub part_turn: Option<Number>,
    /// Whether a loft has no crease at its inner sections.
    pub is_smooth: bool,
    pub outline: Outline,
    pub path: Outline,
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
            ShapeKind::Revolve | ShapeKind::Import | ShapeKind::Loft => &[],
            ShapeKind::Sweep => &["bend_radius"],
            ShapeKind::Helix => &["pitch", "turns"],
            ShapeKind::Thread => &["diameter", "pitch", "length"],
            ShapeKind::Blend => &["radius"],
            ShapeKind::Bevel => &["size"],
            ShapeKind::Shell => &["thickness", "corner_radius"],
        }
    }

    pub(crate) fn is_operation(self) -> bool {
        matches!(self, ShapeKind::Blend | ShapeKind::Bevel | ShapeKind::Shell)
    }

    /// The key under which an operation's entry says what it acts on.
    pub(crate) fn operand_key(self) -> &'static str {
        if self == ShapeKind::Shell { super::OPEN } else { super::EDGES }
    }

    pub(crate) fn takes_draft(self) -> bool {
        matches!(self, ShapeKind::Block | ShapeKind::Cylinder | ShapeKind::Prism)
    }
}

fn outline(field: Field) -> Result<Outline> {
    if is_profile(field) {
        Profile::read(field).map(Outline::Given)
    } else {
        field.name().map(Outline::Parameter)
    }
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
            draft: None,
            part_turn: None,
            is_smooth: false,
            path: Outline::None,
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
        if kind.takes_draft() && shape.placement.axis.is_none() {
            shape.draft = fields.optional("draft", Field::angle)?.map(|draft| draft.value);
        }
        if kind == ShapeKind::Revolve {
            shape.part_turn = fields.optional("turn", Field::angle)?.map(|turn| turn.value);
        }
        if kind == ShapeKind::Loft {
            shape.is_smooth = fields.optional("smooth", Field::flag)?.unwrap_or(false);
        }
        if kind == ShapeKind::Sweep {
            shape.path = fields.required("path", outline)?;
        }
        if matches!(
            kind,
            ShapeKind::Prism | ShapeKind::Revolve | ShapeKind::Sweep | ShapeKind::Loft | ShapeKind::Helix
        ) {
            shape.outline = fields.required("profile", outline)?;
            shape.sides = fields.list("sides", Field::string)?;
        }
        fields.finish()?;
        Ok(shape)
    }
}

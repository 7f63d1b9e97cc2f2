//! `[[feature]]` and `[[part]]` entries.

use cellform_kernel::Nature;
use cellform_solver::Formula;

use super::Contents;
use super::constraint::ConstraintDef;
use super::density::{DENSITY, Density};
use super::import::ImportDef;
use super::intent::{Permissions, meets};
use super::mate::MateDef;
use super::operands::Operands;
use super::parameter::parameter_name;
use super::pattern::PatternDef;
use super::profile::{Profile, is_profile};
use super::unit::Unit;
use super::value::{Field, Fields, Located, Number, unreadable};
use crate::error::{ErrorKind, Location, Result, fail};
use crate::keywords::{Boundary, Combine};
use crate::limits;

/// The keys of an entry that are not parameters of its class.
pub(crate) const ENTRY_KEYS: &[&str] = &[
    "name",
    "class",
    "nature",
    "at",
    "axis",
    "x_axis",
    "angle",
    "attach",
    "position",
    "mate",
    "around",
    "boundary",
    "allow",
    "forbid",
    "min_wall",
    "when",
    "pattern",
    "parameters",
    "feature",
    "part",
    "constraint",
    "description",
];

/// On a group whose class has no parameter of this name.
pub(crate) const COMBINE: &str = "combine";

/// Keys that mean something to some entries only. To a class with a parameter of that name, each is that.
#[derive(Clone, Debug, Default)]
pub(crate) struct Special {
    pub operands: Vec<(&'static str, Result<Operands>)>,
    pub combine: Option<Result<Combine>>,
    pub density: Option<Result<Density>>,
}

impl Special {
    fn read(fields: &[Field]) -> Option<Box<Special>> {
        let find = |key: &str| fields.iter().copied().find(|field| crate::names::alike(field.key, key));
        let (combine, density) = (find(COMBINE).map(Field::keyword), find(DENSITY).map(Density::read));
        let operands = Operands::read(fields);
        (!operands.is_empty() || combine.is_some() || density.is_some())
            .then(|| Box::new(Special { operands, combine, density }))
    }
}

/// What is given for a parameter of a class.
#[derive(Clone, Debug)]
pub(crate) enum Argument {
    Number(Number),
    Profile(Profile),
}

impl Argument {
    pub(super) fn read(field: Field) -> Result<Located<Argument>> {
        let argument = if is_profile(field) {
            Argument::Profile(Profile::read(field)?)
        } else {
            Argument::Number(field.number()?.value)
        };
        Ok(field.located(argument))
    }
}

pub(super) fn nature(field: Field) -> Result<Nature> {
    field.choice(&[("add", Nature::Add), ("remove", Nature::Remove)])
}

pub(super) fn boundary(field: Field) -> Result<(Located<String>, Boundary)> {
    Ok((field.located(field.key.to_owned()), field.keyword()?))
}

#[derive(Clone, Debug)]
pub(crate) struct Attachment {
    pub own: String,
    pub target: Located<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Position {
    pub from: Located<String>,
    pub distance: Located<Number>,
    /// The own face that it is measured to, in place of the z axis.
    pub to: Option<Located<String>>,
}

impl Position {
    fn read(field: Field) -> Result<Position> {
        let mut fields = field.table()?;
        let from = fields.required("from", Field::name)?;
        let distance = fields.required("distance", Field::length)?;
        let to = fields.optional("to", Field::name)?;
        fields.finish()?;
        Ok(Position { from, distance, to })
    }
}

/// Beside `attach`, `position` or `mate`, the absolute keys say where the feature starts from.
#[derive(Clone, Debug, Default)]
pub(crate) struct PlacementDef {
    pub at: Option<Located<[Number; 3]>>,
    pub axis: Option<Located<[Number; 3]>>,
    pub x_axis: Option<Located<[Number; 3]>>,
    pub angle: Option<Located<Number>>,
    pub attach: Vec<Attachment>,
    pub position: Vec<Position>,
    pub mates: Vec<MateDef>,
    /// Where round a cylinder the feature is attached.
    pub around: Option<Box<Located<Number>>>,
}

impl PlacementDef {
    pub(super) fn read_absolute(fields: &mut Fields) -> Result<PlacementDef> {
        Ok(PlacementDef {
            at: fields.optional("at", Field::point)?,
            axis: fields.optional("axis", Field::vector)?,
            x_axis: fields.optional("x_axis", Field::vector)?,
            angle: fields.optional("angle", Field::angle)?,
            ..PlacementDef::default()
        })
    }

    fn read(fields: &mut Fields) -> Result<PlacementDef> {
        let mut placement = PlacementDef::read_absolute(fields)?;
        placement.attach =
            fields.map("attach", |f| Ok(Attachment { own: f.key.to_owned(), target: f.name()? }))?;
        placement.position = fields.list("position", Position::read)?;
        placement.mates = fields.list("mate", MateDef::read)?;
        placement.around = fields.optional("around", Field::angle)?.map(Box::new);
        Ok(placement)
    }

    /// Whether it refers to other features.
    pub(crate) fn is_relative(&self) -> bool {
        !self.attach.is_empty() || !self.position.is_empty() || !self.mates.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub name: String,
    /// The line of its header.
    pub at: Location,
    pub name_at: Location,
    pub is_part: bool,
    /// None for a group that lists its own members.
    pub class: Option<Located<String>>,
    pub nature: Option<Located<Nature>>,
    pub arguments: Vec<(String, Located<Argument>)>,
    /// For each argument, the kind of unit that it is written with.
    pub units: Vec<Option<Unit>>,
    /// Keys that can be no argument. The class decides whether the name or the value is at fault.
    pub rejects: Vec<(String, crate::Error)>,
    pub locals: Vec<(String, Located<Number>)>,
    pub placement: PlacementDef,
    pub boundary: Vec<(Located<String>, Boundary)>,
    pub permissions: Permissions,
    /// It counts only if the class has no parameter of that name.
    pub meets: Result<Vec<Located<String>>>,
    /// It counts only if the class takes a file.
    pub import: Option<Box<Result<ImportDef>>>,
    pub special: Option<Box<Special>>,
    pub when: Option<Located<Number>>,
    pub patterns: Vec<PatternDef>,
    pub contents: Contents,
}

fn entry_name(field: Field) -> Result<String> {
    let name = field.text()?;
    if name.is_empty() || name.contains(char::is_control) {
        return Err(field.error(ErrorKind::Value, "must be one line of text, and not empty"));
    }
    if name.chars().count() > limits::NAME_LENGTH {
        return Err(
            field.error(ErrorKind::Limit, &format!("may have at most {} characters", limits::NAME_LENGTH))
        );
    }
    Ok(name.to_owned())
}

fn condition(field: Field) -> Result<Located<Number>> {
    match field.as_flag() {
        Some(flag) => Ok(field.located(Number::Literal(flag.into()))),
        None => {
            let text = field.text()?;
            let formula = Formula::parse_condition(text).map_err(|cause| unreadable(text, &cause));
            Ok(field.located(Number::Formula(formula.map_err(|e| e.at(&field.at()).named(field.key))?)))
        }
    }
}

impl Entry {
    pub(super) fn read(field: Field, is_part: bool, depth: usize) -> Result<Entry> {
        let at = field.at();
        if depth >= limits::NESTING {
            fail!(Limit, &at, "features may be nested at most {} deep", limits::NESTING);
        }
        let mut fields = field.table()?;
        let (name, name_at) = fields.required("name", |field| Ok((entry_name(field)?, field.at())))?;
        let mut contents = Contents::read(&mut fields, depth + 1)?;
        contents.constraints.extend(fields.optional("min_wall", ConstraintDef::min_wall)?.map(Into::into));
        let class = match contents.entries.is_empty() {
            true => Some(fields.required("class", Field::name)?),
            false => fields.optional("class", Field::name)?,
        };
        let permissions = Permissions::read(&mut fields)?;
        fields.optional("description", Field::text)?;
        let mut entry = Entry {
            name,
            at,
            name_at,
            is_part,
            class,
            nature: fields.optional("nature", |field| Ok(field.located(nature(field)?)))?,
            arguments: vec![],
            units: vec![],
            rejects: vec![],
            locals: fields.map("parameters", |field| Ok((parameter_name(field)?, field.number()?)))?,
            placement: PlacementDef::read(&mut fields)?,
            boundary: fields.map("boundary", boundary)?,
            permissions,
            meets: Ok(vec![]),
            import: None,
            special: None,
            when: fields.optional("when", condition)?,
            patterns: fields.list("pattern", PatternDef::read)?.concat(),
            contents,
        };
        let rest = fields.rest();
        entry.import = ImportDef::read(&rest).map(Box::new);
        entry.special = Special::read(&rest);
        for field in rest {
            if let Some(names) = meets(field) {
                entry.meets = names;
            }
            match Argument::read(field) {
                Ok(argument) => {
                    entry.arguments.push((field.key.to_owned(), argument));
                    entry.units.push(Unit::of(field));
                }
                Err(error) => entry.rejects.push((field.key.to_owned(), error)),
            }
        }
        let placing = entry.placement.attach.len() + entry.placement.position.len() + entry.patterns.len();
        if (placing + entry.placement.mates.len()).max(entry.locals.len()) > limits::CLASS_ITEMS {
            fail!(
                Limit,
                &entry.at,
                "a list or table of `{}` has over {} entries",
                entry.name,
                limits::CLASS_ITEMS
            );
        }
        Ok(entry)
    }
}

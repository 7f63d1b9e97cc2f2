//! Parameters of a model, and of a class.

use std::sync::Arc;

use cellform_solver::Comparison;

use super::constraint::{ConstraintDef, Demand};
use super::entry::Argument;
use super::value::{Field, Located, Number};
use crate::error::{ErrorKind, Location, Result};

pub(super) fn strength(field: Field) -> Result<u8> {
    field.whole_number(1..=10).map(|strength| strength as u8)
}

/// The key of a parameter, which expressions must be able to spell.
pub(super) fn parameter_name(field: Field) -> Result<String> {
    let mut letters = field.key.chars();
    let starts_well = letters.next().is_some_and(|c| c.is_alphabetic() || c == '_');
    if !starts_well || letters.any(|c| c.is_whitespace() || (c.is_ascii_punctuation() && c != '_')) {
        let rule = "cannot name a parameter: use letters, digits and underscores, starting with a letter";
        return Err(field.error(ErrorKind::Syntax, rule));
    }
    Ok(field.key.to_owned())
}

#[derive(Clone, Debug)]
pub(crate) struct ParameterDef {
    pub name: String,
    pub at: Location,
    pub value: Located<Number>,
    pub variant: bool,
    pub stay: Option<u8>,
    pub min: Option<Located<Number>>,
    pub max: Option<Located<Number>>,
    /// `min` and `max` as written.
    range_text: [String; 2],
    pub interval: Option<Located<Number>>,
    pub precision: Option<Located<Number>>,
    pub weight: Option<Located<Number>>,
}

impl ParameterDef {
    pub(super) fn read(field: Field) -> Result<ParameterDef> {
        let (name, at) = (parameter_name(field)?, field.at());
        if !field.is_table() {
            let (min, max, range_text, interval, precision, weight) = Default::default();
            let value = field.number()?;
            return Ok(ParameterDef {
                name,
                at,
                value,
                variant: false,
                stay: None,
                min,
                max,
                range_text,
                interval,
                precision,
                weight,
            });
        }
        let mut fields = field.table()?;
        let bound = |field: Field| Ok((field.number()?, field.written()));
        let (min, min_text) = fields.optional("min", bound)?.unzip();
        let (max, max_text) = fields.optional("max", bound)?.unzip();
        let parameter = ParameterDef {
            name,
            at,
            variant: fields.optional("variant", Field::flag)?.unwrap_or(false),
            value: fields.required("value", Field::number)?,
            stay: fields.optional("stay", strength)?,
            min,
            max,
            range_text: [min_text, max_text].map(Option::unwrap_or_default),
            interval: fields.optional("interval", Field::number)?,
            precision: fields.optional("precision", Field::number)?,
            weight: fields.optional("weight", Field::number)?,
        };
        fields.optional("description", Field::text)?;
        fields.finish()?;
        if parameter.stay.is_some() && parameter.value.value.literal().is_none() {
            let complaint =
                "has a `stay`, so its `value` must be a number; state the relation as a [[constraint]]";
            return Err(field.error(ErrorKind::Value, complaint));
        }
        Ok(parameter)
    }

    /// `min` and `max` as required constraints.
    pub(crate) fn range_rules(
        &self,
    ) -> impl Iterator<Item = (Arc<ConstraintDef>, &Located<Number>, Comparison)> {
        let bounds = [(&self.min, Comparison::AtLeast, ">="), (&self.max, Comparison::AtMost, "<=")];
        bounds.into_iter().zip(&self.range_text).filter_map(|((bound, comparison, sign), written)| {
            let (bound, text) = (bound.as_ref()?, format!("{} {sign} {written}", self.name));
            let def = ConstraintDef {
                name: None,
                text,
                at: bound.at.clone(),
                strength: None,
                is_enforced: false,
                demand: Demand::Range,
            };
            Some((Arc::new(def), bound, comparison))
        })
    }
}

/// What a class's parameter measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// Any number.
    #[default]
    Number,
    /// A length above zero.
    Size,
    Angle,
    Count,
    Profile,
}

impl Quantity {
    pub(crate) const NAMES: [(&'static str, Quantity); 5] = [
        ("number", Quantity::Number),
        ("size", Quantity::Size),
        ("angle", Quantity::Angle),
        ("count", Quantity::Count),
        ("profile", Quantity::Profile),
    ];
}

/// Every field is optional, since a subclass states only what it changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct ClassParameterDef {
    pub value: Option<Located<Argument>>,
    /// The default as written.
    pub value_text: Option<String>,
    pub quantity: Option<Quantity>,
    pub min: Option<(Number, String)>,
    pub max: Option<(Number, String)>,
    pub between: Option<[String; 2]>,
    pub stay: Option<u8>,
    pub fixed: Option<bool>,
    pub description: Option<String>,
}

impl ClassParameterDef {
    pub(super) fn read(field: Field) -> Result<(Located<String>, ClassParameterDef)> {
        let name = field.located(parameter_name(field)?);
        let default = |field: Field| Ok((Argument::read(field)?, field.written()));
        if !field.is_table() {
            let (value, value_text) = Some(default(field)?).unzip();
            return Ok((name, ClassParameterDef { value, value_text, ..Default::default() }));
        }
        let mut fields = field.table()?;
        let bound = |field: Field| Ok((field.number()?.value, field.written()));
        let (value, value_text) = fields.optional("value", default)?.unzip();
        let parameter = ClassParameterDef {
            value,
            value_text,
            quantity: fields.optional("kind", |field| field.choice(&Quantity::NAMES))?,
            min: fields.optional("min", bound)?,
            max: fields.optional("max", bound)?,
            between: fields.optional("between", |field| field.exactly(Field::string))?,
            stay: fields.optional("stay", strength)?,
            fixed: fields.optional("fixed", Field::flag)?,
            description: fields.optional("description", Field::string)?,
        };
        fields.finish()?;
        Ok((name, parameter))
    }

    pub(crate) fn over(self, inherited: ClassParameterDef) -> ClassParameterDef {
        ClassParameterDef {
            value: self.value.or(inherited.value),
            value_text: self.value_text.or(inherited.value_text),
            quantity: self.quantity.or(inherited.quantity),
            min: self.min.or(inherited.min),
            max: self.max.or(inherited.max),
            between: self.between.or(inherited.between),
            stay: self.stay.or(inherited.stay),
            fixed: self.fixed.or(inherited.fixed),
            description: self.description.or(inherited.description),
        }
    }
}

//! A model's parameters, and how repair may vary them.

use crate::error::{Location, Result, fail};
use crate::read::{Located, Number, ParameterDef};
use crate::solve::Structure;

/// How finely a repair is stated, unless the parameter says.
const DEFAULT_PRECISION: f64 = 0.01;
/// A variant with no `min` or `max` ranges as far as its own size from its value, and at least this far.
const LEAST_REACH: f64 = 10.0;
/// A variant with no `interval` has this many across its range.
const DEFAULT_INTERVALS: f64 = 10.0;

/// A parameter of a model, or a number of one of its features; see [`Model::number`](crate::Model::number).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParameterId(u32);

impl ParameterId {
    pub(crate) fn new(index: usize) -> ParameterId {
        ParameterId(index as u32)
    }

    /// A parameter's place in [`Model::parameters`](crate::Model::parameters). The numbers of features
    /// come after them all.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An entry of `[parameters]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its id in this model.
    pub id: ParameterId,
    /// Its name.
    pub name: String,
    /// The value as written, before any equation moves it. An expression is evaluated.
    pub value: f64,
    /// Present if repair may change it.
    pub variant: Option<Variant>,
    /// Present if equations may move it: from 1 (reluctantly) to 10 (first).
    pub stay: Option<u8>,
    /// Its line.
    pub location: Location,
}

/// How repair may change a parameter, with defaults filled in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variant {
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// The length of a sampling sub-space along it.
    pub interval: f64,
    /// How finely a repair is stated.
    pub precision: f64,
    /// What a change to it costs, compared with others.
    pub weight: f64,
}

impl Variant {
    fn new(def: &ParameterDef, value: f64, base: &Structure) -> Result<Variant> {
        let read = |key: &str, number: &Option<Located<Number>>, positive: bool| {
            let Some(Located { value: number, at }) = number else { return Ok(None) };
            let value = base
                .tree
                .bind_plainly(number)
                .map_err(|e| e.at(at))?
                .evaluate(base.system.solution().values());
            if !value.is_finite() || (positive && value <= 0.0) {
                let demand = if positive { "above zero" } else { "finite" };
                fail!(Value[key], at, "`{key}` of `{}` is {value}, but must be {demand}", def.name);
            }
            Ok(Some(value))
        };
        let (min, max) = (read("min", &def.min, false)?, read("max", &def.max, false)?);
        let reach = value.abs().max(LEAST_REACH);
        let top = max.map_or(value, |max| max.min(value));
        // A positive number is most likely a size, which cannot go below zero.
        let min = min.unwrap_or(if top > 0.0 { (top - reach).max(0.0) } else { top - reach });
        let max = max.unwrap_or(value.max(min) + reach);
        if min > max {
            fail!(
                Value["min"],
                &def.at,
                "`min` of `{}` is {min}, which is above its `max` of {max}",
                def.name
            );
        }
        let precision = read("precision", &def.precision, true)?.unwrap_or(DEFAULT_PRECISION);
        let interval = read("interval", &def.interval, true)?
            .unwrap_or(((max - min) / DEFAULT_INTERVALS).max(precision));
        Ok(Variant {
            min,
            max,
            interval,
            precision,
            weight: read("weight", &def.weight, true)?.unwrap_or(1.0),
        })
    }
}

impl Parameter {
    /// `setting` fixes it for this run.
    pub(crate) fn new(index: usize, setting: Option<f64>, base: &Structure) -> Result<Parameter> {
        let def = &base.tree.definition.parameters[index];
        let value = setting.or(def.value.value.literal()).unwrap_or(base.system.solution().values()[index]);
        let variant = Variant::new(def, value, base)?;
        Ok(Parameter {
            id: ParameterId::new(index),
            name: def.name.clone(),
            value,
            variant: (def.variant && setting.is_none()).then_some(variant),
            stay: def.stay.filter(|_| setting.is_none()),
            location: def.at.clone(),
        })
    }
}

//! A model seen as a function of its variant parameters.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use cellform_features::{Error as ModelError, Model, ParameterId, Solved, Variant};

use crate::options::Options;
use crate::outcome::{Change, Error};
use crate::space::{Axis, Point, Space, tidy};
use crate::start::solvable_start;

/// For a number that is varied without being a variant.
const DEFAULT_INTERVALS: f64 = 10.0;
const DEFAULT_PRECISION: f64 = 0.01;
const LEAST_REACH: f64 = 10.0;

/// For a number that has no range: as far as its own size to either side.
pub(crate) fn default_range(value: f64) -> RangeInclusive<f64> {
    let reach = value.abs().max(LEAST_REACH);
    tidy(value - reach)..=tidy(value + reach)
}

pub(crate) struct Variants<'a> {
    pub model: &'a Model,
    /// The model at `start`.
    pub original: Solved,
    /// The origin, or if that gives no model, a point near it that does.
    pub start: Point,
    /// Why the origin gives no model.
    pub unsolvable: Option<ModelError>,
    pub ids: Vec<ParameterId>,
    pub names: Vec<String>,
    pub space: Space,
}

pub(crate) fn check_range(name: &str, range: &RangeInclusive<f64>) -> Result<(), Error> {
    if !(range.end() - range.start()).is_finite() || range.is_empty() {
        return Err(Error::Option(format!(
            "the range of `{name}` must run from a lower to a higher finite number"
        )));
    }
    Ok(())
}

pub(crate) fn axis(origin: f64, (min, max): (f64, f64), variant: Option<&Variant>) -> Axis {
    let interval = ((max - min) / DEFAULT_INTERVALS).max(DEFAULT_PRECISION);
    let (interval, precision, weight) = variant.map_or((interval, DEFAULT_PRECISION, 1.0), |variant| {
        (variant.interval, variant.precision, variant.weight)
    });
    Axis { origin, min, max, interval, precision, weight }
}

impl<'a> Variants<'a> {
    pub fn new(model: &'a Model, options: &Options) -> Result<Variants<'a>, Error> {
        let mut free = BTreeMap::new();
        for (parameter, variant) in model.variants() {
            let axis = axis(model.value(parameter.id), (variant.min, variant.max), Some(variant));
            free.insert(parameter.id, (parameter.name.clone(), axis));
        }
        for (name, range) in &options.ranges {
            check_range(name, range)?;
            let id = model.number(name)?;
            let parameter = model.parameters().get(id.index());
            let variant = parameter.and_then(|parameter| parameter.variant.as_ref());
            let axis = axis(model.value(id), range.clone().into_inner(), variant);
            free.insert(id, (parameter.map_or(name, |parameter| &parameter.name).clone(), axis));
        }
        for (name, weight) in &options.weights {
            if !(weight.is_finite() && *weight > 0.0) {
                return Err(Error::Option(format!(
                    "the weight of `{name}` must be a positive number, not {weight}"
                )));
            }
            let idle = || Error::Option(format!("`{name}` has a weight, but is no variant and has no range"));
            free.get_mut(&model.number(name)?).ok_or_else(idle)?.1.weight = *weight;
        }
        for name in &options.locked {
            free.remove(&model.number(name)?);
        }
        let (ids, (names, axes)): (Vec<_>, _) = free.into_iter().unzip();
        let space = Space { axes };
        let ((start, original), unsolvable) = match model.solve() {
            Ok(solved) => ((space.origin(), solved), None),
            Err(error) if ids.is_empty() || space.axes.iter().any(|axis| !axis.origin.is_finite()) => {
                return Err(error.into());
            }
            Err(error) => (solvable_start(model, &ids, &space).ok_or_else(|| error.clone())?, Some(error)),
        };
        let mut variants = Variants { model, original, start, unsolvable, ids, names, space };
        let is_whole =
            |&k: &usize| variants.space.axes[k].precision < 1.0 && variants.start[k].fract() == 0.0;
        for count in variants.counts(&(0..variants.ids.len()).filter(is_whole).collect::<Vec<_>>()) {
            variants.space.axes[count].precision = 1.0;
        }
        Ok(variants)
    }

    /// Those of some axes for which only whole values give a model, as for the count of a pattern.
    fn counts(&self, axes: &[usize]) -> Vec<usize> {
        let can_move = |by: &dyn Fn(&Axis) -> f64| {
            [-1.0, 1.0].into_iter().any(|sign| {
                let mut point = self.start.clone();
                axes.iter().for_each(|&k| point[k] += sign * by(&self.space.axes[k]));
                self.solve(&point).is_ok()
            })
        };
        match axes {
            _ if axes.is_empty() || can_move(&|axis| axis.precision) => Vec::new(),
            &[axis] => can_move(&|_| 1.0).then_some(axis).into_iter().collect(),
            _ => axes.chunks(axes.len().div_ceil(2)).flat_map(|half| self.counts(half)).collect(),
        }
    }

    /// The axes that are numbers of features, and no parameters of the model.
    pub fn own_numbers(&self) -> Range<usize> {
        self.ids.partition_point(|id| id.index() < self.model.parameters().len())..self.ids.len()
    }

    /// Only the named numbers vary, over default ranges where they have none. Returns their axes too.
    pub fn of<const N: usize>(
        model: &'a Model,
        names: [&str; N],
        options: &Options,
    ) -> Result<(Variants<'a>, [usize; N]), Error> {
        let variants = Variants::new(model, &options.only(model, &names)?)?;
        let mut axes = [0; N];
        for (axis, name) in axes.iter_mut().zip(names) {
            let id = model.number(name)?;
            *axis = variants.ids.partition_point(|&other| other < id);
        }
        Ok((variants, axes))
    }

    /// The values that differ from the original's, which are all that a repair writes.
    pub fn settings(&self, point: &[f64]) -> Vec<(ParameterId, f64)> {
        self.space.changed(point).map(|k| (self.ids[k], point[k])).collect()
    }

    pub fn changes(&self, point: &[f64]) -> Vec<Change> {
        let change = |k: usize| Change {
            parameter: self.names[k].clone(),
            from: self.space.axes[k].origin,
            to: point[k],
        };
        self.space.changed(point).map(change).collect()
    }

    pub fn solve(&self, point: &[f64]) -> Result<Solved, ModelError> {
        self.model.solve_with(&self.settings(point))
    }
}

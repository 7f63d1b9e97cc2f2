//! A model seen as a function of its variant parameters.

use cellform_features::{Error as ModelError, Model, ParameterId, Solved, Variant};
use cellform_interactions::{Evaluation, Report};

use crate::options::Options;
use crate::outcome::{Change, Error};
use crate::problem::{Subject, Verdict, Violation};
use crate::space::{Axis, Space};

/// For a parameter that is varied without being a variant.
const DEFAULT_INTERVALS: f64 = 10.0;
const DEFAULT_PRECISION: f64 = 0.01;

pub(crate) struct Variants<'a> {
    pub model: &'a Model,
    /// The model as it stands.
    pub original: Solved,
    pub ids: Vec<ParameterId>,
    pub names: Vec<String>,
    pub space: Space,
}

impl<'a> Variants<'a> {
    pub fn new(model: &'a Model, options: &Options) -> Result<Variants<'a>, Error> {
        let id = |name: &String| model.parameter(name).map(|parameter| parameter.id);
        let locked = options.locked.iter().map(id).collect::<Result<Vec<_>, _>>()?;
        let mut ranges = Vec::new();
        for (name, range) in &options.ranges {
            if !(range.end() - range.start()).is_finite() || range.is_empty() {
                return Err(Error::Option(format!(
                    "the range of `{name}` must run from a lower to a higher finite number"
                )));
            }
            ranges.push((id(name)?, (*range.start(), *range.end())));
        }
        let mut weights = Vec::new();
        for (name, weight) in &options.weights {
            if !(weight.is_finite() && *weight > 0.0) {
                return Err(Error::Option(format!(
                    "the weight of `{name}` must be a positive number, not {weight}"
                )));
            }
            weights.push((id(name)?, *weight));
        }

        let original = model.solve()?;
        let (mut ids, mut names, mut axes) = (Vec::new(), Vec::new(), Vec::new());
        for parameter in model.parameters().iter().filter(|parameter| !locked.contains(&parameter.id)) {
            let variant = parameter.variant.as_ref();
            let range = ranges.iter().rfind(|(id, _)| *id == parameter.id).map(|&(_, range)| range);
            let Some((min, max)) = range.or(variant.map(|variant| (variant.min, variant.max))) else {
                continue;
            };
            let weight = weights.iter().rfind(|(id, _)| *id == parameter.id).map(|&(_, weight)| weight);
            let setting = |read: fn(&Variant) -> f64, default: f64| variant.map_or(default, read);
            ids.push(parameter.id);
            names.push(parameter.name.clone());
            axes.push(Axis {
                origin: original.value(parameter.id),
                min,
                max,
                interval: setting(
                    |variant| variant.interval,
                    ((max - min) / DEFAULT_INTERVALS).max(DEFAULT_PRECISION),
                ),
                precision: setting(|variant| variant.precision, DEFAULT_PRECISION),
                weight: weight.unwrap_or(setting(|variant| variant.weight, 1.0)),
            });
        }
        Ok(Variants { model, original, ids, names, space: Space { axes } })
    }

    /// The axis of a parameter that must be free to vary.
    pub fn axis_of(&self, name: &str) -> Result<usize, Error> {
        let id = self.model.parameter(name)?.id;
        let not_variant =
            || Error::Option(format!("`{name}` is not free to vary: make it a variant, or give it a range"));
        self.ids.iter().position(|&other| other == id).ok_or_else(not_variant)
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

    /// Constraints come first: where they fail, no geometry is evaluated.
    pub fn validate(&self, point: &[f64]) -> Verdict {
        let Ok(solved) = self.solve(point) else { return Verdict::Unsolvable };
        if !solved.rules_hold() {
            let failed =
                solved.rules().enumerate().filter(|(_, rule)| rule.strength().is_none() && !rule.holds());
            let violation = |(index, rule): (usize, cellform_features::Rule)| Violation {
                label: format!("rule: {}", rule.text()),
                subject: Subject::Rule(index),
                size: rule.excess().abs(),
            };
            return Verdict::Pruned(failed.map(violation).collect());
        }
        let checked = Evaluation::new(solved)
            .and_then(|evaluation| Ok(violations(&evaluation, &evaluation.violations()?)));
        checked.map_or(Verdict::Refused, Verdict::Checked)
    }
}

fn violations(evaluation: &Evaluation, report: &Report) -> Vec<Violation> {
    // The base touches everything, so naming it would join all faults into one.
    let involving = |victim: &String, causes: &[String]| {
        let is_base = |name: &String| evaluation.solved().parts().any(|part| part.base().name() == name);
        let mut names: Vec<String> =
            std::iter::once(victim).chain(causes).filter(|name| !is_base(name)).cloned().collect();
        if names.is_empty() {
            names.push(victim.clone());
        }
        Subject::Features(names)
    };
    let interactions = report.forbidden().map(|found| Violation {
        label: match found.qualifier() {
            Some(qualifier) => format!("{}: {} ({qualifier})", found.class, found.feature),
            None => format!("{}: {}", found.class, found.feature),
        },
        subject: involving(&found.feature, &found.caused_by),
        size: found.size,
    });
    let clashes = report.clashes.iter().map(|clash| Violation {
        label: format!("interference: {} and {}", clash.features[0], clash.features[1]),
        subject: Subject::Features(clash.features.to_vec()),
        size: clash.volume.cbrt(),
    });
    interactions.chain(clashes).collect()
}

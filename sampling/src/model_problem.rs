//! Answers a search's questions from a feature model.

use std::collections::HashMap;

use cellform_features::{Objective, Solved};
use cellform_kernel::{Frame, Vec3};
use rayon::prelude::*;

use crate::critical::{Extent, Line, extent};
use crate::problem::{Critical, Levers, Problem, Subject, Verdict};
use crate::space::{Axis, Space, moved, stations};
use crate::tolerance::NEAR;
use crate::validator::Validator;
use crate::variants::Variants;

/// What an axis does is seen from this many steps across its range.
const PROBES: usize = 3;

/// What can become of one of the original model's features.
struct Freedom {
    /// The axes that move or size it.
    axes: Vec<usize>,
    /// Roughly all the space that it can reach.
    envelope: Extent,
}

pub(crate) struct ModelProblem<'a> {
    variants: &'a Variants<'a>,
    pub validator: Validator,
    objective: Option<Objective>,
    reference: Frame,
    clearances: Vec<f64>,
    features: Vec<Freedom>,
    feature_index: HashMap<&'a str, usize>,
    /// For each axis, the required rules that vary with it.
    rules: Vec<Vec<usize>>,
}

/// What one axis does: to which features, with the box that each sweeps, and to which rules.
#[derive(Default)]
struct Effect {
    features: Vec<(usize, Extent)>,
    rules: Vec<usize>,
}

impl<'a> ModelProblem<'a> {
    pub fn new(variants: &'a Variants<'a>, objective: Option<Objective>) -> ModelProblem<'a> {
        let original = &variants.original;
        let reference = original.features().next().map_or(Frame::IDENTITY, |base| base.frame());
        let mut clearances: Vec<f64> =
            original.min_walls().filter(|wall| wall.required).map(|wall| wall.thickness).collect();
        clearances.push(0.0);
        clearances.sort_by(f64::total_cmp);
        clearances.dedup();

        let resting: Vec<Extent> =
            original.features().map(|feature| extent(feature.solids(), &reference)).collect();
        let mut features: Vec<Freedom> =
            resting.iter().map(|&envelope| Freedom { axes: Vec::new(), envelope }).collect();
        let effects: Vec<Effect> =
            (0..variants.ids.len()).into_par_iter().map(|k| effect(variants, k, &reference)).collect();
        for (axis, effect) in effects.iter().enumerate() {
            for &(index, swept) in &effect.features {
                // Axes act together, so their reaches add up.
                let feature = &mut features[index];
                feature.axes.push(axis);
                feature.envelope.min += (swept.min - resting[index].min).min(Vec3::ZERO);
                feature.envelope.max += (swept.max - resting[index].max).max(Vec3::ZERO);
            }
        }
        ModelProblem {
            variants,
            validator: Validator::new(original),
            objective,
            reference,
            clearances,
            features,
            feature_index: original.features().enumerate().map(|(k, feature)| (feature.name(), k)).collect(),
            rules: effects.into_iter().map(|effect| effect.rules).collect(),
        }
    }

    fn along<T>(&self, point: &[f64], axis: usize, ask: impl FnOnce(&Line) -> T) -> T {
        let solve = |value: f64| self.variants.solve(&moved(point, axis, value)).ok();
        let axis = &self.variants.space.axes[axis];
        ask(&Line { axis, solve: &solve, reference: self.reference, clearances: &self.clearances })
    }

    /// The space, less the ends of ranges that an inequality on that parameter alone rules out.
    pub fn bounded_space(&self) -> Space {
        let mut space = self.variants.space.clone();
        let origin = space.origin();
        for (index, axis) in space.axes.iter_mut().enumerate() {
            for &rule in self.rules[index].iter().filter(|&&rule| self.axes_of_rule(rule) == [index]) {
                let Some([low, high]) = self.along(&origin, index, |line| holding_range(line, rule)) else {
                    continue;
                };
                let inward = |value: f64, sign: f64| {
                    if axis.is_statable(value) { axis.state(value) } else { axis.step(value, sign) }
                };
                let (min, max) = (inward(low.max(axis.min), 1.0), inward(high.min(axis.max), -1.0));
                if low <= axis.max && high >= axis.min && min <= max {
                    *axis = Axis { min, max, ..*axis };
                }
            }
        }
        space
    }

    fn axes_of_rule(&self, rule: usize) -> Vec<usize> {
        (0..self.rules.len()).filter(|&axis| self.rules[axis].contains(&rule)).collect()
    }
}

/// From the first to the last stretch of the line on which an inequality holds.
fn holding_range(line: &Line, rule: usize) -> Option<[f64; 2]> {
    let ends = [line.axis.min, line.axis.max];
    let edges = line.rule_edges(ends, &[rule]);
    let cuts: Vec<f64> =
        [ends[0]].into_iter().chain(edges.iter().map(|edge| edge.value)).chain([ends[1]]).collect();
    // Where the model does not solve nothing is known, and nothing is cut off.
    let may_hold =
        |solved: Solved| solved.rules().nth(rule).is_none_or(|rule| rule.is_equation() || rule.holds());
    let mut holding =
        cuts.windows(2).filter(|pair| (line.solve)(pair[0].midpoint(pair[1])).is_none_or(may_hold));
    let first = holding.next()?;
    Some([first[0], holding.next_back().unwrap_or(first)[1]])
}

fn effect(variants: &Variants, index: usize, reference: &Frame) -> Effect {
    let (original, axis, origin) = (&variants.original, &variants.space.axes[index], variants.space.origin());
    let values = stations(axis.min, axis.max, PROBES)
        .chain([axis.step(axis.origin, -1.0), axis.step(axis.origin, 1.0)]);
    let probes: Vec<Solved> =
        values.filter_map(|value| variants.solve(&moved(&origin, index, value)).ok()).collect();
    let mut effect = Effect::default();
    for (k, feature) in original.features().enumerate() {
        let states =
            probes.iter().map(|probe| probe.find(feature.name()).map_or(&[][..], |feature| feature.solids()));
        let swept =
            states.filter(|&solids| solids != feature.solids()).map(|solids| extent(solids, reference));
        effect.features.extend(swept.reduce(Extent::union).map(|swept| (k, swept)));
    }
    let sides: Vec<Vec<(f64, f64)>> =
        probes.iter().map(|probe| probe.rules().map(|rule| rule.sides()).collect()).collect();
    for (k, rule) in original.rules().enumerate().filter(|(_, rule)| rule.strength().is_none()) {
        if sides.iter().any(|sides| sides.get(k) != Some(&rule.sides()))
            || rule.parameters().contains(&variants.ids[index])
        {
            effect.rules.push(k);
        }
    }
    effect
}

impl Problem for ModelProblem<'_> {
    fn validate(&self, point: &[f64]) -> Verdict {
        self.validator.validate(self.variants.solve(point).ok())
    }

    fn influence(&self, subject: &Subject) -> Vec<usize> {
        let original = &self.variants.original;
        match subject {
            Subject::Rule(rule) => self.axes_of_rule(*rule),
            Subject::Features(names) => {
                let features: Vec<_> =
                    names.iter().filter_map(|name| Some(original.find(name)?.id())).collect();
                let bearing = original.influence(&features).into_iter();
                let mut axes: Vec<usize> =
                    bearing.filter_map(|(id, _)| self.variants.ids.binary_search(&id).ok()).collect();
                // The graph tells of parameters alone, and a feature's own numbers may vary too.
                axes.extend(features.iter().flat_map(|id| &self.features[id.index()].axes));
                axes
            }
        }
    }

    fn levers(&self, subject: &Subject) -> Levers {
        let names = match subject {
            Subject::Rule(rule) => return Levers { direct: self.axes_of_rule(*rule), nearby: Vec::new() },
            Subject::Features(names) => names,
        };
        let reach = self.clearances.last().map_or(NEAR, |widest| widest + NEAR);
        let mut levers = Levers::default();
        for name in names {
            // Nothing is known of a feature that the original model does not have.
            let Some(feature) = self.feature_index.get(name.as_str()).map(|&k| &self.features[k]) else {
                return Levers { direct: (0..self.rules.len()).collect(), nearby: Vec::new() };
            };
            levers.direct.extend(&feature.axes);
            let near = self.features.iter().filter(|other| other.envelope.is_within(reach, feature.envelope));
            levers.nearby.extend(near.flat_map(|other| &other.axes));
        }
        levers
    }

    fn critical_values(&self, point: &[f64], axis: usize) -> Vec<Critical> {
        self.along(point, axis, |line| line.critical_values(point[axis], &self.rules[axis]))
    }

    fn objective(&self, point: &[f64]) -> Option<f64> {
        let objective = self.objective.as_ref()?;
        let value = self.variants.solve(point).and_then(|solved| objective.value(&solved));
        Some(value.ok().filter(|value| value.is_finite()).unwrap_or(f64::INFINITY))
    }
}

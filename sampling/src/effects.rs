//! What each axis does to the features and rules, seen from a few values across its range.

use std::collections::HashMap;

use cellform_features::{FeatureId, Solved};
use cellform_kernel::{Frame, Vec3};

use crate::critical::{Extent, extent};
use crate::problem::Levers;
use crate::space::{moved, stations};
use crate::variants::Variants;

/// Steps across a range.
const PROBES: usize = 3;

/// What can become of one of the original model's features.
struct Freedom {
    /// The axes that move or size it.
    axes: Vec<usize>,
    /// Roughly all the space that it can reach.
    envelope: Extent,
}

pub(crate) struct Effects<'a> {
    axes: usize,
    features: Vec<Freedom>,
    feature_index: HashMap<&'a str, usize>,
}

fn probes(variants: &Variants, index: usize) -> Vec<Solved> {
    let (axis, start) = (&variants.space.axes[index], variants.start[index]);
    let values = stations(axis.min, axis.max, PROBES).chain([axis.step(start, -1.0), axis.step(start, 1.0)]);
    values.filter_map(|value| variants.solve(&moved(&variants.start, index, value)).ok()).collect()
}

/// For each axis, the required rules that it bears on.
pub(crate) fn rules_of_axes(variants: &Variants) -> Vec<Vec<usize>> {
    let required = || variants.original.rules().enumerate().filter(|(_, rule)| rule.strength().is_none());
    let mut rules = vec![Vec::new(); variants.ids.len()];
    for (k, rule) in required() {
        let axes = rule.parameters().into_iter().filter_map(|id| variants.ids.binary_search(&id).ok());
        axes.for_each(|axis| rules[axis].push(k));
    }
    // The dependency graph tells of parameters alone.
    for axis in variants.own_numbers().filter(|_| required().next().is_some()) {
        let sides: Vec<Vec<(f64, f64)>> = probes(variants, axis)
            .iter()
            .map(|probe| probe.rules().map(|rule| rule.sides()).collect())
            .collect();
        let varying =
            required().filter(|(k, rule)| sides.iter().any(|sides| sides.get(*k) != Some(&rule.sides())));
        rules[axis] = varying.map(|(k, _)| k).collect();
    }
    rules
}

impl<'a> Effects<'a> {
    /// It runs on one thread, so that it can be called while other work of the pool waits for it.
    pub fn new(variants: &'a Variants<'a>, reference: &Frame) -> Effects<'a> {
        let original = &variants.original;
        let resting: Vec<Extent> =
            original.features().map(|feature| extent(feature.solids(), reference)).collect();
        let mut features: Vec<Freedom> =
            resting.iter().map(|&envelope| Freedom { axes: Vec::new(), envelope }).collect();
        for axis in 0..variants.ids.len() {
            let probes = probes(variants, axis);
            for ((feature, freedom), resting) in original.features().zip(&mut features).zip(&resting) {
                let states = probes.iter().map(|probe| match probe.has_same_structure(original) {
                    true => probe.feature(feature.id()).solids(),
                    false => probe.find(feature.name()).map_or(&[][..], |feature| feature.solids()),
                });
                let swept = states
                    .filter(|&solids| solids != feature.solids())
                    .map(|solids| extent(solids, reference));
                let Some(swept) = swept.reduce(Extent::union) else { continue };
                // Axes act together, so their reaches add up.
                freedom.axes.push(axis);
                freedom.envelope.min += (swept.min - resting.min).min(Vec3::ZERO);
                freedom.envelope.max += (swept.max - resting.max).max(Vec3::ZERO);
            }
        }
        let feature_index = original.features().enumerate().map(|(k, feature)| (feature.name(), k)).collect();
        Effects { axes: variants.ids.len(), features, feature_index }
    }

    /// The axes that move or size one of the original's features.
    pub fn moving(&self, feature: FeatureId) -> &[usize] {
        &self.features[feature.index()].axes
    }

    /// Other features count if they can come within `reach`.
    pub fn levers(&self, names: &[String], reach: f64) -> Levers {
        let mut levers = Levers::default();
        for name in names {
            // Nothing is known of a feature that the original model does not have.
            let Some(feature) = self.feature_index.get(name.as_str()).map(|&k| &self.features[k]) else {
                return Levers { direct: (0..self.axes).collect(), nearby: Vec::new() };
            };
            levers.direct.extend(&feature.axes);
            let near = self.features.iter().filter(|other| other.envelope.is_within(reach, feature.envelope));
            levers.nearby.extend(near.flat_map(|other| &other.axes));
        }
        levers
    }
}

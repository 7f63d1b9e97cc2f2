//! Turns a model at one point into linear conditions: its rules, the limits of its classes, its walls,
//! and the clearances that violations have shown to matter.

mod clearance;
mod lessons;
mod limits;
mod neighbours;
mod outline;
mod probes;
mod wall;

use std::borrow::Cow;

use cellform_features::{Feature, FeatureId, Solved};
use cellform_interactions::Evaluation;
use cellform_kernel::{Nature, Solid};

use crate::critical::extent;
use crate::guard::Guard;
use crate::linear::{Condition, Linear, Source};
use crate::problem::{Survey, Verdict};
use crate::tolerance::{FLAT, SATISFIED, STRICT};
use crate::variants::Variants;
pub(crate) use lessons::{Lessons, Relation, Tie};
pub(crate) use limits::Limits;
pub(crate) use probes::{Bearing, Probes};

pub(crate) struct Surveyor<'a> {
    variants: &'a Variants<'a>,
    limits: Limits,
    /// The axes of which the dependency graph does not tell: numbers of features, and those in a `min_wall`.
    untraced: Vec<usize>,
    /// For the original's features, and then its rules.
    bearing: Bearing,
    /// Walls are watched from when they come this near to their least thickness.
    foresight: f64,
}

/// One of a feature's solids.
#[derive(Clone, Copy, PartialEq)]
struct SolidId {
    feature: FeatureId,
    nth: usize,
}

/// A solved model, and the same a little to either side.
struct Site<'a> {
    surveyor: &'a Surveyor<'a>,
    point: &'a [f64],
    solved: &'a Solved,
    bearing: &'a Bearing,
    probes: Probes<'a, Solved>,
}

fn is_subtractive(feature: Feature) -> bool {
    feature.nature() == Nature::Remove
}

fn bearing(variants: &Variants, solved: &Solved, untraced: &[usize]) -> Bearing {
    let of_feature =
        |feature: Feature| solved.influence(&[feature.id()]).into_iter().map(|(id, _)| id).collect();
    let things = solved.features().map(of_feature).chain(solved.rules().map(|rule| rule.parameters()));
    Bearing::new(&variants.ids, things, untraced)
}

/// Those of some axes that change a `min_wall`, found by halving.
fn in_min_walls(variants: &Variants, axes: &[usize]) -> Vec<usize> {
    let thicknesses = |solved: &Solved| solved.min_walls().map(|wall| wall.thickness).collect::<Vec<_>>();
    // Unequal steps, so that two axes do not cancel.
    let nudged = |sign: f64| {
        let mut point = variants.start.clone();
        axes.iter().for_each(|&k| point[k] += sign * variants.space.axes[k].precision / (k + 2) as f64);
        variants.solve(&point).ok()
    };
    let before = thicknesses(&variants.original);
    if axes.is_empty() || before.is_empty() {
        return Vec::new();
    }
    match (nudged(1.0).or_else(|| nudged(-1.0)).map(|solved| thicknesses(&solved) != before), axes) {
        (Some(false), _) | (None, [_]) => Vec::new(),
        (_, &[axis]) => vec![axis],
        _ => axes.chunks(axes.len().div_ceil(2)).flat_map(|half| in_min_walls(variants, half)).collect(),
    }
}

impl<'a> Surveyor<'a> {
    pub fn new(variants: &'a Variants<'a>) -> Surveyor<'a> {
        let original = &variants.original;
        let traced: Vec<usize> =
            (0..variants.ids.len()).filter(|k| !variants.own_numbers().contains(k)).collect();
        let untraced: Vec<usize> =
            in_min_walls(variants, &traced).into_iter().chain(variants.own_numbers()).collect();
        let least_size = |feature: Feature| {
            let extent = extent(feature.solids(), &feature.frame());
            (extent.max - extent.min).min_element()
        };
        let mut sizes: Vec<f64> = original.features().map(least_size).collect();
        sizes.sort_by(f64::total_cmp);
        Surveyor {
            variants,
            limits: Limits::new(variants.model, &variants.ids),
            bearing: bearing(variants, original, &untraced),
            untraced,
            foresight: sizes.get(sizes.len().saturating_sub(1) / 2).map_or(0.0, |size| size.max(0.0) / 2.0),
        }
    }

    /// The conditions at a point, as far as it has a solution and cells. Learns from its verdict.
    pub fn survey(
        &self,
        point: &[f64],
        (solved, evaluation): (Option<&Solved>, Option<&Evaluation>),
        verdict: Verdict,
        (guard, lessons): (&Guard, &mut Lessons),
    ) -> Survey {
        let (variants, space) = (self.variants, &self.variants.space);
        let conditions = self.limits.conditions(space, point);
        let mut survey = Survey { conditions, ..Survey::of(verdict) };
        let Some(solved) = solved else { return survey };
        let bearing = match solved.has_same_structure(&variants.original) {
            true => Cow::Borrowed(&self.bearing),
            false => Cow::Owned(bearing(variants, solved, &self.untraced)),
        };
        let is_alike = |other: &Solved| {
            other.has_same_structure(solved)
                || (other.features().map(Feature::name).eq(solved.features().map(Feature::name))
                    && other.rules().len() == solved.rules().len())
        };
        let probes =
            Probes::new(space, &bearing, (point, solved), |at| variants.solve(at).ok().filter(is_alike));
        let site = Site { surveyor: self, point, solved, bearing: &bearing, probes };
        survey.conditions.extend(site.rules(lessons));
        if let Some(evaluation) = evaluation {
            let blamed: Vec<&Tie> = survey.verdict.blamed().collect();
            lessons.learn(blamed.iter().copied());
            if std::mem::take(&mut lessons.wants_neighbours) {
                lessons.learn(site.neighbours(guard).iter());
            }
            let walled = site.walls(evaluation, (guard, lessons), &blamed, &mut survey.conditions);
            site.clearances((guard, lessons), &blamed, &walled, &mut survey.conditions);
            survey.sees_geometry = true;
        }
        survey.stuck = site.probes.stuck;
        survey
    }
}

impl Site<'_> {
    fn rules(&self, lessons: &mut Lessons) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for (index, rule) in self.solved.rules().enumerate().filter(|(_, rule)| rule.strength().is_none()) {
            let room = |_, solved: &Solved| match solved.rules().nth(index) {
                Some(rule) if rule.is_equation() => rule.sides().0 - rule.sides().1,
                Some(rule) => -rule.excess(),
                None => f64::NAN,
            };
            let axes = self.bearing.axes(self.solved.features().len() + index).iter().copied();
            let (value, slopes) = (room(0, self.solved), self.probes.slopes(axes, room));
            let label = match rule.feature() {
                Some(feature) => format!("the rule `{}` of `{feature}`", rule.text()),
                None => format!("the rule `{}`", rule.text()),
            };
            let demand = Linear::through(self.point, value, slopes);
            if rule.is_equation() {
                conditions.push(Condition {
                    label,
                    source: Source::Rule,
                    ways: vec![vec![demand.negated(), demand]],
                });
            } else {
                let is_strict = lessons.is_strict_rule(&label, !rule.holds() && value > -SATISFIED);
                conditions.push(Condition::new(
                    label,
                    Source::Rule,
                    demand.raised(if is_strict { -STRICT } else { 0.0 }),
                ));
            }
        }
        conditions
    }

    fn solid(&self, id: SolidId) -> &Solid {
        &self.solved.feature(id.feature).solids()[id.nth]
    }

    /// The slopes of a length that depends on some solids.
    fn slopes<const N: usize>(
        &self,
        ids: [SolidId; N],
        length: impl Fn([&Solid; N]) -> f64,
    ) -> Vec<(usize, f64)> {
        let axes_of = |id: &SolidId| self.bearing.axes(id.feature.index());
        let mut axes: Vec<usize> = ids.iter().flat_map(axes_of).copied().collect();
        axes.sort_unstable();
        axes.dedup();
        let mut slopes = self.probes.slopes(axes, |axis, replay| {
            length(ids.map(|id| match axes_of(&id).binary_search(&axis) {
                Ok(_) => replay.feature(id.feature).solids().get(id.nth).unwrap_or(self.solid(id)),
                Err(_) => self.solid(id),
            }))
        });
        slopes.retain(|(_, slope)| slope.abs() > FLAT);
        slopes
    }

    /// The slopes of the room that a `min_wall` leaves, as its own thickness changes.
    fn min_wall_slopes(&self, rule: Option<usize>) -> Vec<(usize, f64)> {
        let Some(rule) = rule else { return Vec::new() };
        self.probes.slopes(self.surveyor.untraced.iter().copied(), |_, solved| {
            solved.min_walls().nth(rule).map_or(f64::NAN, |wall| -wall.thickness)
        })
    }
}

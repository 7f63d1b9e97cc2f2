//! Constraints, and whether they hold.

use cellform_solver::Comparison;

use super::{FeatureId, Solved};
use crate::ParameterId;
use crate::error::Location;
use crate::solve::{Item, RuleRecord};

/// An equation or inequality in a solved model.
#[derive(Clone, Copy)]
pub struct Rule<'a> {
    solved: &'a Solved,
    index: usize,
}

/// A least thickness of material between the faces of different features.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MinWall<'a> {
    /// In millimetres.
    pub thickness: f64,
    /// The features that it is about. Empty stands for all.
    pub features: &'a [FeatureId],
    /// The features that those must keep away from. Empty stands for all.
    pub against: &'a [FeatureId],
    /// Whether the model is invalid when it fails.
    pub required: bool,
    /// Its line.
    pub location: &'a Location,
}

impl Solved {
    /// The model's rules, those embedded in its features, and the ranges of parameters that are no variants.
    /// Rules about an absent feature are left out.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> {
        (0..self.structure.records.rules.len()).map(|index| Rule { solved: self, index })
    }

    /// Whether every required rule holds.
    pub fn rules_hold(&self) -> bool {
        self.rules().all(|rule| rule.strength().is_some() || rule.holds())
    }

    /// The `min_wall` constraints, which only an evaluated model can check.
    pub fn min_walls(&self) -> impl ExactSizeIterator<Item = MinWall<'_>> {
        self.structure.records.walls.iter().map(|wall| MinWall {
            thickness: self.structure.system.evaluate(&wall.thickness, &self.solution),
            features: &wall.features,
            against: &wall.against,
            required: wall.def.strength.is_none(),
            location: &wall.def.at,
        })
    }
}

impl<'a> Rule<'a> {
    fn record(self) -> &'a RuleRecord {
        &self.solved.structure.records.rules[self.index]
    }

    /// As written.
    pub fn text(self) -> &'a str {
        &self.record().def.text
    }

    /// Its `name`.
    pub fn name(self) -> Option<&'a str> {
        self.record().def.name.as_deref()
    }

    /// Its line.
    pub fn location(self) -> &'a Location {
        &self.record().def.at
    }

    /// From 1 (strong) to 10 (weak). None if it is required.
    pub fn strength(self) -> Option<u8> {
        self.record().def.strength
    }

    /// Whether it holds.
    pub fn holds(self) -> bool {
        self.solved.solution.holds(self.record().id)
    }

    /// The values of its left and right sides.
    pub fn sides(self) -> (f64, f64) {
        let value = |side| self.solved.structure.system.evaluate(side, &self.solved.solution);
        self.record().sides.each_ref().map(value).into()
    }

    /// Whether it is an equation, which can move parameters that have a stay.
    pub fn is_equation(self) -> bool {
        self.record().comparison == Comparison::Equal
    }

    /// How far it is from holding. It is at most zero if it holds, and negative well inside an inequality.
    pub fn excess(self) -> f64 {
        let (left, right) = self.sides();
        let excess = match self.record().comparison {
            Comparison::Less | Comparison::AtMost => left - right,
            Comparison::Greater | Comparison::AtLeast => right - left,
            Comparison::Equal => (left - right).abs(),
            _ => -(left - right).abs(),
        };
        if self.holds() { excess.min(0.0) } else { excess.max(f64::MIN_POSITIVE) }
    }

    /// The feature, group or part that it is embedded in.
    pub fn feature(self) -> Option<&'a str> {
        Some(&self.solved.structure.tree.nodes[self.record().node?].name)
    }

    /// The parameters that bear on it, nearest first.
    pub fn parameters(self) -> Vec<ParameterId> {
        self.solved.parameters_upstream([Item::Rule(self.index)]).map(|(id, _)| id).collect()
    }
}

impl std::fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Rule({})", self.text())
    }
}

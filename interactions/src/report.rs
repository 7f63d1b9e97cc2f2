//! Everything that is found in a model, and the verdict.

use std::fmt::{self, Display, Formatter};

use cellform_features::{FeatureId, Interference, Location, MinWall, Rule, Solved};

use crate::detectors::{Scene, Scope};
use crate::evaluation::{Evaluation, Refusal};
use crate::interaction::Interaction;
use crate::sentence::number;
use crate::walls::{Distances, ThinWall, thin_walls};

/// What a check found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Interactions of the nine classes, by feature in precedence order.
    pub interactions: Vec<Interaction>,
    /// Equations and inequalities that do not hold.
    pub failed_rules: Vec<FailedRule>,
    /// Material that is thinner than a `min_wall` allows.
    pub thin_walls: Vec<ThinWall>,
    /// Parts of an assembly whose material overlaps.
    pub clashes: Vec<Clash>,
}

impl Report {
    /// Whether every required constraint holds and no forbidden interaction occurs.
    pub fn is_valid(&self) -> bool {
        self.forbidden().next().is_none()
            && self.failed_rules.iter().all(|rule| !rule.required)
            && self.thin_walls.iter().all(|wall| !wall.required)
            && self.clashes.is_empty()
    }

    /// The interactions that make the model invalid.
    pub fn forbidden(&self) -> impl Iterator<Item = &Interaction> {
        self.interactions.iter().filter(|interaction| !interaction.allowed)
    }
}

/// A constraint that does not hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FailedRule {
    /// The rule as written.
    pub text: String,
    /// Where it is written.
    pub location: Location,
    /// The feature whose class embeds it, if any.
    pub feature: Option<String>,
    /// Whether it makes the model invalid. A rule with a strength does not.
    pub required: bool,
    /// The values of its left and right side.
    pub sides: (f64, f64),
}

impl FailedRule {
    fn new(rule: Rule) -> FailedRule {
        FailedRule {
            text: rule.text().to_owned(),
            location: rule.location().clone(),
            feature: rule.feature().map(str::to_owned),
            required: rule.strength().is_none(),
            sides: rule.sides(),
        }
    }
}

impl Display for FailedRule {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let owner = self.feature.as_ref().map(|feature| format!(" of `{feature}`")).unwrap_or_default();
        let (left, right) = (number(self.sides.0), number(self.sides.1));
        write!(f, "the rule `{}`{owner} does not hold: its sides are {left} and {right}", self.text)
    }
}

/// Material that two parts of an assembly both claim.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clash {
    /// The two parts.
    pub parts: [String; 2],
    /// The feature of each that makes the material.
    pub features: [String; 2],
    /// Where the second feature is written.
    pub location: Location,
    /// The volume claimed twice.
    pub volume: f64,
}

impl Display for Clash {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let ([a, b], [of_a, of_b]) = (&self.parts, &self.features);
        write!(
            f,
            "the parts `{a}` and `{b}` overlap by {} mm³, where `{of_a}` meets `{of_b}`",
            number(self.volume)
        )
    }
}

impl Evaluation {
    /// Runs every detector and checks every constraint.
    ///
    /// Only an assembly can be refused here: its parts are evaluated against each other.
    pub fn check(&self) -> Result<Report, Refusal> {
        self.report(Scope::All)
    }

    /// Like [`check`](Self::check) and with the same verdict, but spends no time on what is allowed.
    pub fn violations(&self) -> Result<Report, Refusal> {
        self.report(Scope::Forbidden)
    }

    fn report(&self, scope: Scope) -> Result<Report, Refusal> {
        let solved = self.solved();
        let (mut found, mut pieces) = (Vec::new(), Vec::new());
        let (rules, mut walls) = (min_walls(solved, scope), Vec::new());
        for (index, (part, model)) in self.parts().enumerate() {
            let scene = Scene { index, part, model, scope, bulk: None };
            found.extend(scene.survey().into_iter().flatten());
            for feature in part.features() {
                let own = scene.examine(feature, &mut pieces).into_iter().flat_map(|examined| examined.found);
                found.extend(own.map(|interaction| (feature.id(), interaction)));
            }
            walls.extend(thin_walls(index, part, model, &rules, &mut Distances::new()));
        }
        Ok(Report {
            interactions: by_feature(found),
            failed_rules: failed_rules(solved, scope),
            thin_walls: walls,
            clashes: clashes(solved)?,
        })
    }
}

/// The findings of each feature keep their order.
pub(crate) fn by_feature(mut found: Vec<(FeatureId, Interaction)>) -> Vec<Interaction> {
    found.sort_by_key(|&(feature, _)| feature);
    found.into_iter().map(|(_, interaction)| interaction).collect()
}

pub(crate) fn min_walls(solved: &Solved, scope: Scope) -> Vec<MinWall<'_>> {
    solved.min_walls().filter(|rule| scope == Scope::All || rule.required).collect()
}

pub(crate) fn failed_rules(solved: &Solved, scope: Scope) -> Vec<FailedRule> {
    let failed =
        solved.rules().filter(|rule| !rule.holds() && (scope == Scope::All || rule.strength().is_none()));
    failed.map(FailedRule::new).collect()
}

pub(crate) fn clashes(solved: &Solved) -> Result<Vec<Clash>, Refusal> {
    let found = solved.interferences().map_err(|cause| Refusal::of_assembly(solved, cause))?;
    let clash = |found: Interference| {
        let features = found.features.map(|id| solved.feature(id));
        Clash {
            parts: found.parts,
            features: features.map(|feature| feature.name().to_owned()),
            location: features[1].location().clone(),
            volume: found.volume,
        }
    };
    Ok(found.into_iter().map(clash).collect())
}

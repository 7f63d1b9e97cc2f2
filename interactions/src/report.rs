//! Everything that is found in a model, and the verdict.

use std::fmt::{self, Display, Formatter};

use cellform_features::{Feature, FeatureId, Interference, Location, Rule, Solved};

use crate::detected::{Detected, detected};
use crate::detectors::{Scene, Scope, Scratch};
use crate::evaluation::{Evaluation, Refusal};
use crate::finding::Finding;
use crate::flaws::Flaw;
use crate::interaction::Interaction;
use crate::miss::{Miss, misses};
use crate::sentence::number;
use crate::walls::{Distances, ThinWall, Walls};

/// What a check found. [`findings`](Report::findings) has all of it in one list.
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
    /// Leaks, break-outs, knife edges and thin walls, but for those that are allowed.
    pub flaws: Vec<Flaw>,
    /// Each `meets` that does not hold.
    pub misses: Vec<Miss>,
    /// The findings of the model's [own detectors](cellform_features::Model::with_detector).
    pub detected: Vec<Detected>,
}

impl Report {
    /// Whether no finding is an error.
    pub fn is_valid(&self) -> bool {
        !self.findings().any(Finding::is_error)
    }

    /// Everything that was found, each once. The interactions come first, in their own order.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        (self.interactions.iter().map(Finding::Interaction))
            .chain(self.thin_walls.iter().filter(|wall| !wall.is_flaw).map(Finding::Wall))
            .chain(self.failed_rules.iter().map(Finding::Rule))
            .chain(self.clashes.iter().map(Finding::Clash))
            .chain(self.flaws.iter().map(Finding::Flaw))
            .chain(self.misses.iter().map(Finding::Miss))
            .chain(self.detected.iter().map(Finding::Detected))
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
    pub(crate) overlap: Interference,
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

    /// The leaks and break-outs alone, errors or not. This is much quicker than a check.
    pub fn breaches(&self) -> Vec<Flaw> {
        let mut found = Vec::new();
        for scene in self.scenes(Scope::All) {
            let mut scratch = Scratch::default();
            found.extend(scene.part.features().flat_map(|feature| scene.breaches(feature, &mut scratch)));
        }
        found
    }

    pub(crate) fn scenes(&self, scope: Scope) -> impl Iterator<Item = Scene<'_>> {
        self.parts().enumerate().map(move |part| Scene::new(&self.solved, part, scope))
    }

    /// The place of a feature's part.
    pub(crate) fn part_of(&self, feature: Feature) -> usize {
        let base = feature.part().base().id();
        self.solved.parts().position(|part| part.base().id() == base).unwrap_or(0)
    }

    fn report(&self, scope: Scope) -> Result<Report, Refusal> {
        let solved = self.solved();
        let (mut found, mut flaws, mut walls) = (Vec::new(), Vec::new(), Walls::default());
        for scene in self.scenes(scope) {
            found.extend(scene.survey().into_iter().flatten());
            let features: Vec<Feature> = scene.part.features().collect();
            for (feature, examined) in features.iter().zip(scene.examine_all(&features)) {
                let Some(examined) = examined else { continue };
                found.extend(examined.found.into_iter().map(|interaction| (feature.id(), interaction)));
                flaws.extend(examined.flaws);
            }
            let own = Walls::of(scene, &mut Distances::new());
            walls.thin.extend(own.thin);
            walls.flaws.extend(own.flaws);
        }
        flaws.extend(walls.flaws);
        Ok(Report {
            interactions: by_feature(found),
            failed_rules: failed_rules(solved, scope),
            thin_walls: walls.thin,
            clashes: clashes(solved)?,
            flaws,
            misses: misses(self),
            detected: detected(self),
        })
    }
}

/// The findings of each feature keep their order.
pub(crate) fn by_feature(mut found: Vec<(FeatureId, Interaction)>) -> Vec<Interaction> {
    found.sort_by_key(|&(feature, _)| feature);
    found.into_iter().map(|(_, interaction)| interaction).collect()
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
            parts: found.parts.clone(),
            features: features.map(|feature| feature.name().to_owned()),
            location: features[1].location().clone(),
            volume: found.volume,
            overlap: found,
        }
    };
    Ok(found.into_iter().map(clash).collect())
}

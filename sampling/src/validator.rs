//! The verdict on one solved model.

use cellform_features::{Rule, Solved};
use cellform_interactions::{Checker, Evaluation, Refusal, Report, ThinWall};

use crate::problem::{Subject, Verdict, Violation};

/// A smaller model is evaluated anew in less time than it is copied and updated.
const LEAST_FEATURES_TO_UPDATE: usize = 32;
/// An update pays while no more than one feature in this many has changed.
const FEATURES_PER_CHANGE: usize = 16;

pub(crate) struct Validator {
    /// The original model, if it is large. Every sample starts from a copy of it, never from another
    /// sample, so that not even rounding depends on which thread did what.
    origin: Option<Checker>,
    /// The original model and its thin walls, which a repair must thicken rather than break through.
    walls: Option<(Evaluation, Vec<ThinWall>)>,
}

impl Validator {
    pub fn new(original: &Solved) -> Validator {
        let is_large = original.features().len() >= LEAST_FEATURES_TO_UPDATE;
        Validator { origin: is_large.then(|| Checker::new(original.clone()).ok()).flatten(), walls: None }
    }

    pub fn keep_walls(&mut self, original: Evaluation, report: &Report) {
        let walls: Vec<ThinWall> = report.thin_walls.iter().filter(|wall| wall.required).cloned().collect();
        self.walls = (!walls.is_empty()).then_some((original, walls));
    }

    /// `None` stands for values that give no model. Where constraints fail, no geometry is evaluated.
    pub fn validate(&self, solved: Option<Solved>) -> Verdict {
        let Some(solved) = solved else { return Verdict::Unsolvable };
        if !solved.rules_hold() {
            let failed =
                solved.rules().enumerate().filter(|(_, rule)| rule.strength().is_none() && !rule.holds());
            let violation = |(index, rule): (usize, Rule)| Violation {
                label: format!("rule: {}", rule.text()),
                subject: Subject::Rule(index),
                size: rule.excess().abs(),
            };
            return Verdict::Pruned(failed.map(violation).collect());
        }
        self.check(solved).map_or(Verdict::Refused, Verdict::Checked)
    }

    fn check(&self, solved: Solved) -> Result<Vec<Violation>, Refusal> {
        if let Some(origin) =
            self.origin.as_ref().filter(|origin| is_near(origin.evaluation().solved(), &solved))
        {
            let mut checker = origin.clone();
            checker.update(solved)?;
            return Ok(self.violations(checker.evaluation(), &checker.report()));
        }
        let evaluation = Evaluation::new(solved)?;
        Ok(self.violations(&evaluation, &evaluation.violations()?))
    }

    fn violations(&self, evaluation: &Evaluation, report: &Report) -> Vec<Violation> {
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
        let lacking = |wall: &ThinWall, size: f64| Violation {
            label: format!("min_wall: {} and {}", wall.features[0], wall.features[1]),
            subject: involving(&wall.features[0], &wall.features[1..]),
            size,
        };
        let thin = report.thin_walls.iter().filter(|wall| wall.required);
        let broken = self.walls.iter().flat_map(|(original, walls)| {
            let is_gone =
                |wall: &&ThinWall| report.thin_walls.iter().all(|now| now.features != wall.features);
            walls.iter().filter(is_gone).filter(|wall| evaluation.breaks_through(wall, original))
        });
        let clashes = report.clashes.iter().map(|clash| Violation {
            label: format!("interference: {} and {}", clash.features[0], clash.features[1]),
            subject: Subject::Features(clash.features.to_vec()),
            size: clash.volume.cbrt(),
        });
        interactions
            .chain(thin.map(|wall| lacking(wall, wall.minimum - wall.thickness)))
            .chain(broken.map(|wall| lacking(wall, wall.minimum)))
            .chain(clashes)
            .collect()
    }
}

fn is_near(origin: &Solved, sample: &Solved) -> bool {
    let changed = origin.features().zip(sample.features()).filter(|(old, new)| old.solids() != new.solids());
    changed.count() * FEATURES_PER_CHANGE <= origin.features().len()
}

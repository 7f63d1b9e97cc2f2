//! What a repair may not do, although `check` would pass the result: open a feature to the outside, join
//! two that were apart, or leave a wall that it changes thinner than the margin.

mod contacts;
mod thicknesses;

use std::collections::{BTreeMap, HashSet};

use cellform_features::{Feature, FlawKind, Solved};
use cellform_interactions::{Evaluation, Finding, Flaw, Report, ThinWall};

use crate::problem::Violation;
use crate::survey::{Relation, Tie};
use crate::violation::{involving, violation};
use contacts::{exits, joins};
pub(crate) use thicknesses::Thicknesses;

/// The greatest required `min_wall` that covers two features, or zero.
pub(crate) fn least_wall(solved: &Solved, a: Feature, b: Feature) -> f64 {
    let has = |list: &[_], feature: Feature| list.is_empty() || list.contains(&feature.id());
    let covering = solved.min_walls().filter(|rule| {
        rule.required && [(a, b), (b, a)].iter().any(|&(a, b)| has(rule.features, a) && has(rule.against, b))
    });
    covering.map(|rule| rule.thickness).fold(0.0, f64::max)
}

pub(crate) struct Guard {
    pub margin: f64,
    pub original: Evaluation,
    /// The original's walls that are thinner than the margin.
    pub below_margin: Thicknesses,
    /// Those that a `min_wall` finds too thin.
    thin: Vec<ThinWall>,
    /// The subtractive features that the original joins, by name and by the name of their entries.
    joined: HashSet<[String; 2]>,
    joined_entries: HashSet<[String; 2]>,
    /// The leaks and break-outs that may stay.
    breaches: HashSet<(FlawKind, String, String)>,
    exits: HashSet<(String, String, usize)>,
}

fn unordered(a: &str, b: &str) -> [String; 2] {
    [a.min(b).to_owned(), a.max(b).to_owned()]
}

/// Its kind, its feature and the face that it breaks through.
fn identity(flaw: &Flaw) -> (FlawKind, String, String) {
    (flaw.kind, flaw.feature.clone(), flaw.named_faces[1].clone())
}

/// A violation that two features keeping to a relation would end.
fn untied(solved: &Solved, kind: &str, relation: Relation, [a, b]: [Feature; 2], size: f64) -> Violation {
    Violation {
        label: format!("{kind}: {} and {}", a.name(), b.name()),
        subject: involving(solved, &[a.name(), b.name()]),
        size,
        ties: vec![Tie::new(relation, a, b)],
        is_measured: false,
    }
}

impl Guard {
    pub fn new(original: Evaluation, report: &Report, margin: f64) -> Guard {
        let solved = original.solved();
        let pairs: Vec<[Feature; 2]> =
            joins(&original).into_keys().map(|pair| pair.map(|id| solved.feature(id))).collect();
        // A hole that has gone right through is not mended by leaving only its point outside.
        let is_the_fault = |flaw: &Flaw| {
            let mut own = report.forbidden().filter(|found| found.feature == flaw.feature);
            own.any(|found| found.caused_by.iter().any(|cause| flaw.caused_by.contains(cause)))
        };
        let breaches =
            report.flaws.iter().filter(|flaw| matches!(flaw.kind, FlawKind::Leak | FlawKind::BreakOut));
        let name = |id| solved.feature(id).name().to_owned();
        Guard {
            margin,
            below_margin: if margin > 0.0 {
                Thicknesses::within(&original, margin)
            } else {
                Thicknesses::default()
            },
            thin: report.thin_walls.iter().filter(|wall| wall.required).cloned().collect(),
            joined: pairs.iter().map(|[a, b]| unordered(a.name(), b.name())).collect(),
            joined_entries: pairs.iter().map(|[a, b]| unordered(a.entry(), b.entry())).collect(),
            breaches: breaches.filter(|flaw| !is_the_fault(flaw)).map(identity).collect(),
            exits: exits(&original)
                .into_iter()
                .map(|(cut, host, face)| (name(cut), name(host), face))
                .collect(),
            original,
        }
    }

    fn is_new(&self, feature: Feature) -> bool {
        self.original.solved().find(feature.name()).is_none()
    }

    /// Whether two subtractive features were joined already, or the model asks for it with `meets` or by
    /// attaching one to the other. A copy that a pattern gains may do what the others did.
    pub fn may_join(&self, a: Feature, b: Feature) -> bool {
        let sits_on =
            |a: Feature, b: Feature| a.attachments().any(|(_, target)| target.feature().id() == b.id());
        self.joined.contains(&unordered(a.name(), b.name()))
            || a.intends(b)
            || sits_on(a, b)
            || sits_on(b, a)
            || ((self.is_new(a) || self.is_new(b))
                && self.joined_entries.contains(&unordered(a.entry(), b.entry())))
    }

    /// Those that `report`, which is the evaluation's own, does not have as errors.
    pub fn violations(&self, evaluation: &Evaluation, report: &Report) -> Vec<Violation> {
        let solved = evaluation.solved();
        let joins =
            joins(evaluation).into_iter().map(|(pair, size)| (pair.map(|id| solved.feature(id)), size));
        let mut found: Vec<Violation> = (joins.filter(|&([a, b], _)| !self.may_join(a, b)))
            .map(|(pair, size)| untied(solved, "joined", Relation::Apart, pair, size))
            .collect();
        if !solved.is_strict() {
            let breaches = evaluation.breaches();
            let added =
                breaches.iter().filter(|flaw| !flaw.is_error && !self.breaches.contains(&identity(flaw)));
            found.extend(added.map(|flaw| violation(solved, Finding::Flaw(flaw))));
        }
        found.extend(self.lost_walls(evaluation, report));
        if self.margin > 0.0 {
            found.extend(self.short_of_margin(evaluation));
        }
        found
    }

    /// Walls that were asked for, and have gone altogether.
    fn lost_walls(&self, evaluation: &Evaluation, report: &Report) -> Vec<Violation> {
        let (solved, mut found) = (evaluation.solved(), Vec::new());
        for (cut, host, face) in exits(evaluation) {
            let pair @ [cut, host] = [cut, host].map(|id| solved.feature(id));
            let least = least_wall(solved, cut, host).max(self.margin);
            let is_old =
                || self.is_new(cut) || self.exits.contains(&(cut.name().into(), host.name().into(), face));
            if least > 0.0 && !is_old() {
                found.push(untied(solved, "through", Relation::Inside, pair, least));
            }
        }
        let still_thin: HashSet<&[String; 2]> = report.thin_walls.iter().map(|wall| &wall.features).collect();
        for wall in self.thin.iter().filter(|wall| !still_thin.contains(&wall.features)) {
            let [Some(a), Some(b)] = wall.features.each_ref().map(|name| solved.find(name)) else { continue };
            if a.id() != b.id() && !a.intends(b) && evaluation.breaks_through(wall, &self.original) {
                let lost = untied(solved, "min_wall", Relation::Apart, [a, b], wall.minimum);
                found.push(Violation { ties: vec![Tie::ending_harm(b, a)], ..lost });
            }
        }
        found
    }

    fn short_of_margin(&self, evaluation: &Evaluation) -> impl Iterator<Item = Violation> {
        let mut thinnest: BTreeMap<[String; 2], f64> = BTreeMap::new();
        for wall in evaluation.walls(self.margin).into_iter().filter(|wall| !self.below_margin.has(wall)) {
            let known = thinnest.entry(wall.features).or_insert(wall.thickness);
            *known = known.min(wall.thickness);
        }
        let solved = evaluation.solved();
        thinnest.into_iter().map(|([a, b], thickness)| Violation {
            label: format!("margin: {a} and {b}"),
            subject: involving(solved, &[&a, &b]),
            size: self.margin - thickness,
            ties: Vec::from_iter(
                solved.find(&a).zip(solved.find(&b)).filter(|_| a != b).map(|(a, b)| Tie::ending_harm(b, a)),
            ),
            is_measured: true,
        })
    }
}

//! What the violations met so far say a valid model must keep.

use std::collections::{BTreeMap, BTreeSet};

use cellform_features::Feature;

use crate::tolerance::STRICT;

/// How two features should lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relation {
    Apart,
    /// The first stays within the outline of the second.
    Inside,
    Meeting,
}

/// A guess at what ends a violation. It steers a step, and decides nothing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tie {
    pub relation: Relation,
    pub features: [String; 2],
}

impl Tie {
    pub fn new(relation: Relation, a: Feature, b: Feature) -> Tie {
        let is_turned = relation != Relation::Inside && b.id() < a.id();
        let features = if is_turned { [b, a] } else { [a, b] };
        Tie { relation, features: features.map(|feature| feature.name().to_owned()) }
    }

    /// For harm that one feature does to another: what sits on a feature has left it, and any other two collide.
    pub fn ending_harm(a: Feature, b: Feature) -> Tie {
        let sits_on = |guest: Feature, host: Feature| {
            (host.is_base() && guest.part().base().id() == host.id())
                || guest.attachments().any(|(_, target)| target.feature().id() == host.id())
        };
        match (sits_on(a, b), sits_on(b, a)) {
            (true, _) => Tie::new(Relation::Inside, a, b),
            (_, true) => Tie::new(Relation::Inside, b, a),
            _ => Tie::new(Relation::Apart, a, b),
        }
    }

    pub fn is_between(&self, [a, b]: &[String; 2]) -> bool {
        self.features.contains(a) && self.features.contains(b) && a != b
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Firmness {
    /// Touching may do.
    Closed,
    /// Touching has been seen not to do.
    Strict,
    /// The violation has been seen although the tie was kept.
    Refuted,
}

#[derive(Clone, Default)]
pub(crate) struct Lessons {
    pub(super) ties: BTreeMap<Tie, Firmness>,
    /// The rules that have failed with their two sides equal.
    strict_rules: BTreeSet<String>,
    /// Whether the kernel has refused a step, as it may where faces just touch.
    pub avoids_contact: bool,
    /// Whether the next survey is to tie each feature to its neighbours, since steps go beyond the walls in sight.
    pub wants_neighbours: bool,
    /// Counts all that is new.
    pub count: usize,
}

impl Lessons {
    pub fn learn<'a>(&mut self, ties: impl Iterator<Item = &'a Tie>) {
        for tie in ties {
            if !self.knows(tie) {
                self.settle(tie, Firmness::Closed);
            }
        }
    }

    pub fn knows(&self, tie: &Tie) -> bool {
        self.ties.contains_key(tie)
    }

    pub(super) fn settle(&mut self, tie: &Tie, firmness: Firmness) {
        self.count += usize::from(self.ties.insert(tie.clone(), firmness) != Some(firmness));
    }

    /// How far from touching a tie of this firmness stays.
    pub(super) fn gap(&self, firmness: Firmness) -> f64 {
        if self.avoids_contact || firmness == Firmness::Strict { STRICT } else { 0.0 }
    }

    /// The same for the walls between two features.
    pub(super) fn gap_between(&self, [a, b]: &[String; 2]) -> f64 {
        let ties = [(Relation::Apart, [a, b]), (Relation::Inside, [a, b]), (Relation::Inside, [b, a])];
        let firmness = |(relation, features): (Relation, [&String; 2])| {
            self.ties.get(&Tie { relation, features: features.map(String::clone) }).copied()
        };
        ties.into_iter().map(|tie| self.gap(firmness(tie).unwrap_or(Firmness::Closed))).fold(0.0, f64::max)
    }

    pub(super) fn is_strict_rule(&mut self, label: &str, fails_when_equal: bool) -> bool {
        self.count += usize::from(fails_when_equal && self.strict_rules.insert(label.to_owned()));
        self.strict_rules.contains(label)
    }
}

//! Which `min_wall` constraints bear on a pair of features.

use std::collections::{HashMap, HashSet};

use cellform_features::{Feature, FeatureId, MinWall};

use crate::skin::is_additive;

/// The constraints, indexed so that one on each of many features costs no more than one on all.
pub(super) struct Rules<'a> {
    all: &'a [MinWall<'a>],
    /// Those that name no features.
    general: Vec<usize>,
    naming: HashMap<FeatureId, Vec<usize>>,
    against: HashSet<(usize, FeatureId)>,
}

impl<'a> Rules<'a> {
    pub fn new(all: &'a [MinWall<'a>]) -> Rules<'a> {
        let mut rules = Rules { all, general: Vec::new(), naming: HashMap::new(), against: HashSet::new() };
        for (k, rule) in all.iter().enumerate() {
            rules.general.extend(rule.features.is_empty().then_some(k));
            rule.features.iter().for_each(|&id| rules.naming.entry(id).or_default().push(k));
            rules.against.extend(rule.against.iter().map(|&id| (k, id)));
        }
        rules
    }

    pub fn between(&self, a: FeatureId, b: FeatureId) -> impl Iterator<Item = usize> {
        [(a, b), (b, a)].into_iter().take(if a == b { 1 } else { 2 }).flat_map(move |(one, other)| {
            let rules = self.general.iter().chain(self.naming.get(&one).into_iter().flatten()).copied();
            rules.filter(move |&k| self.all[k].against.is_empty() || self.against.contains(&(k, other)))
        })
    }

    /// Whether a constraint is about all of the material that two features make, as one on the whole
    /// model or part is, and not about keeping some away from others.
    pub fn covers_both(&self, k: usize, features: [FeatureId; 2]) -> bool {
        let rule = &self.all[k];
        let is_named = |id: &FeatureId| self.naming.get(id).is_some_and(|rules| rules.contains(&k));
        rule.against.is_empty() && (rule.features.is_empty() || features.iter().all(is_named))
    }
}

/// Passages often cross on purpose. They are taken to have lost their wall only where the
/// constraint names both sides.
pub(super) fn must_stay_apart(rule: &MinWall, [a, b]: [Feature; 2]) -> bool {
    let is_attached = b.attachments().any(|(_, target)| target.feature().id() == a.id());
    !rule.features.is_empty()
        && !rule.against.is_empty()
        && !is_additive(a)
        && !is_additive(b)
        && !is_attached
}

//! Advice that says what is meant, and hides nothing else.

use cellform_features::{Concern, Feature, InteractionClass};

use super::Reaction;
use crate::detectors::Scope;
use crate::evaluation::Evaluation;
use crate::interaction::Interaction;
use crate::miss::shares_volume;

fn once_each(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(name.clone())).collect()
}

/// Allows something from these causes, each named by its whole entry unless that is the victim's too.
pub(super) fn accept(victim: Feature, concern: Concern, causes: &[Feature]) -> Reaction {
    let name = |cause: &Feature| {
        if cause.entry() == victim.entry() { cause.original() } else { cause.entry() }.to_owned()
    };
    Reaction::Accept { feature: victim.entry().to_owned(), concern, by: once_each(causes.iter().map(name)) }
}

impl Evaluation {
    /// `meets` and `allow ... by`, each if it would end the interaction.
    pub(super) fn ways_to_mean(
        &self,
        found: &Interaction,
        victim: Feature,
        causes: &[Feature],
    ) -> Vec<Reaction> {
        let Some(scene) = self.scenes(Scope::All).nth(found.part) else { return Vec::new() };
        let ids: Vec<_> = causes.iter().map(|cause| cause.id()).collect();
        if causes.is_empty() || !scene.ends_without(found, victim, &ids) {
            return Vec::new();
        }
        let is_met = |cause: &Feature| {
            cause.entry() != victim.entry()
                && !cause.is_base()
                && shares_volume(victim, scene.model, |id| id == cause.id())
        };
        let is_repeated = |feature: Feature| {
            feature.original() != feature.name()
                || self.solved.find(&format!("{}[2]", feature.name())).is_some()
        };
        // The name of a pattern would ask a lone feature to meet every copy.
        let name = |cause: &Feature| match is_repeated(*cause) && !is_repeated(victim) {
            true if cause.original() == cause.name() => format!("{}[1]", cause.name()),
            true => cause.name().to_owned(),
            false => cause.entry().to_owned(),
        };
        let meet = (found.class != InteractionClass::Absorption && causes.iter().all(is_met)).then(|| {
            Reaction::Meet { feature: victim.entry().to_owned(), others: once_each(causes.iter().map(name)) }
        });
        // A boundary constraint is a demand that the designer should relax, and not accept the failure of.
        let accept =
            (found.class != InteractionClass::Topologic).then(|| accept(victim, found.class.into(), causes));
        meet.into_iter().chain(accept).collect()
    }
}

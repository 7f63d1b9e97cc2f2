//! Takes out of a feature's interactions those that are meant, and marks those that are accepted.

use std::cell::Cell as Flag;

use cellform_features::{Feature, FeatureId, InteractionClass};

use super::Scene;
use crate::interaction::Interaction;
use crate::lens::Lens;
use crate::skin::{Piece, gather_pieces};

impl<'a> Scene<'a> {
    fn look_through(
        self,
        lens: &Lens<'a>,
        pieces: &[Piece<'a>],
        has_strayed: &Flag<bool>,
    ) -> Vec<Interaction> {
        self.subject(lens, &lens.view(pieces), has_strayed).detect()
    }

    /// Those of `seen` that are still there without what is meant. An excuse never adds one.
    pub(super) fn unmeant(
        self,
        mut seen: Vec<Interaction>,
        feature: Feature<'a>,
        pieces: &[Piece<'a>],
        has_strayed: &Flag<bool>,
    ) -> Vec<Interaction> {
        if seen.is_empty() {
            return seen;
        }
        let lens = Lens::new(feature, pieces);
        let has_ends = feature.faces().any(|face| face.may_stop());
        if has_ends || lens.has_dressings() || self.solved.meetings().len() > 0 {
            let mut left = self.look_through(&lens, pieces, has_strayed);
            left.retain(|found| seen.iter().any(|other| other.is_same(found)));
            seen = left;
        }
        for found in seen.iter_mut().filter(|found| !found.allowed && feature.names_others()) {
            let left = self.look_through(&lens.accepting(found.class.into()), pieces, has_strayed);
            // What is left of it is blamed on the others alone.
            *found = match left.into_iter().find(|other| other.is_same(found)) {
                Some(left) => self.weigh_causes(feature, left),
                None => Interaction { allowed: true, ..found.clone() },
            };
        }
        seen
    }

    pub(super) fn all_causes(self, found: &Interaction, holds: impl Fn(Feature) -> bool) -> bool {
        let mut causes = found.caused_by.iter().map(|name| self.solved.find(name));
        !found.caused_by.is_empty() && causes.all(|cause| cause.is_some_and(&holds))
    }

    /// Allows an interaction if the feature accepts it from all who are blamed.
    pub(super) fn weigh_causes(self, feature: Feature, found: Interaction) -> Interaction {
        let is_accepted =
            || feature.names_others() && self.all_causes(&found, |cause| feature.accepts(found.class, cause));
        Interaction { allowed: found.allowed || is_accepted(), ..found }
    }

    /// Whether an interaction would end if the feature did not mind these others.
    pub fn ends_without(self, found: &Interaction, feature: Feature<'a>, others: &[FeatureId]) -> bool {
        use InteractionClass::{Absorption, Closure, Disconnection};
        if matches!(found.class, Absorption | Closure | Disconnection) {
            return true;
        }
        let mut pieces = Vec::new();
        gather_pieces(feature, self.model, &mut pieces);
        let lens = Lens::new(feature, &pieces).with(others.iter().copied());
        !self.look_through(&lens, &pieces, &Flag::new(false)).iter().any(|left| left.is_same(found))
    }
}

//! What a designer can do about a finding.

mod adviser;
mod explanation;
mod intent;
mod reaction;
mod trials;

use std::collections::HashSet;

use cellform_features::{Face, Feature, InteractionClass, Model, Rule};

use crate::evaluation::Evaluation;
use crate::finding::Finding;
use crate::interaction::{Detail, Interaction};
use crate::skin::{gather_pieces, is_additive};
use crate::tolerance::{LENGTH, RIGHT_ANGLE, VOLUME_SHARE};
pub use adviser::Adviser;
pub use explanation::{Advice, Explanation};
pub use reaction::{Direction, Reaction};

impl Evaluation {
    /// The reactions that apply to one of this evaluation's interactions. `model` is the one evaluated.
    ///
    /// An [`Adviser`] takes any finding, and also tries which way each number should go.
    pub fn advise(&self, model: &Model, interaction: &Interaction) -> Vec<Reaction> {
        let finding = Finding::Interaction(interaction);
        self.reactions(model, finding, self.numbers_behind(model, finding))
    }

    /// The numbers that bear on a finding and can be set: parameters, the most direct first, and then
    /// numbers in the entries of the features involved.
    pub fn numbers_behind(&self, model: &Model, finding: Finding) -> Vec<String> {
        let solved = self.solved();
        let features: Vec<Feature> =
            finding.features().into_iter().filter_map(|name| solved.find(name)).collect();
        let ids: Vec<_> = features.iter().map(|feature| feature.id()).collect();
        let bearing = match finding {
            Finding::Rule(failed) => {
                let is_it = |rule: &Rule| {
                    rule.location() == &failed.location && rule.feature() == failed.feature.as_deref()
                };
                solved.rules().filter(is_it).flat_map(Rule::parameters).collect()
            }
            _ => Vec::from_iter(solved.influence(&ids).into_iter().map(|(id, _)| id)),
        };
        let parameters = bearing.into_iter().filter_map(|id| model.parameters().get(id.index()));
        let settable =
            parameters.filter(|parameter| parameter.variant.is_some() || !solved.is_formula(parameter.id));
        let written = features.iter().flat_map(|feature| feature.written_numbers());
        let mut named = HashSet::new();
        settable
            .map(|parameter| parameter.name.clone())
            .chain(written)
            .filter(|name| named.insert(name.clone()))
            .collect()
    }

    /// `numbers` are those [behind](Self::numbers_behind) the finding.
    fn reactions(&self, model: &Model, finding: Finding, numbers: Vec<String>) -> Vec<Reaction> {
        let is_mistake = matches!(finding, Finding::Interaction(found) if found.mistake.is_some());
        let parameters = Some(numbers).filter(|names| !names.is_empty() && !is_mistake);
        let mut reactions = Vec::from_iter(
            parameters.map(|parameters| Reaction::Adjust { parameters, directions: Vec::new() }),
        );
        let mut involved = finding.features().into_iter().filter_map(|name| self.solved.find(name));
        let Some(victim) = involved.next() else { return reactions };
        let causes: Vec<Feature> = involved.collect();
        match finding {
            Finding::Interaction(found) => reactions.extend(self.edits(model, found, victim, &causes)),
            Finding::Flaw(flaw) => reactions.push(intent::accept(victim, flaw.kind.into(), &causes)),
            _ => {}
        }
        reactions
    }

    fn edits(
        &self,
        model: &Model,
        interaction: &Interaction,
        victim: Feature,
        causes: &[Feature],
    ) -> Vec<Reaction> {
        let (feature, mut reactions) = (victim.entry().to_owned(), Vec::new());
        if let Detail::Class { becomes, .. } = &interaction.detail {
            let change = Reaction::ChangeClass { feature: feature.clone(), class: becomes.clone() };
            reactions.extend(Some(change).filter(|change| self.keeps_shape(model, victim, becomes, change)));
        }
        // Removing the entry of a pattern would take its other copies along.
        if interaction.class == InteractionClass::Absorption
            && victim.dependents().next().is_none()
            && feature == victim.name()
        {
            reactions.push(Reaction::Remove { feature: feature.clone() });
        }
        let is_movable = |own: Face| may_help(interaction, own) && !self.is_partly_carried(interaction, own);
        for (own, target) in victim.attachments().filter(|&(own, _)| is_movable(own)) {
            let usable = causes.iter().filter(|cause| !depends_on(**cause, victim));
            for new in usable.flat_map(|cause| cause.faces()).filter(|&new| replaces(new, target)) {
                let target = format!("{}.{}", new.feature().name(), new.name());
                reactions.push(Reaction::Reattach {
                    feature: feature.clone(),
                    face: own.name().to_owned(),
                    target,
                });
            }
        }
        reactions.push(match (&interaction.detail, interaction.class) {
            (Detail::Face { name, .. }, InteractionClass::Topologic) => {
                Reaction::FreeFace { feature, face: name.clone() }
            }
            (_, class) => Reaction::Allow { feature, class },
        });
        reactions.extend(self.ways_to_mean(interaction, victim, causes));
        reactions
    }

    /// A class of another shape may lack the feature's dimensions, or mean others by their names.
    fn keeps_shape(&self, model: &Model, victim: Feature, class: &str, change: &Reaction) -> bool {
        if model.class(class).is_ok_and(|class| class.shapes().eq(victim.class().shapes())) {
            return true;
        }
        let volume =
            |evaluation: &Evaluation| evaluation.cells.iter().map(|cells| cells.volume()).sum::<f64>();
        let changed = model.edited(change.edit().as_slice()).and_then(|changed| changed.solve());
        let changed = changed.ok().and_then(|solved| Evaluation::new(solved).ok());
        changed.is_some_and(|changed| (volume(&changed) - volume(self)).abs() <= VOLUME_SHARE * volume(self))
    }

    /// Whether some of a seat still rests on material, into which a lower seat would sink.
    fn is_partly_carried(&self, interaction: &Interaction, seat: Face) -> bool {
        let (feature, mut pieces) = (seat.feature(), Vec::new());
        if let Some(model) = self.cells.get(interaction.part).filter(|_| is_additive(feature)) {
            gather_pieces(feature, model, &mut pieces);
        }
        let mut of_seat = pieces.iter().filter(|piece| piece.named.index() == seat.index());
        interaction.class == InteractionClass::Topologic && of_seat.any(|piece| piece.material_outside)
    }
}

/// Whether moving an attached face along its normal can end the interaction.
fn may_help(interaction: &Interaction, own: Face) -> bool {
    use InteractionClass::{Absorption, Closure, Disconnection, Geometric};
    match &interaction.detail {
        Detail::Face { name, .. } => name == own.name(),
        _ => matches!(interaction.class, Absorption | Closure | Disconnection | Geometric),
    }
}

/// Whether a wall has taken the place of the target: the top of a pad on it, or the floor of a cut in it.
fn replaces(wall: Face, target: Face) -> bool {
    let Some((new, old)) = wall.plane().zip(target.plane()) else { return false };
    let rise = (new.point - old.point).dot(old.air) * if is_additive(wall.feature()) { 1.0 } else { -1.0 };
    !wall.is_opening() && new.air.abs_diff_eq(old.air, RIGHT_ANGLE) && rise > LENGTH
}

fn depends_on(feature: Feature, other: Feature) -> bool {
    let (mut open, mut seen) = (vec![feature], HashSet::new());
    while let Some(feature) = open.pop() {
        if feature.id() == other.id() {
            return true;
        }
        open.extend(feature.depends_on().filter(|next| seen.insert(next.id())));
    }
    false
}

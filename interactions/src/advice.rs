//! What a designer can do about an interaction.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use cellform_features::{Boundary, Edit, Face, Feature, InteractionClass, Model};

use crate::evaluation::Evaluation;
use crate::interaction::{Detail, Interaction};
use crate::sentence::list;
use crate::skin::{gather_pieces, is_additive};
use crate::tolerance::{LENGTH, RIGHT_ANGLE};

/// One way to deal with an interaction. Its `Display` is a suggestion in words.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reaction {
    /// Change numbers that bear on the features involved.
    #[non_exhaustive]
    Adjust {
        /// Parameters, the most direct first, and then numbers in the features' own entries.
        parameters: Vec<String>,
    },
    /// Accept what a transmuted feature has become.
    #[non_exhaustive]
    ChangeClass {
        /// The feature.
        feature: String,
        /// Its new class.
        class: String,
    },
    /// Attach a face to the feature that has covered or lowered its present target.
    #[non_exhaustive]
    Reattach {
        /// The feature.
        feature: String,
        /// Its face.
        face: String,
        /// The new target, as `feature.face`.
        target: String,
    },
    /// Remove an absorbed feature.
    #[non_exhaustive]
    Remove {
        /// The feature.
        feature: String,
    },
    /// Allow the class of interaction on the feature.
    #[non_exhaustive]
    Allow {
        /// The feature.
        feature: String,
        /// The class to allow.
        class: InteractionClass,
    },
    /// Drop a boundary constraint, which is how a topologic interaction is allowed.
    #[non_exhaustive]
    FreeFace {
        /// The feature.
        feature: String,
        /// Its face.
        face: String,
    },
}

impl Reaction {
    /// The name in JSON output.
    pub fn name(&self) -> &'static str {
        match self {
            Reaction::Adjust { .. } => "adjust",
            Reaction::ChangeClass { .. } => "change_class",
            Reaction::Reattach { .. } => "reattach",
            Reaction::Remove { .. } => "remove",
            Reaction::Allow { .. } => "allow",
            Reaction::FreeFace { .. } => "free_face",
        }
    }

    /// The edit that carries it out. `Adjust` has none, since its values take a search.
    pub fn edit(&self) -> Option<Edit> {
        Some(match self.clone() {
            Reaction::Adjust { .. } => return None,
            Reaction::ChangeClass { feature, class } => Edit::ChangeClass { feature, class },
            Reaction::Reattach { feature, face, target } => Edit::Attach { feature, face, target },
            Reaction::Remove { feature } => Edit::RemoveFeature { feature },
            Reaction::Allow { feature, class } => Edit::Allow { feature, class },
            Reaction::FreeFace { feature, face } => {
                Edit::SetBoundary { feature, face, boundary: Boundary::Free }
            }
        })
    }
}

impl Display for Reaction {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Reaction::Adjust { parameters } if parameters.len() == 1 => {
                write!(f, "change {}", list(parameters))
            }
            Reaction::Adjust { parameters } => write!(f, "change some of {}", list(parameters)),
            Reaction::ChangeClass { feature, class } => write!(f, "make `{feature}` a `{class}`"),
            Reaction::Reattach { feature, face, target } => {
                write!(f, "attach `{feature}.{face}` to `{target}`")
            }
            Reaction::Remove { feature } => write!(f, "remove `{feature}`"),
            Reaction::Allow { feature, class } => {
                write!(f, "accept it, with `allow = [\"{class}\"]` on `{feature}`")
            }
            Reaction::FreeFace { feature, face } => {
                write!(f, "accept it, with `boundary = {{ {face} = \"free\" }}` on `{feature}`")
            }
        }
    }
}

impl Evaluation {
    /// The reactions that apply to one of this evaluation's interactions. `model` is the one evaluated.
    pub fn advise(&self, model: &Model, interaction: &Interaction) -> Vec<Reaction> {
        let solved = self.solved();
        let Some(victim) = solved.find(&interaction.feature) else { return Vec::new() };
        let causes: Vec<Feature> =
            interaction.caused_by.iter().filter_map(|name| solved.find(name)).collect();
        let feature = victim.entry().to_owned();
        let mut reactions = Vec::new();

        let involved: Vec<_> = causes.iter().chain([&victim]).map(|feature| feature.id()).collect();
        let bearing =
            solved.influence(&involved).into_iter().filter_map(|(id, _)| model.parameters().get(id.index()));
        let mut parameters: Vec<String> = bearing.map(|parameter| parameter.name.clone()).collect();
        let mut named = HashSet::new();
        let written = [&victim].into_iter().chain(&causes).flat_map(|feature| feature.written_numbers());
        parameters.extend(written.filter(|name| named.insert(name.clone())));
        reactions.extend((!parameters.is_empty()).then_some(Reaction::Adjust { parameters }));

        if let Detail::Class { becomes, .. } = &interaction.detail {
            reactions.push(Reaction::ChangeClass { feature: feature.clone(), class: becomes.clone() });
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
        reactions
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

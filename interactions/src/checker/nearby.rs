//! What a change may affect, beyond the cells and faces that it changes.

use cellform_features::{Feature, FeatureId, Part, Solved};
use cellform_kernel::{Bounds, Nature};

use crate::evaluation::Evaluation;
use crate::skin::{is_additive, named_faces};

/// The features whose shapes differ, by their ids before and after.
pub(super) fn moved(before: &Solved, after: &Solved) -> (Vec<FeatureId>, Vec<FeatureId>) {
    let is_same_list = after.has_same_structure(before);
    let differing = |own: &Solved, other: &Solved| {
        let twin =
            |of: Feature| if is_same_list { Some(other.feature(of.id())) } else { other.find(of.name()) };
        let is_kept = |of: Feature| {
            twin(of)
                .is_some_and(|twin| twin.solids() == of.solids() && twin.class().name() == of.class().name())
        };
        own.features().filter(|&of| !is_kept(of)).map(Feature::id).collect::<Vec<_>>()
    };
    let gone = differing(before, after);
    let come = if is_same_list { gone.clone() } else { differing(after, before) };
    (gone, come)
}

/// Some features that take other shapes or places, in a model that keeps its features.
pub(super) struct Motion {
    features: Vec<FeatureId>,
    /// Round their solids, as they were.
    left: Vec<Bounds>,
}

impl Motion {
    pub fn of(before: &Solved, features: &[FeatureId]) -> Motion {
        Motion {
            features: features.to_vec(),
            left: features.iter().flat_map(|&id| boxes(before.feature(id))).collect(),
        }
    }

    /// The places that they left. None if the part's base is among them, so that all of it may differ.
    pub fn left_in(&self, part: Part) -> Option<&[Bounds]> {
        (!self.features.contains(&part.base().id())).then_some(&self.left)
    }
}

fn boxes(feature: Feature<'_>) -> impl Iterator<Item = Bounds> {
    feature.solids().iter().filter_map(|solid| solid.bounds().ok())
}

/// A change can come to touch a cut in a point, or alter what the air beyond one counts as.
pub(super) fn cuts_near(evaluation: &Evaluation, features: &[FeatureId]) -> Vec<FeatureId> {
    let mut near = Vec::new();
    for feature in features.iter().map(|&id| evaluation.solved.feature(id)) {
        let model = &evaluation.cells[evaluation.part_of(feature)];
        let has_cuts = model.solids().iter().any(|solid| solid.nature == Nature::Remove);
        let faces = model.faces_near(boxes(feature).take_while(|_| has_cuts));
        let owners = faces.flat_map(|face| named_faces(feature.part(), face)).map(|face| face.feature());
        near.extend(owners.filter(|&owner| !is_additive(owner)).map(Feature::id));
    }
    near.sort_unstable();
    near.dedup();
    near
}

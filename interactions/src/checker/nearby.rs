//! The cuts that a change may affect without changing any of their faces: it can come to touch one in a
//! point, or alter what the air beyond one counts as.

use cellform_features::{Feature, FeatureId, Solved};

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

pub(super) fn cuts_near(evaluation: &Evaluation, features: &[FeatureId]) -> Vec<FeatureId> {
    let mut near = Vec::new();
    for feature in features.iter().map(|&id| evaluation.solved.feature(id)) {
        let model = &evaluation.cells[evaluation.part_of(feature)];
        let faces =
            feature.owners().flat_map(|owner| model.faces_of(owner)).flat_map(|(face, _)| face.neighbours());
        let owners = faces.flat_map(|face| named_faces(feature.part(), face)).map(|face| face.feature());
        near.extend(owners.filter(|&owner| !is_additive(owner)).map(Feature::id));
    }
    near.sort_unstable();
    near.dedup();
    near
}

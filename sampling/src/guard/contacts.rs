//! Where subtractive features run into each other, or out through the faces of additive ones.

use std::collections::{BTreeMap, BTreeSet};

use cellform_features::{Feature, FeatureId};
use cellform_interactions::Evaluation;
use cellform_kernel::{Cell, Nature, OwnerId, Side};

/// The pairs of subtractive features that share a cell or a face where there would be material without
/// them, with the size of what they share as a length.
pub(super) fn joins(evaluation: &Evaluation) -> BTreeMap<[FeatureId; 2], f64> {
    let mut sizes: BTreeMap<[FeatureId; 2], f64> = BTreeMap::new();
    for (part, model) in evaluation.parts() {
        let is_cut = |owner: &&OwnerId| model.solids()[owner.index()].nature == Nature::Remove;
        // Those that come after the last feature to fill the cell.
        let cutters = |cell: Cell<'_>| -> Vec<FeatureId> {
            let count = cell.owners().iter().rev().take_while(is_cut).count();
            let (filling, cutting) = cell.owners().split_at(cell.owners().len() - count);
            cutting.iter().filter(|_| !filling.is_empty()).map(|&owner| part.feature_of(owner).id()).collect()
        };
        let mut join = |first: &[FeatureId], second: &[FeatureId], size: f64| {
            for (&a, &b) in
                first.iter().flat_map(|a| second.iter().map(move |b| (a, b))).filter(|(a, b)| a != b)
            {
                let known = sizes.entry([a.min(b), a.max(b)]).or_default();
                *known = known.max(size);
            }
        };
        for cell in model.cells().filter(|cell| !cell.is_material() && cell.owners().len() > 2) {
            let cutters = cutters(cell);
            join(&cutters, &cutters, cell.volume().cbrt());
        }
        for face in model.faces() {
            let [back, front] = [Side::Back, Side::Front].map(|side| face.cell(side));
            if [back, front].iter().all(|cell| !cell.is_material() && cell.owners().len() > 1) {
                join(&cutters(back), &cutters(front), 0.0);
            }
        }
    }
    sizes
}

/// Each plain subtractive shape with each face of an additive feature that it comes out through. Such a
/// shape has no openings, so nothing else tells where it is meant to.
pub(super) fn exits(evaluation: &Evaluation) -> BTreeSet<(FeatureId, FeatureId, usize)> {
    let mut found = BTreeSet::new();
    for (part, model) in evaluation.parts() {
        let is_plain_cut =
            |feature: &Feature| feature.nature() == Nature::Remove && feature.class().is_plain();
        for cut in part.features().filter(is_plain_cut) {
            let shown =
                cut.owners().flat_map(|owner| model.faces_of(owner)).filter(|(face, _)| face.is_boundary());
            for edge in shown.flat_map(|(face, _)| face.edges()) {
                let around = || edge.radial_faces().filter(|face| face.is_boundary());
                // With more faces around it, the edge is where a wall has thinned to nothing.
                let sources = around().filter(|_| around().count() == 2).flat_map(|face| face.sources());
                let named = sources.map(|source| part.face_of(source.owner, source.face));
                let added = named.filter(|face| face.feature().nature() == Nature::Add);
                found.extend(added.map(|face| (cut.id(), face.feature().id(), face.index())));
            }
        }
    }
    found
}

//! Absorption and volume clearance: questions about a feature's own cells.

use cellform_features::InteractionClass::{Absorption, VolumeClearance};
use cellform_kernel::Cell;

use super::Subject;
use crate::interaction::Interaction;
use crate::skin::{cells_of, is_additive};

/// Leaving the feature out would change no cell's nature.
pub(super) fn absorption(subject: &Subject, bulk: Option<Cell>) -> Option<Interaction> {
    let (feature, part) = (subject.feature, subject.feature.part());
    let is_unaffected = |cell: Cell| {
        let last_other = cell.owners().iter().rfind(|&&owner| !feature.owns(owner));
        last_other.is_some_and(|&owner| is_additive(part.feature_of(owner))) == cell.is_material()
    };
    let bulk = bulk.filter(|cell| cell.owners().iter().any(|&owner| feature.owns(owner)));
    (subject.looks_for(Absorption)
        && bulk.is_none_or(is_unaffected)
        && cells_of(feature, subject.model).all(is_unaffected))
    .then(|| blaming_makers(subject, Absorption, cells_of(feature, subject.model).collect()))
}

/// There is material inside a subtractive feature.
pub(super) fn volume_clearance(subject: &Subject) -> Option<Interaction> {
    if is_additive(subject.feature) || !subject.looks_for(VolumeClearance) {
        return None;
    }
    let filled: Vec<Cell> = cells_of(subject.feature, subject.model)
        .filter(|&cell| subject.lens.is_material(cell, false))
        .collect();
    (!filled.is_empty()).then(|| blaming_makers(subject, VolumeClearance, filled))
}

fn blaming_makers<'a>(
    subject: &Subject<'_, 'a>,
    class: crate::InteractionClass,
    cells: Vec<Cell<'a>>,
) -> Interaction {
    let mut blame = subject.blame();
    cells.iter().for_each(|&cell| blame.cell(cell));
    subject.in_cells(class, &cells, blame)
}

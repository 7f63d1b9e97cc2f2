//! Splitting and geometric interaction: questions about what is left of a feature's walls.

use std::collections::{BTreeMap, BTreeSet};

use cellform_features::InteractionClass::{Geometric, Splitting};
use cellform_kernel::{EdgeId, Face};

use super::Subject;
use crate::blame::Blame;
use crate::groups::patches;
use crate::interaction::{Detail, Interaction};
use crate::sentence::number;
use crate::skin::Piece;
use crate::tolerance::LENGTH;

/// Whether the imprint is any less than its class describes. Most are whole, and need no more work.
pub(super) fn is_disturbed(subject: &Subject) -> bool {
    subject.pieces.iter().any(|piece| !piece.is_imprint() && !piece.named.is_class_opening())
}

fn imprint<'a>(subject: &Subject<'_, 'a>) -> Vec<Face<'a>> {
    subject.pieces.iter().filter(|piece| piece.is_imprint()).map(|piece| piece.face).collect()
}

/// What the imprint would be with no other feature near.
fn walls<'p, 'a>(subject: &Subject<'p, 'a>) -> impl Iterator<Item = &'p Piece<'a>> {
    subject.pieces.iter().filter(|piece| !piece.named.is_class_opening())
}

/// The imprint has more pieces than it should.
pub(super) fn splitting(subject: &Subject) -> Option<Interaction> {
    if subject.feature.is_base() || !subject.looks_for(Splitting) {
        return None;
    }
    let imprint = imprint(subject);
    let (patch_of, count) = patches(&imprint);
    if count <= subject.feature.imprint_pieces() {
        return None;
    }
    let (_, whole) = patches(&walls(subject).map(|piece| piece.face).collect::<Vec<_>>());
    if count == whole {
        let finding = subject.on_faces(Splitting, Detail::Pieces { count }, &imprint, subject.blame());
        let mistake = format!("has walls in {whole} separate pieces; state that with `pieces = {whole}`");
        return Some(subject.blaming_class(finding, &mistake));
    }
    // Only gaps that border two pieces divide them. A hole within one piece is innocent.
    let patch_at: BTreeMap<EdgeId, usize> = (imprint.iter().zip(patch_of))
        .flat_map(|(face, patch)| face.edges().map(move |edge| (edge.id(), patch)))
        .collect();
    let hidden: Vec<&Piece> = subject.pieces.iter().filter(|piece| piece.is_hidden()).collect();
    let (gap_of, gaps) = patches(&hidden.iter().map(|piece| piece.face).collect::<Vec<_>>());
    let mut borders = vec![BTreeSet::<usize>::new(); gaps];
    for (piece, &gap) in hidden.iter().zip(&gap_of) {
        borders[gap].extend(piece.face.edges().filter_map(|edge| patch_at.get(&edge.id())));
    }
    let dividing =
        hidden.iter().zip(&gap_of).filter(|&(_, &gap)| borders[gap].len() > 1).map(|(&piece, _)| piece);
    Some(subject.on_pieces(Splitting, Detail::Pieces { count }, dividing, Blame::hidden))
}

/// The imprint's extent along a measured dimension is not the nominal one.
pub(super) fn geometric(subject: &Subject, found: &mut Vec<Interaction>) {
    if !subject.looks_for(Geometric) {
        return;
    }
    for measure in subject.feature.measures() {
        let extent = |piece: &Piece| piece.face.extent(measure.direction);
        let hull = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let extents = subject.pieces.iter().filter(|piece| piece.is_imprint()).map(extent);
        let Some([low, high]) = extents.reduce(hull) else { return };
        let (nominal, actual) = (measure.nominal, high - low);
        if (actual - nominal).abs() > LENGTH {
            let is_beyond = |[from, to]: [f64; 2]| from < low - LENGTH || to > high + LENGTH;
            let lost = subject.pieces.iter().filter(|piece| piece.is_hidden() && is_beyond(extent(piece)));
            let detail = Detail::Dimension { name: measure.name.to_owned(), nominal, actual };
            let finding = subject.on_pieces(Geometric, detail, lost, Blame::hidden);
            let finding = Interaction { size: (actual - nominal).abs(), ..finding };
            let whole = walls(subject).map(extent).reduce(hull).map_or(nominal, |[from, to]| to - from);
            found.push(if (whole - actual).abs() > LENGTH {
                finding
            } else {
                let (name, actual, nominal) = (measure.name, number(actual), number(nominal));
                let mistake = format!(
                    "measures `{name}` where its walls span {actual}, and not {nominal}; correct `measured`"
                );
                subject.blaming_class(finding, &mistake)
            });
        }
    }
}

//! Topologic interaction, boundary clearance and transmutation: questions about named faces.

use cellform_features::InteractionClass::{BoundaryClearance, Topologic, Transmutation};
use cellform_features::{Boundary, Face as NamedFace};

use super::Subject;
use super::remains::open_ends_of_round_hole;
use crate::blame::Blame;
use crate::interaction::{Detail, Interaction};
use crate::skin::{Piece, by_face, is_additive, lies_in_opening};

fn detail(face: NamedFace) -> Detail {
    Detail::Face { name: face.name().to_owned(), boundary: face.boundary() }
}

/// A boundary constraint fails.
pub(super) fn topologic<'a>(subject: &Subject<'_, 'a>, found: &mut Vec<Interaction>) {
    for (face, pieces) in by_face(subject.pieces) {
        let (wants_on, wholly) = match face.boundary() {
            Boundary::On => (true, true),
            Boundary::PartlyOn => (true, false),
            Boundary::Off => (false, true),
            Boundary::PartlyOff => (false, false),
            _ => continue,
        };
        let offending = || pieces.iter().filter(|piece| piece.is_boundary() != wants_on);
        if offending().count() >= if wholly { 1 } else { pieces.len() } {
            let accuse = if wants_on { Blame::hidden } else { Blame::exposed };
            let finding = subject.on_pieces(Topologic, detail(face), offending(), accuse);
            found.push(match lies_in_opening(pieces, subject.pieces).filter(|_| wants_on) {
                Some(opening) => {
                    let (wall, opening) = (face.name(), opening.name());
                    let mistake = format!(
                        "has the wall `{wall}` in its opening `{opening}`, where it can never show; \
                         call that face `{opening}` too, with `faces` in its shape, or add it to `openings`"
                    );
                    subject.blaming_class(finding, &mistake)
                }
                None => finding,
            });
        }
    }
}

/// Material lies directly outside an opening.
pub(super) fn boundary_clearance(subject: &Subject, found: &mut Vec<Interaction>) {
    if is_additive(subject.feature) || !subject.looks_for(BoundaryClearance) {
        return;
    }
    for (face, pieces) in by_face(subject.pieces).filter(|(face, _)| face.is_opening()) {
        let blocked = || pieces.iter().filter(|piece| piece.material_outside);
        if blocked().next().is_some() {
            found.push(subject.on_pieces(BoundaryClearance, detail(face), blocked(), |blame, piece| {
                blame.cell(piece.face.cell(piece.inside.opposite()));
            }));
        }
    }
}

/// The open faces are those of another class.
pub(super) fn transmutation(subject: &Subject) -> Option<Interaction> {
    let feature = subject.feature;
    if feature.class().is_plain() || !subject.looks_for(Transmutation) {
        return None;
    }
    let is_open = |face: NamedFace, pieces: &[Piece]| match face.is_opening() {
        true => !pieces.iter().all(|piece| !piece.material_inside && piece.material_outside),
        false => !pieces.iter().any(|piece| piece.shows),
    };
    let changed =
        || by_face(subject.pieces).filter(|&(face, pieces)| is_open(face, pieces) != face.is_class_opening());
    changed().next()?;
    // The answer depends on which other classes there are.
    subject.has_strayed.set(true);
    let open: Vec<usize> = by_face(subject.pieces)
        .filter(|&(face, pieces)| is_open(face, pieces))
        .map(|(face, _)| face.index())
        .collect();
    let by_remains = || feature.becomes_round_hole(open_ends_of_round_hole(subject.pieces)?);
    let class = feature.becomes(|face| open.contains(&face.index())).or_else(by_remains)?;
    let detail = Detail::Class { was: feature.class().name().to_owned(), becomes: class.name().to_owned() };
    Some(subject.on_pieces(
        Transmutation,
        detail,
        changed().flat_map(|(_, pieces)| pieces),
        |blame, piece| {
            if piece.named.is_class_opening() { blame.exposed(piece) } else { blame.hidden(piece) }
        },
    ))
}

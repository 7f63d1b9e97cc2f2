//! Which air is the outside.
//!
//! It is the air that was never material, and that of cuts which only reshape the stock: steps, chamfers
//! and trims. The air of a hole, a pocket or a slot is not, since cuts often cross on purpose.

use std::collections::HashMap;

use cellform_features::{Feature, FeatureId};
use cellform_kernel::{CellularModel, Side, Vec3};

use crate::blame::makers;
use crate::lens::Lens;
use crate::skin::{Piece, gather_pieces, is_additive, named_faces};
use crate::tolerance::{FACING, LENGTH};

/// Enough to see a curved face turn.
const MOST_SAMPLES: usize = 32;

/// Remembers which cuts only reshape the stock, for as long as the cells stay as they are.
#[derive(Default)]
pub(crate) struct Outside {
    reshapes: HashMap<FeatureId, bool>,
}

impl Outside {
    /// Whether the air beyond a piece of a cut's wall is the outside.
    pub(super) fn lies_beyond(&mut self, piece: &Piece, lens: &Lens, model: &CellularModel) -> bool {
        let (part, cell) = (lens.feature().part(), piece.outer());
        if !cell.owners().iter().any(|&owner| is_additive(part.feature_of(owner))) {
            return true;
        }
        let mut reshapes =
            |cut: Feature| *self.reshapes.entry(cut.id()).or_insert_with(|| !surrounds_its_air(cut, model));
        makers(part, cell).any(|cut| !lens.excuses(cut) && reshapes(cut)) || is_round_an_island(piece, lens)
    }
}

/// For a hole in a boss that stands in a pocket, the pocket's air is the outside.
fn is_round_an_island(piece: &Piece, lens: &Lens) -> bool {
    let (part, air) = (lens.feature().part(), piece.outer());
    let Some(last_cut) = makers(part, air).next() else { return true };
    let beside = piece.face.edges().flat_map(|edge| edge.radial_faces()).filter(|face| face.is_boundary());
    let mut shores =
        beside.filter(|face| [Side::Back, Side::Front].iter().any(|&side| face.cell(side) == air));
    shores.any(|face| {
        named_faces(part, face).map(|on| on.feature()).any(|island| {
            is_additive(island)
                && island.id() > last_cut.id()
                && island.id() < lens.feature().id()
                && !lens.excuses(island)
        })
    })
}

/// Whether any two places on a cut's walls look at each other.
fn surrounds_its_air(cut: Feature, model: &CellularModel) -> bool {
    if cut.faces().any(|face| face.dresses()) {
        return false;
    }
    let mut pieces = Vec::new();
    gather_pieces(cut, model, &mut pieces);
    // A plain shape has no openings, and is often far larger than what it trims.
    pieces
        .retain(|piece| if cut.class().is_plain() { piece.is_imprint() } else { !piece.named.is_opening() });
    let mut seen: Vec<(Vec3, Vec3)> = Vec::new();
    for piece in &pieces {
        let points =
            piece.face.edges().flat_map(|edge| edge.knots().into_iter().map(move |t| edge.point_at(t)));
        let points: Vec<Vec3> = points.take(if piece.is_flat() { 1 } else { MOST_SAMPLES }).collect();
        if points.is_empty() {
            return true;
        }
        for (point, air) in points.into_iter().map(|point| (point, piece.normal_inwards(point))) {
            let faces = |&(other, back): &(Vec3, Vec3)| {
                air.dot(back) < -FACING && (other - point).dot(air).max((point - other).dot(back)) > LENGTH
            };
            if seen.iter().any(faces) {
                return true;
            }
            if !seen.iter().any(|&(other, back)| {
                back.abs_diff_eq(air, FACING) && (other - point).dot(air).abs() < LENGTH
            }) {
                seen.push((point, air));
            }
        }
    }
    false
}

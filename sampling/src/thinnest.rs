//! The thinnest wall that a repair has changed, and whether it is a foil.

use cellform_interactions::Evaluation;

use crate::critical::extent;
use crate::guard::Thicknesses;
use crate::outcome::ChangedWall;

/// A sensible margin is at most this share of the base's diagonal, this share of its least side, and
/// this many millimetres.
const OF_DIAGONAL: f64 = 1.0 / 50.0;
const OF_LEAST_SIDE: f64 = 1.0 / 4.0;
const GREATEST_MARGIN: f64 = 5.0;
/// A wall below this share of it is a foil.
const FOIL: f64 = 0.5;
/// Walls are looked for within the margin, then this many times as far, and so on.
const WIDENING: f64 = 3.0;

/// The greatest of 1, 2 and 5 times a power of ten that is no more than `length`.
fn round_down(length: f64) -> f64 {
    let exponent = length.log10().floor();
    let lengths = [5, 2, 1].map(|digit| format!("{digit}e{exponent}").parse().unwrap_or(length));
    lengths.into_iter().find(|&round| round <= length).unwrap_or(length)
}

/// A margin that suits the size of one part.
fn sensible_margin(evaluation: &Evaluation, part: usize) -> f64 {
    let size =
        evaluation.solved().parts().nth(part).map(|part| extent(part.base().solids(), &part.base().frame()));
    let Some(size) = size.map(|extent| extent.max - extent.min).filter(|size| size.min_element() > 0.0)
    else {
        return 1.0;
    };
    round_down((size.length() * OF_DIAGONAL).min(size.min_element() * OF_LEAST_SIDE).min(GREATEST_MARGIN))
}

/// `margin` is the one that the repair was given.
pub(crate) fn thinnest_changed(before: &Evaluation, after: &Evaluation, margin: f64) -> Option<ChangedWall> {
    let solids = |evaluation: &'_ Evaluation| {
        evaluation.parts().flat_map(|(part, _)| part.solids().to_vec()).collect::<Vec<_>>()
    };
    if solids(before) == solids(after) {
        return None;
    }
    let diagonals =
        after.parts().filter_map(|(_, cells)| cells.bounds()).map(|bounds| bounds.min.distance(bounds.max));
    let (farthest, mut reach) = (diagonals.fold(0.0, f64::max), sensible_margin(after, 0).max(margin));
    loop {
        let near = after.walls(reach);
        let earlier = (!near.is_empty()).then(|| Thicknesses::within(before, reach));
        let changed =
            near.into_iter().filter(|wall| earlier.as_ref().is_none_or(|earlier| !earlier.has(wall)));
        if let Some(wall) = changed.min_by(|a, b| a.thickness.total_cmp(&b.thickness)) {
            let sensible = sensible_margin(after, wall.part);
            // A wall that is as thick as the designer asked for is no foil, however thin.
            let is_foil = wall.thickness < FOIL * sensible && wall.minimum == 0.0 && margin == 0.0;
            return Some(ChangedWall {
                features: wall.features,
                faces: wall.faces,
                thickness: crate::space::tidy(wall.thickness),
                advised_margin: is_foil.then_some(sensible),
            });
        }
        if reach > farthest {
            return None;
        }
        reach *= WIDENING;
    }
}

//! The self-check of an edit.
//!
//! The scion has passed the whole check, or if it has an excerpt, all that needs no cells. What is checked here is the splice: the same invariants
//! on all that it touched, and that no other solid gained or lost area or volume.

use rustc_hash::FxHashMap;

use super::regroup::Regrouped;
use super::splice::Spliced;
use crate::shape::boundary::Boundary;
use crate::{CellularModel, OwnerId};

/// `solids` are those of the boundary, in order.
pub fn faces_are_sound(
    model: &CellularModel,
    spliced: &Spliced,
    (boundary, solids): (&Boundary, &[OwnerId]),
    edited: &[OwnerId],
) -> bool {
    let mut gains: FxHashMap<(OwnerId, usize), f64> = FxHashMap::default();
    let former = spliced.former.iter().map(|face| (&face.sources, -face.measure.area));
    let latter = spliced
        .latter
        .iter()
        .map(|face| &model.faces[face.id])
        .map(|face| (&face.sources, face.measure.area));
    for (sources, area) in former.chain(latter) {
        sources.iter().for_each(|source| *gains.entry((source.owner, source.face)).or_default() += area);
    }
    let is_conserved = boundary.patches.iter().all(|patch| {
        let owner = solids[patch.solid.index()];
        let gain = gains.get(&(owner, patch.face as usize)).copied().unwrap_or(0.0);
        edited.binary_search(&owner).is_ok()
            || gain.abs() <= model.resolution.measure_slack(patch.area, patch.perimeter)
    });
    let loops = || spliced.latter.iter().flat_map(|face| face.loops.iter().chain(&face.taken));
    let mut bodies =
        solids.iter().zip(&boundary.bodies).filter(|(owner, _)| edited.binary_search(owner).is_ok());
    is_conserved
        && loops().all(|&id| model.loop_closes(&model.loops[id]).is_ok())
        && loops().flat_map(|&id| &model.loops[id].edges).all(|used| model.shell_closes(used.id).is_ok())
        && spliced.latter.iter().all(|face| model.owners_agree(face.id).is_ok())
        && bodies.all(|(&owner, body)| model.measures_add_up(owner, boundary, body, &mut Vec::new()).is_ok())
}

pub fn cells_are_sound(
    model: &CellularModel,
    spliced: &Spliced,
    cells: &Regrouped,
    edited: &[OwnerId],
) -> bool {
    // By solid, its gain in volume and the size of the terms.
    let mut gains: FxHashMap<OwnerId, [f64; 2]> = FxHashMap::default();
    let former = cells.former.values().map(|cell| (&cell.owners, -cell.volume));
    let latter = cells.latter.iter().map(|&id| &model.cells[id]).map(|cell| (&cell.owners, cell.volume));
    for (owners, volume) in former.chain(latter) {
        for owner in owners.iter().filter(|owner| edited.binary_search(owner).is_err()) {
            let [gain, size] = gains.entry(*owner).or_default();
            (*gain, *size) = (*gain + volume, size.max(volume.abs()));
        }
    }
    let area = spliced.latter.iter().map(|face| model.faces[face.id].measure.area).sum();
    gains.values().all(|&[gain, size]| gain.abs() <= model.resolution.measure_slack(size, area))
        && cells.latter.iter().all(|&id| model.volume_is_positive(id).is_ok())
        && cells.reassigned.iter().all(|&face| model.owners_agree(face).is_ok())
}

//! Shows from a change's neighbourhood alone that a part is still one lump without voids.
//!
//! Before the change, every material cell had a path to one large cell, and every empty one to the
//! outside. Such a path is either intact or runs into a cell that the change touched. So it is enough
//! that those cells find their way.

use std::collections::{HashSet, VecDeque};

use cellform_kernel::{Cell, CellId, CellularModel, Changes, Side};

/// The material cell with the most faces. No search has to look through it.
pub(super) fn bulk(model: &CellularModel) -> Option<CellId> {
    model.cells().filter(|cell| cell.is_material()).max_by_key(|cell| cell.faces().count()).map(Cell::id)
}

/// For a part that was whole around `bulk` before `changes`. False if it may no longer be.
pub(super) fn stays_whole(model: &CellularModel, bulk: CellId, changes: &Changes) -> bool {
    if !model.cell(bulk).is_some_and(Cell::is_material) {
        return false;
    }
    let mut joined = HashSet::from([bulk, model.outside().id()]);
    let faces = changes.faces().iter().filter_map(|&id| model.face(id));
    let beside = faces.flat_map(|face| [face.cell(Side::Back), face.cell(Side::Front)]);
    changes.cells().iter().filter_map(|&id| model.cell(id)).chain(beside).all(|cell| join(cell, &mut joined))
}

/// Looks for a path through cells of one nature to any that is `joined`, and adds those on the way.
fn join(start: Cell, joined: &mut HashSet<CellId>) -> bool {
    if joined.contains(&start.id()) {
        return true;
    }
    let (mut open, mut seen) = (VecDeque::from([start]), HashSet::from([start.id()]));
    while let Some(cell) = open.pop_front() {
        let neighbours = cell.faces().map(|(face, side)| face.cell(side.opposite()));
        for next in neighbours.filter(|next| next.is_material() == start.is_material()) {
            if joined.contains(&next.id()) {
                joined.extend(seen);
                return true;
            }
            open.extend(seen.insert(next.id()).then_some(next));
        }
    }
    false
}

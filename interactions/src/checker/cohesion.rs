//! Shows from a change's neighbourhood alone that a part is still one lump, with the voids that it had.
//!
//! Before the change, every material cell had a path to one large cell, and every empty one that is in
//! no void had one to the outside. Such a path is either intact or runs into a cell that the change
//! touched. So it is enough that those cells find their way, and that none is of a void.

use std::collections::{HashSet, VecDeque};

use cellform_kernel::{Cell, CellId, CellularModel, Changes, Side};

/// What is known of a part that is one lump.
#[derive(Clone, Debug)]
pub(super) struct Cohesion {
    /// The material cell with the most faces. No search has to look through it.
    pub bulk: CellId,
    in_voids: HashSet<CellId>,
}

impl Cohesion {
    /// None unless it is one lump. `is_whole` if it is known to be, with no voids.
    pub fn of(model: &CellularModel, is_whole: bool) -> Option<Cohesion> {
        (is_whole || model.lumps().len() == 1).then_some(())?;
        let bulk =
            model.cells().filter(|cell| cell.is_material()).max_by_key(|cell| cell.faces().count())?.id();
        Some(Cohesion {
            bulk,
            in_voids: HashSet::from_iter(if is_whole { Vec::new() } else { model.voids().concat() }),
        })
    }

    pub fn has_voids(&self) -> bool {
        !self.in_voids.is_empty()
    }

    /// False if the lump or the voids may have changed.
    pub fn survives(&self, model: &CellularModel, changes: &Changes) -> bool {
        let mut touched = changes.cells().iter().chain(changes.removed_cells());
        if !model.cell(self.bulk).is_some_and(Cell::is_material)
            || touched.any(|id| self.in_voids.contains(id))
        {
            return false;
        }
        let mut joined = HashSet::from([self.bulk, model.outside().id()]);
        let faces = changes.faces().iter().filter_map(|&id| model.face(id));
        let beside = faces.flat_map(|face| [face.cell(Side::Back), face.cell(Side::Front)]);
        changes
            .cells()
            .iter()
            .filter_map(|&id| model.cell(id))
            .chain(beside)
            .all(|cell| join(cell, &mut joined))
    }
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

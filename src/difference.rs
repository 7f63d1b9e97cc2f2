//! The material that one model has and another lacks.

use crate::features::Solved;
use crate::kernel::{Cell, CellId, CellularModel, Error, Nature};

/// Two models in one cellular model, whose cells are sorted by which of the two has material there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// Of the solids of the first model, and then those of the second.
    pub model: CellularModel,
    /// Material in the second only.
    pub added: Vec<CellId>,
    /// Material in the first only.
    pub removed: Vec<CellId>,
    /// Material in both.
    pub kept: Vec<CellId>,
}

impl Difference {
    /// Compares two models where they lie. An assembly counts as the union of its parts.
    pub fn between(before: &Solved, after: &Solved) -> Result<Difference, Error> {
        // For each solid, its model and its part.
        let (mut solids, mut homes) = (Vec::new(), Vec::new());
        for (side, solved) in [before, after].into_iter().enumerate() {
            for (place, part) in solved.parts().enumerate() {
                solids.extend_from_slice(part.solids());
                homes.resize(solids.len(), (side, place));
            }
        }
        let model = CellularModel::evaluate(&solids)?;
        let is_material = |cell: Cell, side: usize| {
            let by_part = cell.owners().chunk_by(|a, b| homes[a.index()] == homes[b.index()]);
            let mut last = by_part.filter_map(|owners| Some(owners.last()?.index()));
            last.any(|owner| homes[owner].0 == side && solids[owner].nature == Nature::Add)
        };
        let [added, removed, kept] = [[false, true], [true, false], [true, true]].map(|wanted| {
            model
                .cells()
                .filter(|&cell| [0, 1].map(|side| is_material(cell, side)) == wanted)
                .map(Cell::id)
                .collect()
        });
        Ok(Difference { model, added, removed, kept })
    }

    /// The volume of some of its cells.
    pub fn volume_of(&self, cells: &[CellId]) -> f64 {
        cells.iter().filter_map(|&id| self.model.cell(id)).fold(0.0, |sum, cell| sum + cell.volume())
    }
}

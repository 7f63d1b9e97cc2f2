//! Shows from a change's neighbourhood alone that an assembly has the clashes that it had.
//!
//! Material can come only within a moved solid, where it was or where it is. There the solids nearby
//! decide which parts have material, so they alone are evaluated together.

use cellform_features::{Feature, FeatureId, Solved};
use cellform_kernel::{Bounds, CellularModel, Nature, OwnerId, RESOLUTION, Solid};

use crate::near::{hull, hull_of};

/// More boxes of moved features than this are taken as one.
const FEW_BOXES: usize = 32;

/// A feature, with the solids that it is about to have.
pub(super) type Move<'a> = (FeatureId, &'a [Solid]);

/// The box of each feature of an assembly. A model of one part needs none.
#[derive(Clone, Debug, Default)]
pub(super) struct Assembly {
    boxes: Vec<Bounds>,
}

impl Assembly {
    pub fn of(solved: &Solved) -> Assembly {
        let features = solved.features().take_while(|_| solved.parts().len() > 1);
        Assembly { boxes: features.map(|feature| hull_of(feature.solids())).collect() }
    }

    /// Takes in the new places of some features.
    pub fn follow(&mut self, solved: &Solved, moved: &[FeatureId]) {
        for &id in moved {
            if let Some(own) = self.boxes.get_mut(id.index()) {
                *own = hull_of(solved.feature(id).solids());
            }
        }
    }

    /// False if the clashes may differ after the moves, which are in order of id.
    pub fn keeps_clashes(&self, before: &Solved, moves: &[Move], has_clashes: bool) -> bool {
        let Some(&(first, _)) = moves.first().filter(|_| !self.boxes.is_empty()) else { return true };
        let mut swept: Vec<Bounds> =
            moves.iter().flat_map(|&(id, solids)| [self.boxes[id.index()], hull_of(solids)]).collect();
        if swept.len() > FEW_BOXES {
            swept = vec![hull(swept)];
        }
        let overlap =
            |a: &Bounds, b: &Bounds| (a.max.min(b.max) - a.min.max(b.min)).min_element() > RESOLUTION;
        let mut near: Vec<FeatureId> = (self.boxes.iter().zip(before.features()))
            .filter(|(own, _)| swept.iter().any(|other| overlap(own, other)))
            .map(|(_, feature)| feature.id())
            .chain(moves.iter().map(|&(id, _)| id))
            .collect();
        near.sort_unstable();
        near.dedup();

        let is_of_another_part =
            |id: FeatureId| base_of(before.feature(id)) != base_of(before.feature(first));
        let adds =
            |id: FeatureId| before.feature(id).solids().iter().any(|solid| solid.nature == Nature::Add);
        let is_clear = !moves.iter().any(|&(id, _)| is_of_another_part(id))
            && !near.iter().any(|&id| is_of_another_part(id) && adds(id));
        is_clear || (!has_clashes && 2 * near.len() <= self.boxes.len() && stay_apart(before, moves, &near))
    }
}

fn base_of(feature: Feature) -> FeatureId {
    feature.part().base().id()
}

/// Whether no two parts have material within the moved solids. False too if that cannot be certified.
fn stay_apart(before: &Solved, moves: &[Move], near: &[FeatureId]) -> bool {
    // For each solid, the base of its part and whether it moves. One that only marks where it was has no part.
    let (mut solids, mut roles) = (Vec::new(), Vec::new());
    for feature in near.iter().map(|&id| before.feature(id)) {
        let new = moves.binary_search_by_key(&feature.id(), |own| own.0).ok().map(|place| moves[place].1);
        solids.extend_from_slice(new.unwrap_or(feature.solids()));
        roles.resize(solids.len(), (Some(base_of(feature)), new.is_some()));
    }
    moves.iter().for_each(|&(id, _)| solids.extend_from_slice(before.feature(id).solids()));
    roles.resize(solids.len(), (None, true));

    let Ok(model) = CellularModel::evaluate(&solids) else { return false };
    let part = |owner: &OwnerId| roles[owner.index()].0;
    let mut reached = model.cells().filter(|cell| cell.owners().iter().any(|owner| roles[owner.index()].1));
    reached.all(|cell| {
        // Each part has its own last word on the cell.
        let last = cell.owners().chunk_by(|a, b| part(a) == part(b)).filter_map(<[OwnerId]>::last);
        last.filter(|owner| part(owner).is_some() && solids[owner.index()].nature == Nature::Add).count() < 2
    })
}

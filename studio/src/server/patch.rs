//! A step of a drag in the result view, as the little that differs from the model before the drag.
//!
//! A face with a thousand holes changes whenever one of them moves, so changed faces would still be most of
//! the mesh. But nothing differs outside the boxes of the solids that changed, and inside those only the
//! solids that reach there count. These few are evaluated by themselves. The page draws them within the
//! boxes, and the mesh that it has everywhere else.

use cellform_exchange::Fineness;
use cellform_features::Solved;
use cellform_kernel::{Bounds, CellularModel, OwnerId, Solid};
use serde_json::{Value, json};

use super::scene::material;
use super::wire::Wire;

/// A patch pays while no more than one solid in this many is in it.
const SOLIDS_PER_PATCHED: usize = 4;
/// Boxes grow by this share of their diagonal, which is untidy so that no face lies in a side of one.
const PADDING: f64 = 0.0317;

/// The solids of each part before the drag, with their boxes.
pub struct Before(Vec<Vec<(Solid, Bounds)>>);

fn around(boxes: impl Iterator<Item = Bounds>) -> Option<Bounds> {
    let Bounds { min, max } = boxes.reduce(|a, b| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) })?;
    let padding = PADDING * min.distance(max);
    Some(Bounds { min: min - padding, max: max + padding })
}

impl Before {
    pub fn new(solved: &Solved) -> Option<Before> {
        let boxed = |solid: &Solid| Some((solid.clone(), solid.bounds().ok()?));
        solved
            .parts()
            .map(|part| part.solids().iter().map(boxed).collect())
            .collect::<Option<_>>()
            .map(Before)
    }

    /// A patch for each part that has changed. None where the whole model had better be sent.
    pub fn patches(&self, now: &Solved, fineness: Fineness, wire: &mut Wire) -> Option<Vec<Value>> {
        if !now.parts().map(|part| part.solids().len()).eq(self.0.iter().map(Vec::len)) {
            return None;
        }
        let (mut allowance, mut found) =
            (self.0.iter().map(Vec::len).sum::<usize>() / SOLIDS_PER_PATCHED, Vec::new());
        for (part, before) in now.parts().zip(&self.0) {
            let solids = part.solids();
            let is_changed = |&place: &usize| solids[place] != before[place].0;
            let changed: Vec<usize> = (0..solids.len()).filter(is_changed).collect();
            allowance.checked_sub(changed.len())?;
            let Some(left) = around(changed.iter().map(|&place| before[place].1)) else { continue };
            let entered: Option<Vec<Bounds>> =
                changed.iter().map(|&place| solids[place].bounds().ok()).collect();
            let boxes = [left, around(entered?.into_iter())?];
            let reaches = |&place: &usize| {
                let own = before[place].1;
                boxes.iter().any(|patch| own.min.cmple(patch.max).all() && own.max.cmpge(patch.min).all())
            };
            let places: Vec<usize> = (0..solids.len()).filter(reaches).collect();
            allowance = allowance.checked_sub(places.len())?;
            let few: Vec<Solid> = places.iter().map(|&place| solids[place].clone()).collect();
            found.push((part, CellularModel::evaluate(&few).ok()?, places, boxes));
        }
        let patches = found.into_iter().map(|(part, cells, places, boxes)| {
            let mut patch =
                material((part, &cells), |owner| OwnerId::new(places[owner.index()]), fineness, wire).ok()?;
            patch["boxes"] = json!(boxes.map(|Bounds { min, max }| [min.to_array(), max.to_array()]));
            Some(patch)
        });
        patches.collect()
    }
}

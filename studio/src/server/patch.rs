//! A step of a drag in the result view, as the little that differs from the model before the drag.
//!
//! A face with a thousand holes changes whenever one of them moves, so changed faces would still be most of
//! the mesh. But nothing differs outside the boxes of the solids that changed, and inside those only the
//! solids that reach there count. These few are evaluated by themselves. The page draws them within the
//! boxes, and the mesh that it has everywhere else.

use cellform_exchange::Fineness;
use cellform_features::{Part, Solved};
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

/// A part, the places of its solids that reach some boxes, and those boxes.
type Reach<'a> = (Part<'a>, Vec<usize>, [Bounds; 2]);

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

    /// What has changed in each part. None if the parts no longer have the same numbers of solids.
    fn reaches<'a>(&self, now: &'a Solved) -> Option<Vec<Reach<'a>>> {
        if !now.parts().map(|part| part.solids().len()).eq(self.0.iter().map(Vec::len)) {
            return None;
        }
        let mut found = Vec::new();
        for (part, before) in now.parts().zip(&self.0) {
            let changed = part.solids().iter().zip(before).filter(|(solid, (old, _))| *solid != old);
            let changed: Vec<_> = changed.collect();
            let Some(left) = around(changed.iter().map(|(_, (_, bounds))| *bounds)) else { continue };
            let entered: Option<Vec<Bounds>> = changed.iter().map(|(solid, _)| solid.bounds().ok()).collect();
            let boxes = [left, around(entered?.into_iter())?];
            let reaches = |&place: &usize| {
                let own = before[place].1;
                boxes.iter().any(|patch| own.min.cmple(patch.max).all() && own.max.cmpge(patch.min).all())
            };
            found.push((part, (0..before.len()).filter(reaches).collect(), boxes));
        }
        Some(found)
    }

    /// How many solids have changed, or lie near those that have.
    pub fn solids_reached(&self, now: &Solved) -> usize {
        let all = || now.parts().map(|part| part.solids().len()).sum();
        self.reaches(now).map_or_else(all, |reaches| reaches.iter().map(|(_, places, _)| places.len()).sum())
    }

    /// A patch for each part that has changed. None where the whole model had better be sent.
    pub fn patches(&self, now: &Solved, fineness: Fineness, wire: &mut Wire) -> Option<Vec<Value>> {
        let (reaches, all) = (self.reaches(now)?, self.0.iter().map(Vec::len).sum::<usize>());
        if reaches.iter().map(|(_, places, _)| places.len()).sum::<usize>() > all / SOLIDS_PER_PATCHED {
            return None;
        }
        let mut found = Vec::new();
        for (part, places, boxes) in reaches {
            let few: Vec<Solid> = places.iter().map(|&place| part.solids()[place].clone()).collect();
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

//! Follows the shells outward from spliced faces, only as far as it takes to tell them apart.
//!
//! A shell that is followed to its end is known in full. One that is left open is the rest of the
//! old cell that its open loops belong to, provided that they belong to one and no other shell's do.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::splice::Latter;
use crate::model::store::Use;
use crate::space::sets::Sets;
use crate::{CellId, CellularModel, FaceId, LoopId, Side};

/// A side of a face.
pub type Flank = (FaceId, Side);

pub struct Shell {
    /// Those that were visited.
    pub flanks: Vec<Flank>,
    /// The old cell that has all its other flanks, if there are any.
    pub rest_of: Option<CellId>,
}

struct Search<'a> {
    model: &'a CellularModel,
    flanks: Vec<Flank>,
    members: FxHashMap<Flank, usize>,
    sets: Sets,
    /// Members with loops still to follow, and the first of these.
    open: VecDeque<(usize, usize)>,
}

/// None if that would take in so much that finding all cells anew is faster.
pub fn follow(model: &CellularModel, faces: &[Latter]) -> Option<Vec<Shell>> {
    let mut search = Search {
        model,
        flanks: Vec::new(),
        members: FxHashMap::default(),
        sets: Sets::new(0),
        open: VecDeque::new(),
    };
    let flanks = || faces.iter().flat_map(|face| Side::BOTH.map(|side| (face, side)));
    for (face, side) in flanks() {
        search.visit((face.id, side), model.faces[face.id].loops.len() > face.loops.len() + face.taken.len());
    }
    for (member, (face, _)) in flanks().enumerate() {
        face.loops.iter().chain(&face.taken).for_each(|&id| search.follow_loop(member, id));
    }

    let limit = 8 * faces.len() + model.faces.len() / 4;
    let claims = loop {
        let (claims, contested) = search.claims();
        if contested.is_empty() {
            break claims;
        } else if search.flanks.len() > limit {
            return None;
        }
        search.advance(&contested);
    };

    let (labels, count) = search.sets.into_labels();
    let mut shells: Vec<Shell> = (0..count).map(|_| Shell { flanks: Vec::new(), rest_of: None }).collect();
    labels.iter().zip(search.flanks).for_each(|(&label, flank)| shells[label as usize].flanks.push(flank));
    claims.into_iter().for_each(|(root, cell)| shells[labels[root] as usize].rest_of = Some(cell));
    Some(shells)
}

impl Search<'_> {
    fn visit(&mut self, flank: Flank, is_open: bool) -> usize {
        *self.members.entry(flank).or_insert_with(|| {
            self.open.extend(is_open.then_some((self.flanks.len(), 0)));
            self.flanks.push(flank);
            self.sets.add()
        })
    }

    fn follow_loop(&mut self, member: usize, id: LoopId) {
        let (face, side) = self.flanks[member];
        for used in &self.model.loops[id].edges {
            let own = Use { id: face, is_forward: used.is_forward };
            if let Some(beside) = self.model.edges[used.id].flank_beside(own, side) {
                let other = self.visit(beside, true);
                self.sets.join(member, other);
            }
        }
    }

    /// Each open shell's old cell, and the shells for which that is in doubt.
    fn claims(&mut self) -> (FxHashMap<usize, CellId>, FxHashSet<usize>) {
        let (mut cells, mut roots, mut contested) =
            (FxHashMap::default(), FxHashMap::default(), FxHashSet::default());
        for &(member, _) in &self.open {
            let ((face, side), root) = (self.flanks[member], self.sets.find(member));
            let cell = self.model.faces[face].cells[side as usize];
            let rival = *roots.entry(cell).or_insert(root);
            if *cells.entry(root).or_insert(cell) != cell || rival != root {
                contested.extend([root, rival]);
            }
        }
        (cells, contested)
    }

    /// Follows as many loops as there are flanks so far, in turn, so that a small shell ends early.
    fn advance(&mut self, contested: &FxHashSet<usize>) {
        let is_settled = |entry: &(usize, usize)| !contested.contains(&self.sets.find(entry.0));
        let (settled, open): (VecDeque<_>, _) =
            std::mem::take(&mut self.open).into_iter().partition(is_settled);
        self.open = open;
        for _ in 0..self.flanks.len() {
            let Some((member, next)) = self.open.pop_front() else { break };
            let loops = &self.model.faces[self.flanks[member].0].loops;
            self.open.extend((next + 1 < loops.len()).then_some((member, next + 1)));
            self.follow_loop(member, loops[next]);
        }
        self.open.extend(settled);
    }
}

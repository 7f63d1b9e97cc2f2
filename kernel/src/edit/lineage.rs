//! Says which entities became which in an edit, as [`Changes`](crate::Changes) defines it. Most edits are
//! never asked, so this waits until one is.

use std::hash::Hash;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::snapshot::{EdgeRecord, Record, Snapshot, find};
use crate::geometry::Span;
use crate::space::sorted::tidy;
use crate::space::tree::Tree;
use crate::{CellId, EdgeId, FaceId, RESOLUTION};

/// Of two edges that overlap by more than a little, one has such a share of its range on the other.
const SHARES: [f64; 3] = [0.02, 0.47, 0.98];

#[derive(Default)]
pub struct Lineage {
    before: Snapshot,
    after: Snapshot,
    heirs: OnceLock<Heirs>,
}

struct Heirs {
    cells: FxHashMap<CellId, Vec<CellId>>,
    faces: FxHashMap<FaceId, Vec<FaceId>>,
    edges: FxHashMap<EdgeId, Vec<EdgeId>>,
}

impl std::fmt::Debug for Lineage {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Lineage").finish_non_exhaustive()
    }
}

impl Lineage {
    pub fn new(before: Snapshot, after: Snapshot) -> Lineage {
        Lineage { before, after, heirs: OnceLock::new() }
    }

    /// None for one that is not near the edit.
    pub fn cells(&self, old: CellId) -> Option<Vec<CellId>> {
        self.heirs().cells.get(&old).cloned()
    }

    pub fn faces(&self, old: FaceId) -> Option<Vec<FaceId>> {
        self.heirs().faces.get(&old).cloned()
    }

    pub fn edges(&self, old: EdgeId) -> Option<Vec<EdgeId>> {
        self.heirs().edges.get(&old).cloned()
    }

    fn heirs(&self) -> &Heirs {
        self.heirs.get_or_init(|| {
            let (before, after) = (&self.before, &self.after);
            let (mut edges, mut faces, mut cells) =
                (Vec::new(), staying(&before.faces, &after.faces), Vec::new());
            for (old, new, is_same_way) in self.overlapping_edges() {
                edges.push([old.id, new.id]);
                let pairs = old.data.1.iter().flat_map(|a| new.data.1.iter().map(move |b| (a, b)));
                let on_one_side = pairs.filter(|(a, b)| (a.is_forward == b.is_forward) == is_same_way);
                faces.extend(on_one_side.map(|(a, b)| [a.id, b.id]));
            }
            faces.retain(|&[old, new]| {
                let Some((old, new)) = find(&before.faces, old).zip(find(&after.faces, new)) else {
                    return false;
                };
                let is_on_one_face = old.data.0.iter().any(|source| new.data.0.contains(source));
                cells.extend(
                    [0, 1]
                        .map(|side| [old.data.1[side], new.data.1[side]])
                        .into_iter()
                        .filter(|_| is_on_one_face),
                );
                is_on_one_face
            });
            cells.extend(staying(&before.cells, &after.cells));
            Heirs {
                cells: choose(&before.cells, &after.cells, cells),
                faces: choose(&before.faces, &after.faces, faces),
                edges: choose(&before.edges, &after.edges, edges),
            }
        })
    }

    /// Each old edge with each new one along it, and whether they run the same way.
    fn overlapping_edges(&self) -> Vec<(&EdgeRecord, &EdgeRecord, bool)> {
        let (olds, news) = (&self.before.edges, &self.after.edges);
        let carry = self.after.frame.zip(self.before.frame).filter(|(new, old)| new != old);
        let carry = carry.map(|(new, old)| new.frame_to_local(&old));
        let tree = Tree::new(news.iter().map(|new| new.data.0.rough_bounds().padded(RESOLUTION)));
        let along = |a: &Span, b: &Span| {
            SHARES.into_iter().find_map(|share| {
                let (point, tangent) = a.curve.evaluate(a.at_share(share));
                let other = b.curve.evaluate(b.locate(point, RESOLUTION)?).1;
                // An edge that only crosses there has a vertex there in the other model.
                let is_beside = b.passes(a.point_at_share(0.99 * share), RESOLUTION);
                is_beside.then_some(other.dot(tangent) > 0.0)
            })
        };
        let mut found = Vec::new();
        for old in olds {
            if let Some(same) = find(news, old.id) {
                found.push((old, same, true));
                continue;
            }
            let span = carry.map_or_else(|| old.data.0.clone(), |carry| old.data.0.placed(&carry));
            let (reach, mut near) = (span.rough_bounds(), Vec::new());
            tree.search(|bounds| bounds.overlaps(&reach), |place| near.push(&news[place]));
            for new in near.into_iter().filter(|new| find(olds, new.id).is_none()) {
                let is_same_way = along(&span, &new.data.0).or_else(|| along(&new.data.0, &span));
                found.extend(is_same_way.map(|is_same_way| (old, new, is_same_way)));
            }
        }
        found
    }
}

fn staying<Id: Copy + Ord, Data>(olds: &[Record<Id, Data>], news: &[Record<Id, Data>]) -> Vec<[Id; 2]> {
    olds.iter().filter(|old| find(news, old.id).is_some()).map(|old| [old.id; 2]).collect()
}

/// The heirs of each old entity. `overlaps` are the old and new ones that take up one another's place.
fn choose<Id: Copy + Ord + Hash, Data>(
    olds: &[Record<Id, Data>],
    news: &[Record<Id, Data>],
    mut overlaps: Vec<[Id; 2]>,
) -> FxHashMap<Id, Vec<Id>> {
    tidy(&mut overlaps);
    let description =
        |records: &[Record<Id, Data>], id: Id| find(records, id).map(|record| record.description);
    let is_alike = |&[old, new]: &[Id; 2]| description(olds, old) == description(news, new);
    let continuing: FxHashSet<Id> =
        overlaps.iter().filter(|pair| is_alike(pair)).map(|pair| pair[1]).collect();
    let mut moved: FxHashMap<u64, Vec<&Record<Id, Data>>> = FxHashMap::default();
    news.iter()
        .filter(|new| !continuing.contains(&new.id))
        .for_each(|new| moved.entry(new.description).or_default().push(new));
    let heirs = |old: &Record<Id, Data>| {
        let first = overlaps.partition_point(|pair| pair[0] < old.id);
        let in_place = || overlaps[first..].iter().take_while(|pair| pair[0] == old.id);
        let mut heirs: Vec<Id> = in_place().filter(|pair| is_alike(pair)).map(|pair| pair[1]).collect();
        if heirs.is_empty() {
            let alike = moved.get(&old.description).into_iter().flatten();
            let nearest =
                alike.min_by(|a, b| a.place.distance(old.place).total_cmp(&b.place.distance(old.place)));
            heirs = nearest.map_or_else(|| in_place().map(|pair| pair[1]).collect(), |new| vec![new.id]);
        }
        (old.id, heirs)
    };
    olds.iter().map(heirs).collect()
}

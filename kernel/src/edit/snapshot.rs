//! What must be known of the entities round an edit, before it and after it, to say which became which.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::geometry::Span;
use crate::model::store::{Sources, Use};
use crate::space::sorted::tidy;
use crate::{CellId, CellularModel, EdgeId, FaceId, LoopId, OwnerId, Vec3};

#[derive(Debug)]
pub struct Record<Id, Data> {
    pub id: Id,
    /// Equal for cells with the same owners, and for faces or edges between the same solids.
    pub description: u64,
    /// A point of it or of its boundary, in the world.
    pub place: Vec3,
    pub data: Data,
}

pub type CellRecord = Record<CellId, ()>;
pub type FaceRecord = Record<FaceId, (Sources, [CellId; 2])>;
/// The span is in the working frame.
pub type EdgeRecord = Record<EdgeId, (Span, SmallVec<[Use<FaceId>; 4]>)>;

/// Each list is in the order of its ids.
#[derive(Debug, Default)]
pub struct Snapshot {
    pub cells: Vec<CellRecord>,
    pub faces: Vec<FaceRecord>,
    pub edges: Vec<EdgeRecord>,
    pub frame: Option<crate::Frame>,
}

/// Such that a sum of several is as good as one.
pub fn mixed(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one((1u8, value));
    (hash ^ (hash >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

pub fn find<Id: Ord, Data>(records: &[Record<Id, Data>], id: Id) -> Option<&Record<Id, Data>> {
    records.binary_search_by(|record| record.id.cmp(&id)).ok().map(|place| &records[place])
}

impl Snapshot {
    /// Of some faces, the cells beside them, and the edges of some loops.
    pub fn of<'a>(
        model: &CellularModel,
        faces: impl Iterator<Item = FaceId>,
        loops: impl Iterator<Item = &'a LoopId>,
    ) -> Snapshot {
        let mut faces: Vec<FaceId> = faces.collect();
        tidy(&mut faces);
        let mut edges: Vec<EdgeId> =
            loops.flat_map(|&id| &model.loops[id].edges).map(|used| used.id).collect();
        tidy(&mut edges);
        let mut beside: Vec<_> =
            faces.iter().flat_map(|&id| model.faces[id].cells.map(|cell| (cell, id))).collect();
        beside.sort_unstable();

        let place = |face: FaceId| model.frame.to_world(model.faces[face].measure.anchor);
        let cell = |faces: &[(CellId, FaceId)]| Record {
            id: faces[0].0,
            description: mixed(&model.cells[faces[0].0].owners),
            place: faces.iter().map(|entry| place(entry.1)).sum::<Vec3>() / faces.len() as f64,
            data: (),
        };
        let cells: Vec<CellRecord> = beside.chunk_by(|a, b| a.0 == b.0).map(cell).collect();
        let numbers =
            |face: FaceId| model.faces[face].sources.iter().map(|source| (source.owner, source.face));
        let face = |id: FaceId| {
            let data = &model.faces[id];
            let sides = data.cells.iter().filter_map(|&cell| find(&cells, cell)).map(|cell| cell.description);
            let description = numbers(id).map(mixed).chain(sides).fold(0, u64::wrapping_add);
            Record { id, description, place: place(id), data: (data.sources.clone(), data.cells) }
        };
        let edge = |id: EdgeId| {
            let data = &model.edges[id];
            let mut between: SmallVec<[(OwnerId, usize); 8]> =
                data.radial.iter().flat_map(|used| numbers(used.id)).collect();
            between.sort_unstable();
            between.dedup();
            let middle = data.ends.map_or_else(
                || data.span.rough_bounds().centre(),
                |[start, end]| model.vertices[start].midpoint(model.vertices[end]),
            );
            let (place, data) = (model.frame.to_world(middle), (data.span.clone(), data.radial.clone()));
            Record { id, description: mixed(between), place, data }
        };
        let (faces, edges) = (faces.into_iter().map(face).collect(), edges.into_iter().map(edge).collect());
        Snapshot { cells, faces, edges, frame: Some(model.frame) }
    }
}

//! Moves the vertices, edges, loops and faces into the model's arenas.

use index_vec::{IndexVec, index_vec};
use slotmap::Key;
use smallvec::SmallVec;

use super::faces::Faces;
use super::graph::Graph;
use super::indices::{EdgeIndex, HalfIndex, LoopIndex, RegionIndex, VertexIndex};
use super::loops::Loops;
use super::threads::Threads;
use crate::model::arena::{Arena, fresh_id};
use crate::model::store::{EdgeData, FaceData, LoopData, Sources, Use};
use crate::space::groups::Groups;
use crate::{CellId, CellularModel, EdgeId, FaceId, VertexId};

/// The ids of those that are kept, and null for the others. Also how many are kept.
fn number<I: index_vec::Idx, Id: Key>(are_kept: impl Iterator<Item = bool>) -> (IndexVec<I, Id>, usize) {
    let mut count = 0;
    let ids = are_kept.map(|is_kept| {
        count += usize::from(is_kept);
        if is_kept { fresh_id(count - 1) } else { Id::null() }
    });
    (ids.collect(), count)
}

/// Faster than collecting, for the short lists that most are.
#[inline(always)]
fn mapped<Id: Key>(halves: &[HalfIndex], to_use: impl Fn(&HalfIndex) -> Use<Id>) -> SmallVec<[Use<Id>; 4]> {
    match halves {
        [a] => SmallVec::from_buf_and_len([to_use(a); 4], 1),
        [a, b] => {
            let last = to_use(b);
            SmallVec::from_buf_and_len([to_use(a), last, last, last], 2)
        }
        [a, b, c] => {
            let last = to_use(c);
            SmallVec::from_buf_and_len([to_use(a), to_use(b), last, last], 3)
        }
        [a, b, c, d] => SmallVec::from_buf([to_use(a), to_use(b), to_use(c), to_use(d)]),
        _ => SmallVec::from_vec(halves.iter().map(to_use).collect()),
    }
}

/// Leaves the model with no cells yet.
pub fn fill(
    model: &mut CellularModel,
    Graph { points, edges, edge_of_trace, .. }: Graph,
    (loops, faces, fans): (&Loops, &Faces, &Groups<EdgeIndex, HalfIndex>),
    threads: Threads,
) {
    let (face_ids, face_count) = number::<RegionIndex, FaceId>(faces.is_covered.iter().copied());
    let (edge_ids, edge_count) =
        number::<EdgeIndex, EdgeId>(edges.indices().map(|edge| !fans[edge].is_empty()));
    let edges_and_vertices = || {
        let (mut kept, mut vertices) = (Arena::with_capacity(edge_count), Arena::with_capacity(points.len()));
        let mut vertex_ids: IndexVec<VertexIndex, VertexId> = index_vec![VertexId::null(); points.len()];
        let mut id_of = |vertex: VertexIndex| {
            if vertex_ids[vertex].is_null() {
                vertex_ids[vertex] = vertices.push(points[vertex]);
            }
            vertex_ids[vertex]
        };
        let to_use =
            |&half: &HalfIndex| Use { id: face_ids[faces.of_half[half]], is_forward: half.is_forward() };
        for (index, edge) in edges.into_iter_enumerated().filter(|entry| !fans[entry.0].is_empty()) {
            let ends = edge.ends.map(|[start, end]| [id_of(start), id_of(end)]);
            kept.push(EdgeData { span: edge.span, ends, radial: mapped(&fans[index], to_use) });
        }
        (kept, vertices)
    };
    let faces_and_loops = || {
        let (mut kept, mut chains) =
            (Arena::with_capacity(face_count), Arena::with_capacity(loops.halves.len()));
        let to_use = |half: &HalfIndex| Use {
            id: edge_ids[edge_of_trace[half.trace()]],
            is_forward: half.is_forward(),
        };
        for (index, &face) in face_ids.iter_enumerated().filter(|entry| !entry.1.is_null()) {
            let mut add = |&each: &LoopIndex| {
                chains.push(LoopData { face, edges: mapped(&loops.halves[each], to_use) })
            };
            let own = match &faces.loops[index] {
                [only] => SmallVec::from_buf_and_len([add(only); 2], 1),
                [first, second] => SmallVec::from_buf([add(first), add(second)]),
                all => SmallVec::from_vec(all.iter().map(add).collect()),
            };
            let sources = match faces.sources[index][..] {
                [only] => Sources::from_buf_and_len([only; 2], 1),
                [first, second] => Sources::from_buf([first, second]),
                _ => faces.sources[index].clone(),
            };
            kept.push(FaceData {
                surface: faces.sheets[index].raw(),
                loops: own,
                cells: [CellId::null(); 2],
                sources,
                measure: faces.measures[index],
            });
        }
        (kept, chains)
    };
    ((model.edges, model.vertices), (model.faces, model.loops)) =
        threads.both(edges_and_vertices, faces_and_loops);
}

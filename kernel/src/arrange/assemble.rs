//! Moves the vertices, edges, loops and faces into the model's arenas.

use index_vec::{IndexVec, index_vec};
use slotmap::Key;

use super::faces::Faces;
use super::graph::Graph;
use super::indices::{EdgeIndex, HalfIndex, LoopIndex, RegionIndex, VertexIndex};
use super::loops::Loops;
use crate::model::store::{EdgeData, FaceData, LoopData, Sources, Use};
use crate::space::groups::Groups;
use crate::{CellId, CellularModel, EdgeId, FaceId, VertexId};

/// Leaves the model with no cells yet.
pub fn fill(
    model: &mut CellularModel,
    graph: Graph,
    loops: &Loops,
    faces: &Faces,
    fans: &Groups<EdgeIndex, HalfIndex>,
) {
    model.vertices.reserve(graph.points.len());
    model.edges.reserve(graph.edges.len());
    model.loops.reserve(loops.halves.len());
    model.faces.reserve(faces.regions.len());
    let face_ids: IndexVec<RegionIndex, FaceId> = (faces.regions.iter())
        .map(|region| {
            if region.sources.is_empty() {
                return FaceId::null();
            }
            model.faces.insert(FaceData {
                surface: region.sheet.raw(),
                loops: Default::default(),
                cells: [CellId::null(); 2],
                sources: Sources::from_slice(&region.sources),
                measure: region.measure,
            })
        })
        .collect();
    let mut vertex_ids: IndexVec<VertexIndex, VertexId> = index_vec![VertexId::null(); graph.points.len()];
    let edge_ids: IndexVec<EdgeIndex, EdgeId> = (graph.edges.into_iter_enumerated())
        .map(|(index, edge)| {
            if fans[index].is_empty() {
                return EdgeId::null();
            }
            let ends = edge.ends.map(|ends| {
                ends.map(|vertex| {
                    let id = &mut vertex_ids[vertex];
                    if id.is_null() {
                        *id = model.vertices.insert(graph.points[vertex]);
                    }
                    *id
                })
            });
            let to_use =
                |&half: &HalfIndex| Use { id: face_ids[faces.of_half[half]], is_forward: half.is_forward() };
            model.edges.insert(EdgeData {
                span: edge.span,
                ends,
                radial: fans[index].iter().map(to_use).collect(),
            })
        })
        .collect();
    for (region, &face) in face_ids.iter_enumerated().filter(|entry| !entry.1.is_null()) {
        let to_use = |half: &HalfIndex| Use {
            id: edge_ids[graph.edge_of_trace[half.trace()]],
            is_forward: half.is_forward(),
        };
        let insert = |&index: &LoopIndex| {
            model.loops.insert(LoopData { face, edges: loops.halves[index].iter().map(to_use).collect() })
        };
        model.faces[face].loops = faces.loops[region].iter().map(insert).collect();
    }
}

//! Moves the vertices, edges, loops and faces into the model's arenas.

use slotmap::Key;

use super::Input;
use super::edges::Graph;
use super::faces::Faces;
use super::loops::Loops;
use crate::model::store::{EdgeData, FaceData, LoopData, Use};
use crate::space::groups::Groups;
use crate::{CellId, CellularModel, EdgeId, FaceId, Frame, Solid, VertexId};

/// A model that has no cells yet.
pub fn model(
    (solids, frame): (&[Solid], Frame),
    input: Input,
    graph: Graph,
    loops: &Loops,
    faces: &Faces,
    fans: &Groups<u32>,
) -> CellularModel {
    let mut model =
        CellularModel::empty(solids.to_vec(), frame, input.resolution, input.sheets.surfaces.clone());
    model.vertices.reserve(graph.points.len());
    model.edges.reserve(graph.edges.len());
    model.loops.reserve(loops.halves.len());
    model.faces.reserve(faces.regions.len());

    let face_ids: Vec<FaceId> = (faces.regions.iter())
        .map(|region| {
            if region.sources.is_empty() {
                return FaceId::null();
            }
            model.faces.insert(FaceData {
                surface: region.sheet,
                loops: Default::default(),
                cells: [CellId::null(); 2],
                sources: region.sources.clone(),
                measure: region.measure,
            })
        })
        .collect();

    let mut vertex_ids = vec![VertexId::null(); graph.points.len()];
    let edge_ids: Vec<EdgeId> = (graph.edges.into_iter().enumerate())
        .map(|(index, edge)| {
            if fans[index].is_empty() {
                return EdgeId::null();
            }
            let ends = edge.ends.map(|ends| {
                ends.map(|vertex| {
                    let id = &mut vertex_ids[vertex as usize];
                    if id.is_null() {
                        *id = model.vertices.insert(graph.points[vertex as usize]);
                    }
                    *id
                })
            });
            let to_use = |&half: &u32| Use::new(face_ids[faces.of_half[half as usize] as usize], half);
            model.edges.insert(EdgeData {
                span: edge.span,
                ends,
                radial: fans[index].iter().map(to_use).collect(),
            })
        })
        .collect();

    for (region, &face) in face_ids.iter().enumerate().filter(|entry| !entry.1.is_null()) {
        let to_use = |&half: &u32| Use::new(edge_ids[graph.edge_of_trace[half as usize / 2] as usize], half);
        let insert = |&index: &u32| {
            model
                .loops
                .insert(LoopData { face, edges: loops.halves[index as usize].iter().map(to_use).collect() })
        };
        model.faces[face].loops = faces.loops[region].iter().map(insert).collect();
    }
    model
}

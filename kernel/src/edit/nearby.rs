//! The part of a model that an edit can change, and the solids that shape it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::model::store::{Loops, Use};
use crate::space::sorted::tidy;
use crate::space::tree::Tree;
use crate::{CellularModel, EdgeId, FaceId, OwnerId, VertexId};

#[derive(Default)]
pub struct Nearby {
    /// Each face with its near loops. Its other loops are *passengers*: holes clear of the edit.
    pub faces: BTreeMap<FaceId, Loops>,
    /// Of the near loops.
    pub edges: Vec<EdgeId>,
    pub vertices: Vec<VertexId>,
    uses: FxHashSet<(EdgeId, Use<FaceId>)>,
}

impl Nearby {
    pub fn everything(model: &CellularModel) -> Nearby {
        Nearby::of(model, model.faces.iter().map(|(id, face)| (id, face.loops.clone())).collect())
    }

    pub fn within(model: &CellularModel, region: &Tree) -> Nearby {
        Nearby::of(model, model.within_reach(|bounds| region.overlaps(bounds)).into_iter().collect())
    }

    fn of(model: &CellularModel, faces: BTreeMap<FaceId, Loops>) -> Nearby {
        let mut nearby = Nearby::default();
        for (&face, loops) in &faces {
            for used in loops.iter().flat_map(|&id| &model.loops[id].edges) {
                nearby.edges.push(used.id);
                nearby.uses.insert((used.id, Use { id: face, is_forward: used.is_forward }));
            }
        }
        tidy(&mut nearby.edges);
        nearby.vertices.extend(nearby.edges.iter().filter_map(|&edge| model.edges[edge].ends).flatten());
        tidy(&mut nearby.vertices);
        Nearby { faces, ..nearby }
    }

    /// Whether a face's use of an edge is in a near loop.
    pub fn has_use(&self, edge: EdgeId, used: Use<FaceId>) -> bool {
        self.uses.contains(&(edge, used))
    }

    /// The solids that, evaluated by themselves, give all the near loops as they are.
    pub fn solids(&self, model: &CellularModel) -> Vec<OwnerId> {
        let mut faces: Vec<FaceId> = self.faces.keys().copied().collect();
        faces.extend(self.edges.iter().flat_map(|&edge| &model.edges[edge].radial).map(|used| used.id));
        // A solid that touches an edge in a point makes a vertex, and has no face round the edge.
        for &vertex in &self.vertices {
            let point = model.vertices[vertex];
            faces.extend(model.within_reach(|bounds| bounds.contains(point)).into_iter().map(|near| near.0));
        }
        let mut solids =
            faces.iter().flat_map(|&face| &model.faces[face].sources).map(|source| source.owner).collect();
        tidy(&mut solids);
        solids
    }
}

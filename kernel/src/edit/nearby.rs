//! The part of a model that an edit can change, and the solids that shape it.

use std::cell::Cell;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::model::store::{Loops, Use};
use crate::space::sorted::tidy;
use crate::space::tree::Tree;
use crate::{Bounds, CellularModel, EdgeId, FaceId, OwnerId, Shape, Vec3, VertexId};

/// With more faces, a whole evaluation may have several threads, which grafting has not.
const LARGE_MODEL: usize = 1000;

/// Whether so many are no quicker to evaluate than all.
pub fn are_most_solids(model: &CellularModel, count: usize) -> bool {
    5 * count > 3 * model.solids.len()
}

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
    /// None if that is so much of the model that evaluating all of it is faster.
    pub fn within(model: &CellularModel, region: &Tree) -> Option<Nearby> {
        let faces = model.within_reach(|bounds| region.overlaps(bounds));
        let most = model.faces.len() / if model.faces.len() > LARGE_MODEL { 4 } else { 2 };
        (faces.len() <= most).then(|| Nearby::of(model, faces.into_iter().collect()))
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

    /// The solids that, evaluated by themselves, give all the near loops as they are. None if
    /// evaluating all would be as quick.
    pub fn solids(&self, model: &CellularModel) -> Option<Vec<OwnerId>> {
        let owners = |face: FaceId| model.faces[face].sources.iter().map(|source| source.owner);
        let round_edges = self.edges.iter().flat_map(|&edge| &model.edges[edge].radial).map(|used| used.id);
        let mut solids: FxHashSet<OwnerId> =
            self.faces.keys().copied().chain(round_edges).flat_map(owners).collect();
        // A solid that touches an edge in a point makes a vertex, and has no face round the edge.
        let points =
            Tree::new(self.vertices.iter().map(|&id| Bounds::around(model.vertices[id], Vec3::ZERO)));
        // Only a body can be taken in part.
        let is_too_many = |count: usize| {
            are_most_solids(model, count)
                && !model.solids.iter().any(|solid| matches!(solid.shape, Shape::Body(_)))
        };
        let (is_hopeless, margin) = (Cell::new(is_too_many(solids.len())), model.resolution.widest_drift());
        let visit = |face: FaceId| {
            if owners(face).any(|owner| !solids.contains(&owner))
                && points.any(|bounds| model.face_view(face).carrier().may_meet(bounds, margin))
            {
                solids.extend(owners(face));
                is_hopeless.set(is_too_many(solids.len()));
            }
        };
        model.visit_within_reach(|bounds| !is_hopeless.get() && points.overlaps(bounds), visit);
        (!is_hopeless.get()).then(|| solids.into_iter().collect())
    }
}

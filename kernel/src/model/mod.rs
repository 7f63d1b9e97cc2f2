//! The cellular model, and the views that walk it.

pub(crate) mod across;
pub(crate) mod arena;
pub(crate) mod by_owner;
pub(crate) mod cell;
mod check;
pub(crate) mod distance;
pub(crate) mod edge;
pub(crate) mod face;
mod incidence;
pub(crate) mod index;
mod journal;
pub(crate) mod keys;
mod locate;
pub(crate) mod mass;
mod overlap;
pub(crate) mod query;
pub(crate) mod store;

use std::sync::{Arc, OnceLock};

use slotmap::SecondaryMap;

use self::arena::Arena;
use self::by_owner::ByOwner;
use self::keys::Keys;
use self::store::{CellData, EdgeData, FaceData, LoopData};
use crate::arrange::Selection;
use crate::arrange::excerpt::Catalogue;
use crate::geometry::Surface;
use crate::resolution::Resolution;
use crate::space::forest::Forest;
use crate::{
    Bounds, Cell, CellId, Edge, EdgeId, Error, Face, FaceId, FaceSource, Frame, Loop, LoopId, OwnerId, Retry,
    Side, Solid, Vec3, Vertex, VertexId, Watch,
};

/// The regions into which a list of solids cuts space, as a non-manifold boundary representation.
///
/// A model that exists has passed the self-check.
#[derive(Clone, Debug)]
pub struct CellularModel {
    pub(crate) solids: Vec<Solid>,
    pub(crate) keys: Keys,
    /// The working frame, in which all geometry is stored.
    pub(crate) frame: Frame,
    /// The nominal one, which every check is made at.
    pub(crate) resolution: Resolution,
    pub(crate) retries: Vec<Retry>,
    pub(crate) surfaces: Vec<Surface>,
    pub(crate) vertices: Arena<VertexId, Vec3>,
    pub(crate) edges: Arena<EdgeId, EdgeData>,
    pub(crate) loops: Arena<LoopId, LoopData>,
    pub(crate) faces: Arena<FaceId, FaceData>,
    pub(crate) cells: Arena<CellId, CellData>,
    pub(crate) outside: CellId,
    pub(crate) cells_by_owner: ByOwner<CellId>,
    pub(crate) faces_by_owner: ByOwner<FaceId>,
    /// Built on first use, as most evaluations never need them.
    pub(crate) index: OnceLock<Forest<index::Entry>>,
    pub(crate) edges_by_vertex: OnceLock<SecondaryMap<VertexId, Vec<EdgeId>>>,
    /// Of the large bodies that edits have come near, the latest first.
    pub(crate) catalogues: Vec<Arc<Catalogue>>,
}

impl CellularModel {
    /// Evaluates solids that are listed in order of precedence: the last owner of a cell decides
    /// whether it is material.
    ///
    /// # Errors
    /// If a solid is bad input, or the result cannot be certified.
    pub fn evaluate(solids: &[Solid]) -> Result<CellularModel, Error> {
        CellularModel::evaluate_watched(solids, &Watch::new())
    }

    /// As [`CellularModel::evaluate`], while another thread may read its progress or cancel it.
    ///
    /// # Errors
    /// As [`CellularModel::evaluate`], or if it was cancelled.
    pub fn evaluate_watched(solids: &[Solid], watch: &Watch) -> Result<CellularModel, Error> {
        let frame = solids.first().map_or(Frame::IDENTITY, |solid| solid.frame);
        let model = Selection::all(solids, frame)?.evaluate(watch)?;
        Ok(CellularModel { keys: Keys::new(solids.len()), ..model })
    }

    pub(crate) fn empty(solids: Vec<Solid>, frame: Frame, resolution: Resolution) -> Self {
        let mut cells = Arena::default();
        let outside = cells.push(CellData { volume: f64::INFINITY, ..CellData::default() });
        CellularModel {
            solids,
            keys: Keys::default(),
            frame,
            resolution,
            retries: Vec::new(),
            surfaces: Vec::new(),
            vertices: Arena::default(),
            edges: Arena::default(),
            loops: Arena::default(),
            faces: Arena::default(),
            cells,
            outside,
            cells_by_owner: ByOwner::collect(0, std::iter::empty()),
            faces_by_owner: ByOwner::collect(0, std::iter::empty()),
            index: OnceLock::new(),
            edges_by_vertex: OnceLock::new(),
            catalogues: Vec::new(),
        }
    }

    pub(crate) fn index_owners(&mut self) {
        self.cells_by_owner = ByOwner::of_cells(self.solids.len(), &self.cells);
        self.faces_by_owner = ByOwner::of_faces(self.solids.len(), &self.faces);
    }

    /// Whether a solid only divides cells, and holds none.
    #[inline]
    pub(crate) fn is_sheet(&self, owner: OwnerId) -> bool {
        matches!(self.solids[owner.index()].shape, crate::Shape::Sheet(_))
    }

    /// The solids that were evaluated.
    pub fn solids(&self) -> &[Solid] {
        &self.solids
    }

    /// The resolution at which the model was certified, which is [`RESOLUTION`](crate::RESOLUTION)
    /// whatever its [retries](CellularModel::retries).
    pub fn resolution(&self) -> f64 {
        self.resolution.length
    }

    /// The neighbourhoods that fell right at the resolution, and were evaluated at another.
    pub fn retries(&self) -> &[Retry] {
        &self.retries
    }

    /// No detail of the model is finer.
    pub(crate) fn finest_resolution(&self) -> Resolution {
        let all = self.retries.iter().map(|retry| retry.resolution);
        all.fold(self.resolution, |least, other| if other.length < least.length { other } else { least })
    }

    /// Every region, including the outside and enclosed spaces, which have no owners.
    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.cells.keys().map(|id| self.cell_view(id))
    }

    /// The unbounded region.
    pub fn outside(&self) -> Cell<'_> {
        self.cell_view(self.outside)
    }

    /// Every face, once.
    pub fn faces(&self) -> impl Iterator<Item = Face<'_>> {
        self.faces.keys().map(|id| self.face_view(id))
    }

    /// Every edge.
    pub fn edges(&self) -> impl Iterator<Item = Edge<'_>> {
        self.edges.keys().map(|id| Edge { model: self, id })
    }

    /// Every vertex. A point where no edge ends, such as a free apex, is not one.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex<'_>> {
        self.vertices.keys().map(|id| Vertex { model: self, id })
    }

    /// The cell with this id.
    pub fn cell(&self, id: CellId) -> Option<Cell<'_>> {
        self.cells.contains_key(id).then_some(Cell { model: self, id })
    }

    /// The face with this id.
    pub fn face(&self, id: FaceId) -> Option<Face<'_>> {
        self.faces.contains_key(id).then_some(Face { model: self, id })
    }

    /// The loop with this id.
    pub fn face_loop(&self, id: LoopId) -> Option<Loop<'_>> {
        self.loops.contains_key(id).then_some(Loop { model: self, id })
    }

    /// The edge with this id.
    pub fn edge(&self, id: EdgeId) -> Option<Edge<'_>> {
        self.edges.contains_key(id).then_some(Edge { model: self, id })
    }

    /// The vertex with this id.
    pub fn vertex(&self, id: VertexId) -> Option<Vertex<'_>> {
        self.vertices.contains_key(id).then_some(Vertex { model: self, id })
    }

    pub(crate) fn cell_view(&self, id: CellId) -> Cell<'_> {
        Cell { model: self, id }
    }

    pub(crate) fn face_view(&self, id: FaceId) -> Face<'_> {
        Face { model: self, id }
    }

    pub(crate) fn loop_view(&self, id: LoopId) -> Loop<'_> {
        Loop { model: self, id }
    }

    /// The cells inside a solid.
    pub fn cells_of(&self, owner: OwnerId) -> impl Iterator<Item = Cell<'_>> {
        self.cells_by_owner.get(owner).iter().map(|&id| self.cell_view(id))
    }

    /// The faces on a solid's boundary, each with the face of the solid that it lies on.
    pub fn faces_of(&self, owner: OwnerId) -> impl Iterator<Item = (Face<'_>, FaceSource)> {
        self.faces_by_owner.get(owner).iter().filter_map(move |&id| {
            Some((self.face_view(id), *self.faces[id].sources.iter().find(|source| source.owner == owner)?))
        })
    }

    /// The volume of the material.
    pub fn volume(&self) -> f64 {
        self.cells.values().filter(|cell| cell.is_material).fold(0.0, |sum, cell| sum + cell.volume)
    }

    /// The area of the material's boundary.
    pub fn area(&self) -> f64 {
        self.faces().filter(|face| face.is_boundary()).fold(0.0, |sum, face| sum + face.area())
    }

    /// The least box that holds the material. None if there is no material.
    pub fn bounds(&self) -> Option<Bounds> {
        self.faces().filter(|face| face.is_boundary()).map(Face::bounds).reduce(Bounds::union)
    }

    /// The groups of material cells that are joined through faces.
    pub fn lumps(&self) -> Vec<Vec<CellId>> {
        self.connected(true)
    }

    /// The groups of empty regions that are joined through faces and do not reach the outside.
    pub fn voids(&self) -> Vec<Vec<CellId>> {
        let mut groups = self.connected(false);
        groups.retain(|group| !group.contains(&self.outside));
        groups
    }

    fn connected(&self, is_material: bool) -> Vec<Vec<CellId>> {
        let mut seen = SecondaryMap::with_capacity(self.cells.len());
        let mut admit =
            |id: CellId| self.cells[id].is_material == is_material && seen.insert(id, ()).is_none();
        let mut groups = Vec::new();
        for first in self.cells.keys() {
            if !admit(first) {
                continue;
            }
            let (mut group, mut done) = (vec![first], 0);
            while let Some(&cell) = group.get(done) {
                let beyond =
                    |&(face, side): &(FaceId, Side)| self.faces[face].cells[side.opposite() as usize];
                group.extend(self.cells[cell].faces.iter().map(beyond).filter(|&id| admit(id)));
                done += 1;
            }
            groups.push(group);
        }
        groups
    }
}

/// Declares a borrowing view of one entity, which prints and compares as its id.
macro_rules! view {
    ($(#[$doc:meta])* $name:ident, $id:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'a> {
            pub(crate) model: &'a crate::CellularModel,
            pub(crate) id: $id,
        }

        impl $name<'_> {
            /// The id to store, which borrows nothing.
            pub fn id(self) -> $id {
                self.id
            }
        }

        impl std::fmt::Debug for $name<'_> {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.id.fmt(formatter)
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.model, other.model) && self.id == other.id
            }
        }

        impl Eq for $name<'_> {}
    };
}
pub(crate) use view;

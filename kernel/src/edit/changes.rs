//! What an edit did.

use std::sync::Arc;

use super::lineage::Lineage;
use crate::space::sorted::tidy;
use crate::{CellId, EdgeId, FaceId, OwnerId};

/// The part of a model that an edit may have changed. All else is as it was, under the same ids.
///
/// Each list is sorted.
///
/// [`cells_after`](Changes::cells_after) and its like say what an entity of the old model has become,
/// so that data which is kept by id can follow an edit. They give the first of these that exists:
///
/// 1. Those that take up some of its place, and have the same owners or lie between the same solids.
///    A face that a slot cuts in two has both parts, and not the mouth of the slot.
/// 2. The nearest new one of that description that continues no other. The wall of a hole that moved has the new wall.
/// 3. Any others that take up some of its place. A face that a new solid covers has what lies there now.
///
/// Edges take up one another's place where they overlap. Faces do where they are on one face of a solid
/// and on the same side of such edges, and cells where they are on the same side of such faces.
///
/// ```
/// use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
///
/// let block = |length, x, nature| {
///     Solid::new(Shape::Block { length, width: 5.0, height: 5.0 }, Frame::at(Vec3::X * x), nature)
/// };
/// let mut model = CellularModel::evaluate(&[block(30.0, 0.0, Nature::Add)])?;
/// let bar = model.lumps()[0][0];
/// let (_, changes) = model.insert(1, block(2.0, 10.0, Nature::Remove))?;
/// assert_eq!(changes.cells_after(bar).len(), 2);
/// # Ok::<(), cellform_kernel::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Changes {
    pub(super) owners: Vec<OwnerId>,
    pub(super) cells: Vec<CellId>,
    pub(super) faces: Vec<FaceId>,
    pub(super) removed_cells: Vec<CellId>,
    pub(super) removed_faces: Vec<FaceId>,
    pub(super) edges: Vec<EdgeId>,
    pub(super) removed_edges: Vec<EdgeId>,
    pub(super) lineage: Arc<Lineage>,
}

impl Changes {
    /// The solids with a cell, a face or a cell beside a face that may have changed, by their
    /// places in the new list.
    pub fn owners(&self) -> &[OwnerId] {
        &self.owners
    }

    /// The cells that are new, or whose faces or owners may have changed. Every adjacency that
    /// changed is among these and the removed ones.
    pub fn cells(&self) -> &[CellId] {
        &self.cells
    }

    /// The faces that are new or changed their shape. A face may keep its id through a change if
    /// it has holes far from the edit.
    pub fn faces(&self) -> &[FaceId] {
        &self.faces
    }

    /// The cells that no longer exist.
    pub fn removed_cells(&self) -> &[CellId] {
        &self.removed_cells
    }

    /// The faces that no longer exist.
    pub fn removed_faces(&self) -> &[FaceId] {
        &self.removed_faces
    }

    /// The edges that are new. An edge that changes its shape gets a new id.
    pub fn edges(&self) -> &[EdgeId] {
        &self.edges
    }

    /// The edges that no longer exist.
    pub fn removed_edges(&self) -> &[EdgeId] {
        &self.removed_edges
    }

    /// What a cell of the old model has become: itself if it is unchanged, and none if it is gone.
    pub fn cells_after(&self, old: CellId) -> Vec<CellId> {
        after(old, [&self.cells, &self.removed_cells], || self.lineage.cells(old))
    }

    /// What a face of the old model has become: itself if it is unchanged, and none if it is gone.
    pub fn faces_after(&self, old: FaceId) -> Vec<FaceId> {
        after(old, [&self.faces, &self.removed_faces], || self.lineage.faces(old))
    }

    /// What an edge of the old model has become: itself if it is unchanged, and none if it is gone.
    pub fn edges_after(&self, old: EdgeId) -> Vec<EdgeId> {
        after(old, [&[], &self.removed_edges], || self.lineage.edges(old))
    }

    pub(super) fn tidied(mut self) -> Changes {
        tidy(&mut self.owners);
        tidy(&mut self.cells);
        tidy(&mut self.faces);
        tidy(&mut self.removed_cells);
        tidy(&mut self.removed_faces);
        tidy(&mut self.edges);
        tidy(&mut self.removed_edges);
        self
    }
}

fn after<Id: Copy + Ord>(
    old: Id,
    [changed, removed]: [&[Id]; 2],
    heirs: impl FnOnce() -> Option<Vec<Id>>,
) -> Vec<Id> {
    let is_removed = removed.binary_search(&old).is_ok();
    let heirs = (is_removed || changed.binary_search(&old).is_ok()).then(heirs).flatten();
    heirs.unwrap_or_else(|| Vec::from_iter((!is_removed).then_some(old)))
}

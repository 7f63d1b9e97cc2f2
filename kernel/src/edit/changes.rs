//! What an edit did.

use crate::space::sorted::tidy;
use crate::{CellId, FaceId, OwnerId};

/// The part of a model that an edit may have changed. All else is as it was, under the same ids.
///
/// Each list is sorted.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    pub(super) owners: Vec<OwnerId>,
    pub(super) cells: Vec<CellId>,
    pub(super) faces: Vec<FaceId>,
    pub(super) removed_cells: Vec<CellId>,
    pub(super) removed_faces: Vec<FaceId>,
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

    /// The faces that are new or changed their shape. A face keeps its id through a change if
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

    pub(super) fn tidied(mut self) -> Changes {
        tidy(&mut self.owners);
        tidy(&mut self.cells);
        tidy(&mut self.faces);
        tidy(&mut self.removed_cells);
        tidy(&mut self.removed_faces);
        self
    }
}

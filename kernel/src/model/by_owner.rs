//! The cells, or the faces, of each solid.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arena::Arena;
use super::store::{CellData, FaceData};
use crate::shape::boundary::SolidIndex;
use crate::space::groups::Groups;
use crate::space::sorted::amend;
use crate::{CellId, FaceId, OwnerId};

/// One flat array is fastest to build, and a list moves out of it when it is first edited.
#[derive(Clone, Debug)]
pub(crate) struct ByOwner<Id> {
    built: Groups<SolidIndex, Id>,
    edited: FxHashMap<OwnerId, SmallVec<[Id; 4]>>,
}

impl ByOwner<CellId> {
    pub fn of_cells(owners: usize, cells: &Arena<CellId, CellData>) -> Self {
        ByOwner::collect(
            owners,
            cells.iter().flat_map(|(id, cell)| cell.owners.iter().map(move |&owner| (owner, id))),
        )
    }
}

impl ByOwner<FaceId> {
    pub fn of_faces(owners: usize, faces: &Arena<FaceId, FaceData>) -> Self {
        ByOwner::collect(
            owners,
            faces.iter().flat_map(|(id, face)| face.sources.iter().map(move |source| (source.owner, id))),
        )
    }
}

impl<Id: Copy + Ord> ByOwner<Id> {
    /// The ids come in order.
    pub fn collect(owners: usize, pairs: impl Iterator<Item = (OwnerId, Id)> + Clone) -> Self {
        let built = Groups::collect(owners, pairs.map(|(owner, id)| (SolidIndex::new(owner.index()), id)));
        ByOwner { built, edited: FxHashMap::default() }
    }

    #[inline]
    pub fn get(&self, owner: OwnerId) -> &[Id] {
        (!self.edited.is_empty())
            .then(|| self.edited.get(&owner))
            .flatten()
            .map_or_else(|| self.built.get(SolidIndex::new(owner.index())), SmallVec::as_slice)
    }

    pub fn amend(
        &mut self,
        gone: impl Iterator<Item = (OwnerId, Id)>,
        come: impl Iterator<Item = (OwnerId, Id)>,
    ) {
        let mut changes: FxHashMap<OwnerId, [SmallVec<[Id; 4]>; 2]> = FxHashMap::default();
        gone.for_each(|(owner, id)| changes.entry(owner).or_default()[0].push(id));
        come.for_each(|(owner, id)| changes.entry(owner).or_default()[1].push(id));
        for (owner, [mut gone, come]) in changes {
            let list = self
                .edited
                .entry(owner)
                .or_insert_with(|| self.built.get(SolidIndex::new(owner.index())).into());
            amend(list, &mut gone, &come);
        }
    }
}

//! Brings a model up to date with a changed list of solids.
//!
//! 1. [`nearby`] finds the loops within reach of the edit, and the solids on them.
//! 2. Those solids alone are evaluated and certified.
//! 3. [`graft`] matches the result against the model, and [`passengers`] places far holes.
//! 4. [`splice`] exchanges what differs.
//! 5. [`shells`] and [`regroup`] mend the cells, and [`audit`] checks the outcome.
//!
//! Where a step cannot vouch for its result, [`redo`] takes the same route with all the solids.

mod audit;
pub(crate) mod changes;
mod graft;
mod nearby;
mod passengers;
mod redo;
mod regroup;
mod shells;
mod splice;

use std::ops::Range;

use self::changes::Changes;
use self::redo::{Edit, Refusal};
use crate::arrange::boundary_of;
use crate::{Bounds, CellularModel, Error, OwnerId, Solid};

impl CellularModel {
    /// Makes this the model of a new list of solids, redoing only what lies near those that differ.
    /// Cells, faces, edges and vertices that the change does not touch keep their ids.
    ///
    /// The two lists are compared from both ends, so that solids may also be put in or taken out at
    /// one place. Owners are then numbered by the new list.
    ///
    /// ```
    /// use cellform_kernel::{CellularModel, Frame, Nature, OwnerId, Shape, Solid, Vec3};
    ///
    /// let plate = Shape::Block { length: 90.0, width: 30.0, height: 5.0 };
    /// let hole = |x: f64| {
    ///     let shape = Shape::Cylinder { radius: 4.0, height: 5.0 };
    ///     Solid::new(shape, Frame::at(Vec3::new(x, 15.0, 0.0)), Nature::Remove)
    /// };
    /// let mut solids = vec![Solid::new(plate, Frame::IDENTITY, Nature::Add), hole(15.0), hole(45.0)];
    /// let mut model = CellularModel::evaluate(&solids)?;
    /// let first_hole: Vec<_> = model.cells_of(OwnerId::new(1)).map(|cell| cell.id()).collect();
    ///
    /// solids[2] = hole(70.0);
    /// let changes = model.update(&solids)?;
    /// assert!(!changes.removed_faces().is_empty());
    /// assert!(model.cell(first_hole[0]).is_some());
    /// # Ok::<(), cellform_kernel::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`CellularModel::evaluate`]. The model is then still that of the old list.
    pub fn update(&mut self, solids: &[Solid]) -> Result<Changes, Error> {
        let shorter = self.solids.len().min(solids.len());
        let at =
            shorter - self.solids.iter().rev().zip(solids.iter().rev()).take_while(|(a, b)| a == b).count();
        // Among equal solids, a change at the end renumbers nothing.
        let at = at.max(self.solids.iter().zip(solids).take_while(|(a, b)| a == b).count());
        let differing = (0..at).filter(|&index| self.solids[index] != solids[index]);
        let replaced = differing.map(|index| (OwnerId::new(index), solids[index].clone())).collect();
        self.apply(replaced, at..at + self.solids.len() - shorter, &solids[at..at + solids.len() - shorter])
    }

    /// As [`CellularModel::update`], for solids that are known to have changed. It does not read
    /// the others, so its time depends on the neighbourhood alone.
    ///
    /// # Errors
    /// As [`CellularModel::update`], or if there is no such owner.
    pub fn replace(&mut self, solids: &[(OwnerId, Solid)]) -> Result<Changes, Error> {
        if let Some(&(owner, _)) = solids.iter().find(|(owner, _)| owner.index() >= self.solids.len()) {
            return Err(Error::NoSuchOwner { owner });
        }
        self.apply(solids.to_vec(), 0..0, &[])
    }

    /// Either `removed` or `inserted` is empty. While the edit lasts, the list has both.
    fn apply(
        &mut self,
        mut replaced: Vec<(OwnerId, Solid)>,
        removed: Range<usize>,
        inserted: &[Solid],
    ) -> Result<Changes, Error> {
        let added = removed.start..removed.start + inserted.len();
        let mut owners: Vec<OwnerId> = replaced.iter().map(|entry| entry.0).collect();
        owners.extend(removed.clone().chain(added.clone()).map(OwnerId::new));
        crate::space::sorted::tidy(&mut owners);
        if owners.is_empty() {
            return Ok(Changes::default());
        }
        let incoming = replaced.iter().map(|(owner, solid)| (*owner, solid));
        let incoming = incoming.chain(added.clone().map(OwnerId::new).zip(inserted));
        let outgoing = owners.iter().filter(|owner| !added.contains(&owner.index()));
        let region =
            self.boxes(incoming.chain(outgoing.map(|&owner| (owner, &self.solids[owner.index()]))))?;

        replaced.iter_mut().for_each(|(owner, solid)| std::mem::swap(&mut self.solids[owner.index()], solid));
        self.splice_solids(added.start..added.start, inserted);
        match self.redo(&Edit { owners, absent: removed.clone(), region }) {
            Ok(mut changes) => {
                self.splice_solids(removed.clone(), &[]);
                changes.owners.retain(|owner| !removed.contains(&owner.index()));
                changes.owners.iter_mut().for_each(|owner| *owner = renumbered(*owner, &removed, 0));
                Ok(changes.tidied())
            }
            Err(Refusal { error, is_intact }) => {
                replaced.into_iter().rev().for_each(|(owner, solid)| self.solids[owner.index()] = solid);
                if is_intact {
                    self.splice_solids(added, &[]);
                } else {
                    self.solids.drain(added);
                    *self =
                        CellularModel::evaluate(&self.solids).or_else(|_| CellularModel::evaluate(&[]))?;
                }
                Err(error)
            }
        }
    }

    fn boxes<'a>(&self, solids: impl Iterator<Item = (OwnerId, &'a Solid)>) -> Result<Vec<Bounds>, Error> {
        let boundary = boundary_of(solids, &self.frame)?;
        Ok(boundary.bodies.iter().map(|body| body.bounds.padded(self.resolution.widest_drift())).collect())
    }

    /// Exchanges solids that have no faces, and renumbers those after them.
    fn splice_solids(&mut self, old: Range<usize>, new: &[Solid]) {
        if old.is_empty() && new.is_empty() {
            return;
        }
        let is_at_end = old.end == self.solids.len();
        self.solids.splice(old.clone(), new.iter().cloned());
        if !is_at_end {
            self.renumber(|owner| renumbered(owner, &old, new.len()));
            self.index_owners();
        }
    }

    fn renumber(&mut self, new: impl Fn(OwnerId) -> OwnerId) {
        let sources =
            self.faces.values_mut().flat_map(|face| &mut face.sources).map(|source| &mut source.owner);
        sources
            .chain(self.cells.values_mut().flat_map(|cell| &mut cell.owners))
            .chain(
                self.retries.iter_mut().flat_map(|retry| retry.owners.iter_mut().chain(&mut retry.culprits)),
            )
            .for_each(|owner| *owner = new(*owner));
    }
}

/// An owner's place once `count` solids stand in for those in `old`.
fn renumbered(owner: OwnerId, old: &Range<usize>, count: usize) -> OwnerId {
    if owner.index() < old.end { owner } else { OwnerId::new(owner.index() + count - old.len()) }
}

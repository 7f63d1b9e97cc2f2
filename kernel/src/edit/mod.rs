//! Brings a model up to date with a changed list of solids.
//!
//! 1. [`nearby`] finds the loops within reach of the edit, and the solids on them.
//! 2. [`scion`] evaluates those solids alone, and of a large body only the near faces.
//! 3. [`graft`] matches the result against the model, and [`passengers`] places far holes.
//! 4. [`splice`] exchanges what differs.
//! 5. [`shells`] and [`regroup`] mend the cells, and [`audit`] checks the outcome.
//!
//! Where a step cannot vouch for its result, all is put back. Then, as where most of the model is
//! near, [`redo`] evaluates all the solids, and [`succession`] gives the result the old ids.

mod audit;
pub(crate) mod changes;
mod diff;
mod graft;
mod lineage;
mod matching;
mod nearby;
mod passengers;
mod redo;
mod regroup;
mod scion;
mod shells;
mod snapshot;
mod splice;
mod succession;

use self::changes::Changes;
use self::diff::Diff;
use self::redo::Edit;
use crate::arrange::boundary_of;
use crate::model::keys::SolidKey;
use crate::space::sorted::tidy;
use crate::{Bounds, CellularModel, Error, OwnerId, Solid, Watch};

impl CellularModel {
    /// Makes this the model of a new list of solids, redoing only what lies near those that differ.
    /// Cells, faces, edges and vertices that the change does not touch keep their ids.
    ///
    /// Solids may be changed, put in and taken out anywhere. Owners are then numbered by the new
    /// list. A solid keeps its [key](SolidKey) if it stays in order, and hands it on if another
    /// takes its place.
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
    /// As [`CellularModel::evaluate`]. The model is then as it was, with all its ids.
    pub fn update(&mut self, solids: &[Solid]) -> Result<Changes, Error> {
        self.update_watched(solids, &Watch::new())
    }

    /// As [`CellularModel::update`], while another thread may read its progress or cancel it.
    ///
    /// # Errors
    /// As [`CellularModel::update`], or if it was cancelled.
    pub fn update_watched(&mut self, solids: &[Solid], watch: &Watch) -> Result<Changes, Error> {
        let diff = diff::between(&self.solids, solids);
        let is_shifted = solids.len() == self.solids.len() && !diff.removed.is_empty();
        let mut changes = self.apply(diff, watch)?;
        // With as many solids as before, a caller may take each place to be the same owner's.
        if is_shifted {
            changes.owners = (0..solids.len()).map(OwnerId::new).collect();
        }
        Ok(changes)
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
        self.apply(Diff { replaced: solids.to_vec(), ..Diff::default() }, &Watch::new())
    }

    /// Puts a solid in at a place of the list, which may be its end. Those from there on move up,
    /// and keep their keys.
    ///
    /// ```
    /// use cellform_kernel::{CellularModel, Frame, Nature, OwnerId, Shape, Solid};
    ///
    /// let ball = |radius, nature| Solid::new(Shape::Sphere { radius }, Frame::IDENTITY, nature);
    /// let mut model = CellularModel::evaluate(&[])?;
    /// let (hollow, _) = model.insert(0, ball(1.0, Nature::Remove))?;
    /// model.insert(0, ball(2.0, Nature::Add))?;
    /// assert_eq!((model.owner_of(hollow), model.voids().len()), (Some(OwnerId::new(1)), 1));
    /// model.remove(hollow)?;
    /// assert_eq!((model.owner_of(hollow), model.voids().len()), (None, 0));
    /// # Ok::<(), cellform_kernel::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`CellularModel::update`], or if the place is beyond the end.
    pub fn insert(&mut self, place: usize, solid: Solid) -> Result<(SolidKey, Changes), Error> {
        let owner = OwnerId::new(place);
        if place > self.solids.len() {
            return Err(Error::NoSuchOwner { owner });
        }
        let changes =
            self.apply(Diff { inserted: vec![(place, solid)], ..Diff::default() }, &Watch::new())?;
        Ok((self.key_of(owner).ok_or(Error::NoSuchOwner { owner })?, changes))
    }

    /// Takes a solid out. Those after it move down, and keep their keys.
    ///
    /// # Errors
    /// As [`CellularModel::update`], or if the key names no solid.
    pub fn remove(&mut self, key: SolidKey) -> Result<Changes, Error> {
        let owner = self.owner_of(key).ok_or(Error::NoSuchKey { key })?;
        self.apply(Diff { removed: vec![owner], ..Diff::default() }, &Watch::new())
    }

    /// While the edit lasts, the list has both the solids that go and those that come.
    fn apply(
        &mut self,
        Diff { mut replaced, removed, inserted }: Diff,
        watch: &Watch,
    ) -> Result<Changes, Error> {
        let added: Vec<OwnerId> =
            inserted.iter().zip(0..).map(|(entry, k)| OwnerId::new(entry.0 + k)).collect();
        let gaps: Vec<usize> = inserted.iter().map(|entry| entry.0).collect();
        let widened =
            |old: OwnerId| OwnerId::new(old.index() + gaps.partition_point(|&gap| gap <= old.index()));
        let absent: Vec<OwnerId> = removed.iter().copied().map(widened).collect();

        let incoming = replaced.iter().map(|(owner, solid)| (widened(*owner), solid));
        let incoming = incoming.chain(added.iter().copied().zip(inserted.iter().map(|entry| &entry.1)));
        let outgoing = replaced.iter().map(|entry| &entry.0).chain(&removed);
        let outgoing = outgoing.map(|&owner| (widened(owner), &self.solids[owner.index()]));
        let both = incoming.chain(outgoing);
        let region = self.boxes(both.clone().map(|(owner, solid)| (narrowed(owner, &absent), solid)))?;
        let mut owners: Vec<OwnerId> = both.map(|entry| entry.0).collect();
        tidy(&mut owners);
        if owners.is_empty() {
            return Ok(Changes::default());
        }

        replaced.iter_mut().for_each(|(owner, solid)| std::mem::swap(&mut self.solids[owner.index()], solid));
        self.put_in(inserted, widened);
        match self.redo(&Edit { owners, absent: &absent, region }, watch) {
            Ok(mut changes) => {
                self.take_out(&absent);
                self.keys
                    .exchange(&removed, &added.iter().map(|&new| narrowed(new, &absent)).collect::<Vec<_>>());
                changes.owners.retain(|owner| absent.binary_search(owner).is_err());
                changes.owners.iter_mut().for_each(|owner| *owner = narrowed(*owner, &absent));
                Ok(changes.tidied())
            }
            Err(error) => {
                self.take_out(&added);
                replaced.into_iter().rev().for_each(|(owner, solid)| self.solids[owner.index()] = solid);
                Err(error)
            }
        }
    }

    fn boxes<'a>(&self, solids: impl Iterator<Item = (OwnerId, &'a Solid)>) -> Result<Vec<Bounds>, Error> {
        let boundary = boundary_of(solids, &self.frame)?;
        Ok(boundary.bodies.iter().map(|body| body.bounds.padded(self.resolution.widest_drift())).collect())
    }

    /// Lists solids that have no faces yet. `widened` gives the new places of the others.
    fn put_in(&mut self, solids: Vec<(usize, Solid)>, widened: impl Fn(OwnerId) -> OwnerId) {
        let Some(&(first, _)) = solids.first() else { return };
        let (tail, mut solids) = (self.solids.split_off(first), solids.into_iter().peekable());
        let is_at_end = tail.is_empty();
        for (place, old) in (first..).zip(tail) {
            self.solids.extend(std::iter::from_fn(|| solids.next_if(|new| new.0 == place)).map(|new| new.1));
            self.solids.push(old);
        }
        self.solids.extend(solids.map(|new| new.1));
        if !is_at_end {
            self.renumber(widened);
        }
    }

    /// Drops solids that have no faces, by their sorted places.
    fn take_out(&mut self, owners: &[OwnerId]) {
        let Some(first) = owners.first().map(|owner| owner.index()) else { return };
        let tail = (first..).map(OwnerId::new).zip(self.solids.split_off(first));
        self.solids.extend(tail.filter(|entry| owners.binary_search(&entry.0).is_err()).map(|entry| entry.1));
        if self.solids.len() > first {
            self.renumber(|owner| narrowed(owner, owners));
        }
    }

    fn renumber(&mut self, new: impl Fn(OwnerId) -> OwnerId) {
        self.renumber_sources(&new);
        let retried =
            self.retries.iter_mut().flat_map(|retry| retry.owners.iter_mut().chain(&mut retry.culprits));
        retried.for_each(|owner| *owner = new(*owner));
        self.index_owners();
    }

    fn renumber_sources(&mut self, new: impl Fn(OwnerId) -> OwnerId) {
        let sources =
            self.faces.values_mut().flat_map(|face| &mut face.sources).map(|source| &mut source.owner);
        sources
            .chain(self.cells.values_mut().flat_map(|cell| &mut cell.owners))
            .for_each(|owner| *owner = new(*owner));
    }
}

/// An owner's place once those at some sorted places are gone.
fn narrowed(owner: OwnerId, gone: &[OwnerId]) -> OwnerId {
    OwnerId::new(owner.index() - gone.partition_point(|&other| other < owner))
}

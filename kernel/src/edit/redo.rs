//! Chooses how much to evaluate for an edit, and runs the steps.

use std::ops::Range;

use super::audit;
use super::changes::Changes;
use super::graft::Site;
use super::nearby::Nearby;
use super::passengers::{Inheritances, assign};
use super::regroup::{Regrouped, regroup};
use super::splice::{Spliced, far_uses, splice};
use crate::arrange::{Selection, cells, evaluate_in};
use crate::space::sorted::tidy;

use crate::shape::boundary::Boundary;
use crate::space::tree::Tree;
use crate::{Bounds, CellId, CellularModel, Error, FaceId, OwnerId, Retry, Watch};

/// What changed. The model's list of solids is already the new one.
pub struct Edit {
    /// Sorted.
    pub owners: Vec<OwnerId>,
    /// Those that are being removed.
    pub absent: Range<usize>,
    /// Holds all of them, before and after.
    pub region: Vec<Bounds>,
}

pub struct Refusal {
    pub error: Error,
    /// Whether the model is still that of the old solids.
    pub is_intact: bool,
}

enum Local {
    Done(Changes),
    /// The model is untouched.
    Declined,
    /// The model was changed, and failed the audit.
    Unsound,
}

impl CellularModel {
    pub(super) fn redo(&mut self, edit: &Edit) -> Result<Changes, Refusal> {
        // With most solids on the move, the part may have left its working frame.
        let is_sweeping = 2 * edit.owners.len() > self.solids.len();
        let mut gone = Changes::default();
        // Whether a retry is still needed, and at which resolution, is for the whole model to say.
        let is_disturbed = |retry: &Retry| edit.region.iter().any(|bounds| bounds.overlaps(&retry.region));
        let is_intact = is_sweeping || self.retries.iter().any(is_disturbed) || {
            match self.redo_locally(edit, &mut gone) {
                Local::Done(changes) => return Ok(changes),
                Local::Declined => true,
                Local::Unsound => false,
            }
        };
        let mut changes =
            self.redo_all(edit, is_sweeping, is_intact).map_err(|error| Refusal { error, is_intact })?;
        changes.removed_faces.extend(gone.removed_faces);
        changes.removed_cells.extend(gone.removed_cells);
        Ok(changes)
    }

    /// What an unsound edit removed is left in `gone`.
    fn redo_locally(&mut self, edit: &Edit, gone: &mut Changes) -> Local {
        let region = Tree::new(edit.region.iter().copied());
        let nearby = Nearby::within(self, &region);
        let mut owners = nearby.solids(self);
        owners.extend(&edit.owners);
        owners.retain(|owner| !edit.absent.contains(&owner.index()));
        tidy(&mut owners);
        let Some((scion, boundary)) = self.scion(&owners) else { return Local::Declined };
        let site =
            Site { stock: self, scion: &scion, nearby: &nearby, edited: &edit.owners, region: Some(&region) };
        let Some(graft) = site.graft() else { return Local::Declined };
        let Some(inheritances) = assign(site, &graft) else { return Local::Declined };
        let far = far_uses(site, &graft);

        self.resolution = scion.resolution;
        let spliced = splice(self, &scion, &nearby, (graft, far, inheritances));
        let is_sound = match regroup(self, &spliced, &edit.region) {
            Some(cells) => {
                *gone = self.index_splice(&spliced, &cells);
                audit::cells_are_sound(self, &spliced, &cells, &edit.owners)
            }
            None => self.refill(&spliced, gone) && self.check_topology().is_ok(),
        };
        if is_sound && audit::faces_are_sound(self, &spliced, (&boundary, &owners), &edit.owners) {
            gone.owners.extend(&edit.owners);
            Local::Done(std::mem::take(gone))
        } else {
            Local::Unsound
        }
    }

    /// The certified model of some of the solids, with this model's retries.
    fn scion(&self, owners: &[OwnerId]) -> Option<(CellularModel, Boundary)> {
        let mut selection = Selection::new(&self.solids, owners.to_vec(), self.frame).ok()?;
        selection.nominal = selection.nominal.noisier(self.resolution);
        let mut scion = selection.attempt(&self.retries, &Watch::new()).ok()?;
        // These have the whole list's numbers already.
        let retries = std::mem::take(&mut scion.retries);
        scion.renumber(|owner| owners[owner.index()]);
        Some((CellularModel { retries, ..scion }, selection.boundary))
    }

    fn redo_all(&mut self, edit: &Edit, is_sweeping: bool, is_intact: bool) -> Result<Changes, Error> {
        let present = (0..self.solids.len()).filter(|index| !edit.absent.contains(index));
        let owners: Vec<OwnerId> = present.map(OwnerId::new).collect();
        let solids = owners.iter().map(|owner| self.solids[owner.index()].clone()).collect::<Vec<_>>();
        let frame = solids.first().filter(|_| is_sweeping).map_or(self.frame, |first| first.frame);
        let (mut scion, boundary) = evaluate_in(&solids, frame, &Watch::new())?;
        scion.renumber(|owner| owners[owner.index()]);

        let nearby = Nearby::everything(self);
        let site = Site { stock: self, scion: &scion, nearby: &nearby, edited: &edit.owners, region: None };
        let is_comparable = is_intact && frame == self.frame;
        let graft = is_comparable.then(|| site.graft()).flatten().unwrap_or_else(|| site.replacement());
        let far = far_uses(site, &graft);

        (self.frame, self.resolution, self.index) = (frame, scion.resolution, Default::default());
        self.retries.clone_from(&scion.retries);
        let spliced = splice(self, &scion, &nearby, (graft, far, Inheritances::default()));
        let mut changes = Changes::default();
        if !(self.refill(&spliced, &mut changes) && self.check(&boundary, owners.iter().copied()).is_ok()) {
            // The scion is certified as it is, at the price of every id.
            changes.removed_cells.extend(self.cells.keys());
            changes.removed_faces.extend(self.faces.keys());
            *self = CellularModel { solids: std::mem::take(&mut self.solids), ..scion };
            self.index_owners();
            (changes.cells, changes.faces) = (self.cells.keys().collect(), self.faces.keys().collect());
        }
        Ok(changes)
    }

    /// Finds all cells anew, which needs next to no geometry. Returns whether that worked.
    fn refill(&mut self, spliced: &Spliced, changes: &mut Changes) -> bool {
        let before: Vec<CellId> = self.cells.keys().collect();
        let is_filled = cells::fill(self).is_ok();
        *changes = Changes {
            owners: (0..self.solids.len()).map(OwnerId::new).collect(),
            cells: self.cells.keys().collect(),
            faces: changed_faces(spliced).collect(),
            removed_cells: before.into_iter().filter(|&id| !self.cells.contains_key(id)).collect(),
            removed_faces: spliced.removed.clone(),
        };
        is_filled
    }

    /// Enters the new faces under their solids, and lists what changed.
    fn index_splice(&mut self, spliced: &Spliced, cells: &Regrouped) -> Changes {
        let sources = |id: FaceId| self.faces[id].sources.iter().map(move |source| (source.owner, id));
        let former = || {
            spliced.former.iter().flat_map(|face| face.sources.iter().map(|source| (source.owner, face.id)))
        };
        self.faces_by_owner.amend(former(), spliced.latter.iter().flat_map(|face| sources(face.id)));

        let faces = spliced.latter.iter().map(|face| face.id).chain(cells.reassigned.iter().copied());
        let mut owners: Vec<OwnerId> = former().chain(faces.flat_map(sources)).map(|entry| entry.0).collect();
        owners.extend(cells.former.values().flat_map(|cell| &cell.owners));
        owners.extend(cells.latter.iter().flat_map(|&id| &self.cells[id].owners));
        Changes {
            owners,
            cells: cells.latter.clone(),
            faces: changed_faces(spliced).collect(),
            removed_cells: cells.former.keys().copied().filter(|&id| !self.cells.contains_key(id)).collect(),
            removed_faces: spliced.removed.clone(),
        }
    }
}

fn changed_faces(spliced: &Spliced) -> impl Iterator<Item = FaceId> {
    spliced.latter.iter().filter(|face| face.is_changed).map(|face| face.id)
}

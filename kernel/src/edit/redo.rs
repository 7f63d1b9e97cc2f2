//! Chooses how much to evaluate for an edit, and runs the steps.

use std::sync::Arc;

use super::audit;
use super::changes::Changes;
use super::graft::Site;
use super::lineage::Lineage;
use super::passengers::assign;
use super::regroup::{Regrouped, regroup};
use super::scion::Scion;
use super::snapshot::Snapshot;
use super::splice::{Spliced, drop_unused_surfaces, far_uses, splice};
use super::succession::succeed;
use crate::arrange::threads::Threads;
use crate::arrange::{Selection, cells, pairs};
use crate::space::tree::Tree;
use crate::{Bounds, CellId, CellularModel, Error, FaceId, OwnerId, Watch};

/// What changed. The model's list of solids is already the new one.
pub struct Edit<'a> {
    /// Sorted.
    pub owners: Vec<OwnerId>,
    /// Those that are being removed. Sorted.
    pub absent: &'a [OwnerId],
    /// Holds all of them, before and after.
    pub region: Vec<Bounds>,
}

impl CellularModel {
    /// After an error the model is as it was.
    pub(super) fn redo(&mut self, edit: &Edit, watch: &Watch) -> Result<Changes, Error> {
        // With the first solid and most others on the move, the part may have left its working frame.
        let is_sweeping =
            edit.owners.first() == Some(&OwnerId::new(0)) && 2 * edit.owners.len() > self.solids.len();
        let scion = if is_sweeping { None } else { self.scion(edit, watch) };
        match scion.and_then(|scion| self.redo_locally(edit, &scion)) {
            Some(changes) => Ok(changes),
            None => self.redo_all(edit, is_sweeping, watch),
        }
    }

    /// None, with the model as it was, if a step cannot vouch for its result.
    fn redo_locally(&mut self, edit: &Edit, scion: &Scion) -> Option<Changes> {
        let (region, nearby, retried) =
            (&Tree::new(scion.region.iter().copied()), &scion.nearby, &scion.retried);
        let site = Site { stock: self, scion: &scion.model, nearby, edited: &edit.owners, region, retried };
        let graft = site.graft()?;
        let inheritances = assign(site, &graft)?;
        let far = far_uses(site, &graft);
        let mut twins: Vec<FaceId> = graft.shoots.iter().filter_map(|shoot| shoot.twin).collect();
        twins.sort_unstable();
        let changing = nearby.faces.iter().filter(|(face, _)| twins.binary_search(face).is_err());
        let before = Snapshot::of(self, nearby.faces.keys().copied(), changing.flat_map(|entry| entry.1));

        let checkpoint = self.begin();
        self.resolution = scion.model.resolution;
        self.retries.clone_from(&scion.model.retries);
        let spliced = splice(self, &scion.model, nearby, (graft, far, inheritances));
        let Some(mut changes) = self.mend_cells(edit, scion, &spliced).filter(|_| {
            audit::faces_are_sound(self, &spliced, (&scion.boundary, &scion.owners), &edit.owners)
                && (!scion.is_excerpt || self.overlaps_agree_in(scion))
        }) else {
            self.roll_back(checkpoint);
            return None;
        };
        self.commit();
        drop_unused_surfaces(self);

        let changed = spliced.latter.iter().filter(|face| face.is_changed);
        let after = Snapshot::of(
            self,
            spliced.latter.iter().map(|face| face.id),
            changed.clone().flat_map(|face| &face.loops),
        );
        changes.owners.extend(&edit.owners);
        changes.faces = changed.map(|face| face.id).collect();
        Some(Changes {
            removed_faces: spliced.removed,
            edges: spliced.new_edges,
            removed_edges: spliced.lost_edges,
            lineage: Arc::new(Lineage::new(before, after)),
            ..changes
        })
    }

    /// The owners and cells that changed. None if the cells are not sound.
    fn mend_cells(&mut self, edit: &Edit, scion: &Scion, spliced: &Spliced) -> Option<Changes> {
        let Some(cells) = regroup(self, spliced, &scion.region) else { return self.refill() };
        let changes = self.index_splice(spliced, &cells);
        audit::cells_are_sound(self, spliced, &cells, &edit.owners).then_some(changes)
    }

    /// The part of the self-check that a scion with no cells has left out.
    fn overlaps_agree_in(&self, scion: &Scion) -> bool {
        let pairs = pairs::solids(&scion.boundary, self.resolution);
        self.overlaps_agree((&scion.boundary, &|solid| scion.owners[solid.index()]), &pairs).is_ok()
    }

    fn redo_all(&mut self, edit: &Edit, is_sweeping: bool, watch: &Watch) -> Result<Changes, Error> {
        let mut owners: Vec<OwnerId> = (0..self.solids.len()).map(OwnerId::new).collect();
        owners.retain(|owner| edit.absent.binary_search(owner).is_err());
        let frame = owners
            .first()
            .filter(|_| is_sweeping)
            .map_or(self.frame, |first| self.solids[first.index()].frame);
        let solids: Vec<_> = owners.iter().map(|owner| self.solids[owner.index()].clone()).collect();
        let mut heir = Selection::all(&solids, frame)?.evaluate(watch)?;
        if !edit.absent.is_empty() {
            heir.solids.clone_from(&self.solids);
            heir.renumber(|owner| owners[owner.index()]);
        }
        Ok(Threads::run_for(heir.edges.len(), |threads| succeed(self, heir, &edit.owners, threads)))
    }

    /// Finds all cells anew, which needs next to no geometry.
    fn refill(&mut self) -> Option<Changes> {
        let before: Vec<CellId> = self.cells.keys().collect();
        let (shells, mut cells) = (cells::Shells::of(self).ok()?, std::mem::take(&mut self.cells));
        shells.fill(self, &mut cells, Threads::ONE).enter(self, cells);
        self.check_topology(Threads::ONE).ok()?;
        Some(Changes {
            owners: (0..self.solids.len()).map(OwnerId::new).collect(),
            cells: self.cells.keys().collect(),
            removed_cells: before.into_iter().filter(|&id| !self.cells.contains_key(id)).collect(),
            ..Changes::default()
        })
    }

    /// Enters the new faces under their solids, and lists the owners and cells that changed.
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
            removed_cells: cells.former.keys().copied().filter(|&id| !self.cells.contains_key(id)).collect(),
            ..Changes::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Body, Frame, Nature, Shape, Solid, Vec3};

    fn hole(x: f64, y: f64) -> Solid {
        Solid::new(
            Shape::Cylinder { radius: 2.0, height: 5.0 },
            Frame::at(Vec3::new(x, y, 0.0)),
            Nature::Remove,
        )
    }

    fn plate(rows: u8) -> CellularModel {
        let side = 10.0 * f64::from(rows);
        let plate =
            Solid::new(Shape::Block { length: side, width: side, height: 5.0 }, Frame::IDENTITY, Nature::Add);
        let places = || (0..rows).map(|k| 5.0 + 10.0 * f64::from(k));
        let holes = places().flat_map(|x| places().map(move |y| hole(x, y)));
        CellularModel::evaluate(&[vec![plate], holes.collect()].concat()).unwrap()
    }

    /// Lists another solid in the place of the last.
    fn exchange_last(model: &mut CellularModel, solid: Solid) -> Edit<'static> {
        let owner = OwnerId::new(model.solids.len() - 1);
        let old = std::mem::replace(&mut model.solids[owner.index()], solid.clone());
        Edit {
            owners: vec![owner],
            absent: &[],
            region: model.boxes([(owner, &old), (owner, &solid)].into_iter()).unwrap(),
        }
    }

    #[test]
    fn a_splice_that_fails_its_audit_is_undone() {
        let mut model = plate(4);
        let edit = exchange_last(&mut model, hole(28.0, 35.0));
        let mut scion = model.scion(&edit, &Watch::new()).unwrap();
        scion.boundary.bodies.last_mut().unwrap().volume += 1.0;
        let all = |model: &CellularModel| {
            let CellularModel { vertices, edges, loops, faces, cells, .. } = model;
            let lists: [&dyn std::fmt::Debug; 6] = [
                &Vec::from_iter(vertices.iter()),
                &Vec::from_iter(edges.iter()),
                &Vec::from_iter(loops.iter()),
                &Vec::from_iter(faces.iter()),
                &Vec::from_iter(cells.iter()),
                &Vec::from_iter(model.faces_of(OwnerId::new(0))),
            ];
            format!("{lists:?}")
        };
        let before = all(&model);
        assert!(model.redo_locally(&edit, &scion).is_none());
        assert_eq!(all(&model), before);

        scion.boundary.bodies.last_mut().unwrap().volume -= 1.0;
        assert!(model.redo_locally(&edit, &scion).is_some());
    }

    #[test]
    fn an_edit_that_needs_a_retry_evaluates_only_its_neighbourhood() {
        let block = |at: Vec3| {
            Solid::new(Shape::Block { length: 9.0, width: 9.0, height: 9.0 }, Frame::at(at), Nature::Add)
        };
        let mut model = plate(6);
        for place in [Vec3::new(-30.0, 0.0, 0.0), Vec3::new(-21.0, 9.0, 20.0)] {
            model.insert(model.solids.len(), block(place)).unwrap();
        }
        let mut retried = 0;
        for gap in [1.24e-7, 1.5e-7, 1.9e-7, 1.0] {
            let edit = exchange_last(&mut model, block(Vec3::new(-21.0, 9.0, 9.0 + gap)));
            let scion = model.scion(&edit, &Watch::new()).unwrap();
            assert!(scion.owners.len() == 2 && model.redo_locally(&edit, &scion).is_some());
            retried += model.retries.len();
        }
        assert!(retried > 0 && model.retries.is_empty());
    }

    #[test]
    fn a_hole_in_a_body_costs_as_many_faces_whatever_the_body_has() {
        let faces = [6, 20].map(|rows| {
            let drilled = plate(rows);
            let body = Body::from_cells(&drilled, drilled.lumps().concat()).unwrap();
            let solids = [Solid::new(Shape::Body(body), Frame::IDENTITY, Nature::Add), hole(20.0, 20.0)];
            let mut model = CellularModel::evaluate(&solids).unwrap();
            let edit = exchange_last(&mut model, hole(23.0, 23.0));
            let scion = model.scion(&edit, &Watch::new()).unwrap();
            assert!(model.redo_locally(&edit, &scion).is_some());
            scion.model.faces.len()
        });
        assert!(faces[0] == faces[1] && faces[0] < 20, "{faces:?}");
    }
}

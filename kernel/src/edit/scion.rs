//! Evaluates the neighbourhood of an edit.

use std::sync::Arc;

use super::nearby::{Nearby, are_most_solids};
use super::redo::Edit;
use crate::arrange::excerpt::Catalogue;
use crate::arrange::{Selection, boundary_of, retry};
use crate::shape::boundary::Boundary;
use crate::space::sorted::tidy;
use crate::space::tree::Tree;
use crate::{Bounds, CellularModel, OwnerId, Retry, Shape, Vec3, Watch};

/// A body with fewer faces is as quickly taken whole.
const LARGE_BODY: usize = 24;
/// How many bodies stay indexed between edits.
const CATALOGUES: usize = 4;
/// How often the neighbourhood may grow by the retries that it turns out to need.
const ROUNDS: usize = 3;

/// The model of a neighbourhood. It names solids by their places in the whole list.
pub struct Scion {
    pub model: CellularModel,
    pub boundary: Boundary,
    /// Those of the boundary.
    pub owners: Vec<OwnerId>,
    /// Whether it has only some faces of a body, and so no cells.
    pub is_excerpt: bool,
    pub nearby: Nearby,
    /// Holds the edited solids, before and after, and `retried`.
    pub region: Vec<Bounds>,
    /// The regions of the retries that were decided anew.
    pub retried: Vec<Bounds>,
}

impl CellularModel {
    /// None if the whole model must be evaluated, or might as well be.
    pub(super) fn scion(&mut self, edit: &Edit, watch: &Watch) -> Option<Scion> {
        let (mut region, mut kept, mut suspects) =
            (edit.region.clone(), self.retries.clone(), edit.owners.clone());
        for _ in 0..ROUNDS {
            // Whether a retry within reach is still needed, and at which resolution, is decided anew.
            let is_reached =
                |retry: &Retry, region: &[Bounds]| region.iter().any(|b| b.overlaps(&retry.region));
            while let Some(place) = kept.iter().position(|retry| is_reached(retry, &region)) {
                let retry = kept.remove(place);
                region.push(retry.region);
                suspects.extend(retry.owners);
            }
            let nearby = Nearby::within(self, &Tree::new(region.iter().copied()))?;
            let mut owners = [nearby.solids(self)?, suspects.clone()].concat();
            owners.retain(|owner| edit.absent.binary_search(owner).is_err());
            tidy(&mut owners);

            let body = self.largest_body(&owners, edit);
            if body.is_none() && are_most_solids(self, owners.len()) {
                return None;
            }
            let excerpt =
                body.and_then(|body| self.with_excerpt((&owners, body), (&nearby, &region), &kept, watch));
            let is_excerpt = excerpt.is_some();
            // A body that is most of the model is not worth taking whole.
            let is_most = body.is_some_and(|body| 2 * self.faces_by_owner.get(body).len() > self.faces.len());
            let whole = || (!is_most).then(|| self.with_whole_solids(&owners, &kept, watch))?;
            let (mut model, boundary) = excerpt.or_else(whole)?;
            let stays = |(place, retry): (usize, &Retry)| {
                model.retries.get(place).is_some_and(|own| own.is_same(retry))
            };
            kept.iter().enumerate().all(stays).then_some(())?;
            let is_covered =
                |new: &Bounds| region.iter().any(|old| old.contains(new.min) && old.contains(new.max));
            let fresh: Vec<Bounds> = model.retries[kept.len()..].iter().map(|retry| retry.region).collect();
            if fresh.iter().all(is_covered) {
                model.renumber_sources(|owner| owners[owner.index()]);
                let retried = [&region[edit.region.len()..], &fresh].concat();
                return Some(Scion { model, boundary, owners, is_excerpt, nearby, region, retried });
            }
            region.extend(fresh);
        }
        None
    }

    fn with_whole_solids(
        &self,
        owners: &[OwnerId],
        kept: &[Retry],
        watch: &Watch,
    ) -> Option<(CellularModel, Boundary)> {
        let mut selection = Selection::new(&self.solids, owners.to_vec(), self.frame).ok()?;
        selection.nominal = selection.nominal.noisier(self.resolution);
        let model =
            selection.attempt(kept, watch).or_else(|fault| retry::recover(&selection, kept, fault, watch));
        Some((model.ok()?, selection.boundary))
    }

    /// Among those that the edit leaves as they are.
    fn largest_body(&self, owners: &[OwnerId], edit: &Edit) -> Option<OwnerId> {
        let size = |&owner: &OwnerId| match &self.solids[owner.index()].shape {
            Shape::Body(body) if edit.owners.binary_search(&owner).is_err() => {
                Some((body.face_count(), owner))
            }
            _ => None,
        };
        owners
            .iter()
            .filter_map(size)
            .max()
            .filter(|largest| largest.0 >= LARGE_BODY)
            .map(|largest| largest.1)
    }

    /// The body is complete in the region, along the near edges, and wherever another solid meets it.
    /// None if that is over half of the model, or fails.
    fn with_excerpt(
        &mut self,
        (owners, body): (&[OwnerId], OwnerId),
        (nearby, region): (&Nearby, &[Bounds]),
        kept: &[Retry],
        watch: &Watch,
    ) -> Option<(CellularModel, Boundary)> {
        let catalogue = self.catalogue(body)?;
        let others =
            owners.iter().filter(|&&owner| owner != body).map(|&owner| (owner, &self.solids[owner.index()]));
        let others = boundary_of(others, &self.frame).ok()?;
        let on_edges = nearby.edges.iter().map(|&id| self.edges[id].span.generic_place().0);
        let points = on_edges.chain(nearby.vertices.iter().map(|&id| self.vertices[id]));
        let boxes = points.map(|point| Bounds::around(point, Vec3::ZERO));
        let boxes =
            boxes.chain(others.patches.iter().map(|patch| patch.bounds)).chain(region.iter().copied());
        let boxes = Tree::new(boxes.map(|bounds| bounds.padded(self.resolution.widest_drift())));

        let mut boundary = Boundary::with_room_for(owners.len());
        for &owner in owners {
            let solid = &self.solids[owner.index()];
            if owner == body {
                catalogue.add_within(&boxes, &mut boundary);
            } else {
                solid.add_boundary(&self.frame.frame_to_local(&solid.frame), &mut boundary).ok()?;
            }
        }
        (2 * boundary.patches.iter().filter(|patch| !patch.is_ghost()).count() <= self.faces.len())
            .then_some(())?;
        let mut selection = Selection::of(&self.solids, owners.to_vec(), self.frame, boundary);
        selection.nominal = selection.nominal.noisier(self.resolution);
        Some((selection.attempt_faces(kept, watch).ok()?, selection.boundary))
    }

    fn catalogue(&mut self, body: OwnerId) -> Option<Arc<Catalogue>> {
        let solid = &self.solids[body.index()];
        if !self.catalogues.iter().any(|known| known.is_of(solid, &self.frame)) {
            self.catalogues.truncate(CATALOGUES - 1);
            self.catalogues.insert(0, Arc::new(Catalogue::new((body, solid), self.frame).ok()?));
        }
        self.catalogues.iter().find(|known| known.is_of(solid, &self.frame)).cloned()
    }
}

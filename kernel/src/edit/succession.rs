//! Puts a fresh evaluation in the place of a model, under the model's ids.
//!
//! Ids only rename what the *heir* was certified with, so nothing is checked again.

use std::mem::take;
use std::sync::Arc;

use slotmap::Key;

use super::changes::Changes;
use super::lineage::Lineage;
use super::matching::{Names, names_of};
use super::snapshot::Snapshot;
use crate::arrange::threads::Threads;
use crate::model::by_owner::ByOwner;
use crate::model::store::{Use, slot};
use crate::{CellId, CellularModel, EdgeId, FaceId, OwnerId, Side};

/// `edited` is sorted. Both models name solids by their places in the old one's list.
pub fn succeed(
    model: &mut CellularModel,
    heir: CellularModel,
    edited: &[OwnerId],
    threads: Threads,
) -> Changes {
    let mut names = names_of(&heir, model, edited, threads);
    let (mut vertices, mut edges, mut loops) =
        (take(&mut names.vertices), take(&mut names.edges), take(&mut names.loops));
    let name_the_outlines = || {
        let new_edges: Vec<EdgeId> = heir.edges.keys().filter(|&id| edges[slot(id)].is_null()).collect();
        model.vertices.complete_ids(&mut vertices, heir.vertices.keys());
        model.loops.complete_ids(&mut loops, heir.loops.keys());
        (new_edges, model.edges.complete_ids(&mut edges, heir.edges.keys()))
    };
    let ((mut changes, [olds, news]), (new_edges, removed_edges)) =
        threads.both(|| differences(model, &heir, &names), name_the_outlines);
    (names.vertices, names.edges, names.loops, changes.removed_edges) =
        (vertices, edges, loops, removed_edges);
    changes.owners.extend(edited);
    changes.removed_faces = model.faces.complete_ids(&mut names.faces, heir.faces.keys());
    changes.removed_cells = model.cells.complete_ids(&mut names.cells, heir.cells.keys());

    let changed_cells = take(&mut changes.cells);
    changes.edges = new_edges.into_iter().map(|id| names.edges[slot(id)]).collect();
    changes.faces.iter_mut().for_each(|id| *id = names.faces[slot(*id)]);
    changes.cells = changed_cells.iter().map(|&id| names.cells[slot(id)]).collect();
    let lost_loops = changes.removed_faces.iter().flat_map(|&id| &model.faces[id].loops);
    let before =
        Snapshot::of(model, olds.into_iter().chain(changes.removed_faces.iter().copied()), lost_loops);
    rename(model, heir, (&names, &changed_cells), threads);
    let new_loops: Vec<_> = changes.faces.iter().map(|&id| (id, model.faces[id].loops.clone())).collect();
    model.index_loops(new_loops.iter().map(|(id, loops)| (*id, &loops[..])));
    let news = news.into_iter().map(|id| names.faces[slot(id)]).chain(changes.faces.iter().copied());
    let count = model.solids.len();
    let (after, (cells, faces)) = threads.both(
        || Snapshot::of(model, news, new_loops.iter().flat_map(|entry| &entry.1)),
        || threads.both(|| ByOwner::of_cells(count, &model.cells), || ByOwner::of_faces(count, &model.faces)),
    );
    (model.cells_by_owner, model.faces_by_owner) = (cells, faces);
    Changes { lineage: Arc::new(Lineage::new(before, after)), ..changes }
}

/// The owners that are affected, and the cells and faces that changed, by their ids in the heir. Also
/// the faces that stay but have another cell beside them, by their old ids and by the heir's.
fn differences(old: &CellularModel, heir: &CellularModel, names: &Names) -> (Changes, [Vec<FaceId>; 2]) {
    let (mut changes, mut reassigned) = (Changes::default(), [Vec::new(), Vec::new()]);
    let (mut is_changed, mut is_other_kind) =
        (vec![false; heir.cells.slots()], vec![false; heir.cells.slots()]);
    for (id, cell) in heir.cells.iter() {
        let twin = old.cells.get(names.cells[slot(id)]);
        is_other_kind[slot(id)] = twin.is_none_or(|twin| twin.is_material != cell.is_material);
        is_changed[slot(id)] =
            is_other_kind[slot(id)] || twin.is_some_and(|twin| twin.faces.len() != cell.faces.len());
    }
    let (mut is_affected, mut stays) = (vec![false; old.solids.len()], vec![false; old.faces.slots()]);
    for (id, face) in heir.faces.iter() {
        let is_new = names.faces[slot(id)].is_null();
        let is_same = |side: usize| {
            !is_new && names.former_cells[slot(id)][side] == names.cells[slot(face.cells[side])]
        };
        (0..2).filter(|&side| !is_same(side)).for_each(|side| is_changed[slot(face.cells[side])] = true);
        let is_kept = (0..2).all(|side| is_same(side) && !is_other_kind[slot(face.cells[side])]);
        face.sources.iter().filter(|_| !is_kept).for_each(|source| is_affected[source.owner.index()] = true);
        if is_new {
            changes.faces.push(id);
            continue;
        }
        stays[slot(names.faces[slot(id)])] = true;
        if !is_kept {
            face.cells.iter().for_each(|&cell| is_changed[slot(cell)] = true);
            reassigned[0].push(names.faces[slot(id)]);
            reassigned[1].push(id);
        }
    }
    changes.cells = heir.cells.keys().filter(|&id| is_changed[slot(id)]).collect();
    let lost = old.faces.keys().filter(|&id| !stays[slot(id)]);
    let former = lost.clone().chain(reassigned[0].iter().copied()).flat_map(|id| old.faces[id].cells);
    let owners = former
        .flat_map(|id| &old.cells[id].owners)
        .chain(changes.cells.iter().flat_map(|&id| &heir.cells[id].owners));
    let sources = lost.flat_map(|id| &old.faces[id].sources).map(|source| &source.owner);
    owners.chain(sources).for_each(|owner| is_affected[owner.index()] = true);
    changes.owners = (0..is_affected.len()).filter(|&place| is_affected[place]).map(OwnerId::new).collect();
    (changes, reassigned)
}

/// What is not listed as changed keeps its own numbers, which may differ from the heir's by rounding.
fn rename(
    model: &mut CellularModel,
    mut heir: CellularModel,
    (names, changed): (&Names, &[CellId]),
    threads: Threads,
) {
    let edges_and_vertices = || {
        model.vertices.succeed_with(take(&mut heir.vertices), &names.vertices, |_, point, old| {
            *point = old.map_or(*point, |old| *old)
        });
        model.edges.succeed_with(take(&mut heir.edges), &names.edges, |id, edge, old| {
            if let Some(old) = old {
                std::mem::swap(&mut edge.span, &mut old.span);
            }
            if names.is_turned[slot(id)] {
                edge.ends.iter_mut().for_each(|ends| ends.reverse());
                edge.radial.reverse();
                edge.radial.iter_mut().for_each(|used| used.is_forward ^= true);
            }
            edge.ends = edge.ends.map(|ends| ends.map(|id| names.vertices[slot(id)]));
            edge.radial.iter_mut().for_each(|used| used.id = names.faces[slot(used.id)]);
        });
    };
    let loops = || {
        model.loops.succeed_with(take(&mut heir.loops), &names.loops, |_, data, _| {
            data.face = names.faces[slot(data.face)];
            for used in &mut data.edges {
                let place = slot(used.id);
                *used = Use { id: names.edges[place], is_forward: used.is_forward != names.is_turned[place] };
            }
        });
    };
    let faces = || {
        model.faces.succeed_with(take(&mut heir.faces), &names.faces, |_, face, old| {
            face.measure = old.map_or(face.measure, |old| old.measure);
            face.loops.iter_mut().for_each(|id| *id = names.loops[slot(*id)]);
            face.loops.sort_unstable();
            face.cells = Side::BOTH.map(|side| names.cells[slot(face.cells[side as usize])]);
        });
    };
    let cells = || {
        model.cells.succeed_with(take(&mut heir.cells), &names.cells, |id, cell, old| {
            cell.volume =
                old.filter(|_| changed.binary_search(&id).is_err()).map_or(cell.volume, |old| old.volume);
            cell.faces.iter_mut().for_each(|flank| flank.0 = names.faces[slot(flank.0)]);
            cell.faces.sort_unstable();
        });
    };
    threads.both(|| threads.both(edges_and_vertices, loops), || threads.both(faces, cells));
    if model.frame != heir.frame {
        model.index.take();
    }
    (model.frame, model.resolution) = (heir.frame, heir.resolution);
    (model.surfaces, model.retries) = (heir.surfaces, heir.retries);
    model.edges_by_vertex.take();
}

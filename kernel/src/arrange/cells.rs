//! Joins the sides of faces into shells, nests shells into cells, and floods the owners.

use slotmap::Key;

use super::specks;
use super::threads::Threads;
use crate::error::{Check, Fault};
use crate::model::store::{CellData, Owners, slot};
use crate::numeric::generic_direction;
use crate::space::sets::Sets;
use crate::{CellId, CellularModel, FaceId, Side, Vec3};

const TRIES: usize = 24;

/// No face has slot 0, which leaves member 0 of the sets of sides for the outside.
fn member(face: FaceId, side: Side) -> usize {
    2 * slot(face) + side as usize
}

/// Finds all cells. One that has a face from before takes the id that it had there, if that is free.
pub fn fill(model: &mut CellularModel, threads: Threads) -> Result<(), Fault> {
    let slots = model.faces.slots();
    let (mut sides, mut clusters) = (Sets::new(2 * slots), Sets::new(slots));
    for edge in model.edges.values() {
        let Some(mut before) = edge.radial.last() else { continue };
        for used in &edge.radial {
            sides.join(
                member(before.id, before.onward_side()),
                member(used.id, used.onward_side().opposite()),
            );
            clusters.join(slot(before.id), slot(used.id));
            before = used;
        }
    }

    // Each shell's member, and its volume from one of its own points, so that a small one keeps its digits.
    let mut shells: Vec<(usize, Vec3, f64)> = Vec::with_capacity(2 * model.solids.len() + 2);
    let mut shell_of_root = vec![u32::MAX; 2 * slots];
    let mut roots = Vec::new();
    sides.flatten();
    for (id, face) in model.faces.iter() {
        for side in Side::BOTH {
            let root = sides.parent(member(id, side));
            if shell_of_root[root] == u32::MAX {
                shell_of_root[root] = shells.len() as u32;
                shells.push((root, face.measure.anchor, 0.0));
            }
            let (_, apex, volume) = &mut shells[shell_of_root[root] as usize];
            *volume += side.outwardness() * face.measure.volume_from(*apex);
        }
        roots.extend((clusters.find(slot(id)) == slot(id)).then_some(id));
    }
    if roots.len() > 1 {
        nest(model, &roots, &mut clusters, &mut sides)?;
    } else if let Some(outermost) = shells.iter().min_by(|a, b| a.2.total_cmp(&b.2)) {
        sides.join(0, outermost.0);
    }

    model.cells.values_mut().for_each(|cell| *cell = CellData::default());
    model.cells[model.outside].volume = f64::INFINITY;
    model.cells.reserve(shells.len().saturating_sub(model.cells.len()));
    let mut cell_of_root = vec![CellId::null(); 2 * slots];
    cell_of_root[0] = model.outside;
    for (id, face) in model.faces.iter_mut() {
        for side in Side::BOTH {
            let (cell, old) = (&mut cell_of_root[sides.find(member(id, side))], face.cells[side as usize]);
            if cell.is_null() {
                let is_free =
                    old != model.outside && model.cells.get(old).is_some_and(|cell| cell.faces.is_empty());
                *cell = if is_free { old } else { model.cells.insert(CellData::default()) };
            }
            face.cells[side as usize] = *cell;
            model.cells[*cell].faces.push((id, side));
        }
    }
    for (root, _, volume) in shells {
        let cell = &mut model.cells[cell_of_root[sides.find(root)]];
        cell.volume += volume;
        cell.shells += 1;
    }
    model.cells.retain(|cell| !cell.faces.is_empty() || cell.volume.is_infinite());
    specks::settle(model);
    flood_owners(model);
    model.index_owners_on(threads);
    Ok(())
}

/// Sides that follow one another along a line through the model bound the same cell. A line
/// through each cluster of connected faces finds every such pair that no edge has.
fn nest(model: &CellularModel, roots: &[FaceId], clusters: &mut Sets, sides: &mut Sets) -> Result<(), Fault> {
    // For each cluster, its largest face.
    let mut targets = vec![FaceId::null(); model.faces.slots()];
    for (id, face) in model.faces.iter() {
        let target = &mut targets[clusters.find(slot(id))];
        if model.faces.get(*target).is_none_or(|largest| face.measure.area > largest.measure.area) {
            *target = id;
        }
    }
    let mut is_crossed = vec![false; targets.len()];
    for root in roots.iter().map(|&root| slot(root)) {
        let target = model.face_view(targets[root]);
        for attempt in 0..=TRIES {
            if is_crossed[root] {
                break;
            }
            let point = target.likely_point(attempt);
            if attempt == TRIES {
                return Err(Check::ShellNesting.at(point));
            }
            let Some(hits) = model.pierce(point, generic_direction(attempt)) else { continue };
            if !model.passes_through_solids(&hits)
                || hits.windows(2).any(|pair| model.finest_resolution().is_zero(pair[1].t - pair[0].t))
            {
                continue;
            }
            let mut behind = 0;
            for hit in hits {
                is_crossed[clusters.find(slot(hit.face))] = true;
                sides.join(behind, member(hit.face, hit.entered.opposite()));
                behind = member(hit.face, hit.entered);
            }
            sides.join(behind, 0);
        }
    }
    Ok(())
}

/// The self-check sees to it that every other path agrees.
fn flood_owners(model: &mut CellularModel) {
    let mut is_reached = vec![false; model.cells.slots()];
    is_reached[slot(model.outside)] = true;
    let (mut pending, mut left) = (vec![model.outside], model.cells.len() - 1);
    while let Some(cell) = pending.pop().filter(|_| left > 0) {
        for index in 0..model.cells[cell].faces.len() {
            let (face, side) = model.cells[cell].faces[index];
            let beyond = model.faces[face].cells[side.opposite() as usize];
            if !std::mem::replace(&mut is_reached[slot(beyond)], true) {
                model.carry_owners(face, side.opposite());
                pending.push(beyond);
                left -= 1;
            }
        }
    }
}

impl CellularModel {
    /// Gives the cell on one side of a face its owners, from those on the other. Crossing a face
    /// enters or leaves each solid that it lies on.
    pub(crate) fn carry_owners(&mut self, face: FaceId, to: Side) {
        let face = &self.faces[face];
        let before = &self.cells[face.cells[to.opposite() as usize]].owners;
        let mut owners = Owners::with_capacity(
            before.len() + usize::from(face.sources.iter().any(|source| source.inside == to)),
        );
        owners.extend_from_slice(before);
        for source in face.sources.iter().filter(|source| !self.is_sheet(source.owner)) {
            match owners.binary_search(&source.owner) {
                Ok(place) => drop(owners.remove(place)),
                Err(place) => owners.insert(place, source.owner),
            }
        }
        let cell = &mut self.cells[face.cells[to as usize]];
        cell.is_material =
            owners.last().is_some_and(|last| self.solids[last.index()].nature == crate::Nature::Add);
        cell.owners = owners;
    }
}

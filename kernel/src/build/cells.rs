//! Joins the sides of faces into shells, nests shells into cells, and floods the owners.

use slotmap::{Key, SecondaryMap};

use super::faces::Faces;
use crate::error::{Check, Fault};
use crate::model::store::{CellData, Owners};
use crate::numeric::generic_direction;
use crate::space::groups::Groups;
use crate::space::sets::Sets;
use crate::{CellId, CellularModel, FaceId, Nature, Side, Vec3};

const TRIES: usize = 24;

/// The outside is member 0 of the sets of sides.
fn side_index(region: usize, side: Side) -> usize {
    1 + 2 * region + side as usize
}

pub fn fill(
    model: &mut CellularModel,
    faces: &Faces,
    ids: &[FaceId],
    fans: &Groups<u32>,
) -> Result<(), Fault> {
    let kept = || (0..ids.len()).filter(|&region| !ids[region].is_null());
    let (mut sides, mut clusters) = (Sets::new(1 + 2 * ids.len()), Sets::new(ids.len()));
    for fan in (0..fans.len()).map(|edge| &fans[edge]) {
        for (&half, &next) in fan.iter().zip(fan.iter().cycle().skip(1)) {
            // Turning on from a face that lies left of the edge leads out of its front.
            let onward = |half: u32| if half.is_multiple_of(2) { Side::Front } else { Side::Back };
            let [region, next_region] = [half, next].map(|half| faces.of_half[half as usize] as usize);
            sides.join(side_index(region, onward(half)), side_index(next_region, onward(next).opposite()));
            clusters.join(region, next_region);
        }
    }

    // Each shell's volume, from one of its own points so that a small one keeps its digits.
    let mut shells: Vec<Option<(Vec3, f64)>> = vec![None; 1 + 2 * ids.len()];
    for index in kept() {
        let region = &faces.regions[index];
        for (side, sign) in [(Side::Back, 1.0), (Side::Front, -1.0)] {
            let (apex, volume) =
                shells[sides.find(side_index(index, side))].get_or_insert((region.place, 0.0));
            *volume += sign * region.volume_from(*apex);
        }
    }
    let roots: Vec<usize> = kept().filter(|&region| clusters.find(region) == region).collect();
    if roots.len() > 1 {
        nest(model, ids, &roots, &mut clusters, &mut sides)?;
    } else {
        let volumes =
            shells.iter().enumerate().filter_map(|(index, shell)| shell.map(|shell| (index, shell.1)));
        volumes
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .into_iter()
            .for_each(|(outermost, _)| sides.join(0, outermost));
    }

    let mut cell_of_root = vec![CellId::null(); shells.len()];
    cell_of_root[0] = model.outside;
    for index in kept() {
        for side in [Side::Back, Side::Front] {
            let member = side_index(index, side);
            let cell = &mut cell_of_root[sides.find(member)];
            if cell.is_null() {
                *cell = model.cells.insert(CellData::default());
            }
            model.faces[ids[index]].cells[side as usize] = *cell;
            let data = &mut model.cells[*cell];
            data.faces.push((ids[index], side));
            data.volume += shells[member].map_or(0.0, |shell| shell.1);
        }
    }
    flood_owners(model);
    model.index_owners();
    Ok(())
}

/// Sides that follow one another along a line through the model bound the same cell. A line
/// through each cluster of connected faces finds every such pair that no edge has.
fn nest(
    model: &CellularModel,
    ids: &[FaceId],
    roots: &[usize],
    clusters: &mut Sets,
    sides: &mut Sets,
) -> Result<(), Fault> {
    let mut region_of = SecondaryMap::with_capacity(ids.len());
    // For each cluster, its largest face.
    let mut targets = ids.to_vec();
    for (region, &id) in ids.iter().enumerate().filter(|entry| !entry.1.is_null()) {
        region_of.insert(id, region);
        let target = &mut targets[clusters.find(region)];
        if model.faces[id].area > model.faces[*target].area {
            *target = id;
        }
    }
    let mut is_crossed = vec![false; ids.len()];
    for &root in roots {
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
            if hits.windows(2).any(|pair| model.resolution.is_zero(pair[1].t - pair[0].t)) {
                continue;
            }
            let mut behind = 0;
            for hit in hits {
                let region = region_of[hit.face];
                is_crossed[clusters.find(region)] = true;
                sides.join(behind, side_index(region, hit.entered.opposite()));
                behind = side_index(region, hit.entered);
            }
            sides.join(behind, 0);
        }
    }
    Ok(())
}

/// Crossing a face enters or leaves each solid that it lies on. The self-check sees to it that
/// every other path agrees.
fn flood_owners(model: &mut CellularModel) {
    let mut is_reached = SecondaryMap::with_capacity(model.cells.len());
    is_reached.insert(model.outside, ());
    let mut pending = vec![model.outside];
    while let Some(cell) = pending.pop() {
        for index in 0..model.cells[cell].faces.len() {
            let (face, side) = model.cells[cell].faces[index];
            let face = &model.faces[face];
            let beyond = face.cells[side.opposite() as usize];
            if is_reached.insert(beyond, ()).is_some() {
                continue;
            }
            let mut owners: Owners = model.cells[cell].owners.clone();
            for source in &face.sources {
                match owners.binary_search(&source.owner) {
                    Ok(place) => drop(owners.remove(place)),
                    Err(place) => owners.insert(place, source.owner),
                }
            }
            let is_material =
                owners.last().is_some_and(|last| model.solids[last.index()].nature == Nature::Add);
            (model.cells[beyond].owners, model.cells[beyond].is_material) = (owners, is_material);
            pending.push(beyond);
        }
    }
}

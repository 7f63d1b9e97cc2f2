//! Turns the shells round a splice into cells.

use rustc_hash::{FxHashMap, FxHashSet};

use super::shells::{Flank, Shell, follow};
use super::splice::Spliced;
use crate::model::store::{CellData, Owners};
use crate::space::sorted::amend;
use crate::{Bounds, CellId, CellularModel, FaceId, Side, Vec3};

/// A cell beside a near face, as it was.
pub struct FormerCell {
    pub owners: Owners,
    pub volume: f64,
    has_other_shells: bool,
    /// What its flanks that were neither removed nor visited add to its volume.
    rest: f64,
}

pub struct Regrouped {
    pub former: FxHashMap<CellId, FormerCell>,
    pub latter: Vec<CellId>,
    /// The faces of the cells that were found in full, whose owners may have changed.
    pub reassigned: Vec<FaceId>,
}

/// None, with the cells untouched, if shells would have to be nested in one another.
pub fn regroup(model: &mut CellularModel, spliced: &Spliced, region: &[Bounds]) -> Option<Regrouped> {
    let shells = follow(model, &spliced.latter)?;
    if shells.iter().any(|shell| is_adrift(model, shell)) {
        return None;
    }
    let apex = spliced.former.first().map_or(Vec3::ZERO, |face| face.measure.anchor);
    let former = former_cells(model, spliced, &shells, apex);
    if former.values().any(|cell| cell.has_other_shells) && !far_shells_stay(model, &shells, &former, region)
    {
        return None;
    }
    let volume_of = |shell: &Shell| {
        let own_point = || model.faces[shell.flanks[0].0].measure.anchor;
        let (apex, rest) =
            shell.rest_of.map_or_else(|| (own_point(), 0.0), |cell| (apex, former[&cell].rest));
        let share = |&(face, side): &Flank| side.outwardness() * model.faces[face].measure.volume_from(apex);
        rest + shell.flanks.iter().map(share).sum::<f64>()
    };
    let volumes: Vec<f64> = shells.iter().map(volume_of).collect();

    // A shell that faces away from what it encloses can only be the outside's, and that has one.
    let mut taken: FxHashSet<CellId> = shells.iter().filter_map(|shell| shell.rest_of).collect();
    let is_outside_free = taken.insert(model.outside) && former.contains_key(&model.outside);
    let mut inverted = shells.iter().zip(&volumes).filter(|(_, volume)| **volume <= 0.0);
    let is_simple = !is_outside_free || inverted.next().is_some_and(|(shell, _)| shell.rest_of.is_none());
    (is_simple && inverted.next().is_none()).then_some(())?;

    let mut latter = Vec::with_capacity(shells.len());
    for (shell, &volume) in shells.iter().zip(&volumes) {
        let id = shell.rest_of.or((volume <= 0.0).then_some(model.outside)).unwrap_or_else(|| {
            let mut old = shell.flanks.iter().map(|&(face, side)| model.faces[face].cells[side as usize]);
            let reused = old.find(|&cell| former.contains_key(&cell) && taken.insert(cell));
            reused.unwrap_or_else(|| model.cells.insert(CellData { shells: 1, ..CellData::default() }))
        });
        model.cells[id].volume = if id == model.outside { f64::INFINITY } else { volume };
        latter.push(id);
    }
    move_flanks(model, spliced, &shells, &latter);
    former.keys().filter(|cell| !taken.contains(cell)).for_each(|&cell| model.cells.remove(cell));

    let closed = || shells.iter().zip(&latter).filter(|(shell, _)| shell.rest_of.is_none());
    flood_owners(model, closed().map(|(_, &cell)| cell).filter(|&cell| cell != model.outside).collect());
    let gone = former.iter().flat_map(|(&id, cell)| cell.owners.iter().map(move |&owner| (owner, id)));
    let come = latter.iter().flat_map(|&id| model.cells[id].owners.iter().map(move |&owner| (owner, id)));
    model.cells_by_owner.amend(gone, come);
    let reassigned = closed().flat_map(|(shell, _)| &shell.flanks).map(|flank| flank.0).collect();
    Some(Regrouped { former, latter, reassigned })
}

/// Whether a shell is of sheets that enclose nothing, so that its volume is only rounding.
fn is_adrift(model: &CellularModel, shell: &Shell) -> bool {
    let is_sheet =
        |flank: &Flank| model.faces[flank.0].sources.iter().all(|source| model.is_sheet(source.owner));
    shell.rest_of.is_none() && shell.flanks.iter().all(is_sheet) && {
        let faces: FxHashSet<FaceId> = shell.flanks.iter().map(|flank| flank.0).collect();
        2 * faces.len() == shell.flanks.len()
    }
}

/// Whether the shells far from the edit surely bound the cells that they did. Each of those cells
/// must go on, and give up space only within the edit's own boxes, where no far shell is.
fn far_shells_stay(
    model: &CellularModel,
    shells: &[Shell],
    former: &FxHashMap<CellId, FormerCell>,
    region: &[Bounds],
) -> bool {
    let goes_on = |id: CellId| shells.iter().any(|shell| shell.rest_of == Some(id));
    let was_simple = |&(face, side): &Flank| {
        former.get(&model.faces[face].cells[side as usize]).is_some_and(|cell| !cell.has_other_shells)
    };
    let is_within_edit = |shell: &Shell| {
        let boxes = shell.flanks.iter().map(|flank| model.face_view(flank.0).rough_bounds());
        let all = boxes.fold(Bounds::EMPTY, Bounds::union);
        region.iter().any(|bounds| bounds.contains(all.min) && bounds.contains(all.max))
    };
    let mut closed = shells.iter().filter(|shell| shell.rest_of.is_none());
    former.iter().all(|(&id, cell)| !cell.has_other_shells || goes_on(id))
        && closed.all(|shell| shell.flanks.iter().all(was_simple) || is_within_edit(shell))
}

fn former_cells(
    model: &CellularModel,
    spliced: &Spliced,
    shells: &[Shell],
    apex: Vec3,
) -> FxHashMap<CellId, FormerCell> {
    let near =
        spliced.former.iter().flat_map(|face| Side::BOTH.map(|side| (face.cells, &face.measure, side)));
    let latter: FxHashSet<FaceId> = spliced.latter.iter().map(|face| face.id).collect();
    let far = shells.iter().flat_map(|shell| &shell.flanks).filter(|flank| !latter.contains(&flank.0));
    let far = far.map(|&(face, side)| (model.faces[face].cells, &model.faces[face].measure, side));
    let mut former = FxHashMap::default();
    for (cells, measure, side) in near.chain(far) {
        let CellData { owners, volume, shells, .. } = &model.cells[cells[side as usize]];
        let cell = former.entry(cells[side as usize]).or_insert_with(|| FormerCell {
            owners: owners.clone(),
            volume: *volume,
            has_other_shells: *shells != 1,
            rest: *volume,
        });
        cell.rest -= side.outwardness() * measure.volume_from(apex);
    }
    former
}

fn move_flanks(model: &mut CellularModel, spliced: &Spliced, shells: &[Shell], cells: &[CellId]) {
    let mut moves: FxHashMap<CellId, [Vec<Flank>; 2]> =
        shells.iter().filter_map(|shell| Some((shell.rest_of?, Default::default()))).collect();
    let mut note =
        |cell: CellId, list: usize, flank: Flank| moves.get_mut(&cell).map(|lists| lists[list].push(flank));
    for face in spliced.former.iter().filter(|face| !model.faces.contains_key(face.id)) {
        for side in Side::BOTH {
            note(face.cells[side as usize], 0, (face.id, side));
        }
    }
    for (shell, &cell) in shells.iter().zip(cells) {
        for &(face, side) in &shell.flanks {
            let old = std::mem::replace(&mut model.faces[face].cells[side as usize], cell);
            if old != cell {
                note(old, 0, (face, side));
                note(cell, 1, (face, side));
            }
        }
        if shell.rest_of.is_none() {
            model.cells[cell].faces = shell.flanks[..].into();
            model.cells[cell].faces.sort_unstable();
        }
    }
    moves
        .into_iter()
        .for_each(|(cell, [mut gone, come])| amend(&mut model.cells[cell].faces, &mut gone, &come));
}

/// From the cells round them, whose owners stand.
fn flood_owners(model: &mut CellularModel, mut unknown: FxHashSet<CellId>) {
    let cell = |model: &CellularModel, (face, side): Flank| model.faces[face].cells[side as usize];
    let mut entrances: Vec<Flank> = unknown.iter().flat_map(|&id| &model.cells[id].faces).copied().collect();
    entrances.retain(|&(face, side)| !unknown.contains(&cell(model, (face, side.opposite()))));
    while let Some((face, side)) = entrances.pop() {
        let id = cell(model, (face, side));
        if unknown.remove(&id) {
            model.carry_owners(face, side);
            entrances.extend(model.cells[id].faces.iter().map(|&(face, side)| (face, side.opposite())));
        }
    }
}

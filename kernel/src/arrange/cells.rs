//! Joins the sides of faces into shells, nests shells into cells, and floods the owners.

use slotmap::Key;

use super::specks;
use super::threads::Threads;
use crate::error::{Check, Fault};
use crate::model::arena::Arena;
use crate::model::by_owner::ByOwner;
use crate::model::store::{CellData, Owners, slot};
use crate::numeric::generic_direction;
use crate::space::sets::Sets;
use crate::{CellId, CellularModel, FaceId, Nature, OwnerId, Side, Vec3};

type Cells = Arena<CellId, CellData>;

const TRIES: usize = 24;

/// No face has slot 0, which leaves member 0 of the sets of sides for the outside.
fn member(face: FaceId, side: Side) -> usize {
    2 * slot(face) + side as usize
}

/// The connected sets of sides of faces, and which of them bound one cell.
pub struct Shells {
    /// The place among `shells` of each side's, by its [`member`].
    of_side: Vec<u32>,
    shells: Vec<Shell>,
    /// Sides that bound one cell are in one set.
    sides: Sets,
}

struct Shell {
    member: usize,
    /// One of its own points, to measure from, so that a small one keeps its digits.
    apex: Vec3,
    volume: f64,
    faces: u32,
}

impl Shells {
    pub fn of(model: &CellularModel) -> Result<Shells, Fault> {
        let slots = model.faces.slots();
        let mut sides = Sets::new(2 * slots);
        for edge in model.edges.values() {
            let Some(mut before) = edge.radial.last() else { continue };
            for used in &edge.radial {
                sides.join(
                    member(before.id, before.onward_side()),
                    member(used.id, used.onward_side().opposite()),
                );
                before = used;
            }
        }

        let mut shells: Vec<Shell> = Vec::with_capacity(2 * model.solids.len() + 2);
        let mut of_side = vec![u32::MAX; 2 * slots];
        sides.flatten();
        for (id, face) in model.faces.iter() {
            for side in Side::BOTH {
                let (own, root) = (member(id, side), sides.parent(member(id, side)));
                if own == root {
                    of_side[root] = shells.len() as u32;
                    shells.push(Shell { member: root, apex: face.measure.anchor, volume: 0.0, faces: 0 });
                }
                of_side[own] = of_side[root];
                let shell = &mut shells[of_side[own] as usize];
                shell.volume += side.outwardness() * face.measure.volume_from(shell.apex);
                shell.faces += 1;
            }
        }
        // Faces are connected where their shells are.
        let shell_of = |id: FaceId, side: Side| of_side[member(id, side)] as usize;
        let mut clusters = Sets::new(shells.len());
        model.faces.keys().for_each(|id| clusters.join(shell_of(id, Side::Back), shell_of(id, Side::Front)));
        let (cluster_of, count) = clusters.into_labels();
        if count > 1 {
            nest(model, (count, &|id| cluster_of[shell_of(id, Side::Back)] as usize), &mut sides)?;
        } else if let Some(outermost) = shells.iter().min_by(|a, b| a.volume.total_cmp(&b.volume)) {
            sides.join(0, outermost.member);
        }
        Ok(Shells { of_side, shells, sides })
    }

    /// Makes all cells, in the arena that has been taken out of the model, so that the rest of it can be read
    /// meanwhile. A cell that has a face from before takes the id that it had there, if that is free.
    pub fn fill(mut self, model: &CellularModel, cells: &mut Cells, threads: Threads) -> Filling {
        cells.values_mut().for_each(|cell| *cell = CellData::default());
        cells[model.outside].volume = f64::INFINITY;
        cells.reserve(self.shells.len().saturating_sub(cells.len()));
        // A shell comes no earlier than the one that names its cell.
        let mut cell_of_shell: Vec<CellId> = Vec::with_capacity(self.shells.len());
        let mut beside = vec![[CellId::null(); 2]; model.faces.slots()];
        for (id, face) in model.faces.iter() {
            for side in Side::BOTH {
                let (place, old) = (self.of_side[member(id, side)] as usize, face.cells[side as usize]);
                if place == cell_of_shell.len() {
                    let shell = &self.shells[place];
                    let is_free =
                        || old != model.outside && cells.get(old).is_some_and(|cell| cell.shells == 0);
                    let id = match self.sides.find(shell.member) {
                        0 => model.outside,
                        root if root != shell.member => cell_of_shell[self.of_side[root] as usize],
                        _ if is_free() => old,
                        _ => cells.insert(CellData::default()),
                    };
                    let cell = &mut cells[id];
                    cell.faces.reserve(shell.faces as usize);
                    (cell.volume, cell.shells) = (cell.volume + shell.volume, cell.shells + 1);
                    cell_of_shell.push(id);
                }
                beside[slot(id)][side as usize] = cell_of_shell[place];
                cells[cell_of_shell[place]].faces.push((id, side));
            }
        }
        cells.retain(|cell| cell.shells > 0 || cell.volume.is_infinite());
        let flooded = || {
            flood_owners(model, cells, &beside);
            ByOwner::of_cells(model.solids.len(), cells)
        };
        let by_owner = threads.both(flooded, || ByOwner::of_faces(model.solids.len(), &model.faces));
        Filling { beside, by_owner }
    }
}

/// What the rest of a model is still to be told of its cells.
pub struct Filling {
    /// By the slot of each face.
    beside: Vec<[CellId; 2]>,
    by_owner: (ByOwner<CellId>, ByOwner<FaceId>),
}

impl Filling {
    pub fn enter(self, model: &mut CellularModel, cells: Cells) {
        (model.cells, (model.cells_by_owner, model.faces_by_owner)) = (cells, self.by_owner);
        model.faces.iter_mut().for_each(|(id, face)| face.cells = self.beside[slot(id)]);
        specks::settle(model);
    }
}

/// Sides that follow one another along a line through the model bound the same cell. A line
/// through each cluster of connected faces finds every such pair that no edge has.
fn nest(
    model: &CellularModel,
    (count, cluster_of): (usize, &dyn Fn(FaceId) -> usize),
    sides: &mut Sets,
) -> Result<(), Fault> {
    // For each cluster, its largest face.
    let mut targets = vec![FaceId::null(); count];
    for (id, face) in model.faces.iter() {
        let target = &mut targets[cluster_of(id)];
        if model.faces.get(*target).is_none_or(|largest| face.measure.area > largest.measure.area) {
            *target = id;
        }
    }
    let mut is_crossed = vec![false; targets.len()];
    for (cluster, &target) in targets.iter().enumerate() {
        let target = model.face_view(target);
        for attempt in 0..=TRIES {
            if is_crossed[cluster] {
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
                is_crossed[cluster_of(hit.face)] = true;
                sides.join(behind, member(hit.face, hit.entered.opposite()));
                behind = member(hit.face, hit.entered);
            }
            sides.join(behind, 0);
        }
    }
    Ok(())
}

/// The self-check sees to it that every other path agrees.
fn flood_owners(model: &CellularModel, cells: &mut Cells, beside: &[[CellId; 2]]) {
    let mut is_reached = vec![false; cells.slots()];
    is_reached[slot(model.outside)] = true;
    let (mut pending, mut left) = (vec![model.outside], cells.len() - 1);
    while let Some(cell) = pending.pop().filter(|_| left > 0) {
        for index in 0..cells[cell].faces.len() {
            let (face, side) = cells[cell].faces[index];
            let beyond = beside[slot(face)][side.opposite() as usize];
            if !std::mem::replace(&mut is_reached[slot(beyond)], true) {
                let found = model.owners_across(face, &cells[cell].owners, side.opposite());
                let cell = &mut cells[beyond];
                (cell.owners, cell.is_material) = found;
                pending.push(beyond);
                left -= 1;
            }
        }
    }
}

impl CellularModel {
    /// Gives the cell on one side of a face its owners, from those on the other.
    pub(crate) fn carry_owners(&mut self, face: FaceId, to: Side) {
        let cells = self.faces[face].cells;
        let found = self.owners_across(face, &self.cells[cells[to.opposite() as usize]].owners, to);
        let cell = &mut self.cells[cells[to as usize]];
        (cell.owners, cell.is_material) = found;
    }

    /// With whether they make material. Crossing a face enters or leaves each solid that it lies on.
    #[inline]
    fn owners_across(&self, face: FaceId, before: &[OwnerId], to: Side) -> (Owners, bool) {
        let sources = &self.faces[face].sources;
        let mut owners = Owners::with_capacity(
            before.len() + usize::from(sources.iter().any(|source| source.inside == to)),
        );
        owners.extend_from_slice(before);
        for source in sources.iter().filter(|source| !self.is_sheet(source.owner)) {
            match owners.binary_search(&source.owner) {
                Ok(place) => drop(owners.remove(place)),
                Err(place) => owners.insert(place, source.owner),
            }
        }
        let is_material = owners.last().is_some_and(|last| self.solids[last.index()].nature == Nature::Add);
        (owners, is_material)
    }
}

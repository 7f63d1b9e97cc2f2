//! Undoes an edit that fails half way.

use super::arena::Remembered;
use super::store::{CellData, EdgeData, FaceData, LoopData};
use crate::resolution::Resolution;
use crate::{CellularModel, Retry, Side, Vec3};

impl Remembered for Vec3 {}
impl Remembered for EdgeData {}
impl Remembered for LoopData {}

impl Remembered for FaceData {
    fn image(&self) -> FaceData {
        FaceData { loops: Default::default(), sources: self.sources.clone(), ..*self }
    }
}

impl Remembered for CellData {
    fn image(&self) -> CellData {
        CellData { faces: Default::default(), owners: self.owners.clone(), ..*self }
    }
}

/// What an edit changes outside the arenas.
pub(crate) struct Checkpoint {
    resolution: Resolution,
    retries: Vec<Retry>,
    surfaces: usize,
}

impl CellularModel {
    pub(crate) fn begin(&mut self) -> Checkpoint {
        self.vertices.begin();
        self.edges.begin();
        self.loops.begin();
        self.faces.begin();
        self.cells.begin();
        Checkpoint {
            resolution: self.resolution,
            retries: self.retries.clone(),
            surfaces: self.surfaces.len(),
        }
    }

    pub(crate) fn commit(&mut self) {
        self.vertices.commit();
        self.edges.commit();
        self.loops.commit();
        self.faces.commit();
        self.cells.commit();
    }

    /// This reads the whole model, as whatever comes next will.
    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.vertices.roll_back();
        self.edges.roll_back();
        self.loops.roll_back();
        self.faces.roll_back();
        self.cells.roll_back();
        (self.resolution, self.retries) = (checkpoint.resolution, checkpoint.retries);
        self.surfaces.truncate(checkpoint.surfaces);

        self.faces.values_mut().for_each(|face| face.loops.clear());
        self.loops.iter().for_each(|(id, data)| self.faces[data.face].loops.push(id));
        self.cells.values_mut().for_each(|cell| cell.faces.clear());
        for (id, face) in self.faces.iter() {
            Side::BOTH
                .into_iter()
                .for_each(|side| self.cells[face.cells[side as usize]].faces.push((id, side)));
        }
        self.index_owners();
        self.index.take();
        self.edges_by_vertex.take();
    }
}

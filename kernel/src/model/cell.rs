//! Walking from a cell.

use super::store::CellData;
use super::view;
use crate::{Bounds, CellId, Face, OwnerId, Side, Vec3};

view! {
    /// A region of space that is connected through its interior and crossed by no face.
    Cell, CellId
}

impl<'a> Cell<'a> {
    fn data(self) -> &'a CellData {
        &self.model.cells[self.id]
    }

    /// The solids that contain the cell, in order of precedence.
    pub fn owners(self) -> &'a [OwnerId] {
        &self.data().owners
    }

    /// Whether its last owner adds material.
    pub fn is_material(self) -> bool {
        self.data().is_material
    }

    /// Whether it is the unbounded region.
    pub fn is_outside(self) -> bool {
        self.id == self.model.outside
    }

    /// Infinite for the outside.
    pub fn volume(self) -> f64 {
        self.data().volume
    }

    /// The area of all its faces.
    pub fn area(self) -> f64 {
        self.faces().fold(0.0, |sum, (face, _)| sum + face.area())
    }

    /// The least box that holds it. Infinite for the outside.
    pub fn bounds(self) -> Bounds {
        if self.is_outside() {
            return Bounds::around(Vec3::ZERO, Vec3::INFINITY);
        }
        self.faces().fold(Bounds::EMPTY, |all, (face, _)| all.union(face.bounds()))
    }

    /// Its faces, each with the side on which the cell lies. A sheet that ends within it comes twice.
    pub fn faces(self) -> impl Iterator<Item = (Face<'a>, Side)> {
        self.data().faces.iter().map(move |&(id, side)| (self.model.face_view(id), side))
    }

    /// The other cells that share a face with it, each once.
    pub fn neighbours(self) -> impl Iterator<Item = Cell<'a>> {
        let mut ids: Vec<CellId> = self.faces().map(|(face, side)| face.cell(side.opposite()).id).collect();
        ids.sort_unstable();
        ids.dedup();
        ids.retain(|&id| id != self.id);
        ids.into_iter().map(move |id| self.model.cell_view(id))
    }
}

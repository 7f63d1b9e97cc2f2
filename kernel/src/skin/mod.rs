//! The boundary of a group of cells, as an ordinary manifold solid.

mod chains;
mod halves;
mod pairs;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use self::halves::Halves;
use crate::numeric::generic_direction;
use crate::space::bounds::{NO_EXTENT, hull};
use crate::space::sets::Sets;
use crate::{Cell, CellId, CellularModel, EdgeId, FaceId, Side, VertexId};

/// How much of the model's own division a [`Skin`] keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Merging {
    /// Every face of the skin is one face of the model, and every edge one edge.
    None,
    /// Neighbouring faces on one surface are one face, and so are neighbouring edges on one line,
    /// circle or ellipse. A surface stays whole where others only touch it along an edge.
    Surfaces,
}

/// The closed, manifold boundary of cells that are joined through faces.
///
/// Where the cells touch themselves along an edge or in a point, that edge or vertex comes once
/// for each sheet of the boundary that passes through it. As in the model, periodic surfaces have no seams.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Skin {
    /// The cells inside.
    pub cells: Vec<CellId>,
    /// Indices of connected faces. The first shell is the outer one, and the others bound voids.
    pub shells: Vec<Vec<usize>>,
    /// The faces.
    pub faces: Vec<SkinFace>,
    /// The edges.
    pub edges: Vec<SkinEdge>,
    /// The model's vertex for each vertex.
    pub vertices: Vec<VertexId>,
}

/// A connected part of one surface in a [`Skin`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SkinFace {
    /// The model's faces that it consists of. Never empty, and all on one surface.
    pub pieces: Vec<FaceId>,
    /// The side of those faces on which the cells lie.
    pub inside: Side,
    /// Indices of edges in order, each with whether the loop runs in the edge's direction. Seen
    /// from outside, the face is on the left.
    pub loops: Vec<Vec<(usize, bool)>>,
}

/// A curve between two faces of a [`Skin`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SkinEdge {
    /// An edge of the model that gives the curve and the direction.
    pub carrier: EdgeId,
    /// The carrier's parameter at the start and the end. It goes past the carrier's own range
    /// where edges were merged.
    pub range: [f64; 2],
    /// Indices of the start and end vertex. None for a closed edge that nothing interrupts.
    pub ends: Option<[usize; 2]>,
    /// Indices of the faces on its left and right, seen from outside. They may be the same.
    pub faces: [usize; 2],
}

impl CellularModel {
    /// The boundary of each lump of material, with neighbouring faces on one surface merged.
    ///
    /// ```
    /// use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
    ///
    /// // Two overlapping blocks make three cells, and one plain bar.
    /// let block = Shape::Block { length: 20.0, width: 10.0, height: 10.0 };
    /// let at = |x| Solid::new(block.clone(), Frame::at(Vec3::new(x, 0.0, 0.0)), Nature::Add);
    /// let skins = CellularModel::evaluate(&[at(0.0), at(15.0)])?.skins();
    /// assert_eq!((skins[0].faces.len(), skins[0].edges.len(), skins[0].vertices.len()), (6, 12, 8));
    /// # Ok::<(), cellform_kernel::Error>(())
    /// ```
    pub fn skins(&self) -> Vec<Skin> {
        self.skins_of(self.cells().filter(|cell| cell.is_material()).map(Cell::id), Merging::Surfaces)
    }

    /// The boundary of any cells, one skin for each group of them that is joined through faces.
    /// The outside, and ids that name no cell, are left out.
    pub fn skins_of(&self, cells: impl IntoIterator<Item = CellId>, merging: Merging) -> Vec<Skin> {
        let is_bounded = |id: &CellId| self.cell(*id).is_some_and(|cell| !cell.is_outside());
        let cells: Vec<CellId> = cells.into_iter().filter(is_bounded).collect();
        let inside: FxHashSet<CellId> = cells.iter().copied().collect();
        let mut unseen = inside.clone();
        let mut skins = Vec::new();
        for first in cells {
            let mut group = Vec::from_iter(unseen.take(&first));
            let (mut faces, mut done) = (Vec::new(), 0);
            while let Some(&cell) = group.get(done) {
                for (face, side) in self.cell_view(cell).faces() {
                    let beyond = face.cell(side.opposite()).id();
                    group.extend(unseen.take(&beyond));
                    faces.extend((!inside.contains(&beyond)).then_some((face, side)));
                }
                done += 1;
            }
            if !faces.is_empty() {
                let mut skin =
                    Halves::pair(&faces, &group.iter().copied().collect(), merging).into_skin(group, merging);
                if merging == Merging::Surfaces {
                    chains::join_edges(self, &mut skin);
                }
                skin.shells = self.shells(&skin);
                skins.push(skin);
            }
        }
        skins
    }

    fn shells(&self, skin: &Skin) -> Vec<Vec<usize>> {
        let mut sets = Sets::new(skin.faces.len());
        skin.edges.iter().for_each(|edge| sets.join(edge.faces[0], edge.faces[1]));
        let (labels, count) = sets.into_labels();
        let mut shells = vec![Vec::new(); count];
        labels.iter().enumerate().for_each(|(face, &shell)| shells[shell as usize].push(face));
        if count > 1 {
            // A void can reach the outer shell along the axes, but not in directions of no meaning.
            let width = |shell: &[usize], attempt: usize| {
                let pieces = shell.iter().flat_map(|&face| &skin.faces[face].pieces);
                let extents = pieces.map(|&id| self.face_view(id).extent(generic_direction(attempt)));
                let [low, high] = extents.fold(NO_EXTENT, hull);
                high - low
            };
            let widths = shells.iter().map(|shell| width(shell, 0) + width(shell, 1));
            let outer = widths.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |widest| widest.0);
            shells[..=outer].rotate_right(1);
        }
        shells
    }
}

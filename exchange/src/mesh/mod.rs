//! Watertight triangle meshes.

mod assemble;
mod bands;
mod caps;
mod chords;
mod domain;
mod doubles;
mod face;
mod fineness;
mod grid;
mod thinning;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use cellform_kernel::{CellId, CellularModel, EdgeId, FaceId, FaceSource, Merging, OwnerId, Side, Vec3};

pub use self::fineness::Fineness;
use crate::Error;

/// A closed, oriented triangle mesh of the boundary of some cells.
///
/// Triangles run counter-clockwise seen from outside. Faces share their [`points`](Mesh::points),
/// and each has [`vertices`](Mesh::vertices) of its own for its normals.
///
/// ```
/// use cellform_exchange::{Fineness, Mesh};
/// use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid};
///
/// let pin = Solid::new(Shape::Cylinder { radius: 5.0, height: 20.0 }, Frame::IDENTITY, Nature::Add);
/// let model = CellularModel::evaluate(&[pin])?;
/// let mesh = Mesh::of_part(&model, Fineness::new(0.01)?)?;
/// assert_eq!((mesh.faces.len(), mesh.edges.len()), (3, 2));
/// assert!((model.volume() - mesh.volume()).abs() < 0.01 * model.area());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Where material touches itself, each side has its own points.
    pub points: Vec<Vec3>,
    /// The corners of triangles.
    pub vertices: Vec<MeshVertex>,
    /// Indices of vertices, face by face.
    pub triangles: Vec<[u32; 3]>,
    /// In the order of their triangles and vertices.
    pub faces: Vec<MeshFace>,
    /// The model's edges between those faces.
    pub edges: Vec<MeshEdge>,
}

/// A point of a [`Mesh`] as one face sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshVertex {
    /// An index into [`Mesh::points`].
    pub point: u32,
    /// The true surface's outward unit normal.
    pub normal: Vec3,
}

/// The part of a [`Mesh`] that stands for one face of the model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshFace {
    /// The model's face.
    pub face: FaceId,
    /// The face of the last solid that it lies on, which is the one that made it.
    pub source: FaceSource,
    /// Its share of [`Mesh::triangles`].
    pub triangles: Range<usize>,
    /// Its share of [`Mesh::vertices`].
    pub vertices: Range<usize>,
}

/// An edge of the model, as the chords that the triangles on both its sides share.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshEdge {
    /// The model's edge.
    pub edge: EdgeId,
    /// Indices into [`Mesh::points`], from end to end.
    pub points: Vec<u32>,
    /// Whether one surface goes on across it, so that it only marks where two cells meet.
    pub is_flush: bool,
}

impl Mesh {
    /// Meshes the boundary of the material.
    ///
    /// # Errors
    /// If the mesh would have more than ten million points, or a face cannot be laid out.
    pub fn of_part(model: &CellularModel, fineness: Fineness) -> Result<Mesh, Error> {
        Mesh::of_cells(model, model.cells().filter(|cell| cell.is_material()).map(|cell| cell.id()), fineness)
    }

    /// Meshes the boundary of any cells, taken together.
    ///
    /// # Errors
    /// As [`Mesh::of_part`].
    pub fn of_cells(
        model: &CellularModel,
        cells: impl IntoIterator<Item = CellId>,
        fineness: Fineness,
    ) -> Result<Mesh, Error> {
        let mut mesh = Mesh::default();
        for skin in model.skins_of(cells, Merging::None) {
            mesh.add(model, &skin, fineness, |_| true)?;
        }
        Ok(mesh)
    }

    /// Meshes the whole shape of some solids, such as those of one feature, whatever other solids
    /// do to it. Each [`MeshFace::source`] is a face of one of them.
    ///
    /// # Errors
    /// As [`Mesh::of_part`].
    pub fn of_solids(
        model: &CellularModel,
        owners: impl IntoIterator<Item = OwnerId>,
        fineness: Fineness,
    ) -> Result<Mesh, Error> {
        let owners: BTreeSet<OwnerId> =
            owners.into_iter().filter(|owner| owner.index() < model.solids().len()).collect();
        let cells = owners.iter().flat_map(|&owner| model.cells_of(owner)).map(|cell| cell.id());
        let mut mesh = Mesh::of_cells(model, cells, fineness)?;
        for part in &mut mesh.faces {
            let sources = model.face(part.face).map_or(&[][..], |face| face.sources());
            part.source =
                *sources.iter().rfind(|source| owners.contains(&source.owner)).unwrap_or(&part.source);
        }
        Ok(mesh)
    }

    /// Meshes any faces, to highlight them. This mesh alone is not closed. A face with material on
    /// one side looks away from it.
    ///
    /// # Errors
    /// As [`Mesh::of_part`].
    pub fn of_faces(
        model: &CellularModel,
        faces: impl IntoIterator<Item = FaceId>,
        fineness: Fineness,
    ) -> Result<Mesh, Error> {
        let mut by_cell: BTreeMap<CellId, BTreeSet<FaceId>> = BTreeMap::new();
        for face in faces.into_iter().filter_map(|id| model.face(id)) {
            let [back, front] = [Side::Back, Side::Front].map(|side| face.cell(side));
            let behind =
                if back.is_outside() || (front.is_material() && !back.is_material()) { front } else { back };
            by_cell.entry(behind.id()).or_default().insert(face.id());
        }
        let mut mesh = Mesh::default();
        for (cell, faces) in by_cell {
            for skin in model.skins_of([cell], Merging::None) {
                mesh.add(model, &skin, fineness, |face| faces.contains(&face.pieces[0]))?;
            }
        }
        Ok(mesh)
    }

    /// The face that a triangle belongs to.
    pub fn face_of(&self, triangle: usize) -> Option<&MeshFace> {
        self.faces.get(self.faces.partition_point(|face| face.triangles.end <= triangle))
    }

    /// The corners of a triangle of this mesh. They are NaN where [`try_corners`](Mesh::try_corners) has none.
    pub fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        self.try_corners(triangle).unwrap_or([Vec3::NAN; 3])
    }

    /// The corners of a triangle. None if it names a vertex that this mesh lacks.
    pub fn try_corners(&self, triangle: [u32; 3]) -> Option<[Vec3; 3]> {
        let corner =
            |vertex: u32| self.points.get(self.vertices.get(vertex as usize)?.point as usize).copied();
        Some([corner(triangle[0])?, corner(triangle[1])?, corner(triangle[2])?])
    }

    /// The volume that the triangles enclose.
    pub fn volume(&self) -> f64 {
        let apex = self.points.first().copied().unwrap_or_default();
        let cones = self.triangles.iter().map(|&triangle| self.corners(triangle).map(|point| point - apex));
        cones.fold(0.0, |sum, [a, b, c]| sum + a.dot(b.cross(c))) / 6.0
    }
}

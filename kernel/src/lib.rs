//! The interface of the kernel, declared ahead of its implementation: every body is still to be written.
#![allow(unused_variables, missing_docs, dead_code, clippy::all)]
use std::iter::empty;

pub use glam::DVec3 as Vec3;

/// Things closer than this many millimetres coincide.
pub const RESOLUTION: f64 = 1e-7;
/// The largest coordinate or dimension, in millimetres.
pub const MAX_COORDINATE: f64 = 1e6;

/// A right-handed orthonormal frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame(Vec3);
impl Frame {
    pub const IDENTITY: Frame = Frame(Vec3::ZERO);
    /// Neither vector need be a unit; `x_axis` is made perpendicular to `axis`. Fails on zero, parallel or non-finite input.
    pub fn new(origin: Vec3, axis: Vec3, x_axis: Vec3) -> Result<Frame, ShapeError> { todo!() }
    /// The world's axes at another origin.
    pub fn at(origin: Vec3) -> Frame { todo!() }
    pub fn origin(&self) -> Vec3 { todo!() }
    pub fn x(&self) -> Vec3 { todo!() }
    pub fn y(&self) -> Vec3 { todo!() }
    pub fn z(&self) -> Vec3 { todo!() }
    pub fn to_world(&self, local: Vec3) -> Vec3 { todo!() }
    pub fn to_local(&self, world: Vec3) -> Vec3 { todo!() }
}

/// A corner of an outline, and the bulge of the side that leaves it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProfilePoint { pub x: f64, pub y: f64, pub bulge: f64 }

/// Shapes in their own frame, as in the model format. Faces are numbered:
/// block 0 left, 1 right, 2 front, 3 back, 4 bottom, 5 top; cylinder and cone 0 side, 1 bottom, 2 top;
/// sphere and torus 0; prism i for the side that leaves point i, then n bottom, n + 1 top;
/// revolve i for the side that leaves point i (a side on the axis has no face).
/// A profile side of no length has no face, and keeps its number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    Block { length: f64, width: f64, height: f64 },
    Cylinder { radius: f64, height: f64 },
    Cone { radius: f64, top_radius: f64, height: f64 },
    Sphere { radius: f64 },
    Torus { major_radius: f64, minor_radius: f64 },
    Prism { profile: Vec<ProfilePoint>, height: f64 },
    Revolve { profile: Vec<ProfilePoint> },
}
impl Shape {
    /// Rejects zero, negative, non-finite or oversized dimensions and self-crossing profiles.
    pub fn validate(&self) -> Result<(), ShapeError> { todo!() }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nature { Add, Remove }

/// A placed shape.
#[derive(Clone, Debug, PartialEq)]
pub struct Solid { pub shape: Shape, pub frame: Frame, pub nature: Nature }
impl Solid {
    pub fn new(shape: Shape, frame: Frame, nature: Nature) -> Solid { Solid { shape, frame, nature } }
    pub fn volume(&self) -> Result<f64, ShapeError> { todo!() }
    pub fn bounds(&self) -> Result<Bounds, ShapeError> { todo!() }
    /// The least and greatest `direction . p` over the shape.
    pub fn extent(&self, direction: Vec3) -> Result<[f64; 2], ShapeError> { todo!() }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds { pub min: Vec3, pub max: Vec3 }

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    #[error("{name} is {value}")]
    Dimension { name: &'static str, value: f64 },
    #[error("the profile crosses itself")]
    Profile { side: usize, reason: &'static str },
    #[error("bad frame")]
    Frame { reason: &'static str },
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input.
    #[error("{source}")]
    Shape { owner: OwnerId, source: ShapeError },
    /// The result failed the self-check at every resolution tried.
    #[error("{check}")]
    Uncertified { check: String, owners: Vec<OwnerId>, near: Vec3 },
}

/// A solid's place in the list that was evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OwnerId(u32);
impl OwnerId {
    pub fn new(index: usize) -> OwnerId { OwnerId(index as u32) }
    pub fn index(self) -> usize { self.0 as usize }
}
// Copy + Eq + Ord + Hash, and usable with slotmap::SecondaryMap.
slotmap::new_key_type! { pub struct CellId; pub struct FaceId; pub struct LoopId; pub struct EdgeId; pub struct VertexId; }

#[derive(Clone, Debug)]
pub struct CellularModel(());
impl CellularModel {
    /// Solids come in precedence order.
    pub fn evaluate(solids: &[Solid]) -> Result<CellularModel, Error> { todo!() }
    pub fn solids(&self) -> &[Solid] { todo!() }
    /// Every region: the outside and unowned enclosed spaces too (they have no owners).
    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> { empty() }
    pub fn outside(&self) -> Cell<'_> { todo!() }
    pub fn faces(&self) -> impl Iterator<Item = Face<'_>> { empty() }
    pub fn edges(&self) -> impl Iterator<Item = Edge<'_>> { empty() }
    pub fn cell(&self, id: CellId) -> Option<Cell<'_>> { todo!() }
    pub fn face(&self, id: FaceId) -> Option<Face<'_>> { todo!() }
    pub fn edge(&self, id: EdgeId) -> Option<Edge<'_>> { todo!() }
    /// Indexed: costs only the owner's own cells.
    pub fn cells_of(&self, owner: OwnerId) -> impl Iterator<Item = Cell<'_>> { empty() }
    /// The cell faces on the owner's boundary, each with how it lies on it. Indexed.
    pub fn faces_of(&self, owner: OwnerId) -> impl Iterator<Item = (Face<'_>, FaceSource)> { empty() }
    pub fn cell_at(&self, point: Vec3) -> Option<Cell<'_>> { todo!() }
    /// Of the material.
    pub fn volume(&self) -> f64 { todo!() }
    pub fn area(&self) -> f64 { todo!() }
    /// Groups of material cells joined through faces.
    pub fn lumps(&self) -> Vec<Vec<CellId>> { todo!() }
    /// Groups of empty regions joined through faces that do not reach the outside.
    pub fn voids(&self) -> Vec<Vec<CellId>> { todo!() }
}

#[derive(Clone, Copy)]
pub struct Cell<'a>(&'a CellularModel);
impl<'a> Cell<'a> {
    pub fn id(self) -> CellId { todo!() }
    /// In precedence order.
    pub fn owners(self) -> &'a [OwnerId] { todo!() }
    pub fn is_material(self) -> bool { todo!() }
    pub fn is_outside(self) -> bool { todo!() }
    /// Infinite for the outside.
    pub fn volume(self) -> f64 { todo!() }
    pub fn bounds(self) -> Bounds { todo!() }
    /// Each face with the side of it on which this cell lies.
    pub fn faces(self) -> impl Iterator<Item = (Face<'a>, Side)> { empty() }
}

/// A face's normal points to its front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side { Back, Front }
impl Side { pub fn opposite(self) -> Side { todo!() } }

/// A face of a solid on which a cell face lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FaceSource { pub owner: OwnerId, pub face: usize, pub inside: Side }

#[derive(Clone, Copy)]
pub struct Face<'a>(&'a CellularModel);
impl<'a> Face<'a> {
    pub fn id(self) -> FaceId { todo!() }
    pub fn cell(self, side: Side) -> Cell<'a> { todo!() }
    pub fn sources(self) -> &'a [FaceSource] { todo!() }
    /// Exactly one side is material.
    pub fn is_boundary(self) -> bool { todo!() }
    pub fn area(self) -> f64 { todo!() }
    pub fn bounds(self) -> Bounds { todo!() }
    /// The exact least and greatest `direction . p` over the face.
    pub fn extent(self, direction: Vec3) -> [f64; 2] { todo!() }
    /// The edges of all its loops.
    pub fn edges(self) -> impl Iterator<Item = Edge<'a>> { empty() }
}

#[derive(Clone, Copy)]
pub struct Edge<'a>(&'a CellularModel);
impl<'a> Edge<'a> {
    pub fn id(self) -> EdgeId { todo!() }
    /// The faces around the edge, in radial order.
    pub fn radial_faces(self) -> impl Iterator<Item = Face<'a>> { empty() }
}

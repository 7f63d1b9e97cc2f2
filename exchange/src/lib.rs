//! STEP files, meshes, pictures and truck solids from cellular models.

mod brep;
mod error;
mod mesh;
mod tolerance;

pub use error::Error;
pub use mesh::{Fineness, Mesh, MeshEdge, MeshFace, MeshVertex};
pub use tolerance::SPLINE_TOLERANCE;

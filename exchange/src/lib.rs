//! STEP files, meshes, drawings, pictures and truck solids from cellular models.
//!
//! A [`Product`] is a named part or an assembly of them, and turns itself into the bytes of a file.
//! A [`Mesh`] is for programs that draw or analyse the triangles themselves.
//!
//! ```
//! use cellform_exchange::{Fineness, Product};
//! use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid};
//!
//! let disc = |radius, nature| Solid::new(Shape::Cylinder { radius, height: 2.0 }, Frame::IDENTITY, nature);
//! let model = CellularModel::evaluate(&[disc(10.0, Nature::Add), disc(4.0, Nature::Remove)])?;
//! let washer = Product::part("washer", &model);
//! assert_eq!(washer.to_step()?.matches("CYLINDRICAL_SURFACE").count(), 2);
//! assert!(washer.to_glb(Fineness::new(0.01)?)?.starts_with(b"glTF"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Cargo feature | adds |
//! | --- | --- |
//! | `feature-models` | `Product::of_parts`, which takes names and structure from a feature model |
//! | `picture` | `Picture`, `Product::to_png`, and `Export`, which writes any format |
//! | `truck` | `truck_solids` and `truck_body` |

mod brep;
mod drawing;
mod error;
#[cfg(feature = "picture")]
mod export;
#[cfg(feature = "feature-models")]
mod feature_model;
mod format;
mod gltf;
mod mesh;
mod palette;
#[cfg(feature = "picture")]
mod picture;
mod product;
mod rounding;
mod section;
mod step;
mod stl;
mod three_mf;
mod tolerance;
#[cfg(feature = "truck")]
mod truck;
mod xml;

pub use error::Error;
#[cfg(feature = "picture")]
pub use export::{Export, Exported};
pub use format::Format;
pub use mesh::{Fineness, Mesh, MeshEdge, MeshFace, MeshVertex};
#[cfg(feature = "picture")]
pub use picture::Picture;
pub use product::{Names, Product};
pub use section::Section;
pub use tolerance::SPLINE_TOLERANCE;
#[cfg(feature = "truck")]
pub use truck::{input::truck_body, truck_solids};
#[cfg(feature = "truck")]
pub use truck_modeling;

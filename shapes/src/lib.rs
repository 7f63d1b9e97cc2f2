//! The shapes that are no primitives of the kernel, and the operations that change a part.
//!
//! An [`Outline`] is extruded, turned, swept or lofted. A [`Hull`] is the boundary of a part's material:
//! its edges are blended or bevelled, and it is shelled. Each result is a list of [`Piece`]s, which are
//! solids to put after those of the part. Surfaces are analytic wherever they can be.
//!
//! ```
//! use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
//! use cellform_shapes::{Dressing, Hull};
//!
//! let cube = Shape::Block { length: 10.0, width: 10.0, height: 10.0 };
//! let model = CellularModel::evaluate(&[Solid::new(cube, Frame::IDENTITY, Nature::Add)])?;
//! let hull = Hull::new(&model);
//! let edge = hull.edge_near(Vec3::new(5.0, 0.0, 10.0))?;
//! let bevelled = hull.dress(&[edge], Dressing::Bevel(2.0))?;
//! assert!((bevelled.model.volume() - 980.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blend;
mod carrier;
mod error;
mod hull;
mod largest;
mod numeric;
mod offset;
mod outline;
mod patchwork;
mod piece;
mod shell;
mod swept;
mod tolerance;

pub use blend::Dressing;
pub use error::{Error, Place};
pub use hull::{EdgeIndex, FaceIndex, Hull};
pub use outline::{Course, Outline, Segment};
pub use piece::{Outcome, Piece, Role};
pub use swept::{Bend, Swept, Waypoint};

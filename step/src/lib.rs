//! Reads STEP files (AP203, AP214 and AP242) into certified solids.
//!
//! [`read`] gives each solid of a file as a [`Part`], in millimetres and healed, and each place
//! where one is used as an [`Instance`].
//!
//! ```no_run
//! use cellform_kernel::{CellularModel, Nature};
//!
//! let assembly = cellform_step::read(&std::fs::read("gearbox.step")?)?;
//! let model = CellularModel::evaluate(&assembly.solids(Nature::Add))?;
//! println!("{} mm³ is in two parts at once", assembly.volume() - model.volume());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assembly;
mod colour;
mod curve;
mod error;
pub mod limits;
mod solid;
mod space;
mod spline;
mod structure;
mod surface;
mod sweep;
mod text;
mod tolerance;

pub use assembly::{Assembly, FaceLabel, Instance, Part, read};
pub use error::{Error, ErrorKind};

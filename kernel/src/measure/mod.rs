//! Areas, volumes and moments, by Stokes' theorem along edges.

pub mod area;
mod cap;
pub mod face;
pub mod free;
pub mod moments;
pub mod quadrature;
pub mod sliver;
pub mod stokes;

pub use stokes::whole_surface;

//! Areas, volumes and moments, by Stokes' theorem along edges.

pub mod area;
pub mod face;
pub mod moments;
pub mod quadrature;
mod stokes;

pub use stokes::whole_surface;

//! Surfaces and the curves on them.

pub mod cast;
pub mod conic;
pub mod curve;
pub mod cylinder_crossing;
pub mod free;
pub mod girdle;
pub mod long_ellipse;
pub mod notes;
mod placed;
pub mod span;
pub mod spline;
pub mod surface;
pub mod traced;

pub use conic::Conic;
pub use curve::Curve;
pub use span::Span;
pub use surface::{Form, Surface};

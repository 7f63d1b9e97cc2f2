//! Poses, elements and geometric constraints, and the closed-form placement of one body.
//! Nothing here knows of the constraint network.

mod choices;
mod element;
mod mate;
mod orient;
mod place;
mod placement;
mod pose;
mod translate;

pub use element::{Geometry, vector};
pub(crate) use element::{Locus, Shape, Sort};
pub use mate::Sense;
pub(crate) use mate::{Mate, MateKind, Relation};
pub(crate) use place::{Hold, Tie, place};
pub use placement::{Heading, Motion, Placement};
pub use pose::Pose;
pub(crate) use pose::unit;

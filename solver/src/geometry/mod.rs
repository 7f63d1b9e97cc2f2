//! Poses, elements and geometric constraints, and the closed-form placement of one body.
//! Nothing here knows of the constraint network.

mod choices;
mod element;
mod fit;
mod joint;
mod mate;
mod orient;
mod place;
mod placement;
mod pose;
mod slope;
mod translate;

pub use element::{Geometry, vector};
pub(crate) use element::{Locus, Shape, Sort};
pub(crate) use fit::{ARBITRARY_TURNS, has_no_pose, misfits};
pub(crate) use joint::Joint;
pub use mate::Sense;
pub(crate) use mate::{Aim, Mate, MateKind, Reach, Relation};
pub(crate) use orient::sinusoid_roots;
pub(crate) use place::{Hold, Near, Placed, Tie, place};
pub use placement::{Heading, Motion, Placement};
pub use pose::Pose;
pub(crate) use pose::{across, default_x, unit};
pub(crate) use slope::Velocity;

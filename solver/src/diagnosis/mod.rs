//! Says what is left free, what is said twice, and what contradicts what.

mod bending;
mod conflict;
mod echelon;
mod freedom;
mod linearisation;

pub use conflict::Conflict;
pub(crate) use conflict::{is_impossible, minimal_conflict};
pub use freedom::{Freedom, Movement};
pub(crate) use linearisation::Linearisation;

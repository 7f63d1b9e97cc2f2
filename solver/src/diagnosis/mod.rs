//! Says what is left free, what is said twice, and what contradicts what.

mod conflict;
mod freedom;
mod linearisation;

pub use conflict::Conflict;
pub(crate) use conflict::minimal_conflict;
pub use freedom::{Freedom, Movement};
pub(crate) use linearisation::Linearisation;

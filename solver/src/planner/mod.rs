//! Decides which constraint computes which variable, and in what order the tasks run.
//!
//! As in SkyBlue, stays count as constraints, the strongest set that can be enforced together is
//! enforced, and an edit plans again only the region that it can affect.

mod matching;
mod order;
mod region;

pub(crate) use order::{Block, order};
pub(crate) use region::{replan, update_walkabout};

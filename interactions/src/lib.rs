//! Detects and explains feature interactions, as queries on a cellular model.
//!
//! An [`Evaluation`] joins a solved feature model to its cells. [`Evaluation::check`] runs the nine
//! detectors and gives a [`Report`]. Feature classes are data to this crate: it knows none by name.

mod advice;
mod blame;
mod detectors;
mod evaluation;
mod groups;
mod interaction;
mod relations;
mod report;
mod sentence;
mod skin;
mod tolerance;

pub use advice::Reaction;
pub use cellform_features::InteractionClass;
pub use evaluation::{Evaluation, Refusal};
pub use interaction::{Detail, Interaction};
pub use relations::{Arrangement, Dependency, Extent, Relation, Shared};
pub use report::{Clash, FailedRule, Report};

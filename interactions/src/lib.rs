//! Detects and explains feature interactions, as queries on a cellular model.
//!
//! An [`Evaluation`] joins a solved feature model to its cells. [`Evaluation::check`] runs the nine
//! detectors and gives a [`Report`]. A [`Checker`] keeps both current as the model changes, and an
//! [`Editor`] adds transactions and undo. Feature classes are data to this crate: it knows none by name.

mod advice;
mod blame;
mod checker;
mod detectors;
mod editor;
mod evaluation;
mod groups;
mod interaction;
mod near;
mod relations;
mod report;
mod sentence;
mod skin;
mod tolerance;
mod walls;

pub use advice::Reaction;
pub use cellform_features::InteractionClass;
pub use checker::{Checker, Update};
pub use editor::{EditError, Editor, Effect};
pub use evaluation::{Evaluation, Refusal};
pub use interaction::{Detail, Interaction};
pub use relations::{Arrangement, Dependency, Extent, Relation, Shared};
pub use report::{Clash, FailedRule, Report};
pub use walls::ThinWall;

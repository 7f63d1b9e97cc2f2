//! Detects and explains feature interactions, as queries on a cellular model.
//!
//! An [`Evaluation`] joins a solved feature model to its cells. [`Evaluation::check`] runs the nine
//! detectors, looks for flaws and gives a [`Report`], in which an [`Adviser`] finds what to do.
//! A [`Checker`] keeps both current as the model changes, and an
//! [`Editor`] adds transactions and undo. Feature classes are data to this crate: it knows none by name.

mod advice;
mod blame;
mod cause;
mod checker;
mod detected;
mod detectors;
mod editor;
mod evaluation;
mod finding;
mod flaws;
mod groups;
mod history;
mod interaction;
#[cfg(feature = "json")]
mod json;
mod lens;
mod miss;
mod near;
mod relations;
mod report;
mod sentence;
mod skin;
mod threads;
mod tolerance;
mod walls;

pub use advice::{Advice, Adviser, Direction, Explanation, Reaction};
pub use cause::Cause;
pub use cellform_features::{Concern, Detection, Detector, FlawKind, InteractionClass};
pub use checker::{Checker, Update};
pub use detected::Detected;
pub use editor::{EditError, Editor, Effect};
pub use evaluation::{Evaluation, Refusal};
pub use finding::{Finding, Severity};
pub use flaws::Flaw;
pub use history::History;
pub use interaction::{Detail, Interaction};
pub use miss::Miss;
pub use relations::{Arrangement, Dependency, Extent, Relation, Shared};
pub use report::{Clash, FailedRule, Report};
pub use walls::ThinWall;

//! Repairs invalid feature models by searching the space of their variant parameters, and maps and
//! sweeps that space. [`search`] does the same for a [`Problem`] of your own.
//!
//! All work runs on the current rayon pool, and no result depends on its number of threads.

mod blockers;
mod critical;
mod custom;
mod deadline;
mod effects;
mod guard;
mod guided;
mod improve;
#[cfg(feature = "json")]
mod json;
mod linear;
mod map;
mod minimize;
mod model_problem;
mod objective;
mod options;
mod order;
mod outcome;
mod problem;
mod pull_back;
mod random;
mod react;
mod repair;
mod search;
mod shells;
mod space;
mod start;
mod status;
mod step;
mod sturdier;
mod survey;
mod sweep;
mod thinnest;
mod tolerance;
mod trials;
mod validator;
mod variants;
mod violation;
mod widening;

pub use custom::{Found, Problem, Variable, Violation, search};
pub use map::{Row, Stretch, map_line, map_region};
pub use options::{Cancel, Options, Progress, ProgressCallback, Strategy};
pub use outcome::{Candidate, Change, ChangedWall, Conflict, Error, Outcome, RangeEnd, Stop};
pub use react::{react, react_to};
pub use repair::repair;
pub use status::Status;
pub use sturdier::Sturdier;
pub use sweep::{Sample, Sweep};
pub use widening::repair_keeping;

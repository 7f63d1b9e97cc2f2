//! Feature models that keep their meaning.
//!
//! Cellform evaluates features into an exact cellular model, detects nine classes of interaction
//! between them, and repairs an invalid model by changing its variant parameters. This crate gathers
//! the crates that do so, and has the common calls at its root.
//!
//! ```
//! use cellform::{FeatureSpec, Model, Options};
//!
//! let on_top = |feature: FeatureSpec, seat: &str, x: &str| {
//!     feature.attach(seat, "base.top").position("base.left", x).position("base.front", 30)
//! };
//! let model = Model::builder()
//!     .variant("x", 38.0, 10.0..=90.0)
//!     .feature(FeatureSpec::new("base", "block").set("length", 100).set("width", 60).set("height", 30))
//!     .feature(on_top(FeatureSpec::new("hole", "blind_hole"), "top", "30").set("diameter", 10).set("depth", 20))
//!     .feature(on_top(FeatureSpec::new("boss", "boss"), "bottom", "x").set("diameter", 16).set("height", 10))
//!     .build()?;
//!
//! let report = cellform::check(&model)?;
//! assert!(!report.is_valid());
//! assert_eq!(report.interactions[0].to_string(), "the `top` opening of `hole` is blocked by `boss`");
//!
//! let outcome = cellform::repair(&model, &Options::default())?;
//! let repair = outcome.best().expect("there is room beside the hole");
//! assert_eq!((repair.changes[0].parameter.as_str(), repair.changes[0].to), ("x", 43.0));
//! assert!(cellform::check(&repair.model)?.is_valid());
//! # Ok::<(), cellform::Error>(())
//! ```

// The commands use the library by its name, as any other front end does.
#[cfg(feature = "cli")]
extern crate self as cellform;

#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod destination;
mod difference;
mod error;
#[cfg(feature = "exchange")]
mod export;
#[cfg(feature = "cli")]
mod failure;
#[cfg(feature = "cli")]
mod findings;
mod measurements;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "cli")]
mod progress;

#[cfg(feature = "exchange")]
pub use cellform_exchange as exchange;
pub use cellform_features as features;
pub use cellform_interactions as interactions;
pub use cellform_kernel as kernel;
pub use cellform_recognition as recognition;
pub use cellform_sampling as sampling;
pub use cellform_solver as solver;
pub use cellform_step as step;
#[cfg(feature = "studio")]
pub use cellform_studio as studio;

pub use difference::Difference;
pub use error::{AnyError, Result};
#[cfg(feature = "exchange")]
pub use export::export;
pub use features::{Boundary, Detection, Detector, Edit, FeatureSpec, InteractionClass, Model};
pub use interactions::{Checker, Editor, Evaluation, Finding, Interaction, Report};
pub use measurements::Measurements;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use program::run_program;
pub use sampling::{Error, Options, Outcome, Strategy, react, repair};

/// Solves a model's constraints and evaluates its cells.
pub fn evaluate(model: &Model) -> Result<Evaluation, Error> {
    Ok(Evaluation::new(model.solve()?)?)
}

/// Evaluates a model, and finds its interactions and failed constraints.
pub fn check(model: &Model) -> Result<Report, Error> {
    Ok(evaluate(model)?.check()?)
}

#[cfg(all(doctest, feature = "exchange"))]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;

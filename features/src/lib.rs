//! Feature classes, feature models and their file format.
//!
//! A [`Model`] is read from TOML or put together with a [`ModelBuilder`]. Solving it gives a [`Solved`]
//! model: every number has a value, and every feature is a placed solid for the kernel, with named faces
//! and what must hold for them. A model never changes; an [`Edit`] gives a new one, with the comments and
//! layout of the old.
//!
//! ```
//! use cellform_features::{FeatureSpec, Model};
//!
//! let plate = FeatureSpec::new("plate", "block").set("length", 100).set("width", 60).set("height", "thickness");
//! let hole = FeatureSpec::new("hole", "through_hole")
//!     .set("diameter", "1 cm")
//!     .attach("top", "plate.top")
//!     .attach("bottom", "plate.bottom")
//!     .position("plate.left", "plate.length / 2")
//!     .position("plate.front", 20);
//! let model = Model::builder().parameter("thickness", 8).feature(plate).feature(hole).build()?;
//!
//! let thicker = model.solve_with(&[(model.number("thickness")?, 12.0)])?;
//! let hole = thicker.find("hole").unwrap();
//! assert_eq!(hole.dimension("depth"), Some(12.0));
//! assert_eq!(hole.frame().origin().to_array(), [50.0, 20.0, 12.0]);
//! # Ok::<(), cellform_features::Error>(())
//! ```

mod class;
mod derive;
mod detector;
mod edit;
mod error;
mod excerpt;
mod expand;
mod import;
mod intent;
#[cfg(feature = "json")]
#[doc(hidden)]
pub mod json;
mod keywords;
pub mod limits;
mod load;
mod model;
mod names;
mod pack;
mod parameter;
mod read;
mod revision;
mod sketch;
mod solve;
mod solved;
mod source;
mod written;

pub use cellform_solver::{Freedom, Movement};
pub use class::{Class, ClassFace, ClassParameter};
pub use detector::{Detection, Detector};
pub use edit::{ConstraintSpec, Edit, FeatureSpec, ModelBuilder, ParameterSpec, Value, Written};
pub use error::{Error, ErrorKind, Location, Warning};
pub use intent::Meeting;
pub use keywords::{Boundary, Concern, FlawKind, HandleKind, InteractionClass};
pub use model::{Model, Objective};
pub use parameter::{Parameter, ParameterId, Variant};
pub use read::FORMAT;
pub use solve::{Change, Conflict, Diagnosis, Limit, Mobility, MovedStay, Statement};
pub use solved::{
    Drive, Face, Feature, FeatureId, Handle, Interference, Measure, Measurement, MinWall, Part, Plane, Rule,
    Solved,
};
pub use source::output;

//! Turns a STEP file into a feature model that is certified to be the same solid.
//!
//! [`recognize`] proposes features from the faces of the part, chooses a short list of them, writes that as a
//! person would, and has the kernel compare the model with the file. What it does not understand stays as an
//! import under the features.
//!
//! ```
//! use cellform_recognition::{Kind, Options, recognize};
//!
//! let found = recognize("../examples/parts/housing.step", &Options::default())?;
//! assert_eq!(found.remainder().faces, 0);
//! assert_eq!(found.faces().iter().filter(|face| face.kind == Kind::ThroughHole).count(), 2);
//! println!("{}", found.model().text());
//! # Ok::<(), cellform_recognition::Error>(())
//! ```

mod certify;
mod choose;
mod kind;
mod outline;
mod part;
mod propose;
mod reading;
mod remainder;
mod result;
mod search;
mod source;
mod space;
mod tolerance;
mod tool;
mod write;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

pub use kind::Kind;
pub use result::{Recognition, RecognizedFace, RecognizedFeature, Remainder};

/// How to recognise a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which solid of the file, counted from one over all instances. A file with several needs it.
    pub solid: Option<NonZeroUsize>,
}

/// Why a file gave no model. A part that is not understood is no error: it is imported.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read or imported.
    #[error(transparent)]
    Model(#[from] cellform_features::Error),
    /// The name does not end in `.step` or `.stp`.
    #[error("{} is not a STEP file: its name must end in .step or .stp", .file.display())]
    #[non_exhaustive]
    NotStep {
        /// The path that was given.
        file: PathBuf,
    },
    /// The file has several solids and none was chosen, or it lacks the one that was.
    #[error("{} has {count} solid{}: choose one by its number, from 1 to {count}", .file.display(), if *.count == 1 { "" } else { "s" })]
    #[non_exhaustive]
    Solid {
        /// The path that was given.
        file: PathBuf,
        /// How many it has, counting each instance.
        count: usize,
        /// The one that was asked for.
        asked: Option<NonZeroUsize>,
    },
    /// The kernel could not evaluate the solid where the file places it.
    #[error("the kernel could not certify the solid: {0}")]
    Refused(#[from] cellform_kernel::Error),
}

/// Recognises the features of a solid in a STEP file.
///
/// # Errors
/// If the file cannot be imported, or [`Options::solid`] does not single out one solid.
pub fn recognize(file: impl AsRef<Path>, options: &Options) -> Result<Recognition, Error> {
    let source = source::Source::open(file.as_ref(), options.solid)?;
    let part = part::Part::new(source.solid.clone())?;
    Recognition::new(&source, &part, search::run(&source, &part))
}

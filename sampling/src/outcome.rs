//! What a search gives back.

use cellform_features::{Model, Warning};
use cellform_interactions::{EditError, Refusal, Report};

/// Why a search could not start.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model, or a name or expression in the options, is bad input.
    #[error(transparent)]
    Model(#[from] cellform_features::Error),
    /// The kernel could not certify the model as it stands.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// An option has a value that makes no sense.
    #[error("{0}")]
    Option(String),
}

impl From<EditError> for Error {
    fn from(error: EditError) -> Error {
        match error {
            EditError::Model(error) => Error::Model(error),
            EditError::Refused(refusal) => Error::Refused(refusal),
            other => Error::Option(other.to_string()),
        }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It found what it was asked for, or all it could.
    Finished,
    /// It used up its samples.
    Samples,
    /// It used up its time.
    Time,
    /// It was cancelled.
    Cancelled,
    /// It came upon no more points that it had not tried. That does not prove that none is valid.
    Exhausted,
}

impl Stop {
    /// The name in JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Stop::Finished => "finished",
            Stop::Samples => "samples",
            Stop::Time => "time",
            Stop::Cancelled => "cancelled",
            Stop::Exhausted => "exhausted",
        }
    }
}

/// A parameter's old and new value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The parameter's name.
    pub parameter: String,
    /// Its value in the original model.
    pub from: f64,
    /// Its new value.
    pub to: f64,
}

/// The original model with some values changed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The changed parameters alone, in file order.
    pub changes: Vec<Change>,
    /// The model with the changes written into its text.
    pub model: Model,
    /// A full check of `model`, made from scratch after the search.
    pub report: Report,
    /// The value of [`Options::minimize`](crate::Options::minimize), if there is one.
    pub objective: Option<f64>,
    /// The thinnest wall whose thickness the changes have altered, or that they have made.
    pub thinnest_wall: Option<ChangedWall>,
    /// The linkages and equations that the changes take off the branch that the original is on.
    pub flips: Vec<Warning>,
}

/// Material between two faces of a [`Candidate`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChangedWall {
    /// The features on its two sides.
    pub features: [String; 2],
    /// The face of each.
    pub faces: [String; 2],
    /// Zero where the two touch.
    pub thickness: f64,
    /// If it is a foil for a part of this size, a [`margin`](crate::Options::margin) that would suit.
    pub advised_margin: Option<f64>,
}

/// A few demands that cannot all be met near the original model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// Rules, walls, clearances and limits, each in words such as "the rule `x <= 40`".
    pub conditions: Vec<String>,
    /// Ends of ranges. With none, the conditions block each other whatever the ranges.
    pub ranges: Vec<RangeEnd>,
}

/// An end of a parameter's range that blocks a repair.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RangeEnd {
    /// The parameter's name.
    pub parameter: String,
    /// Whether it is the `max` or the `min`.
    pub is_upper: bool,
    /// Where it is.
    pub value: f64,
    /// Where it has to go. A valid model was found with it there, the rest of its conflict as it is, and
    /// the ranges of any other conflicts wide. `None` if none was.
    pub needed: Option<f64>,
}

/// The result of [`repair`](crate::repair).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is wrong with the original model. Empty if that is [`unsolvable`](Self::unsolvable).
    pub original: Report,
    /// Why the original's numbers give no model, as when they break a limit of a class.
    pub unsolvable: Option<cellform_features::Error>,
    /// Valid models, best first. With nothing to minimise, a valid original is its own repair, with no changes.
    pub repairs: Vec<Candidate>,
    /// If no repair was found, the attempt with the fewest and smallest violations.
    pub closest: Option<Candidate>,
    /// If no repair was found, what blocks one, where that can be told.
    pub conflicts: Vec<Conflict>,
    /// The parameters that the search was free to change.
    pub variants: Vec<String>,
    /// Points validated. The original and the final check of each result are not counted.
    pub samples: u64,
    /// Points rejected by constraints alone, which cost no sample.
    pub pruned: u64,
    /// Samples that the kernel refused. None is taken as valid.
    pub refused: u64,
    /// Why the search ended.
    pub stop: Stop,
}

impl Outcome {
    /// The best repair, if any was found.
    pub fn best(&self) -> Option<&Candidate> {
        self.repairs.first()
    }
}

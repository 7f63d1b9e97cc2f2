//! Why a shape cannot be made, or an operation does not fit.

use cellform_kernel::{BodyError, FaceSource, ShapeError, Vec3};

/// An edge or a face of a part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// A point of it.
    pub point: Vec3,
    /// The face, or the two that meet in the edge. Empty for an edge that the operation itself made.
    pub faces: Vec<FaceSource>,
}

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An outline, a path or a dimension gives no solid.
    #[error("{0}")]
    Input(String),
    /// An operation does not fit the part.
    #[error("{reason}")]
    #[non_exhaustive]
    Misfit {
        /// Where, if the cause is in one place.
        place: Option<Place>,
        /// Why, as a clause.
        reason: String,
    },
    /// The kernel refused a body.
    #[error(transparent)]
    Body(#[from] BodyError),
}

impl Error {
    pub(crate) fn input(reason: impl Into<String>) -> Error {
        Error::Input(reason.into())
    }

    pub(crate) fn misfit(place: Option<Place>, reason: impl Into<String>) -> Error {
        Error::Misfit { place, reason: reason.into() }
    }
}

impl From<cellform_kernel::Error> for Error {
    fn from(cause: cellform_kernel::Error) -> Error {
        Error::Body(cause.into())
    }
}

impl From<ShapeError> for Error {
    fn from(cause: ShapeError) -> Error {
        Error::Input(cause.to_string())
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

//! Why a manipulation was not carried out.

use cellform_interactions::Refusal;

/// Why something could not be done. Whatever was asked is as it was before.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file, an edit or a value gives no model.
    #[error(transparent)]
    Model(#[from] cellform_features::Error),
    /// The kernel could not certify a result.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// A mesh or an exported file could not be made.
    #[error(transparent)]
    Exchange(#[from] cellform_exchange::Error),
    /// The request does not apply to the model as it is.
    #[error("{0}")]
    Request(String),
    /// The server could not start.
    #[error("cannot serve on port {port}: {cause}")]
    #[non_exhaustive]
    Serve {
        /// The port that was asked for. Zero stands for any.
        port: u16,
        /// What the system said.
        cause: std::io::Error,
    },
}

impl Error {
    pub(crate) fn request(message: impl Into<String>) -> Error {
        Error::Request(message.into())
    }
}

impl From<cellform_sampling::Error> for Error {
    fn from(error: cellform_sampling::Error) -> Error {
        match error {
            cellform_sampling::Error::Model(error) => Error::Model(error),
            cellform_sampling::Error::Refused(refusal) => Error::Refused(refusal),
            other => Error::Request(other.to_string()),
        }
    }
}

//! One error type for all the crates.

use serde_json::{Value, json};

use crate::features::Location;
use crate::interactions::{EditError, Refusal};
use crate::{features, kernel, recognition, sampling, solver, step};

/// A result whose error is [`AnyError`], unless another is named.
pub type Result<T, E = AnyError> = std::result::Result<T, E>;

/// The error of any Cellform crate, so that `?` works across them.
///
/// ```
/// use cellform::exchange::Product;
/// use cellform::kernel::CellularModel;
///
/// fn first_part_as_step(path: &str) -> cellform::Result<String> {
///     let solved = cellform::Model::open(path)?.solve()?;
///     let cells = CellularModel::evaluate(solved.parts().next().unwrap().solids())?;
///     Ok(Product::part("part", &cells).to_step()?)
/// }
/// assert_eq!(first_part_as_step("missing.toml").unwrap_err().kind(), "io");
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AnyError {
    /// A model or an edit is bad input.
    #[error(transparent)]
    Model(#[from] features::Error),
    /// The kernel could not certify a model.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// From the kernel, called by itself.
    #[error(transparent)]
    Kernel(#[from] kernel::Error),
    /// A shape or a frame is bad input.
    #[error(transparent)]
    Shape(#[from] kernel::ShapeError),
    /// Faces bound no solid.
    #[error(transparent)]
    Body(#[from] kernel::BodyError),
    /// From the solver, called by itself.
    #[error(transparent)]
    Solver(#[from] solver::Error),
    /// The solver cannot read an expression.
    #[error(transparent)]
    Expression(#[from] solver::ParseError),
    /// A STEP file cannot be read.
    #[error(transparent)]
    Step(#[from] step::Error),
    /// Something cannot be exported.
    #[cfg(feature = "exchange")]
    #[error(transparent)]
    Exchange(#[from] crate::exchange::Error),
    /// Some other result could not be certified.
    #[error("{0}")]
    Uncertified(String),
    /// An option or a request makes no sense.
    #[error("{0}")]
    Usage(String),
    /// A file or a stream cannot be written.
    #[error("cannot write {target}: {cause}")]
    Write {
        /// Which.
        target: String,
        /// What the system said.
        cause: std::io::Error,
    },
    /// Any other input or output failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl From<sampling::Error> for AnyError {
    fn from(error: sampling::Error) -> AnyError {
        match error {
            sampling::Error::Model(error) => error.into(),
            sampling::Error::Refused(refusal) => refusal.into(),
            other => AnyError::Usage(other.to_string()),
        }
    }
}

impl From<recognition::Error> for AnyError {
    fn from(error: recognition::Error) -> AnyError {
        match error {
            recognition::Error::Model(error) => error.into(),
            recognition::Error::Refused(error) => error.into(),
            other => AnyError::Usage(other.to_string()),
        }
    }
}

impl From<EditError> for AnyError {
    fn from(error: EditError) -> AnyError {
        sampling::Error::from(error).into()
    }
}

#[cfg(feature = "studio")]
impl From<crate::studio::Error> for AnyError {
    fn from(error: crate::studio::Error) -> AnyError {
        match error {
            crate::studio::Error::Model(error) => error.into(),
            crate::studio::Error::Refused(refusal) => refusal.into(),
            crate::studio::Error::Exchange(error) => error.into(),
            other => AnyError::Usage(other.to_string()),
        }
    }
}

impl AnyError {
    /// Whether the input was sound, and a result could not be certified.
    pub fn is_refusal(&self) -> bool {
        match self {
            AnyError::Refused(_) | AnyError::Uncertified(_) => true,
            AnyError::Model(error) => error.kind() == crate::features::ErrorKind::Uncertified,
            AnyError::Kernel(error) => matches!(error, kernel::Error::Uncertified { .. }),
            #[cfg(feature = "exchange")]
            AnyError::Exchange(error) => {
                matches!(error, crate::exchange::Error::Face { .. } | crate::exchange::Error::Refused { .. })
            }
            _ => false,
        }
    }

    /// `refused`, `usage`, `io`, or the name of a [`features::ErrorKind`].
    pub fn kind(&self) -> &'static str {
        match self {
            _ if self.is_refusal() => "refused",
            AnyError::Model(error) => error.kind().name(),
            AnyError::Write { .. } | AnyError::Io(_) => "io",
            AnyError::Expression(_) => "syntax",
            AnyError::Kernel(_) | AnyError::Shape(_) | AnyError::Body(_) | AnyError::Step(_) => "value",
            _ => "usage",
        }
    }

    /// The line of a model that it is about.
    pub fn location(&self) -> Option<&Location> {
        match self {
            AnyError::Model(error) => error.location(),
            AnyError::Refused(refusal) => refusal.location(),
            _ => None,
        }
    }

    /// As the program prints it under `error`.
    pub fn to_json(&self) -> Value {
        let more = match self {
            AnyError::Model(error) => return error.to_json(),
            AnyError::Refused(refusal) => {
                let at = refusal.location();
                json!({ "features": refusal.features, "file": at.map(|at| &*at.file), "line": at.map(|at| at.line) })
            }
            _ if self.is_refusal() => json!({ "features": [] }),
            _ => Value::Null,
        };
        features::json::merged(json!({ "kind": self.kind(), "message": self.to_string() }), more)
    }
}

//! Why a file cannot be used.

/// Why a file cannot be used, and where in it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{reason}", self.place())]
pub struct Error {
    kind: ErrorKind,
    reason: String,
    entity: Option<u64>,
    line: Option<usize>,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not that of ISO 10303-21.
    Syntax,
    /// An entity is missing, or is not what its place asks for.
    Entity,
    /// The file is beyond one of the [`limits`](crate::limits).
    Limit,
    /// A face is on a free-form surface that cannot be read: an offset of another.
    FreeForm,
    /// The file has no solid.
    NoSolid,
    /// A solid is not closed, cannot be healed, or cannot be certified.
    Solid,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, reason: impl Into<String>) -> Error {
        Error { kind, reason: reason.into(), entity: None, line: None }
    }

    pub(crate) fn at(self, entity: Option<u64>, line: usize) -> Error {
        Error { entity, line: Some(line), ..self }
    }

    fn place(&self) -> String {
        match (self.entity, self.line) {
            (Some(entity), Some(line)) => format!("#{entity}, line {line}: "),
            (None, Some(line)) => format!("line {line}: "),
            (_, None) => String::new(),
        }
    }

    /// Its sort.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong, without the place.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The number of the entity at fault.
    pub fn entity(&self) -> Option<u64> {
        self.entity
    }

    /// The line on which that entity starts, from one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

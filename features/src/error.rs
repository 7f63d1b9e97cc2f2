//! What is wrong with an input, and where.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::names;
use crate::source::HeldText;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A line of a model or library file.
///
/// Two are equal if they are on one line.
#[derive(Clone)]
#[non_exhaustive]
pub struct Location {
    /// The path as it was opened, or a name in angle brackets for text that came from no file.
    pub file: Arc<str>,
    /// Counted from 1.
    pub line: u32,
    /// The byte of `text` at which the key or the value starts.
    pub(crate) offset: u32,
    pub(crate) text: Option<Arc<HeldText>>,
}

impl PartialEq for Location {
    fn eq(&self, other: &Location) -> bool {
        (self.line, &self.file) == (other.line, &other.file)
    }
}

impl Eq for Location {}

impl Hash for Location {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.file, self.line).hash(state);
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Location").field("file", &self.file).field("line", &self.line).finish()
    }
}

impl Location {
    pub(crate) fn new(file: Arc<str>, line: u32) -> Location {
        Location { file, line, offset: 0, text: None }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The bytes are no text, or the text does not fit the file's encoding.
    Encoding,
    /// Malformed TOML, a malformed expression, or a value of the wrong type.
    Syntax,
    /// A key, class, feature, face or parameter that does not exist.
    Unknown,
    /// Something that must be given is not.
    Missing,
    /// A name is used twice.
    Duplicate,
    /// Something is defined in terms of itself.
    Cycle,
    /// A number or outline that cannot be used.
    Value,
    /// A feature cannot be placed as asked.
    Placement,
    /// One of the [`limits`](crate::limits) is exceeded.
    Limit,
    /// The file is of a format that this version does not read.
    Format,
    /// An edit would remove something that the model still refers to.
    InUse,
    /// The kernel could not certify the solids that an operation or a combined group acts on.
    Uncertified,
}

impl ErrorKind {
    /// The kind in snake case.
    pub fn name(self) -> &'static str {
        match self {
            ErrorKind::Io => "io",
            ErrorKind::Encoding => "encoding",
            ErrorKind::Syntax => "syntax",
            ErrorKind::Unknown => "unknown",
            ErrorKind::Missing => "missing",
            ErrorKind::Duplicate => "duplicate",
            ErrorKind::Cycle => "cycle",
            ErrorKind::Value => "value",
            ErrorKind::Placement => "placement",
            ErrorKind::Limit => "limit",
            ErrorKind::Format => "format",
            ErrorKind::InUse => "in_use",
            ErrorKind::Uncertified => "uncertified",
        }
    }
}

/// Bad input. It displays as `file:line: cause`.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    name: Option<String>,
    suggestion: Option<String>,
    involved: Vec<String>,
    /// The node of an operation that does not fit, and the largest size that does.
    fit: Option<(usize, f64)>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let message = message.into();
        Error(Box::new(Details {
            kind,
            message,
            location: None,
            name: None,
            suggestion: None,
            involved: vec![],
            fit: None,
        }))
    }

    /// `name` is none of `known`. `what` completes "unknown ..", as in "class".
    pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
        Error::new(ErrorKind::Unknown, format!("unknown {what} `{}`", names::shortened(name)))
            .named(name)
            .suggesting(name, known)
    }

    /// Offers the one of `known` that is nearest to `name`, or else all of them if they are few.
    pub(crate) fn suggesting<'a>(mut self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
        const MOST_TO_LIST: usize = 24;
        let mut seen = std::collections::HashSet::new();
        let known: Vec<&str> = known.into_iter().filter(|name| seen.insert(*name)).collect();
        self.0.suggestion = names::nearest(name, &known).map(str::to_owned);
        if self.0.suggestion.is_none() && (1..=MOST_TO_LIST).contains(&known.len()) {
            self.0.message += &format!(" (known: {})", known.join(", "));
        }
        self
    }

    /// Sets the location, unless a more exact one is set already.
    pub(crate) fn at(mut self, location: &Location) -> Error {
        self.0.location.get_or_insert_with(|| location.clone());
        self
    }

    pub(crate) fn named(mut self, name: &str) -> Error {
        self.0.name.get_or_insert_with(|| name.to_owned());
        self
    }

    pub(crate) fn involving(mut self, names: Vec<String>) -> Error {
        self.0.involved = names;
        self
    }

    pub(crate) fn fitting(mut self, node: usize, largest: Option<f64>) -> Error {
        self.0.fit = largest.map(|largest| (node, largest));
        self
    }

    pub(crate) fn fit(&self) -> Option<(usize, f64)> {
        self.0.fit
    }

    /// For a blend, a bevel or a shell that does not fit: the largest radius, size or thickness that does.
    /// Only [`Model::solve`](crate::Model::solve) looks for it, since that takes many tries.
    pub fn largest_that_fits(&self) -> Option<f64> {
        Some(self.0.fit?.1)
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause in words, without the location or the suggestion.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line at fault.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The offending key or name.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// For a misspelling, the nearest valid name.
    pub fn suggestion(&self) -> Option<&str> {
        self.0.suggestion.as_deref()
    }

    /// The members of a cycle, or whatever still refers to something that an edit would remove.
    pub fn involved(&self) -> &[String] {
        &self.0.involved
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        f.write_str(self.message())?;
        self.suggestion().map_or(Ok(()), |name| write!(f, "; did you mean `{name}`?"))
    }
}

impl std::error::Error for Error {}

/// Something in a model that is legal but probably not meant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// What was noticed.
    pub message: String,
    /// The line that it is about.
    pub location: Location,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, self.message)
    }
}

/// Returns an error of a kind, at a location, with a formatted message.
macro_rules! fail {
    ($kind:ident, $at:expr, $($message:tt)+) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format!($($message)+)).at($at))
    };
    ($kind:ident[$name:expr], $at:expr, $($message:tt)+) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format!($($message)+)).at($at).named($name))
    };
}
pub(crate) use fail;

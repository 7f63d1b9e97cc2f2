//! The largest input that is accepted. Past these, reading stops with [`ErrorKind::Limit`](crate::ErrorKind).

/// Bytes in a model file and its includes together.
pub const FILE_BYTES: usize = 16 << 20;
/// Lines in one file.
pub const LINES: usize = 1_000_000;
/// Keys and values in one file.
pub const WORDS: usize = 2_000_000;
/// Files that one model may include, directly or not.
pub const INCLUDES: usize = 256;
/// Classes that a model and its includes may define.
pub const CLASSES: usize = 2_000;
/// Parameters, shapes, constraints or handles of one class, each with what it inherits.
pub const CLASS_ITEMS: usize = 256;
/// Features in a model, with every pattern copy and every member of a compound or part.
pub const FEATURES: usize = 100_000;
/// Faces of all the shapes in a model. Each side of a profile is one.
pub const FACES: usize = 1_000_000;
/// Numbers and rules in a model, once every class is instantiated.
pub const NUMBERS: usize = 2_000_000;
/// Points in one profile.
pub const PROFILE_POINTS: usize = 2_000;
/// Levels of includes, of inheritance, and of compounds, parts and assemblies within each other.
pub const NESTING: usize = 32;
/// Characters in the name of a feature or part.
pub const NAME_LENGTH: usize = 200;

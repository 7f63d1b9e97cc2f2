//! A file beyond any of these is refused.

/// The size of a file.
pub const MAX_BYTES: usize = 256 << 20;
/// Lists within lists, and entities that only stand for another.
pub const MAX_NESTING: usize = 32;
/// Assemblies within assemblies.
pub const MAX_ASSEMBLY_DEPTH: usize = 64;
/// Uses of solids and of subassemblies, each counted at every place where it ends up.
pub const MAX_INSTANCES: usize = 20_000;
/// The faces of all solids, each solid counted once.
pub const MAX_FACES: usize = 200_000;
/// The degree of a spline.
pub const MAX_DEGREE: usize = 25;
/// How many times its own size may be read of a file, since entities are read at each use.
pub const MAX_REREADING: usize = 64;

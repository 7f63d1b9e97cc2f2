//! Tests of the public interface.

mod common;
mod files;
mod meshes;
#[cfg(feature = "picture")]
mod pictures;
mod reading_back;
mod skins;
mod step;
#[cfg(feature = "truck")]
mod truck;

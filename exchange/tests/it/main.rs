//! Tests of the public interface.

mod common;
mod drawings;
mod files;
mod meshes;
#[cfg(feature = "picture")]
mod pictures;
#[cfg(feature = "picture")]
mod printing;
mod reading_back;
mod skins;
mod step;
#[cfg(feature = "truck")]
mod truck;

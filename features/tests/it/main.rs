//! The crate as a modeller uses it.

mod bad_input;
mod classes;
mod common;
mod composition;
mod editing;
mod forgiving;
mod handles;
mod library;
mod limits;
mod placement;

//! The crate as a modeller uses it.

mod bad_input;
mod branches;
mod carried;
mod classes;
mod common;
mod composition;
mod diagnosis;
mod editing;
mod forgiving;
mod handles;
mod library;
mod limits;
mod mates;
mod operations;
mod placement;
mod profiles;
mod radial;
mod rules;
mod shaped;
mod solving_again;

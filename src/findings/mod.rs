//! A report as text and as SARIF, the same in every command.

pub mod sarif;
pub mod text;

pub use text::write_errors;

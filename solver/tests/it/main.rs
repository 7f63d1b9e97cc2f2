//! Tests of the solver through its public interface.

mod diagnosis;
mod edits;
mod equations;
mod expressions;
mod loops;
mod mates;
mod papers;
mod plans;
mod properties;
mod spaces;
mod support;

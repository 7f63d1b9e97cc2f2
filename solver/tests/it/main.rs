//! Tests of the solver through its public interface.

mod branches;
mod counting;
mod diagnosis;
mod edits;
mod equations;
mod expressions;
mod linkages;
mod loops;
mod mates;
mod papers;
mod plans;
mod properties;
mod spaces;
mod support;

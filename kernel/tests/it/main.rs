//! Tests of the kernel through its public interface.

mod bodies;
mod closed_forms;
mod distances;
mod edits;
mod free_form;
mod queries;
mod rejections;
mod support;
mod touches;

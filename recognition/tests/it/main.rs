//! Parts are modelled, exported, recognised, and compared with what they were.

mod classes;
mod files;
mod random;
mod remainders;
mod support;
mod writing;

//! Frames, boxes, and the small data structures that the arrangement is built with.

pub mod angular;
pub mod bounds;
pub mod forest;
pub mod frame;
pub mod groups;
pub mod point_set;
pub mod sets;
pub mod sorted;
pub mod tree;

//! Questions about places: rays, nearest points, points within cells, and plane sections.

mod inner;
pub(crate) mod nearest;
pub(crate) mod ray;
pub(crate) mod section;

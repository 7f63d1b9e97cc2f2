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

/// Declares indices of four bytes that cannot be taken for one another.
macro_rules! index_types {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        index_vec::define_index_type! {
            $(#[$doc])*
            pub struct $name = u32;
            // Memory runs out long before the indices do.
            DISABLE_MAX_INDEX_CHECK = true;
        }
    )*};
}
pub(crate) use index_types;

/// The indices in a range.
#[inline]
pub fn indices<I: index_vec::Idx>(range: std::ops::Range<usize>) -> impl Iterator<Item = I> + Clone {
    range.map(I::from_usize)
}

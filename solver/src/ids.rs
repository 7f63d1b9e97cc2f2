//! Typed handles. Each kind is numbered from zero in order of creation.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The handle of the one that was created after `index` others.
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// How many were created before this one.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A number in a system: a parameter or a dimension.
    Variable
}
id! {
    /// A rigid body.
    Body
}
id! {
    /// A point, axis, plane, cylinder or sphere on a body.
    Element
}
id! {
    /// A constraint that was added to a system.
    ConstraintId
}
id! {
    /// Constraints that were added together and are removed together.
    Group
}

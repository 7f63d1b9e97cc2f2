//! What a face is part of, in the words of the literature on machining features.

macro_rules! kinds {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// What a face is part of. These are the labels of the MFCAD++ data set, and `Other`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Kind {
            $($(#[$doc])* $variant,)*
        }

        impl Kind {
            /// Its name in the JSON, such as `through_hole`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Kind::$variant => $name,)*
                }
            }
        }
    };
}

kinds! {
    /// The first feature, from which the others are cut.
    Stock "stock",
    /// A bevel on an edge, or a countersink.
    Chamfer "chamfer",
    /// A radius on an edge, convex or concave.
    Round "round",
    /// A round hole that is open at both ends.
    ThroughHole "through_hole",
    /// A round hole with a floor, or a counterbore.
    BlindHole "blind_hole",
    /// A ring groove in a face.
    ORing "o_ring",
    /// Three walls, right through.
    TriangularPassage "triangular_passage",
    /// Four walls, right through.
    RectangularPassage "rectangular_passage",
    /// Six walls, right through.
    SixSidedPassage "six_sided_passage",
    /// Three walls and a floor.
    TriangularPocket "triangular_pocket",
    /// Four walls and a floor.
    RectangularPocket "rectangular_pocket",
    /// Six walls and a floor.
    SixSidedPocket "six_sided_pocket",
    /// A closed slot with round ends.
    CircularEndPocket "circular_end_pocket",
    /// A slot that is a V in section.
    TriangularThroughSlot "triangular_through_slot",
    /// Two walls and a floor, open at both ends.
    RectangularThroughSlot "rectangular_through_slot",
    /// A slot with a round floor, open at both ends.
    CircularThroughSlot "circular_through_slot",
    /// Three walls and a floor, open at one end.
    RectangularBlindSlot "rectangular_blind_slot",
    /// A slot that is open at one end and round at the other.
    VerticalCircularEndBlindSlot "vertical_circular_end_blind_slot",
    /// A slot that is open at one end, with a radius on each side of its floor.
    HorizontalCircularEndBlindSlot "horizontal_circular_end_blind_slot",
    /// A wall and a floor along a whole edge.
    RectangularThroughStep "rectangular_through_step",
    /// Two walls and a floor along a whole edge.
    TwoSidedThroughStep "two_sided_through_step",
    /// A step whose wall is not parallel to its edge.
    SlantedThroughStep "slanted_through_step",
    /// A triangle out of a corner.
    TriangularBlindStep "triangular_blind_step",
    /// A quarter circle out of a corner.
    CircularBlindStep "circular_blind_step",
    /// A rectangle out of a corner.
    RectangularBlindStep "rectangular_blind_step",
    /// A boss, a cut of another shape, or the imported remainder.
    Other "other",
}

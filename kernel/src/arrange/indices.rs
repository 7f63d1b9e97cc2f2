//! What the stages number their findings with. The glossary in docs/kernel.md explains the words.

use crate::space::index_types;

index_types! {
    /// A surface, with the patches that lie on it and touch one another.
    SheetIndex;
    /// Two patches and their section.
    CutIndex;
    VertexIndex;
    EdgeIndex;
    /// An edge on one of the sheets that it lies in.
    TraceIndex;
    /// A trace in one direction, with its face on its left.
    HalfIndex;
    LoopIndex;
    /// A connected part of a sheet, which becomes a face if a patch covers it.
    RegionIndex;
}

impl TraceIndex {
    /// The half that runs with the edge, or the other.
    #[inline]
    pub fn half(self, is_forward: bool) -> HalfIndex {
        HalfIndex::from_raw(2 * self.raw() + u32::from(!is_forward))
    }

    #[inline]
    pub fn halves(self) -> [HalfIndex; 2] {
        [self.half(true), self.half(false)]
    }
}

impl HalfIndex {
    #[inline]
    pub fn trace(self) -> TraceIndex {
        TraceIndex::from_raw(self.raw() / 2)
    }

    /// Whether it runs with its edge.
    #[inline]
    pub fn is_forward(self) -> bool {
        self.raw().is_multiple_of(2)
    }

    #[inline]
    pub fn opposite(self) -> HalfIndex {
        HalfIndex::from_raw(self.raw() ^ 1)
    }
}

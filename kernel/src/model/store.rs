//! Ids, and what the arenas hold. Geometry is stored in the working frame.

use slotmap::{Key, KeyData, new_key_type};
use smallvec::SmallVec;

use super::keys::SolidKey;
use crate::geometry::Span;
use crate::measure::face::Measure;

new_key_type! {
    /// Names a cell of one model.
    pub struct CellId;
    /// Names a face of one model.
    pub struct FaceId;
    /// Names a loop of one model.
    pub struct LoopId;
    /// Names an edge of one model.
    pub struct EdgeId;
    /// Names a vertex of one model.
    pub struct VertexId;
}

macro_rules! integer_forms {
    ($($id:ty),*) => {$(
        impl $id {
            /// The id as an integer, for a file or another language.
            pub fn to_bits(self) -> u64 {
                self.data().as_ffi()
            }

            /// The id with this integer form. None if no id of any model has it.
            pub fn from_bits(bits: u64) -> Option<Self> {
                Some(Self::from(KeyData::from_ffi(bits))).filter(|id| id.to_bits() == bits)
            }
        }
    )*};
}
integer_forms!(CellId, FaceId, LoopId, EdgeId, VertexId, SolidKey);

/// An id's place in its arena, from one up.
#[inline]
pub(crate) fn slot(id: impl Key) -> usize {
    id.data().as_ffi() as u32 as usize
}

/// A solid's place in the list that was evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct OwnerId(u32);

impl OwnerId {
    /// The solid at this place.
    pub fn new(index: usize) -> OwnerId {
        OwnerId(u32::try_from(index).unwrap_or(u32::MAX))
    }

    /// Its place.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A side of a face. The face's normal points to its front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
pub enum Side {
    /// Against the normal.
    Back,
    /// Along the normal.
    Front,
}

impl Side {
    pub(crate) const BOTH: [Side; 2] = [Side::Back, Side::Front];

    /// One if the face's normal points out of the cell on this side, and minus one if into it.
    pub(crate) fn outwardness(self) -> f64 {
        if self == Side::Back { 1.0 } else { -1.0 }
    }

    /// The other side.
    #[must_use]
    pub fn opposite(self) -> Side {
        match self {
            Side::Back => Side::Front,
            Side::Front => Side::Back,
        }
    }
}

/// A face of a solid, on which a cell face lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FaceSource {
    /// The solid.
    pub owner: OwnerId,
    /// The face's number, as [`Shape`](crate::Shape) gives it.
    pub face: usize,
    /// The side of the cell face on which the solid lies.
    pub inside: Side,
}

pub(crate) type Sources = SmallVec<[FaceSource; 2]>;
pub(crate) type Loops = SmallVec<[LoopId; 2]>;
pub(crate) type Owners = SmallVec<[OwnerId; 4]>;

/// A loop's use of an edge, seen from either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Use<Id> {
    pub id: Id,
    /// Whether the loop runs with the edge, so that the face is on the edge's left.
    pub is_forward: bool,
}

impl<Id> Use<Id> {
    /// The side of the face that looks towards the next face in radial order.
    pub fn onward_side(&self) -> Side {
        if self.is_forward { Side::Front } else { Side::Back }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct EdgeData {
    pub span: Span,
    pub ends: Option<[VertexId; 2]>,
    /// Counter-clockwise about the edge's direction.
    pub radial: SmallVec<[Use<FaceId>; 4]>,
}

impl EdgeData {
    /// The side of the next face round the edge that looks at this side of a face.
    pub fn flank_beside(&self, used: Use<FaceId>, side: Side) -> Option<(FaceId, Side)> {
        let (place, count) = (self.radial.iter().position(|other| *other == used)?, self.radial.len());
        Some(if side == used.onward_side() {
            let next = self.radial[(place + 1) % count];
            (next.id, next.onward_side().opposite())
        } else {
            let previous = self.radial[(place + count - 1) % count];
            (previous.id, previous.onward_side())
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LoopData {
    pub face: FaceId,
    pub edges: SmallVec<[Use<EdgeId>; 4]>,
}

#[derive(Clone, Debug)]
pub(crate) struct FaceData {
    pub surface: u32,
    /// Sorted.
    pub loops: Loops,
    /// By [`Side`].
    pub cells: [CellId; 2],
    /// In the order of their owners.
    pub sources: Sources,
    pub measure: Measure,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct CellData {
    /// Sorted.
    pub faces: SmallVec<[(FaceId, Side); 6]>,
    pub owners: Owners,
    pub is_material: bool,
    /// How many connected sets of faces bound it.
    pub shells: u32,
    pub volume: f64,
}

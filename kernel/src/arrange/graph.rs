//! The vertices and edges of the arrangement, and the sheets that each edge lies in.
//!
//! ```text
//!        sheet A                  An edge has a trace on each of its sheets, and a trace has two
//!   - - - - - - - - >  half       halves. Seen from the front of its sheet, each half has its
//!   ================>  trace      face on its left.
//!   < - - - - - - - -  half
//! ```

use index_vec::IndexVec;

use super::indices::{EdgeIndex, HalfIndex, SheetIndex, TraceIndex, VertexIndex};
use crate::Vec3;
use crate::geometry::Span;
use crate::shape::boundary::PatchIndex;
use crate::space::groups::Groups;
use crate::space::indices;

pub struct Piece {
    pub span: Span,
    pub ends: Option<[VertexIndex; 2]>,
}

impl Piece {
    #[inline]
    pub fn upper_vertex(&self) -> Option<VertexIndex> {
        self.ends.map(|[start, end]| start.max(end))
    }
}

/// A piece of a patch's rim.
#[derive(Clone, Copy)]
pub struct Border {
    pub edge: EdgeIndex,
    /// Whether the patch is on the edge's left, seen from the front of its sheet.
    pub on_left: bool,
}

pub struct Graph {
    pub points: IndexVec<VertexIndex, Vec3>,
    pub edges: IndexVec<EdgeIndex, Piece>,
    /// A trace's index is its place among all the values.
    pub sheets: Groups<EdgeIndex, SheetIndex>,
    pub edge_of_trace: IndexVec<TraceIndex, EdgeIndex>,
    /// Each edge with two sheets that meet along it. Others may only come within the resolution there.
    pub meetings: Vec<(EdgeIndex, [SheetIndex; 2])>,
    pub borders: Groups<PatchIndex, Border>,
    /// In order. An edge that both starts and ends there comes twice.
    pub edges_at: Groups<VertexIndex, EdgeIndex>,
}

impl Graph {
    #[inline]
    pub fn end_points(&self, edge: &Piece) -> Option<[Vec3; 2]> {
        edge.ends.map(|[start, end]| [self.points[start], self.points[end]])
    }

    #[inline]
    pub fn edge(&self, trace: TraceIndex) -> &Piece {
        &self.edges[self.edge_of_trace[trace]]
    }

    #[inline]
    pub fn sheet(&self, trace: TraceIndex) -> SheetIndex {
        self.sheets.values()[trace.index()]
    }

    #[inline]
    pub fn traces(&self, edge: EdgeIndex) -> impl Iterator<Item = TraceIndex> + Clone + use<> {
        indices(self.sheets.range(edge))
    }

    pub fn half_count(&self) -> usize {
        2 * self.edge_of_trace.len()
    }

    pub fn halves(&self) -> impl Iterator<Item = HalfIndex> + Clone + use<> {
        indices(0..self.half_count())
    }
}

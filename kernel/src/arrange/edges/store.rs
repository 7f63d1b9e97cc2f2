//! Keeps each edge once, with the sheets that it lies in.

use index_vec::{IndexSlice, IndexVec, index_vec};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::SECTION_SAMPLES;
use crate::Vec3;
use crate::arrange::Input;
use crate::arrange::graph::Piece;
use crate::arrange::indices::{EdgeIndex, SheetIndex, VertexIndex};
use crate::error::Fault;
use crate::geometry::Span;
use crate::measure::free::note;
use crate::numeric::{generic_direction, generic_share};
use crate::resolution::{LONGEST_SPUR, Resolution};
use crate::shape::boundary::PatchIndex;
use crate::space::groups::Groups;
use crate::space::indices;
use crate::watch::Stage;

/// The width of a bucket of closed edges, in clearances. Few then need a look into the next.
const BUCKET_WIDTH: f64 = 256.0;

/// An edge's place in its chain. Most of a chain is passed over without a look at the edges.
struct Link {
    previous: Option<EdgeIndex>,
    upper_vertex: Option<VertexIndex>,
}

pub struct Store<'a> {
    input: Input<'a>,
    points: &'a IndexSlice<VertexIndex, [Vec3]>,
    pub edges: IndexVec<EdgeIndex, Piece>,
    pub sheets: IndexVec<EdgeIndex, SmallVec<[SheetIndex; 4]>>,
    /// Edges that might coincide are chained: those with the same lower vertex, and closed ones
    /// that reach equally far in a fixed direction.
    links: IndexVec<EdgeIndex, Link>,
    last_at_vertex: IndexVec<VertexIndex, Option<EdgeIndex>>,
    last_closed: FxHashMap<i64, EdgeIndex>,
}

/// With how far it reaches in a fixed direction, if it is closed. That is dear on a traced curve.
#[inline]
pub fn placed(piece: Piece) -> (Piece, f64) {
    let reach = if piece.ends.is_none() { piece.span.reach(generic_direction(0)) } else { 0.0 };
    (piece, reach)
}

impl<'a> Store<'a> {
    pub fn new(input: Input<'a>, points: &'a IndexSlice<VertexIndex, [Vec3]>, capacity: usize) -> Self {
        Store {
            input,
            points,
            edges: IndexVec::with_capacity(capacity),
            sheets: IndexVec::with_capacity(capacity),
            links: IndexVec::with_capacity(capacity),
            last_at_vertex: index_vec![None; points.len()],
            last_closed: FxHashMap::with_capacity_and_hasher(input.boundary.rims.len(), Default::default()),
        }
    }

    /// The later steps all read an edge's course in the charts of its free-form sheets.
    pub fn lay_tracks(&mut self) {
        let surfaces = &self.input.sheets.surfaces;
        if surfaces.iter().any(|surface| surface.is_free()) {
            for (piece, sheets) in self.edges.iter_mut().zip(&self.sheets) {
                let ends = piece.ends.map(|ends| ends.map(|vertex| self.points[vertex]));
                let free = sheets.iter().map(|&sheet| &surfaces[sheet]).filter(|surface| surface.is_free());
                free.for_each(|surface| note(&mut piece.span, ends, surface));
            }
        }
    }

    #[inline]
    pub fn lay_on(&mut self, edge: EdgeIndex, patch: PatchIndex) {
        let (sheets, sheet) = (&mut self.sheets[edge], self.input.sheets.of_patch[patch]);
        if sheets.iter().all(|&known| known != sheet) {
            sheets.push(sheet);
        }
    }

    pub fn edges_by_vertex(&self) -> Groups<VertexIndex, EdgeIndex> {
        let mut ends = Vec::with_capacity(2 * self.edges.len());
        for (edge, piece) in self.edges.iter_enumerated() {
            if let Some([start, end]) = piece.ends {
                ends.extend([(start, edge), (end, edge)]);
            }
        }
        Groups::collect(self.points.len(), ends.iter().copied())
    }

    /// A section that grazes a rim stays within the resolution of its patch for a little way after it
    /// has left. Where a vertex happens to end that stretch, the sheet is left with a short spur that
    /// leads nowhere and would open a hole in the other solid.
    pub fn lift_spurs(&mut self, edges_at: &Groups<VertexIndex, EdgeIndex>) {
        let Input { sheets, resolutions, .. } = self.input;
        let is_short = |&[start, end]: &[VertexIndex; 2]| {
            self.points[start].distance_squared(self.points[end]) <= LONGEST_SPUR * LONGEST_SPUR
        };
        let mut pending: Vec<VertexIndex> =
            self.edges.iter().filter_map(|edge| edge.ends).filter(is_short).flatten().collect();
        while let Some(vertex) = pending.pop() {
            let (point, edges) = (self.points[vertex], &edges_at[vertex]);
            for &edge in edges {
                let Some([start, end]) = self.edges[edge].ends else { continue };
                if self.sheets[edge].len() < 3 {
                    continue;
                }
                let is_spur = |&sheet: &SheetIndex| {
                    let radius = sheets.surfaces[sheet].local_radius(point);
                    edges.iter().filter(|&&edge| self.sheets[edge].contains(&sheet)).count() == 1
                        && self.edges[edge].span.rough_length()
                            <= resolutions.near(point).contact_width(radius).min(LONGEST_SPUR)
                };
                if let Some(place) = self.sheets[edge].iter().position(is_spur) {
                    self.sheets[edge].remove(place);
                    pending.extend([start, end]);
                }
            }
        }
    }

    /// Beside a tangency, part of a rim or a section can lie in a surface that the whole of it does
    /// not. That sheet then has other edges at both of its vertices.
    pub fn lay_on_tangent_sheets(&mut self, edges_at: &Groups<VertexIndex, EdgeIndex>) -> Result<(), Fault> {
        let Store { input, points, edges, sheets, .. } = self;
        let sheets_at = input.in_chunks(Stage::Edges, points.len(), |chunk| {
            let (mut sheets_at, mut here) =
                (Groups::<VertexIndex, SheetIndex>::with_capacity(4 * chunk.len()), Vec::new());
            for vertex in indices::<VertexIndex>(chunk) {
                here.clear();
                for &edge in &edges_at[vertex] {
                    for &sheet in &sheets[edge] {
                        if here.iter().all(|&known| known != sheet) {
                            here.push(sheet);
                        }
                    }
                }
                here.iter().for_each(|&sheet| sheets_at.push(sheet));
                sheets_at.close();
            }
            Ok(sheets_at)
        });
        let sheets_at = Groups::joined(sheets_at?);
        input.threads.for_each_mut((input.watch, Stage::Edges), &mut sheets.raw, |place, own| {
            let piece = &edges.raw[place];
            let Some([start, end]) = piece.ends else { return };
            let (at_start, at_end) = (&sheets_at[start], &sheets_at[end]);
            // Most edges have only their own sheets at both ends.
            let common = |sheet: &SheetIndex| at_end.iter().filter(|other| *other == sheet).count();
            if at_start.iter().map(common).sum::<usize>() == own.len() {
                return;
            }
            for &sheet in at_start {
                let is_on = |k| {
                    let point = piece.span.point_at_share(generic_share(k));
                    let resolution = input.resolutions.near(point);
                    resolution.follows_strips
                        && resolution.is_zero(input.sheets.surfaces[sheet].distance(point))
                };
                if !own.contains(&sheet) && at_end.contains(&sheet) && (0..SECTION_SAMPLES).all(is_on) {
                    own.push(sheet);
                }
            }
        })
    }

    /// The edge that a piece is, old or new, and whether the two run the same way. None for a
    /// piece that has shrunk into its vertex.
    pub fn intern(
        &mut self,
        (piece, reach): (Piece, f64),
        resolution: Resolution,
    ) -> Option<(EdgeIndex, bool)> {
        let (edge, limit) = (self.edges.next_idx(), resolution.clearance());
        let previous = if let Some([start, end]) = piece.ends {
            if start == end && piece.span.rough_length() <= resolution.shortest_loop() {
                return None;
            }
            let lower = start.min(end);
            if let Some(found) = self.find_in_chain(self.last_at_vertex[lower], &piece, limit) {
                return Some(found);
            }
            self.last_at_vertex[lower].replace(edge)
        } else {
            let width = BUCKET_WIDTH * self.input.resolutions.nominal.clearance();
            let [low, own, high] = [-limit, 0.0, limit].map(|shift| ((reach + shift) / width) as i64);
            let found = (low..=high)
                .find_map(|key| self.find_in_chain(self.last_closed.get(&key).copied(), &piece, limit));
            if found.is_some() {
                return found;
            }
            self.last_closed.insert(own, edge)
        };
        self.links.push(Link { previous, upper_vertex: piece.upper_vertex() });
        self.edges.push(piece);
        self.sheets.push(SmallVec::new());
        Some((edge, true))
    }

    #[inline]
    fn find_in_chain(&self, last: Option<EdgeIndex>, piece: &Piece, limit: f64) -> Option<(EdgeIndex, bool)> {
        let chain = std::iter::successors(last, |&edge| self.links[edge].previous);
        chain.filter(|&edge| self.links[edge].upper_vertex == piece.upper_vertex()).find_map(|edge| {
            let other = &self.edges[edge];
            Some((edge, Span::coincide((&other.span, other.ends), (&piece.span, piece.ends), limit)?))
        })
    }
}

//! Splits rims and sections at the vertices on them, and merges the pieces that coincide.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Input;
use super::cuts::Cut;
use super::vertices::Vertices;
use crate::error::{Check, Fault};
use crate::geometry::Span;
use crate::numeric::{generic_direction, generic_share};
use crate::space::groups::Groups;
use crate::space::tree::Tree;
use crate::{Bounds, Vec3};

pub struct Piece {
    pub span: Span,
    pub ends: Option<[u32; 2]>,
}

/// A piece of a patch's rim.
#[derive(Clone, Copy)]
pub struct Border {
    pub edge: u32,
    /// Whether the patch is on the edge's left, seen from the front of its sheet.
    pub on_left: bool,
}

/// All edges, and their *traces*: an edge has one on each sheet that it lies in. Trace k has the
/// *halves* 2k, which runs with the edge, and 2k + 1. Each half has its face on its left.
pub struct Graph {
    pub points: Vec<Vec3>,
    pub edges: Vec<Piece>,
    /// By edge, the sheet of each trace.
    pub traces: Groups<u32>,
    pub edge_of_trace: Vec<u32>,
    /// By patch.
    pub borders: Groups<Border>,
}

impl Graph {
    #[inline]
    pub fn end_points(&self, edge: &Piece) -> Option<[Vec3; 2]> {
        edge.ends.map(|ends| ends.map(|vertex| self.points[vertex as usize]))
    }

    #[inline]
    pub fn edge_of_half(&self, half: usize) -> &Piece {
        &self.edges[self.edge_of_trace[half / 2] as usize]
    }

    #[inline]
    pub fn sheet_of_half(&self, half: usize) -> usize {
        self.traces.values()[half / 2] as usize
    }

    pub fn halves(&self) -> usize {
        2 * self.edge_of_trace.len()
    }
}

/// A parameter, and the vertex there.
type Stop = (f64, u32);

const NONE: u32 = u32::MAX;

/// How many points of a dropped stretch are checked.
const SECTION_SAMPLES: usize = 4;

struct Splitter<'a> {
    input: Input<'a>,
    points: &'a [Vec3],
    tree: Tree,
    edges: Vec<Piece>,
    sheets: Vec<SmallVec<[u32; 4]>>,
    /// Edges that might coincide are chained: those with the same lower vertex, and closed ones
    /// that reach equally far in a fixed direction.
    previous: Vec<u32>,
    last_at_vertex: Vec<u32>,
    last_closed: FxHashMap<i64, u32>,
}

pub fn split(input: Input, vertices: Vertices, cuts: &[Cut]) -> Result<Graph, Fault> {
    let Input { boundary, sheets, resolution } = input;
    let capacity = boundary.rims.len() + 2 * vertices.points.len() + cuts.len();
    let mut splitter = Splitter {
        input,
        points: &vertices.points,
        tree: Tree::new(vertices.points.iter().map(|&point| Bounds::between(point, point))),
        edges: Vec::with_capacity(capacity),
        sheets: Vec::with_capacity(capacity),
        previous: Vec::with_capacity(capacity),
        last_at_vertex: vec![NONE; vertices.points.len()],
        last_closed: FxHashMap::default(),
    };
    let (mut stops, mut borders) = (Vec::new(), Vec::with_capacity(2 * capacity));

    for (index, rim) in boundary.rims.iter().enumerate() {
        let corners = rim.corners.map(|corners| corners.map(|corner| vertices.of_corner[corner as usize]));
        splitter.stops_on_rim(&rim.span, corners, &vertices.rim_bounds[index], &mut stops);
        for piece in pieces(&rim.span, &stops) {
            let hosts = &vertices.hosts[index];
            let middle = if hosts.is_empty() { Vec3::ZERO } else { piece.span.generic_place().0 };
            let Some((edge, is_forward)) = splitter.intern(piece) else { continue };
            for (patch, is_left) in [(rim.patches[0], true), (rim.patches[1], false)] {
                splitter.lay_on(edge, patch);
                let on_left = (is_left == is_forward) == sheets.outward[patch as usize];
                borders.push((patch as usize, Border { edge, on_left }));
            }
            for &host in
                hosts.iter().filter(|&&host| boundary.patches[host as usize].contains(middle, resolution))
            {
                splitter.lay_on(edge, host);
            }
        }
    }
    for (cut, span) in cuts.iter().flat_map(|cut| cut.section.curves.iter().map(move |span| (cut, span))) {
        splitter.stops_on_section(cut, span, &mut stops);
        tails(span, &stops).try_for_each(|tail| check_dropped(input, cut, &tail))?;
        for piece in pieces(span, &stops) {
            if !is_on_both(input, cut, piece.span.generic_place().0) {
                check_dropped(input, cut, &piece.span)?;
            } else if let Some((edge, _)) = splitter.intern(piece) {
                cut.patches.iter().for_each(|&patch| splitter.lay_on(edge, patch));
            }
        }
    }

    if resolution.follows_strips {
        splitter.lay_on_tangent_sheets();
    }
    let Splitter { edges, sheets: sheets_of_edge, .. } = splitter;
    let (mut traces, mut edge_of_trace) =
        (Groups::with_capacity(3 * edges.len()), Vec::with_capacity(3 * edges.len()));
    for (edge, sheets) in (0..).zip(&sheets_of_edge) {
        for &sheet in sheets {
            traces.push(sheet);
            edge_of_trace.push(edge);
        }
        traces.close();
    }
    let borders = Groups::collect(boundary.patches.len(), borders.iter().copied());
    Ok(Graph { points: vertices.points, edges, traces, edge_of_trace, borders })
}

fn is_on_both(input: Input, cut: &Cut, point: Vec3) -> bool {
    cut.patches.iter().all(|&patch| input.boundary.patches[patch as usize].contains(point, input.resolution))
}

/// A stretch of a section that is dropped must be off the patches all along. If it is not, a vertex
/// is missing, and dropping it would hide that two solids overlap.
fn check_dropped(input: Input, cut: &Cut, span: &Span) -> Result<(), Fault> {
    if span.curve.is_line() {
        return Ok(());
    }
    let is_deep = |point: &Vec3| {
        let mut rims = cut.patches.iter().flat_map(|&patch| input.boundary.rims_round(patch));
        is_on_both(input, cut, *point)
            && !rims.any(|rim| rim.span.passes(*point, input.resolution.widest_drift()))
    };
    let stray = (1..=SECTION_SAMPLES).map(|k| span.point_at_share(generic_share(k))).find(is_deep);
    stray.map_or(Ok(()), |point| Err(Check::MissingVertex.at(point)))
}

/// What an open span has beyond its outer stops.
fn tails(span: &Span, stops: &[Stop]) -> impl Iterator<Item = Span> {
    let [start, end] = span.range;
    let ranges =
        [[start, stops.first().map_or(end, |stop| stop.0)], [stops.last().map_or(end, |stop| stop.0), end]];
    ranges
        .into_iter()
        .filter(|[start, end]| !span.closed && start < end)
        .map(|range| Span::open(span.curve.clone(), range))
}

/// The stretches between stops. What lies beyond the outer stops of an open span is dropped.
fn pieces<'a>(span: &'a Span, stops: &'a [Stop]) -> impl Iterator<Item = Piece> + 'a {
    let between = |from: Stop, to: Stop| Piece {
        span: Span::open(span.curve.clone(), [from.0, to.0]),
        ends: Some([from.1, to.1]),
    };
    let closing = span.closed.then(|| match (stops.first(), stops.last()) {
        (Some(&first), Some(&last)) => between(last, (first.0 + span.range[1] - span.range[0], first.1)),
        _ => Piece { span: span.clone(), ends: None },
    });
    stops.windows(2).map(move |pair| between(pair[0], pair[1])).chain(closing)
}

fn sort(stops: &mut [Stop]) {
    stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
}

impl Splitter<'_> {
    fn stops_on_rim(&self, span: &Span, corners: Option<[u32; 2]>, bounds: &Bounds, stops: &mut Vec<Stop>) {
        stops.clear();
        self.tree.search(
            |other| other.overlaps(bounds),
            |vertex| {
                if !corners.is_some_and(|corners| corners.contains(&(vertex as u32))) {
                    stops.extend(
                        span.locate(self.points[vertex], self.input.resolution.reach())
                            .map(|t| (t, vertex as u32)),
                    );
                }
            },
        );
        sort(stops);
        if let Some([first, last]) = corners {
            stops.insert(0, (span.range[0], first));
            stops.push((span.range[1], last));
        }
    }

    fn stops_on_section(&self, cut: &Cut, span: &Span, stops: &mut Vec<Stop>) {
        let resolution = self.input.resolution;
        let bounds = span.rough_bounds().padded(resolution.widest_drift()).intersection(cut.bounds);
        let ends = (!span.closed).then(|| span.range.map(|t| (t, span.curve.point(t))));
        let [a, b] = cut.patches.map(|patch| self.input.sheets.surface_of(patch));
        // Where the surfaces cross at a shallow angle, rounding alone parts a vertex from the curve.
        let has_drifted = |point: Vec3, distance: f64| {
            let ((from_a, normal_a), (from_b, normal_b)) = (a.probe(point), b.probe(point));
            from_a.abs().max(from_b.abs()) <= resolution.drift(1.0)
                && distance <= resolution.drift(normal_a.cross(normal_b).length())
        };
        stops.clear();
        self.tree.search(
            |other| other.overlaps(&bounds),
            |vertex| {
                let (point, count) = (self.points[vertex], stops.len());
                let at_ends = ends
                    .iter()
                    .flatten()
                    .filter(|end| end.1.distance_squared(point) <= resolution.length.powi(2));
                stops.extend(at_ends.map(|end| (end.0, vertex as u32)));
                if stops.len() == count
                    && let Some((t, distance)) = span.curve.locate(point, resolution.widest_drift())
                    && (distance <= resolution.reach()
                        || (!cut.section.tangent && has_drifted(point, distance)))
                {
                    stops.extend(span.admit(t).map(|t| (t, vertex as u32)));
                }
            },
        );
        sort(stops);
    }

    fn lay_on(&mut self, edge: u32, patch: u32) {
        let (sheets, sheet) = (&mut self.sheets[edge as usize], self.input.sheets.of_patch[patch as usize]);
        if !sheets.contains(&sheet) {
            sheets.push(sheet);
        }
    }

    /// Beside a tangency, part of a rim or a section can lie in a surface that the whole of it does
    /// not. That sheet then has other edges at both of its vertices.
    fn lay_on_tangent_sheets(&mut self) {
        let at_vertices = self.edges.iter().zip(0..).filter_map(|(piece, edge)| Some((piece.ends?, edge)));
        let at_vertices = at_vertices.flat_map(|(ends, edge)| ends.map(|vertex| (vertex as usize, edge)));
        let edges_at: Groups<u32> = Groups::collect(self.points.len(), at_vertices);
        let mut sheets_at = Groups::with_capacity(4 * self.points.len());
        let mut here: SmallVec<[u32; 8]> = SmallVec::new();
        for vertex in 0..self.points.len() {
            here.clear();
            for &sheet in edges_at[vertex].iter().flat_map(|&edge| &self.sheets[edge as usize]) {
                if !here.contains(&sheet) {
                    here.push(sheet);
                    sheets_at.push(sheet);
                }
            }
            sheets_at.close();
        }
        for (piece, own) in self.edges.iter().zip(&mut self.sheets) {
            let Some([start, end]) = piece.ends else { continue };
            for &sheet in &sheets_at[start as usize] {
                let surface = &self.input.sheets.surfaces[sheet as usize];
                let is_on = |k| {
                    self.input
                        .resolution
                        .is_zero(surface.distance(piece.span.point_at_share(generic_share(k))))
                };
                if !own.contains(&sheet) && sheets_at[end as usize].contains(&sheet) && (0..4).all(is_on) {
                    own.push(sheet);
                }
            }
        }
    }

    /// The edge that a piece is, old or new, and whether the two run the same way. None for a
    /// piece that has shrunk into its vertex.
    fn intern(&mut self, piece: Piece) -> Option<(u32, bool)> {
        let resolution = self.input.resolution;
        let edge = self.edges.len() as u32;
        let previous = if let Some([start, end]) = piece.ends {
            if start == end && piece.span.rough_length() <= resolution.clearance() {
                return None;
            }
            let lower = start.min(end) as usize;
            if let Some(found) = self.find_in_chain(self.last_at_vertex[lower], &piece) {
                return Some(found);
            }
            std::mem::replace(&mut self.last_at_vertex[lower], edge)
        } else {
            let (reach, margin) = (piece.span.extent(generic_direction(0))[1], resolution.clearance());
            let [low, own, high] =
                [-margin, 0.0, margin].map(|shift| ((reach + shift) / (256.0 * margin)) as i64);
            let found = (low..=high).find_map(|key| self.find_in_chain(*self.last_closed.get(&key)?, &piece));
            if found.is_some() {
                return found;
            }
            self.last_closed.insert(own, edge).unwrap_or(NONE)
        };
        self.previous.push(previous);
        self.edges.push(piece);
        self.sheets.push(SmallVec::new());
        Some((edge, true))
    }

    fn find_in_chain(&self, mut edge: u32, piece: &Piece) -> Option<(u32, bool)> {
        while edge != NONE {
            let (other, limit) = (&self.edges[edge as usize], self.input.resolution.clearance());
            if let Some(is_forward) =
                Span::coincide((&other.span, other.ends), (&piece.span, piece.ends), limit)
            {
                return Some((edge, is_forward));
            }
            edge = self.previous[edge as usize];
        }
        None
    }
}

//! Splits rims and sections at the vertices on them, and merges the pieces that coincide.
//!
//! ```text
//!   . . . . o-----------o . . . . . o------o . . . .    a section, and its stops
//!    tail       kept       dropped    kept    tail      kept pieces are on both patches
//! ```

mod loose;
mod stops;
mod store;

use index_vec::IndexVec;

use self::loose::{Loose, note_gap};
use self::stops::{Locator, Stop, gather, sort};
use self::store::{Store, placed};
use super::Input;
use super::cuts::{Cut, Cuts};
use super::graph::{Border, Graph, Piece};
use super::indices::{EdgeIndex, SheetIndex, VertexIndex};
use super::vertices::Vertices;
use crate::Vec3;
use crate::error::{Check, Fault};
use crate::geometry::Span;
use crate::numeric::generic_share;
use crate::shape::boundary::{PatchIndex, RimIndex};
use crate::space::groups::Groups;
use crate::space::indices;
use crate::watch::Stage;

/// How many points of a stretch are tested against a patch or a surface.
const SECTION_SAMPLES: usize = 4;
/// How many cuts are split before their pieces are merged, which bounds the memory that those take.
const WAVE: usize = 1024;

/// The pieces of some sections, by chunks, each with its cut and its [reach](placed).
type Wave<'a> = Vec<Vec<(&'a Cut, (Piece, f64))>>;

/// What stays as it is while the edges are gathered.
struct Splitter<'a> {
    input: Input<'a>,
    vertices: &'a Vertices,
    cuts: &'a Cuts,
    locator: Locator<'a>,
    heads: IndexVec<VertexIndex, VertexIndex>,
    loose: Loose,
}

pub fn split(input: Input, vertices: Vertices, cuts: &Cuts) -> Result<Graph, Fault> {
    let Input { boundary, sheets, threads, .. } = input;
    let capacity = boundary.rims.len() + 3 * vertices.points.len() + cuts.len();
    let locator = Locator::new(input, &vertices);
    let heads = locator.cluster_heads();
    let mut splitter = Splitter { input, vertices: &vertices, cuts, locator, heads, loose: Loose::default() };
    let stops = splitter.stops_on_rims()?;
    let loose_rims = boundary.rims.iter_enumerated().filter(|(_, rim)| rim.span.gap() > 0.0);
    splitter.loose =
        Loose::new(loose_rims.map(|(index, rim)| (rim.patches.map(|k| sheets.of_patch[k]), &stops[index])));

    // Merging takes one thread, and the others meanwhile split the next wave.
    let (mut store, mut meetings) =
        (Store::new(input, &vertices.points, capacity), Vec::with_capacity(capacity));
    let (borders, mut wave) =
        threads.both(|| splitter.merge_rims(&stops, &mut store, &mut meetings), || splitter.wave(0));
    for first in (0..cuts.len()).step_by(WAVE) {
        let kept = wave?;
        let merge = || {
            for (cut, piece) in kept.into_iter().flatten() {
                if let Some((edge, _)) = store.intern(piece, cut.resolution) {
                    meetings.push((edge, cut.patches.map(|patch| sheets.of_patch[patch])));
                    cut.patches.iter().for_each(|&patch| store.lay_on(edge, patch));
                }
            }
        };
        ((), wave) = threads.both(merge, || splitter.wave(first + WAVE));
    }
    let (edges_at, borders) = threads.both(
        || store.edges_by_vertex(),
        || Groups::collect(boundary.patches.len(), borders.iter().copied()),
    );
    store.lay_on_tangent_sheets(&edges_at)?;
    store.lift_spurs(&edges_at);
    for &(vertex, sheet) in &vertices.piercings {
        let vertex = splitter.heads.get(vertex).copied().unwrap_or(vertex);
        if !edges_at[vertex].iter().any(|&edge| store.sheets[edge].contains(&sheet)) {
            return Err(Check::MissedSection.at(vertices.points[vertex]));
        }
    }
    store.lay_tracks();
    let Store { edges, sheets: sheets_of_edge, .. } = store;
    let (mut sheets, mut edge_of_trace) =
        (Groups::with_capacity(3 * edges.len()), IndexVec::with_capacity(3 * edges.len()));
    for (edge, own) in sheets_of_edge.iter_enumerated() {
        for &sheet in own {
            sheets.push(sheet);
            edge_of_trace.push(edge);
        }
        sheets.close();
    }
    Ok(Graph { points: vertices.points, edges, sheets, edge_of_trace, meetings, borders, edges_at })
}

impl<'a> Splitter<'a> {
    /// Of the rims and the cuts, for the watch.
    fn count(&self) -> usize {
        self.input.boundary.rims.len() + self.cuts.len()
    }

    fn stops_on_rims(&self) -> Result<Groups<RimIndex, Stop>, Fault> {
        let (Input { boundary, watch, threads, .. }, vertices) = (self.input, self.vertices);
        let stops =
            threads.in_chunks((watch, Stage::Edges), (0..boundary.rims.len(), self.count()), |chunk| {
                let (mut all, mut stops) =
                    (Groups::<RimIndex, Stop>::with_capacity(2 * chunk.len()), Vec::new());
                for index in indices::<RimIndex>(chunk) {
                    let rim = &boundary.rims[index];
                    let corners = rim.corners.map(|corners| corners.map(|corner| vertices.of_corner[corner]));
                    self.locator.stops_on_rim(rim, corners, &vertices.rim_bounds[index], &mut stops);
                    gather(&mut stops, &self.heads);
                    stops.iter().for_each(|&stop| all.push(stop));
                    all.close();
                }
                Ok(all)
            });
        stops.map(Groups::joined)
    }

    /// Returns the borders of the patches.
    fn merge_rims(
        &self,
        stops: &Groups<RimIndex, Stop>,
        store: &mut Store,
        meetings: &mut Vec<(EdgeIndex, [SheetIndex; 2])>,
    ) -> Vec<(PatchIndex, Border)> {
        let (Input { boundary, sheets, resolutions, .. }, vertices) = (self.input, self.vertices);
        let mut borders = Vec::with_capacity(2 * (stops.values().len() + stops.len()));
        for (index, rim) in boundary.rims.iter_enumerated() {
            let with_loose = (!self.loose.is_empty() && !sheets.declared.is_empty())
                .then(|| self.locator.with_loose_stops(&self.loose, (index, vertices), &stops[index]))
                .flatten();
            let (hosts, own_sheets) =
                (&vertices.hosts[index], rim.patches.map(|patch| sheets.of_patch[patch]));
            for mut piece in pieces(&rim.span, with_loose.as_deref().unwrap_or(&stops[index])) {
                with_loose.iter().for_each(|_| note_gap(&mut piece, &vertices.points, resolutions.nominal));
                let needs_place = !(hosts.is_empty() && resolutions.is_uniform());
                let middle = if needs_place { piece.span.generic_place().0 } else { Vec3::ZERO };
                let resolution = self.input.resolution_on(rim, middle);
                let Some((edge, is_forward)) = store.intern(placed(piece), resolution) else { continue };
                meetings.push((edge, own_sheets));
                for (patch, is_left) in [(rim.patches[0], true), (rim.patches[1], false)] {
                    store.lay_on(edge, patch);
                    borders.push((
                        patch,
                        Border { edge, on_left: (is_left == is_forward) == sheets.outward[patch] },
                    ));
                }
                for &host in hosts {
                    if boundary.patches[host]
                        .contains(middle, self.input.resolution_of(&[rim.patches[0], host]))
                    {
                        store.lay_on(edge, host);
                    }
                }
            }
        }
        borders
    }

    /// Splits the sections of the cuts from `first` on.
    fn wave(&self, first: usize) -> Result<Wave<'a>, Fault> {
        let (input, points, rims) = (self.input, &self.vertices.points, self.input.boundary.rims.len());
        let items = self.count().min(rims + first)..self.count().min(rims + first + WAVE);
        input.threads.in_chunks((input.watch, Stage::Edges), (items, self.count()), |chunk| {
            let (mut kept, mut stops) = (Vec::with_capacity(2 * chunk.len()), Vec::new());
            for cut in chunk.map(|item| &self.cuts.raw[item - rims]) {
                input.watch.proceed()?;
                for span in &cut.section.curves {
                    self.locator.stops_on_section(cut, span, &mut stops);
                    let (place, curves) =
                        ((cut.patches, &cut.bounds, cut.resolution), (span, &cut.section.curves[..]));
                    let is_loose = !self.loose.is_empty()
                        && self.loose.add_stops((input, points), place, curves, &mut stops);
                    if is_loose {
                        sort(&mut stops);
                    }
                    gather(&mut stops, &self.heads);
                    if !span.curve.is_line() {
                        tails(span, &stops).try_for_each(|tail| check_dropped(input, cut, &tail))?;
                    }
                    for mut piece in pieces(span, &stops) {
                        if is_on_both(input, cut, piece.span.generic_place().0) {
                            if is_loose {
                                note_gap(&mut piece, points, cut.resolution);
                            }
                            kept.push((cut, placed(piece)));
                        } else {
                            check_dropped(input, cut, &piece.span)?;
                        }
                    }
                }
            }
            Ok(kept)
        })
    }
}

/// Away from where they are declared to meet.
fn is_on_both(input: Input, cut: &Cut, point: Vec3) -> bool {
    let sine =
        || input.sheets.surface_of(cut.patches[0]).sine_with(input.sheets.surface_of(cut.patches[1]), point);
    cut.patches.iter().all(|&patch| input.boundary.patches[patch].contains(point, cut.resolution))
        && !input.sheets.explain(cut.patches, point, sine, cut.resolution)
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
            && !rims.any(|rim| rim.span.passes(*point, cut.resolution.widest_drift() + 4.0 * rim.span.gap()))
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
    let count = if span.closed { stops.len().max(1) } else { stops.len().saturating_sub(1) };
    (0..count).map(move |place| {
        let Some(&from) = stops.get(place) else { return Piece { span: span.clone(), ends: None } };
        let to =
            stops.get(place + 1).copied().unwrap_or((stops[0].0 + span.range[1] - span.range[0], stops[0].1));
        Piece { span: span.part([from.0, to.0], false), ends: Some([from.1, to.1]) }
    })
}

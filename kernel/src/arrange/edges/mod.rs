//! Splits rims and sections at the vertices on them, and merges the pieces that coincide.
//!
//! ```text
//!   . . . . o-----------o . . . . . o------o . . . .    a section, and its stops
//!    tail       kept       dropped    kept    tail      kept pieces are on both patches
//! ```

mod loose;

use index_vec::{IndexSlice, IndexVec, index_vec};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::loose::{Loose, note_gap};
use super::Input;
use super::cuts::{Cut, Cuts};
use super::graph::{Border, Graph, Piece};
use super::indices::{EdgeIndex, SheetIndex, VertexIndex};
use super::vertices::{Origins, Vertices};
use crate::error::{Check, Fault};
use crate::geometry::{Curve, Span};
use crate::measure::free::note;
use crate::numeric::{generic_direction, generic_share};
use crate::resolution::{LONGEST_SPUR, MOST_HEALING, Resolution};
use crate::shape::boundary::{PatchIndex, Rim, RimIndex};
use crate::space::groups::Groups;
use crate::space::indices;
use crate::space::sets::Sets;
use crate::space::tree::Tree;
use crate::watch::Stage;
use crate::{Bounds, Vec3};

/// A parameter, and the vertex there.
type Stop = (f64, VertexIndex);

/// How many points of a stretch are tested against a patch or a surface.
const SECTION_SAMPLES: usize = 4;
/// Up to this many vertices, it is quicker to try those in a box than to prune them by the curve.
const FEW_VERTICES: usize = 256;
/// The width of a bucket of closed edges, in clearances. Few then need a look into the next.
const BUCKET_WIDTH: f64 = 256.0;
/// How many cuts are split before their pieces are merged, which bounds the memory that those take.
const WAVE: usize = 2048;

/// An edge's place in its chain. Most of a chain is passed over without a look at the edges.
struct Link {
    previous: Option<EdgeIndex>,
    upper_vertex: Option<VertexIndex>,
}

struct Splitter<'a> {
    input: Input<'a>,
    points: &'a IndexSlice<VertexIndex, [Vec3]>,
    found_on: &'a Origins,
    tree: Tree,
    edges: IndexVec<EdgeIndex, Piece>,
    sheets: IndexVec<EdgeIndex, SmallVec<[SheetIndex; 4]>>,
    /// Edges that might coincide are chained: those with the same lower vertex, and closed ones
    /// that reach equally far in a fixed direction.
    links: IndexVec<EdgeIndex, Link>,
    last_at_vertex: IndexVec<VertexIndex, Option<EdgeIndex>>,
    last_closed: FxHashMap<i64, EdgeIndex>,
}

pub fn split(input: Input, vertices: Vertices, cuts: &Cuts) -> Result<Graph, Fault> {
    let Input { boundary, sheets, resolutions, watch, threads } = input;
    let capacity = boundary.rims.len() + 3 * vertices.points.len() + cuts.len();
    let mut splitter = Splitter {
        input,
        points: &vertices.points,
        found_on: &vertices.found_on,
        tree: Tree::new(vertices.points.iter().map(|&point| Bounds::between(point, point))),
        edges: IndexVec::with_capacity(capacity),
        sheets: IndexVec::with_capacity(capacity),
        links: IndexVec::with_capacity(capacity),
        last_at_vertex: index_vec![None; vertices.points.len()],
        last_closed: FxHashMap::with_capacity_and_hasher(boundary.rims.len(), Default::default()),
    };
    let heads = splitter.cluster_heads();
    let mut borders = Vec::with_capacity(2 * capacity);
    let mut meetings = Vec::with_capacity(capacity);
    let count = boundary.rims.len() + cuts.len();
    let stops = threads.in_chunks((watch, Stage::Edges), (0..boundary.rims.len(), count), |chunk| {
        let (mut all, mut stops) = (Groups::<RimIndex, Stop>::with_capacity(2 * chunk.len()), Vec::new());
        for index in indices::<RimIndex>(chunk) {
            let rim = &boundary.rims[index];
            let corners = rim.corners.map(|corners| corners.map(|corner| vertices.of_corner[corner]));
            splitter.stops_on_rim(rim, corners, &vertices.rim_bounds[index], &mut stops);
            gather(&mut stops, &heads);
            stops.iter().for_each(|&stop| all.push(stop));
            all.close();
        }
        Ok(all)
    });
    let stops = Groups::joined(stops?);
    let loose_rims = boundary.rims.iter_enumerated().filter(|(_, rim)| rim.span.gap() > 0.0);
    let loose =
        Loose::new(loose_rims.map(|(index, rim)| (rim.patches.map(|k| sheets.of_patch[k]), &stops[index])));
    for (index, rim) in boundary.rims.iter_enumerated() {
        let with_loose = (!loose.is_empty() && !sheets.declared.is_empty())
            .then(|| splitter.with_loose_stops(&loose, (index, &vertices), &stops[index]))
            .flatten();
        for mut piece in pieces(&rim.span, with_loose.as_deref().unwrap_or(&stops[index])) {
            with_loose.iter().for_each(|_| note_gap(&mut piece, &vertices.points, resolutions.nominal));
            let needs_place = !(vertices.hosts[index].is_empty() && resolutions.is_uniform());
            let middle = if needs_place { piece.span.generic_place().0 } else { Vec3::ZERO };
            let resolution = resolutions.on_solid(boundary.patches[rim.patches[0]].solid, middle);
            let Some((edge, is_forward)) = splitter.intern(placed(piece), resolution) else { continue };
            meetings.push((edge, rim.patches.map(|patch| sheets.of_patch[patch])));
            for (patch, is_left) in [(rim.patches[0], true), (rim.patches[1], false)] {
                splitter.lay_on(edge, patch);
                borders.push((
                    patch,
                    Border { edge, on_left: (is_left == is_forward) == sheets.outward[patch] },
                ));
            }
            for &host in &vertices.hosts[index] {
                if boundary.patches[host].contains(middle, input.resolution_of(&[rim.patches[0], host])) {
                    splitter.lay_on(edge, host);
                }
            }
        }
    }
    for first in (boundary.rims.len()..count).step_by(WAVE) {
        let kept =
            threads.in_chunks((watch, Stage::Edges), (first..count.min(first + WAVE), count), |chunk| {
                let (mut kept, mut stops) = (Vec::with_capacity(chunk.len()), Vec::new());
                for cut in chunk.map(|item| &cuts.raw[item - boundary.rims.len()]) {
                    watch.proceed()?;
                    for span in &cut.section.curves {
                        splitter.stops_on_section(cut, span, &mut stops);
                        let (place, curves) =
                            ((cut.patches, &cut.bounds, cut.resolution), (span, &cut.section.curves[..]));
                        let is_loose = !loose.is_empty()
                            && loose.add_stops((input, &vertices.points), place, curves, &mut stops);
                        if is_loose {
                            sort(&mut stops);
                        }
                        gather(&mut stops, &heads);
                        if !span.curve.is_line() {
                            tails(span, &stops).try_for_each(|tail| check_dropped(input, cut, &tail))?;
                        }
                        for mut piece in pieces(span, &stops) {
                            if is_on_both(input, cut, piece.span.generic_place().0) {
                                if is_loose {
                                    note_gap(&mut piece, &vertices.points, cut.resolution);
                                }
                                kept.push((cut, placed(piece)));
                            } else {
                                check_dropped(input, cut, &piece.span)?;
                            }
                        }
                    }
                }
                Ok(kept)
            })?;
        for (cut, piece) in kept.into_iter().flatten() {
            if let Some((edge, _)) = splitter.intern(piece, cut.resolution) {
                meetings.push((edge, cut.patches.map(|patch| sheets.of_patch[patch])));
                cut.patches.iter().for_each(|&patch| splitter.lay_on(edge, patch));
            }
        }
    }
    let edges_at = splitter.edges_by_vertex();
    splitter.lay_on_tangent_sheets(&edges_at);
    splitter.lift_spurs(&edges_at);
    for &(vertex, sheet) in &vertices.piercings {
        let vertex = heads.get(vertex).copied().unwrap_or(vertex);
        if !edges_at[vertex].iter().any(|&edge| splitter.sheets[edge].contains(&sheet)) {
            return Err(Check::MissedSection.at(vertices.points[vertex]));
        }
    }
    splitter.lay_tracks();
    let Splitter { edges, sheets: sheets_of_edge, .. } = splitter;
    let (mut sheets, mut edge_of_trace) =
        (Groups::with_capacity(3 * edges.len()), IndexVec::with_capacity(3 * edges.len()));
    for (edge, own) in sheets_of_edge.iter_enumerated() {
        for &sheet in own {
            sheets.push(sheet);
            edge_of_trace.push(edge);
        }
        sheets.close();
    }
    let borders = Groups::collect(boundary.patches.len(), borders.iter().copied());
    Ok(Graph { points: vertices.points, edges, sheets, edge_of_trace, meetings, borders, edges_at })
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

/// With how far it reaches in a fixed direction, if it is closed. That is dear on a traced curve.
#[inline]
fn placed(piece: Piece) -> (Piece, f64) {
    let reach = if piece.ends.is_none() { piece.span.reach(generic_direction(0)) } else { 0.0 };
    (piece, reach)
}

/// Puts each stop at the head of its cluster, if it has one.
#[inline]
fn gather(stops: &mut [Stop], heads: &IndexSlice<VertexIndex, [VertexIndex]>) {
    stops.iter_mut().for_each(|stop| stop.1 = heads.get(stop.1).copied().unwrap_or(stop.1));
}

fn sort(stops: &mut [Stop]) {
    stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
}

impl Splitter<'_> {
    /// The first vertex of each one's cluster. Empty where no retry asks for clusters.
    fn cluster_heads(&self) -> IndexVec<VertexIndex, VertexIndex> {
        let resolutions = self.input.resolutions;
        if resolutions.is_uniform() {
            return IndexVec::new();
        }
        let mut clusters = Sets::new(self.points.len());
        for (vertex, &point) in self.points.iter_enumerated() {
            let resolution = resolutions.near(point);
            let reach = Bounds::around(point, Vec3::splat(resolution.clearance()));
            let join = |other: usize| {
                if self.points.raw[other].distance(point) <= resolution.clearance() {
                    clusters.join(vertex.index(), other);
                }
            };
            self.tree.search(|bounds| resolution.clusters && bounds.overlaps(&reach), join);
        }
        self.points.indices().map(|vertex| VertexIndex::new(clusters.find(vertex.index()))).collect()
    }

    /// Visits the vertices in a box that may be within `margin` of a curve on two patches. The box of a
    /// slanted or a curved edge holds far more vertices than that.
    #[inline]
    fn search(
        &self,
        (curve, patches): (&Curve, [PatchIndex; 2]),
        (bounds, margin): (&Bounds, f64),
        visit: &mut dyn FnMut(VertexIndex),
    ) {
        let visit = |vertex: usize| visit(VertexIndex::new(vertex));
        let long_sides = (bounds.max - bounds.min).cmpgt(Vec3::splat(4.0 * margin)).bitmask().count_ones();
        if long_sides <= 1 || self.points.len() <= FEW_VERTICES {
            return self.tree.search(|other| other.overlaps(bounds), visit);
        }
        match curve {
            Curve::Line { origin, direction } => {
                self.tree.search(
                    |other| other.overlaps(bounds) && other.nears_line(*origin, *direction, margin),
                    visit,
                );
            }
            Curve::Circle(conic) | Curve::Ellipse(conic) => {
                let (normal, [a, b]) = (conic.normal().normalize(), [conic.u.length(), conic.v.length()]);
                let radii = [a.min(b) - margin, a.max(b) + margin];
                self.tree.search(
                    |other| other.overlaps(bounds) && other.nears_ring((conic.centre, normal), radii, margin),
                    visit,
                );
            }
            _ => {
                let surfaces = patches.map(|patch| self.input.sheets.surface_of(patch));
                self.tree.search(
                    |other| {
                        other.overlaps(bounds)
                            && surfaces.iter().all(|surface| surface.may_meet(other, margin))
                    },
                    visit,
                );
            }
        }
    }

    fn stops_on_rim(
        &self,
        rim: &Rim,
        corners: Option<[VertexIndex; 2]>,
        bounds: &Bounds,
        stops: &mut Vec<Stop>,
    ) {
        let (span, solid) = (&rim.span, self.input.boundary.patches[rim.patches[0]].solid);
        stops.clear();
        let margin = self.input.resolutions.nominal.widest_drift() + span.gap();
        self.search((&span.curve, rim.patches), (bounds, margin), &mut |vertex| {
            if !corners.is_some_and(|corners| corners.contains(&vertex)) {
                let point = self.points[vertex];
                let reach = self.input.resolutions.on_solid(solid, point).reach();
                stops.extend(span.locate(point, reach).map(|t| (t, vertex)));
            }
        });
        sort(stops);
        if let Some([first, last]) = corners {
            stops.insert(0, (span.range[0], first));
            stops.push((span.range[1], last));
        }
    }

    /// The stops of a rim that lies on the sheet of another solid's loose rim, if that gives it more.
    fn with_loose_stops(
        &self,
        loose: &Loose,
        (index, vertices): (RimIndex, &Vertices),
        stops: &[Stop],
    ) -> Option<Vec<Stop>> {
        let Input { boundary, resolutions, .. } = self.input;
        let (rim, bounds) = (&boundary.rims[index], vertices.rim_bounds[index].padded(MOST_HEALING));
        let (mut all, place) = (stops.to_vec(), (rim.patches, &bounds, resolutions.nominal));
        loose.add_stops((self.input, self.points), place, (&rim.span, &[]), &mut all).then_some(())?;
        let corners =
            &vertices.of_corner[boundary.bodies[boundary.patches[rim.patches[0]].solid].corners.clone()];
        let is_inside = |stop: &Stop| rim.span.closed || !rim.span.range.contains(&stop.0);
        let mut more = all.split_off(stops.len());
        more.retain(|stop| is_inside(stop) && !corners.raw.contains(&stop.1));
        all.extend(&more);
        sort(&mut all);
        (!more.is_empty()).then_some(all)
    }

    /// The later steps all read an edge's course in the charts of its free-form sheets.
    fn lay_tracks(&mut self) {
        let surfaces = &self.input.sheets.surfaces;
        if surfaces.iter().any(|surface| surface.is_free()) {
            for (piece, sheets) in self.edges.iter_mut().zip(&self.sheets) {
                let ends = piece.ends.map(|ends| ends.map(|vertex| self.points[vertex]));
                let free = sheets.iter().map(|&sheet| &surfaces[sheet]).filter(|surface| surface.is_free());
                free.for_each(|surface| note(&mut piece.span, ends, surface));
            }
        }
    }

    fn stops_on_section(&self, cut: &Cut, span: &Span, stops: &mut Vec<Stop>) {
        let resolution = cut.resolution;
        let bounds = span.rough_bounds().padded(resolution.widest_drift()).intersection(cut.bounds);
        let ends = (!span.closed).then(|| {
            [
                (span.range[0], span.curve.point(span.range[0])),
                (span.range[1], span.curve.point(span.range[1])),
            ]
        });
        let [a, b] = cut.patches.map(|patch| self.input.sheets.surface_of(patch));
        // Where the surfaces cross at a shallow angle, rounding alone parts a vertex from the curve.
        let has_drifted = |vertex: VertexIndex, distance: f64| {
            let origin = (vertex, cut.patches.map(|patch| self.input.sheets.of_patch[patch]));
            let point = self.points[vertex];
            let ((from_a, normal_a), (from_b, normal_b)) = (a.probe(point), b.probe(point));
            from_a.abs().max(from_b.abs()) <= resolution.drift(1.0)
                && distance <= resolution.drift(normal_a.cross(normal_b).length())
                && (resolution.gathers_strays || self.found_on.contains(&origin))
// Beside a singular point, it may be on another branch.
&& !cut.section.curves.iter().any(|other| other.passes(point, 0.5 * distance))
        };
        stops.clear();
        self.search((&span.curve, cut.patches), (&bounds, resolution.widest_drift()), &mut |vertex| {
            let (point, count) = (self.points[vertex], stops.len());
            for end in ends.as_ref().map_or(&[][..], |ends| ends) {
                if end.1.distance_squared(point) <= resolution.length * resolution.length {
                    stops.push((end.0, vertex));
                }
            }
            if stops.len() == count
                && let Some((t, distance)) = span.curve.locate(point, resolution.widest_drift())
                && (distance <= resolution.reach() || (!cut.section.tangent && has_drifted(vertex, distance)))
            {
                stops.extend(span.admit(t).map(|t| (t, vertex)));
            }
        });
        sort(stops);
    }

    #[inline]
    fn lay_on(&mut self, edge: EdgeIndex, patch: PatchIndex) {
        let (sheets, sheet) = (&mut self.sheets[edge], self.input.sheets.of_patch[patch]);
        if sheets.iter().all(|&known| known != sheet) {
            sheets.push(sheet);
        }
    }

    fn edges_by_vertex(&self) -> Groups<VertexIndex, EdgeIndex> {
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
    fn lift_spurs(&mut self, edges_at: &Groups<VertexIndex, EdgeIndex>) {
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
    fn lay_on_tangent_sheets(&mut self, edges_at: &Groups<VertexIndex, EdgeIndex>) {
        let mut sheets_at: Groups<VertexIndex, SheetIndex> = Groups::with_capacity(4 * self.points.len());
        let mut here = Vec::new();
        for vertex in self.points.indices() {
            here.clear();
            for &edge in &edges_at[vertex] {
                for &sheet in &self.sheets[edge] {
                    if here.iter().all(|&known| known != sheet) {
                        here.push(sheet);
                    }
                }
            }
            here.iter().for_each(|&sheet| sheets_at.push(sheet));
            sheets_at.close();
        }
        for (piece, own) in self.edges.iter().zip(&mut self.sheets) {
            let Some([start, end]) = piece.ends else { continue };
            let (at_start, at_end) = (&sheets_at[start], &sheets_at[end]);
            // Most edges have only their own sheets at both ends.
            if at_start.iter().filter(|sheet| at_end.iter().any(|other| other == *sheet)).count() == own.len()
            {
                continue;
            }
            for &sheet in at_start {
                let is_on = |k| {
                    let point = piece.span.point_at_share(generic_share(k));
                    let resolution = self.input.resolutions.near(point);
                    resolution.follows_strips
                        && resolution.is_zero(self.input.sheets.surfaces[sheet].distance(point))
                };
                if !own.contains(&sheet) && at_end.contains(&sheet) && (0..SECTION_SAMPLES).all(is_on) {
                    own.push(sheet);
                }
            }
        }
    }

    /// The edge that a piece is, old or new, and whether the two run the same way. None for a
    /// piece that has shrunk into its vertex.
    fn intern(&mut self, (piece, reach): (Piece, f64), resolution: Resolution) -> Option<(EdgeIndex, bool)> {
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

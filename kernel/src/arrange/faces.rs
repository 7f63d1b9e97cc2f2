//! Measures each face, and finds the patches that cover it.

use std::sync::OnceLock;

use index_vec::{IndexVec, index_vec};

use super::Input;
use super::graph::Graph;
use super::indices::{EdgeIndex, HalfIndex, LoopIndex, RegionIndex, SheetIndex, TraceIndex, VertexIndex};
use super::loops::Loops;
use super::threads::joined;
use crate::error::{Check, Fault};
use crate::geometry::Surface;
use crate::measure::area::EdgeMeasurer;
use crate::measure::face::{EdgeTerms, Measure};
use crate::measure::free::fills_outline;
use crate::measure::{sliver, whole_surface};
use crate::model::store::Sources;
use crate::resolution::AREA_UNDERSHOOT;
use crate::shape::boundary::PatchIndex;
use crate::space::groups::Groups;
use crate::space::indices;
use crate::watch::Stage;
use crate::{FaceSource, OwnerId, Side, Vec3};

/// The regions of the sheets. One becomes a face of the model if it has sources.
pub struct Faces {
    pub sheets: IndexVec<RegionIndex, SheetIndex>,
    pub sources: IndexVec<RegionIndex, Sources>,
    /// Whether each has sources. Most steps ask only that, and this stays in the cache.
    pub is_covered: IndexVec<RegionIndex, bool>,
    /// Of the regions that are covered, or on a closed surface. The others' mean nothing.
    pub measures: IndexVec<RegionIndex, Measure>,
    pub of_half: IndexVec<HalfIndex, RegionIndex>,
    pub loops: Groups<RegionIndex, LoopIndex>,
    /// The regions of each sheet that is a closed surface.
    round: Groups<SheetIndex, RegionIndex>,
}

/// What each edge adds to the faces beside it.
pub struct Terms {
    area_and_flux: IndexVec<TraceIndex, [f64; 2]>,
    /// The ends stand beside the bulge, so that a sum need not fetch the whole edge.
    ends_and_bulges: IndexVec<EdgeIndex, (Option<[VertexIndex; 2]>, Vec3)>,
}

impl Faces {
    pub fn halves<'a>(
        &'a self,
        region: RegionIndex,
        loops: &'a Loops,
    ) -> impl Iterator<Item = HalfIndex> + 'a {
        self.loops[region].iter().flat_map(|&index| &loops.halves[index]).copied()
    }
}

/// The regions, with neither sources nor measures yet.
fn regions(input: Input, graph: &Graph, loops: &Loops, of_loop: &IndexVec<LoopIndex, RegionIndex>) -> Faces {
    let surfaces = &input.sheets.surfaces;
    let list = || {
        let mut sheets: IndexVec<RegionIndex, SheetIndex> = IndexVec::with_capacity(of_loop.len());
        let mut has_edges: IndexVec<SheetIndex, bool> = index_vec![false; surfaces.len()];
        // Regions are numbered in the order of their first loops.
        for (index, &region) in of_loop.iter_enumerated() {
            if region == sheets.next_idx() {
                let sheet = graph.sheet(loops.halves[index][0].trace());
                sheets.push(sheet);
                has_edges[sheet] = true;
            }
        }
        let is_closed: IndexVec<SheetIndex, bool> = surfaces.iter().map(Surface::is_closed).collect();
        sheets.extend(surfaces.indices().filter(|&sheet| !has_edges[sheet] && is_closed[sheet]));
        let has_round = is_closed.contains(&true);
        let by_sheet =
            sheets.iter_enumerated().take_while(|_| has_round).map(|(index, &sheet)| (sheet, index));
        let round = Groups::collect(surfaces.len(), by_sheet.filter(|&(sheet, _)| is_closed[sheet]));
        let by_region = of_loop.iter_enumerated().map(|(index, &region)| (region, index));
        (Groups::collect(sheets.len(), by_region), round, sheets)
    };
    let ((loops, round, sheets), of_half) =
        input.threads.both(list, || loops.of_half.iter().map(|&index| of_loop[index]).collect());
    let (sources, is_covered, measures) = Default::default();
    Faces { sheets, sources, is_covered, measures, of_half, loops, round }
}

pub fn find(
    input: Input,
    (graph, loops): (&Graph, &Loops),
    of_loop: IndexVec<LoopIndex, RegionIndex>,
    terms: Terms,
) -> Result<Faces, Fault> {
    let (surfaces, mut faces) = (&input.sheets.surfaces, regions(input, graph, loops, &of_loop));
    let is_covered: OnceLock<IndexVec<RegionIndex, bool>> = OnceLock::new();
    let covering = || {
        let (sources, are_covered) = cover(input, graph, loops, &faces);
        is_covered.get_or_init(|| are_covered);
        sources
    };
    // Covering takes one thread. Until it is done, the others measure every region.
    let may_be_covered = |region: RegionIndex| is_covered.get().is_none_or(|all| all[region]);
    let (sources, measures) =
        input.threads.both(covering, || sum_terms(input, (graph, loops), (&terms, &faces), may_be_covered));
    (faces.sources, faces.measures) = (sources, measures?);
    faces.is_covered = is_covered.into_inner().unwrap_or_default();
    for (sheet, surface) in surfaces.iter_enumerated().filter(|entry| !faces.round[entry.0].is_empty()) {
        settle_whole_turns(surface, &faces.round[sheet], &mut faces.measures);
    }
    remeasure_slivers(input, graph, loops, &mut faces)?;
    check_outlines(input, graph, loops, &faces).map(|()| faces)
}

/// Of the free-form faces.
fn check_outlines(input: Input, graph: &Graph, loops: &Loops, faces: &Faces) -> Result<(), Fault> {
    let surfaces = &input.sheets.surfaces;
    let has_free = surfaces.iter().any(Surface::is_free);
    for (index, &sheet) in faces.sheets.iter_enumerated().take_while(|_| has_free) {
        let edges = faces.halves(index, loops).map(|half| (graph.edge(half.trace()), half.is_forward()));
        let edges = edges.map(|(edge, is_forward)| (&edge.span, graph.end_points(edge), is_forward));
        let (surface, measure) = (&surfaces[sheet], &faces.measures[index]);
        if surface.is_free() && faces.is_covered[index] && !fills_outline(surface, edges, measure.vector_area)
        {
            return Err(Check::UnfilledOutline.at(measure.anchor));
        }
    }
    Ok(())
}

/// Floods each patch from its borders. This needs no geometry, so it cannot disagree with the loops.
fn cover(
    input: Input,
    graph: &Graph,
    loops: &Loops,
    faces: &Faces,
) -> (IndexVec<RegionIndex, Sources>, IndexVec<RegionIndex, bool>) {
    let mut sources: IndexVec<RegionIndex, Sources> = faces.sheets.iter().map(|_| Sources::new()).collect();
    // The last patch to have bordered each half, and to have reached each region.
    let none = input.boundary.patches.next_idx();
    let mut bordered_by: IndexVec<HalfIndex, PatchIndex> = index_vec![none; graph.half_count()];
    let mut reached_by: IndexVec<RegionIndex, PatchIndex> = index_vec![none; faces.sheets.len()];
    let (mut halves, mut pending) = (Vec::new(), Vec::new());
    for (index, patch) in input.boundary.patches.iter_enumerated().filter(|(_, patch)| !patch.is_ghost()) {
        let sheet = input.sheets.of_patch[index];
        halves.clear();
        for border in &graph.borders[index] {
            let traces = graph.sheets.range(border.edge);
            if let Some(place) = graph.sheets.values()[traces.clone()].iter().position(|&own| own == sheet) {
                let half = TraceIndex::new(traces.start + place).half(border.on_left);
                bordered_by[half] = index;
                halves.push(half);
            }
        }
        // Where two of its rims have merged, the patch has no width and covers neither side.
        let mut reach = |region: RegionIndex, pending: &mut Vec<RegionIndex>| {
            if std::mem::replace(&mut reached_by[region], index) != index {
                pending.push(region);
            }
        };
        for &half in halves.iter().filter(|half| bordered_by[half.opposite()] != index) {
            reach(faces.of_half[half], &mut pending);
        }
        if halves.is_empty() {
            faces.round[sheet].iter().for_each(|&region| reach(region, &mut pending));
        }
        let inside = if input.sheets.outward[index] { Side::Back } else { Side::Front };
        let source =
            FaceSource { owner: OwnerId::new(patch.solid.index()), face: patch.face as usize, inside };
        while let Some(region) = pending.pop() {
            sources[region].push(source);
            for &each in &faces.loops[region] {
                for &half in loops.halves[each].iter().filter(|&&half| bordered_by[half] != index) {
                    reach(faces.of_half[half.opposite()], &mut pending);
                }
            }
        }
    }
    (sources, reached_by.iter().map(|&patch| patch != none).collect())
}

pub fn measure_edges(input: Input, graph: &Graph) -> Result<Terms, Fault> {
    let surfaces = &input.sheets.surfaces;
    let measured = input.in_chunks(Stage::Faces, graph.edges.len(), |chunk| {
        let mut measurer = EdgeMeasurer::default();
        let (mut terms, mut bulges) = (Vec::with_capacity(3 * chunk.len()), Vec::with_capacity(chunk.len()));
        let (mut places, mut curved) = (Vec::new(), Vec::new());
        for index in indices::<EdgeIndex>(chunk) {
            let edge = &graph.edges[index];
            places.clear();
            curved.clear();
            for surface in graph.sheets[index].iter().map(|&sheet| &surfaces[sheet]) {
                if !surface.is_plane() {
                    places.push(terms.len());
                    curved.push(surface);
                }
                terms.push([0.0; 2]);
            }
            let bulge = if edge.span.curve.is_line() && curved.is_empty() {
                Vec3::ZERO
            } else {
                input.watch.proceed()?;
                let (edge, resolution) = ((&edge.span, graph.end_points(edge)), input.resolutions.nominal);
                measurer.measure(edge, &curved, resolution, |k, term| terms[places[k]] = term)
            };
            bulges.push((edge.ends, bulge));
        }
        Ok((terms, bulges))
    })?;
    let (terms, bulges): (Vec<_>, Vec<_>) = measured.into_iter().unzip();
    Ok(Terms { area_and_flux: joined(terms).into(), ends_and_bulges: joined(bulges).into() })
}

fn sum_terms(
    input: Input,
    (graph, loops): (&Graph, &Loops),
    (terms, faces): (&Terms, &Faces),
    may_be_covered: impl Fn(RegionIndex) -> bool + Sync,
) -> Result<IndexVec<RegionIndex, Measure>, Fault> {
    let sum = |index: RegionIndex, surface: &Surface| {
        let own = &faces.loops[index];
        let anchor = own.first().map_or_else(
            || surface.evaluate(glam::DVec2::ZERO).0,
            |&first| {
                let edge = graph.edge_of_trace[loops.halves[first][0].trace()];
                let (span, ends) = (&graph.edges[edge].span, terms.ends_and_bulges[edge].0);
                ends.map_or_else(|| span.curve.point(span.range[0]), |ends| graph.points[ends[0]])
            },
        );
        let (mut sum, is_plane) = (Measure { anchor, ..Measure::default() }, surface.is_plane());
        for &each in own {
            for half in &loops.halves[each] {
                let (trace, is_forward) = (half.trace(), half.is_forward());
                let (ends, bulge) = terms.ends_and_bulges[graph.edge_of_trace[trace]];
                let ends = ends.map(|[start, end]| [graph.points[start], graph.points[end]]);
                let area_and_flux = if is_plane { [0.0; 2] } else { terms.area_and_flux[trace] };
                sum.add_edge(EdgeTerms { ends, bulge, area_and_flux, is_forward });
            }
        }
        sum.closed_on(surface)
    };
    let mut measures = vec![Measure::default(); faces.sheets.len()];
    input.threads.for_each_mut((input.watch, Stage::Sums), &mut measures, |place, measure| {
        let (index, sheet) = (RegionIndex::new(place), faces.sheets.raw[place]);
        // The area of an uncovered region matters only where the areas must add up to a whole.
        if may_be_covered(index) || !faces.round[sheet].is_empty() {
            *measure = sum(index, &input.sheets.surfaces[sheet]);
        }
    })?;
    Ok(measures.into())
}

fn remeasure_slivers(input: Input, graph: &Graph, loops: &Loops, faces: &mut Faces) -> Result<(), Fault> {
    if input.sheets.surfaces.iter().all(Surface::is_plane) {
        return Ok(());
    }
    let flux = |index: RegionIndex| {
        let surface = faces.is_covered[index].then(|| &input.sheets.surfaces[faces.sheets[index]]);
        let (surface, measure) = (surface.filter(|own| !own.is_plane())?, &faces.measures[index]);
        let anchor = measure.anchor;
        let edges = || faces.halves(index, loops).map(|half| (graph.edge(half.trace()), half.is_forward()));
        sliver::applies(surface, anchor, measure.area, edges().map(|(edge, _)| &edge.span)).then(|| {
            let edges = edges().map(|(edge, is_forward)| (&edge.span, graph.end_points(edge), is_forward));
            (index, sliver::flux(surface, anchor, edges))
        })
    };
    let fluxes: Vec<Vec<_>> = input.in_chunks(Stage::Slivers, faces.sheets.len(), |chunk| {
        Ok(indices(chunk).filter_map(flux).collect())
    })?;
    fluxes.into_iter().flatten().for_each(|(index, flux)| faces.measures[index].flux = flux);
    Ok(())
}

/// On a closed surface the edges fix each area only up to multiples of the whole. Areas are not
/// negative and add up to the whole, which settles it.
fn settle_whole_turns(
    surface: &Surface,
    members: &[RegionIndex],
    measures: &mut IndexVec<RegionIndex, Measure>,
) {
    let [whole_area, whole_flux] = whole_surface(surface);
    let add = |measure: &mut Measure, turns: f64| {
        measure.area += turns * whole_area;
        measure.flux += turns * whole_flux;
    };
    let mut total = 0.0;
    for &member in members {
        let measure = &mut measures[member];
        add(measure, -(measure.area / whole_area + AREA_UNDERSHOOT).floor());
        total += measure.area;
    }
    let smallest = members.iter().min_by(|&&a, &&b| measures[a].area.total_cmp(&measures[b].area));
    if let Some(&almost_whole) = smallest.filter(|_| total < 0.5 * whole_area) {
        add(&mut measures[almost_whole], 1.0);
    }
}

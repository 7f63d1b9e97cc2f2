//! Measures each face, and finds the patches that cover it.

use index_vec::{IndexVec, index_vec};

use super::Input;
use super::graph::Graph;
use super::indices::{EdgeIndex, HalfIndex, LoopIndex, RegionIndex, SheetIndex, TraceIndex};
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

/// A region of a sheet. It becomes a face of the model if it has sources.
#[derive(Clone)]
pub struct Region {
    pub sheet: SheetIndex,
    pub sources: Sources,
    pub measure: Measure,
}

pub struct Faces {
    pub regions: IndexVec<RegionIndex, Region>,
    /// Whether each has sources. Most steps ask only that, and this stays in the cache.
    pub is_covered: IndexVec<RegionIndex, bool>,
    pub of_half: IndexVec<HalfIndex, RegionIndex>,
    pub loops: Groups<RegionIndex, LoopIndex>,
    /// The regions of each sheet that is a closed surface.
    round: Groups<SheetIndex, RegionIndex>,
}

/// What each edge adds to the faces beside it.
pub struct Terms {
    area_and_flux: IndexVec<TraceIndex, [f64; 2]>,
    bulges: IndexVec<EdgeIndex, Vec3>,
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

/// The regions and the patches that cover them, with no measures yet.
pub fn find(input: Input, graph: &Graph, loops: &Loops, of_loop: IndexVec<LoopIndex, RegionIndex>) -> Faces {
    let surfaces = &input.sheets.surfaces;
    let blank = |sheet| Region { sheet, sources: Sources::new(), measure: Measure::default() };
    let mut regions: IndexVec<RegionIndex, Region> = IndexVec::with_capacity(of_loop.len());
    let mut has_edges: IndexVec<SheetIndex, bool> = index_vec![false; surfaces.len()];
    // Regions are numbered in the order of their first loops.
    for (index, &region) in of_loop.iter_enumerated() {
        if region == regions.next_idx() {
            let sheet = graph.sheet(loops.halves[index][0].trace());
            regions.push(blank(sheet));
            has_edges[sheet] = true;
        }
    }
    let is_closed: IndexVec<SheetIndex, bool> = surfaces.iter().map(Surface::is_closed).collect();
    let is_round = |sheet: SheetIndex| is_closed[sheet];
    regions.extend(surfaces.indices().filter(|&sheet| !has_edges[sheet] && is_round(sheet)).map(blank));
    let by_region =
        Groups::collect(regions.len(), of_loop.iter_enumerated().map(|(index, &region)| (region, index)));
    let of_half = loops.of_half.iter().map(|&index| of_loop[index]).collect();
    let has_round = is_closed.contains(&true);
    let by_sheet =
        regions.iter_enumerated().take_while(|_| has_round).map(|(index, region)| (region.sheet, index));
    let round = Groups::collect(surfaces.len(), by_sheet.filter(|&(sheet, _)| is_round(sheet)));
    let mut faces =
        Faces { is_covered: index_vec![false; regions.len()], regions, of_half, loops: by_region, round };
    cover(input, graph, loops, &mut faces);
    faces
}

pub fn measure(
    input: Input,
    (graph, loops): (&Graph, &Loops),
    terms: Terms,
    faces: &mut Faces,
) -> Result<(), Fault> {
    let surfaces = &input.sheets.surfaces;
    sum_terms(input, (graph, loops), &terms, faces)?;
    for (sheet, surface) in surfaces.iter_enumerated().filter(|entry| !faces.round[entry.0].is_empty()) {
        settle_whole_turns(surface, &faces.round[sheet], &mut faces.regions);
    }
    remeasure_slivers(input, graph, loops, faces)?;
    let has_free = surfaces.iter().any(Surface::is_free);
    let free = faces
        .regions
        .iter_enumerated()
        .take_while(|_| has_free)
        .filter(|(_, region)| surfaces[region.sheet].is_free());
    for (index, Region { sheet, sources, measure }) in free {
        let edges = faces.halves(index, loops).map(|half| (graph.edge(half.trace()), half.is_forward()));
        let edges = edges.map(|(edge, is_forward)| (&edge.span, graph.end_points(edge), is_forward));
        let surface = &surfaces[*sheet];
        if !sources.is_empty() && !fills_outline(surface, edges, measure.vector_area) {
            return Err(Check::UnfilledOutline.at(measure.anchor));
        }
    }
    Ok(())
}

/// Floods each patch from its borders. This needs no geometry, so it cannot disagree with the loops.
fn cover(input: Input, graph: &Graph, loops: &Loops, faces: &mut Faces) {
    // The last patch to have bordered each half, and to have reached each region.
    let none = input.boundary.patches.next_idx();
    let mut bordered_by: IndexVec<HalfIndex, PatchIndex> = index_vec![none; graph.half_count()];
    let mut reached_by: IndexVec<RegionIndex, PatchIndex> = index_vec![none; faces.regions.len()];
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
            faces.regions[region].sources.push(source);
            faces.is_covered[region] = true;
            for &each in &faces.loops[region] {
                for &half in loops.halves[each].iter().filter(|&&half| bordered_by[half] != index) {
                    reach(faces.of_half[half.opposite()], &mut pending);
                }
            }
        }
    }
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
            bulges.push(if edge.span.curve.is_line() && curved.is_empty() {
                Vec3::ZERO
            } else {
                input.watch.proceed()?;
                let (edge, resolution) = ((&edge.span, graph.end_points(edge)), input.resolutions.nominal);
                measurer.measure(edge, &curved, resolution, |k, term| terms[places[k]] = term)
            });
        }
        Ok((terms, bulges))
    })?;
    let (terms, bulges): (Vec<_>, Vec<_>) = measured.into_iter().unzip();
    Ok(Terms { area_and_flux: joined(terms).into(), bulges: joined(bulges).into() })
}

fn sum_terms(
    input: Input,
    (graph, loops): (&Graph, &Loops),
    terms: &Terms,
    faces: &mut Faces,
) -> Result<(), Fault> {
    let (surfaces, Terms { area_and_flux: terms, bulges }) = (&input.sheets.surfaces, terms);
    let sum = |index: RegionIndex, region: &Region| {
        let (surface, own) = (&surfaces[region.sheet], &faces.loops[index]);
        let anchor = own.first().map_or_else(
            || surface.evaluate(glam::DVec2::ZERO).0,
            |&first| {
                let edge = graph.edge(loops.halves[first][0].trace());
                edge.ends
                    .map_or_else(|| edge.span.curve.point(edge.span.range[0]), |ends| graph.points[ends[0]])
            },
        );
        let mut sum = Measure { anchor, ..Measure::default() };
        for &each in own {
            for half in &loops.halves[each] {
                let (trace, is_forward) = (half.trace(), half.is_forward());
                let edge = graph.edge_of_trace[trace];
                let (ends, bulge) = (graph.end_points(&graph.edges[edge]), bulges[edge]);
                sum.add_edge(EdgeTerms { ends, bulge, area_and_flux: terms[trace], is_forward });
            }
        }
        sum.closed_on(surface)
    };
    input.threads.for_each_mut((input.watch, Stage::Sums), &mut faces.regions.raw, |place, region| {
        // The area of an uncovered region matters only where the areas must add up to a whole.
        if !region.sources.is_empty() || surfaces[region.sheet].is_closed() {
            region.measure = sum(RegionIndex::new(place), region);
        }
    })
}

fn remeasure_slivers(input: Input, graph: &Graph, loops: &Loops, faces: &mut Faces) -> Result<(), Fault> {
    let flux = |index: RegionIndex| {
        let Region { sheet, measure, .. } = faces.is_covered[index].then(|| &faces.regions[index])?;
        let (surface, anchor) =
            (Some(&input.sheets.surfaces[*sheet]).filter(|own| !own.is_plane())?, measure.anchor);
        let edges = || faces.halves(index, loops).map(|half| (graph.edge(half.trace()), half.is_forward()));
        sliver::applies(surface, anchor, measure.area, edges().map(|(edge, _)| &edge.span)).then(|| {
            let edges = edges().map(|(edge, is_forward)| (&edge.span, graph.end_points(edge), is_forward));
            (index, sliver::flux(surface, anchor, edges))
        })
    };
    let fluxes: Vec<Vec<_>> = input.in_chunks(Stage::Slivers, faces.regions.len(), |chunk| {
        Ok(indices(chunk).filter_map(flux).collect())
    })?;
    fluxes.into_iter().flatten().for_each(|(index, flux)| faces.regions[index].measure.flux = flux);
    Ok(())
}

/// On a closed surface the edges fix each area only up to multiples of the whole. Areas are not
/// negative and add up to the whole, which settles it.
fn settle_whole_turns(
    surface: &Surface,
    members: &[RegionIndex],
    regions: &mut IndexVec<RegionIndex, Region>,
) {
    let [whole_area, whole_flux] = whole_surface(surface);
    let add = |region: &mut Region, turns: f64| {
        region.measure.area += turns * whole_area;
        region.measure.flux += turns * whole_flux;
    };
    let mut total = 0.0;
    for &member in members {
        let region = &mut regions[member];
        add(region, -(region.measure.area / whole_area + AREA_UNDERSHOOT).floor());
        total += region.measure.area;
    }
    let smallest =
        members.iter().min_by(|&&a, &&b| regions[a].measure.area.total_cmp(&regions[b].measure.area));
    if let Some(&almost_whole) = smallest.filter(|_| total < 0.5 * whole_area) {
        add(&mut regions[almost_whole], 1.0);
    }
}

//! Measures each face, and finds the patches that cover it.

use smallvec::SmallVec;

use super::Input;
use super::edges::Graph;
use super::loops::Loops;
use crate::geometry::{Form, Surface};
use crate::measure::area::EdgeMeasurer;
use crate::measure::face::{EdgeTerms, Measure};
use crate::measure::{sliver, whole_surface};
use crate::model::store::Sources;
use crate::resolution::{AREA_UNDERSHOOT, SLIVER_AREA};
use crate::space::groups::Groups;
use crate::{FaceSource, OwnerId, Side, Vec3};

/// A region of a sheet. It becomes a face of the model if it has sources.
#[derive(Clone, Default)]
pub struct Region {
    pub sheet: u32,
    pub sources: Sources,
    pub measure: Measure,
}

pub struct Faces {
    pub regions: Vec<Region>,
    pub of_half: Vec<u32>,
    /// By region.
    pub loops: Groups<u32>,
}

impl Faces {
    pub fn halves<'a>(&'a self, region: usize, loops: &'a Loops) -> impl Iterator<Item = usize> + 'a {
        self.loops[region].iter().flat_map(|&index| &loops.halves[index as usize]).map(|&half| half as usize)
    }
}

pub fn describe(input: Input, graph: &Graph, loops: &Loops, (of_loop, count): (Vec<u32>, usize)) -> Faces {
    let mut regions = vec![Region::default(); count];
    let mut has_edges = vec![false; input.sheets.surfaces.len()];
    for (index, &region) in of_loop.iter().enumerate() {
        let sheet = graph.sheet_of_half(loops.halves[index][0] as usize);
        regions[region as usize].sheet = sheet as u32;
        has_edges[sheet] = true;
    }
    let is_round = |sheet: &u32| matches!(input.sheets.surfaces[*sheet as usize].form, Form::Round { .. });
    let untouched = (0..).zip(&has_edges).filter(|entry| !entry.1).map(|entry| entry.0).filter(is_round);
    regions.extend(untouched.map(|sheet| Region { sheet, ..Region::default() }));

    let by_region = Groups::collect(
        regions.len(),
        of_loop.iter().zip(0..).map(|(&region, index)| (region as usize, index)),
    );
    let of_half = loops.of_half.iter().map(|&index| of_loop[index as usize]).collect();
    let mut faces = Faces { regions, of_half, loops: by_region };
    let round = faces.regions.iter().zip(0..).filter(|(region, _)| is_round(&region.sheet));
    let round = Groups::collect(has_edges.len(), round.map(|(region, index)| (region.sheet as usize, index)));
    cover(input, graph, loops, &round, &mut faces);
    measure(input, graph, loops, &mut faces);
    for (sheet, surface) in
        input.sheets.surfaces.iter().enumerate().filter(|entry| !round[entry.0].is_empty())
    {
        settle_whole_turns(surface, &round[sheet], &mut faces.regions);
    }
    remeasure_slivers(input, graph, loops, &mut faces);
    faces
}

/// Floods each patch from its borders. This needs no geometry, so it cannot disagree with the loops.
fn cover(input: Input, graph: &Graph, loops: &Loops, round: &Groups<u32>, faces: &mut Faces) {
    // The last patch to have bordered each half, and to have reached each region.
    let (mut bordered_by, mut reached_by) =
        (vec![u32::MAX; graph.halves()], vec![u32::MAX; faces.regions.len()]);
    let (mut halves, mut pending) = (Vec::new(), Vec::new());
    for (index, patch) in (0..).zip(&input.boundary.patches) {
        let sheet = input.sheets.of_patch[index as usize];
        halves.clear();
        halves.extend(graph.borders[index as usize].iter().filter_map(|border| {
            let trace = graph
                .traces
                .range(border.edge as usize)
                .find(|&trace| graph.traces.values()[trace] == sheet)?;
            Some(2 * trace + usize::from(!border.on_left))
        }));
        halves.iter().for_each(|&half| bordered_by[half] = index);
        // Where two of its rims have merged, the patch has no width and covers neither side.
        pending.extend(
            halves.iter().filter(|&&half| bordered_by[half ^ 1] != index).map(|&half| faces.of_half[half]),
        );
        if halves.is_empty() {
            pending.extend(&round[sheet as usize]);
        }
        let inside = if input.sheets.outward[index as usize] { Side::Back } else { Side::Front };
        while let Some(region) = pending.pop() {
            if std::mem::replace(&mut reached_by[region as usize], index) == index {
                continue;
            }
            let source =
                FaceSource { owner: OwnerId::new(patch.solid as usize), face: patch.face as usize, inside };
            faces.regions[region as usize].sources.push(source);
            for half in faces.halves(region as usize, loops) {
                let beyond = faces.of_half[half ^ 1];
                if bordered_by[half] != index && reached_by[beyond as usize] != index {
                    pending.push(beyond);
                }
            }
        }
    }
}

fn measure(input: Input, graph: &Graph, loops: &Loops, faces: &mut Faces) {
    let surfaces = &input.sheets.surfaces;
    let mut measurer = EdgeMeasurer::default();
    let mut terms = vec![[0.0; 2]; graph.halves() / 2];
    let bulges: Vec<Vec3> = (graph.edges.iter().enumerate())
        .map(|(index, edge)| {
            let on = |trace: usize| &surfaces[graph.traces.values()[trace] as usize];
            let traces: SmallVec<[usize; 4]> =
                graph.traces.range(index).filter(|&trace| !on(trace).is_plane()).collect();
            if traces.is_empty() && edge.span.curve.is_line() {
                return Vec3::ZERO;
            }
            let curved: SmallVec<[&Surface; 4]> = traces.iter().map(|&trace| on(trace)).collect();
            measurer.measure((&edge.span, graph.end_points(edge)), &curved, input.resolution, |k, term| {
                terms[traces[k]] = term
            })
        })
        .collect();

    for (index, region) in faces.regions.iter_mut().enumerate() {
        let surface = &surfaces[region.sheet as usize];
        // The area of an uncovered region matters only where the areas must add up to a whole.
        if region.sources.is_empty() && !matches!(surface.form, Form::Round { .. }) {
            continue;
        }
        let mut halves =
            faces.loops[index].iter().flat_map(|&index| &loops.halves[index as usize]).peekable();
        let anchor = halves.peek().map_or_else(
            || surface.point(surface.frame.x, 0.0),
            |&&half| {
                let edge = graph.edge_of_half(half as usize);
                graph.end_points(edge).map_or_else(|| edge.span.point_at_share(0.0), |ends| ends[0])
            },
        );
        let edges = halves.map(|&half| {
            let (trace, edge) = (half as usize / 2, graph.edge_of_trace[half as usize / 2] as usize);
            let (ends, is_forward) = (graph.end_points(&graph.edges[edge]), half.is_multiple_of(2));
            EdgeTerms { ends, bulge: bulges[edge], area_and_flux: terms[trace], is_forward }
        });
        region.measure = Measure::sum(surface, anchor, edges);
    }
}

fn remeasure_slivers(input: Input, graph: &Graph, loops: &Loops, faces: &mut Faces) {
    for index in 0..faces.regions.len() {
        let Region { sheet, sources, measure } = &faces.regions[index];
        let surface = &input.sheets.surfaces[*sheet as usize];
        if surface.is_plane() || sources.is_empty() {
            continue;
        }
        let (anchor, radius) = (measure.anchor, surface.local_radius(measure.anchor));
        let edges =
            || faces.halves(index, loops).map(|half| (graph.edge_of_half(half), half.is_multiple_of(2)));
        if measure.area < SLIVER_AREA * radius * radius
            && faces.loops[index].len() == 1
            && edges().map(|(edge, _)| edge.span.rough_length()).sum::<f64>() < radius
        {
            let edges = edges().map(|(edge, is_forward)| (&edge.span, graph.end_points(edge), is_forward));
            faces.regions[index].measure.flux = sliver::flux(surface, anchor, edges);
        }
    }
}

/// On a closed surface the edges fix each area only up to multiples of the whole. Areas are not
/// negative and add up to the whole, which settles it.
fn settle_whole_turns(surface: &Surface, members: &[u32], regions: &mut [Region]) {
    let [whole_area, whole_flux] = whole_surface(surface);
    let add = |region: &mut Region, turns: f64| {
        region.measure.area += turns * whole_area;
        region.measure.flux += turns * whole_flux;
    };
    let mut total = 0.0;
    for &member in members {
        let region = &mut regions[member as usize];
        add(region, -(region.measure.area / whole_area + AREA_UNDERSHOOT).floor());
        total += region.measure.area;
    }
    let smallest = members
        .iter()
        .min_by(|&&a, &&b| regions[a as usize].measure.area.total_cmp(&regions[b as usize].measure.area));
    if let Some(&almost_whole) = smallest.filter(|_| total < 0.5 * whole_area) {
        add(&mut regions[almost_whole as usize], 1.0);
    }
}

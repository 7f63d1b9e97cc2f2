//! Merges faces of different sheets that coincide.
//!
//! Beside a tangency, two surfaces stay within the resolution of each other over a strip far wider
//! than the resolution. Faces there share all their edges and hold no cell between them. So do the
//! faces of a shallow overlap, which do hold one: only the gap between them tells.
//!
//! ```text
//!       o=========o            o-.._____..-o       o  an edge of both faces, end on
//!     twins: one face      a gap: a cell between
//! ```

use rustc_hash::FxHashMap;

use super::Input;
use super::faces::Faces;
use super::graph::Graph;
use super::indices::{EdgeIndex, HalfIndex, RegionIndex};
use super::loops::Loops;
use crate::FaceSource;
use crate::geometry::Surface;
use crate::measure::sliver;
use crate::numeric::generic_share;
use crate::resolution::rounding;

fn mixed(edge: EdgeIndex) -> u64 {
    let mixed = (u64::from(edge.raw()) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

pub fn merge(input: Input, graph: &Graph, loops: &Loops, faces: &mut Faces) {
    // Equal for faces with the same edges, whatever their order. Few faces need theirs.
    let mut signatures: FxHashMap<RegionIndex, u64> = FxHashMap::default();
    let mut signature = |region: RegionIndex, faces: &Faces| {
        let edges = || faces.halves(region, loops).map(|half| graph.edge_of_trace[half.trace()]);
        *signatures.entry(region).or_insert_with(|| edges().map(mixed).fold(0, u64::wrapping_add))
    };
    for index in faces.sheets.indices() {
        let Some(&first) = faces.loops[index].first().filter(|_| faces.is_covered[index]) else { continue };
        let outline = &loops.halves[first];
        let (half, last_loop) = (outline[0], &loops.halves[faces.loops[index][faces.loops[index].len() - 1]]);
        let also_on = &graph.sheets[graph.edge_of_trace[last_loop[last_loop.len() / 2].trace()]];
        let others = graph.traces(graph.edge_of_trace[half.trace()]);
        let others = others.filter(|&trace| trace != half.trace() && also_on.contains(&graph.sheet(trace)));
        for other_half in others.flat_map(|trace| trace.halves()) {
            let other = faces.of_half[other_half];
            // A lone closed edge is in no other loop.
            let is_lone = outline.len() == 1 && faces.loops[index].len() == 1;
            if !faces.is_covered[other]
                || (is_lone && faces.loops[other].len() > 1)
                || signature(other, faces) != signature(index, faces)
                || !coincide(input, graph, (loops, faces), [half, other_half])
            {
                continue;
            }
            let sources = std::mem::take(&mut faces.sources[other]);
            let is_flipped = half.is_forward() != other_half.is_forward();
            let turned = |source: FaceSource| FaceSource { inside: source.inside.opposite(), ..source };
            let kept = &mut faces.sources[index];
            kept.extend(sources.into_iter().map(|source| if is_flipped { turned(source) } else { source }));
            kept.sort_unstable_by_key(|source| (source.owner, source.face));
            // Where both faces are one solid's, as at the tip of a fillet, it has no thickness left.
            let is_alone =
                |source: &FaceSource| kept.iter().filter(|other| other.owner == source.owner).count() == 1;
            *kept = kept.iter().copied().filter(is_alone).collect();
            (faces.is_covered[index], faces.is_covered[other]) = (!kept.is_empty(), false);
        }
    }
}

/// For the faces of two halves of one edge, which have all their other edges in common too.
fn coincide(input: Input, graph: &Graph, (loops, faces): (&Loops, &Faces), halves: [HalfIndex; 2]) -> bool {
    let indices = halves.map(|half| faces.of_half[half]);
    if indices.iter().any(|&index| faces.sources[index].is_empty()) {
        return false;
    }
    let [first, second] = indices.map(|index| &input.sheets.surfaces[faces.sheets[index]]);
    let [a, b] = indices.map(|index| &faces.measures[index]);
    let resolution = input.resolutions.near(a.anchor);
    let sense = if halves[0].is_forward() == halves[1].is_forward() { 1.0 } else { -1.0 };
    // The area of a speck on a curved surface can round to nothing, but its vector area keeps its digits.
    let [own, other] = [a, b].map(|measure| measure.area.abs().max(measure.vector_area.length()));
    let (size, area) = (first.form.size().max(second.form.size()), own.min(other));
    let between = a.volume_from(a.anchor) - sense * b.volume_from(a.anchor);
    let error = |k: usize| {
        let (surface, measure) = ([first, second][k], [a, b][k]);
        let edges = faces.halves(indices[k], loops).map(|half| &graph.edge(half.trace()).span);
        let is_small = sliver::applies(surface, measure.anchor, measure.area, edges);
        rounding(size) * if is_small { area } else { area + surface.form.size().powi(2) }
    };
    if between.abs() > resolution.length * area + error(0) + error(1) {
        return false;
    }
    // No volume is not enough. A needle has next to none, and those of two equal tori that touch along a circle cancel. So the areas must agree, and
    // each face meet the other across its width.
    let outline: f64 =
        faces.halves(indices[0], loops).map(|half| graph.edge(half.trace()).span.rough_length()).sum();
    let meets = |index: RegionIndex, own: &Surface, other: &Surface| {
        let depth = faces.measures[index].area.abs() / outline;
        faces.halves(index, loops).all(|half| {
            let inside =
                own.beside((&graph.edge(half.trace()).span, generic_share(0)), half.is_forward(), depth);
            other.distance(inside).abs() <= resolution.beside_strip()
        })
    };
    (a.area - b.area).abs() <= resolution.measure_slack(size * size, outline)
        && meets(indices[0], first, second)
        && meets(indices[1], second, first)
}

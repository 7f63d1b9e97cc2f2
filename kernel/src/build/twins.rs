//! Merges faces of different sheets that coincide.
//!
//! Beside a tangency, two surfaces stay within the resolution of each other over a strip far wider
//! than the resolution. Faces there share all their edges and hold no cell between them.

use super::Input;
use super::edges::Graph;
use super::faces::Faces;
use super::loops::Loops;
use crate::FaceSource;
use crate::geometry::Surface;
use crate::resolution::rounding;

pub fn merge(input: Input, graph: &Graph, loops: &Loops, faces: &mut Faces) {
    // Equal for faces with the same edges, whatever their order.
    let mut signatures = vec![0u64; faces.regions.len()];
    for (half, &region) in faces.of_half.iter().enumerate() {
        let mixed = (u64::from(graph.edge_of_trace[half / 2]) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let signature = &mut signatures[region as usize];
        *signature = signature.wrapping_add((mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9));
    }
    for index in 0..faces.regions.len() {
        let Some(half) = faces.halves(index, loops).next() else { continue };
        let traces = graph.traces.range(graph.edge_of_trace[half / 2] as usize);
        for other_half in (2 * traces.start..2 * traces.end).filter(|other| other / 2 != half / 2) {
            let other = faces.of_half[other_half] as usize;
            if signatures[other] != signatures[index]
                || !coincide(input, graph, (loops, faces), [half, other_half])
            {
                continue;
            }
            let (sources, is_flipped) =
                (std::mem::take(&mut faces.regions[other].sources), half % 2 != other_half % 2);
            let turned = |source: FaceSource| FaceSource { inside: source.inside.opposite(), ..source };
            let kept = &mut faces.regions[index].sources;
            kept.extend(sources.into_iter().map(|source| if is_flipped { turned(source) } else { source }));
            kept.sort_unstable_by_key(|source| (source.owner, source.face));
            // Where both faces are one solid's, as at the tip of a fillet, it has no thickness left.
            let is_alone =
                |source: &FaceSource| kept.iter().filter(|other| other.owner == source.owner).count() == 1;
            *kept = kept.iter().copied().filter(is_alone).collect();
        }
    }
}

/// For the faces of two halves of one edge, which have all their other edges in common too.
fn coincide(input: Input, graph: &Graph, (loops, faces): (&Loops, &Faces), halves: [usize; 2]) -> bool {
    let regions = halves.map(|half| &faces.regions[faces.of_half[half] as usize]);
    if regions.iter().any(|region| region.sources.is_empty()) {
        return false;
    }
    let [first, second] = regions.map(|region| &input.sheets.surfaces[region.sheet as usize]);
    let ([a, b], resolution) = (regions.map(|region| &region.measure), input.resolution);
    let sense = if halves[0] % 2 == halves[1] % 2 { 1.0 } else { -1.0 };
    let (size, area) = (first.form.size().max(second.form.size()), a.area.abs().min(b.area.abs()));
    let between = a.volume_from(a.anchor) - sense * b.volume_from(a.anchor);
    if between.abs() > resolution.length * area + rounding(size) * size * size {
        return false;
    }

    // No volume is not enough. A needle has next to none, and those of two equal tori that touch
    // along a circle cancel. So the areas must agree, and each face meet the other half way across.
    let outline = faces.halves(faces.of_half[halves[0]] as usize, loops);
    let outline: f64 = outline.map(|half| graph.edge_of_half(half).span.rough_length()).sum();
    let (point, tangent) = graph.edge_of_half(halves[0]).span.generic_place();
    let meets = |half: usize, area: f64, own: &Surface, other: &Surface| {
        let step = area.abs() / outline;
        let left = own.normal(point).cross(tangent).normalize_or_zero();
        let inside = own.project(point + left * if half.is_multiple_of(2) { step } else { -step });
        other.distance(inside).abs() <= resolution.widest_drift()
    };
    (a.area - b.area).abs() <= resolution.measure_slack(size * size, outline)
        && meets(halves[0], a.area, first, second)
        && meets(halves[1], b.area, second, first)
}

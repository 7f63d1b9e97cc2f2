//! Merges faces of different sheets that coincide.
//!
//! Beside a tangency, two surfaces stay within the resolution of each other over a strip far wider
//! than the resolution. Faces there share all their edges and hold no cell between them.

use super::Input;
use super::edges::Graph;
use super::faces::Faces;
use super::loops::Loops;
use crate::FaceSource;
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
            if signatures[other] != signatures[index] {
                continue;
            }
            let (kept, twin) = (&faces.regions[index], &faces.regions[other]);
            let is_flipped = half % 2 != other_half % 2;
            let between = kept.measure.volume_from(kept.measure.anchor)
                - twin.measure.volume_from(kept.measure.anchor) * if is_flipped { -1.0 } else { 1.0 };
            let size = [kept, twin].map(|region| input.sheets.surfaces[region.sheet as usize].form.size());
            let size = size[0].max(size[1]);
            let thin = input.resolution.length * kept.measure.area.abs().min(twin.measure.area.abs())
                + rounding(size) * size * size;
            if kept.sources.is_empty() || twin.sources.is_empty() || between.abs() > thin {
                continue;
            }
            let sources = std::mem::take(&mut faces.regions[other].sources);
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

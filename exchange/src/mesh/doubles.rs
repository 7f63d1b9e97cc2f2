//! Parts the diagonals that two faces have in common.
//!
//! Where a solid is thinner than the chord tolerance, the faces on both sides may join the same
//! two points. Four triangles would meet there, which many programs take for a leak.

use cellform_kernel::Vec3;

use super::face::Patch;
use crate::brep::Brep;
use crate::brep::chart::Chart;

pub fn part(brep: &Brep, shared: &[Vec3], patches: &mut [Patch]) {
    let mut sides: Vec<(u64, u32)> = Vec::with_capacity(4 * shared.len());
    for (face, patch) in (0..).zip(&*patches) {
        for triangle in &patch.triangles {
            let [a, b, c] = triangle.map(|vertex| patch.vertices[vertex as usize].point);
            let is_reversed = brep.faces[face as usize].is_reversed;
            let rising = [(a, b), (b, c), (c, a)].into_iter().filter(|(from, to)| (from < to) != is_reversed);
            let between_edges = rising.filter(|&(from, to)| (from.max(to) as usize) < shared.len());
            sides.extend(between_edges.map(|(a, b)| (u64::from(a.min(b)) << 32 | u64::from(a.max(b)), face)));
        }
    }
    sides.sort_unstable();
    for &(key, face) in sides.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1).flatten() {
        let ends = [(key >> 32) as u32, key as u32];
        split(&brep.faces[face as usize].chart, shared, &mut patches[face as usize], ends);
    }
}

/// Gives a diagonal of a face a point of its own. Leaves a side of the face alone.
fn split(chart: &Chart, shared: &[Vec3], patch: &mut Patch, [a, b]: [u32; 2]) {
    let find = |from: u32, to: u32| {
        let mut corners = (0..patch.triangles.len()).flat_map(|triangle| (0..3).map(move |k| (triangle, k)));
        let point =
            |triangle: usize, k: usize| patch.vertices[patch.triangles[triangle][k % 3] as usize].point;
        corners.find(|&(triangle, k)| point(triangle, k) == from && point(triangle, k + 1) == to)
    };
    let (Some(there), Some(back)) = (find(a, b), find(b, a)) else { return };
    let middle = patch.vertices.len() as u32;
    patch.add_own(chart.evaluate(chart.coordinates(shared[a as usize].midpoint(shared[b as usize]))));
    for (triangle, k) in [there, back] {
        let mut other = patch.triangles[triangle];
        (patch.triangles[triangle][k], other[(k + 1) % 3]) = (middle, middle);
        patch.triangles.push(other);
    }
}

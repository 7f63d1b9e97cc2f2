//! Gets rid of triangles whose corners lie in a line.
//!
//! Three points of an edge that is straight in space need not be so in a chart, which then makes a
//! triangle of them. Such a *cap* and the triangle beyond its long side become two sound ones.

use cellform_kernel::Vec3;
use rustc_hash::FxHashMap;

use super::face::{FIRST_OWN, Patch};

/// A cap that lies on another has its turn in the next round.
const ROUNDS: usize = 16;

/// The least height of a triangle, and the corner at which its longest side starts.
fn height(corners: [Vec3; 3]) -> (f64, usize) {
    let length = |k: &usize| corners[*k].distance_squared(corners[(k + 1) % 3]);
    let longest = (0..3).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
    ((corners[1] - corners[0]).cross(corners[2] - corners[0]).length() / length(&longest).sqrt(), longest)
}

/// Flips the long side of each triangle that is lower than `least`. The surface moves by less than that.
pub fn flip(patch: &mut Patch, shared: &[Vec3], least: f64) {
    let Patch { vertices, triangles, own_points } = patch;
    let id = |vertex: u32| vertices[vertex as usize].point;
    let point = |vertex: u32| match id(vertex).checked_sub(FIRST_OWN) {
        Some(own) => own_points[own as usize],
        None => shared[id(vertex) as usize],
    };
    let measure = |triangle: [u32; 3]| height(triangle.map(point));
    let mut caps: Vec<usize> = (0..triangles.len()).filter(|&k| measure(triangles[k]).0 < least).collect();
    if caps.is_empty() {
        return;
    }
    let sides = |[a, b, c]: [u32; 3]| [(a, b), (b, c), (c, a)].map(|(from, to)| (id(from), id(to)));
    let mut along: FxHashMap<(u32, u32), usize> = FxHashMap::default();
    for (index, &triangle) in triangles.iter().enumerate() {
        along.extend(sides(triangle).map(|side| (side, index)));
    }
    for _ in 0..ROUNDS {
        for cap in std::mem::take(&mut caps) {
            let (low, longest) = measure(triangles[cap]);
            let [a, b, tip] = [0, 1, 2].map(|k| triangles[cap][(longest + k) % 3]);
            let Some(&other) = along.get(&(id(b), id(a))).filter(|_| low < least) else { continue };
            let far = triangles[other].into_iter().find(|&far| id(far) != id(a) && id(far) != id(b));
            let Some(far) = far.filter(|&far| id(far) != id(tip)) else { continue };
            let new = [[tip, a, far], [far, b, tip]];
            let is_taken = [(tip, far), (far, tip)].iter().any(|&(a, b)| along.contains_key(&(id(a), id(b))));
            if is_taken || new.iter().any(|&new| measure(new).0 <= low.min(measure(triangles[other]).0)) {
                caps.push(cap);
                continue;
            }
            along.remove(&(id(a), id(b)));
            along.remove(&(id(b), id(a)));
            for (index, triangle) in [cap, other].into_iter().zip(new) {
                triangles[index] = triangle;
                along.extend(sides(triangle).map(|side| (side, index)));
                caps.push(index);
            }
        }
    }
}

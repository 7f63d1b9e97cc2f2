//! Finds the things that lie near each other.

use cellform_kernel::{Bounds, Vec3};

/// The least distance between two boxes.
pub(crate) fn gap(a: &Bounds, b: &Bounds) -> f64 {
    (a.min - b.max).max(b.min - a.max).max(Vec3::ZERO).length()
}

/// Visits the pairs whose boxes are within `reach`, by a sweep along the part's longest side.
pub(crate) fn for_near_pairs<T>(pieces: &mut [(T, Bounds)], reach: f64, mut visit: impl FnMut(&T, &T)) {
    let (min, max) = (pieces.iter()).fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(min, max), (_, bounds)| {
        (min.min(bounds.min), max.max(bounds.max))
    });
    let axis = (max - min).max_position();
    pieces.sort_by(|a, b| a.1.min[axis].total_cmp(&b.1.min[axis]));
    for (k, (a, near)) in pieces.iter().enumerate() {
        for (b, far) in pieces[k + 1..].iter().take_while(|(_, far)| far.min[axis] < near.max[axis] + reach) {
            if gap(near, far) < reach {
                visit(a, b);
            }
        }
    }
}

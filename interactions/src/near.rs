//! Finds the things that lie near each other.

use cellform_kernel::{Bounds, Solid, Vec3};

/// The box round some boxes. That round none is inside out, and so is far from all others.
pub(crate) fn hull(boxes: impl IntoIterator<Item = Bounds>) -> Bounds {
    let none = Bounds { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };
    boxes.into_iter().fold(none, |all, own| Bounds { min: all.min.min(own.min), max: all.max.max(own.max) })
}

/// The box round some solids.
pub(crate) fn hull_of(solids: &[Solid]) -> Bounds {
    hull(solids.iter().filter_map(|solid| solid.bounds().ok()))
}

/// The least distance between two boxes.
pub(crate) fn gap(a: &Bounds, b: &Bounds) -> f64 {
    (a.min - b.max).max(b.min - a.max).max(Vec3::ZERO).length()
}

/// Visits the pairs whose boxes are within `reach`, by a sweep along the part's longest side.
pub(crate) fn for_near_pairs<T>(pieces: &mut [(T, Bounds)], reach: f64, mut visit: impl FnMut(&T, &T)) {
    let Bounds { min, max } = hull(pieces.iter().map(|piece| piece.1));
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

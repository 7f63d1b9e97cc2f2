//! Tells beforehand which states would take very long to evaluate.
//!
//! An evaluation cannot be interrupted, and its work grows faster than the number of solids that overlap. The
//! holes of a large pattern, widened until each cuts dozens of others, take minutes and gigabytes.

use cellform_features::Solved;
use cellform_kernel::Bounds;

/// How many more pairs of solids may overlap in a state that is evaluated unasked.
pub(crate) const UNASKED: usize = 500;

/// The most pairs of solids that may overlap.
#[derive(Clone, Copy)]
pub(crate) struct Room(usize);

/// The pairs of solids in the same part whose boxes overlap. It stops counting beyond `enough`.
fn overlaps(solved: &Solved, enough: usize) -> usize {
    let mut count = 0;
    for part in solved.parts() {
        let mut boxes: Vec<Bounds> = part.solids().iter().filter_map(|solid| solid.bounds().ok()).collect();
        boxes.sort_by(|a, b| a.min.x.total_cmp(&b.min.x));
        for (place, own) in boxes.iter().enumerate() {
            let level = boxes[place + 1..].iter().take_while(|other| other.min.x <= own.max.x);
            count += level.filter(|it| it.min.cmple(own.max).all() && it.max.cmpge(own.min).all()).count();
            if count > enough {
                return count;
            }
        }
    }
    count
}

impl Room {
    /// For `more` pairs than overlap in a state that has been evaluated. None if it has too few solids for that.
    pub fn around(solved: &Solved, more: usize) -> Option<Room> {
        let pairs = solved.parts().map(|part| part.solids().len().pow(2) / 2).sum::<usize>();
        (pairs > more).then(|| Room(overlaps(solved, usize::MAX) + more))
    }

    pub fn holds(self, solved: &Solved) -> bool {
        overlaps(solved, self.0) <= self.0
    }
}

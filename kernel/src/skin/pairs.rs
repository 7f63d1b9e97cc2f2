//! Decides which faces round an edge are neighbours in a skin.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Merging;
use crate::{CellId, Edge, Face, Side};

/// Whether two faces, each with the side that the cells are on, could be one.
pub fn goes_on((a, a_side): (Face, Side), (b, b_side): (Face, Side)) -> bool {
    a_side == b_side && a.shares_surface_with(b)
}

/// A number that a face, whose loop runs with the edge or against it, has in common with just one
/// other face round the edge.
///
/// Neighbours enclose a wedge of the `group`. But where a surface goes straight on, merging keeps
/// it whole and pairs the others on each side of it. It would otherwise have a slit of no width.
pub fn pair_of(
    edge: Edge,
    (own, is_forward): (Face, bool),
    group: &FxHashSet<CellId>,
    merging: Merging,
) -> usize {
    if edge.radial_faces().nth(3).is_none() {
        return 0;
    }
    // Each face of the skin, the side that the group is on, and the side that looks to the next.
    let mut ring: SmallVec<[(Face, Side, Side); 4]> = SmallVec::new();
    for (face, onward) in edge.radial_sides() {
        match [Side::Back, Side::Front].map(|side| group.contains(&face.cell(side).id())) {
            [true, false] => ring.push((face, Side::Back, onward)),
            [false, true] => ring.push((face, Side::Front, onward)),
            _ => {}
        }
    }
    if ring.first().is_some_and(|&(_, inside, onward)| inside != onward) {
        ring.rotate_left(1);
    }
    let count = ring.len();
    let place =
        ring.iter().position(|&(face, _, onward)| face == own && (onward == Side::Front) == is_forward);
    let place = place.unwrap_or(0);
    let mut spans =
        (1..count).step_by(2).flat_map(|gap| (0..count - gap).map(move |first| (first, first + gap)));
    let is_whole = |&(a, b): &(usize, usize)| goes_on((ring[a].0, ring[a].1), (ring[b].0, ring[b].1));
    match spans.find(is_whole).filter(|_| merging == Merging::Surfaces) {
        None => place / 2,
        Some((first, last)) if place == first || place == last => first,
        Some((first, last)) => {
            // The others pair off in turn, from the face of that surface that comes before them.
            let start = if (first..last).contains(&place) { first } else { last };
            (start + 1 + (place + count - start - 1) % count / 2 * 2) % count
        }
    }
}

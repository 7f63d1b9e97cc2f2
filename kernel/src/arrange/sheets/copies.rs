//! Spares the search between two bodies where they have the same face.
//!
//! A body meets its own faces only along its rims. So a face that is a *copy* of one of them, as most are
//! in a part and its earlier version, needs no cutting with that body either.

use rustc_hash::FxHashSet;

use crate::resolution::Resolution;
use crate::shape::boundary::{Boundary, PatchIndex, RimIndex};
use crate::shape::patch::Trim;
use crate::space::groups::Groups;

/// `flush` are the pairs on one sheet, and `is_outward` says whether its normal points out of a patch's solid.
pub fn spare(
    boundary: &Boundary,
    (flush, apart): (&[[PatchIndex; 2]], &mut Vec<[PatchIndex; 2]>),
    is_outward: impl Fn(PatchIndex) -> bool,
    resolution: Resolution,
) {
    let patches = &boundary.patches;
    let may_be_copies = |pair: &&[PatchIndex; 2]| {
        let [a, b] = pair.map(|patch| &patches[patch]);
        matches!((&a.trim, &b.trim), (Trim::Body(_), Trim::Body(_)))
            && (a.area - b.area).abs() <= resolution.measure_slack(a.area, a.perimeter)
    };
    let mut candidates = flush.iter().filter(may_be_copies).peekable();
    if candidates.peek().is_none() {
        return;
    }
    let sides =
        boundary.rims.iter_enumerated().flat_map(|(index, rim)| rim.patches.map(|patch| (patch, index)));
    let rims: Groups<PatchIndex, RimIndex> = Groups::collect(patches.len(), sides);
    // Whether two patches have the same edge, and are on the same side of it.
    let is_same = |[(a, first), (b, second)]: [(PatchIndex, RimIndex); 2]| {
        let (first, second) = (&boundary.rims[first], &boundary.rims[second]);
        let ((point, tangent), limit) = (first.span.generic_place(), resolution.reach());
        let corners =
            |corners: Option<[_; 2]>| corners.into_iter().flatten().map(|corner| boundary.corners[corner]);
        corners(first.corners)
            .all(|own| corners(second.corners).any(|other| own.distance(other) <= resolution.length))
            && first.corners.is_some() == second.corners.is_some()
            && second.span.locate(point, limit).is_some_and(|t| {
                let is_alike =
                    ((first.patches[0] == a) == is_outward(a)) == ((second.patches[0] == b) == is_outward(b));
                (second.span.curve.evaluate(t).1.dot(tangent) > 0.0) == is_alike
            })
    };
    let are_copies = |&&[a, b]: &&[PatchIndex; 2]| {
        let (own, other) = (&rims[a], &rims[b]);
        // The same body has them in the same order.
        let has_match =
            |k: usize| other[k..].iter().chain(&other[..k]).any(|&rim| is_same([(a, own[k]), (b, rim)]));
        own.len() == other.len() && (0..own.len()).all(has_match)
    };
    let copied: FxHashSet<_> = candidates
        .filter(are_copies)
        .flat_map(|&[a, b]| [(a, patches[b].solid), (b, patches[a].solid)])
        .collect();
    apart.retain(|&[a, b]| {
        !copied.contains(&(a, patches[b].solid)) && !copied.contains(&(b, patches[a].solid))
    });
}

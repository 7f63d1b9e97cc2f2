//! Material that thins to nothing.

use cellform_features::{Feature, FlawKind};
use cellform_kernel::{CellularModel, ProfilePoint, Shape, Vec3};

use super::Flaw;
use crate::skin::{Piece, is_additive, named_faces};
use crate::tolerance::{CUSP, KNIFE_EDGE_SIZE};

/// Added material can only thin out by itself where its own outline has a cusp.
pub(crate) fn may_have_one(feature: Feature) -> bool {
    !is_additive(feature)
        || feature.solids().iter().any(|solid| match &solid.shape {
            Shape::Prism { profile, .. } | Shape::Revolve { profile } => has_cusp(profile),
            _ => false,
        })
}

fn has_cusp(profile: &[ProfilePoint]) -> bool {
    // The direction of a side at its start (-1) or its end (1).
    let heading = |k: usize, end: f64| {
        let (from, to) = (profile[k % profile.len()], profile[(k + 1) % profile.len()]);
        let angle = (to.y - from.y).atan2(to.x - from.x) + end * 2.0 * from.bulge.atan();
        Vec3::new(angle.cos(), angle.sin(), 0.0)
    };
    (0..profile.len()).any(|k| (heading(k, 1.0) + heading(k + 1, -1.0)).length() < CUSP)
}

/// One for each feature that lies opposite. Of two cuts, the later one has it. With them comes whether
/// there is any at all, be it accepted or another feature's.
pub(crate) fn knife_edges(
    (part, model): (usize, &CellularModel),
    feature: Feature,
    pieces: &[Piece],
) -> (Vec<Flaw>, bool) {
    let mut is_pinched = false;
    let (mut found, rank) = (Vec::new(), |feature: Feature| (!is_additive(feature), feature.id()));
    for piece in pieces.iter().filter(|piece| piece.shows) {
        for pinch in piece.face.pinches() {
            is_pinched = true;
            let opposite =
                model.face(pinch.face).into_iter().flat_map(|face| named_faces(feature.part(), face));
            let other = opposite.max_by_key(|face| (!face.is_opening(), face.feature().id()));
            let Some(other) = other.filter(|other| rank(other.feature()) <= rank(feature)) else { continue };
            let flaw = Flaw::between(FlawKind::KnifeEdge, [piece.named, other], part);
            let faces = vec![piece.face.id(), pinch.face];
            found.extend(flaw.map(|flaw| Flaw { faces, point: pinch.point, size: KNIFE_EDGE_SIZE, ..flaw }));
        }
    }
    found.sort_by(|a: &Flaw, b| (&a.caused_by, &a.named_faces).cmp(&(&b.caused_by, &b.named_faces)));
    found.dedup_by(|next, kept| {
        let is_same = next.caused_by == kept.caused_by;
        if is_same {
            kept.faces.append(&mut next.faces);
            kept.faces.sort_unstable();
            kept.faces.dedup();
        }
        is_same
    });
    (found, is_pinched)
}

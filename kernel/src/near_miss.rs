//! What nearly touches what, to explain a retry or a refusal.

use crate::arrange::Selection;
use crate::contact::{Meeting, meet};
use crate::resolution::{NEAR_MISS_SIZES, RESOLUTION, Resolution};
use crate::section::{Zone, intersect};
use crate::shape::boundary::{Boundary, PatchIndex};
use crate::{Frame, OwnerId, Solid, Vec3};

/// An exact contact is as likely a cause as a gap this many powers of ten from the resolution.
const EXACT_DECADES: u8 = 3;

/// Two faces that are all but tangent or flush, or a corner or an edge of one that all but lies
/// on the other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NearMiss {
    /// Each solid, with the number that [`Shape`](crate::Shape) gives its face.
    pub faces: [(OwnerId, usize); 2],
    /// How they meet.
    pub kind: NearMissKind,
    /// By how many millimetres they miss or overlap. Zero if they meet to rounding.
    pub gap: f64,
    /// Where.
    pub point: Vec3,
}

/// How the faces of a [`NearMiss`] all but meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NearMissKind {
    /// They lie on one surface.
    Flush,
    /// They touch in a point or along a curve.
    Tangent,
    /// An edge of the first touches the second, or lies in it.
    Edge,
    /// A corner of the first lies on the second.
    Corner,
}

impl NearMiss {
    /// The one among some of the solids whose gap is nearest to the resolution, as that is the
    /// hardest to decide. Meant for the culprits of a [`Retry`](crate::Retry), or the owners of an
    /// [`Error::Uncertified`](crate::Error::Uncertified). None if nothing comes within a hundredth
    /// of a millimetre, or an owner names no sound solid.
    pub fn among(solids: &[Solid], owners: &[OwnerId]) -> Option<NearMiss> {
        let frames: Option<Vec<Frame>> =
            owners.iter().map(|owner| Some(solids.get(owner.index())?.frame)).collect();
        let frame = *frames?.first()?;
        let Selection { boundary, nominal, .. } = Selection::new(solids, owners.to_vec(), frame).ok()?;
        let mut found = Vec::new();
        for resolution in NEAR_MISS_SIZES.map(|length| Resolution { length, ..nominal }) {
            for (a, first) in boundary.patches.iter_enumerated() {
                let reach = first.bounds.padded(resolution.length);
                let others = boundary.patches.iter_enumerated();
                for (b, second) in others.filter(|(_, b)| b.solid != first.solid && b.bounds.overlaps(&reach))
                {
                    let faces =
                        [first, second].map(|patch| (owners[patch.solid.index()], patch.face as usize));
                    found.extend(places(&boundary, [a, b], resolution).into_iter().map(|(kind, point)| {
                        let gap = first.surface.distance(point).abs() + second.surface.distance(point).abs();
                        let gap = if nominal.finest().is_zero(gap) { 0.0 } else { gap };
                        NearMiss { faces, kind, gap, point: frame.to_world(point) }
                    }));
                }
            }
        }
        // Within a power of ten, the kind that is easiest to picture comes first.
        let rank = |miss: &NearMiss| {
            let decades =
                if miss.gap == 0.0 { EXACT_DECADES } else { (miss.gap / RESOLUTION).log10().abs() as u8 };
            (decades, miss.gap == 0.0, miss.kind as u8)
        };
        found.into_iter().min_by_key(rank)
    }
}

/// Where two patches meet in a special way, as seen at a coarse resolution.
fn places(boundary: &Boundary, pair: [PatchIndex; 2], resolution: Resolution) -> Vec<(NearMissKind, Vec3)> {
    let [a, b] = pair.map(|patch| &boundary.patches[patch]);
    let bounds = a.bounds.padded(resolution.length).intersection(b.bounds.padded(resolution.length));
    let mut found = Vec::new();
    if a.surface.coincides(&b.surface, &bounds, resolution) {
        found.push((NearMissKind::Flush, a.surface.project(bounds.centre())));
    } else {
        let size = a.bounds.diagonal().min(b.bounds.diagonal());
        let zone = Zone { centre: bounds.centre(), radius: 0.5 * bounds.diagonal(), size, resolution };
        let section = intersect(&a.surface, &b.surface, &zone).unwrap_or_default();
        let along = section.curves.iter().filter(|_| section.tangent).map(|span| span.generic_place().0);
        found.extend(along.chain(section.points).map(|point| (NearMissKind::Tangent, point)));
    }
    for rim in boundary.rims_round(pair[0]) {
        let touches = match meet(&rim.span, &b.surface, resolution) {
            Ok(Meeting::At(contacts)) => contacts.iter().filter(|at| at.touch).map(|at| at.t).collect(),
            Ok(Meeting::Along) => vec![rim.span.at_share(0.5)],
            Err(_) => Vec::new(),
        };
        found.extend(touches.into_iter().map(|t| (NearMissKind::Edge, rim.span.curve.point(t))));
        found.extend(
            rim.corners.into_iter().flatten().map(|corner| (NearMissKind::Corner, boundary.corners[corner])),
        );
    }
    found.retain(|&(_, point)| a.contains(point, resolution) && b.contains(point, resolution));
    found
}

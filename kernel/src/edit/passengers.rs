//! Hands the far holes of each changed face on to the faces that replace it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graft::{Graft, Site};
use crate::measure::face::Measure;
use crate::numeric::generic_share;
use crate::{FaceId, LoopId};

const TRIES: usize = 4;

/// What one shoot takes over from the stock.
#[derive(Default)]
pub struct Inheritance {
    /// The face whose id it gets, with all passengers that no other shoot takes.
    pub heir_to: Option<FaceId>,
    /// Passengers of other faces.
    pub taken: Vec<LoopId>,
    /// Of all of them, negative as they are holes.
    pub measure: Measure,
}

/// By the shoot's place in the graft.
pub type Inheritances = FxHashMap<usize, Inheritance>;

/// None if a passenger cannot be placed.
pub fn assign(site: Site, graft: &Graft) -> Option<Inheritances> {
    let Site { stock, scion, nearby, .. } = site;
    let twins: FxHashSet<FaceId> = graft.shoots.iter().filter_map(|shoot| shoot.twin).collect();
    let mut carriers: Vec<_> =
        nearby.faces.iter().map(|(&face, near)| (stock.face_view(face), near)).collect();
    carriers.retain(|(face, near)| face.data().loops.len() > near.len() && !twins.contains(&face.id));
    // Where faces merge, the one with the most holes keeps its id.
    carriers.sort_by_key(|(face, _)| std::cmp::Reverse(face.data().loops.len()));

    let holds = |shoot: usize, passenger: LoopId| {
        let (shoot, span) = (&graft.shoots[shoot], &stock.edges[stock.loops[passenger].edges[0].id].span);
        let face = scion.face_view(shoot.face);
        (0..TRIES)
            .find_map(|attempt| face.holds_within(&shoot.loops, span.point_at_share(generic_share(attempt))))
    };
    let mut all = Inheritances::default();
    for (face, near) in carriers {
        let mut passengers = face.data().loops.iter().copied().filter(|id| near.binary_search(id).is_err());
        let mut successors: Vec<usize> = (0..graft.shoots.len()).collect();
        successors.retain(|&k| {
            graft.shoots[k].twin.is_none() && scion.faces[graft.shoots[k].face].sources == face.data().sources
        });
        let first = passengers.next()?;
        let heir = match successors[..] {
            [only] => only,
            _ => *successors.iter().find(|&&shoot| holds(shoot, first) == Some(true))?,
        };

        let mut rest = face.data().measure;
        rest.add(&face.measure_within(near), -1.0);
        let mut taken = FxHashSet::default();
        for &shoot in successors.iter().filter(|&&shoot| shoot != heir) {
            let bounds = scion.face_view(graft.shoots[shoot].face).rough_bounds();
            let mut within_reach = stock.within_reach(|reach| reach.overlaps(&bounds));
            within_reach.retain(|entry| entry.0 == face.id);
            let within_reach = within_reach.into_iter().flat_map(|entry| entry.1);
            for passenger in within_reach.filter(|id| near.binary_search(id).is_err()) {
                if holds(shoot, passenger)? && taken.insert(passenger) {
                    let (measure, inheritance) =
                        (face.measure_within(&[passenger]), all.entry(shoot).or_default());
                    rest.add(&measure, -1.0);
                    inheritance.measure.add(&measure, 1.0);
                    inheritance.taken.push(passenger);
                }
            }
        }
        let inheritance = all.entry(heir).or_default();
        inheritance.measure.add(&rest, 1.0);
        if inheritance.heir_to.is_none() {
            inheritance.heir_to = Some(face.id);
        } else {
            inheritance
                .taken
                .extend(std::iter::once(first).chain(passengers).filter(|id| !taken.contains(id)));
        }
    }
    // A shoot with holes that are not true must have the stock's in their place.
    let is_settled = |(place, shoot): (usize, &super::graft::Shoot)| {
        shoot.twin.is_some()
            || shoot.loops.len() == scion.faces[shoot.face].loops.len()
            || all.contains_key(&place)
    };
    graft.shoots.iter().enumerate().all(is_settled).then_some(all)
}

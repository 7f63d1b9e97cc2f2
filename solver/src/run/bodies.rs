//! The steps that compute poses.

use smallvec::SmallVec;

use super::{Scene, check};
use crate::geometry::{Hold, Placed, Pose, Tie, place};
use crate::ids::{Body, ConstraintId};
use crate::network::{Network, Start};
use crate::solution::{Failure, Solution};

pub(crate) type Ties = SmallVec<[Tie; 5]>;

/// Where a body is before any constraint moves it.
#[inline]
pub(crate) fn start_pose(scene: &Scene, body: Body) -> Option<Pose> {
    let entry = &scene.network.bodies[body];
    match &entry.start {
        Start::Pose(pose) => Some(*pose),
        Start::Placement(placement) => placement.pose(|expr| scene.evaluate(expr)),
        Start::Copy(source, motion) => {
            let source = scene.pose_in(*source, entry.parent);
            let locate = |element| scene.locate(element, entry.parent);
            Some(motion.apply(source, locate, |expr| scene.evaluate(expr))).filter(Pose::is_finite)
        }
    }
}

/// What closed forms make of a free body from `start`, by those of its constraints that `usable` accepts.
/// The flag is false if its heading is no number.
#[inline]
pub(crate) fn placed(
    network: &Network,
    solution: &Solution,
    body: Body,
    start: Pose,
    usable: impl Fn(ConstraintId) -> bool,
) -> (Placed, bool) {
    let (scene, entry) = (Scene::new(network, solution), &network.bodies[body]);
    let heading = entry.heading.as_ref().map(|heading| {
        let toward = heading.toward.map(|element| scene.locate(element, entry.parent).direction);
        (toward.map(|toward| if heading.reversed { -toward } else { toward }), scene.evaluate(&heading.angle))
    });
    let near = solution.near_pose(network, body);
    let mut ties = Ties::new();
    let is_required = |id: &ConstraintId| network.constraint(*id).strength.is_none();
    let (required, optional) = entry.mates.split_at(entry.mates.partition_point(is_required));
    for &id in required.iter().filter(|id| usable(**id)) {
        ties.extend(tie(&scene, id));
    }
    let (mut pose, mut hold, mut all_hold) = place(start, &ties, heading, near);
    let required_hold = all_hold;
    for tie in optional.iter().filter(|id| required_hold && usable(**id)).filter_map(|id| tie(&scene, *id)) {
        ties.push(tie);
        match place(start, &ties, heading, near) {
            (placed, held, true) => {
                (pose, hold) = (placed, Hold { chosen: true, pinned: hold.pinned, ..held })
            }
            _ => {
                ties.pop();
                all_hold = false;
            }
        }
    }
    if hold.headed && entry.heading.as_ref().is_some_and(|heading| heading.is_loose) {
        (hold.headed, hold.loose) = (false, true);
    }
    // One value that is not a number should fail its own constraint, not all that lies downstream.
    let pose = if pose.is_finite() { pose } else { start };
    ((pose, hold, all_hold), heading.is_none_or(|(_, angle)| angle.is_finite()))
}

/// Places a body by those of its constraints that `usable` accepts.
pub(super) fn place_body(
    network: &Network,
    solution: &mut Solution,
    body: Body,
    usable: impl Fn(ConstraintId) -> bool,
) {
    let entry = &network.bodies[body];
    let start = start_pose(&Scene::new(network, solution), body);
    let from = start.unwrap_or(Pose::IDENTITY);
    let ((pose, hold, all_hold), has_heading) = match entry.is_free() {
        true => placed(network, solution, body, from, &usable),
        false => ((from, Hold::default(), true), true),
    };
    let is_placed = start.is_some() && has_heading;
    (solution.poses[body.index()], solution.holds[body.index()]) = (pose, hold);
    if is_placed {
        solution.forget(Failure::Placement(body));
    } else {
        solution.broken.insert(Failure::Placement(body), true);
    }
    if !all_hold {
        entry.mates.iter().filter(|id| usable(**id)).for_each(|id| check(network, solution, *id));
    } else if !solution.broken.is_empty() {
        entry.mates.iter().for_each(|id| solution.forget(Failure::Constraint(*id)));
    }
}

/// All the constraints that place a body, in the order of its mates.
pub(crate) fn ties_of(scene: &Scene, body: Body) -> Ties {
    scene.network.bodies[body].mates.iter().filter_map(|id| tie(scene, *id)).collect()
}

#[inline]
fn tie(scene: &Scene, id: ConstraintId) -> Option<Tie> {
    let entry = &scene.network.constraints[id];
    let (mate, (body, side)) = (entry.constraint.as_mate()?, entry.mover?);
    let own = scene.locate(mate.elements[side], Some(body));
    let other = scene.locate(mate.elements[1 - side], scene.network.bodies[body].parent);
    let loci = if side == 0 { [own, other] } else { [other, own] };
    Some(Tie {
        relation: mate.relation(scene.sorts(mate.elements), &loci, scene.evaluate(&mate.value)),
        loci,
        side,
    })
}

/// Cuts the ring by placing each body against the earlier ones alone. A constraint that was cut and does
/// not hold by itself is left to recovery. `ring` is sorted.
pub(super) fn place_ring(network: &Network, solution: &mut Solution, ring: &[Body]) {
    for (position, &body) in ring.iter().enumerate() {
        let is_later = |read: &Body| ring[position + 1..].binary_search(read).is_ok();
        place_body(network, solution, body, |id| !network.constraints[id].reads.bodies.iter().any(is_later));
    }
    for &body in ring {
        network.bodies[body].mates.iter().for_each(|id| check(network, solution, *id));
    }
}

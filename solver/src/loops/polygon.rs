//! A loop of any number of links on parallel pins. It closes just when its longest side is no longer than
//! the others together, and then each link in turn can be set so that the rest still reach.

use glam::DVec3 as Vec3;

use super::Cluster;
use crate::geometry::{Joint, Locus, across, sinusoid_roots};
use crate::ids::{Body, ConstraintId};
use crate::network::Network;
use crate::run::{Scene, placed, ties_of};
use crate::solution::Solution;
use crate::tolerance::{LENGTH, MISFIT};

/// A link between the pin that it hangs on and the one that it carries, as mates.
#[derive(Clone, Copy)]
struct Side {
    body: Body,
    pivot: ConstraintId,
    tip: ConstraintId,
    length: f64,
}

/// Two chains, which meet in the closer.
pub(crate) struct Polygon {
    closer: Side,
    /// Each from its base outwards.
    chains: [Vec<Side>; 2],
    /// Between the two bases.
    span: f64,
}

/// Where the axis that a pin's body is mated to lies.
fn socket(scene: &Scene, pin: ConstraintId) -> Option<Locus> {
    let entry = &scene.network.constraints[pin];
    let (mate, (body, side)) = (entry.constraint.as_mate()?, entry.mover?);
    Some(scene.locate(mate.elements[1 - side], scene.network.bodies[body].parent))
}

fn spacing(a: &Locus, b: &Locus) -> Option<f64> {
    across(a.direction, b.direction).is_none().then(|| (b.point - a.point).cross(a.direction).length())
}

/// A body's pins, each with its own axis in the space around it.
fn pins(scene: &Scene, body: Body) -> impl Iterator<Item = (ConstraintId, Locus)> {
    let ties = scene.network.bodies[body].mates.iter().zip(ties_of(scene, body));
    ties.filter(|(_, tie)| tie.is_pin())
        .map(move |(id, tie)| (*id, tie.own().out_of(&scene.poses[body.index()])))
}

/// The least and the greatest distance that a chain of these lengths can bridge.
fn reach(lengths: impl Iterator<Item = f64>) -> (f64, f64) {
    let (longest, total) =
        lengths.fold((0.0, 0.0), |(longest, total), length| (length.max(longest), total + length));
    ((2.0 * longest - total).max(0.0), total)
}

impl Polygon {
    pub fn of(network: &Network, solution: &Solution, cluster: &Cluster) -> Option<Polygon> {
        let (scene, body) = (Scene::new(network, solution), cluster.closer);
        let mut own = pins(&scene, body);
        let ((pivot, first), (tip, second)) = (own.next()?, own.next()?);
        let closer = Side { body, pivot, tip, length: spacing(&first, &second)? };
        let chain = |mut tip: ConstraintId| {
            let mut sides = Vec::new();
            loop {
                let entry = &network.constraints[tip];
                let is_carrier = |read: &&Body| {
                    cluster.links.binary_search(read).is_ok()
                        && entry.mover.is_some_and(|(own, _)| own != **read)
                };
                let mut carriers = entry.reads.bodies.iter().filter(is_carrier);
                let Some(&link) = carriers.next() else { return Some(sides) };
                let is_simple = carriers.next().is_none() && sides.len() < cluster.links.len();
                (is_simple && network.bodies[link].parent == network.bodies[body].parent).then_some(())?;
                let (pivot, axis) = pins(&scene, link).find(|(id, _)| solution.holds(*id))?;
                sides.push(Side { body: link, pivot, tip, length: spacing(&axis, &socket(&scene, tip)?)? });
                tip = pivot;
            }
        };
        let mut chains = [chain(pivot)?, chain(tip)?];
        // Chains that hang on one link make a loop on that link, wherever it is.
        while chains[0].last().zip(chains[1].last()).is_some_and(|(a, b)| a.body == b.body) {
            chains.iter_mut().for_each(|chain| _ = chain.pop());
        }
        chains.iter_mut().for_each(|chain| chain.reverse());
        let mut polygon = Polygon { closer, chains, span: 0.0 };
        polygon.span = spacing(&socket(&scene, polygon.base(0))?, &socket(&scene, polygon.base(1))?)?;
        cluster.riders.is_empty().then_some(polygon)
    }

    fn end(&self, chain: usize) -> ConstraintId {
        [self.closer.pivot, self.closer.tip][chain]
    }

    fn base(&self, chain: usize) -> ConstraintId {
        self.chains[chain].first().map_or(self.end(chain), |side| side.pivot)
    }

    fn sides(&self) -> impl Iterator<Item = &Side> {
        self.chains.iter().flatten().chain([&self.closer])
    }

    pub fn cannot_close(&self) -> bool {
        let (least, most) = reach(self.sides().map(|side| side.length));
        self.span < least - MISFIT || self.span > most + MISFIT
    }

    /// Sets the poses of the links and of the closer, and nothing else. `None` if a link is no hinge.
    pub fn close(&self, network: &Network, solution: &mut Solution) -> Option<()> {
        for (index, side) in self.sides().enumerate() {
            let (rest, hold, _) = placed(network, solution, side.body, solution.pose(side.body), |_| true).0;
            solution.poses[side.body.index()] = rest;
            if side.body == self.closer.body {
                break;
            }
            let scene = Scene::new(network, solution);
            let joint = Joint::of(&rest, &ties_of(&scene, side.body), hold.headed)?;
            let Joint::Hinge { point, axis } = joint else { return None };
            let goal = if index < self.chains[0].len() { self.base(1) } else { self.end(0) };
            let flat = |pin| Some((socket(&scene, pin)?.point - point).reject_from_normalized(axis));
            let remaining = reach(self.sides().skip(index + 1).map(|side| side.length));
            let angle = turn_to_reach(flat(side.tip)?, flat(goal)?, axis, remaining);
            solution.poses[side.body.index()] = joint.moved(&rest, angle);
        }
        Some(())
    }
}

/// A turn of `arm` after which its tip lies within the given distances from `goal`, and well within them if
/// it has to move, since the links after it would otherwise lie in a line.
fn turn_to_reach(arm: Vec3, goal: Vec3, axis: Vec3, (least, most): (f64, f64)) -> f64 {
    if least < arm.distance(goal) && arm.distance(goal) < most {
        return 0.0;
    }
    let (least, most) =
        (least.max((arm.length() - goal.length()).abs()), most.min(arm.length() + goal.length()));
    let level = (arm.length_squared() + goal.length_squared() - ((least + most) / 2.0).powi(2)) / 2.0;
    let roots = sinusoid_roots([arm.dot(goal), axis.cross(arm).dot(goal), level], LENGTH);
    roots.map_or(0.0, |[(sin, cos), _]| sin.atan2(cos))
}

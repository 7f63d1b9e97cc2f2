//! A loop with one hinge or slide to set. Whatever the closing body demands of the things around it is a
//! sinusoid in the hinge's angle, or a quadratic in the slide's length, so three samples give its equation.
//! That covers the four-bar, the slider-crank and its inversions, and a crank with a rod on ball joints.

use std::f64::consts::{FRAC_PI_2, PI};

use smallvec::SmallVec;

use super::Cluster;
use crate::geometry::{Hold, Joint, Pose, misfits, sinusoid_roots};
use crate::ids::{Body, ConstraintId};
use crate::network::Network;
use crate::run::{Scene, Step, placed, run, start_pose, ties_of};
use crate::solution::Solution;
use crate::tolerance::{CANCELLED, LENGTH, MISFIT};

/// How far apart a slide is sampled, in millimetres. A power of two, so that dividing by it is exact.
const STRIDE: f64 = 64.0;

/// One way in which the loop closes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Closure {
    /// Of the link, then of the closer.
    pub poses: [Pose; 2],
    pub hold: Hold,
    /// The link's move, in radians or in strides.
    pub travel: f64,
    /// Of the equation at this root. Its sign tells the two assemblies apart, and it is zero where they meet.
    pub slope: f64,
}

pub(crate) enum Closing {
    /// Not empty. The smaller move of the link comes first.
    At(Vec<Closure>),
    /// No setting of the link will do. It `is_sure` unless the link or the closer could also be turned over.
    Never {
        is_sure: bool,
    },
    Unknown,
}

type Demands = SmallVec<[f64; 8]>;

struct Dyad<'a> {
    network: &'a Network,
    solution: &'a mut Solution,
    link: Body,
    closer: Body,
    joint: Joint,
    rest: Pose,
    riders: Vec<Step>,
}

/// Leaves the solution as it was. `broken` is one of the closer's mates.
pub(crate) fn close_dyad(
    network: &Network,
    solution: &mut Solution,
    cluster: &Cluster,
    broken: ConstraintId,
) -> Closing {
    let [link] = cluster.links[..] else { return Closing::Unknown };
    let (rest, hold) = (solution.pose(link), solution.holds[link.index()]);
    let ties = ties_of(&Scene::new(network, solution), link);
    let Some(joint) = Joint::of(&rest, &ties, hold.headed) else { return Closing::Unknown };
    let riders = Step::of_blocks(network, &cluster.riders);
    let mut dyad = Dyad { network, solution, link, closer: cluster.closer, joint, rest, riders };
    let closing = match dyad.close(|dyad| Some(misfits(&ties_of(&dyad.scene(), dyad.closer)))) {
        Closing::Unknown => match dyad.close(|dyad| dyad.errors_of(broken)) {
            Closing::Never { .. } => Closing::Never { is_sure: dyad.without(broken).1.is_unique() },
            closing => closing,
        },
        closing => closing,
    };
    dyad.put(rest);
    match closing {
        Closing::Never { is_sure } => Closing::Never { is_sure: is_sure && !hold.chosen },
        closing => closing,
    }
}

impl Dyad<'_> {
    fn scene(&self) -> Scene<'_> {
        Scene::new(self.network, self.solution)
    }

    fn put(&mut self, pose: Pose) {
        self.solution.poses[self.link.index()] = pose;
        run(self.network, self.solution, &self.riders);
    }

    fn place_closer(&self, usable: impl Fn(ConstraintId) -> bool) -> (Pose, Hold, bool) {
        let start = start_pose(&self.scene(), self.closer).unwrap_or(Pose::IDENTITY);
        placed(self.network, self.solution, self.closer, start, usable).0
    }

    fn without(&self, broken: ConstraintId) -> (Pose, Hold, bool) {
        self.place_closer(|id| id != broken)
    }

    /// What is wrong with one mate, if the others place the closer.
    fn errors_of(&self, broken: ConstraintId) -> Option<Demands> {
        let (pose, hold, all_hold) = self.without(broken);
        let place = self.network.bodies[self.closer].mates.iter().position(|id| *id == broken)?;
        let tie = *ties_of(&self.scene(), self.closer).get(place)?;
        let (loci, is_placed) =
            (tie.loci_at(&pose), all_hold && (hold.pinned || !hold.loose) && !hold.headed);
        let errors = [tie.relation.reach_error(&loci), tie.relation.aim_error(&loci) * STRIDE];
        is_placed.then(|| errors.iter().flat_map(|error| error.to_array()).collect())
    }

    fn close(&mut self, demands: impl Fn(&Self) -> Option<Demands>) -> Closing {
        let is_hinge = matches!(self.joint, Joint::Hinge { .. });
        let settings =
            if is_hinge { [0.0, FRAC_PI_2, PI, 4.0] } else { [0.0, STRIDE, -STRIDE, 2.0 * STRIDE] };
        let samples = settings.map(|setting| {
            self.put(self.joint.moved(&self.rest, setting));
            demands(self)
        });
        let [Some(a), Some(b), Some(c), Some(d)] = samples else { return Closing::Unknown };
        let mut roots = None;
        for (((a, b), c), d) in a.into_iter().zip(b).zip(c).zip(d) {
            let curve = if is_hinge { Curve::sinusoid([a, b, c]) } else { Curve::quadratic([a, b, c]) };
            // The fourth sample shows that the demand is of the form that it was taken to be.
            if (curve.at(settings[3]) - d).abs() < MISFIT && (curve.varies() || a.abs() > MISFIT) {
                match curve.roots() {
                    None => return Closing::Never { is_sure: true },
                    Some(found) => roots = roots.or(Some(found)),
                }
            }
        }
        let mut closures = Vec::new();
        for (setting, slope) in roots.into_iter().flatten() {
            let pose = self.joint.moved(&self.rest, setting);
            self.put(pose);
            let (closer, hold, all_hold) = self.place_closer(|_| true);
            let travel = setting.abs() / if is_hinge { 1.0 } else { STRIDE };
            closures.extend(all_hold.then_some(Closure { poses: [pose, closer], hold, travel, slope }));
        }
        if closures.is_empty() { Closing::Unknown } else { Closing::At(closures) }
    }
}

#[derive(Clone, Copy)]
enum Curve {
    /// `a cos + b sin + c`
    Sinusoid([f64; 3]),
    /// `a s² + b s + c`, with `s` in strides.
    Quadratic([f64; 3]),
}

impl Curve {
    fn sinusoid([none, quarter, half]: [f64; 3]) -> Curve {
        let mean = (none + half) / 2.0;
        Curve::Sinusoid([none - mean, quarter - mean, mean])
    }

    fn quadratic([here, ahead, behind]: [f64; 3]) -> Curve {
        Curve::Quadratic([(ahead + behind) / 2.0 - here, (ahead - behind) / 2.0, here])
    }

    fn at(self, setting: f64) -> f64 {
        match self {
            Curve::Sinusoid([a, b, c]) => a * setting.cos() + b * setting.sin() + c,
            Curve::Quadratic([a, b, c]) => (a * setting / STRIDE + b) * setting / STRIDE + c,
        }
    }

    fn varies(self) -> bool {
        let (Curve::Sinusoid([a, b, _]) | Curve::Quadratic([a, b, _])) = self;
        a.hypot(b) > MISFIT
    }

    /// Each with the slope there, the smaller first.
    fn roots(self) -> Option<SmallVec<[(f64, f64); 2]>> {
        Some(match self {
            _ if !self.varies() => return None,
            Curve::Sinusoid([a, b, c]) => {
                let angles = sinusoid_roots([a, b, -c], LENGTH)?;
                angles.into_iter().map(|(sin, cos)| (sin.atan2(cos), b * cos - a * sin)).collect()
            }
            Curve::Quadratic([a, b, c]) if a.abs() <= CANCELLED * b.abs() => {
                [(-c / b * STRIDE, b)].into_iter().collect()
            }
            Curve::Quadratic([a, b, c]) => {
                let discriminant = b * b - 4.0 * a * c;
                if discriminant < -4.0 * a.abs() * LENGTH {
                    return None;
                }
                let slope = discriminant.max(0.0).sqrt().copysign(b);
                let far = -(b + slope) / 2.0;
                let near = if slope == 0.0 { far / a } else { c / far };
                [(near * STRIDE, slope), (far / a * STRIDE, -slope)].into_iter().collect()
            }
        })
    }
}

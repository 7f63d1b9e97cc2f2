//! Continuation: the inputs go in a straight line from a plan's start to their new values, and each solve on
//! the way starts where the last two point. A step is halved while it turns a body far, ends far from where it
//! was expected, or changes the handedness of a choice. The steps depend on the two ends alone.

use std::rc::Rc;

use super::{Branch, Flip, Fork, Forks, Track, Witness, forking_stays, root_problem};
use crate::geometry::Pose;
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Task, ValueNode};
use crate::numeric::Problem;
use crate::plan::Plan;
use crate::recover::recover;
use crate::run::{Step, run};
use crate::solution::Solution;

/// Steps are shares of the whole way. The first only finds the direction of travel.
const FIRST_STEP: f64 = 1.0 / 4096.0;
const SECOND_STEP: f64 = 0.5;
/// A change of handedness within so short a step is a true crossing of two branches, as when a parallelogram
/// lies flat, and the solution goes straight on.
const LEAST_STEP: f64 = 1.0 / 262_144.0;
/// A step this short that finds no solution has met the end of the branch.
const LEAST_FAILED_STEP: f64 = 1.0 / 1024.0;
/// In radians: how far a body may turn in a step, and how far from the expected it may end.
const MOST_TURN: f64 = 0.5;
const MOST_SURPRISE: f64 = 0.15;
/// The same for a variable, as a share of its size.
const MOST_VALUE_SURPRISE: f64 = 0.1;
/// A choice whose squared determinant has fallen to this share is about to lose its solution.
const FADED: f64 = 0.1;
/// After so many solves, or so many breaks, the rest of the way is taken at once.
const MOST_SOLVES: usize = 4096;
const MOST_BREAKS: usize = 32;
/// After a break, how far towards the plan's start the searches begin, as shares of the way there.
const RETREATS: [f64; 3] = [0.0, 1.0, 3.0];

/// What all ways from one plan's start have in common.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// Those that can be on a branch, or can turn one that is.
    bodies: Vec<Body>,
    variables: Vec<Variable>,
    /// The steps that choose among roots, each with the stay that gives way to it.
    equations: Vec<(Problem, Variable)>,
    start: Station,
}

/// A solution on the way, as far as it concerns the bodies and variables of the origin.
#[derive(Clone, Debug, Default)]
struct Station {
    share: f64,
    /// With each, whether it has been on a branch so far.
    poses: Vec<(Pose, bool)>,
    values: Vec<(f64, bool)>,
    forks: Forks,
    /// A constraint that the branch is about and that does not hold.
    lost: Option<ConstraintId>,
    is_mobile: bool,
}

impl Origin {
    fn new(plan: &Plan) -> Origin {
        let (network, start) = (&*plan.network, &*plan.start);
        let recovered = start.moved_by_recovery.iter().filter_map(|node| node.body());
        let mut bodies: Vec<Body> = plan.moved_bodies().iter().copied().chain(recovered).collect();
        bodies.retain(|body| network.bodies[*body].is_free());
        bodies.extend(
            plan.steps.iter().filter_map(|step| if let Step::Place(body) = step { Some(body) } else { None }),
        );
        bodies.sort_unstable();
        bodies.dedup();
        let with_stay = |problem: Problem| {
            let followers = network.downstream(problem.variables().map(ValueNode::Variable)).into_iter();
            let mut candidates = problem.variables().chain(followers.filter_map(ValueNode::variable));
            let stay = candidates.find(|variable| network.has_stay(*variable));
            drop(candidates);
            Some((problem, stay?))
        };
        let equations: Vec<_> =
            plan.steps.iter().filter_map(|step| with_stay(root_problem(network, step)?)).collect();
        let mut variables = forking_stays(network);
        variables.extend(equations.iter().flat_map(|(problem, _)| problem.variables()));
        variables.sort_unstable();
        variables.dedup();
        let mut origin = Origin { bodies, variables, equations, start: Station::default() };
        origin.start = origin.station(plan, start, &Station::default());
        // Only a solve reports its choices.
        let (mut scratch, values) = (plan.start(), plan.start_values());
        let mut way = Way { plan, origin: &origin, from: &values, to: &values, solution: &mut scratch };
        let forks =
            way.solve(0.0, &origin.start, Track { is_hurried: true, ..origin.track(&origin.start) }).forks;
        origin.start.forks = forks;
        origin
    }

    fn station(&self, plan: &Plan, solution: &Solution, last: &Station) -> Station {
        let poses = self.bodies.iter().enumerate().map(|(index, body)| {
            let was_branching = last.poses.get(index).is_some_and(|(_, was)| *was);
            (solution.pose(*body), was_branching || solution.holds[body.index()].is_branching())
        });
        let values = self.variables.iter().enumerate().map(|(index, &variable)| {
            let is_root =
                plan.network.variables[variable].definition.is_some() || solution.has_moved(variable);
            (solution.value(variable), is_root || last.values.get(index).is_some_and(|(_, was)| *was))
        });
        Station { poses: poses.collect(), values: values.collect(), ..Station::default() }
    }

    /// For a solve that is expected to end at `station`.
    fn track(&self, station: &Station) -> Track {
        let poses =
            self.bodies.iter().zip(&station.poses).filter(|(_, (pose, counts))| *counts && pose.is_finite());
        let values = self
            .variables
            .iter()
            .zip(&station.values)
            .filter(|(_, (value, counts))| *counts && value.is_finite());
        let guide = Branch {
            poses: poses.map(|(body, (pose, _))| (*body, *pose)).collect(),
            values: values.map(|(variable, (value, _))| (*variable, *value)).collect(),
        };
        Track { guide, ..Track::default() }
    }
}

impl Station {
    /// Moved on by `times` the change from one station to another.
    fn advanced(&self, [from, to]: [&Station; 2], times: f64) -> Station {
        let poses =
            self.poses.iter().zip(from.poses.iter().zip(&to.poses)).map(|(&(pose, counts), (from, to))| {
                let (from, to) = (from.0, to.0);
                let moved = || Pose {
                    origin: pose.origin + (to.origin - from.origin) * times,
                    ..pose.rotated(from.rotation_to(&to) * times)
                };
                (if counts && from != to { moved() } else { pose }, counts)
            });
        let changes = from.values.iter().zip(&to.values).map(|(from, to)| to.0 - from.0);
        let values = self
            .values
            .iter()
            .zip(changes)
            .map(|(&(value, counts), change)| (value + change * times, counts));
        Station { poses: poses.collect(), values: values.collect(), ..Station::default() }
    }

    fn greatest_turn_to(&self, other: &Station) -> f64 {
        self.poses.iter().zip(&other.poses).map(|(a, b)| a.0.angle_to(&b.0)).fold(0.0, f64::max)
    }

    fn is_far_from(&self, expected: &Station) -> bool {
        let turned = |((pose, _), (due, counts)): (&(Pose, bool), &(Pose, bool))| {
            *counts && pose.angle_to(due) > MOST_SURPRISE
        };
        let moved = |((value, _), (due, counts)): (&(f64, bool), &(f64, bool))| {
            *counts && (value - due).abs() > MOST_VALUE_SURPRISE * value.abs().max(1.0)
        };
        self.poses.iter().zip(&expected.poses).any(turned)
            || self.values.iter().zip(&expected.values).any(moved)
    }

    /// Each of its choices, with the same one as it was made at `earlier`.
    fn forks_since<'a>(&'a self, earlier: &'a Station) -> impl Iterator<Item = (Task, &'a Fork, &'a Fork)> {
        self.forks.iter().filter_map(|(task, fork)| Some((*task, earlier.forks.get(task)?, fork)))
    }
}

struct Way<'a> {
    plan: &'a Plan,
    origin: &'a Origin,
    from: &'a [f64],
    to: &'a [f64],
    solution: &'a mut Solution,
}

/// Makes `solution` the continuation of the plan's start to `values`.
pub(crate) fn follow(plan: &Plan, values: &[f64], solution: &mut Solution) {
    let (origin, from) = (plan.origin.get_or_init(|| Origin::new(plan)), plan.start_values());
    let mut way = Way { plan, origin, from: &from, to: values, solution };
    let (end, mut flips) = way.travel();
    if end.lost.is_none() {
        if end.is_mobile {
            way.solve(1.0, &end, Track { is_hurried: true, glides: true, ..origin.track(&end) });
        }
        flips.sort_unstable();
        flips.dedup();
        solution.flips = flips;
    }
}

impl Way<'_> {
    fn solve(&mut self, share: f64, last: &Station, track: Track) -> Station {
        let (plan, network, solution) = (self.plan, &*self.plan.network, &mut *self.solution);
        for (input, (from, to)) in plan.inputs.iter().zip(self.from.iter().zip(self.to)) {
            solution.given[input.index()] = if share == 1.0 { *to } else { from + (to - from) * share };
        }
        solution.track = Some(Box::new(Track { forks: Some(Forks::new()), ..track }));
        run(network, solution, &plan.steps);
        recover(network, solution, Some(&plan.tasks));
        for &body in &self.origin.bodies {
            let hold = solution.holds[body.index()];
            if hold.is_branching() && !hold.mended {
                let witness = Witness::of_body(network, solution, body);
                solution.note_fork(Task::Place(body), Fork { subject: Flip::Body(body), witness });
            }
        }
        for (problem, subject) in &self.origin.equations {
            let fork =
                Fork { subject: Flip::Variable(*subject), witness: Witness::of(problem, network, solution) };
            problem
                .constraints()
                .iter()
                .for_each(|id| solution.note_fork(Task::Constraint(*id), fork.clone()));
        }
        let Track { forks, is_mobile, .. } = *solution.track.take().unwrap_or_default();
        let mut forks = forks.unwrap_or_default();
        // A constraint that holds by chance makes no choice, but the one before it still stands.
        last.forks.iter().for_each(|(task, fork)| _ = forks.entry(*task).or_insert_with(|| fork.clone()));
        let is_lost = |id: &ConstraintId| {
            let constraint = network.constraint(*id);
            let is_followed = constraint.as_mate().is_some() || forks.contains_key(&Task::Constraint(*id));
            is_followed && constraint.strength.is_none() && plan.start.holds(*id)
        };
        let lost = solution.broken_constraints().find(is_lost);
        Station { share, forks, lost, is_mobile, ..self.origin.station(plan, solution, last) }
    }

    /// Leaves the solution at the station that it returns, which is at the end of the way.
    fn travel(&mut self) -> (Station, Vec<Flip>) {
        let mut last = Rc::new(self.origin.start.clone());
        let (mut trend, mut step) = (None::<[Rc<Station>; 2]>, FIRST_STEP);
        let (mut flips, mut breaks) = (Vec::new(), 0);
        for _ in 0..MOST_SOLVES {
            let share = (last.share + step).min(1.0);
            step = share - last.share;
            let expected = match &trend {
                Some([from, to]) => last.advanced([from, to], step / (to.share - from.share)),
                None => Station::clone(&last),
            };
            let mut next =
                self.solve(share, &last, Track { is_hurried: true, ..self.origin.track(&expected) });
            let (turn, is_far) = (last.greatest_turn_to(&next), next.is_far_from(&expected));
            let has_crossed =
                || next.forks_since(&last).any(|(_, old, new)| old.witness.is_opposed_to(&new.witness));
            let should_shorten = match next.lost {
                Some(_) => step > LEAST_FAILED_STEP,
                None => step > LEAST_STEP && (is_far || turn > MOST_TURN || has_crossed()),
            };
            if should_shorten {
                step /= 2.0;
                continue;
            }
            let is_broken = next.lost.is_some() || is_far;
            if is_broken {
                breaks += 1;
                let Some((beyond, flipped)) = self.cross_break(&last, &next).filter(|_| breaks < MOST_BREAKS)
                else {
                    break;
                };
                next = beyond;
                flips.extend(flipped);
            }
            if share == 1.0 {
                return (next, flips);
            }
            let next = Rc::new(next);
            let longer =
                if trend.is_none() && !is_broken && step == FIRST_STEP { SECOND_STEP } else { 2.0 * step };
            if is_broken {
                trend = None;
            } else if trend.is_none() || step >= FIRST_STEP / 2.0 {
                // Beside a crossing the solutions are too blurred for a short step to show the direction.
                trend = Some([last, next.clone()]);
            }
            step = if is_broken {
                FIRST_STEP
            } else {
                longer.min(0.8 * MOST_TURN * step / turn).max(LEAST_STEP)
            };
            last = next;
        }
        let (end, flipped) = self.leap(&last, 1.0, false);
        flips.extend(flipped);
        (end, flips)
    }

    /// The solution just past a place where the branch does not go on smoothly, if there is one.
    fn cross_break(&mut self, last: &Station, next: &Station) -> Option<(Station, Vec<Flip>)> {
        // A closed form has shown that there is none, short of turning other loops over.
        let fork =
            next.lost.and_then(|id| last.forks.get(&self.plan.network.performer(Task::Constraint(id))));
        if fork.is_some_and(|fork| matches!(fork.witness, Witness::Side(_))) {
            return None;
        }
        Some(self.leap(last, next.share, true)).filter(|(beyond, _)| beyond.lost.is_none())
    }

    /// Solves at `share` without the way there, with the same choices as at `last` if that can be done.
    fn leap(&mut self, last: &Station, share: f64, is_adjacent: bool) -> (Station, Vec<Flip>) {
        let track = |retreat: Option<f64>| {
            let guide =
                retreat.map(|times| self.origin.track(&last.advanced([last, &self.origin.start], times)));
            Track { kept: last.forks.clone(), ..guide.unwrap_or_default() }
        };
        let (mut fallback, mut is_found) = (track(None), false);
        let mut tracks: Vec<Track> = RETREATS.iter().rev().map(|times| track(Some(*times))).collect();
        while let Some(track) = tracks.pop() {
            let next = self.solve(share, last, track.clone());
            match next.lost {
                None if self.flips(last, &next, is_adjacent).is_empty() => return (next, Vec::new()),
                None if !is_found => {
                    // A root with the right handedness may lie behind the one that was found.
                    let behind = self.origin.track(&next.advanced([last, &next], 1.0));
                    tracks.insert(0, Track { kept: last.forks.clone(), ..behind });
                    (fallback, is_found) = (track, true);
                }
                Some(_) if !is_found => break,
                _ => {}
            }
        }
        let next = self.solve(share, last, fallback);
        let flips = self.flips(last, &next, is_adjacent);
        (next, flips)
    }

    fn flips(&self, last: &Station, next: &Station, is_adjacent: bool) -> Vec<Flip> {
        let is_far = next.is_far_from(last);
        let has_flipped = |(task, old, new): &(Task, &Fork, &Fork)| {
            let size = |fork: &Fork| fork.witness.product(&fork.witness).unwrap_or(0.0);
            // A jump from a sound solution comes from a jump in a formula, and is on the same branch.
            let had_faded =
                || size(old) < FADED * self.origin.start.forks.get(task).map_or(0.0, size).max(size(new));
            match old.witness.product(&new.witness) {
                Some(product) => product < 0.0 || (is_adjacent && is_far && had_faded()),
                None => is_far && matches!(old.witness, Witness::Side(_)),
            }
        };
        next.forks_since(last).filter(has_flipped).map(|(_, _, fork)| fork.subject).collect()
    }
}

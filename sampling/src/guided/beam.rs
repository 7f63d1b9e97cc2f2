//! Fixes one fault with as few moves as it can: all single moves, the cheapest first, then second
//! moves from the most promising of those, and so on.

use rayon::prelude::*;

use super::JudgedPoint;
use super::fault::Goal;
use super::ray::Ray;
use crate::outcome::Stop;
use crate::space::{Cost, Point};
use crate::trials::Trials;

/// Rays that advance together. Fixed, so that the samples do not depend on the number of threads.
const RAYS_PER_BATCH: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The most moves.
    depth: usize,
    /// How many points each further move starts from.
    width: usize,
    /// No further move begins after this many samples.
    samples: u64,
    /// Whether to distrust the critical values.
    thorough: bool,
}

impl Effort {
    pub const QUICK: Effort = Effort { depth: 6, width: 6, samples: 1000, thorough: false };
    pub const THOROUGH: Effort = Effort { depth: 2, width: 4, samples: 500, thorough: true };
    pub const RESTART: Effort = Effort { depth: 2, width: 2, samples: 100, thorough: false };

    pub fn of_moves(depth: usize) -> Effort {
        Effort { depth, ..Effort::QUICK }
    }
}

/// A point on the way, and the axis along which it was reached.
type Waypoint = (JudgedPoint, Option<usize>);

pub(super) fn search(
    trials: &mut Trials,
    goal: &Goal,
    start: &JudgedPoint,
    effort: Effort,
) -> Result<Option<JudgedPoint>, Stop> {
    let first_sample = trials.samples;
    let mut frontier: Vec<Waypoint> = vec![(start.clone(), None)];
    let mut expanded: Vec<Point> = Vec::new();
    for _ in 0..effort.depth {
        let mut level = Level {
            goal,
            start,
            rays: rays(trials, goal, &frontier, effort),
            passed: Vec::new(),
            best: None,
        };
        level.walk(trials)?;
        if level.best.is_none() {
            level.rays.iter_mut().for_each(|(ray, _)| ray.turn_to_unstatable());
            level.walk(trials)?;
        }
        if level.best.is_some() || trials.samples - first_sample > effort.samples {
            return Ok(level.best.map(|(judged, _)| judged));
        }
        expanded.extend(frontier.into_iter().map(|(judged, _)| judged.point));
        level.passed.retain(|(judged, _)| !expanded.contains(&judged.point));
        frontier = select(trials, goal, level.passed, effort.width);
    }
    Ok(None)
}

/// Both directions along every axis that can reach the violations of each point.
fn rays(trials: &Trials, goal: &Goal, frontier: &[Waypoint], effort: Effort) -> Vec<(Ray, usize)> {
    let mut lines = Vec::new();
    for (judged, came_along) in frontier {
        let levers = goal.levers(trials.problem, judged);
        let axes =
            (levers.direct.iter().map(|&k| (k, true))).chain(levers.nearby.iter().map(|&k| (k, false)));
        lines.extend(
            axes.filter(|&(k, _)| Some(k) != *came_along).map(|(k, is_direct)| (judged, k, is_direct)),
        );
    }
    (lines.into_par_iter())
        .flat_map_iter(|(judged, k, is_direct)| {
            let criticals = trials.problem.critical_values(&judged.point, k);
            [-1.0, 1.0].map(|sign| {
                let mut ray = Ray::new(
                    judged,
                    (k, &trials.space.axes[k]),
                    sign,
                    &criticals,
                    is_direct,
                    effort.thorough,
                );
                ray.advance(goal, judged);
                (ray, k)
            })
        })
        .collect()
}

/// All moves from one frontier.
struct Level<'a> {
    goal: &'a Goal,
    start: &'a JudgedPoint,
    rays: Vec<(Ray, usize)>,
    passed: Vec<Waypoint>,
    best: Option<(JudgedPoint, Cost)>,
}

impl Level<'_> {
    /// Advances the cheapest rays until none can beat the best point that meets the goal.
    fn walk(&mut self, trials: &mut Trials) -> Result<(), Stop> {
        loop {
            let mut next: Vec<(Cost, usize, Point)> = (self.rays.iter().enumerate())
                .filter_map(|(k, (ray, _))| Some((k, ray.next_point()?)))
                .filter(|(_, point)| {
                    trials.best.as_ref().is_none_or(|(_, best)| trials.space.cost(point) < *best)
                })
                .map(|(k, point)| (self.goal.best_merit(&trials.space, &self.start.point, &point), k, point))
                .filter(|(merit, _, _)| self.best.as_ref().is_none_or(|(_, best)| merit < best))
                .collect();
            if next.is_empty() {
                return Ok(());
            }
            next.sort_by(|a, b| a.0.order(&b.0));
            next.truncate(RAYS_PER_BATCH);
            let points: Vec<Point> = next.iter().map(|(_, _, point)| point.clone()).collect();
            for ((_, k, point), verdict) in next.into_iter().zip(trials.judge_all(&points)?) {
                let (judged, (ray, axis)) = (JudgedPoint { point, verdict }, &mut self.rays[k]);
                ray.advance(self.goal, &judged);
                if self.goal.is_met(&judged) {
                    let merit = self.goal.merit(&trials.space, &judged);
                    if self.best.as_ref().is_none_or(|(_, best)| merit < *best) {
                        self.best = Some((judged, merit));
                    }
                } else if judged.verdict.violations().is_some() {
                    self.passed.push((judged, Some(*axis)));
                }
            }
        }
    }
}

/// The points to move on from. Points of one kind, reached along the same axis and with the same
/// violations, lead to much the same places, so each kind gets a turn before any gets a second.
fn select(trials: &Trials, goal: &Goal, passed: Vec<Waypoint>, width: usize) -> Vec<Waypoint> {
    let (mut checked, mut pruned): (Vec<_>, Vec<_>) =
        passed.into_iter().partition(|(judged, _)| judged.verdict.took_geometry());
    checked.sort_by(|a, b| goal.promise(&trials.space, &a.0).order(&goal.promise(&trials.space, &b.0)));
    // Behind a failed rule the geometry is unknown. Moving a second parameter may make the rule hold.
    pruned.sort_by(|a, b| trials.space.cost(&a.0.point).order(&trials.space.cost(&b.0.point)));
    pruned.dedup_by(|a, b| a.0.point == b.0.point);

    let same_kind = |a: &Waypoint, b: &Waypoint| {
        let (mine, theirs) = (a.0.violations(), b.0.violations());
        a.1 == b.1 && mine.len() == theirs.len() && mine.iter().zip(theirs).all(|(x, y)| x.is_same(y))
    };
    let (mut chosen, mut seconds): (Vec<Waypoint>, Vec<Waypoint>) = (Vec::new(), Vec::new());
    for waypoint in checked {
        if chosen.len() < width
            && !chosen.iter().chain(&seconds).any(|other| other.0.point == waypoint.0.point)
        {
            let is_new = !chosen.iter().any(|other| same_kind(other, &waypoint));
            if is_new { &mut chosen } else { &mut seconds }.push(waypoint);
        }
    }
    chosen.extend(seconds);
    chosen.truncate(width);
    chosen.extend(pruned.into_iter().take(2 * width));
    chosen
}

//! Derivatives by replaying the solver's plan a little to either side of a point.
//!
//! Axes that bear on nothing in common are varied in the same replay. A row of any number of holes takes two.

use cellform_features::ParameterId;
use rayon::prelude::*;

use crate::space::{Point, Space};
use crate::tolerance::{PROBE_OF_PRECISION, PROBE_OF_RANGE};

/// Which axes bear on each of some things.
#[derive(Clone)]
pub(crate) struct Bearing {
    /// For each thing, ascending.
    axes: Vec<Vec<usize>>,
    /// Sets of axes of which no two bear on one thing.
    teams: Vec<Vec<usize>>,
}

impl Bearing {
    /// `ids` are those of the axes. The axes in `everywhere` are taken to bear on all things.
    pub fn new(
        ids: &[ParameterId],
        things: impl Iterator<Item = Vec<ParameterId>>,
        everywhere: &[usize],
    ) -> Bearing {
        let axes_of = |parameters: Vec<ParameterId>| {
            let own = parameters.into_iter().filter_map(|id| ids.binary_search(&id).ok());
            let mut axes: Vec<usize> = own.chain(everywhere.iter().copied()).collect();
            axes.sort_unstable();
            axes.dedup();
            axes
        };
        let axes: Vec<Vec<usize>> = things.map(axes_of).collect();
        let mut things_of = vec![Vec::new(); ids.len()];
        for (thing, axes) in axes.iter().enumerate() {
            axes.iter().for_each(|&axis| things_of[axis].push(thing));
        }
        let mut teams: Vec<(Vec<usize>, Vec<bool>)> = Vec::new();
        for (axis, things) in things_of.iter().enumerate().filter(|(_, things)| !things.is_empty()) {
            let free = teams.iter().position(|(_, is_taken)| things.iter().all(|&thing| !is_taken[thing]));
            let team = free.unwrap_or_else(|| {
                teams.push((Vec::new(), vec![false; axes.len()]));
                teams.len() - 1
            });
            teams[team].0.push(axis);
            things.iter().for_each(|&thing| teams[team].1[thing] = true);
        }
        Bearing { axes, teams: teams.into_iter().map(|(team, _)| team).collect() }
    }

    /// One thing on which every axis bears.
    pub fn of_all(count: usize) -> Bearing {
        Bearing { axes: vec![(0..count).collect()], teams: (0..count).map(|axis| vec![axis]).collect() }
    }

    pub fn axes(&self, thing: usize) -> &[usize] {
        &self.axes[thing]
    }
}

/// One team's replays below and above the point. A side that gives nothing is the point itself.
struct Pair<T> {
    sides: [Option<T>; 2],
    team: Vec<usize>,
}

pub(crate) struct Probes<'a, T> {
    centre: &'a T,
    pairs: Vec<Pair<T>>,
    /// For each axis, its pair and how far apart its two sides are.
    spans: Vec<Option<(usize, f64)>>,
    /// The axes that cannot move a little either way, such as counts.
    pub stuck: Vec<usize>,
}

fn probe_step(space: &Space, index: usize) -> f64 {
    let axis = &space.axes[index];
    (PROBE_OF_PRECISION * axis.precision).max(PROBE_OF_RANGE * (axis.max - axis.min))
}

/// `point` with some axes moved a little.
fn nudged(space: &Space, point: &[f64], team: &[usize], sign: f64) -> Point {
    let mut point = point.to_vec();
    team.iter().for_each(|&axis| point[axis] += sign * probe_step(space, axis));
    point
}

impl<'a, T: Send + Sync> Probes<'a, T> {
    /// `centre` is what `replay` gives at `point`.
    pub fn new(
        space: &Space,
        bearing: &Bearing,
        (point, centre): (&[f64], &'a T),
        replay: impl Fn(&[f64]) -> Option<T> + Sync,
    ) -> Probes<'a, T> {
        let mut probes =
            Probes { centre, pairs: Vec::new(), spans: vec![None; point.len()], stuck: Vec::new() };
        let mut teams = bearing.teams.clone();
        while !teams.is_empty() {
            let pair = |team: Vec<usize>| Pair {
                sides: [-1.0, 1.0].map(|sign| replay(&nudged(space, point, &team, sign))),
                team,
            };
            let pairs: Vec<Pair<T>> = std::mem::take(&mut teams).into_par_iter().map(pair).collect();
            for pair in pairs {
                match (pair.sides.iter().flatten().count(), &pair.team[..]) {
                    (0, &[axis]) => probes.stuck.push(axis),
                    // One axis may be at its lower limit, and another at its upper.
                    (0, team) => teams.extend(team.chunks(team.len().div_ceil(2)).map(<[usize]>::to_vec)),
                    (sides, team) => {
                        for &axis in team {
                            probes.spans[axis] =
                                Some((probes.pairs.len(), sides as f64 * probe_step(space, axis)));
                        }
                        probes.pairs.push(pair);
                    }
                }
            }
        }
        probes
    }

    /// The slopes of a function along some axes. It is told the axis, and must not read anything that
    /// the axis does not bear on from the replay, where other axes have moved too.
    pub fn slopes(
        &self,
        axes: impl IntoIterator<Item = usize>,
        function: impl Fn(usize, &T) -> f64,
    ) -> Vec<(usize, f64)> {
        let slope = |axis: usize| {
            let (pair, span) = self.spans[axis]?;
            let [below, above] = self.pairs[pair]
                .sides
                .each_ref()
                .map(|side| function(axis, side.as_ref().unwrap_or(self.centre)));
            Some((axis, (above - below) / span))
        };
        axes.into_iter().filter_map(slope).collect()
    }
}

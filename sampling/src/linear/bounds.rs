//! What the demands imply for each axis, found without a program. Counting changes takes a yes-or-no
//! variable for each axis, and branching on those ends soon only if their bounds are tight.

use std::collections::VecDeque;

use super::Linear;
use crate::tolerance::{IMPLIED, SATISFIED};

/// Demands that feed each other can shrink bounds for ever, so each is visited this often on average.
const VISITS: usize = 64;
/// Groups of axes that exclude each other are listed up to this many for each axis.
const GROUPS_PER_AXIS: usize = 4;

/// Demands over axes that are numbered by their place in `axes`.
pub(super) struct Implications<'a> {
    axes: &'a [usize],
    demands: Vec<&'a Linear>,
    /// For each axis, the demands that it is in.
    readers: Vec<Vec<usize>>,
}

impl<'a> Implications<'a> {
    pub fn new(axes: &'a [usize], demands: Vec<&'a Linear>) -> Implications<'a> {
        let mut readers = vec![Vec::new(); axes.len()];
        for (k, demand) in demands.iter().enumerate() {
            demand.axes().for_each(|axis| readers[place(axes, axis)].push(k));
        }
        Implications { axes, demands, readers }
    }

    /// Shrinks the bounds as far as the demands imply. False if they cannot all hold.
    pub fn tighten(&self, bounds: &mut [[f64; 2]]) -> bool {
        self.spread(bounds, (0..self.demands.len()).collect())
    }

    /// The same, after one axis is given a value.
    pub fn fix(&self, bounds: &mut [[f64; 2]], index: usize, value: f64) -> bool {
        bounds[index] = [value; 2];
        self.spread(bounds, self.readers[index].iter().copied().collect())
    }

    fn spread(&self, bounds: &mut [[f64; 2]], mut queue: VecDeque<usize>) -> bool {
        let mut is_queued = vec![false; self.demands.len()];
        queue.iter().for_each(|&k| is_queued[k] = true);
        for _ in 0..VISITS * self.demands.len() {
            let Some(k) = queue.pop_front() else { break };
            is_queued[k] = false;
            let [_, most] = self.demands[k].span(|axis| bounds[place(self.axes, axis)]);
            if most < -SATISFIED {
                return false;
            }
            for &(axis, slope) in &self.demands[k].slopes {
                let index = place(self.axes, axis);
                let ([low, high], room) = (bounds[index], most.max(0.0) / slope.abs());
                if room < high - low - IMPLIED {
                    bounds[index] = if slope > 0.0 { [high - room, high] } else { [low, low + room] };
                    // Following one chain to its end first keeps a long row linear.
                    for &reader in self.readers[index].iter().filter(|&&reader| reader != k) {
                        if !std::mem::replace(&mut is_queued[reader], true) {
                            queue.push_front(reader);
                        }
                    }
                }
            }
        }
        true
    }

    /// Groups of axes of which at most one can keep its original value. `origins` has that value for
    /// the axes that may keep it, and loses those that turn out not to be able to.
    pub fn rivals(&self, bounds: &[[f64; 2]], origins: &mut [Option<f64>]) -> Vec<Vec<usize>> {
        let count = origins.len();
        let mut excludes = vec![vec![false; count]; count];
        for i in 0..count {
            let Some(origin) = origins[i] else { continue };
            let mut then = bounds.to_vec();
            if !is_within(origin, bounds[i]) || !self.fix(&mut then, i, origin) {
                origins[i] = None;
                continue;
            }
            for j in (0..count).filter(|&j| origins[j].is_some_and(|other| !is_within(other, then[j]))) {
                (excludes[i][j], excludes[j][i]) = (true, true);
            }
        }
        let free: Vec<usize> = (0..count).filter(|&k| origins[k].is_some()).collect();
        let (mut groups, mut is_covered) = (Vec::new(), vec![vec![false; count]; count]);
        for turn in 0..GROUPS_PER_AXIS * free.len() {
            let i = free[turn % free.len()];
            let mut others: Vec<usize> = free.iter().copied().filter(|&j| excludes[i][j]).collect();
            others.sort_by_key(|&j| (is_covered[i][j], i.abs_diff(j)));
            if others.first().is_none_or(|&j| is_covered[i][j]) {
                continue;
            }
            let mut group = vec![i];
            for j in others {
                if group.iter().all(|&member| excludes[member][j]) {
                    group.push(j);
                }
            }
            for &a in &group {
                group.iter().for_each(|&b| is_covered[a][b] = true);
            }
            groups.push(group);
        }
        groups
    }
}

pub(super) fn is_within(value: f64, [low, high]: [f64; 2]) -> bool {
    (low - SATISFIED..=high + SATISFIED).contains(&value)
}

/// The place of an axis in a sorted list that has it.
pub(super) fn place(axes: &[usize], axis: usize) -> usize {
    axes.partition_point(|&other| other < axis)
}

//! The best point that the conditions allow.
//!
//! Most conditions are far from mattering. One joins the program only when a solution breaks it, so
//! faults that do not touch each other stay small programs of their own.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::program::Group;
use super::{Condition, Linear, Window};
use crate::space::{Point, Space};

pub(crate) struct Choice {
    pub point: Point,
    /// The axes whose conditions cannot all hold. They are where those fall short by the least.
    pub blocked: Vec<usize>,
}

/// For each axis, the lowest axis that these lists join it to.
pub(crate) fn connected(
    count: usize,
    lists: impl Iterator<Item = impl Iterator<Item = usize>>,
) -> Vec<usize> {
    fn root(parent: &mut [usize], mut axis: usize) -> usize {
        while parent[axis] != axis {
            parent[axis] = parent[parent[axis]];
            axis = parent[axis];
        }
        axis
    }
    let mut parent: Vec<usize> = (0..count).collect();
    for mut list in lists {
        let Some(first) = list.next() else { continue };
        for axis in list {
            let (a, b) = (root(&mut parent, first), root(&mut parent, axis));
            parent[a.max(b)] = a.min(b);
        }
    }
    (0..count).map(|axis| root(&mut parent, axis)).collect()
}

/// The least objective, then the fewest changes, then the smallest. The objective is the greatest of
/// some functions, or absent. Conditions that no axis moves are passed over.
pub(crate) fn choose(
    space: &Space,
    windows: &[Window],
    conditions: &[Condition],
    objective: &[Linear],
) -> Choice {
    let is_flat = objective.iter().all(Linear::is_constant);
    let mut chooser = Chooser {
        space,
        windows,
        conditions: conditions.iter().filter(|condition| condition.axes().next().is_some()).collect(),
        objective: if is_flat { &[] } else { objective },
        is_active: Vec::new(),
        point: space.axes.iter().zip(windows).map(|(axis, window)| window.resting(axis)).collect(),
        is_blocked: vec![false; windows.len()],
    };
    chooser.is_active = vec![false; chooser.conditions.len()];
    // Counting changes is the dear part. A pass without it finds most of the conditions that matter.
    chooser.settle(false);
    chooser.settle(true);
    let blocked = (0..windows.len()).filter(|&axis| chooser.is_blocked[axis]).collect();
    Choice { point: chooser.point, blocked }
}

struct Chooser<'a> {
    space: &'a Space,
    windows: &'a [Window],
    conditions: Vec<&'a Condition>,
    objective: &'a [Linear],
    is_active: Vec<bool>,
    point: Point,
    is_blocked: Vec<bool>,
}

impl<'a> Chooser<'a> {
    fn active(&self) -> impl Iterator<Item = &'a Condition> {
        self.conditions.iter().zip(&self.is_active).filter(|(_, is_active)| **is_active).map(|(&c, _)| c)
    }

    /// Solves and activates in turn, until the solution breaks no idle condition.
    fn settle(&mut self, counts_changes: bool) {
        let mut is_stale = vec![true; self.point.len()];
        for round in 0.. {
            let groups = self.groups(&is_stale);
            let solutions: Vec<_> = groups.par_iter().map(|group| solve(group, counts_changes)).collect();
            for (group, (values, is_blocked)) in groups.iter().zip(solutions) {
                group.axes.iter().for_each(|&axis| self.is_blocked[axis] = is_blocked);
                group.axes.iter().zip(values).for_each(|(&axis, value)| self.point[axis] = value);
            }
            is_stale.fill(false);
            if !self.activate(&mut is_stale, |condition, point, _| !condition.holds(point)) {
                return;
            }
            // A push that runs down a long row would otherwise take a round for each neighbour.
            for _ in 0..(1_usize << round.min(16)) / 4 {
                if !self
                    .activate(&mut is_stale, |condition, _, stale| condition.axes().any(|axis| stale[axis]))
                {
                    break;
                }
            }
        }
    }

    /// Activates the idle conditions that are `wanted`, and marks their axes. False if there is none.
    fn activate(
        &mut self,
        is_stale: &mut [bool],
        wanted: impl Fn(&Condition, &[f64], &[bool]) -> bool,
    ) -> bool {
        let fresh: Vec<usize> = (0..self.conditions.len())
            .filter(|&k| !self.is_active[k] && wanted(self.conditions[k], &self.point, is_stale))
            .collect();
        for &k in &fresh {
            self.is_active[k] = true;
            self.conditions[k].axes().for_each(|axis| is_stale[axis] = true);
        }
        !fresh.is_empty()
    }

    /// The groups of active conditions that have a stale axis.
    fn groups(&self, is_stale: &[bool]) -> Vec<Group<'a>> {
        let aimed: Vec<usize> = self.objective.iter().flat_map(Linear::axes).collect();
        let lists: Vec<Vec<usize>> =
            self.active().map(|c| c.axes().collect()).chain([aimed.clone()]).collect();
        let root = connected(self.point.len(), lists.iter().map(|list| list.iter().copied()));
        let mut groups: BTreeMap<usize, Group> = BTreeMap::new();
        for (list, condition) in lists.iter().zip(self.active().map(Some).chain([None])) {
            let Some(&first) = list.first() else { continue };
            let (space, windows) = (self.space, self.windows);
            let empty = || Group { space, windows, axes: Vec::new(), conditions: Vec::new(), objective: &[] };
            let group = groups.entry(root[first]).or_insert_with(empty);
            group.axes.extend(list);
            match condition {
                Some(condition) => group.conditions.push(condition),
                None => group.objective = self.objective,
            }
        }
        let mut groups: Vec<Group> =
            groups.into_values().filter(|group| group.axes.iter().any(|&axis| is_stale[axis])).collect();
        for group in &mut groups {
            group.axes.sort_unstable();
            group.axes.dedup();
        }
        groups
    }
}

/// The values of a group's axes, and whether its conditions block each other. No values if a program fails.
fn solve(group: &Group, counts_changes: bool) -> (Vec<f64>, bool) {
    match group.nearest() {
        Some(nearest) if counts_changes => (group.stated(&group.fewest(nearest)), false),
        Some(nearest) => (nearest, false),
        None => (group.least_short().map(|values| group.snapped(&values)).unwrap_or_default(), true),
    }
}

//! Which axes can keep their original values, and which cannot do so together.

use super::bounds::{Implications, is_within};

/// Groups of rivals are listed up to this many for each axis.
const GROUPS_PER_AXIS: usize = 4;

/// Axes are numbered as in the implications.
pub(super) struct Rivals<'a> {
    implications: &'a Implications,
    bounds: &'a [[f64; 2]],
    /// The axes that can stay by themselves, in the order of the implications, with their original values.
    pub free: Vec<(usize, f64)>,
    /// By places in `free`: whether, with one staying, the other must move.
    excludes: Vec<Vec<bool>>,
}

impl<'a> Rivals<'a> {
    /// `origin` gives the original value of an axis that may keep it.
    pub fn new(
        implications: &'a Implications,
        bounds: &'a [[f64; 2]],
        origin: impl Fn(usize) -> Option<f64>,
    ) -> Rivals<'a> {
        let mut free: Vec<(usize, f64)> =
            implications.order.iter().filter_map(|&k| Some((k, origin(k)?))).collect();
        free.retain(|&(k, origin)| is_within(origin, bounds[k]));
        let ousted = |&(k, origin): &(usize, f64)| {
            let then = implications.fixed(bounds, k, origin)?;
            Some(free.iter().map(|&(other, origin)| !is_within(origin, then[other])).collect())
        };
        let rows: Vec<Option<Vec<bool>>> = free.iter().map(ousted).collect();
        let able: Vec<(usize, &Vec<bool>)> =
            rows.iter().enumerate().filter_map(|(i, row)| Some((i, row.as_ref()?))).collect();
        let excludes = able
            .iter()
            .map(|&(i, own)| able.iter().map(|&(j, other)| own[j] || other[i]).collect())
            .collect();
        Rivals { implications, bounds, free: able.iter().map(|&(i, _)| free[i]).collect(), excludes }
    }

    /// Sets of axes of which at most one can stay.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let count = self.free.len();
        let (mut groups, mut is_covered) = (Vec::new(), vec![vec![false; count]; count]);
        for i in (0..GROUPS_PER_AXIS * count).map(|turn| turn % count) {
            let mut others: Vec<usize> = (0..count).filter(|&j| self.excludes[i][j]).collect();
            others.sort_by_key(|&j| (is_covered[i][j], i.abs_diff(j)));
            if others.first().is_none_or(|&j| is_covered[i][j]) {
                continue;
            }
            let mut group = vec![i];
            for j in others {
                if group.iter().all(|&member| self.excludes[member][j]) {
                    group.push(j);
                }
            }
            for &a in &group {
                group.iter().for_each(|&b| is_covered[a][b] = true);
            }
            groups.push(group.into_iter().map(|k| self.free[k].0).collect());
        }
        groups
    }

    /// Many axes that seem able to stay together. In a row they are the most that can: there, each need
    /// only get on with the one before it.
    pub fn allies(&self) -> Vec<usize> {
        // For each, the length of the longest chain that ends in it, and the one before it there.
        let mut chains: Vec<(usize, Option<usize>)> = Vec::new();
        for excludes in &self.excludes {
            let before = (0..chains.len()).filter(|&j| !excludes[j]).max_by_key(|&j| chains[j].0);
            chains.push((before.map_or(1, |j| chains[j].0 + 1), before));
        }
        let longest = std::iter::successors((0..chains.len()).max_by_key(|&j| chains[j].0), |&j| chains[j].1);
        let (mut bounds, mut allies) = (self.bounds.to_vec(), Vec::new());
        for (k, origin) in longest.chain(0..chains.len()).map(|j| self.free[j]) {
            if !allies.contains(&k)
                && let Some(then) = self.implications.fixed(&bounds, k, origin)
            {
                bounds = then;
                allies.push(k);
            }
        }
        allies
    }
}

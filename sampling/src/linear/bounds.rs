//! What the demands imply for each axis, found without a program. Counting changes takes a yes-or-no
//! variable for each axis, and branching on those ends soon only if their bounds are tight.

use super::Linear;
use crate::tolerance::{IMPLIED, SATISFIED};

/// Demands that feed each other can shrink bounds for ever, so they are passed over this often at most.
const SWEEPS: usize = 16;

/// Demands over axes that are numbered by their place in a list.
pub(super) struct Implications {
    /// Each after one that it shares an axis with, so that one sweep carries a bound along a whole row.
    demands: Vec<Linear>,
    /// For each axis, the demands that it is in.
    readers: Vec<Vec<usize>>,
    /// The axes in the same order.
    pub order: Vec<usize>,
}

fn readers(count: usize, demands: &[Linear]) -> Vec<Vec<usize>> {
    let mut readers = vec![Vec::new(); count];
    for (k, demand) in demands.iter().enumerate() {
        demand.axes().for_each(|axis| readers[axis].push(k));
    }
    readers
}

/// All axes, by how many demands lie between them and `first`. Those that none leads to come last.
fn outwards(first: usize, demands: &[Linear], readers: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut is_seen, mut done) = (Vec::new(), vec![false; readers.len()], 0);
    for seed in [first].into_iter().chain(0..readers.len()) {
        order.extend((!std::mem::replace(&mut is_seen[seed], true)).then_some(seed));
        while let Some(&axis) = order.get(done) {
            let beside = readers[axis].iter().flat_map(|&k| demands[k].axes());
            order.extend(beside.filter(|&other| !std::mem::replace(&mut is_seen[other], true)));
            done += 1;
        }
    }
    order
}

impl Implications {
    /// `axes` is ascending, and not empty.
    pub fn new<'a>(axes: &[usize], demands: impl Iterator<Item = &'a Linear>) -> Implications {
        let renumbered = |demand: &Linear| Linear {
            constant: demand.constant,
            slopes: demand.slopes.iter().map(|&(axis, slope)| (place(axes, axis), slope)).collect(),
        };
        let mut demands: Vec<Linear> = demands.map(renumbered).collect();
        let unsorted = readers(axes.len(), &demands);
        // The axis farthest from any other is an end of the row, if it is one.
        let order = outwards(outwards(0, &demands, &unsorted)[axes.len() - 1], &demands, &unsorted);
        let mut rank = vec![0; axes.len()];
        order.iter().enumerate().for_each(|(k, &axis)| rank[axis] = k);
        demands.sort_by_key(|demand| demand.axes().map(|axis| rank[axis]).max());
        Implications { readers: readers(axes.len(), &demands), demands, order }
    }

    /// Shrinks the bounds as far as the demands imply. False if they cannot all hold.
    pub fn tighten(&self, bounds: &mut [[f64; 2]]) -> bool {
        self.spread(bounds, vec![true; self.demands.len()])
    }

    /// The bounds once an axis has a value. None if it cannot have it.
    pub fn fixed(&self, bounds: &[[f64; 2]], index: usize, value: f64) -> Option<Vec<[f64; 2]>> {
        is_within(value, bounds[index]).then_some(())?;
        let (mut bounds, mut is_due) = (bounds.to_vec(), vec![false; self.demands.len()]);
        bounds[index] = [value; 2];
        self.readers[index].iter().for_each(|&k| is_due[k] = true);
        self.spread(&mut bounds, is_due).then_some(bounds)
    }

    fn spread(&self, bounds: &mut [[f64; 2]], mut is_due: Vec<bool>) -> bool {
        let count = self.demands.len();
        for sweep in 0..SWEEPS {
            if !is_due.contains(&true) {
                break;
            }
            for k in (0..count).map(|k| if sweep % 2 == 0 { k } else { count - 1 - k }) {
                if !std::mem::take(&mut is_due[k]) {
                    continue;
                }
                let [_, most] = self.demands[k].span(|axis| bounds[axis]);
                if most < -SATISFIED {
                    return false;
                }
                for &(axis, slope) in &self.demands[k].slopes {
                    let ([low, high], room) = (bounds[axis], most.max(0.0) / slope.abs());
                    if room < high - low - IMPLIED {
                        bounds[axis] = if slope > 0.0 { [high - room, high] } else { [low, low + room] };
                        self.readers[axis].iter().for_each(|&reader| is_due[reader] |= reader != k);
                    }
                }
            }
        }
        true
    }
}

pub(super) fn is_within(value: f64, [low, high]: [f64; 2]) -> bool {
    (low - SATISFIED..=high + SATISFIED).contains(&value)
}

/// The place of an axis in a sorted list that has it.
pub(super) fn place(axes: &[usize], axis: usize) -> usize {
    axes.partition_point(|&other| other < axis)
}

//! Damped sparse least squares, by a Cholesky factorisation in blocks.
//!
//! The block with the fewest neighbours is eliminated first. On the graph of a solid's faces and
//! points, that leaves the large faces to the end and fills in little.

use std::collections::{BTreeMap, BTreeSet};

/// The most unknowns in a group.
pub const WIDTH: usize = 8;

pub type Group = [f64; WIDTH];
type Block = [Group; WIDTH];

/// A residual, and its derivatives by each group of unknowns that it depends on.
pub struct Row {
    pub residual: f64,
    pub slopes: Vec<(usize, Group)>,
}

/// One group's equations in the normal matrix.
#[derive(Clone, Default)]
struct Band {
    diagonal: Block,
    neighbours: BTreeMap<usize, Block>,
    right: Group,
}

fn add_scaled(sum: &mut Group, terms: &Group, factor: f64) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * factor);
}

fn dot(a: &Group, b: &Group) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Band {
    /// Adds `sign a bᵀ` to the block in the columns of another group, or of its own.
    fn add(&mut self, other: Option<usize>, products: &[Group], factors: &[Group], sign: f64) {
        let block = other.map_or(&mut self.diagonal, |other| self.neighbours.entry(other).or_default());
        for (a, b) in products.iter().zip(factors) {
            let rows = block.iter_mut().zip(a).filter(|(_, a)| **a != 0.0);
            rows.for_each(|(row, a)| add_scaled(row, b, sign * a));
        }
    }

    /// Makes it rows of the upper triangular factor. Rounding may take a pivot below the damping.
    fn factorise(&mut self, damping: f64) {
        for k in 0..WIDTH {
            let root = (self.diagonal[k][k] + damping).max(damping).sqrt();
            let factors = self.diagonal[k].map(|value| value / root);
            for block in self.neighbours.values_mut().chain([&mut self.diagonal]) {
                let pivot = block[k].map(|value| value / root);
                block[k] = pivot;
                (k + 1..WIDTH).for_each(|row| add_scaled(&mut block[row], &pivot, -factors[row]));
            }
            self.right[k] /= root;
            (k + 1..WIDTH).for_each(|row| self.right[row] -= factors[row] * self.right[k]);
            self.diagonal[k][..k].fill(0.0);
            self.diagonal[k][k] = root;
        }
    }
}

/// The step that makes least the squared residuals plus `damping` times its own squared length.
pub fn step(rows: &[Row], groups: usize, damping: f64) -> Vec<Group> {
    let mut bands = vec![Band::default(); groups];
    for row in rows {
        for (own, a) in &row.slopes {
            add_scaled(&mut bands[*own].right, a, -row.residual);
            for (other, b) in &row.slopes {
                bands[*own].add((own != other).then_some(*other), &[*a], &[*b], 1.0);
            }
        }
    }
    let mut waiting: BTreeSet<(usize, usize)> =
        bands.iter().map(|band| band.neighbours.len()).zip(0..).collect();
    let mut done = Vec::with_capacity(groups);
    while let Some((_, group)) = waiting.pop_first() {
        let mut band = std::mem::take(&mut bands[group]);
        band.factorise(damping);
        for (&own, a) in &band.neighbours {
            let next = &mut bands[own];
            waiting.remove(&(next.neighbours.len(), own));
            next.neighbours.remove(&group);
            a.iter().zip(band.right).for_each(|(row, right)| add_scaled(&mut next.right, row, -right));
            band.neighbours
                .iter()
                .for_each(|(&other, b)| next.add((own != other).then_some(other), a, b, -1.0));
            waiting.insert((next.neighbours.len(), own));
        }
        done.push((group, band));
    }
    let mut step = vec![[0.0; WIDTH]; groups];
    for (group, band) in done.into_iter().rev() {
        for k in (0..WIDTH).rev() {
            let others: f64 =
                band.neighbours.iter().map(|(&other, block)| dot(&block[k], &step[other])).sum();
            step[group][k] =
                (band.right[k] - others - dot(&band.diagonal[k], &step[group])) / band.diagonal[k][k];
        }
    }
    step
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_that_repeat_each_other_get_the_shortest_step() {
        let along = |k: usize, sign: f64| std::array::from_fn(|j| if j == k { sign } else { 0.0 });
        // Round a ring of three groups, the differences of an unknown must become 1, 2 and -3.
        let difference = |(from, to, wanted): (usize, usize, f64)| Row {
            residual: -wanted,
            slopes: vec![(from, along(from, -1.0)), (to, along(to, 1.0))],
        };
        let found = step(&[(0, 1, 1.0), (1, 2, 2.0), (2, 0, -3.0)].map(difference), 3, 1e-9);
        for (group, expected) in [-4.0 / 3.0, -1.0 / 3.0, 5.0 / 3.0].into_iter().enumerate() {
            assert!((found[group][group] - expected).abs() < 1e-6, "{found:?}");
        }
    }
}

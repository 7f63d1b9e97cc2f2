//! The normal equations of a cluster of bodies, by sparse Cholesky factorisation in blocks of six.

use std::collections::BTreeSet;

use nalgebra::{Matrix6, Vector6};

use super::problem::Problem;
use super::trial::Row;
use super::{disturbance, squared_length};

type Block = Matrix6<f64>;

/// Where the factor has blocks. Unknowns are eliminated fewest neighbours first, so that a chain, a tree or
/// a row of loops takes linear time in whatever order the file lists it.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    /// For each column, the turn of its unknown and its place in that block.
    slots: Vec<(usize, usize)>,
    /// For each turn, the later ones that it is coupled with, sorted.
    later: Vec<Vec<usize>>,
    /// For each turn, where its blocks below the diagonal begin.
    starts: Vec<usize>,
    block_count: usize,
}

impl Pattern {
    pub fn new(problem: &Problem) -> Pattern {
        let count = problem.influences.len();
        let mut neighbours = vec![BTreeSet::new(); count];
        if count > 1 {
            let mut sharing = vec![Vec::new(); problem.constraints.len()];
            for (unknown, influence) in problem.influences.iter().enumerate() {
                influence.all_constraints().for_each(|constraint| sharing[constraint].push(unknown));
            }
            for group in &sharing {
                group.iter().for_each(|a| neighbours[*a].extend(group.iter().filter(|b| *b != a).copied()));
            }
        }
        let mut waiting: BTreeSet<_> =
            (0..count).map(|unknown| (neighbours[unknown].len(), unknown)).collect();
        let (mut turns, mut later) = (vec![0; count], Vec::<Vec<usize>>::with_capacity(count));
        while let Some((_, unknown)) = waiting.pop_first() {
            let around: Vec<usize> = std::mem::take(&mut neighbours[unknown]).into_iter().collect();
            for &other in &around {
                waiting.remove(&(neighbours[other].len(), other));
                neighbours[other].remove(&unknown);
                neighbours[other].extend(around.iter().filter(|third| **third != other).copied());
                waiting.insert((neighbours[other].len(), other));
            }
            turns[unknown] = later.len();
            later.push(around);
        }
        let (mut starts, mut block_count) = (Vec::with_capacity(count), 0);
        for around in &mut later {
            around.iter_mut().for_each(|unknown| *unknown = turns[*unknown]);
            around.sort_unstable();
            starts.push(block_count);
            block_count += around.len();
        }
        let columns = problem.influences.iter().zip(turns);
        let slots = columns.flat_map(|(of, turn)| (0..of.columns.len()).map(move |place| (turn, place)));
        Pattern { slots: slots.collect(), later, starts, block_count }
    }

    fn block(&self, later: usize, earlier: usize) -> usize {
        self.starts[earlier] + self.later[earlier].partition_point(|turn| *turn < later)
    }
}

/// The lower triangle of a symmetric matrix, or its Cholesky factor.
#[derive(Clone)]
pub(super) struct Triangle<'a> {
    pattern: &'a Pattern,
    diagonal: Vec<Block>,
    below: Vec<Block>,
}

impl<'a> Triangle<'a> {
    /// `JᵀJ`, with ones on the diagonal where an unknown has fewer than six columns.
    pub fn normal(pattern: &'a Pattern, rows: &[Row]) -> Triangle<'a> {
        let mut diagonal = vec![Block::identity(); pattern.later.len()];
        pattern.slots.iter().for_each(|&(turn, place)| diagonal[turn][(place, place)] = 0.0);
        let (mut below, mut parts) = (vec![Block::zeros(); pattern.block_count], Vec::new());
        for row in rows {
            parts.clear();
            for entries in row.chunk_by(|a, b| pattern.slots[a.0].0 == pattern.slots[b.0].0) {
                let mut part = Vector6::zeros();
                entries.iter().for_each(|(column, slope)| part[pattern.slots[*column].1] = *slope);
                parts.push((pattern.slots[entries[0].0].0, part));
            }
            for (turn, part) in &parts {
                diagonal[*turn] += part * part.transpose();
                for (earlier, other) in parts.iter().filter(|(earlier, _)| earlier < turn) {
                    below[pattern.block(*turn, *earlier)] += part * other.transpose();
                }
            }
        }
        Triangle { pattern, diagonal, below }
    }

    /// The factor of the matrix with `damping` added to its diagonal.
    pub fn factored(&self, damping: f64) -> Option<Triangle<'a>> {
        let (pattern, mut factor) = (self.pattern, self.clone());
        for (turn, later) in pattern.later.iter().enumerate() {
            let root = (factor.diagonal[turn] + Block::identity() * damping).cholesky()?.unpack();
            let start = pattern.starts[turn];
            for (index, &row) in later.iter().enumerate() {
                let transposed = root.solve_lower_triangular(&factor.below[start + index].transpose())?;
                let block = transposed.transpose();
                factor.below[start + index] = block;
                factor.diagonal[row] -= block * transposed;
                for (before, &column) in later[..index].iter().enumerate() {
                    let update = block * factor.below[start + before].transpose();
                    factor.below[pattern.block(row, column)] -= update;
                }
            }
            factor.diagonal[turn] = root;
        }
        Some(factor)
    }

    /// Of a factor, by inverse iteration. It is about the damping where the matrix is singular, which the least
    /// pivot need not be.
    pub fn least_eigenvalue(&self) -> f64 {
        let start = (0..self.pattern.slots.len()).map(|column| disturbance(1, column)).collect();
        let near = self.solve(self.solve(start));
        (squared_length(&near) / squared_length(&self.solve(near))).sqrt()
    }

    /// With a factor, solves for a right side by columns.
    pub fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        let pattern = self.pattern;
        let mut parts = vec![Vector6::zeros(); pattern.later.len()];
        pattern.slots.iter().zip(&right).for_each(|(&(turn, place), entry)| parts[turn][place] = *entry);
        let blocks = |turn: usize| pattern.later[turn].iter().zip(&self.below[pattern.starts[turn]..]);
        for turn in 0..parts.len() {
            self.diagonal[turn].solve_lower_triangular_mut(&mut parts[turn]);
            let solved = parts[turn];
            blocks(turn).for_each(|(row, block)| parts[*row] -= block * solved);
        }
        for turn in (0..parts.len()).rev() {
            parts[turn] =
                blocks(turn).fold(parts[turn], |part, (row, block)| part - block.tr_mul(&parts[*row]));
            self.diagonal[turn].tr_solve_lower_triangular_mut(&mut parts[turn]);
        }
        pattern.slots.iter().zip(&mut right).for_each(|(&(turn, place), entry)| *entry = parts[turn][place]);
        right
    }
}

//! Newton's method in which the weakest unknowns that can do the job move, and the rest do not.

use super::problem::{Problem, Unknown};
use super::trial::{Row, Trial};
use super::{MAX_ITERATIONS, RESTARTS, disturbance, moved, squared_length};
use crate::network::Network;
use crate::solution::Solution;
use crate::tolerance::CANCELLED;

/// How often a step is halved in search of a smaller residual.
const MAX_HALVINGS: i32 = 20;
/// How many weak unknowns are given up on, one after another, before the problem is.
const MAX_PASSED_OVER: usize = 8;

impl Problem {
    /// Leaves the solution at a root and returns true, or leaves it as it was.
    pub fn solve_by_priority(&self, network: &Network, solution: &mut Solution) -> bool {
        let mut trial = Trial::new(self, network, solution);
        let start = trial.start.clone();
        let mut passed_over = vec![false; start.len()];
        for _ in 0..=MAX_PASSED_OVER {
            let mut used = vec![false; start.len()];
            for restart in 0..=RESTARTS {
                let mut x = start.clone();
                for influence in self.influences.iter().filter(|_| restart > 0) {
                    let column = influence.columns.start;
                    // Only what has to move anyway is disturbed, unless nothing had a slope at the start.
                    let is_candidate = used[column] || self.influences.len() <= self.constraints.len();
                    if matches!(influence.unknown, Unknown::Variable(_))
                        && is_candidate
                        && !passed_over[column]
                    {
                        let reach =
                            trial.scale(influence, x[column]) * 0.125 * 3.0_f64.powi(restart as i32 - 1);
                        x[column] += reach * disturbance(restart, column);
                    }
                }
                if restart > 0 && x == start {
                    break;
                }
                let x = descend(&mut trial, x, &passed_over, &mut used);
                if trial.is_solved(&x) {
                    return true;
                }
            }
            // The weakest stay may be unable to get there alone, as under a square root.
            let has_spare = used.iter().zip(&passed_over).any(|(used, passed)| !used && !passed);
            let weakest = self.influences.iter().find(|influence| {
                matches!(influence.unknown, Unknown::Variable(v) if network.variables[v].definition.is_none())
                    && used[influence.columns.start]
            });
            match weakest {
                Some(influence) if has_spare => passed_over[influence.columns.start] = true,
                _ => break,
            }
        }
        trial.go_to(&start);
        false
    }
}

/// Iterates while the residual falls, and notes the columns that moved.
fn descend(trial: &mut Trial, mut x: Vec<f64>, passed_over: &[bool], used: &mut [bool]) -> Vec<f64> {
    let mut residuals = trial.residuals(&x);
    for _ in 0..MAX_ITERATIONS {
        let error = squared_length(&residuals);
        if error == 0.0 || error.is_nan() {
            break;
        }
        let is_polishing = trial.is_solved(&x);
        let mut rows = trial.jacobian(&x);
        rows.iter_mut().for_each(|row| row.retain(|(column, _)| !passed_over[*column]));
        let step = basic_step(rows, &residuals, x.len());
        used.iter_mut().zip(&step).for_each(|(used, step)| *used |= *step != 0.0);
        let better = (0..if is_polishing { 1 } else { MAX_HALVINGS }).find_map(|halvings| {
            let next = moved(&x, &step, 0.5_f64.powi(halvings));
            let residuals = trial.residuals(&next);
            (squared_length(&residuals) < error).then_some((next, residuals))
        });
        let Some(better) = better else { break };
        (x, residuals) = better;
    }
    x
}

/// A step that zeroes the linearised residuals using the earliest independent columns alone: sparse
/// Gaussian elimination with the columns in their given order. Dependent rows drop out.
fn basic_step(rows: Vec<Row>, residuals: &[f64], width: usize) -> Vec<f64> {
    let mut by_first_column: Vec<Vec<(Row, f64)>> = vec![Vec::new(); width];
    for (row, residual) in rows.into_iter().zip(residuals) {
        if let Some(&(column, _)) = row.first() {
            by_first_column[column].push((row, -residual));
        }
    }
    let mut pivots = Vec::new();
    for column in 0..width {
        let mut rows = std::mem::take(&mut by_first_column[column]);
        let size = |row: &usize| rows[*row].0[0].1.abs();
        let Some(largest) = (0..rows.len()).max_by(|a, b| size(a).total_cmp(&size(b))) else { continue };
        let (pivot, pivot_goal) = rows.swap_remove(largest);
        for (row, goal) in rows {
            let factor = row[0].1 / pivot[0].1;
            let rest = subtract(&row[1..], factor, &pivot[1..]);
            if let Some(&(next, _)) = rest.first() {
                by_first_column[next].push((rest, goal - factor * pivot_goal));
            }
        }
        pivots.push((pivot, pivot_goal));
    }
    let mut step = vec![0.0; width];
    for (row, goal) in pivots.iter().rev() {
        let later: f64 = row[1..].iter().map(|(column, slope)| slope * step[*column]).sum();
        step[row[0].0] = (goal - later) / row[0].1;
    }
    step
}

/// `row - factor * other`, without the entries that cancel.
pub(crate) fn subtract(mut row: &[(usize, f64)], factor: f64, other: &[(usize, f64)]) -> Row {
    let mut result = Row::with_capacity(row.len() + other.len());
    for &(column, slope) in other {
        let (before, rest) = row.split_at(row.iter().take_while(|entry| entry.0 < column).count());
        result.extend_from_slice(before);
        let (own, rest) = match rest {
            [(shared, own), rest @ ..] if *shared == column => (*own, rest),
            _ => (0.0, rest),
        };
        let difference = own - factor * slope;
        if difference.abs() > CANCELLED * own.abs() {
            result.push((column, difference));
        }
        row = rest;
    }
    result.extend_from_slice(row);
    result
}

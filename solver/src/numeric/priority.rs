//! Newton's method in which the weakest unknowns that can do the job move, and the rest do not.

use super::problem::{Problem, Unknown};
use super::trial::{Row, Trial};
use super::{MAX_ITERATIONS, along, disturbance, moved, squared_length};
use crate::network::Network;
use crate::solution::Solution;
use crate::tolerance::CANCELLED;

/// How often a step is halved in search of a smaller residual.
const MAX_HALVINGS: i32 = 16;
/// An iteration that keeps more than this share of the squared residual is getting nowhere.
const STALLED: f64 = 0.99;
/// How many weak unknowns are given up on, one after another, before the problem is.
const MAX_PASSED_OVER: usize = 8;
/// How far the restarts lie from the start, relative to the variable.
const REACHES: [f64; 4] = [0.125, 1.0, 4.0, 32.0];

/// How a search ended.
#[derive(PartialEq)]
enum Ending {
    Solved,
    Stuck,
    /// Even the linearised equations have no solution.
    Contradiction,
}

/// Which columns a search may move, and which it has moved.
struct Columns {
    passed_over: Vec<bool>,
    used: Vec<bool>,
}

impl Problem {
    /// Leaves the solution at a root and returns true, or leaves it as it was.
    pub fn solve_by_priority(&self, network: &Network, solution: &mut Solution) -> bool {
        let mut trial = Trial::new(self, network, solution);
        let mut columns = Columns { passed_over: vec![false; self.width()], used: vec![false; self.width()] };
        for _ in 0..=MAX_PASSED_OVER {
            match self.search(&mut trial, &mut columns) {
                Ending::Solved => return true,
                Ending::Contradiction => break,
                Ending::Stuck => {}
            }
            // The weakest stay may be unable to get there alone, as under a square root.
            let has_spare =
                columns.used.iter().zip(&columns.passed_over).any(|(used, passed)| !used && !passed);
            let weakest = self.influences.iter().find(|influence| {
                matches!(influence.unknown, Unknown::Variable(v) if network.has_stay(v))
                    && columns.used[influence.columns.start]
            });
            let Some(weakest) = weakest.filter(|_| has_spare) else { break };
            columns.passed_over[weakest.columns.start] = true;
            columns.used.fill(false);
        }
        trial.go_to(&trial.start.clone());
        false
    }

    /// Descends from the start, and failing that from points ever farther from it.
    fn search(&self, trial: &mut Trial, columns: &mut Columns) -> Ending {
        let mut ending = descend(trial, trial.start.clone(), columns);
        for (restart, reach) in REACHES.into_iter().enumerate() {
            // A contradiction that survives a nudge was not the accident of a singular start.
            if ending == Ending::Solved || (ending == Ending::Contradiction && restart > 0) {
                break;
            }
            let mut x = trial.start.clone();
            for influence in &self.influences {
                let column = influence.columns.start;
                // A stay that need not give way must not be disturbed.
                let has_to_move = columns.used[column] || self.influences.len() <= self.constraints.len();
                if matches!(influence.unknown, Unknown::Variable(_))
                    && has_to_move
                    && !columns.passed_over[column]
                {
                    x[column] += reach * trial.scale(influence, x[column]) * disturbance(restart + 1, column);
                }
            }
            if x != trial.start {
                ending = descend(trial, x, columns);
            }
        }
        ending
    }

    /// Whether some unknowns could change, to first order, without disturbing any constraint.
    pub fn is_singular(&self, network: &Network, solution: &mut Solution) -> bool {
        let mut trial = Trial::new(self, network, solution);
        let rows = trial.jacobian(&trial.start.clone());
        echelon(rows.into_iter().map(|row| (row, 0.0)), self.width()).len() < self.width()
    }
}

/// Iterates while the residual falls.
fn descend(trial: &mut Trial, mut x: Vec<f64>, columns: &mut Columns) -> Ending {
    let mut residuals = trial.residuals(&x);
    let mut failure = Ending::Stuck;
    for _ in 0..MAX_ITERATIONS {
        let error = squared_length(&residuals);
        if error == 0.0 || error.is_nan() {
            break;
        }
        let is_polishing = trial.is_solved(&x);
        let mut rows = trial.jacobian(&x);
        rows.iter_mut().for_each(|row| row.retain(|(column, _)| !columns.passed_over[*column]));
        let step = basic_step(rows.clone(), &residuals, x.len());
        columns.used.iter_mut().zip(&step).for_each(|(used, step)| *used |= *step != 0.0);
        let predicted: Vec<f64> = rows.iter().zip(&residuals).map(|(row, r)| r + along(row, &step)).collect();
        failure = if squared_length(&predicted) > CANCELLED * error {
            Ending::Contradiction
        } else {
            Ending::Stuck
        };
        let better = (0..if is_polishing { 1 } else { MAX_HALVINGS }).find_map(|halvings| {
            let next = moved(&x, &step, 0.5_f64.powi(halvings));
            let residuals = trial.residuals(&next);
            (squared_length(&residuals) < error).then_some((next, residuals))
        });
        let Some(better) = better else { break };
        (x, residuals) = better;
        if squared_length(&residuals) > STALLED * error {
            break;
        }
    }
    if trial.is_solved(&x) { Ending::Solved } else { failure }
}

/// A step that zeroes the linearised residuals using the earliest independent columns alone.
fn basic_step(rows: Vec<Row>, residuals: &[f64], width: usize) -> Vec<f64> {
    let mut step = vec![0.0; width];
    for (row, goal) in echelon(rows.into_iter().zip(residuals.iter().map(|r| -r)), width).iter().rev() {
        step[row[0].0] = (goal - along(&row[1..], &step)) / row[0].1;
    }
    step
}

/// Sparse Gaussian elimination of rows and their right sides, with the columns in their given order.
/// Dependent rows drop out.
fn echelon(rows: impl Iterator<Item = (Row, f64)>, width: usize) -> Vec<(Row, f64)> {
    let mut by_first_column: Vec<Vec<(Row, f64)>> = vec![Vec::new(); width];
    for (row, goal) in rows {
        if let Some(&(column, _)) = row.first() {
            by_first_column[column].push((row, goal));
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
    pivots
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

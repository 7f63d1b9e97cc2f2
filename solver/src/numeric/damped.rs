//! Damped Newton (Levenberg-Marquardt) for a cluster of bodies, ending at the solution nearest their starts.

use nalgebra::{DMatrix, DVector};

use super::problem::Problem;
use super::trial::{Row, Trial};
use super::{MAX_ITERATIONS, along, disturbance, moved, squared_length};
use crate::network::Network;
use crate::solution::Solution;
use crate::tolerance::{LEAST_DAMPING, NEAREST};

/// Dense factorisation takes cubic time, so larger clusters take the sparse solver's answer as it is.
const MAX_DENSE_COLUMNS: usize = 600;
const FIRST_DAMPING: f64 = 1e-4;
const MOST_DAMPING: f64 = 1e6;
/// An iteration that keeps more than this share of the squared residual is at a false minimum.
const STALLED: f64 = 0.999;
/// How far the first starts lie from the true one, in radians: not at all, then a nudge off a singular pose.
const FIRST_REACHES: [f64; 3] = [0.0, 0.1, 0.8];
const LATER_REACH: f64 = 2.2;
/// Cones, spheres and cylinders meet in many separate solutions with false minima between them, so it
/// takes many starts to be confident that there is none. Planes and hinges need few.
const STARTS_IF_CURVED: usize = 64;
const STARTS_IF_FLAT: usize = 4;
const MAX_SLIDES: usize = 40;

impl Problem {
    /// Leaves the solution at a root and returns true, or leaves it as it was.
    pub fn solve_nearest(&self, network: &Network, solution: &mut Solution) -> bool {
        if self.width() > MAX_DENSE_COLUMNS {
            return self.solve_by_priority(network, solution);
        }
        let mut trial = Trial::new(self, network, solution);
        let (start, home) = (trial.start.clone(), trial.home());
        let starts = if trial.is_curved() { STARTS_IF_CURVED / self.influences.len().max(1) } else { 0 };
        for restart in 0..starts.max(STARTS_IF_FLAT) {
            let reach = FIRST_REACHES.get(restart).unwrap_or(&LATER_REACH);
            let x =
                (0..start.len()).map(|column| reach * trial.lever * disturbance(restart, column)).collect();
            let x = descend(&mut trial, x);
            if trial.is_solved(&x) {
                let x = slide_home(&mut trial, x, &home);
                trial.go_to(&x);
                return true;
            }
        }
        trial.go_to(&start);
        false
    }
}

/// The linearisation `J d = -r`, as normal equations.
struct Normal {
    matrix: DMatrix<f64>,
    rows: Vec<Row>,
}

impl Normal {
    fn at(trial: &mut Trial, x: &[f64]) -> Normal {
        let rows = trial.jacobian(x);
        let mut matrix = DMatrix::zeros(x.len(), x.len());
        for row in &rows {
            for (i, a) in row {
                row.iter().for_each(|(j, b)| matrix[(*i, *j)] += a * b);
            }
        }
        Normal { matrix, rows }
    }

    /// The short step that best changes the residuals by `change`.
    fn step(&self, change: impl Iterator<Item = f64>, damping: f64) -> Option<Vec<f64>> {
        let mut right = DVector::zeros(self.matrix.nrows());
        for (row, change) in self.rows.iter().zip(change) {
            row.iter().for_each(|(column, slope)| right[*column] += slope * change);
        }
        let mut damped = self.matrix.clone();
        (0..right.len()).for_each(|i| damped[(i, i)] += damping);
        Some(damped.cholesky()?.solve(&right).data.into())
    }
}

fn descend(trial: &mut Trial, mut x: Vec<f64>) -> Vec<f64> {
    let mut residuals = trial.residuals(&x);
    let mut damping = FIRST_DAMPING;
    for _ in 0..MAX_ITERATIONS {
        let error = squared_length(&residuals);
        if error == 0.0 || error.is_nan() {
            break;
        }
        let is_polishing = trial.is_solved(&x);
        let normal = Normal::at(trial, &x);
        loop {
            let Some(step) = normal.step(residuals.iter().map(|r| -r), damping) else { return x };
            let next = moved(&x, &step, 1.0);
            let next_residuals = trial.residuals(&next);
            if squared_length(&next_residuals) < error {
                (x, residuals, damping) = (next, next_residuals, (damping / 30.0).max(LEAST_DAMPING));
                break;
            }
            damping *= 10.0;
            if is_polishing || damping > MOST_DAMPING {
                return x;
            }
        }
        if squared_length(&residuals) > STALLED * error {
            break;
        }
    }
    x
}

/// Where the solutions form a continuum, moves along it for as long as that comes nearer to `home`.
fn slide_home(trial: &mut Trial, mut x: Vec<f64>, home: &[f64]) -> Vec<f64> {
    let mut share = 1.0;
    for _ in 0..MAX_SLIDES {
        let pull = moved(home, &x, -1.0);
        let normal = Normal::at(trial, &x);
        let disturbed = normal.rows.iter().map(|row| along(row, &pull));
        let Some(resisted) = normal.step(disturbed, LEAST_DAMPING) else { break };
        let free = moved(&pull, &resisted, -1.0);
        if share * squared_length(&free).sqrt() <= NEAREST * trial.lever.max(squared_length(&pull).sqrt()) {
            break;
        }
        let next = descend(trial, moved(&x, &free, share));
        if trial.is_solved(&next) && squared_length(&moved(home, &next, -1.0)) < squared_length(&pull) {
            x = next;
        } else {
            share /= 2.0;
        }
    }
    x
}

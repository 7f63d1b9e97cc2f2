//! Damped Newton (Levenberg-Marquardt) for a cluster of bodies, ending at the solution nearest their starts.
//!
//! Which of several solutions a file gets follows from the steps, starts and limits here, so a change to any
//! of them changes the geometry of saved files.

use nalgebra::{DMatrix, DVector};

use super::factor::{Pattern, Triangle};
use super::problem::Problem;
use super::trial::{Row, Trial};
use super::{MAX_ITERATIONS, along, disturbance, moved, squared_length};
use crate::network::Network;
use crate::solution::Solution;
use crate::tolerance::{FAR_FROM_SOLVED, GLIDED, GLIDING_DAMPING, LEAST_DAMPING, NEAREST, RIGID};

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
/// Rounding moves the place where a slide ends by up to 0.1 mm, and saved files have their geometry from
/// differences and a dense factor. A mechanism with no more columns than this is slid with those.
pub(crate) const MOST_DENSE_COLUMNS: usize = 96;
/// A glide turns no body further than this in one step, in radians, so that it cannot reach another branch.
const GLIDING_TURN: f64 = 0.25;
const MAX_GLIDES: usize = 200;

/// A solution that was found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    /// No others lie around it.
    pub is_rigid: bool,
    /// The greatest change of an unknown on the way to it, in radians or as a share of the lever.
    pub distance: f64,
    /// The least eigenvalue of the normal equations there. It falls to zero as another solution comes near.
    pub firmness: f64,
}

/// Each of these leaves the solution at a root, or as it was.
impl Problem {
    /// The root nearest the declared starts, from the present poses or from others around them.
    pub fn solve_nearest(&self, network: &Network, solution: &mut Solution) -> Option<Root> {
        let mut newton = Newton::new(self, network, solution);
        let (home, x) = (newton.trial.home(), newton.search());
        let root = newton.finish(x.as_deref())?;
        let Some(mut x) = x.filter(|_| !root.is_rigid) else { return Some(root) };
        newton.is_dense = self.width() <= MOST_DENSE_COLUMNS;
        if newton.is_dense {
            x = newton.search().unwrap_or(x);
        }
        let x = newton.slide_home(x, &home);
        newton.finish(Some(&x))
    }

    /// The root that a descent from the present poses reaches, and with `may_restart` any root.
    pub fn solve_nearby(
        &self,
        network: &Network,
        solution: &mut Solution,
        may_restart: bool,
    ) -> Option<Root> {
        let mut newton = Newton::new(self, network, solution);
        let root = if may_restart { newton.search() } else { newton.root_from(newton.trial.start.clone()) };
        newton.finish(root.as_deref())
    }

    /// From a root, moves through the roots around it to one that is nearest the declared starts.
    pub fn glide_home(&self, network: &Network, solution: &mut Solution) {
        let (mut share, mut last) = (1.0_f64, None::<(Vec<f64>, f64)>);
        for _ in 0..MAX_GLIDES {
            // Turns are measured afresh at each step, so that the end owes nothing to the way there.
            let mut newton = Newton::new(self, network, solution);
            let (x, home) = (newton.trial.start.clone(), newton.trial.home());
            let Some(free) = newton.free_part(&x, moved(&home, &x, -1.0)) else { return };
            let distance = squared_length(&moved(&home, &x, -1.0));
            let gain = squared_length(&free).sqrt() / newton.trial.lever.max(distance.sqrt());
            if let Some((earlier, taken)) = &last {
                // The secant rule, since the solutions curve and the pull alone overshoots or crawls.
                let kept =
                    earlier.iter().zip(&free).map(|(a, b)| a * b).sum::<f64>() / squared_length(earlier);
                share = if kept < 1.0 { taken / (1.0 - kept) } else { taken * 2.0 };
            }
            share = share.min(GLIDING_TURN / newton.trial.greatest_turn(&free)).min(MAX_SLIDES as f64);
            loop {
                if gain * share.min(1.0) <= GLIDED || gain.is_nan() {
                    return newton.trial.go_to(&x);
                }
                match newton.root_from(moved(&x, &free, share)) {
                    Some(next) if squared_length(&moved(&home, &next, -1.0)) < distance => break,
                    _ => share /= 2.0,
                }
            }
            last = Some((free, share));
        }
    }
}

struct Newton<'a> {
    trial: Trial<'a>,
    pattern: &'a Pattern,
    is_dense: bool,
}

/// `JᵀJ`
enum Normal<'a> {
    Sparse(Triangle<'a>),
    Dense(DMatrix<f64>),
}

impl Normal<'_> {
    fn solve(&self, damping: f64, right: Vec<f64>) -> Option<Vec<f64>> {
        match self {
            Normal::Sparse(triangle) => Some(triangle.factored(damping)?.solve(right)),
            Normal::Dense(matrix) => {
                let mut damped = matrix.clone();
                (0..right.len()).for_each(|i| damped[(i, i)] += damping);
                Some(damped.cholesky()?.solve(&DVector::from_vec(right)).data.into())
            }
        }
    }
}

impl<'a> Newton<'a> {
    fn new(problem: &'a Problem, network: &'a Network, solution: &'a mut Solution) -> Newton<'a> {
        let pattern = problem.pattern.get_or_init(|| Pattern::new(problem));
        Newton { trial: Trial::new(problem, network, solution), pattern, is_dense: false }
    }

    fn linearised(&mut self, x: &[f64]) -> (Vec<Row>, Normal<'a>) {
        if !self.is_dense {
            let rows = self.trial.jacobian(x);
            let triangle = Triangle::normal(self.pattern, &rows);
            return (rows, Normal::Sparse(triangle));
        }
        let (rows, mut matrix) = (self.trial.differences(x), DMatrix::zeros(x.len(), x.len()));
        for row in &rows {
            for (i, a) in row {
                row.iter().for_each(|(j, b)| matrix[(*i, *j)] += a * b);
            }
        }
        (rows, Normal::Dense(matrix))
    }

    /// Puts the solution at the root, or back at the start.
    fn finish(&mut self, root: Option<&[f64]>) -> Option<Root> {
        let start = self.trial.start.clone();
        let Some(x) = root else {
            self.trial.go_to(&start);
            return None;
        };
        let factor = Triangle::normal(self.pattern, &self.trial.jacobian(x)).factored(LEAST_DAMPING);
        let firmness = factor.map_or(0.0, |factor| factor.least_eigenvalue());
        let distance = moved(x, &start, -1.0).iter().fold(0.0, |most: f64, change| most.max(change.abs()));
        Some(Root { is_rigid: firmness > RIGID, distance: distance / self.trial.lever, firmness })
    }

    fn search(&mut self) -> Option<Vec<f64>> {
        let unknowns = self.trial.problem.influences.len().max(1);
        let starts = if self.trial.is_curved() { STARTS_IF_CURVED / unknowns } else { 0 };
        (0..starts.max(STARTS_IF_FLAT)).find_map(|restart| {
            let reach = FIRST_REACHES.get(restart).unwrap_or(&LATER_REACH) * self.trial.lever;
            let columns = 0..self.trial.start.len();
            self.root_from(columns.map(|column| reach * disturbance(restart, column)).collect())
        })
    }

    /// Leaves the solution where the descent ends.
    fn root_from(&mut self, x: Vec<f64>) -> Option<Vec<f64>> {
        Some(self.descend(x)).filter(|x| self.trial.is_solved(x))
    }

    fn descend(&mut self, mut x: Vec<f64>) -> Vec<f64> {
        let mut residuals = self.trial.residuals(&x);
        let mut damping = FIRST_DAMPING;
        for _ in 0..MAX_ITERATIONS {
            let error = squared_length(&residuals);
            if error == 0.0 || error.is_nan() {
                break;
            }
            let is_polishing = error < FAR_FROM_SOLVED && self.trial.is_solved(&x);
            let (rows, normal) = self.linearised(&x);
            let downhill = transposed_product(&rows, residuals.iter().map(|r| -r), x.len());
            loop {
                let Some(step) = normal.solve(damping, downhill.clone()) else { return x };
                let next = moved(&x, &step, 1.0);
                let next_residuals = self.trial.residuals(&next);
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

    /// The part of `pull` that disturbs no constraint at `x`. Each pass shrinks the rest by the damping, which
    /// can therefore be large enough to keep rounding out of the result.
    fn free_part(&mut self, x: &[f64], pull: Vec<f64>) -> Option<Vec<f64>> {
        let factor = Triangle::normal(self.pattern, &self.trial.jacobian(x)).factored(GLIDING_DAMPING)?;
        let shrunk =
            |part: Vec<f64>, _| factor.solve(part.into_iter().map(|entry| entry * GLIDING_DAMPING).collect());
        Some((0..3).fold(pull, shrunk))
    }

    /// Where the solutions form a continuum, moves along it for as long as that comes nearer to `home`.
    fn slide_home(&mut self, mut x: Vec<f64>, home: &[f64]) -> Vec<f64> {
        let mut share = 1.0;
        for _ in 0..MAX_SLIDES {
            let (pull, (rows, normal)) = (moved(home, &x, -1.0), self.linearised(&x));
            let disturbed = transposed_product(&rows, rows.iter().map(|row| along(row, &pull)), x.len());
            let Some(resisted) = normal.solve(LEAST_DAMPING, disturbed) else { break };
            let free = moved(&pull, &resisted, -1.0);
            if share * squared_length(&free).sqrt()
                <= NEAREST * self.trial.lever.max(squared_length(&pull).sqrt())
            {
                break;
            }
            let distance = |x: &[f64]| squared_length(&moved(home, x, -1.0));
            match self.root_from(moved(&x, &free, share)) {
                Some(next) if distance(&next) < distance(&x) => x = next,
                _ => share /= 2.0,
            }
        }
        x
    }
}

fn transposed_product(rows: &[Row], factors: impl Iterator<Item = f64>, width: usize) -> Vec<f64> {
    let mut product = vec![0.0; width];
    for (row, factor) in rows.iter().zip(factors) {
        row.iter().for_each(|(column, slope)| product[*column] += slope * factor);
    }
    product
}

//! Newton's method, for what has no closed form.

mod damped;
mod factor;
mod jacobian;
mod priority;
mod problem;
mod trial;

pub(crate) use damped::{MOST_DENSE_COLUMNS, Root};
pub(crate) use priority::subtract;
pub(crate) use problem::{Mobility, Problem, Unknown};
pub(crate) use trial::{Row, Trial};

/// Newton's method doubles its digits each step near a simple root, and gains a bit near a double one.
const MAX_ITERATIONS: usize = 100;

/// The change in a residual for a step in the unknowns.
pub(crate) fn along(row: &[(usize, f64)], step: &[f64]) -> f64 {
    row.iter().map(|(column, slope)| slope * step[*column]).sum()
}

fn squared_length(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry * entry).sum()
}

fn moved(x: &[f64], step: &[f64], share: f64) -> Vec<f64> {
    x.iter().zip(step).map(|(x, step)| x + share * step).collect()
}

/// An arbitrary but fixed number between -1 and 1 for each restart and column.
pub(crate) fn disturbance(restart: usize, column: usize) -> f64 {
    fastrand::Rng::with_seed((restart as u64) << 32 | column as u64).f64() * 2.0 - 1.0
}

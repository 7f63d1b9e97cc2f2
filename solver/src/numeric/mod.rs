//! Newton's method, for what has no closed form.

mod damped;
mod priority;
mod problem;
mod trial;

pub(crate) use priority::subtract;
pub(crate) use problem::{Problem, Unknown};
pub(crate) use trial::{Row, Trial};

/// Newton's method doubles its digits each step near a simple root, and gains a bit near a double one.
const MAX_ITERATIONS: usize = 100;

/// How many disturbed starts are tried when the true one leads nowhere, as a singular one does.
const RESTARTS: usize = 6;

fn squared_length(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry * entry).sum()
}

fn moved(x: &[f64], step: &[f64], share: f64) -> Vec<f64> {
    x.iter().zip(step).map(|(x, step)| x + share * step).collect()
}

/// A fixed, evenly spread number between -1 and 1 for each restart and column.
fn disturbance(restart: usize, column: usize) -> f64 {
    let golden = (5.0_f64.sqrt() - 1.0) / 2.0;
    let place = (column + 1) as f64;
    2.0 * (place * place * golden + place * restart as f64 * std::f64::consts::SQRT_2 + 0.5).fract() - 1.0
}

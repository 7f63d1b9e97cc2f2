//! The options of repairs, maps and sweeps.

use std::time::Duration;

use cellform::{AnyError, Options, Result, Strategy};
use pyo3::prelude::*;

use crate::patience::Switches;

/// What reshapes the variant space.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Space {
    seed: u64,
    lock: Vec<String>,
    ranges: Vec<(String, f64, f64)>,
    pub threads: Option<u16>,
}

impl Space {
    pub fn options(self, switches: &Switches) -> Options {
        let mut options = Options::default();
        (options.seed, options.locked, options.cancel) = (self.seed, self.lock, switches.cancel.clone());
        options.ranges = self.ranges.into_iter().map(|(name, min, max)| (name, min..=max)).collect();
        options
    }
}

/// The other keyword arguments of `repair`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Search {
    strategy: String,
    max_samples: u64,
    max_seconds: Option<f64>,
    alternatives: usize,
    weights: Vec<(String, f64)>,
    minimize: Option<String>,
    margin: f64,
}

impl Search {
    pub fn added_to(self, mut options: Options) -> Result<Options> {
        options.strategy = match self.strategy.as_str() {
            "guided" => Strategy::Guided,
            "shells" => Strategy::Shells,
            other => {
                return Err(AnyError::Usage(format!("a strategy is `guided` or `shells`, not `{other}`")));
            }
        };
        let limit = |seconds: f64| {
            Duration::try_from_secs_f64(seconds)
                .map_err(|_| AnyError::Usage(format!("{seconds} is not a length of time")))
        };
        options.time_limit = self.max_seconds.map(limit).transpose()?;
        (options.max_samples, options.alternatives) = (self.max_samples, self.alternatives);
        (options.weights, options.minimize, options.margin) = (self.weights, self.minimize, self.margin);
        Ok(options)
    }
}

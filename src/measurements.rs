//! The mass and size of each part of a model, and of all together.

use serde_json::{Value, json};

use crate::Evaluation;
use crate::features::json::merged;
use crate::features::{Error, Measurement};

/// What `cellform measure` tells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurements<'a> {
    /// Each part that has material, with its name.
    pub parts: Vec<(&'a str, Measurement)>,
    /// All of them together. None if there is no material.
    pub whole: Option<Measurement>,
}

impl<'a> Measurements<'a> {
    /// Fails on a density that is no density.
    pub fn of(evaluation: &'a Evaluation) -> Result<Measurements<'a>, Error> {
        let mut parts = Vec::new();
        for (part, cells) in evaluation.parts() {
            parts.extend(part.measure(cells)?.map(|measured| (part.name(), measured)));
        }
        Ok(Measurements { whole: parts.iter().map(|part| part.1).reduce(Measurement::with), parts })
    }

    /// As `cellform measure --json` prints it.
    pub fn to_json(&self) -> Value {
        let parts = self.parts.iter().map(|(name, own)| merged(json!({ "name": name }), own.to_json()));
        let whole = self.whole.map_or(json!({ "volume": 0.0 }), |whole| whole.to_json());
        merged(whole, json!({ "parts": parts.collect::<Value>() }))
    }
}

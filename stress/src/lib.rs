//! Tests the kernel against itself, with no peer.
//!
//! A [`Trial`] is a random model, most often degenerate and perhaps with one feature nudged. [`Trial::run`]
//! evaluates it in ways that must agree, and [`Trial::shrink`] cuts a failure down.

mod detail;
mod draw;
mod edits;
mod model;
mod verify;

use fastrand::Rng;

pub use crate::model::{Feature, Model};
pub use crate::verify::{Failure, Tally};

/// The kind of model to draw.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Family {
    /// All shapes on a coarse grid, so that coplanar, coaxial, tangent and equal cases abound.
    Degenerate,
    /// The same shapes at any size, place and tilt.
    Generic,
    /// A degenerate model with one feature moved, resized or tilted by 1e-12 to 1e-3.
    Near,
    /// A slab with many features, which are moved, exchanged, added and removed in turn.
    Edits,
}

/// One model to verify.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The model.
    pub model: Model,
    family: Family,
    /// The model before it was nudged, and the furthest that the nudge moved any point.
    origin: Option<(Model, f64)>,
    /// Decides the motion, the order and the points that it is verified with.
    seed: u64,
}

impl Trial {
    /// The `index`th trial of a seed.
    pub fn draw(family: Family, seed: u64, index: u64) -> Trial {
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(index).u64(..));
        let (model, origin) = match family {
            Family::Degenerate => (draw::degenerate(&mut rng), None),
            Family::Generic => (draw::generic(&mut rng), None),
            Family::Edits => (draw::slab(&mut rng), None),
            Family::Near => {
                let origin = draw::degenerate(&mut rng);
                let (nudged, distance) = draw::nudge(&origin, &mut rng);
                (nudged, Some((origin, distance)))
            }
        };
        Trial { model, family, origin, seed: rng.u64(..) }
    }

    /// A trial of a given model. Without the model that it was nudged from, a near one is only
    /// evaluated and its points classified.
    pub fn of(family: Family, model: Model, seed: u64) -> Trial {
        let origin = (family == Family::Near).then(|| (model.clone(), 0.0));
        Trial { model, family, origin, seed }
    }

    /// Verifies the model.
    ///
    /// # Errors
    /// With the first disagreement, refusal or panic.
    pub fn run(&self) -> Result<Tally, Failure> {
        let run = || {
            let rng = &mut Rng::with_seed(self.seed);
            match &self.origin {
                None if self.family == Family::Edits => edits::sequence(&self.model, rng),
                None => verify::invariance(&self.model, rng),
                Some((origin, distance)) => verify::continuity(&self.model, origin, *distance, rng),
            }
        };
        std::panic::catch_unwind(run).unwrap_or(Err(Failure::Panic))
    }

    /// Drops features for as long as the trial fails in the same way.
    #[must_use]
    pub fn shrink(mut self, mut failure: Failure) -> (Trial, Failure) {
        let mut index = 0;
        while index < self.model.features.len() {
            let mut smaller = self.clone();
            smaller.model.features.remove(index);
            smaller.origin.iter_mut().for_each(|(origin, _)| drop(origin.features.remove(index)));
            match smaller.run() {
                Err(same) if std::mem::discriminant(&same) == std::mem::discriminant(&failure) => {
                    (self, failure, index) = (smaller, same, 0);
                }
                _ => index += 1,
            }
        }
        (self, failure)
    }
}

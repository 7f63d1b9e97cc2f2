//! Tests the kernel against itself and against closed forms, with no peer.
//!
//! A [`Trial`] is a random model, most often degenerate and perhaps with one feature nudged. [`Trial::run`]
//! evaluates it in ways that must agree, and [`Trial::shrink`] cuts a failure down.

mod converted;
mod detail;
mod draw;
mod edits;
mod model;
mod oracle;
mod splines;
mod verify;
mod work;

use cellform_kernel::{CellularModel, Error, OwnerId};
use fastrand::Rng;

pub use crate::converted::convert;
pub use crate::model::{Feature, Model};
use crate::oracle::Expected;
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
    /// Tangent constructions whose numbers are typed to three to eight decimals.
    Rounded,
    /// Turned and extruded parts with very flat arcs.
    Flat,
    /// Curved solids that overlap by 30 to 10,000 resolutions.
    Shallow,
    /// Boxes with two different edge radii.
    Corners,
    /// Neighbouring passes of a ball-end mill.
    Milled,
    /// Twenty to a hundred solids on a coarse grid.
    Crowded,
    /// Prisms and turned parts with random profiles.
    Profiles,
    /// Small solids on one that is up to 10,000 times their size.
    Scales,
    /// A generic model with some of its solids written exactly as NURBS.
    Converted,
    /// The same of a degenerate model. Where a NURBS face is tangent to another, it may be refused.
    ConvertedDegenerate,
    /// Prisms on random splines and slabs under random patches, with two generic solids.
    Splines,
}

/// One model to verify.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The model.
    pub model: Model,
    family: Family,
    /// The model before it was nudged, and the furthest that the nudge moved any point.
    origin: Option<(Model, f64)>,
    expected: Expected,
    /// Decides the motion, the order and the points that it is verified with.
    seed: u64,
}

impl Trial {
    /// The `index`th trial of a seed.
    pub fn draw(family: Family, seed: u64, index: u64) -> Trial {
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(index).u64(..));
        let (rng, mut origin) = (&mut rng, None);
        let plain = |model: Model| (model, Expected::default());
        let (model, expected) = match family {
            Family::Degenerate | Family::ConvertedDegenerate => plain(draw::degenerate(rng)),
            Family::Generic | Family::Converted => plain(draw::generic(rng)),
            Family::Splines => {
                plain(Model { features: draw::generic(rng).features.into_iter().take(2).collect() })
            }
            Family::Edits => plain(draw::slab(rng)),
            Family::Near => {
                let before = draw::degenerate(rng);
                let (nudged, distance) = draw::nudge(&before, rng);
                origin = Some((before, distance));
                plain(nudged)
            }
            Family::Rounded => work::rounded(rng),
            Family::Flat => work::flat(rng),
            Family::Shallow => work::shallow(rng),
            Family::Corners => work::corners(rng),
            Family::Milled => plain(work::milled(rng)),
            Family::Crowded => plain(draw::crowded(rng)),
            Family::Profiles => plain(draw::profiles(rng)),
            Family::Scales => plain(draw::scales(rng)),
        };
        Trial { model, family, origin, expected, seed: rng.u64(..) }
    }

    /// A trial of a given model. Without the model that it was nudged from, a near one is only
    /// evaluated and its points classified.
    pub fn of(family: Family, model: Model, seed: u64) -> Trial {
        let origin = (family == Family::Near).then(|| (model.clone(), 0.0));
        Trial { model, family, origin, expected: Expected::default(), seed }
    }

    /// Verifies the model.
    ///
    /// # Errors
    /// With the first disagreement, refusal or panic.
    pub fn run(&self) -> Result<(), Failure> {
        self.run_counting(&mut Tally::default())
    }

    /// As [`Trial::run`], and adds what it took to a tally, whether or not it passes.
    ///
    /// # Errors
    /// As [`Trial::run`].
    pub fn run_counting(&self, tally: &mut Tally) -> Result<(), Failure> {
        let run = || {
            let (model, rng) = (&self.model, &mut Rng::with_seed(self.seed));
            match (&self.origin, self.family) {
                (Some((origin, distance)), _) => verify::continuity(model, origin, *distance, rng, tally),
                (_, Family::Edits) => edits::sequence(model, rng, tally),
                (_, Family::Degenerate | Family::Generic) => verify::invariance(model, rng, tally),
                (_, Family::Converted | Family::ConvertedDegenerate) => {
                    converted::agreement(model, rng, tally)
                }
                (_, Family::Splines) => splines::judge(model, rng, tally),
                _ => oracle::judge(model, &tally.evaluate(model, "as given")?, self.expected, rng),
            }
        };
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).unwrap_or(Err(Failure::Panic))
    }

    /// With some of the features, and so without the figures that the family expects of all.
    fn keeping(&self, is_kept: impl Fn(usize) -> bool) -> Trial {
        let thin = |model: &Model| {
            let kept = model.features.iter().enumerate().filter(|entry| is_kept(entry.0));
            Model { features: kept.map(|entry| entry.1.clone()).collect() }
        };
        let origin = self.origin.as_ref().map(|(origin, distance)| (thin(origin), *distance));
        Trial { model: thin(&self.model), origin, expected: Expected::default(), ..*self }
    }

    /// Drops features for as long as the trial fails in the same way.
    #[must_use]
    pub fn shrink(mut self, mut failure: Failure) -> (Trial, Failure) {
        // A refusal names the few solids that it needs.
        if let Err(Error::Uncertified { owners, .. }) = CellularModel::evaluate(&self.model.solids()) {
            let smaller = self.keeping(|index| owners.contains(&OwnerId::new(index)));
            if let Err(same @ Failure::Refused(_)) = smaller.run() {
                return (smaller, same);
            }
        }
        let mut index = 0;
        while index < self.model.features.len() {
            let smaller = self.keeping(|other| other != index);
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

//! Uniformly random points of the variant space.

use cellform_features::Model;
use rayon::prelude::*;

use crate::options::Options;
use crate::outcome::Error;
use crate::random::Stream;
use crate::status::Status;
use crate::validator::Validator;
use crate::variants::Variants;

/// Points in flight for each thread, which is all the memory a sweep needs.
const POINTS_PER_THREAD: usize = 64;

/// An endless, numbered sequence of uniformly random points. Point k depends on the seed and k alone,
/// so any subset can be validated on any machine.
pub struct Sweep<'a> {
    variants: Variants<'a>,
    stream: Stream,
    validator: Validator<'a>,
}

/// One validated point of a [`Sweep`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Its number.
    pub index: u64,
    /// A value for each of [`Sweep::parameters`], stated to the parameter's precision.
    pub values: Vec<f64>,
    /// The verdict.
    pub status: Status,
    /// Whether a linkage or an equation is off the branch that it is on in the model as written.
    pub flipped: bool,
}

impl<'a> Sweep<'a> {
    /// Of the options, `seed`, `locked` and `ranges` apply. Fails if nothing varies.
    pub fn new(model: &'a Model, options: &Options) -> Result<Sweep<'a>, Error> {
        let variants = Variants::new(model, options)?;
        if variants.ids.is_empty() {
            return Err(Error::Option("no parameter is free to vary: mark one `variant = true`".into()));
        }
        Ok(Sweep {
            validator: Validator::new(&variants.original, None),
            variants,
            stream: Stream::new(options.seed),
        })
    }

    /// The names of the parameters that vary, in file order.
    pub fn parameters(&self) -> &[String] {
        &self.variants.names
    }

    /// The values of point `index`.
    pub fn point(&self, index: u64) -> Vec<f64> {
        self.variants.space.draw(self.stream.branch(index))
    }

    /// Validates one point.
    pub fn sample(&self, index: u64) -> Sample {
        let values = self.point(index);
        let solved = self.variants.solve(&values).ok();
        let flipped = solved.as_ref().is_some_and(|solved| !solved.flips().is_empty());
        Sample { index, status: Status::of(self.validator.validate(solved)), values, flipped }
    }

    /// Validates points lazily, a batch at a time on the current rayon pool, and yields them in order.
    pub fn samples(&self, indices: impl IntoIterator<Item = u64>) -> impl Iterator<Item = Sample> {
        let mut indices = indices.into_iter();
        let batches = std::iter::from_fn(move || {
            let batch: Vec<u64> =
                indices.by_ref().take(POINTS_PER_THREAD * rayon::current_num_threads()).collect();
            (!batch.is_empty())
                .then(|| batch.into_par_iter().map(|index| self.sample(index)).collect::<Vec<_>>())
        });
        batches.flatten()
    }
}

//! Options that reshape the variant space for one run.

use std::ops::RangeInclusive;
use std::path::Path;

use cellform::{Model, Options};
use clap::Args;

use super::{Shared, assignment};
use crate::failure::Failure;
use crate::output::{count, note};

#[derive(Args)]
pub struct Space {
    /// Keep these parameters as they are (repeatable)
    #[arg(long = "lock", value_name = "NAME", value_delimiter = ',')]
    locked: Vec<String>,
    /// Vary a parameter over this range, whether or not it is a variant (repeatable)
    #[arg(long = "range", value_name = "NAME=MIN:MAX", value_parser = named_range)]
    ranges: Vec<(String, RangeInclusive<f64>)>,
    /// One more required constraint, such as "x <= 40" (repeatable)
    #[arg(long = "constraint", value_name = "RULE", allow_hyphen_values = true)]
    rules: Vec<String>,
    /// Require walls of this thickness, as a `min_wall` for the whole model does
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    min_wall: Option<String>,
}

/// With a hyphen for the dashes that arrive by copying from documents.
pub fn plain_minus(text: &str) -> String {
    text.replace(['–', '−'], "-")
}

pub fn number(text: &str) -> Result<f64, String> {
    plain_minus(text).trim().parse().map_err(|_| format!("`{text}` is not a number"))
}

fn named_range(text: &str) -> Result<(String, RangeInclusive<f64>), String> {
    let (name, range) = assignment(text)?;
    let (min, max) = range.split_once(':').ok_or("there is no `:` between the two ends")?;
    Ok((name, number(min)?..=number(max)?))
}

/// On standard error, which leaves the data alone.
pub fn note_flips(flipped: u64, noun: &str) {
    if flipped > 0 {
        let places = count(flipped, noun);
        note(format_args!("warning: in {places}, a linkage or an equation flips to another solution"));
    }
}

impl Space {
    pub fn open(&self, file: &Path, shared: &Shared) -> Result<(Model, Options), Failure> {
        if let Some((name, _)) =
            self.ranges.iter().find(|(name, _)| shared.settings.iter().any(|(set, _)| set == name))
        {
            return Err(Failure::Usage(format!(
                "`{name}` cannot be both fixed by --set and varied by --range"
            )));
        }
        let model = self.rules.iter().try_fold(shared.open(file)?, |model, rule| model.with_rule(rule))?;
        let model = self.min_wall.iter().try_fold(model, |model, least| model.with_min_wall(least))?;
        let mut options = Options::default();
        options.locked = self.locked.clone();
        options.ranges = self.ranges.clone();
        Ok((model, options))
    }
}

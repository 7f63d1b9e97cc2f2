//! `cellform repair`.

mod text;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use cellform::sampling::{Cancel, Candidate, Progress};
use cellform::{Model, Options, Strategy};
use indicatif::{ProgressBar, ProgressStyle};

use super::space::{Space, number};
use super::{Shared, Verdict, assignment};
use crate::destination::{Destination, report};
use crate::failure::Failure;
use crate::output::{note, print_json};
use text::write_outcome;

/// What a shell reports for a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;
/// A search shorter than this shows no progress bar.
const BAR_DELAY: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
    /// Write the repaired model here, if one is found
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How to search
    #[arg(long, value_enum, default_value_t = Method::Guided)]
    strategy: Method,
    /// One seed gives one answer at any number of threads
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// Stop after validating this many points
    #[arg(long, value_name = "N", default_value_t = Options::default().max_samples)]
    max_samples: u64,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    max_seconds: Option<Duration>,
    /// List up to this many distinct repairs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    alternatives: u16,
    /// Count a parameter's change this many times (repeatable)
    #[arg(long = "weight", value_name = "NAME=FACTOR", value_parser = weight)]
    weights: Vec<(String, f64)>,
    /// Leave no wall that the repair changes thinner than this
    #[arg(long, value_name = "MM", default_value_t = 0.0, value_parser = number, allow_negative_numbers = true)]
    margin: f64,
    /// Find the valid model in which this is least; it may use volume, area and mass
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    minimize: Option<String>,
    #[command(flatten)]
    space: Space,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Solve for all changes at once, and sample where faces become flush or tangent
    Guided,
    /// Sample uniformly, shell by shell around the original
    Shells,
}

fn seconds(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(number(text)?).map_err(|_| format!("`{text}` is not a length of time"))
}

fn weight(text: &str) -> Result<(String, f64), String> {
    let (name, factor) = assignment(text)?;
    Ok((name, number(&factor)?))
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let (model, mut options) = arguments.space.open(&arguments.file, shared)?;
    let destination = |path| Destination::for_model(path, &model, shared.json);
    let destination = arguments.output.as_deref().map(destination).transpose()?;
    options.strategy = match arguments.strategy {
        Method::Guided => Strategy::Guided,
        Method::Shells => Strategy::Shells,
    };
    options.seed = arguments.seed;
    options.max_samples = arguments.max_samples;
    options.time_limit = arguments.max_seconds;
    options.alternatives = arguments.alternatives.into();
    options.weights = arguments.weights.clone();
    options.minimize = arguments.minimize.clone();
    options.margin = arguments.margin;
    cancel_on_interrupt(options.cancel.clone());
    let started = Instant::now();
    let outcome = with_progress_bar(options.clone(), |options| cellform::repair(&model, options))?;
    options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    let sturdier = with_progress_bar(options, |options| outcome.sturdier(&model, options))?;

    let written = match (outcome.best(), destination) {
        (Some(repair), Some(destination)) => {
            let path = Some(destination.path()).filter(|_| !destination.is_standard());
            save(&arguments.file, repair, destination, shared).map(|()| path)
        }
        _ => Ok(None),
    };
    // People still hear of the repair when it cannot be saved. Programs get the error alone.
    if !shared.json {
        report(destination, |out| {
            write_outcome(out, &model, &outcome, sturdier.as_ref(), written.as_ref().ok().copied().flatten())
        })?;
    }
    written?;
    if shared.json {
        print_json(&outcome.to_json(sturdier.as_ref()))?;
    }
    Ok(if outcome.best().is_some() { Verdict::Fine } else { Verdict::Invalid })
}

/// The first Ctrl-C ends the search and keeps its best model. A second ends the program.
fn cancel_on_interrupt(cancel: Cancel) {
    let installed = ctrlc::set_handler(move || {
        if cancel.is_cancelled() {
            std::process::exit(INTERRUPTED);
        }
        cancel.cancel();
    });
    if let Err(cause) = installed {
        note(format_args!("warning: Ctrl-C will not keep the best model so far: {cause}"));
    }
}

/// The bar draws itself only where standard error is a terminal.
fn with_progress_bar<T>(mut options: Options, search: impl FnOnce(&Options) -> T) -> T {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} samples, {elapsed}: {msg}");
    let bar = ProgressBar::new(options.max_samples)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let shown = bar.clone();
    options.progress = Some(Arc::new(move |progress: &Progress| {
        if progress.elapsed >= BAR_DELAY {
            shown.set_length(progress.max_samples);
            shown.set_position(progress.samples);
            shown.set_message(if progress.found {
                "improving a valid model (Ctrl-C keeps it)"
            } else {
                "searching"
            });
        }
    }));
    let outcome = search(&options);
    bar.finish_and_clear();
    outcome
}

/// `--set` holds for one run, so its values stay out of the file unless the repair depends on them.
fn save(source: &Path, repair: &Candidate, destination: Destination, shared: &Shared) -> Result<(), Failure> {
    if shared.settings.is_empty() {
        return destination.save(&repair.model);
    }
    let is_valid = |model: &Model| cellform::check(model).is_ok_and(|report| report.is_valid());
    let (original, solved) = (Model::open(source)?, repair.model.solve()?);
    let with = |model: &Model, names: &mut dyn Iterator<Item = &String>| -> Result<Model, Failure> {
        let values = names.map(|name| Ok((model.number(name)?, solved.value(repair.model.number(name)?))));
        Ok(model.with_values(&values.collect::<Result<Vec<_>, Failure>>()?)?)
    };
    let mut model = with(&original, &mut repair.changes.iter().map(|change| &change.parameter))?;
    if !is_valid(&model) {
        model = with(&model, &mut shared.settings.iter().map(|(name, _)| name))?;
        if !is_valid(&model) {
            return Err(Failure::Usage("the repair holds only under --set, so no file was written".into()));
        }
        note("note: the repair depends on the values given with --set, so they are written too");
    }
    destination.save(&model)
}

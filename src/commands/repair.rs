//! `cellform repair`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use cellform::sampling::{Cancel, Candidate, Progress, Stop};
use cellform::{Model, Options, Outcome, Strategy};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use super::space::{Space, number};
use super::{Shared, Verdict, assignment};
use crate::failure::Failure;
use crate::findings::{merged, object, report_json, write_errors};
use crate::output::{count, note, print, print_json};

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
    /// Prefer the valid model in which this expression is least
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    minimize: Option<String>,
    #[command(flatten)]
    space: Space,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Follow each violation to the values at which faces become flush or tangent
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
    cancel_on_interrupt(options.cancel.clone());
    let outcome = with_progress_bar(&model, options)?;

    let written = match (outcome.best(), &arguments.output) {
        (Some(repair), Some(path)) => {
            save(&arguments.file, repair, path, shared).map(|()| Some(path.as_path()))
        }
        _ => Ok(None),
    };
    // People still hear of the repair when it cannot be saved. Programs get the error alone.
    if !shared.json {
        print(|out| write_outcome(out, &outcome, written.as_ref().ok().copied().flatten()))?;
    }
    written?;
    if shared.json {
        print_json(&outcome_json(&outcome))?;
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
fn with_progress_bar(model: &Model, mut options: Options) -> Result<Outcome, cellform::Error> {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} samples, {elapsed}: {msg}");
    let bar = ProgressBar::new(options.max_samples)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let shown = bar.clone();
    options.progress = Some(Arc::new(move |progress: &Progress| {
        if progress.elapsed >= BAR_DELAY {
            shown.set_position(progress.samples);
            shown.set_message(if progress.found {
                "improving a valid model (Ctrl-C keeps it)"
            } else {
                "searching"
            });
        }
    }));
    let outcome = cellform::repair(model, &options);
    bar.finish_and_clear();
    outcome
}

/// `--set` holds for one run, so its values stay out of the file unless the repair depends on them.
fn save(source: &Path, repair: &Candidate, path: &Path, shared: &Shared) -> Result<(), Failure> {
    if shared.settings.is_empty() {
        return Ok(repair.model.save(path)?);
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
    Ok(model.save(path)?)
}

fn changes_json(candidate: &Candidate) -> Value {
    let changes = candidate.changes.iter();
    object(changes.map(|change| (change.parameter.as_str(), json!({ "from": change.from, "to": change.to }))))
}

fn outcome_json(outcome: &Outcome) -> Value {
    let repairs = outcome
        .repairs
        .iter()
        .map(|repair| json!({ "changes": changes_json(repair), "objective": repair.objective }));
    let closest = outcome.closest.as_ref();
    json!({
        "found": outcome.best().is_some(),
        "samples": outcome.samples,
        "changes": outcome.best().map_or(json!({}), changes_json),
        "alternatives": repairs.collect::<Value>(),
        "closest": closest.map(|attempt| merged(json!({ "changes": changes_json(attempt) }), report_json(&attempt.report))),
        "stop": outcome.stop.name(),
        "pruned": outcome.pruned,
        "refused": outcome.refused,
        "original": report_json(&outcome.original),
    })
}

fn write_changes(out: &mut dyn Write, candidate: &Candidate) -> io::Result<()> {
    for change in &candidate.changes {
        writeln!(out, "  {}: {} -> {}", change.parameter, change.from, change.to)?;
    }
    candidate.objective.map_or(Ok(()), |value| writeln!(out, "  (the objective is {value})"))
}

fn write_outcome(out: &mut dyn Write, outcome: &Outcome, written: Option<&Path>) -> io::Result<()> {
    write_errors(out, &outcome.original)?;
    let samples = count(outcome.samples, "sample");
    let ending = match outcome.stop {
        Stop::Samples => Some("its sample budget ran out"),
        Stop::Time => Some("its time ran out"),
        Stop::Cancelled => Some("it was interrupted"),
        _ => None,
    };
    match outcome.best() {
        Some(_) if outcome.original.is_valid() => writeln!(out, "The model is valid as it is.")?,
        Some(best) => {
            writeln!(out, "\nRepaired after {samples}:")?;
            write_changes(out, best)?;
            writeln!(out, "Nothing else changes.")?;
            for (rank, other) in outcome.repairs.iter().enumerate().skip(1) {
                writeln!(out, "\nAlternative {}:", rank + 1)?;
                write_changes(out, other)?;
            }
            if let Some(ending) = ending {
                writeln!(out, "The search ended early because {ending}, so there may be a better repair.")?;
            }
        }
        None if outcome.variants.is_empty() => {
            writeln!(
                out,
                "\nNo parameter is free to change. Mark some with `variant = true`, or use --range."
            )?;
        }
        None => {
            let ending = ending.unwrap_or("it came upon no more untried points");
            writeln!(
                out,
                "\nNo repair was found in {samples}. The search ended because {ending}; one may still exist."
            )?;
            match &outcome.closest {
                Some(closest) if !closest.changes.is_empty() => {
                    writeln!(out, "The closest attempt was:")?;
                    write_changes(out, closest)?;
                    writeln!(out, "There, this still fails:")?;
                    write_errors(out, &closest.report)?;
                }
                _ => writeln!(out, "No attempt came closer than the original, which still fails as above.")?,
            }
        }
    }
    if outcome.refused > 0 {
        writeln!(
            out,
            "The kernel refused {}, which counted as not valid.",
            count(outcome.refused, "sample")
        )?;
    }
    written.map_or(Ok(()), |path| writeln!(out, "Wrote {}.", path.display()))
}

//! Runs trials and prints each failure, shrunk, as a model file.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use cellform_stress::{Failure, Family, Model, Tally, Trial};
use clap::Parser;
use rayon::prelude::*;

/// A trial takes a few seconds at most, so one that takes this long will not end.
const HANG: Duration = Duration::from_secs(60);

/// Tests the kernel on random models. Exits 1 on a wrong result, a panic or a hang.
#[derive(Parser)]
struct Options {
    /// The kind of model to draw.
    #[arg(value_enum, default_value = "degenerate")]
    family: Family,
    /// How many models to draw.
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// One seed gives the same models at any thread count.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The number of the first model.
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// How many failures to shrink and print.
    #[arg(long, default_value_t = 10)]
    show: usize,
    /// Verify a model that was printed, and draw none.
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
}

struct Outcome {
    index: u64,
    result: Result<(), Failure>,
    tally: Tally,
    time: Duration,
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let options = Options::parse();
    let replayed = options.replay.as_ref().map(std::fs::read_to_string).transpose()?;
    let replayed = replayed.as_deref().map(Model::parse).transpose()?;
    let trial = |index: u64| match &replayed {
        Some(model) => Trial::of(options.family, model.clone(), options.seed),
        None => Trial::draw(options.family, options.seed, index),
    };
    let indices: Range<u64> =
        if replayed.is_some() { 0..1 } else { options.first..options.first + options.count };
    let running: Mutex<BTreeMap<u64, Instant>> = Mutex::default();
    let running = || running.lock().unwrap_or_else(PoisonError::into_inner);
    let run = |index: u64| {
        let start = Instant::now();
        running().insert(index, start);
        let mut tally = Tally::default();
        let result = trial(index).run_counting(&mut tally);
        running().remove(&index);
        Outcome { index, result, tally, time: start.elapsed() }
    };
    let outcomes: Vec<Outcome> = std::thread::scope(|scope| {
        let (_until_done, ticks) = mpsc::channel::<()>();
        scope.spawn(move || {
            while ticks.recv_timeout(Duration::from_secs(1)) == Err(mpsc::RecvTimeoutError::Timeout) {
                if let Some((&index, _)) = running().iter().find(|(_, start)| start.elapsed() > HANG) {
                    println!("# Model {index} of seed {} hangs.\n{}", options.seed, trial(index).model);
                    std::process::exit(1);
                }
            }
        });
        indices.into_par_iter().map(run).collect()
    });

    let mut failures: Vec<_> =
        outcomes.iter().filter_map(|o| Some((o.index, o.result.as_ref().err()?))).collect();
    failures.sort_by_key(|(_, failure)| matches!(failure, Failure::Refused(_)));
    for &(index, failure) in failures.iter().take(options.show) {
        let (smallest, failure) = trial(index).shrink(failure.clone());
        println!("# Model {index} of seed {}. {failure:?}\n{}", options.seed, smallest.model);
    }

    let count = |test: fn(&Failure) -> bool| failures.iter().filter(|(_, failure)| test(failure)).count();
    let (wrong, panics) = (count(|f| matches!(f, Failure::Wrong(_))), count(|f| matches!(f, Failure::Panic)));
    let tallies = || outcomes.iter().map(|outcome| outcome.tally);
    let (slowest, time) =
        outcomes.iter().map(|o| (o.index, o.time)).max_by_key(|entry| entry.1).unwrap_or_default();
    println!(
        "# {} models: {wrong} wrong, {panics} panicked, {} refused. {} of {} evaluations needed a retry, in {} neighbourhoods. {} had detail at the resolution. Slowest: model {slowest}, {time:.2?}.",
        outcomes.len(),
        failures.len() - wrong - panics,
        tallies().map(|tally| tally.retried).sum::<u64>(),
        tallies().map(|tally| tally.evaluations).sum::<u64>(),
        tallies().map(|tally| tally.retries).sum::<u64>(),
        tallies().filter(|tally| tally.fine_detail).count(),
    );
    Ok(ExitCode::from(u8::from(wrong + panics > 0)))
}

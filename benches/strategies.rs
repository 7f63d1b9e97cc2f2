//! Compares the repair strategies on generated problems, by how many they repair and how many
//! validations they take. The counts are the same on any machine.
//!
//! `cargo bench --bench strategies -- --help` lists the options.

mod parts;

use std::time::{Duration, Instant};

use cellform::{Options, Strategy};
use clap::Parser;

#[derive(Parser)]
struct Arguments {
    /// How many problems
    #[arg(long, default_value_t = 200)]
    problems: u64,
    /// The number of the first
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// The budget of each search
    #[arg(long, default_value_t = Options::default().max_samples)]
    max_samples: u64,
    /// Leave out the baseline, which takes nearly all the time
    #[arg(long)]
    guided_only: bool,
    /// Print the first problem as a model file, and stop
    #[arg(long)]
    print: bool,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Default)]
struct Tally {
    samples: Vec<u64>,
    repaired: usize,
    changes: usize,
    /// Repairs with no more changes than there were knocks.
    tight: usize,
    refused: u64,
    time: Duration,
}

fn main() -> Result<(), cellform::Error> {
    let arguments = Arguments::parse();
    if arguments.print {
        print!("{}", parts::problem(arguments.first).model.text());
        return Ok(());
    }
    let mut tallies = vec![(Strategy::Guided, Tally::default())];
    tallies.extend((!arguments.guided_only).then(|| (Strategy::Shells, Tally::default())));
    for number in arguments.first..arguments.first + arguments.problems {
        let problem = parts::problem(number);
        for (strategy, tally) in &mut tallies {
            let mut options = Options::default();
            (options.strategy, options.max_samples) = (*strategy, arguments.max_samples);
            let start = Instant::now();
            let outcome = cellform::repair(&problem.model, &options)?;
            let changes = outcome.best().map(|repair| repair.changes.len());
            eprintln!(
                "{number} {strategy:?}: {} knocks, {changes:?} changes, {} samples",
                problem.knocks, outcome.samples
            );
            tally.time += start.elapsed();
            tally.samples.push(outcome.samples);
            tally.repaired += usize::from(changes.is_some());
            tally.changes += changes.unwrap_or(0);
            tally.tight += usize::from(changes.is_some_and(|changes| changes <= problem.knocks));
            tally.refused += outcome.refused;
        }
    }
    println!(
        "| strategy | repaired | validations | median | most | no more changes than knocks | changes per repair | refused | seconds |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    for (strategy, Tally { mut samples, repaired, changes, tight, refused, time }) in tallies {
        samples.sort_unstable();
        let [median, most] =
            [samples.get(samples.len() / 2), samples.last()].map(|count| count.copied().unwrap_or(0));
        let (total, mean) = (samples.iter().sum::<u64>(), changes as f64 / repaired as f64);
        println!(
            "| {strategy:?} | {repaired} of {} | {total} | {median} | {most} | {tight} | {mean:.2} | {refused} | {:.1} |",
            samples.len(),
            time.as_secs_f64()
        );
    }
    Ok(())
}

//! Repairs in which many things must move: their times, and how near they come to the best.
//!
//! `cargo bench --bench repair -- --help` lists the options.

mod crowds;

use std::time::Instant;

use cellform::{Model, Options, Outcome};
use clap::{Parser, ValueEnum};
use crowds::{Row, brute_force, manifold, pair};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Family {
    /// Holes that must nearly all move
    Row,
    /// Holes with as many wide gaps as narrow ones
    LooseRow,
    /// Bores, with three variants each and a fault for every three
    Manifold,
    /// Two variants, against brute force
    Pair,
}

#[derive(Parser)]
struct Arguments {
    /// Which to run; all by default
    #[arg(value_enum)]
    families: Vec<Family>,
    /// How many problems of each size; 5 by default, and 100 pairs
    #[arg(long)]
    problems: Option<u64>,
    /// The number of the first
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Print the first problem with this many holes or bores as a model file, and stop
    #[arg(long, value_name = "SIZE")]
    print: Option<usize>,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

impl Family {
    /// A problem, and the fewest changes that mend it where that is known.
    fn problem(self, size: usize, number: u64) -> (Model, Option<usize>) {
        let row = |spare: f64| Row::new(size, spare, number);
        match self {
            Family::Row => (row(0.0).model(), Some(row(0.0).fewest_moves())),
            Family::LooseRow => (row(2.0).model(), Some(row(2.0).fewest_moves())),
            Family::Manifold => (manifold(size, number), None),
            Family::Pair => (pair(number), None),
        }
    }
}

fn changes(outcome: &Outcome) -> Option<usize> {
    outcome.best().map(|repair| repair.changes.len())
}

fn time(
    family: Family,
    (name, size): (&str, usize),
    numbers: std::ops::Range<u64>,
) -> Result<(), cellform::Error> {
    let mut smaller: Option<f64> = None;
    for size in [size, 10 * size] {
        let (mut seconds, mut repaired, mut changed, mut fewest, mut samples) = (Vec::new(), 0, 0, None, 0);
        for number in numbers.clone() {
            let (model, least) = family.problem(size, number);
            let start = Instant::now();
            let outcome = cellform::repair(&model, &Options::default())?;
            seconds.push(start.elapsed().as_secs_f64());
            repaired += usize::from(outcome.best().is_some());
            changed += changes(&outcome).unwrap_or(0);
            fewest = least.map(|least| least + fewest.unwrap_or(0));
            samples = outcome.samples.max(samples);
        }
        seconds.sort_by(f64::total_cmp);
        let (median, longest) = (seconds[seconds.len() / 2], seconds[seconds.len() - 1]);
        let growth =
            smaller.replace(median).map(|smaller| format!("{:.1}", median / smaller)).unwrap_or_default();
        let fewest = fewest.map(|fewest| fewest.to_string()).unwrap_or_default();
        println!(
            "| {name} of {size} | {repaired} of {} | {changed} | {fewest} | {samples} | {median:.2} | {longest:.2} | {growth} |",
            seconds.len()
        );
    }
    Ok(())
}

fn compare(numbers: std::ops::Range<u64>) -> Result<(), cellform::Error> {
    let (mut equal, mut double, mut samples) = (0, 0, 0);
    for number in numbers.clone() {
        let model = pair(number);
        let outcome = cellform::repair(&model, &Options::default())?;
        let distance = |change: &cellform::sampling::Change| {
            (change.to - change.from).abs()
                / model.parameter(&change.parameter).unwrap().variant.unwrap().interval
        };
        let found = outcome
            .best()
            .map(|repair| (repair.changes.len(), repair.changes.iter().map(distance).sum::<f64>()));
        let best = brute_force(&model).expect("the problem was drawn with a repair");
        double += usize::from(best.0 == 2);
        samples += outcome.samples;
        match found {
            Some((count, distance)) if (count, distance - 1e-9) <= best => equal += 1,
            _ => println!("pair {number}: (changes, intervals) are {found:?}, and could be {best:?}"),
        }
    }
    let count = numbers.count();
    println!(
        "{equal} of {count} repairs are as good as brute force, in {samples} samples. {double} need both variants."
    );
    Ok(())
}

fn main() -> Result<(), cellform::Error> {
    let Arguments { mut families, problems, first, print, .. } = Arguments::parse();
    if families.is_empty() {
        families = Family::value_variants().to_vec();
    }
    if let Some(size) = print {
        print!("{}", families[0].problem(size, first).0.text());
        return Ok(());
    }
    if families != [Family::Pair] {
        println!(
            "| problem | repaired | changes | fewest in order | most samples | median s | longest s | growth |"
        );
        println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    }
    let numbers = |usual: u64| first..first + problems.unwrap_or(usual).max(1);
    families.into_iter().try_for_each(|family| match family {
        Family::Row => time(family, ("row", 50), numbers(5)),
        Family::LooseRow => time(family, ("loose row", 50), numbers(5)),
        Family::Manifold => time(family, ("manifold", 30), numbers(5)),
        Family::Pair => compare(numbers(100)),
    })
}

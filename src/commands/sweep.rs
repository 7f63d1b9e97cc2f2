//! `cellform sweep`.

use std::io::{self, Write};
use std::path::PathBuf;

use cellform::sampling::{Sample, Sweep};

use super::space::{Space, note_flips};
use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
    /// How many points the whole sweep has
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000)]
    samples: u64,
    /// Point k depends only on this and k
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Validate only share I of N, counted from 0 or from 1
    #[arg(long, value_name = "I/N", default_value = "0/1", value_parser = shard)]
    shard: (u64, usize),
    /// The output's format [default: csv, or jsonl with --json]
    #[arg(long, value_enum, conflicts_with = "json")]
    format: Option<Format>,
    #[command(flatten)]
    space: Space,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Csv,
    Jsonl,
}

/// The first point of the shard, and the step to its next.
fn shard(text: &str) -> Result<(u64, usize), String> {
    let numbers: Option<(usize, usize)> =
        text.split_once('/').and_then(|(i, n)| Some((i.trim().parse().ok()?, n.trim().parse().ok()?)));
    match numbers {
        Some((index, count)) if count > 0 && index <= count => Ok(((index % count) as u64, count)),
        _ => Err("write it as in 3/8, with the first number no larger than the second".into()),
    }
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let (model, mut options) = arguments.space.open(&arguments.file, shared)?;
    options.seed = arguments.seed;
    let sweep = Sweep::new(&model, &options)?;
    let (first, step) = arguments.shard;
    let mut flipped = 0;
    let samples = sweep
        .samples((first..arguments.samples).step_by(step))
        .inspect(|sample| flipped += u64::from(sample.flipped));
    let write =
        if shared.json || arguments.format == Some(Format::Jsonl) { write_json_lines } else { write_csv };
    print(|out| write(out, sweep.parameters(), &mut { samples }))?;
    note_flips(flipped, "point");
    Ok(Verdict::Fine)
}

fn write_json_lines(
    out: &mut dyn Write,
    names: &[String],
    samples: &mut dyn Iterator<Item = Sample>,
) -> io::Result<()> {
    for sample in samples {
        writeln!(out, "{}", sample.to_json(names))?;
    }
    Ok(())
}

fn write_csv(
    out: &mut dyn Write,
    names: &[String],
    samples: &mut dyn Iterator<Item = Sample>,
) -> io::Result<()> {
    let names: Vec<String> = names.iter().map(|name| field(&column(name, names))).collect();
    writeln!(out, "index,{},status,violations", names.join(","))?;
    for Sample { index, values, status, .. } in samples {
        write!(out, "{index}")?;
        values.iter().try_for_each(|value| write!(out, ",{value}"))?;
        writeln!(out, ",{},{}", status.name(), field(&status.summary()))?;
    }
    Ok(())
}

/// The heading of a parameter, which no other column has.
fn column(name: &str, names: &[String]) -> String {
    let mut heading = name.to_owned();
    if ["index", "status", "violations"].contains(&name) {
        while names.contains(&heading) {
            heading.insert_str(0, "parameters.");
        }
    }
    heading
}

/// Text as a CSV field, of which no spreadsheet takes any part for a formula. One that splits lines at
/// semicolons or tabs does so inside our quotes too, so a cell may start after each of those.
fn field(text: &str) -> String {
    let (mut guarded, mut may_start_cell) = (String::with_capacity(text.len()), true);
    for c in text.chars() {
        if may_start_cell && matches!(c, '=' | '+' | '-' | '@') {
            guarded.push('\'');
        }
        may_start_cell = matches!(c, ';' | '\t' | '\n' | '\r') || (may_start_cell && matches!(c, ' ' | '"'));
        guarded.push(c);
    }
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", guarded.replace('"', "\"\""))
    } else {
        guarded
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_stay_text() {
        assert_eq!(["x", "a,\"b\"", "=1+1"].map(field), ["x", "\"a,\"\"b\"\"\"", "'=1+1"]);
        assert_eq!(["h;=1+1; -2", "\t@a", "a;\"=1"].map(field), ["h;'=1+1; '-2", "\t'@a", "\"a;\"\"'=1\""]);
    }

    #[test]
    fn no_column_is_doubled() {
        let names = ["x", "index", "status", "parameters.status"].map(String::from);
        let headings = names.each_ref().map(|name| column(name, &names));
        assert_eq!(headings, ["x", "parameters.index", "parameters.parameters.status", "parameters.status"]);
    }
}

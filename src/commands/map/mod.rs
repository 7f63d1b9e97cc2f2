//! `cellform map`.

mod svg;

use std::path::PathBuf;

use cellform::sampling::{Status, Stretch, map_line, map_region};
use cellform::{Model, Options};
use serde_json::{Value, json};

use super::space::{Space, note_flips};
use super::{Shared, Verdict};
use crate::destination::Destination;
use crate::failure::Failure;
use crate::output::{print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
    /// The parameter to vary
    #[arg(value_name = "PARAM")]
    across: String,
    /// A second parameter, for an SVG picture
    #[arg(value_name = "PARAM")]
    up: Option<String>,
    /// Write the picture here instead of printing it
    #[arg(short, long, value_name = "OUT", requires = "up")]
    output: Option<PathBuf>,
    #[command(flatten)]
    space: Space,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let (model, options) = arguments.space.open(&arguments.file, shared)?;
    match &arguments.up {
        None => line(&model, &arguments.across, &options, shared)?,
        Some(up) => region(&model, [&arguments.across, up], &options, arguments, shared)?,
    }
    Ok(Verdict::Fine)
}

fn stretches_json(stretches: &[Stretch]) -> Value {
    stretches.iter().map(Stretch::to_json).collect()
}

/// What a stretch that is not valid has wrong with it.
fn reasons(status: &Status) -> Vec<String> {
    match status {
        Status::Unsolvable => vec!["the values give no model".into()],
        Status::Refused => vec!["refused by the kernel".into()],
        _ => status.violations().to_vec(),
    }
}

fn line(model: &Model, name: &str, options: &Options, shared: &Shared) -> Result<(), Failure> {
    let stretches = map_line(model, name, options)?;
    note_flips(stretches.iter().filter(|stretch| stretch.flipped).count() as u64, "range");
    // Each valid range, with what lies just below and above it. Nothing does at the end of the range.
    let beyond = |k: Option<usize>| Some(reasons(&stretches.get(k?)?.status));
    let valid: Vec<(&Stretch, [Option<Vec<String>>; 2])> = (stretches.iter().enumerate())
        .filter(|(_, stretch)| stretch.status == Status::Valid)
        .map(|(k, stretch)| (stretch, [beyond(k.checked_sub(1)), beyond(Some(k + 1))]))
        .collect();
    if shared.json {
        let ranges = valid.iter().map(|(range, [below, above])| json!({ "from": range.from, "to": range.to, "below": below, "above": above }));
        return print_json(
            &json!({ "parameter": name, "valid": ranges.collect::<Value>(), "stretches": stretches_json(&stretches) }),
        );
    }
    print(|out| {
        for (range, ends) in &valid {
            if range.from == range.to {
                writeln!(out, "{name} is valid at {}", range.from)?;
            } else {
                writeln!(out, "{name} is valid from {} to {}", range.from, range.to)?;
            }
            for (side, end) in ["below", "above"].iter().zip(ends) {
                writeln!(
                    out,
                    "  {side}: {}",
                    end.as_ref().map_or("the end of its range".into(), |end| end.join("; "))
                )?;
            }
        }
        if valid.is_empty() {
            writeln!(out, "No valid value of {name} was found with the other parameters as they are.")?;
            for stretch in &stretches {
                writeln!(
                    out,
                    "  {} to {}: {}",
                    stretch.from,
                    stretch.to,
                    reasons(&stretch.status).join("; ")
                )?;
            }
        }
        Ok(())
    })
}

fn region(
    model: &Model,
    names: [&str; 2],
    options: &Options,
    arguments: &Arguments,
    shared: &Shared,
) -> Result<(), Failure> {
    let destination = |path| Destination::for_file(path, &["svg"], model.files(), shared.json);
    let destination = arguments.output.as_deref().map(destination).transpose()?;
    let rows = map_region(model, names, options)?;
    let flipped = rows.iter().filter(|row| row.stretches.iter().any(|stretch| stretch.flipped));
    note_flips(flipped.count() as u64, "row");
    let ids = [model.number(names[0])?, model.number(names[1])?];
    let original = ids.map(|id| model.value(id));
    // The repair that is marked must lie in the picture's plane.
    let outcome = cellform::repair(model, &options.only(model, &names)?)?;
    let repaired =
        outcome.best().filter(|best| !best.changes.is_empty()).map(|best| best.model.solve()).transpose()?;
    let repair = repaired.map(|solved| ids.map(|id| solved.value(id)));

    let picture = svg::Picture { names, rows: &rows, original, repair }.to_string();
    destination.iter().try_for_each(|destination| destination.write(picture.as_bytes()))?;
    if shared.json {
        let rows =
            rows.iter().map(|row| json!({ "value": row.value, "stretches": stretches_json(&row.stretches) }));
        return print_json(
            &json!({ "parameters": names, "original": original, "repair": repair, "rows": rows.collect::<Value>() }),
        );
    }
    print(|out| match destination {
        Some(destination) if destination.is_standard() => Ok(()),
        Some(destination) => writeln!(out, "Wrote {}.", destination.path().display()),
        None => out.write_all(picture.as_bytes()),
    })
}

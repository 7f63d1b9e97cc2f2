//! `cellform measure`.

use std::io::{self, Write};
use std::path::PathBuf;

use cellform::features::Measurement;
use cellform::kernel::Vec3;

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// A model or a STEP file
    file: PathBuf,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let evaluation = cellform::evaluate(&shared.open(&arguments.file)?)?;
    let measured = cellform::Measurements::of(&evaluation)?;
    if shared.json {
        print_json(&measured.to_json())?;
    } else {
        print(|out| describe_all(out, &measured.parts, measured.whole))?;
    }
    Ok(Verdict::Fine)
}

fn describe_all(
    out: &mut dyn Write,
    parts: &[(&str, Measurement)],
    whole: Option<Measurement>,
) -> io::Result<()> {
    let Some(whole) = whole else { return writeln!(out, "There is no material.") };
    for (name, own) in parts.iter().filter(|_| parts.len() > 1) {
        writeln!(out, "{}", if name.is_empty() { "The model's own features" } else { name })?;
        describe(out, "  ", own)?;
    }
    if parts.len() > 1 {
        writeln!(out, "In all")?;
    }
    describe(out, if parts.len() > 1 { "  " } else { "" }, &whole)?;
    match whole.mass {
        Some(_) => Ok(()),
        None => writeln!(
            out,
            "\nFor mass and inertia, give the model or each part a `density`, such as 7850 (kg/m³)."
        ),
    }
}

/// With three decimals, and never as -0.
fn shown(value: f64) -> String {
    format!("{:.3}", (value * 1e3).round() / 1e3 + 0.0)
}

fn point(point: Vec3) -> String {
    format!("({})", point.to_array().map(shown).join(", "))
}

fn describe(out: &mut dyn Write, indent: &str, own: &Measurement) -> io::Result<()> {
    if let Some((mass, density)) = own.mass.zip(own.density) {
        writeln!(out, "{indent}mass      {} g, at {density:.0} kg/m³", shown(mass))?;
    }
    writeln!(out, "{indent}volume    {} mm³", shown(own.volume))?;
    writeln!(out, "{indent}area      {} mm²", shown(own.area))?;
    writeln!(out, "{indent}centroid  {}", point(own.centroid))?;
    writeln!(out, "{indent}bounds    {} to {}", point(own.bounds.min), point(own.bounds.max))?;
    let Some(rows) = own.inertia.map(|rows| rows.map(|row| row.map(shown))) else { return Ok(()) };
    let width = rows.iter().flatten().map(String::len).max().unwrap_or(0);
    for (row, (label, unit)) in
        rows.iter().zip([("inertia", "  g mm², about the centroid"), ("", ""), ("", "")])
    {
        writeln!(
            out,
            "{indent}{label:10}{}{unit}",
            row.each_ref().map(|entry| format!("{entry:>width$}")).join("  ")
        )?;
    }
    Ok(())
}

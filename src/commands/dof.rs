//! `cellform dof`.

use std::io::{self, Write};
use std::path::PathBuf;

use cellform::features::{Conflict, Diagnosis, Statement};

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{count, print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let diagnosis = shared.open(&arguments.file)?.diagnose()?;
    if shared.json { print_json(&diagnosis.to_json()) } else { print(|out| write(out, &diagnosis)) }?;
    Ok(if diagnosis.is_consistent() { Verdict::Fine } else { Verdict::Invalid })
}

fn degrees_of_freedom(diagnosis: &Diagnosis) -> usize {
    diagnosis.features.iter().map(|feature| feature.freedoms.len()).sum()
}

/// Without the noise in its last digits.
fn shown(value: f64) -> f64 {
    format!("{value:.9e}").parse().unwrap_or(value) + 0.0
}

fn cited(statement: &Statement, is_rule: bool) -> String {
    match &statement.feature {
        Some(feature) if is_rule => format!("\"{statement}\" in `{feature}`"),
        _ => format!("\"{statement}\""),
    }
}

fn write_conflict(out: &mut dyn Write, conflict: &Conflict) -> io::Result<()> {
    let Conflict { broken, against, .. } = conflict;
    let (label, fate) = match (conflict.is_required, conflict.is_proved) {
        (true, true) => ("error", "cannot hold"),
        (true, false) => ("error", "does not hold, as no solution was found"),
        (false, _) => ("note", "is optional and gives way"),
    };
    write!(out, "{}: {label}: {} {fate}", broken.location, cited(broken, conflict.sides.is_some()))?;
    if let Some((left, right)) = conflict.sides {
        write!(out, " (its sides are {} and {})", shown(left), shown(right))?;
    }
    match (against.is_empty(), conflict.is_minimal) {
        (true, true) if conflict.is_equation && conflict.is_required && conflict.is_proved => {
            writeln!(out, "; an equation moves only parameters that have a `stay`, and none can satisfy it")
        }
        (true, _) => writeln!(out),
        (false, _) if !conflict.is_proved => writeln!(out, "; it was sought together with"),
        (false, true) => writeln!(out, "; it conflicts with"),
        (false, false) => writeln!(out, "; it conflicts with some of"),
    }?;
    against.iter().try_for_each(|other| writeln!(out, "  {}: {other}", other.location))
}

fn write(out: &mut dyn Write, diagnosis: &Diagnosis) -> io::Result<()> {
    let loose: Vec<_> = diagnosis.features.iter().filter(|feature| !feature.freedoms.is_empty()).collect();
    for feature in &loose {
        let degrees = count(feature.freedoms.len(), "degree");
        writeln!(out, "{}: warning: `{}` has {degrees} of freedom", feature.location, feature.name)?;
        feature.freedoms.iter().try_for_each(|freedom| writeln!(out, "  {freedom}"))?;
    }
    for statement in &diagnosis.redundant {
        writeln!(out, "{}: note: \"{statement}\" is redundant", statement.location)?;
    }
    for stay in &diagnosis.moved {
        writeln!(
            out,
            "{}: note: equations move `{}` from {} to {}",
            stay.location,
            stay.name,
            stay.from,
            shown(stay.to)
        )?;
    }
    diagnosis
        .flips
        .iter()
        .try_for_each(|flip| writeln!(out, "{}: warning: {}", flip.location, flip.message))?;
    diagnosis.conflicts.iter().try_for_each(|conflict| write_conflict(out, conflict))?;
    let conflicts = diagnosis.conflicts.iter().filter(|conflict| conflict.is_required).count();
    writeln!(
        out,
        "{} of {} fully placed, {} of freedom, {}, {}.",
        diagnosis.features.len() - loose.len(),
        count(diagnosis.features.len(), "feature"),
        count(degrees_of_freedom(diagnosis), "degree"),
        count(diagnosis.redundant.len(), "redundant constraint"),
        count(conflicts, "conflict"),
    )
}

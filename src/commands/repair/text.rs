//! The outcome of a repair, for people.

use std::io::{self, Write};
use std::path::Path;

use cellform::sampling::{Candidate, Conflict, Stop, Sturdier};
use cellform::{Model, Outcome, Report};

use crate::findings::write_errors;
use crate::output::count;

/// More conditions that block each other than this are counted, not listed.
const MOST_LISTED: usize = 16;

/// To the micrometre, or with three digits if it is smaller.
fn shown(value: f64) -> f64 {
    let text =
        if value.abs() < 0.1 && value.abs() > 1e-6 { format!("{value:.2e}") } else { format!("{value:.3}") };
    text.parse().unwrap_or(value) + 0.0
}

/// A model that does not solve has no report to write.
fn write_errors_of(out: &mut dyn Write, model: &Model, report: &Report) -> io::Result<()> {
    cellform::evaluate(model).map_or(Ok(()), |evaluation| write_errors(out, model, &evaluation, report))
}

fn write_changes(out: &mut dyn Write, candidate: &Candidate) -> io::Result<()> {
    for change in &candidate.changes {
        writeln!(out, "  {}: {} -> {}", change.parameter, change.from, change.to)?;
    }
    candidate.flips.iter().try_for_each(|flip| writeln!(out, "  warning: {}", flip.message))?;
    candidate.objective.map_or(Ok(()), |value| writeln!(out, "  (the objective is {})", shown(value)))
}

fn write_wall(out: &mut dyn Write, candidate: &Candidate) -> io::Result<()> {
    let Some(wall) = &candidate.thinnest_wall else { return Ok(()) };
    let ([a, b], [of_a, of_b], thickness) = (&wall.features, &wall.faces, shown(wall.thickness));
    writeln!(
        out,
        "The thinnest wall that this changes is {thickness} mm, between `{a}.{of_a}` and `{b}.{of_b}`."
    )
}

fn write_sturdier(out: &mut dyn Write, Sturdier { margin, repair, .. }: &Sturdier) -> io::Result<()> {
    let Some(repair) = repair else {
        return writeln!(
            out,
            "\nThat wall is too thin to make. A short search with `--margin {margin}` found no repair."
        );
    };
    writeln!(out, "\nThat wall is too thin to make. With `--margin {margin}` the repair is:")?;
    write_changes(out, repair)?;
    if repair.changes.is_empty() { writeln!(out, "  no change") } else { Ok(()) }
}

fn write_conflict(out: &mut dyn Write, Conflict { conditions, ranges, .. }: &Conflict) -> io::Result<()> {
    if let ([only], []) = (&conditions[..], &ranges[..]) {
        return writeln!(out, "No small change to a free parameter helps {only}.");
    }
    writeln!(out, "Near the original, these block each other:")?;
    conditions.iter().take(MOST_LISTED).try_for_each(|condition| writeln!(out, "  {condition}"))?;
    if conditions.len() > MOST_LISTED {
        writeln!(out, "  and {} more", conditions.len() - MOST_LISTED)?;
    }
    for end in ranges {
        let name = if end.is_upper { "max" } else { "min" };
        let needed =
            end.needed.map(|needed| format!(", which would have to be {needed}")).unwrap_or_default();
        writeln!(out, "  the range of `{}`, at {name} = {}{needed}", end.parameter, end.value)?;
    }
    if ranges.is_empty() { writeln!(out, "No wider range would part them.") } else { Ok(()) }
}

fn write_failure(out: &mut dyn Write, outcome: &Outcome, ending: &str) -> io::Result<()> {
    let samples = count(outcome.samples, "sample");
    writeln!(
        out,
        "\nNo repair was found in {samples}. The search ended because {ending}; one may still exist."
    )?;
    outcome.conflicts.iter().try_for_each(|conflict| write_conflict(out, conflict))?;
    match &outcome.closest {
        Some(closest) if !closest.changes.is_empty() => {
            writeln!(out, "The closest attempt was:")?;
            write_changes(out, closest)?;
            if closest.report.is_valid() {
                return writeln!(
                    out,
                    "That passes `check`, but joins features, breaks through a face or misses the margin."
                );
            }
            writeln!(out, "There, this still fails:")?;
            write_errors_of(out, &closest.model, &closest.report)
        }
        _ => writeln!(out, "No attempt came closer than the original, which still fails as above."),
    }
}

pub fn write_outcome(
    out: &mut dyn Write,
    model: &Model,
    outcome: &Outcome,
    sturdier: Option<&Sturdier>,
    written: Option<&Path>,
) -> io::Result<()> {
    write_errors_of(out, model, &outcome.original)?;
    outcome.unsolvable.iter().try_for_each(|error| writeln!(out, "error: {error}"))?;
    let was_valid = outcome.original.is_valid() && outcome.unsolvable.is_none();
    let samples = count(outcome.samples, "sample");
    let ending = match outcome.stop {
        Stop::Samples => Some("its sample budget ran out"),
        Stop::Time => Some("its time ran out"),
        Stop::Cancelled => Some("it was interrupted"),
        _ => None,
    };
    match outcome.best() {
        Some(best) if best.changes.is_empty() => {
            writeln!(out, "The model is valid as it is.")?;
            if let Some(value) = best.objective {
                writeln!(
                    out,
                    "The objective is {}, and nothing lower was found in {samples}.",
                    shown(value)
                )?;
            }
        }
        Some(best) => {
            writeln!(out, "{} after {samples}:", if was_valid { "Improved" } else { "\nRepaired" })?;
            write_changes(out, best)?;
            writeln!(out, "Nothing else changes.")?;
            write_wall(out, best)?;
            sturdier.into_iter().try_for_each(|sturdier| write_sturdier(out, sturdier))?;
            for (rank, other) in outcome.repairs.iter().enumerate().skip(1) {
                writeln!(out, "\nAlternative {}:", rank + 1)?;
                write_changes(out, other)?;
                write_wall(out, other)?;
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
        None => write_failure(out, outcome, ending.unwrap_or("it came upon no more untried points"))?,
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

//! `cellform check`.

use std::io::{self, Write};
use std::path::PathBuf;

use cellform::interactions::{Relation, Shared as SharedSurface};
use cellform::{Evaluation, Model, Report};
use serde_json::{Value, json};

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::findings::{lines, located, merged, object, reaction_json, relation_json, report_json};
use crate::output::{count, print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
    /// Also list every pair of related features, as the JSON always does
    #[arg(long)]
    relations: bool,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let model = shared.open(&arguments.file)?;
    let evaluation = cellform::evaluate(&model)?;
    let report = evaluation.check()?;
    if shared.json {
        print_json(&check_json(&model, &evaluation, &report))?;
    } else {
        print(|out| {
            if arguments.relations {
                evaluation
                    .relations(&report)
                    .iter()
                    .try_for_each(|relation| write_relation(out, relation))?;
            }
            write_findings(out, &model, &evaluation, &report)
        })?;
    }
    Ok(if report.is_valid() { Verdict::Fine } else { Verdict::Invalid })
}

fn check_json(model: &Model, evaluation: &Evaluation, report: &Report) -> Value {
    let (solved, relations) = (evaluation.solved(), evaluation.relations(report));
    let mut fields = report_json(report);
    for (index, found) in report.interactions.iter().enumerate().filter(|(_, found)| !found.allowed) {
        fields["interactions"][index]["advice"] =
            evaluation.advise(model, found).iter().map(reaction_json).collect();
    }
    let warnings =
        solved.warnings().iter().map(|warning| located(json!({}), &warning.message, &warning.location));
    let general = relations.iter().filter(|relation| relation.is_general());
    let more = json!({
        "parameters": object(solved.parameters()),
        "warnings": warnings.collect::<Value>(),
        "relations": relations.iter().map(relation_json).collect::<Value>(),
        "general": general.map(|pair| json!({ "active": pair.active, "passive": pair.passive })).collect::<Value>(),
    });
    merged(fields, more)
}

fn write_relation(out: &mut dyn Write, relation: &Relation) -> io::Result<()> {
    let mut tags = vec![relation.type_name(), relation.mode_name()];
    tags.extend(relation.classes.iter().map(|class| class.name()));
    tags.extend(relation.is_general().then_some("general"));
    tags.extend(match &relation.shared {
        Some(SharedSurface::Wire { arrangement, .. }) => Some(arrangement.name()),
        Some(SharedSurface::Face { .. }) => Some("shared face"),
        _ => None,
    });
    writeln!(out, "{relation} [{}]", tags.join(", "))
}

fn write_findings(
    out: &mut dyn Write,
    model: &Model,
    evaluation: &Evaluation,
    report: &Report,
) -> io::Result<()> {
    let lines = lines(report);
    // One event is often several findings in a row, and their common advice is worth reading once.
    let (mut advised, mut given) = ("", Vec::new());
    for line in &lines {
        line.write(out)?;
        let Some(found) = line.interaction.filter(|found| !found.allowed) else { continue };
        if advised != found.feature {
            (advised, given) = (&found.feature, Vec::new());
        }
        for reaction in evaluation.advise(model, found) {
            if !given.contains(&reaction) {
                writeln!(out, "  help: {reaction}")?;
                given.push(reaction);
            }
        }
    }
    for warning in evaluation.solved().warnings() {
        writeln!(out, "{}: warning: {}", warning.location, warning.message)?;
    }
    match lines.iter().filter(|line| line.is_error).count() {
        0 => writeln!(out, "The model is valid."),
        errors => writeln!(out, "The model is invalid: {}.", count(errors, "error")),
    }
}

//! `cellform check`.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use cellform::interactions::{Advice, Explanation, Relation, Shared as SharedSurface};

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::findings::{sarif, text};
use crate::output::{print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or a STEP file
    file: PathBuf,
    /// Also list every pair of related features, as the JSON always does
    #[arg(long)]
    relations: bool,
    /// Also find the walls that are thinner than this, as a `min_wall` for the whole model does
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    min_wall: Option<String>,
    /// With --json, try the numbers of plain shapes for as long as all others, to say which way each should go
    #[arg(long)]
    thorough: bool,
    /// Print SARIF, for code review
    #[arg(long, conflicts_with = "relations")]
    sarif: bool,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    if arguments.sarif && shared.json {
        return Err(Failure::Usage("--sarif and --json are two forms of output: choose one".into()));
    }
    let verdict = check(arguments, shared);
    if let (true, Err(Failure::Model(error))) = (arguments.sarif, &verdict) {
        print_json(&sarif::of_error(error))?;
    }
    verdict
}

fn check(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let model = shared.open(&arguments.file)?;
    let model = arguments.min_wall.iter().try_fold(model, |model, least| model.with_min_wall(least))?;
    // The process ends next, and a large model takes a while to free piece by piece.
    let (evaluation, model) =
        (ManuallyDrop::new(crate::progress::evaluate(&model)?), ManuallyDrop::new(model));
    let report = evaluation.check()?;
    let extent = match (shared.json, arguments.thorough) {
        (true, true) => Advice::All,
        (true, false) => Advice::Brief,
        (false, _) => Advice::Main,
    };
    let explained = Explanation::new(&model, &evaluation, &report, extent);
    if shared.json {
        print_json(&explained.to_json())?;
    } else if arguments.sarif {
        print_json(&sarif::of_findings(&explained))?;
    } else {
        print(|out| {
            if arguments.relations {
                evaluation
                    .relations(&report)
                    .iter()
                    .try_for_each(|relation| write_relation(out, relation))?;
            }
            text::write(out, &explained)
        })?;
    }
    Ok(if report.is_valid() { Verdict::Fine } else { Verdict::Invalid })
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

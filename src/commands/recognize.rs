//! `cellform recognize`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use cellform::features::json::merged;
use cellform::recognition::{Error, Options, Recognition, recognize};
use serde_json::json;

use super::{Shared, Verdict};
use crate::destination::Destination;
use crate::failure::Failure;
use crate::output::{count, note, print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// A STEP file
    file: PathBuf,
    /// Write the model here [default: print its text]
    #[arg(short, long, value_name = "MODEL")]
    output: Option<PathBuf>,
    /// Which solid of the file, counted from 1. A file with several needs it
    #[arg(long, value_name = "N")]
    solid: Option<NonZeroUsize>,
}

fn verdict(found: &Recognition) -> String {
    let (remainder, faces) = (found.remainder(), found.faces().len());
    match remainder.faces {
        0 => format!(
            "Certified: the model is the same solid as the file, and explains all {}.",
            count(faces, "face")
        ),
        imported => format!(
            "Certified: the model is the same solid as the file. It still imports {imported} of {}, with {:.1}% of the area.",
            count(faces, "face"),
            100.0 * remainder.area_share
        ),
    }
}

fn list(found: &Recognition, out: &mut dyn Write) -> io::Result<()> {
    let width = found.features().iter().map(|feature| feature.name.len()).max().unwrap_or(0);
    found.features().iter().try_for_each(|feature| {
        let copies = if feature.count > 1 { format!(", {} times", feature.count) } else { String::new() };
        writeln!(out, "  {:width$}  {}{copies}", feature.name, feature.class)
    })
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let destination = |path| Destination::for_file(path, &["toml"], [arguments.file.as_path()], shared.json);
    let destination = arguments.output.as_deref().map(destination).transpose()?;
    let mut options = Options::default();
    options.solid = arguments.solid;
    let found = recognize(&arguments.file, &options).map_err(|error| match error {
        Error::Solid { .. } => Failure::Usage(format!("{error}, with --solid")),
        other => other.into(),
    })?;
    let text = found.model().text();
    destination.iter().try_for_each(|destination| destination.save(found.model()))?;
    match (destination, shared.json) {
        (Some(output), true) => {
            print_json(&merged(json!({ "file": output.path().display().to_string() }), found.to_json()))?
        }
        (None, true) => print_json(&merged(json!({ "text": text }), found.to_json()))?,
        (Some(output), false) if output.is_standard() => note(verdict(&found)),
        (Some(output), false) => print(|out| {
            list(&found, out)?;
            writeln!(out, "{}\nWrote {}.", verdict(&found), output.path().display())
        })?,
        (None, false) => {
            print(|out| out.write_all(text.as_bytes()))?;
            note(verdict(&found));
        }
    }
    if !found.is_valid() {
        note("warning: the model does not pass its check; `cellform check` says why");
    }
    Ok(Verdict::Fine)
}

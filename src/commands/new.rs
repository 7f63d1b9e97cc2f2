//! `cellform new`.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use cellform::Model;
use serde_json::json;

use super::{Shared, Verdict};
use crate::destination::is_dash;
use crate::failure::Failure;
use crate::output::{print, print_json};

const STARTER: &str = include_str!("starter.toml");

#[derive(clap::Args)]
pub struct Arguments {
    /// The file to create, which must not exist [default: print the text]
    file: Option<PathBuf>,
    /// In place of the starter, write a library in which the model of --from is a class of this name
    #[arg(long, value_name = "NAME", requires = "from")]
    family: Option<String>,
    /// The model to make a family of
    #[arg(long, value_name = "MODEL", requires = "family")]
    from: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let model = match arguments.family.as_ref().zip(arguments.from.as_ref()) {
        Some((name, from)) => shared.open(from)?.to_family(name)?,
        None => shared.with_settings(Model::parse(STARTER)?)?.with_settings_written()?,
    };
    let Some(file) = arguments.file.as_deref().filter(|file| !is_dash(file)) else {
        match shared.json {
            true => print_json(&json!({ "text": model.text() }))?,
            false => print(|out| out.write_all(model.text().as_bytes()))?,
        }
        return Ok(Verdict::Fine);
    };
    model.check_save(file)?;
    claim(file)?;
    // The empty file that holds the name is of no use to anyone.
    model.save(file).inspect_err(|_| drop(fs::remove_file(file)))?;
    let name = file.display();
    let next = match &arguments.family {
        Some(family) => format!("cellform classes {family} --file {name}"),
        None => format!("cellform check {name}"),
    };
    match shared.json {
        true => print_json(&json!({ "file": name.to_string() }))?,
        false => print(|out| writeln!(out, "Wrote {name}. Next: {next}"))?,
    }
    Ok(Verdict::Fine)
}

fn claim(file: &Path) -> Result<(), Failure> {
    File::create_new(file).map(drop).map_err(|cause| match cause.kind() {
        ErrorKind::AlreadyExists => {
            Failure::Usage(format!("{} exists already: name a new file", file.display()))
        }
        _ => Failure::Write { target: file.display().to_string(), cause },
    })
}

//! Where `-o` sends a command's result.

use std::io::{self, Write};
use std::path::Path;

use cellform::Model;
use cellform::features::output::{check_extension, check_inputs, is_standard_output, write_file};

use crate::failure::Failure;
use crate::output::print;

/// A file or standard output. It is checked before the work, so that a slip in its name wastes none.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    path: &'a Path,
    is_standard: bool,
}

/// Whether a path is the `-` that stands for standard output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl<'a> Destination<'a> {
    fn new(path: &'a Path, has_json: bool) -> Result<Destination<'a>, Failure> {
        if is_dash(path) && has_json {
            return Err(Failure::Usage("`-o -` and --json cannot both have standard output".into()));
        }
        Ok(Destination { path, is_standard: is_dash(path) || is_standard_output(path) })
    }

    /// For a file that has one of these `extensions`, the usual one first, and must spare the `inputs`.
    pub fn for_file<'b>(
        path: &'a Path,
        extensions: &[&str],
        inputs: impl IntoIterator<Item = &'b Path>,
        has_json: bool,
    ) -> Result<Destination<'a>, Failure> {
        if !is_dash(path) {
            check_inputs(path, inputs)
                .and_then(|()| check_extension(path, extensions))
                .map_err(|cause| Failure::Usage(format!("cannot write {}: {cause}", path.display())))?;
        }
        Destination::new(path, has_json)
    }

    /// For a new version of a model, which may take the old one's place.
    pub fn for_model(path: &'a Path, model: &Model, has_json: bool) -> Result<Destination<'a>, Failure> {
        if !is_dash(path) {
            model.check_save(path)?;
        }
        Destination::new(path, has_json)
    }

    pub fn path(self) -> &'a Path {
        self.path
    }

    pub fn is_standard(self) -> bool {
        self.is_standard
    }

    pub fn write(self, bytes: &[u8]) -> Result<(), Failure> {
        if self.is_standard {
            return print(|out| out.write_all(bytes));
        }
        write_file(self.path, bytes)
            .map_err(|cause| Failure::Write { target: self.path.display().to_string(), cause })
    }

    pub fn save(self, model: &Model) -> Result<(), Failure> {
        if self.is_standard { self.write(&model.to_bytes()?) } else { Ok(model.save(self.path)?) }
    }
}

/// Prints a report for people, on standard error if the result has taken standard output.
pub fn report(
    destination: Option<Destination>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    if destination.is_some_and(Destination::is_standard) {
        // As for any note, there is nowhere left to say that this failed.
        _ = write(&mut io::stderr().lock());
        return Ok(());
    }
    print(write)
}

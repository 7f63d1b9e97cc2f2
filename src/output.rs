//! Printing and writing that neither panic nor leave half a file.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use serde_json::Value;

use crate::failure::Failure;

/// Writes to standard output. A reader that has had enough, such as `head`, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Write { target: "the output".into(), cause })
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &Value) -> Result<(), Failure> {
    print(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// A line on standard error, which may be closed too.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Replaces the file at once, or leaves it as it was.
pub fn write_file(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    let write = || {
        // Through a symbolic link, and with the permissions that the file has or would be given.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = target.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return std::fs::write(&target, contents);
        }
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        file.write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|failed| failed.error)
    };
    write().map_err(|cause| Failure::Write { target: path.display().to_string(), cause })
}

/// Refuses to put a picture or a graph in the place of the model that it shows.
pub fn write_beside(model: &Path, path: &Path, contents: &[u8]) -> Result<(), Failure> {
    if path.canonicalize().is_ok_and(|target| model.canonicalize().is_ok_and(|model| model == target)) {
        return Err(Failure::Usage(format!(
            "{} is the model itself: name another output file",
            path.display()
        )));
    }
    write_file(path, contents)
}

/// "1 cell", "2 cells".
pub fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

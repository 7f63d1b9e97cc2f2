//! The text of a model or library file, and the file system.

mod encoding;
mod step;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Location, Result, fail};
use crate::limits;
use encoding::Encoding;
pub(crate) use step::is_step;

#[derive(Debug)]
pub(crate) struct Source {
    pub name: Arc<str>,
    /// Includes are looked for beside it.
    pub path: Option<PathBuf>,
    pub text: Arc<String>,
    /// The solids of a STEP file.
    pub assembly: Option<Arc<cellform_step::Assembly>>,
    /// What those were read from, to pack the model with.
    pub step_bytes: Option<Box<[u8]>>,
    encoding: Encoding,
    line_starts: Vec<usize>,
}

fn io_error(verb: &str, path: &Path, error: &io::Error) -> Error {
    let path = path.display().to_string();
    Error::new(ErrorKind::Io, format!("cannot {verb} {path}: {error}")).named(&path)
}

pub(crate) fn check_size(name: &str, bytes: usize) -> Result<()> {
    if bytes <= limits::FILE_BYTES {
        return Ok(());
    }
    let message = format!("a model and its includes may hold at most {} MiB", limits::FILE_BYTES >> 20);
    Err(Error::new(ErrorKind::Limit, message).at(&Location::new(name.into(), 1)))
}

impl Source {
    fn new(name: Arc<str>, path: Option<PathBuf>, (text, encoding): (String, Encoding)) -> Result<Source> {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        let line_starts: Vec<usize> = starts.take(limits::LINES + 2).collect();
        if line_starts.get(limits::LINES).is_some_and(|&start| start < text.len()) {
            let at = Location::new(name, limits::LINES as u32 + 1);
            fail!(Limit, &at, "a file may have at most {} lines", limits::LINES);
        }
        Ok(Source { name, path, text: text.into(), assembly: None, step_bytes: None, encoding, line_starts })
    }

    pub(crate) fn from_text(name: &str, text: &str) -> Result<Source> {
        check_size(name, text.len())?;
        Source::new(name.into(), None, Encoding::of_text(text))
    }

    pub(crate) fn from_bytes(path: &Path, bytes: &[u8]) -> Result<Source> {
        let name: Arc<str> = path.display().to_string().into();
        check_size(&name, bytes.len())?;
        let decoded = Encoding::decode(bytes, &name)?;
        Source::new(name, Some(path.to_owned()), decoded)
    }

    pub(crate) fn open(path: &Path) -> Result<Source> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| io_error("read", path, &error))?;
        Source::from_bytes(path, &bytes)
    }

    /// The same file with other contents.
    pub(crate) fn with_text(&self, text: String) -> Result<Source> {
        check_size(&self.name, text.len())?;
        Source::new(self.name.clone(), self.path.clone(), (text, self.encoding))
    }

    pub(crate) fn locate(&self, offset: usize) -> Location {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        Location {
            file: self.name.clone(),
            line: line as u32,
            offset: offset as u32,
            text: Some(self.text.clone()),
        }
    }

    pub(crate) fn line(&self, line: u32) -> Option<&str> {
        let start = *self.line_starts.get((line as usize).checked_sub(1)?)?;
        Some(self.text[start..].lines().next().unwrap_or(""))
    }

    /// What ends most of its lines.
    pub(crate) fn line_end(&self) -> &'static str {
        if 2 * self.text.matches("\r\n").count() >= self.line_starts.len() { "\r\n" } else { "\n" }
    }

    pub(crate) fn to_bytes(&self) -> Result<Vec<u8>> {
        self.encoding.encode(&self.text)
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        if is_step(path) {
            let reason = "a model is no STEP file; keep it in a .toml file that imports one";
            return Err(io_error("write", path, &io::Error::other(reason)));
        }
        replace_file(path, &self.to_bytes()?).map_err(|error| io_error("write", path, &error))
    }
}

/// Leaves either the old file or the whole new one, whatever fails.
fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or device must be written to, not replaced.
        return fs::write(path, bytes);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // Following a link keeps it a link.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|failure| failure.error)
}

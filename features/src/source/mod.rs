//! The text of a model or library file, and the file system.

mod encoding;
mod locator;
pub mod output;
mod step;
mod typography;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Location, Result, fail};
use crate::{Model, limits};
use encoding::Encoding;
pub(crate) use locator::{HeldText, Locator};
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
        let is_drawing =
            path.as_deref().and_then(Path::extension).is_some_and(|end| end.eq_ignore_ascii_case("dxf"));
        let text = if is_drawing { text } else { typography::straightened(text) };
        let starts =
            [0].into_iter().chain((1..).zip(text.bytes()).filter(|next| next.1 == b'\n').map(|next| next.0));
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
        output::write_file(path, &self.to_bytes()?).map_err(|error| io_error("write", path, &error))
    }
}

impl Model {
    /// Checks that the model may be [saved](Model::save) at a path, which may be that of its own file.
    ///
    /// It fails if the path leads to a file that the model includes or imports, or has the extension of
    /// another format.
    pub fn check_save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let is_own = !is_step(path) && self.source().path.as_deref() == Some(path);
        let others = self.sources()[1..].iter().filter_map(|source| source.path.as_deref());
        let named = if is_own { Ok(()) } else { output::check_extension(path, &["toml"]) };
        named
            .and_then(|()| output::check_inputs(path, others))
            .map_err(|error| io_error("write", path, &error))
    }
}

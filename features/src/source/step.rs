//! STEP files: as what a model imports, and in the place of a model.

use std::fmt::Write;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use cellform_step::limits::MAX_BYTES;

use super::{Source, io_error};
use crate::class::{Namer, plain_name};
use crate::error::{Error, ErrorKind, Location, Result};

pub(crate) fn is_step(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case("step") || end.eq_ignore_ascii_case("stp"))
}

fn refusal(name: Arc<str>, cause: &cellform_step::Error) -> Error {
    let kind = match cause.kind() {
        cellform_step::ErrorKind::Syntax => ErrorKind::Syntax,
        cellform_step::ErrorKind::Limit => ErrorKind::Limit,
        _ => ErrorKind::Value,
    };
    let at = Location::new(name, cause.line().map_or(1, |line| line as u32));
    match cause.entity().map(|entity| format!("#{entity}")) {
        Some(entity) => Error::new(kind, format!("{entity}: {}", cause.reason())).named(&entity).at(&at),
        None => Error::new(kind, cause.reason()).at(&at),
    }
}

impl Source {
    /// It has no text, since its lines are never shown or edited.
    pub(crate) fn from_step(path: &Path, bytes: &[u8]) -> Result<Source> {
        let empty = Source::from_bytes(path, b"")?;
        let assembly = cellform_step::read(bytes).map_err(|cause| refusal(empty.name.clone(), &cause))?;
        Ok(Source { assembly: Some(Arc::new(assembly)), step_bytes: Some(bytes.into()), ..empty })
    }

    pub(crate) fn open_step(path: &Path) -> Result<Source> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| io_error("read", path, &error))?;
        Source::from_step(path, &bytes)
    }

    /// The model that a STEP file stands for: one feature for a single solid, or else one part for each.
    pub(crate) fn model_of_step(&self) -> Result<Source> {
        let quoted = |text: &str| toml_edit::Value::from(text).to_string();
        let file = self.path.as_deref().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        let (mut text, mut namer) = (format!("format = {}\n", crate::FORMAT), Namer::default());
        for assembly in self.assembly.as_slice() {
            for (instance, place) in assembly.instances.iter().zip(1..) {
                let part = &assembly.parts[instance.part];
                let names = [&part.product].into_iter().chain(instance.path.last()).chain([&part.name]);
                let name = names.map(|name| plain_name(name)).find(|name| !name.is_empty());
                let (table, name, solid) = match assembly.instances.len() {
                    1 => ("feature", "part".into(), String::new()),
                    _ => (
                        "part",
                        namer.unique(name.as_deref().unwrap_or("solid")),
                        format!("solid = {place}\n"),
                    ),
                };
                let (name, file) = (quoted(&name), quoted(&file));
                // Writing to a string cannot fail.
                let _ =
                    write!(text, "\n[[{table}]]\nname = {name}\nclass = \"import\"\nfile = {file}\n{solid}");
            }
        }
        Ok(Source { path: self.path.clone(), ..Source::from_text(&format!("<{}>", self.name), &text)? })
    }
}

//! A model with all its files as one string of bytes, for another process or machine.
//!
//! The bytes are a list of fields, each after its length. A record is a tag and a fixed number of fields.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::Model;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Extras;
use crate::read::Demand;
use crate::source::Source;

const SIGNATURE: &[u8] = b"cellform pack 1";

fn damaged() -> Error {
    Error::new(ErrorKind::Format, "these bytes are no packed model, or are cut short")
}

struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn bytes(&mut self) -> Result<&'a [u8]> {
        let (length, rest) = self.0.split_first_chunk().ok_or_else(damaged)?;
        let length = usize::try_from(u64::from_le_bytes(*length)).map_err(|_| damaged())?;
        let (field, rest) = rest.split_at_checked(length).ok_or_else(damaged)?;
        self.0 = rest;
        Ok(field)
    }

    fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| damaged())
    }

    fn source(&mut self, is_step: bool) -> Result<Source> {
        let (name, path, bytes) = (self.text()?, self.text()?, self.bytes()?);
        let read = if is_step { Source::from_step } else { Source::from_bytes };
        let mut source = read(Path::new(name), bytes)?;
        source.path = (!path.is_empty()).then(|| PathBuf::from(path));
        Ok(source)
    }
}

impl Model {
    /// The model with its includes, its imports, and what was set for this run. [`unpack`](Model::unpack)
    /// makes the same model of it where none of those files exist. Detectors are code, and stay behind.
    pub fn pack(&self) -> Result<Vec<u8>> {
        let mut packed = Vec::new();
        let mut record = |fields: &[&[u8]]| {
            for field in fields {
                packed.extend((field.len() as u64).to_le_bytes());
                packed.extend_from_slice(field);
            }
        };
        record(&[SIGNATURE]);
        for source in self.sources() {
            let path = source.path.as_deref().map(Path::to_string_lossy).unwrap_or_default();
            let (name, path) = (source.name.as_bytes(), path.as_bytes());
            match &source.step_bytes {
                Some(bytes) => record(&[b"step", name, path, bytes]),
                None => record(&[b"text", name, path, &source.to_bytes()?]),
            }
        }
        let extras = self.extras();
        for (name, value) in &extras.settings {
            record(&[b"setting", name.as_bytes(), &value.to_le_bytes()]);
        }
        for rule in &extras.rules {
            match (&rule.demand, rule.text.split_once("= ")) {
                (Demand::MinWall { .. }, Some((_, least))) => record(&[b"wall", least.as_bytes()]),
                _ => record(&[b"rule", rule.text.as_bytes()]),
            }
        }
        record(&[if extras.is_strict { b"strict" } else { b"lenient" }]);
        Ok(packed)
    }

    /// The model that [`pack`](Model::pack) gave these bytes for.
    pub fn unpack(packed: &[u8]) -> Result<Model> {
        let mut fields = Fields(packed);
        if fields.bytes()? != SIGNATURE || fields.text()? != "text" {
            return Err(damaged());
        }
        let own = fields.source(false)?;
        let (mut known, mut extras, mut rules) = (Vec::new(), Extras::default(), Vec::new());
        extras.is_strict = loop {
            match fields.text()? {
                tag @ ("text" | "step") => known.push(Arc::new(fields.source(tag == "step")?)),
                "setting" => {
                    let (name, value) = (fields.text()?, fields.bytes()?.try_into().map_err(|_| damaged())?);
                    extras.settings.push((name.to_owned(), f64::from_le_bytes(value)));
                }
                tag @ ("rule" | "wall") => rules.push((tag == "wall", fields.text()?)),
                tag @ ("strict" | "lenient") => break tag == "strict",
                _ => return Err(damaged()),
            }
        };
        rules.into_iter().try_fold(Model::load(own, &known, extras)?, |model, (is_wall, text)| {
            if is_wall { model.with_min_wall(text) } else { model.with_rule(text) }
        })
    }
}

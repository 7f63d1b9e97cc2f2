//! One file, read into plain data. Nothing here looks a name up.

mod batches;
mod branch;
mod census;
mod class;
mod constraint;
mod density;
mod dxf;
mod entry;
mod import;
mod intent;
mod mate;
mod operands;
mod parameter;
mod pattern;
mod profile;
mod shape;
mod unit;
mod value;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use toml_edit::Document;

use crate::error::{Error, ErrorKind, Location, Result, fail};
use crate::source::Source;
pub(crate) use branch::{BranchDef, Near};
pub(crate) use class::{ClassDef, HandleDef, Hidden};
pub(crate) use constraint::{ConstraintDef, Demand};
pub(crate) use density::{DENSITY, Density};
pub(crate) use entry::*;
pub(crate) use import::{IMPORT_KEYS, ImportDef, Pick};
pub(crate) use intent::{MEETS, Permissions};
pub(crate) use mate::{MateDef, MateKind};
pub(crate) use operands::{EDGES, OPEN, Operand, Operands};
pub(crate) use parameter::{ClassParameterDef, ParameterDef, Quantity};
pub(crate) use pattern::{Guide, PatternDef};
pub(crate) use profile::{Corner, FixedCurve, Loop, Profile, Section, Slot, Stop, Way};
pub(crate) use shape::{Outline, ShapeDef};
pub(crate) use unit::Unit;
use value::{Field, Fields, Origin, Parsed};
pub(crate) use value::{Located, Number, Opener};

/// The version of the file format that is read and written.
pub const FORMAT: u32 = 1;

/// The features, parts and constraints of a model or of a class.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contents {
    /// Features, then parts.
    pub entries: Vec<Arc<Entry>>,
    pub constraints: Vec<Arc<ConstraintDef>>,
}

pub(crate) fn check_unique<'a>(names: impl Iterator<Item = (&'a str, &'a Location)>) -> Result<()> {
    let mut seen = HashMap::with_capacity(names.size_hint().0);
    for (name, at) in names {
        if let Some(first) = seen.insert(name, at) {
            fail!(Duplicate[name], at, "the name `{name}` is already used at {first}");
        }
    }
    Ok(())
}

impl Contents {
    fn read(fields: &mut Fields, depth: usize) -> Result<Contents> {
        Contents::read_beside(Vec::new(), fields, depth)
    }

    /// With some features of the same file that have been read already.
    fn read_beside(mut entries: Vec<Arc<Entry>>, fields: &mut Fields, depth: usize) -> Result<Contents> {
        entries.extend(fields.list("feature", |field| Entry::read(field, false, depth).map(Arc::new))?);
        entries.sort_by_key(|entry| entry.at.offset);
        entries.extend(fields.list("part", |field| Entry::read(field, true, depth).map(Into::into))?);
        let constraints = fields.list("constraint", |field| ConstraintDef::read(field).map(Into::into))?;
        check_unique(entries.iter().map(|entry: &Arc<Entry>| (entry.name.as_str(), &entry.at)))?;
        check_unique(
            constraints.iter().filter_map(|def: &Arc<ConstraintDef>| Some((def.name.as_deref()?, &def.at))),
        )?;
        Ok(Contents { entries, constraints })
    }
}

#[derive(Debug)]
pub(crate) struct FileDef {
    pub strict: Option<Located<bool>>,
    pub density: Option<Density>,
    pub includes: Vec<Located<String>>,
    pub classes: Vec<ClassDef>,
    pub parameters: Vec<ParameterDef>,
    pub branch: Vec<BranchDef>,
    pub contents: Contents,
}

/// With all that an edit must keep, such as comments.
pub(crate) fn parse_toml(source: &Source) -> Result<Document<&str>> {
    Document::parse(source.text.as_str()).map_err(|error| not_toml(source, error.span(), error.message()))
}

fn not_toml(source: &Source, span: Option<Range<usize>>, message: &str) -> Error {
    let span = span.unwrap_or(0..0);
    let at = source.locate(span.start);
    let culprit = source.text.get(span).unwrap_or("");
    let message = message.trim().replace('\n', "; ");
    if message.contains("duplicate key") {
        let error = Error::new(ErrorKind::Duplicate, format!("`{culprit}` is given twice"));
        return error.named(culprit).at(&at);
    }
    let hint = source.line(at.line).and_then(typing_hint).map_or(String::new(), |hint| format!(" ({hint})"));
    Error::new(ErrorKind::Syntax, format!("not valid TOML: {message}{hint}")).at(&at)
}

/// Names the likely slip in a line that TOML refuses.
fn typing_hint(line: &str) -> Option<&'static str> {
    let code = line.split('#').next().unwrap_or(line);
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let decimal_comma = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    if code.trim_start().starts_with("```") {
        Some("remove the Markdown fence")
    } else if code.contains(['“', '”', '„', '‘', '’']) {
        Some("use straight quotes, not typographic ones")
    } else if code.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}']) {
        Some("the line holds a no-break or invisible space")
    } else if !value.starts_with('[') && value.as_bytes().windows(3).any(decimal_comma) {
        Some("write decimals with a point, not a comma, and no thousands separator")
    } else if !value.starts_with(['"', '\'', '[', '{']) && value.contains(char::is_alphabetic) {
        Some("names, expressions and numbers with units go in quotes")
    } else {
        None
    }
}

fn check_format(field: Field) -> Result<()> {
    let format = field.whole_number(1..=u32::MAX).map_err(|_| field.error(ErrorKind::Format, "must be 1"))?;
    if format > FORMAT {
        let at = &field.at();
        fail!(
            Format["format"],
            at,
            "`format` {format} needs a newer Cellform; this one reads format {FORMAT}"
        );
    }
    Ok(())
}

impl FileDef {
    pub(crate) fn read(source: &Source, open: Opener) -> Result<FileDef> {
        #[cfg(feature = "rayon")]
        if source.text.len() >= batches::LARGE_FILE {
            // The other threads have nothing to do until the census is taken.
            rayon::spawn(crate::class::Registry::prepare);
        }
        let headers = census::check(source)?;
        let (features, rest) = batches::read(source, &headers).unzip();
        let parsed = Parsed::new(rest.as_deref().unwrap_or(&source.text))
            .map_err(|error| not_toml(source, error.span(), error.message()))?;
        let origin = Origin::new(source, 0..source.text.len(), open);
        let mut fields = Field::root(&parsed, &origin).table()?;
        // First, because a newer format may have keys that this version would call unknown.
        let format = fields.optional("format", check_format)?;
        let file = FileDef {
            strict: fields.optional("strict", |field| Ok(field.located(field.flag()?)))?,
            density: fields.optional(DENSITY, Density::read)?,
            includes: fields.list("include", Field::name)?,
            classes: fields.map("class", ClassDef::read)?,
            parameters: fields.map("parameters", ParameterDef::read)?,
            branch: fields.map("branch", BranchDef::read)?,
            contents: Contents::read_beside(features.unwrap_or_default(), &mut fields, 0)?,
        };
        fields.finish()?;
        if format.is_none() {
            fail!(Missing["format"], &source.locate(0), "the file must start with `format = {FORMAT}`");
        }
        Ok(file)
    }
}

//! Between a model's text and the document that edits work on, and changes made to the text directly.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use toml_edit::{DocumentMut, Item};

use super::{Edit, Value, order, toml};
use crate::error::{Error, ErrorKind, Result};
use crate::read::parse_toml;
use crate::source::output;
use crate::{Model, ParameterId};

fn spliced(text: &str, mut changes: Vec<(Range<usize>, String)>) -> String {
    changes.sort_by_key(|(span, _)| span.start);
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for (span, new) in changes {
        result.extend([&text[done..span.start], &new]);
        done = span.end;
    }
    result + &text[done..]
}

fn folder_of(file: &Path) -> Option<PathBuf> {
    output::folder_of(file).canonicalize().ok()
}

/// The way from a folder to a file, both absolute, with forward slashes.
fn relative(from: &Path, to: &Path) -> String {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return to.display().to_string();
    }
    let steps =
        from.components().skip(shared).map(|_| Component::ParentDir).chain(to.components().skip(shared));
    steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

impl Model {
    pub(super) fn document(&self) -> Result<DocumentMut> {
        order::editable(&parse_toml(self.source())?)
            .map_err(|error| Error::new(ErrorKind::Syntax, error.message()))
    }

    /// The document with this model's line ends.
    pub(super) fn text_of(&self, document: &DocumentMut) -> String {
        let (new, usual) = (order::printed(document), self.source().line_end());
        let (old, new): (Vec<&str>, Vec<&str>) =
            (self.text().split_inclusive('\n').collect(), new.lines().collect());
        let same = |(old, new): &(&&str, &&str)| old.trim_end_matches(['\r', '\n']) == **new;
        let before = old.iter().zip(&new).take_while(same).count();
        let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(same).count();
        let ends: HashMap<&str, &str> = old[before..old.len() - after]
            .iter()
            .map(|line| line.split_at(line.trim_end_matches(['\r', '\n']).len()))
            .collect();
        let mut text = old[..before].concat();
        for line in &new[before..new.len() - after] {
            let end = ends.get(line).copied().filter(|end| !end.is_empty());
            // The old last line may have had no end.
            let unended = !text.is_empty() && !text.ends_with('\n');
            text.extend([if unended { usual } else { "" }, line, end.unwrap_or(usual)]);
        }
        text + &old[old.len() - after..].concat()
    }

    /// The model with other values written into its text, for parameters or any [`number`](Model::number)
    /// of a feature. Each reads back as exactly the `f64` given, and the rest of the text stays as it is,
    /// but for a `[branch]` where that takes one to give what [`solve_with`](Model::solve_with) does.
    pub fn with_values(&self, values: &[(ParameterId, f64)]) -> Result<Model> {
        let (tree, document) = (&self.base().tree, parse_toml(self.source())?);
        let parameters = toml::get(document.as_table(), "parameters").and_then(Item::as_table_like);
        let (mut splices, mut edits, mut extras) = (Vec::new(), Vec::new(), self.extras().clone());
        for &(id, value) in values {
            if id.index() >= tree.number_count {
                return Err(Error::new(ErrorKind::Unknown, "a parameter id belongs to another model"));
            }
            let Some(node) = tree.owner_of(id.index()).map(|node| &tree.nodes[node]) else {
                let name = &self.parameters()[id.index()].name;
                let entry = parameters
                    .and_then(|table| table.iter().find(|(key, _)| key.trim() == name))
                    .map(|(_, item)| item);
                let item = entry.and_then(|item| {
                    item.as_table_like().map_or(Some(item), |keys| toml::get(keys, "value"))
                });
                let span = item.and_then(Item::span);
                splices.retain(|(earlier, _)| Some(earlier) != span.as_ref());
                splices.extend(span.map(|span| (span, Value::from(value).to_string())));
                extras.settings.retain(|(other, _)| other != name);
                continue;
            };
            let (key, _) = node.instance.describe(id.index());
            let key =
                if node.instance.locals().contains(&id.index()) { format!("parameters.{key}") } else { key };
            edits.push(Edit::set(&node.name, &key, value));
        }
        let written = match (splices.is_empty(), edits.is_empty()) {
            (true, true) => Ok(self.clone()),
            (true, false) => self.rewritten(&edits, false),
            (false, true) => self.with_text(spliced(self.text(), splices), extras),
            (false, false) => self.with_text(spliced(self.text(), splices), extras)?.rewritten(&edits, false),
        };
        self.continued_to(written?, values)
    }

    /// The model with its [settings](Model::with_setting) written into its text.
    pub fn with_settings_written(&self) -> Result<Model> {
        let settings = self.extras().settings.iter().map(|(name, value)| Ok((self.number(name)?, *value)));
        self.with_values(&settings.collect::<Result<Vec<_>>>()?)
    }

    /// The text with includes and imports that lead to the same files from where `file` lies, if that needs a change.
    pub(crate) fn text_for_folder_of(&self, file: &Path) -> Result<Option<String>> {
        let home = folder_of(self.source().path.as_deref().unwrap_or(Path::new("")));
        let folder = folder_of(file).filter(|_| !output::is_stream(file));
        let Some((home, folder)) = home.zip(folder).filter(|(home, folder)| home != folder) else {
            return Ok(None);
        };
        let document = parse_toml(self.source())?;
        let include = toml::get(document.as_table(), "include").and_then(Item::as_value);
        let moved = |value: &toml_edit::Value| {
            let path = Some(PathBuf::from(value.as_str()?.trim().replace('\\', "/")))
                .filter(|path| path.is_relative())?;
            Some((
                value.span()?,
                Value::from(relative(&folder, &home.join(path).canonicalize().ok()?)).to_string(),
            ))
        };
        let mut paths = include
            .and_then(|value| value.as_array())
            .map_or(Vec::from_iter(include), |list| list.iter().collect());
        imported_files(document.as_table(), &mut paths);
        if paths.is_empty() {
            return Ok(None);
        }
        Ok(Some(spliced(self.text(), paths.into_iter().filter_map(moved).collect())))
    }
}

/// Adds the `file` of every entry and profile, at any depth.
fn imported_files<'a>(table: &'a dyn toml_edit::TableLike, found: &mut Vec<&'a toml_edit::Value>) {
    found.extend(toml::get(table, "class").and(toml::get(table, "file")).and_then(Item::as_value));
    let drawn = toml::get(table, "profile").and_then(Item::as_table_like);
    found.extend(drawn.and_then(|profile| toml::get(profile, "file")?.as_value()));
    for (_, item) in table.iter() {
        item.as_table_like().into_iter().for_each(|inner| imported_files(inner, found));
        item.as_array_of_tables().into_iter().flatten().for_each(|inner| imported_files(inner, found));
        let inline = item.as_array().into_iter().flatten().filter_map(toml_edit::Value::as_inline_table);
        inline.for_each(|inner| imported_files(inner, found));
    }
}

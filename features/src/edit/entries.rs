//! How things are written in a model's text, which a solved model no longer knows.

use std::fmt;

use toml_edit::{Item, TableLike, Value};

use crate::error::Result;
use crate::read::parse_toml;
use crate::{Model, names};

/// A value of a model file as it is written, for showing. Keys match as they do when a model is read.
///
/// It displays a string without its quotes, a number as it was typed, and a list or a table as nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Written(Content);

#[derive(Clone, Debug, PartialEq)]
enum Content {
    Text(String),
    Plain(String),
    List(Vec<Written>),
    Table(Vec<(String, Written)>),
}

impl Model {
    /// The table that the model's own file is.
    pub fn written(&self) -> Result<Written> {
        Ok(Written::of_table(parse_toml(self.source())?.as_table(), self.text()))
    }
}

impl Written {
    fn of_table(table: &dyn TableLike, text: &str) -> Written {
        let of_item = |item: &Item| match item {
            Item::Value(value) => Written::of_value(value, text),
            Item::Table(table) => Written::of_table(table, text),
            list => {
                let tables = list.as_array_of_tables().into_iter().flatten();
                Written(Content::List(tables.map(|table| Written::of_table(table, text)).collect()))
            }
        };
        Written(Content::Table(table.iter().map(|(key, item)| (key.trim().into(), of_item(item))).collect()))
    }

    fn of_value(value: &Value, text: &str) -> Written {
        Written(match value {
            Value::String(string) => Content::Text(string.value().trim().into()),
            Value::Array(list) => {
                Content::List(list.iter().map(|item| Written::of_value(item, text)).collect())
            }
            Value::InlineTable(table) => return Written::of_table(table, text),
            plain => Content::Plain(plain.span().and_then(|span| text.get(span)).unwrap_or_default().into()),
        })
    }

    /// The keys and values of a table, in file order.
    pub fn pairs(&self) -> &[(String, Written)] {
        if let Content::Table(pairs) = &self.0 { pairs } else { &[] }
    }

    /// What a table has under a key.
    pub fn get(&self, key: &str) -> Option<&Written> {
        names::position(self.pairs(), key, |(key, _)| key).map(|place| &self.pairs()[place].1)
    }

    /// The items of a list. None for anything else.
    pub fn as_list(&self) -> Option<&[Written]> {
        if let Content::List(items) = &self.0 { Some(items) } else { None }
    }

    /// The items under a key. As in the format, a lone value is a list of one.
    pub fn list(&self, key: &str) -> &[Written] {
        self.get(key).map_or(&[], |value| value.as_list().unwrap_or(std::slice::from_ref(value)))
    }

    /// A string: a name, or an expression where a number belongs.
    pub fn as_text(&self) -> Option<&str> {
        if let Content::Text(text) = &self.0 { Some(text) } else { None }
    }

    /// The string under a key.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_text()
    }

    /// The `[[feature]]` or `[[part]]` of a full name, at any depth.
    pub fn entry(&self, name: &str) -> Option<&Written> {
        ["feature", "part"].into_iter().flat_map(|key| self.list(key)).find_map(|entry| {
            let rest = name.strip_prefix(entry.text("name")?)?;
            if rest.is_empty() { Some(entry) } else { entry.entry(rest.strip_prefix('.')?) }
        })
    }

    /// The value of one of its `parameters`, whether that stands alone or under `value`.
    pub fn parameter(&self, name: &str) -> Option<&Written> {
        let (_, entry) = self.get("parameters")?.pairs().iter().find(|(key, _)| key == name)?;
        Some(entry.get("value").unwrap_or(entry))
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Content::Text(text) | Content::Plain(text) => f.write_str(text),
            _ => Ok(()),
        }
    }
}

impl From<&Written> for super::Value {
    /// To set a key to something made of what it has.
    fn from(written: &Written) -> super::Value {
        match &written.0 {
            Content::Text(text) => text.as_str().into(),
            Content::Plain(text) => super::Value(text.parse().unwrap_or_else(|_| text.into())),
            Content::List(items) => Vec::from_iter(items).into(),
            Content::Table(pairs) => {
                super::Value::table(pairs.iter().map(|(key, to)| (key.as_str(), to.into())))
            }
        }
    }
}

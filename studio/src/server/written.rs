//! How things are written in the model's text, which a solved model no longer knows.

use cellform_features::Model;
use toml_edit::{Document, Item, TableLike};

pub struct Written<'a>(Option<Document<&'a str>>);

/// The format forgives case and separators in keys.
pub fn get<'a>(table: &'a dyn TableLike, key: &str) -> Option<&'a Item> {
    let plain = |key: &str| key.to_lowercase().replace(['_', '-', ' '], "");
    table
        .get(key)
        .or_else(|| table.iter().find(|(other, _)| plain(other) == plain(key)).map(|(_, item)| item))
}

/// The tables under a key, whether it holds one or a list.
pub fn tables<'a>(table: &'a dyn TableLike, key: &str) -> Vec<&'a dyn TableLike> {
    match get(table, key) {
        Some(Item::ArrayOfTables(list)) => list.iter().map(|table| table as &dyn TableLike).collect(),
        Some(Item::Value(toml_edit::Value::Array(list))) => {
            list.iter().filter_map(|value| Some(value.as_inline_table()? as &dyn TableLike)).collect()
        }
        other => other.and_then(Item::as_table_like).into_iter().collect(),
    }
}

pub fn text<'a>(table: &'a dyn TableLike, key: &str) -> Option<&'a str> {
    get(table, key)?.as_str()
}

fn entry_in<'a>(table: &'a dyn TableLike, path: &str) -> Option<&'a dyn TableLike> {
    ["feature", "part"].into_iter().flat_map(|key| tables(table, key)).find_map(|entry| {
        let rest = path.strip_prefix(text(entry, "name")?)?;
        if rest.is_empty() { Some(entry) } else { entry_in(entry, rest.strip_prefix('.')?) }
    })
}

impl<'a> Written<'a> {
    pub fn new(model: &'a Model) -> Written<'a> {
        Written(Document::parse(model.text()).ok())
    }

    fn root(&self) -> Option<&dyn TableLike> {
        Some(self.0.as_ref()?.as_table())
    }

    /// The `[[feature]]` or `[[part]]` of a full name.
    pub fn entry(&self, name: &str) -> Option<&dyn TableLike> {
        entry_in(self.root()?, name)
    }

    /// The expression that gives a parameter its value, unless that is a plain number.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        let item = get(self.root()?, "parameters")?.as_table_like()?.get(name)?;
        item.as_table_like().map_or(item.as_str(), |keys| text(keys, "value"))
    }

    /// The model's own `[[constraint]]` entries.
    pub fn constraints(&self) -> Vec<&dyn TableLike> {
        self.root().map_or(Vec::new(), |root| tables(root, "constraint"))
    }
}

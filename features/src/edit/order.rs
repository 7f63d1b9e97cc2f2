//! Keeps dotted keys where they stand.
//!
//! `toml_edit` prints `a.x`, `b.x`, `a.y` as `a.x`, `a.y`, `b.x`. So each key of such a table carries its
//! place through the edits, and the table is printed flat, in that order. What must not be printed stands
//! between two NUL characters, which no TOML text holds.

use toml_edit::{Decor, Document, DocumentMut, Item, Key, TableLike, Value};

use super::toml::raw;

const HIDE: char = '\0';

fn is_leaf(item: &Item) -> bool {
    item.is_value() && !is_dotted(item)
}

fn is_dotted(item: &Item) -> bool {
    item.as_table_like().is_some_and(TableLike::is_dotted)
}

/// The tables that an item is or lists.
fn tables(item: &Item) -> Vec<&dyn TableLike> {
    match item {
        Item::ArrayOfTables(list) => list.iter().map(|table| table as _).collect(),
        Item::Value(Value::Array(list)) => {
            list.iter().filter_map(Value::as_inline_table).map(|table| table as _).collect()
        }
        _ => item.as_table_like().into_iter().collect(),
    }
}

/// The document to edit.
pub(super) fn editable(read: &Document<&str>) -> Result<DocumentMut, toml_edit::TomlError> {
    let mut document: DocumentMut = read.raw().parse()?;
    mark(read.as_table(), document.as_table_mut(), false);
    Ok(document)
}

fn mark(read: &dyn TableLike, table: &mut dyn TableLike, is_in_scattered: bool) {
    let start = |value: &Value| value.span().map_or(0, |span| span.start);
    let is_scattered = match read.is_dotted() {
        true => is_in_scattered,
        false => !read.get_values().is_sorted_by_key(|(_, value)| start(value)),
    };
    for ((_, old), (mut key, new)) in read.iter().zip(table.iter_mut()) {
        if let Some(value) = old.as_value().filter(|_| is_scattered && is_leaf(old)) {
            let suffix = format!("{}{HIDE}{}{HIDE}", raw(key.leaf_decor().suffix()), start(value));
            key.leaf_decor_mut().set_suffix(suffix);
        }
        for (old, new) in tables(old).into_iter().zip(super::toml::tables_of(new)) {
            mark(old, new, is_scattered);
        }
    }
}

fn place(key: &Key) -> Option<usize> {
    raw(key.leaf_decor().suffix()).split(HIDE).nth(1)?.parse().ok()
}

/// The text of a document that came from [`editable`].
pub(super) fn printed(document: &DocumentMut) -> String {
    let text = document.to_string();
    if !text.contains(HIDE) {
        return text;
    }
    let mut document = document.clone();
    flatten(document.as_table_mut(), false);
    document.to_string().split(HIDE).step_by(2).collect()
}

fn flatten(table: &mut dyn TableLike, is_inline: bool) {
    for (_, item) in table.iter_mut() {
        let is_inline = item.is_value();
        super::toml::tables_of(item).into_iter().for_each(|inner| flatten(inner, is_inline));
    }
    let leaves = table.get_values();
    let place_of = |path: &[&Key]| place(path.last()?);
    if table.is_dotted() || leaves.iter().all(|(path, _)| place_of(path).is_none()) {
        return;
    }
    // A new key stays behind the one that it follows.
    let mut last = 0;
    let flat = leaves.into_iter().enumerate().map(|(index, (path, value))| {
        last = place_of(&path).unwrap_or(last);
        (last, stand_in(&path, index, is_inline), value.clone())
    });
    let mut flat: Vec<(usize, Key, Value)> = flat.collect();
    flat.sort_by_key(|&(place, ..)| place);
    remove_leaves(table);
    for (_, key, value) in flat {
        table.insert(key.get(), value.into());
        table
            .key_mut(key.get())
            .into_iter()
            .for_each(|mut own| *own.leaf_decor_mut() = key.leaf_decor().clone());
    }
}

/// A plain key that prints as a dotted one.
fn stand_in(path: &[&Key], index: usize, is_inline: bool) -> Key {
    let around = path.last().map(|leaf| leaf.leaf_decor().clone()).unwrap_or_default();
    let before = around.prefix().map_or(if is_inline { " " } else { "" }, |own| raw(Some(own)));
    let after = around.suffix().map_or(" ", |own| raw(Some(own)));
    let spelt = |(step, key): (usize, &&Key)| {
        let spaces = key.dotted_decor();
        let before = if step == 0 { "" } else { raw(spaces.prefix()) };
        let after = if step + 1 == path.len() { "" } else { raw(spaces.suffix()) };
        format!("{before}{}{after}", key.display_repr())
    };
    let path = path.iter().enumerate().map(spelt).collect::<Vec<_>>().join(".");
    Key::new(format!("{HIDE}{index}"))
        .with_leaf_decor(Decor::new(format!("{before}{path}{HIDE}"), format!("{HIDE}{after}")))
}

/// A dotted table stays, as it may hold tables that have headers.
fn remove_leaves(table: &mut dyn TableLike) {
    for (_, item) in table.iter_mut() {
        if is_leaf(item) {
            *item = Item::None;
        } else if let Some(dotted) = item.as_table_like_mut().filter(|inner| inner.is_dotted()) {
            remove_leaves(dotted);
        }
    }
}

//! Changes to a TOML document that disturb nothing around them. Keys match as the reader matches them.

use toml_edit::{Array, ArrayOfTables, InlineTable, Item, RawString, Table, TableLike, Value};

use crate::names;

/// How the table spells a key, or the key itself if it lacks it.
pub(super) fn spelling(table: &dyn TableLike, key: &str) -> String {
    let alike = || table.iter().map(|(key, _)| key).find(|other| names::alike(other, key));
    if table.contains_key(key) { key } else { alike().unwrap_or(key) }.to_owned()
}

pub(super) fn get<'a>(table: &'a dyn TableLike, key: &str) -> Option<&'a Item> {
    table.get(&spelling(table, key))
}

pub(super) fn get_mut<'a>(table: &'a mut dyn TableLike, key: &str) -> Option<&'a mut Item> {
    table.get_mut(&spelling(table, key))
}

pub(super) fn text<'a>(table: &'a dyn TableLike, key: &str) -> Option<&'a str> {
    get(table, key)?.as_str().map(str::trim)
}

pub(super) fn raw(text: Option<&RawString>) -> &str {
    text.and_then(RawString::as_str).unwrap_or("")
}

/// Keeps the spaces and the comment around the old value.
pub(super) fn replace(old: &mut Value, mut new: Value) {
    *new.decor_mut() = old.decor().clone();
    *old = new;
}

pub(super) fn put(table: &mut dyn TableLike, key: &str, value: Value) {
    let key = spelling(table, key);
    if let Some(old) = table.get_mut(&key).and_then(Item::as_value_mut) {
        return replace(old, value);
    }
    // The space before an inline table's closing brace must not end up before a comma.
    if let Some(last) = table.iter_mut().last().and_then(|(_, item)| item.as_value_mut())
        && raw(last.decor().suffix()) == " "
    {
        last.decor_mut().set_suffix("");
    }
    table.insert(&key, value.into());
}

/// Sets a key of the inner table `name`, which is made if need be.
pub(super) fn put_in(table: &mut dyn TableLike, name: &str, key: &str, value: Value) {
    match get_mut(table, name).and_then(Item::as_table_like_mut) {
        Some(inner) => put(inner, key, value),
        None => put(table, name, InlineTable::from_iter([(key, value)]).into()),
    }
}

/// Comments on lines above the key move to the key after it.
pub(super) fn remove(table: &mut dyn TableLike, key: &str) -> bool {
    let key = spelling(table, key);
    let above = table.key(&key).map(|key| raw(key.leaf_decor().prefix()).to_owned()).unwrap_or_default();
    let next = table.iter().skip_while(|(other, _)| *other != key).nth(1).filter(|(_, item)| item.is_value());
    if let Some(mut next) = next
        .map(|(key, _)| key.to_owned())
        .filter(|_| above.contains('#'))
        .and_then(|key| table.key_mut(&key))
    {
        let joined = format!("{}{}", above.trim_end_matches([' ', '\t']), raw(next.leaf_decor().prefix()));
        next.leaf_decor_mut().set_prefix(joined);
    }
    table.remove(&key).is_some()
}

/// Removes a key of the inner table `name`, and that table once it is empty.
pub(super) fn remove_in(table: &mut dyn TableLike, name: &str, key: &str) -> bool {
    let Some(item) = get_mut(table, name) else { return false };
    let removed = item.as_table_like_mut().is_some_and(|inner| remove(inner, key));
    if let Some(last) = item.as_inline_table_mut().and_then(|inner| inner.iter_mut().last())
        && raw(last.1.decor().suffix()).is_empty()
    {
        last.1.decor_mut().set_suffix(" ");
    }
    if removed && item.as_table_like().is_some_and(TableLike::is_empty) {
        remove(table, name);
    }
    removed
}

/// Adds to the list under `key`. A lone value there counts as a list of one.
pub(super) fn push(table: &mut dyn TableLike, key: &str, value: Value) {
    match get_mut(table, key).and_then(Item::as_value_mut) {
        Some(Value::Array(list)) => {
            // In a list with a line for each item, the new one gets a line too.
            let indent = list.iter().last().and_then(|last| raw(last.decor().prefix()).rsplit_once('\n'));
            match indent.map(|(_, indent)| format!("\n{indent}")) {
                Some(indent) => list.push_formatted(value.decorated(indent, "")),
                None => list.push(value),
            }
        }
        Some(only) => replace(only, Array::from_iter([only.clone().decorated("", ""), value]).into()),
        None => put(table, key, Array::from_iter([value]).into()),
    }
}

/// Takes a word out of the list under `key`, and removes the list once it is empty.
pub(super) fn pull(table: &mut dyn TableLike, key: &str, word: &str) {
    let is_word = |value: &Value| value.as_str().is_some_and(|other| names::alike(other, word));
    let emptied = match get_mut(table, key).and_then(Item::as_value_mut) {
        Some(Value::Array(list)) if list.iter().any(is_word) => {
            let opening = list.get(0).map(|first| raw(first.decor().prefix()).to_owned()).unwrap_or_default();
            list.retain(|value| !is_word(value));
            list.iter_mut().take(1).for_each(|first| first.decor_mut().set_prefix(opening.clone()));
            list.is_empty()
        }
        Some(only) => is_word(only),
        None => false,
    };
    if emptied {
        remove(table, key);
    }
}

/// The tables under a key, however they are written.
pub(super) fn tables<'a>(table: &'a mut dyn TableLike, key: &str) -> Vec<&'a mut dyn TableLike> {
    get_mut(table, key).map(tables_of).unwrap_or_default()
}

/// The tables that an item is or lists.
pub(super) fn tables_of(item: &mut Item) -> Vec<&mut dyn TableLike> {
    match item {
        Item::ArrayOfTables(tables) => tables.iter_mut().map(|table| table as _).collect(),
        Item::Value(Value::Array(list)) => {
            list.iter_mut().filter_map(Value::as_inline_table_mut).map(|table| table as _).collect()
        }
        item => item.as_table_like_mut().into_iter().collect(),
    }
}

/// Adds a table to those under a key, written as they are.
pub(super) fn append_table(table: &mut dyn TableLike, key: &str, new: Table) {
    match get_mut(table, key) {
        Some(Item::ArrayOfTables(tables)) => tables.push(new),
        Some(Item::Value(_)) => push(table, key, new.into_inline_table().into()),
        Some(item) => {
            *item = ArrayOfTables::from_iter(item.as_table().cloned().into_iter().chain([new])).into()
        }
        None => drop(table.insert(key, ArrayOfTables::from_iter([new]).into())),
    }
}

/// Removes one of the [`tables`] under a key, with the comment directly above it. Comments further up,
/// beyond an empty line, go to the next table, or are returned if there is none.
pub(super) fn remove_table(table: &mut dyn TableLike, key: &str, index: usize) -> String {
    let mut kept = String::new();
    let emptied = match get_mut(table, key) {
        Some(Item::ArrayOfTables(tables)) => {
            let above = tables.get(index).map_or("", |table| raw(table.decor().prefix()));
            let gap = above.rfind("\n\n").or(above.rfind("\n\r\n"));
            kept = gap.map_or("", |gap| &above[..=gap]).to_owned();
            if !kept.contains('#') {
                kept.clear();
            }
            tables.remove(index);
            if let Some(next) = tables.get_mut(index).filter(|_| !kept.is_empty()) {
                let joined = std::mem::take(&mut kept) + raw(next.decor().prefix());
                next.decor_mut().set_prefix(joined);
            }
            tables.is_empty()
        }
        Some(Item::Value(Value::Array(list))) => {
            list.remove(index);
            list.is_empty()
        }
        _ => true,
    };
    if emptied {
        remove(table, key);
    }
    kept
}

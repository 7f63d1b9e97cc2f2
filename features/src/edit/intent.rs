//! Changes to an entry's `allow`, `forbid` and `meets`.

use toml_edit::{Array, InlineTable, Item, TableLike, Value};

use super::toml;
use crate::keywords::Concern;
use crate::names;
use crate::read::MEETS;

/// Adds a word to a list that lacks it.
fn include(table: &mut dyn TableLike, list: &str, word: &str, is_same: fn(&str, &str) -> bool) {
    let is_word = |value: &Value| value.as_str().is_some_and(|other| is_same(other, word));
    let listed = toml::get(table, list).and_then(Item::as_value);
    if !listed
        .is_some_and(|value| is_word(value) || value.as_array().is_some_and(|all| all.iter().any(is_word)))
    {
        toml::push(table, list, word.into());
    }
}

fn is_about(table: &dyn TableLike, concern: Concern) -> bool {
    toml::text(table, "class").is_some_and(|class| names::alike(class, concern.name()))
}

/// With no causes, from all.
pub(super) fn allow(entry: &mut dyn TableLike, concern: Concern, causes: &[String]) {
    toml::pull(entry, "forbid", concern.name());
    write_in_line(entry);
    if causes.is_empty() {
        return include(entry, "allow", concern.name(), names::alike);
    }
    toml::pull(entry, "allow", concern.name());
    if let Some(table) = toml::tables(entry, "allow").into_iter().find(|table| is_about(*table, concern)) {
        return causes.iter().for_each(|cause| include(table, "by", cause, |a, b| a == b));
    }
    let by = Value::from(Array::from_iter(causes));
    let table = InlineTable::from_iter([("class", concern.name().into()), ("by", by)]);
    toml::push(entry, "allow", table.into());
}

/// `[[feature.allow]]` tables cannot stand beside a word, so they are written in line first.
fn write_in_line(entry: &mut dyn TableLike) {
    if let Some(item) = toml::get_mut(entry, "allow").filter(|item| !item.is_value()) {
        item.make_value();
    }
}

pub(super) fn forbid(entry: &mut dyn TableLike, concern: Concern) {
    toml::pull(entry, "allow", concern.name());
    let is_kept = |value: &Value| !value.as_inline_table().is_some_and(|table| is_about(table, concern));
    if toml::tables(entry, "allow").iter().any(|table| is_about(*table, concern)) {
        write_in_line(entry);
        let list = toml::get_mut(entry, "allow").and_then(Item::as_array_mut);
        if list.is_none_or(|list| {
            list.retain(is_kept);
            list.is_empty()
        }) {
            toml::remove(entry, "allow");
        }
    }
    include(entry, "forbid", concern.name(), names::alike);
}

pub(super) fn meet(entry: &mut dyn TableLike, others: &[String]) {
    others.iter().for_each(|other| include(entry, MEETS, other, |a, b| a == b));
}

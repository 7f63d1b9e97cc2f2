//! Each edit as a change to the document.

use toml_edit::{Array, DocumentMut, Item, Table, TableLike};

use super::{Edit, Value, intent, toml};
use crate::error::{Error, ErrorKind, Result};
use crate::expand::Scope;
use crate::{Model, names};

/// Where an entry stands: the key and place of each table on the way to it.
type Route = Vec<(&'static str, usize)>;

fn route_to(table: &mut dyn TableLike, path: &str) -> Option<Route> {
    ["feature", "part"].into_iter().find_map(|key| {
        toml::tables(table, key).into_iter().enumerate().find_map(|(index, entry)| {
            let rest = path.strip_prefix(toml::text(entry, "name")?)?;
            let further = if rest.is_empty() { vec![] } else { route_to(entry, rest.strip_prefix('.')?)? };
            Some([(key, index)].into_iter().chain(further).collect())
        })
    })
}

fn follow<'a>(table: &'a mut dyn TableLike, route: &[(&str, usize)]) -> &'a mut dyn TableLike {
    route.iter().fold(table, |table, (key, index)| toml::tables(table, key).swap_remove(*index))
}

fn route(model: &Model, document: &mut DocumentMut, feature: &str) -> Result<Route> {
    route_to(document.as_table_mut(), feature).ok_or_else(|| {
        let tree = &model.base().tree;
        let Some(node) = tree.node_named(feature).map(|node| &tree.nodes[node]) else {
            return tree.no_such_node(Scope::Model, feature);
        };
        let why = match route_to(document.as_table_mut(), &tree.nodes[node.seed].name) {
            Some(_) => format!("it is a copy, so edit `{}`", tree.nodes[node.seed].name),
            None if node.parent.is_none() => "it has been removed".into(),
            None => "it is written in a class, so set that class's parameters or extend it".into(),
        };
        let message = format!("`{feature}` cannot be edited: {why}");
        Error::new(ErrorKind::Value, message).at(&node.instance.entry.at).named(feature)
    })
}

fn entry<'a>(model: &Model, document: &'a mut DocumentMut, feature: &str) -> Result<&'a mut dyn TableLike> {
    let route = route(model, document, feature)?;
    Ok(follow(document.as_table_mut(), &route))
}

/// An entry, or for "" the top of the file.
fn keys<'a>(model: &Model, document: &'a mut DocumentMut, feature: &str) -> Result<&'a mut dyn TableLike> {
    if feature.is_empty() { Ok(document.as_table_mut()) } else { entry(model, document, feature) }
}

fn lacks(feature: &str, what: &str, name: &str) -> Error {
    Error::new(ErrorKind::Unknown, format!("`{feature}` has no {what} `{name}`")).named(name)
}

/// Sets `key`, `table.key`, `list[n]` or `list[n].key`. None if the path leads nowhere.
fn set(table: &mut dyn TableLike, path: &str, value: toml_edit::Value) -> Option<()> {
    let (first, rest) = path.split_once('.').map_or((path, None), |(first, rest)| (first, Some(rest)));
    let Some((key, index)) = first.strip_suffix(']').and_then(|first| first.split_once('[')) else {
        match (rest, toml::tables(table, first).first_mut()) {
            (Some(rest), Some(inner)) => return set(*inner, rest, value),
            (Some(rest), None) => toml::put_in(table, first, rest, value),
            (None, _) => toml::put(table, first, value),
        }
        return Some(());
    };
    let index = index.trim().parse::<usize>().ok()?.checked_sub(1)?;
    if let Some(rest) = rest.or((key == "position" && !value.is_inline_table()).then_some("distance")) {
        return set(toml::tables(table, key).into_iter().nth(index)?, rest, value);
    }
    if key == "at" && toml::get(table, key).is_none() {
        toml::put(table, key, Array::from_iter([0, 0, 0]).into());
    }
    toml::replace(toml::get_mut(table, key)?.as_array_mut()?.get_mut(index)?, value);
    Some(())
}

fn change_class(model: &Model, entry: &mut dyn TableLike, name: &str) -> Result<()> {
    let new = model.class(name)?;
    if let Some(old) = toml::text(entry, "class").and_then(|old| model.class(old).ok()) {
        for parameter in old.parameters() {
            if new.slot(parameter.name()).is_none_or(|slot| new.parameters()[slot].is_fixed()) {
                toml::remove(entry, parameter.name());
            }
        }
        let kept = new.faces();
        for face in
            old.faces().iter().filter(|face| !kept.iter().any(|other| names::alike(&other.name, &face.name)))
        {
            toml::remove_in(entry, "boundary", &face.name);
        }
        // A plain shape takes its nature from the entry, and must not lose it.
        if new.nature().is_none()
            && !new.shapes.is_empty()
            && old.nature() == Some(cellform_kernel::Nature::Remove)
        {
            toml::put(entry, "nature", "remove".into());
        }
    }
    toml::put(entry, "class", new.name().into());
    Ok(())
}

fn detach(model: &Model, entry: &mut dyn TableLike, feature: &str, face: &str) -> Result<()> {
    if !toml::remove_in(entry, "attach", face) {
        return Err(lacks(feature, "attached face", face));
    }
    let base = model.base();
    let Some(instance) = base.tree.node_named(feature).map(|node| &base.tree.nodes[node].instance) else {
        return Ok(());
    };
    for (number, parameter) in (instance.first..).zip(instance.parameters()) {
        let touches =
            parameter.between().is_some_and(|faces| faces.iter().any(|other| names::alike(other, face)));
        if touches && base.follows_attachments(number) && toml::get(entry, parameter.name()).is_none() {
            toml::put(entry, parameter.name(), Value::from(base.system.solution().values()[number]).0);
        }
    }
    Ok(())
}

/// Parameter names are matched exactly, unlike keys.
fn parameters<'a>(model: &Model, document: &'a mut DocumentMut, name: &str) -> Result<&'a mut dyn TableLike> {
    let table = toml::get_mut(document.as_table_mut(), "parameters").and_then(Item::as_table_like_mut);
    let known = || model.parameters().iter().map(|parameter| parameter.name.as_str());
    table.filter(|table| table.contains_key(name)).ok_or_else(|| Error::unknown("parameter", name, known()))
}

fn add_parameter(document: &mut DocumentMut, name: &str, value: toml_edit::Value) -> Result<()> {
    let key = toml::spelling(document.as_table(), "parameters");
    let mut new = Table::new();
    new.set_position(Some(0));
    match document.entry(&key).or_insert(new.into()).as_table_like_mut() {
        Some(table) if !table.contains_key(name) => drop(table.insert(name, value.into())),
        _ => {
            return Err(Error::new(ErrorKind::Duplicate, format!("there is a parameter `{name}` already"))
                .named(name));
        }
    }
    Ok(())
}

fn constraint_place(document: &mut DocumentMut, wanted: &str) -> Result<usize> {
    let labels = |table: &dyn TableLike| {
        let written = |item: &Item| item.as_value().map(|value| value.clone().decorated("", "").to_string());
        let wall = toml::get(table, "min_wall")
            .and_then(|item| item.as_str().map(String::from).or_else(|| written(item)));
        let texts = ["name", "rule"].map(|key| toml::text(table, key).map(String::from));
        texts.into_iter().chain([wall.map(|wall| format!("min_wall = {wall}"))]).flatten().collect::<Vec<_>>()
    };
    let all: Vec<_> =
        toml::tables(document.as_table_mut(), "constraint").into_iter().map(|table| labels(table)).collect();
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let place = all.iter().position(|labels| labels.iter().any(|label| squeezed(label) == squeezed(wanted)));
    let numbered =
        || wanted.strip_prefix("constraint[")?.strip_suffix(']')?.parse::<usize>().ok()?.checked_sub(1);
    let place = place.or_else(|| numbered().filter(|&place| place < all.len()));
    place.ok_or_else(|| Error::unknown("constraint", wanted, all.iter().flatten().map(String::as_str)))
}

/// The way to a constraint of a group or part, as in `body.constraint[2]`.
fn inner_constraint(document: &mut DocumentMut, wanted: &str) -> Option<Route> {
    let (entry, nth) = wanted.strip_suffix(']')?.rsplit_once(".constraint[")?;
    let place = nth.parse::<usize>().ok()?.checked_sub(1)?;
    let route = route_to(document.as_table_mut(), entry)?;
    let count = toml::tables(follow(document.as_table_mut(), &route), "constraint").len();
    (place < count).then(|| [route, vec![("constraint", place)]].concat())
}

fn remove_table(document: &mut DocumentMut, route: &[(&str, usize)]) {
    let Some(((key, index), outer)) = route.split_last() else { return };
    let comments = toml::remove_table(follow(document.as_table_mut(), outer), key, *index);
    let trailing = comments + document.trailing().as_str().unwrap_or("");
    document.set_trailing(trailing);
}

pub(super) fn apply(model: &Model, document: &mut DocumentMut, edit: &Edit) -> Result<()> {
    match edit {
        Edit::AddFeature(spec) => toml::append_table(document.as_table_mut(), spec.key, spec.table.clone()),
        Edit::AddMember { feature, member } => {
            toml::append_table(entry(model, document, feature)?, member.key, member.table.clone());
        }
        Edit::RemoveFeature { feature } => {
            let route = route(model, document, feature)?;
            remove_table(document, &route);
        }
        Edit::Set { feature, key, value } => {
            set(keys(model, document, feature)?, key, value.0.clone())
                .ok_or_else(|| lacks(feature, "key", key))?;
        }
        Edit::Unset { feature, key } => {
            let entry = keys(model, document, feature)?;
            let inner =
                |entry| key.split_once('.').is_some_and(|(table, key)| toml::remove_in(entry, table, key));
            if !toml::remove(entry, key) && !inner(entry) {
                return Err(lacks(feature, "key", key));
            }
        }
        Edit::ChangeClass { feature, class } => change_class(model, entry(model, document, feature)?, class)?,
        Edit::Attach { feature, face, target } => {
            toml::put_in(entry(model, document, feature)?, "attach", face, target.into())
        }
        Edit::Detach { feature, face } => detach(model, entry(model, document, feature)?, feature, face)?,
        Edit::Allow { feature, class } => {
            intent::allow(entry(model, document, feature)?, (*class).into(), &[])
        }
        Edit::Forbid { feature, class } => intent::forbid(entry(model, document, feature)?, (*class).into()),
        Edit::Accept { feature, concern, by } => {
            intent::allow(entry(model, document, feature)?, *concern, by)
        }
        Edit::Meet { feature, others } => intent::meet(entry(model, document, feature)?, others),
        Edit::SetBoundary { feature, face, boundary } => {
            toml::put_in(entry(model, document, feature)?, "boundary", face, boundary.name().into());
        }
        Edit::AddParameter(spec) => add_parameter(document, &spec.name, spec.to_toml())?,
        Edit::SetParameter { name, value } => {
            let table = parameters(model, document, name)?;
            match table.get_mut(name).and_then(Item::as_table_like_mut) {
                Some(keys) => toml::put(keys, "value", value.0.clone()),
                None => toml::put(table, name, value.0.clone()),
            }
        }
        Edit::RemoveParameter { name } => _ = toml::remove(parameters(model, document, name)?, name),
        Edit::AddConstraint(spec) => {
            toml::append_table(document.as_table_mut(), "constraint", spec.table.clone())
        }
        Edit::ChangeConstraint { constraint, to } => {
            let place = constraint_place(document, constraint)?;
            let table = follow(document.as_table_mut(), &[("constraint", place)]);
            let keys: Vec<String> = table.iter().map(|(key, _)| key.to_owned()).collect();
            keys.iter()
                .filter(|key| toml::get(&to.table, key).is_none())
                .for_each(|key| _ = toml::remove(table, key));
            to.table.iter().filter_map(|(key, item)| Some((key, item.as_value()?))).for_each(
                |(key, value)| {
                    toml::put(table, key, value.clone());
                },
            );
        }
        Edit::RemoveConstraint { constraint } => {
            let own = constraint_place(document, constraint).map(|place| vec![("constraint", place)]);
            let route = own.or_else(|error| inner_constraint(document, constraint).ok_or(error))?;
            remove_table(document, &route);
        }
    }
    Ok(())
}

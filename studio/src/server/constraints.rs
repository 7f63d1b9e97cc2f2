//! Constraints as lines of text: a rule, or `min_wall = 2 for a, b against c`.

use cellform_features::{ConstraintSpec, Solved, Written};
use cellform_interactions::{Finding, Report, ThinWall};
use serde_json::{Value, json};

use super::numbers::value_of;

/// The lists of a wall, each with the word that starts it in a line.
pub const LISTS: [(&str, &str); 2] = [("features", " for "), ("against", " against ")];

pub fn parsed(text: &str) -> ConstraintSpec {
    let wall = text.strip_prefix("min_wall").and_then(|rest| rest.trim_start().strip_prefix('='));
    let Some(wall) = wall else { return ConstraintSpec::rule(text) };
    let (rest, against) = wall.split_once(LISTS[1].1).unwrap_or((wall, ""));
    let (least, features) = rest.split_once(LISTS[0].1).unwrap_or((rest, ""));
    LISTS.iter().zip([features, against]).fold(
        ConstraintSpec::min_wall(value_of(least.trim())),
        |spec, ((key, _), names)| {
            let names: Vec<&str> = names.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
            if names.is_empty() { spec } else { spec.set(key, names) }
        },
    )
}

/// Whether a name that is written inside `scope` stands for a feature, or for its pattern or group.
fn stands_for(name: &str, scope: &str, feature: &str) -> bool {
    let inner = feature.strip_prefix(scope).and_then(|rest| rest.strip_prefix('.'));
    let rests = [inner, Some(feature)].into_iter().flatten().filter_map(|own| own.strip_prefix(name));
    rests.into_iter().any(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

fn is_about(table: &Written, scope: &str, thin: &ThinWall) -> bool {
    let has = |key: &str, feature: &str| {
        let names = table.list(key);
        names.is_empty() || names.iter().any(|name| stands_for(&name.to_string(), scope, feature))
    };
    let [a, b] = &thin.features;
    (has("features", a) && has("against", b)) || (has("features", b) && has("against", a))
}

fn wall_line(table: &Written, least: &Written) -> String {
    LISTS.iter().filter(|(key, _)| !table.list(key).is_empty()).fold(
        format!("min_wall = {least}"),
        |line, (key, word)| {
            line + word + &table.list(key).iter().map(Written::to_string).collect::<Vec<_>>().join(", ")
        },
    )
}

/// What an edit calls a constraint: its name or its text, or where another has the same, its place.
fn key(all: &[Written], nth: usize) -> String {
    let texts = |table: &Written| {
        let wall = table.get("min_wall").map(|least| format!("min_wall = {least}"));
        let own = ["name", "rule"].map(|key| table.text(key).map(String::from));
        own.into_iter().chain([wall]).flatten().collect::<Vec<_>>()
    };
    let is_unique = |own: &String| {
        let is_same = |other: &String| other.replace(' ', "") == own.replace(' ', "");
        all.iter().filter(|table| texts(table).iter().any(is_same)).count() == 1
    };
    texts(&all[nth - 1]).into_iter().find(is_unique).unwrap_or_else(|| format!("constraint[{nth}]"))
}

/// Those written in the model, each with the key that removes it, and the walls of its groups and parts.
pub fn written(entry: &Written, scope: &str, solved: &Solved, report: &Report) -> Vec<Value> {
    let mut all = Vec::new();
    for (nth, table) in (1..).zip(entry.list("constraint")) {
        let (text, fails) = match (table.text("rule"), table.get("min_wall")) {
            (Some(rule), _) if scope.is_empty() => {
                let is_it = |found| matches!(found, Finding::Rule(failed) if failed.text.trim() == rule);
                (rule.to_owned(), report.findings().any(is_it))
            }
            (None, Some(least)) => {
                // An expression may use the names of its group, which the model as a whole lacks.
                let value = solved.evaluate(&least.to_string()).ok();
                let is_it = |thin: &ThinWall| {
                    value.is_none_or(|it| it == thin.minimum) && is_about(table, scope, thin)
                };
                (wall_line(table, least), report.findings().filter_map(Finding::wall).any(is_it))
            }
            _ => continue,
        };
        all.push(json!({
            "key": scope.is_empty().then(|| key(entry.list("constraint"), nth)),
            "text": text,
            "name": table.text("name").or(Some(scope).filter(|scope| !scope.is_empty())),
            "strength": table.get("strength").map(Written::to_string),
            "holds": !fails,
        }));
    }
    for (name, member) in members(entry, scope) {
        all.extend(written(member, &name, solved, report));
    }
    all
}

/// The entries in an entry, each with its full name.
pub fn members<'a>(entry: &'a Written, scope: &str) -> Vec<(String, &'a Written)> {
    let named = |member: &'a Written| {
        let name = member.text("name")?;
        Some((if scope.is_empty() { name.into() } else { format!("{scope}.{name}") }, member))
    };
    ["feature", "part"].iter().flat_map(|key| entry.list(key)).filter_map(named).collect()
}

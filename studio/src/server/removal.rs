//! Removing an entry, with all that would be left dangling.

use cellform_features::{Edit, ErrorKind, Model, Solved, Written};

use super::constraints::{LISTS, members};
use crate::Error;

/// The entry, and those that are placed on it.
fn with_dependents(solved: &Solved, entry: &str) -> Vec<String> {
    let mut entries = vec![entry.to_owned()];
    // Precedence puts each feature after those that it depends on.
    for feature in solved.features() {
        let is_listed = |name: &str| entries.iter().any(|entry| entry == name);
        if !is_listed(feature.entry()) && feature.depends_on().any(|other| is_listed(other.entry())) {
            entries.push(feature.entry().into());
        }
    }
    entries
}

/// What a list of names has left without some entries. None if it names none of them.
fn left_of(names: &[Written], scope: &str, gone: &[String]) -> Option<Vec<String>> {
    let stays = |name: &String| !gone.contains(name) && !gone.contains(&format!("{scope}.{name}"));
    let left: Vec<String> = names.iter().map(Written::to_string).filter(stays).collect();
    (left.len() < names.len()).then_some(left)
}

/// Takes the entries out of the `meets` of the others.
fn unmet(outer: &Written, scope: &str, gone: &[String]) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (feature, entry) in members(outer, scope).into_iter().filter(|(name, _)| !gone.contains(name)) {
        edits.extend(unmet(entry, &feature, gone));
        edits.extend(left_of(entry.list("meets"), scope, gone).map(|left| meets(feature, left)));
    }
    edits
}

pub fn meets(feature: String, others: Vec<String>) -> Edit {
    if others.is_empty() {
        Edit::Unset { feature, key: "meets".into() }
    } else {
        Edit::set(&feature, "meets", others)
    }
}

/// Takes them out of the lists of all walls. An empty list would mean all, so such a wall goes too.
fn unwalled(outer: &Written, scope: &str, gone: &[String]) -> Vec<Edit> {
    let mut edits = Vec::new();
    // The last goes first, so that the places of the others hold.
    for (place, table) in outer.list("constraint").iter().enumerate().rev() {
        let own = format!("constraint[{}]", place + 1);
        let lists = LISTS.iter().filter_map(|(key, _)| Some((*key, left_of(table.list(key), scope, gone)?)));
        let lists: Vec<_> = lists.collect();
        if lists.iter().any(|(_, left)| left.is_empty()) {
            let constraint = if scope.is_empty() { own } else { format!("{scope}.{own}") };
            edits.push(Edit::RemoveConstraint { constraint });
        } else {
            edits
                .extend(lists.into_iter().map(|(key, left)| Edit::set(scope, &format!("{own}.{key}"), left)));
        }
    }
    for (name, entry) in members(outer, scope).into_iter().filter(|(name, _)| !gone.contains(name)) {
        edits.extend(unwalled(entry, &name, gone));
    }
    edits
}

/// The model without an entry, the features that are placed on it and the rules about them, and that in words.
pub fn without(model: &Model, solved: &Solved, entry: &str) -> Result<(Model, String), Error> {
    let mut words = format!("removed `{entry}`");
    match model.edited(&[Edit::remove_feature(entry)]) {
        Err(error) if matches!(error.kind(), ErrorKind::InUse | ErrorKind::Unknown) => {}
        alone => return Ok((alone?, words)),
    }
    let (written, entries) = (model.written()?, with_dependents(solved, entry));
    if entries.len() > 1 {
        words += &format!(", and with it what is placed on it: `{}`", entries[1..].join("`, `"));
    }
    let mut edits = [unmet(&written, "", &entries), unwalled(&written, "", &entries)].concat();
    if !edits.is_empty() {
        words += ". No wall or `meets` names it any more";
    }
    edits.extend(entries.iter().map(|entry| Edit::remove_feature(entry)));
    let is_rule = |user: &&String| {
        let mut rules = written.list("constraint").iter().filter(|table| table.get("rule").is_some());
        rules.any(|table| ["name", "rule"].iter().any(|key| table.text(key) == Some(user)))
    };
    loop {
        let error = match model.edited(&edits) {
            Ok(smaller) => return Ok((smaller, words)),
            Err(error) => error,
        };
        let rule = error.involved().iter().find(is_rule).filter(|_| error.kind() == ErrorKind::InUse);
        let Some(constraint) = rule.cloned() else { return Err(error.into()) };
        words += &format!(". The rule `{constraint}` goes too");
        edits.push(Edit::RemoveConstraint { constraint });
    }
}

//! Removing an entry, with all that would be left dangling.

use cellform_features::{ConstraintSpec, Edit, ErrorKind, Model, Solved, Written};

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

/// Takes them out of the lists of the model's walls. An empty list would mean all, so such a wall goes too.
fn unwalled(model: &Written, gone: &[String]) -> Vec<Edit> {
    let edit = |(place, table): (usize, &Written)| {
        let (constraint, least) = (format!("constraint[{}]", place + 1), table.get("min_wall")?);
        let lists = LISTS.iter().filter_map(|(key, _)| Some((*key, left_of(table.list(key), "", gone)?)));
        let lists: Vec<_> = lists.collect();
        lists.first()?;
        if lists.iter().any(|(_, left)| left.is_empty()) {
            return Some(Edit::RemoveConstraint { constraint });
        }
        let old =
            table.pairs().iter().fold(ConstraintSpec::min_wall(least), |to, (key, own)| to.set(key, own));
        Some(Edit::ChangeConstraint {
            constraint,
            to: lists.into_iter().fold(old, |to, (key, left)| to.set(key, left)),
        })
    };
    // The last goes first, so that the places of the others hold.
    model.list("constraint").iter().enumerate().rev().filter_map(edit).collect()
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
    let mut edits = [unmet(&written, "", &entries), unwalled(&written, &entries)].concat();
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

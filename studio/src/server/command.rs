//! What the page can ask for, and the edits among that.

use cellform_features::{ConstraintSpec, Edit, ErrorKind, Value};
use cellform_sampling::react_to;
use serde::Deserialize;

use super::findings::{advice, explained};
use crate::session::Session;
use crate::{Error, Pointer, feature_on_face, repair_keeping};

/// A command, with what the page is looking at.
#[derive(Deserialize)]
pub struct Request {
    #[serde(flatten)]
    pub command: Command,
    pub selected: Option<String>,
    #[serde(default)]
    pub view: View,
    /// The revision of the session that the page has.
    pub revision: Option<u64>,
    /// The revision of the original whose mesh the page has.
    pub original: Option<u64>,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub enum View {
    /// The original, with the changes drawn on it.
    #[default]
    Overlay,
    Result,
    Cells,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
pub struct Sight {
    origin: [f64; 3],
    direction: [f64; 3],
    height: f64,
}

impl From<Sight> for Pointer {
    fn from(sight: Sight) -> Pointer {
        Pointer::new(sight.origin.into(), sight.direction.into(), sight.height)
    }
}

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub enum Command {
    /// Looks at the disk, and answers in full only if something has changed.
    Poll,
    /// Also ends a drag as if it had not begun.
    Show,
    Drag {
        handle: String,
        from: Sight,
        to: Sight,
        step: f64,
    },
    /// A drag on a number's label.
    Scrub {
        number: String,
        by: f64,
        step: f64,
    },
    Release,
    Tracks {
        handle: String,
    },
    Export {
        format: String,
    },
    #[serde(untagged)]
    Change(Change),
}

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub enum Change {
    /// A typed number goes to `number`. An expression goes to the key of the entry, if there is one.
    Set {
        number: String,
        text: String,
        entry: Option<String>,
        key: Option<String>,
    },
    Add {
        class: String,
        face: String,
        point: [f64; 3],
    },
    Remove {
        entry: String,
    },
    AddConstraint {
        text: String,
    },
    RemoveConstraint {
        key: String,
    },
    React {
        finding: usize,
        reaction: usize,
    },
    Repair,
    Apply,
    Dismiss,
    Undo,
    Redo,
    Save,
    Reload,
    Keep,
}

/// What a change has to tell the page beside the new state.
#[derive(Default)]
pub struct Outcome {
    pub notice: Option<String>,
    pub select: Option<String>,
}

impl Change {
    /// Whether it answers a question about the state that the page shows, and so holds for no other.
    pub fn needs_current_page(&self) -> bool {
        matches!(self, Change::React { .. } | Change::Keep)
    }

    pub fn carry_out(self, session: &mut Session) -> Result<Outcome, Error> {
        let (model, mut outcome) = (session.preview.model().clone(), Outcome::default());
        let kept = session.kept().to_vec();
        match self {
            Change::Set { number, text, entry, key } => set(session, &number, text.trim(), entry.zip(key))?,
            Change::Add { class, face, point } => {
                let edit =
                    feature_on_face(&model, session.preview.evaluation(), &class, &face, point.into())?;
                outcome.select = edit.feature();
                session.propose(model.edited(&[edit])?, Vec::new())?;
            }
            Change::Remove { entry } => outcome.notice = Some(remove(session, entry)?),
            Change::AddConstraint { text } => {
                let edited = model.edited(&[Edit::AddConstraint(constraint(text.trim()))])?;
                let was_plain = |name: &str| !model.parameter(name).is_ok_and(|old| old.stay.is_some());
                let freed = edited.parameters().iter().find(|new| new.stay.is_some() && was_plain(&new.name));
                outcome.notice = freed.map(|freed| format!("{} now gives way to the rule.", freed.name));
                session.propose(edited, kept)?;
            }
            Change::RemoveConstraint { key } => {
                session.propose(model.edited(&[Edit::RemoveConstraint { constraint: key }])?, kept)?;
            }
            Change::React { finding, reaction } => {
                let gone = || Error::request("that advice no longer applies");
                let report = session.preview.report();
                let found = report.findings().nth(finding).ok_or_else(gone)?;
                let reaction = advice(session, &explained(session, &report), finding)
                    .get(reaction)
                    .cloned()
                    .ok_or_else(gone)?;
                let changed = react_to(&model, found, &reaction)?;
                session.propose(
                    changed.ok_or_else(|| Error::request("no values of those numbers help"))?,
                    kept,
                )?;
            }
            Change::Repair => outcome.notice = Some(repair(session)?),
            Change::Apply => session.apply(),
            Change::Dismiss => session.dismiss()?,
            Change::Undo => session.undo()?,
            Change::Redo => session.redo()?,
            Change::Save => session.save()?,
            Change::Reload => session.reload()?,
            Change::Keep => session.keep(),
        }
        Ok(outcome)
    }
}

fn number_in(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

fn value_of(text: &str) -> Value {
    number_in(text).map_or(Value::from(text), Value::from)
}

fn set(
    session: &mut Session,
    number: &str,
    text: &str,
    place: Option<(String, String)>,
) -> Result<(), Error> {
    let model = session.preview.model().clone();
    if let Some((entry, key)) = place.as_ref().filter(|(_, key)| key.starts_with("pattern[")) {
        return session.propose(model.edited(&[Edit::set(entry, key, value_of(text))])?, Vec::new());
    }
    let id = model.number(number)?;
    let is_parameter = id.index() < model.parameters().len();
    let kept = vec![number.to_owned()];
    let edit = match (number_in(text), place) {
        // As a drag, so that the number holds against equations.
        (Some(value), _) if model.parameters().get(id.index()).is_some_and(|p| p.stay.is_some()) => {
            session.preview.drag(&[(id, value)])?;
            return session.release(kept);
        }
        (Some(value), _) => return session.propose(model.with_values(&[(id, value)])?, kept),
        (None, Some((entry, key))) => Edit::set(&entry, &key, text),
        (None, None) if is_parameter => Edit::set_parameter(number, text),
        (None, None) => {
            let (entry, key) = number.rsplit_once('.').unwrap_or_default();
            Edit::set(entry, key, text)
        }
    };
    session.propose(model.edited(&[edit])?, kept)
}

fn constraint(text: &str) -> ConstraintSpec {
    let wall = text.strip_prefix("min_wall").and_then(|rest| rest.trim_start().strip_prefix('='));
    match wall.map(str::trim) {
        Some(least) => ConstraintSpec::min_wall(value_of(least)),
        None => ConstraintSpec::rule(text),
    }
}

/// Takes with it the features that are placed on it. They show in the overlay before anything is applied.
fn remove(session: &mut Session, entry: String) -> Result<String, Error> {
    let (model, solved) = (session.preview.model(), session.preview.evaluation().solved());
    let mut entries = vec![entry];
    let alone = model.edited(&[Edit::remove_feature(&entries[0])]);
    let smaller = match alone {
        Err(error) if error.kind() == ErrorKind::InUse => {
            // Precedence puts each feature after those that it depends on.
            for feature in solved.features() {
                let is_listed = |name: &str| entries.iter().any(|entry| entry == name);
                if !is_listed(feature.entry()) && feature.depends_on().any(|other| is_listed(other.entry())) {
                    entries.push(feature.entry().into());
                }
            }
            model.edited(&entries.iter().map(|entry| Edit::remove_feature(entry)).collect::<Vec<_>>())?
        }
        other => other?,
    };
    session.propose(smaller, Vec::new())?;
    Ok(match &entries[..] {
        [first, rest @ ..] if !rest.is_empty() => {
            format!("removed `{first}`, and with it what is placed on it: `{}`", rest.join("`, `"))
        }
        _ => format!("removed `{}`", entries[0]),
    })
}

fn repair(session: &mut Session) -> Result<String, Error> {
    let kept = session.kept().to_vec();
    let found =
        repair_keeping(session.preview.model(), &kept.iter().map(String::as_str).collect::<Vec<_>>())?;
    let leaving = if kept.is_empty() {
        String::new()
    } else {
        format!(" that leaves `{}` alone", kept.join("` and `"))
    };
    let found = found.ok_or_else(|| Error::request(format!("no repair was found{leaving}")))?;
    let changes =
        found.changes.iter().map(|change| format!("`{}` {} → {}", change.parameter, change.from, change.to));
    let changes = changes.collect::<Vec<_>>().join(", ");
    session.propose(found.model, kept)?;
    Ok(if changes.is_empty() {
        "the model is valid as it is".into()
    } else {
        format!("repair changes {changes}")
    })
}

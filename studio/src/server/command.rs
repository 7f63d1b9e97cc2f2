//! What the page can ask for, and the edits among that.

use cellform_features::{ConstraintSpec, Edit, ErrorKind, Model, Value};
use cellform_interactions::Reaction;
use cellform_kernel::{Nature, Vec3};
use cellform_sampling::{Candidate, react_to, repair_keeping};
use serde::Deserialize;

use super::entries::Restructure;
use super::findings::{advice, explained};
use super::measure::Pick;
use super::operations::operation;
use crate::mend::interactive;
use crate::placing::sketch::Sketch;
use crate::session::Session;
use crate::tolerance::{SAME_VALUE, tidy};
use crate::{Error, Pointer, feature_on_face};

/// The most repairs to choose among.
const ALTERNATIVES: usize = 3;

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
    /// The revision of the session whose result the page has a mesh of.
    pub result: Option<u64>,
    /// How far the page is zoomed in, in steps of four times.
    #[serde(default)]
    pub detail: u8,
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
    Measure {
        picks: Vec<Pick>,
    },
    /// The frame in which an outline on a face is drawn.
    Plane {
        face: String,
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
    /// Replaces all that is pending with one operation, whose picks are on the model as of the last Apply.
    Operate {
        class: String,
        size: f64,
        picks: Vec<Pick>,
    },
    Sketch {
        face: String,
        corners: Vec<[f64; 3]>,
        removes: bool,
    },
    Repair {
        #[serde(default)]
        margin: f64,
    },
    /// Shows another of the repairs that were just found.
    Choose {
        repair: usize,
    },
    Recognize,
    Restore,
    Discard,
    Apply,
    Dismiss,
    Undo,
    Redo,
    Save,
    Reload,
    Keep,
    #[serde(untagged)]
    Restructure(Restructure),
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
        matches!(self, Change::React { .. } | Change::Choose { .. } | Change::Keep)
    }

    pub fn carry_out(self, session: &mut Session) -> Result<Outcome, Error> {
        let (model, mut outcome) = (session.preview.model().clone(), Outcome::default());
        let kept = session.kept().to_vec();
        match self {
            Change::Set { number, text, entry, key } => {
                set(session, &number, text.trim(), entry.zip(key))?;
                outcome.notice = overruled(session, &number, text.trim());
            }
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
                let changed = changed.ok_or_else(|| Error::request("no values of those numbers help"))?;
                if let Reaction::Adjust { parameters, .. } = &reaction {
                    outcome.notice = Some(format!("changed {}", differences(parameters, &model, &changed)?));
                }
                session.propose(changed, kept)?;
            }
            Change::Operate { class, size, picks } => {
                let edit = operation(session.applied(), session.preview.original(), &class, size, &picks)?;
                outcome.select = edit.feature();
                session.propose(session.applied().edited(&[edit])?, Vec::new())?;
            }
            Change::Sketch { face, corners, removes } => {
                let nature = if removes { Nature::Remove } else { Nature::Add };
                let corners: Vec<Vec3> = corners.into_iter().map(Vec3::from).collect();
                let edit = Sketch::new(&model, session.preview.evaluation(), &face, nature)?.prism(&corners);
                outcome.select = edit.feature();
                session.propose(model.edited(&[edit])?, Vec::new())?;
            }
            Change::Restructure(change) => {
                // The overlay would draw a renamed feature as one that goes and one that comes.
                let is_only_a_name = matches!(change, Restructure::Rename { .. }) && !session.has_pending();
                let (changed, select) = change.of(&model, session.preview.evaluation())?;
                outcome.select = select;
                session.propose(changed, Vec::new())?;
                if is_only_a_name {
                    session.apply();
                }
            }
            Change::Repair { margin } => outcome.notice = Some(repair(session, margin)?),
            Change::Choose { repair } => {
                let repairs = if session.repairs.1 == session.revision {
                    session.repairs.0.clone()
                } else {
                    Vec::new()
                };
                outcome.notice = Some(choose(session, repairs, repair)?);
            }
            Change::Recognize => {
                let found = session.recognize()?;
                let (features, left) = (found.features().len(), found.remainder().faces);
                outcome.notice =
                    Some(format!("features found: {features}. Faces that stay imported: {left}."));
            }
            Change::Restore => session.restore()?,
            Change::Discard => {
                session.recovery.discard_offer();
                session.revision += 1;
            }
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

pub fn value_of(text: &str) -> Value {
    number_in(text).map_or(Value::from(text), Value::from)
}

/// Such a number can only be typed.
fn has_no_id(key: &str) -> bool {
    key == "around" || key.starts_with("pattern[") || key.starts_with("mate[")
}

/// What to say if an equation has given a number another value than the one that was typed.
fn overruled(session: &Session, number: &str, text: &str) -> Option<String> {
    let value = session.preview.evaluation().solved().value(session.preview.model().number(number).ok()?);
    ((value - number_in(text)?).abs() > SAME_VALUE)
        .then(|| format!("an equation makes `{number}` {}, so it cannot be {text}", tidy(value)))
}

/// Those of some numbers that differ between two models, in words.
fn differences(numbers: &[String], before: &Model, after: &Model) -> Result<String, Error> {
    let (solved, mut words) = ([before.solve()?, after.solve()?], Vec::new());
    for name in numbers {
        let [from, to] =
            [tidy(solved[0].value(before.number(name)?)), tidy(solved[1].value(after.number(name)?))];
        words.extend((from != to).then(|| format!("`{name}` {from} → {to}")));
    }
    Ok(words.join(", "))
}

fn set(
    session: &mut Session,
    number: &str,
    text: &str,
    place: Option<(String, String)>,
) -> Result<(), Error> {
    let model = session.preview.model().clone();
    if let Some((entry, key)) = place.as_ref().filter(|(_, key)| has_no_id(key)) {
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

fn repair(session: &mut Session, margin: f64) -> Result<String, Error> {
    let kept: Vec<&str> = session.kept().iter().map(String::as_str).collect();
    let mut options = interactive();
    (options.margin, options.alternatives) = (margin, ALTERNATIVES);
    let repairs = repair_keeping(session.preview.model(), &kept, &options)?;
    if repairs.is_empty() {
        let leaving = if kept.is_empty() {
            String::new()
        } else {
            format!(" that leaves `{}` alone", kept.join("` and `"))
        };
        return Err(Error::request(format!("no repair was found{leaving}")));
    }
    choose(session, repairs, 0)
}

pub fn changes(repair: &Candidate) -> String {
    let changes =
        repair.changes.iter().map(|change| format!("`{}` {} → {}", change.parameter, change.from, change.to));
    changes.collect::<Vec<_>>().join(", ")
}

fn choose(session: &mut Session, repairs: Vec<Candidate>, place: usize) -> Result<String, Error> {
    let chosen = repairs.get(place).ok_or_else(|| Error::request("that repair no longer applies"))?;
    let notice = match changes(chosen) {
        changes if changes.is_empty() => "the model is valid as it is".into(),
        changes => format!("repair changes {changes}"),
    };
    session.propose(chosen.model.clone(), session.kept().to_vec())?;
    session.repairs = (repairs, session.revision);
    Ok(notice)
}

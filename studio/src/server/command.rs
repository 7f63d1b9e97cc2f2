//! What the page can ask for, and the edits among that.

use std::time::Duration;

use cellform_features::{Edit, Model};
use cellform_interactions::Reaction;
use cellform_kernel::Nature;
use cellform_sampling::{Candidate, react_to, repair_keeping};
use serde::Deserialize;

use super::entries::{Restructure, sized_like};
use super::findings::{advice, explained};
use super::measure::Pick;
use super::operations::operation;
use super::{constraints, numbers, removal};
use crate::mend::interactive;
use crate::placing::parts::part_on_face;
use crate::placing::sketch::{Outline, Sketch};
use crate::session::Session;
use crate::tolerance::tidy;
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
    /// Whether a step of a drag that reaches much of the model may go unchecked. The page then repeats it
    /// when the pointer rests, with false, and then only a crowded state goes unchecked.
    pub hurries: Option<bool>,
    /// Whether ghosts that look the same may come as one, with the motions of its copies.
    #[serde(default)]
    pub copies: bool,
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

/// A time limit in place of the usual one, for a result that must not depend on how busy the machine is.
#[derive(Clone, Copy, Deserialize)]
pub struct Seconds(u16);

impl From<Seconds> for Duration {
    fn from(Seconds(seconds): Seconds) -> Duration {
        Duration::from_secs(seconds.into())
    }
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
        seconds: Option<Seconds>,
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
        #[serde(default)]
        as_part: bool,
        /// An entry of the same class, whose sizes it takes.
        like: Option<String>,
    },
    /// Adds a STEP file to a part, or without one as parts of its own.
    Import {
        name: String,
        part: Option<String>,
        #[serde(skip)]
        contents: Vec<u8>,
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
        outline: Outline,
        removes: bool,
    },
    Repair {
        #[serde(default)]
        margin: f64,
        seconds: Option<Seconds>,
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
            || matches!(self, Change::RemoveConstraint { key } if key.starts_with("constraint["))
    }

    pub fn carry_out(self, session: &mut Session) -> Result<Outcome, Error> {
        let (model, mut outcome) = (session.preview.model().clone(), Outcome::default());
        let kept = session.kept().to_vec();
        match self {
            Change::Set { number, text, entry, key } => {
                outcome.notice = numbers::set(session, &number, &text, entry.zip(key))?;
            }
            Change::Add { class, face, point, as_part, like } => {
                let place = if as_part { part_on_face } else { feature_on_face };
                let edit = place(&model, session.preview.evaluation(), &class, &face, point.into())?;
                outcome.select = edit.feature();
                let mut added = model.edited(&[edit])?;
                if let Some((new, old)) = outcome.select.as_ref().zip(like) {
                    added = sized_like(&added, new, &old)?;
                }
                session.propose(added, Vec::new())?;
            }
            Change::Import { name, part, contents } => {
                let [entry, file] = session.import(&name, &contents, part.as_deref())?;
                outcome.notice = Some(format!("the model reads `{file}` from its own folder"));
                outcome.select = Some(entry);
            }
            Change::Remove { entry } => {
                let (smaller, words) =
                    removal::without(&model, session.preview.evaluation().solved(), &entry)?;
                session.propose(smaller, Vec::new())?;
                outcome.notice = Some(words);
            }
            Change::AddConstraint { text } => {
                let edited = model.edited(&[Edit::AddConstraint(constraints::parsed(text.trim()))])?;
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
            Change::Sketch { face, outline, removes } => {
                let nature = if removes { Nature::Remove } else { Nature::Add };
                let edit = Sketch::new(&model, session.preview.evaluation(), &face, nature)?.prism(&outline);
                outcome.select = edit.feature();
                session.propose(model.edited(&[edit])?, Vec::new())?;
            }
            Change::Restructure(change) => {
                // The overlay would draw a renamed feature as one that goes and one that comes.
                let is_only_a_name = matches!(change, Restructure::Rename { .. }) && !session.has_pending();
                let changed;
                (changed, outcome) = change.of(&model, session.preview.evaluation())?;
                session.propose(changed, Vec::new())?;
                if is_only_a_name {
                    session.apply();
                }
            }
            Change::Repair { margin, seconds } => outcome.notice = Some(repair(session, margin, seconds)?),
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

fn repair(session: &mut Session, margin: f64, seconds: Option<Seconds>) -> Result<String, Error> {
    let kept: Vec<&str> = session.kept().iter().map(String::as_str).collect();
    let mut options = interactive();
    (options.margin, options.alternatives) = (margin, ALTERNATIVES);
    options.time_limit = seconds.map(Duration::from).or(options.time_limit);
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

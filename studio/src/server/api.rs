//! Answers the page's requests.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cellform_kernel::Nature;
use cellform_sampling::{Cancel, Options};
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde_json::{Value, json};

use super::command::{Command, Outcome, Request, View, changes};
use super::drag::Hold;
use super::measure::measure;
use super::panel::Panel;
use super::wire::Wire;
use super::{export, findings, scene};
use crate::Error;
use crate::placing::sketch::Sketch;
use crate::preview::handles;
use crate::session::Session;
use crate::track::tracks_within;

pub struct Api {
    editor: Mutex<Editor>,
    /// Beside the lock, so that an interrupt need not wait for a long search.
    is_unsaved: AtomicBool,
    /// Tracks are mapped here, so that the frames of a drag do not queue behind them.
    background: ThreadPool,
    /// Ends the mapping that is under way.
    mapping: Mutex<Cancel>,
}

pub struct Editor {
    pub session: Session,
    pub hold: Option<Hold>,
    /// With which the page can come back after a restart.
    ticket: String,
}

/// What the page is looking at, and which meshes it has.
struct Looking {
    selected: Option<String>,
    view: View,
    detail: u8,
    copies: bool,
    original: Option<u64>,
    result: Option<u64>,
}

/// The track of a large model has gaps, rather than keep the machine busy for minutes.
const TRACK_TIME: Duration = Duration::from_millis(1500);

impl Api {
    pub fn new(session: Session, ticket: String) -> io::Result<Api> {
        // One core is left to the drag.
        let pool =
            ThreadPoolBuilder::new().num_threads(rayon::current_num_threads().saturating_sub(1).max(1));
        let background = pool.build().map_err(io::Error::other)?;
        Ok(Api {
            editor: Mutex::new(Editor { session, hold: None, ticket }),
            is_unsaved: false.into(),
            background,
            mapping: Mutex::default(),
        })
    }

    /// The text of the model outlives a panic, and can still be saved.
    fn editor(&self) -> MutexGuard<'_, Editor> {
        self.editor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.is_unsaved.load(Ordering::Relaxed)
    }

    pub fn answer(&self, request: Request) -> Vec<u8> {
        let mut wire = Wire::default();
        let head = match &request.command {
            Command::Tracks { handle, seconds } => {
                self.tracks(request.selected.as_deref(), handle, seconds.map_or(TRACK_TIME, Duration::from))
            }
            command => {
                let is_edit = matches!(command, Command::Change(_) | Command::Release);
                if is_edit {
                    self.map_anew();
                }
                let mut editor = self.editor();
                let head = editor.answer(request, &mut wire);
                self.is_unsaved.store(editor.session.is_unsaved(), Ordering::Relaxed);
                head
            }
        };
        wire.finish(&head.unwrap_or_else(|error| json!({ "error": error.to_string() })))
    }

    /// Cancels the mapping that is under way, and gives the switch for the next.
    fn map_anew(&self) -> Cancel {
        let mut mapping = self.mapping.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::take(&mut *mapping).cancel();
        mapping.clone()
    }

    fn tracks(&self, selected: Option<&str>, key: &str, time: Duration) -> Result<Value, Error> {
        let mut limits = Options::default();
        limits.cancel = self.map_anew();
        let (model, dragged, handle) = {
            let editor = self.editor();
            let preview = &editor.session.preview;
            (preview.model().clone(), preview.dragged().to_vec(), editor.handle(selected, key)?)
        };
        limits.time_limit = Some(time / handle.drives.len().max(1) as u32);
        let found =
            self.background.install(|| tracks_within(&model.with_values(&dragged)?, &handle, &limits))?;
        Ok(
            json!({ "cancelled": limits.cancel.is_cancelled(), "tracks": found.iter().map(scene::track).collect::<Vec<_>>() }),
        )
    }
}

impl Editor {
    fn answer(&mut self, request: Request, wire: &mut Wire) -> Result<Value, Error> {
        let Request { command, selected, view, revision, original, result, detail, hurries, copies } =
            request;
        let mut looking = Looking { selected, view, detail, copies, original, result };
        let started = Instant::now();
        let done = match command {
            Command::Drag { .. } | Command::Scrub { .. } => {
                let problem = self.step(command, looking.selected.as_deref(), hurries).err();
                let mut head = json!({ "frame": self.frame(&looking, wire)? });
                head["frame"]["problem"] = problem.as_ref().map(cause).into();
                head["frame"]["milliseconds"] = (started.elapsed().as_secs_f64() * 1e3).into();
                return Ok(head);
            }
            Command::Export { format } => {
                let (name, bytes) = export::file(&self.session, &format)?;
                return Ok(json!({ "download": { "name": name, "range": wire.file(&bytes) } }));
            }
            Command::Measure { picks } => {
                let preview = &self.session.preview;
                let shown = if view == View::Overlay { preview.original() } else { preview.evaluation() };
                return Ok(json!({ "measured": measure(shown, &picks)? }));
            }
            Command::Plane { face } => {
                let preview = &self.session.preview;
                let frame = Sketch::new(preview.model(), preview.evaluation(), &face, Nature::Add)?.frame;
                let [origin, x, y] = [frame.origin(), frame.x(), frame.y()].map(|vector| vector.to_array());
                return Ok(json!({ "plane": { "face": face, "origin": origin, "x": x, "y": y } }));
            }
            Command::Poll => {
                if self.hold.as_ref().is_some_and(|hold| !hold.is_abandoned()) {
                    return Ok(json!({}));
                }
                self.let_go()?;
                self.session.watch();
                if revision == Some(self.session.revision) {
                    return Ok(json!({}));
                }
                Ok(Outcome::default())
            }
            Command::Release => self.release().map(|()| Outcome::default()),
            Command::Change(change)
                if change.needs_current_page() && revision != Some(self.session.revision) =>
            {
                Err(Error::request("the model or its file has just changed; look again"))
            }
            Command::Change(change) => self.let_go().and_then(|()| change.carry_out(&mut self.session)),
            Command::Show | Command::Tracks { .. } => Ok(Outcome::default()),
        };
        self.let_go()?;
        let (error, outcome) = match done {
            Ok(outcome) => (None, outcome),
            Err(error) => (Some(cause(&error)), Outcome::default()),
        };
        if let Some(entry) = outcome.select {
            let is_own = |rest: &str| rest.is_empty() || rest.starts_with('.');
            let mut features = self.session.preview.evaluation().solved().features();
            looking.selected = features
                .find(|feature| feature.entry().strip_prefix(&entry).is_some_and(is_own))
                .map(|feature| feature.name().into());
        }
        self.session.keep_recovery_copy();
        let mut head = json!({ "error": error, "notice": outcome.notice, "state": self.state(looking.selected.as_deref())? });
        // What cannot be meshed can still be listed, undone and saved.
        if let Err(error) = self.draw(&mut head, &looking, wire) {
            head["error"] = cause(&error).into();
        }
        Ok(head)
    }

    /// Adds the frame to an answer, and the original unless the page has its present revision.
    fn draw(&mut self, head: &mut Value, looking: &Looking, wire: &mut Wire) -> Result<(), Error> {
        head["frame"] = self.frame(looking, wire)?;
        if looking.original != Some(self.session.original_revision) {
            let fineness = self.session.preview.fineness(looking.detail);
            head["original"] = scene::solids(self.session.preview.original(), fineness, wire)?;
            head["original"]["revision"] = self.session.original_revision.into();
        }
        Ok(())
    }

    /// What changes from one step of a drag to the next.
    fn frame(&mut self, looking: &Looking, wire: &mut Wire) -> Result<Value, Error> {
        let (selected, fineness) =
            (looking.selected.as_deref(), self.session.preview.fineness(looking.detail));
        let is_unchecked = self.hold.as_ref().is_some_and(|hold| hold.unchecked.is_some());
        let ghosts = self.session.preview.repeats(selected, is_unchecked, looking.copies)?;
        let preview = &self.session.preview;
        let (model, solved) = (preview.model(), preview.placed(is_unchecked));
        let handles = selected.map_or(Vec::new(), |feature| handles(solved, feature));
        let names = self.hold.iter().flat_map(|hold| &hold.names);
        let dragged =
            names.filter_map(|name| Some((name.clone(), solved.value(model.number(name).ok()?).into())));
        let mut frame = json!({
            "ghosts": ghosts.iter().map(|ghost| scene::ghost(ghost, wire)).collect::<Vec<_>>(),
            "handles": handles.iter().map(scene::handle).collect::<Vec<_>>(),
            "dragged": dragged.collect::<serde_json::Map<_, _>>(),
            "findings": [],
            "unchecked": is_unchecked,
        });
        if is_unchecked {
            return Ok(frame);
        }
        let report = preview.report();
        frame["valid"] = report.is_valid().into();
        frame["findings"] =
            findings::list((&report, &preview.lit(&report)?), &self.session, self.hold.is_none(), wire)
                .into();
        frame["volume"] = preview.evaluation().parts().map(|(_, cells)| cells.volume()).sum::<f64>().into();
        let has_result = looking.result == Some(self.session.revision);
        match looking.view {
            View::Result if has_result && self.hold.is_none() => {}
            // The whole mesh is megabytes, so it waits for the end of the drag.
            View::Result if has_result && self.hold.as_ref().is_some_and(|hold| hold.is_wide) => {
                frame["overlaid"] = true.into();
            }
            View::Result => {
                let before = self.hold.as_ref().and_then(|hold| hold.before.as_ref()).filter(|_| has_result);
                match before.and_then(|before| before.patches(solved, fineness, wire)) {
                    Some(patches) => frame["patches"] = patches.into(),
                    None => {
                        frame["result"] = scene::solids(preview.evaluation(), fineness, wire)?;
                        frame["result"]["revision"] =
                            self.hold.is_none().then_some(self.session.revision).into();
                    }
                }
            }
            View::Cells => frame["cells"] = scene::cells(preview.evaluation(), &report, fineness, wire)?,
            View::Overlay => {}
        }
        Ok(frame)
    }

    /// What stays the same during a drag.
    fn state(&self, selected: Option<&str>) -> Result<Value, Error> {
        let session = &self.session;
        let solved = session.preview.evaluation().solved();
        let panel = Panel::new(session.preview.model(), solved)?;
        let repairs = session.repairs.0.iter().filter(|_| session.repairs.1 == session.revision).map(|repair| {
            let wall = repair.thinnest_wall.as_ref().map(|wall| wall.thickness);
            json!({ "text": changes(repair), "wall": wall, "shown": repair.model.text() == session.preview.model().text() })
        });
        Ok(json!({
            "revision": session.revision,
            "file": session.path().file_name().unwrap_or_default().to_string_lossy(),
            "pending": session.has_pending(),
            "unsaved": session.is_unsaved(),
            "canUndo": session.can_undo(),
            "canRedo": session.can_redo(),
            "conflict": session.conflict,
            "broken": session.broken.as_ref().map(Error::to_string),
            "kept": session.kept(),
            "canRecognize": session.recognizable().is_some(),
            "canImport": session.imports,
            "ticket": self.ticket,
            "recovered": session.recovery.offer().is_some(),
            "outdated": session.recovery.is_outdated(session.path()),
            "unprotected": session.recovery.failure,
            "repairs": repairs.collect::<Value>(),
            "warnings": solved.warnings().iter().map(|warning| &warning.message).collect::<Vec<_>>(),
            "features": panel.features(),
            "parameters": panel.parameters(),
            "constraints": panel.constraints(&session.preview.report()),
            "classes": panel.classes(),
            "selection": selected.and_then(|name| solved.find(name)).map(|feature| panel.selection(feature)),
        }))
    }
}

/// Without a line number, which for a refused edit counts in a text that nobody sees.
fn cause(error: &Error) -> String {
    let text = error.to_string();
    let place =
        if let Error::Model(error) = error { error.location().map(|at| format!("{at}: ")) } else { None };
    place.and_then(|place| text.strip_prefix(&place).map(String::from)).unwrap_or(text)
}

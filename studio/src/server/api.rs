//! Answers the page's requests.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use cellform_features::Handle;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde_json::{Value, json};

use super::command::{Command, Outcome, Request, Sight, View};
use super::panel::Panel;
use super::wire::Wire;
use super::{export, findings, scene};
use crate::grip::snapped;
use crate::session::Session;
use crate::{Error, Grip, tracks};

pub struct Api {
    editor: Mutex<Editor>,
    /// Beside the lock, so that an interrupt need not wait for a long search.
    is_unsaved: AtomicBool,
    /// Tracks are mapped here, so that the frames of a drag do not queue behind them.
    background: ThreadPool,
}

struct Editor {
    session: Session,
    hold: Option<Hold>,
}

/// A drag under way.
struct Hold {
    /// The numbers that it changes.
    names: Vec<String>,
    /// With where the pointer took hold, which tells one drag from the next. None for a drag on a label.
    grip: Option<(Sight, Grip)>,
    /// For a drag on a label.
    start: f64,
    /// A page that is closed in the middle of a drag never ends it.
    last_step: Instant,
}

/// After so many seconds without a step, a change on disk may end a drag.
const ABANDONED: u64 = 30;

impl Api {
    pub fn new(session: Session) -> io::Result<Api> {
        let pool = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
        let background = pool.build().map_err(io::Error::other)?;
        Ok(Api { editor: Mutex::new(Editor { session, hold: None }), is_unsaved: false.into(), background })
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
            Command::Tracks { handle } => self.tracks(request.selected.as_deref(), handle),
            _ => {
                let mut editor = self.editor();
                let head = editor.answer(request, &mut wire);
                self.is_unsaved.store(editor.session.is_unsaved(), Ordering::Relaxed);
                head
            }
        };
        wire.finish(&head.unwrap_or_else(|error| json!({ "error": error.to_string() })))
    }

    fn tracks(&self, selected: Option<&str>, key: &str) -> Result<Value, Error> {
        let (model, dragged, handle) = {
            let editor = self.editor();
            let preview = &editor.session.preview;
            (preview.model().clone(), preview.dragged().to_vec(), editor.handle(selected, key)?)
        };
        let found = self.background.install(|| tracks(&model.with_values(&dragged)?, &handle))?;
        Ok(json!({ "tracks": found.iter().map(scene::track).collect::<Vec<_>>() }))
    }
}

impl Editor {
    fn answer(&mut self, request: Request, wire: &mut Wire) -> Result<Value, Error> {
        let Request { command, mut selected, view, revision, original } = request;
        let started = Instant::now();
        let done = match command {
            Command::Drag { .. } | Command::Scrub { .. } => {
                let problem = self.step(command, selected.as_deref()).err();
                let mut head = json!({ "frame": self.frame(selected.as_deref(), view, wire)? });
                head["frame"]["problem"] = problem.as_ref().map(cause).into();
                head["frame"]["milliseconds"] = (started.elapsed().as_secs_f64() * 1e3).into();
                return Ok(head);
            }
            Command::Export { format } => {
                let (name, bytes) = export::file(&self.session, &format)?;
                return Ok(json!({ "download": { "name": name, "range": wire.file(&bytes) } }));
            }
            Command::Poll => {
                if self.hold.as_ref().is_some_and(|hold| hold.last_step.elapsed().as_secs() < ABANDONED) {
                    return Ok(json!({}));
                }
                self.let_go()?;
                self.session.watch();
                if revision == Some(self.session.revision) {
                    return Ok(json!({}));
                }
                Ok(Outcome::default())
            }
            Command::Release => {
                let released = self.hold.take().map_or(Ok(()), |hold| self.session.release(hold.names));
                released.map(|()| Outcome::default())
            }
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
            let mut features = self.session.preview.evaluation().solved().features();
            selected = features.find(|feature| feature.entry() == entry).map(|feature| feature.name().into());
        }
        let mut head =
            json!({ "error": error, "notice": outcome.notice, "state": self.state(selected.as_deref())? });
        // What cannot be meshed can still be listed, undone and saved.
        if let Err(error) = self.draw(&mut head, selected.as_deref(), view, original, wire) {
            head["error"] = cause(&error).into();
        }
        Ok(head)
    }

    /// Adds the frame to an answer, and the original unless the page has its present revision.
    fn draw(
        &mut self,
        head: &mut Value,
        selected: Option<&str>,
        view: View,
        original: Option<u64>,
        wire: &mut Wire,
    ) -> Result<(), Error> {
        head["frame"] = self.frame(selected, view, wire)?;
        if original != Some(self.session.original_revision) {
            head["original"] = scene::solids(self.session.preview.original(), wire)?;
            head["original"]["revision"] = self.session.original_revision.into();
        }
        Ok(())
    }

    fn let_go(&mut self) -> Result<(), Error> {
        self.hold = None;
        self.session.preview.cancel()
    }

    fn handle(&self, selected: Option<&str>, key: &str) -> Result<Handle, Error> {
        let mut handles = selected.into_iter().flat_map(|feature| self.session.preview.handles(feature));
        handles
            .find(|handle| scene::handle_key(handle) == key)
            .ok_or_else(|| Error::request("that handle is gone"))
    }

    /// One step of a drag, which begins with its first.
    fn step(&mut self, command: Command, selected: Option<&str>) -> Result<(), Error> {
        let values = match command {
            Command::Drag { handle, from, to, step } => {
                let is_same = |(start, grip): &(Sight, Grip)| {
                    *start == from && scene::handle_key(grip.handle()) == handle
                };
                if !self.hold.as_ref().is_some_and(|hold| hold.grip.as_ref().is_some_and(is_same)) {
                    self.let_go()?;
                    let handle = self.handle(selected, &handle)?;
                    let names = handle.drives.iter().map(|drive| drive.name.clone()).collect();
                    let grip = Some((from, Grip::new(handle, from.into())));
                    self.hold = Some(Hold { names, grip, start: 0.0, last_step: Instant::now() });
                }
                let values =
                    self.hold.as_ref().and_then(|hold| hold.grip.as_ref()?.1.values(to.into(), step));
                values
                    .ok_or_else(|| Error::request("this handle is seen end on; turn the view to drag it"))?
            }
            Command::Scrub { number, by, step } => {
                let id = self.session.preview.model().number(&number)?;
                if !self
                    .hold
                    .as_ref()
                    .is_some_and(|hold| hold.grip.is_none() && hold.names == [number.as_str()])
                {
                    self.let_go()?;
                    let start = self.session.preview.evaluation().solved().value(id);
                    self.hold =
                        Some(Hold { names: vec![number], grip: None, start, last_step: Instant::now() });
                }
                self.hold.iter().map(|hold| (id, snapped(hold.start, by, step))).collect()
            }
            _ => return Ok(()),
        };
        if let Some(hold) = &mut self.hold {
            hold.last_step = Instant::now();
        }
        self.session.preview.drag(&values)
    }

    /// What changes from one step of a drag to the next.
    fn frame(&mut self, selected: Option<&str>, view: View, wire: &mut Wire) -> Result<Value, Error> {
        let overlay = self.session.preview.overlay(selected)?;
        let preview = &self.session.preview;
        let (model, solved) = (preview.model(), preview.evaluation().solved());
        let handles = selected.map_or(Vec::new(), |feature| preview.handles(feature));
        let names = self.hold.iter().flat_map(|hold| &hold.names);
        let dragged =
            names.filter_map(|name| Some((name.clone(), solved.value(model.number(name).ok()?).into())));
        let mut frame = json!({
            "valid": overlay.report.is_valid(),
            "findings": findings::list(&overlay, &self.session, self.hold.is_none(), wire),
            "ghosts": overlay.ghosts.iter().map(|ghost| scene::ghost(ghost, wire)).collect::<Vec<_>>(),
            "handles": handles.iter().map(scene::handle).collect::<Vec<_>>(),
            "dragged": dragged.collect::<serde_json::Map<_, _>>(),
            "volume": preview.evaluation().parts().map(|(_, cells)| cells.volume()).sum::<f64>(),
        });
        match view {
            View::Result => frame["result"] = scene::solids(preview.evaluation(), wire)?,
            View::Cells => frame["cells"] = scene::cells(preview.evaluation(), wire)?,
            View::Overlay => {}
        }
        Ok(frame)
    }

    /// What stays the same during a drag.
    fn state(&self, selected: Option<&str>) -> Result<Value, Error> {
        let session = &self.session;
        let solved = session.preview.evaluation().solved();
        let panel = Panel::new(session.preview.model(), solved)?;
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

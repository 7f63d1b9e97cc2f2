//! One model being edited: what is applied, what is pending, and how both relate to the file.

mod disk;
pub mod recovery;
mod state;
mod step;

use std::path::Path;

use cellform_features::{ErrorKind, Model};
use cellform_interactions::History;
use cellform_sampling::Candidate;

use crate::tolerance::{SAME_VALUE, tidy};
use crate::{Error, Preview, ServerOptions};
use disk::Disk;
use recovery::Recovery;
use state::{State, fold};

pub struct Session {
    pub preview: Preview,
    /// Counts the changes to anything that the page shows.
    pub revision: u64,
    /// Counts the changes of the preview's original.
    pub original_revision: u64,
    /// Why the file on disk gives no model.
    pub broken: Option<Error>,
    /// Whether the file has changed under unsaved edits, and the designer has not yet chosen between them.
    pub conflict: bool,
    pub recovery: Recovery,
    /// The repairs to choose among, and the revision at which one of them was shown.
    pub repairs: (Vec<Candidate>, u64),
    /// Whether a STEP file may be copied beside the model.
    pub imports: bool,
    state: State,
    history: History<State>,
    disk: Disk,
    /// The text of the model that the file holds. None if it holds none.
    saved: Option<String>,
    /// The text that was last read or written, against which edits count as unsaved.
    baseline: String,
}

impl Session {
    pub fn open(path: &Path, options: &ServerOptions) -> Result<Session, Error> {
        let (disk, model) = Disk::open(path, options)?;
        Ok(Session {
            preview: Preview::new(model.clone())?,
            revision: 0,
            original_revision: 0,
            broken: None,
            conflict: false,
            recovery: if options.recovers { Recovery::new(disk.path(), &model) } else { Recovery::default() },
            repairs: (Vec::new(), 0),
            imports: options.imports,
            saved: disk.path().exists().then(|| model.text().into()),
            baseline: model.text().into(),
            state: State::settled(model),
            history: History::default(),
            disk,
        })
    }

    pub fn path(&self) -> &Path {
        self.disk.path()
    }

    pub fn has_pending(&self) -> bool {
        self.state.has_pending()
    }

    pub fn is_unsaved(&self) -> bool {
        self.has_pending() || self.state.pending.text() != self.baseline
    }

    pub fn can_undo(&self) -> bool {
        self.history.earlier().is_some()
    }

    pub fn can_redo(&self) -> bool {
        self.history.later().is_some()
    }

    /// The numbers that the designer set last.
    pub fn kept(&self) -> &[String] {
        &self.state.kept
    }

    /// Makes `model` the pending one, as a step that can be undone.
    pub fn propose(&mut self, model: Model, kept: Vec<String>) -> Result<(), Error> {
        self.preview.replace(with_stays_written(model)?)?;
        self.note_pending(kept);
        Ok(())
    }

    /// The model as of the last Apply.
    pub fn applied(&self) -> &Model {
        &self.state.applied
    }

    pub fn keep_recovery_copy(&mut self) {
        self.recovery.keep(self.is_unsaved().then_some(&self.state.pending));
    }

    /// Makes the edits that an earlier run left pending.
    pub fn restore(&mut self) -> Result<(), Error> {
        let copy = self.recovery.offer().ok_or_else(|| Error::request("there is nothing to restore"))?;
        self.preview.replace(self.disk.read_instead(copy)?)?;
        self.note_pending(Vec::new());
        self.recovery.adopt_offer();
        Ok(())
    }

    /// Ends a drag of the `kept` numbers.
    pub fn release(&mut self, kept: Vec<String>) -> Result<(), Error> {
        let released = self.preview.release()?.clone();
        if released.parameters().iter().any(|parameter| parameter.stay.is_some()) {
            return self.propose(released, kept);
        }
        self.note_pending(kept);
        Ok(())
    }

    fn note_pending(&mut self, kept: Vec<String>) {
        let pending = self.preview.model().clone();
        if pending.text() != self.state.pending.text() {
            self.history.record(self.state.clone());
            (self.state.pending, self.state.kept) = (pending, kept);
        }
        self.revision += 1;
    }

    pub fn apply(&mut self) {
        if self.has_pending() {
            fold(&mut self.history, &self.state.applied);
            self.state.applied = self.state.pending.clone();
            self.preview.apply();
            self.revision += 1;
            self.original_revision += 1;
        }
    }

    pub fn dismiss(&mut self) -> Result<(), Error> {
        self.preview.replace(self.state.applied.clone())?;
        self.note_pending(Vec::new());
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), Error> {
        if let Some(state) = self.history.earlier().cloned() {
            let left = self.enter(state)?;
            self.history.undone(left);
        }
        Ok(())
    }

    pub fn redo(&mut self) -> Result<(), Error> {
        if let Some(state) = self.history.later().cloned() {
            let left = self.enter(state)?;
            self.history.redone(left);
        }
        Ok(())
    }

    /// Returns the state that was left.
    fn enter(&mut self, state: State) -> Result<State, Error> {
        if state.applied.text() == self.state.applied.text() && (state.has_pending() || self.has_pending()) {
            self.preview.replace(state.pending.clone())?;
        } else {
            let mut preview = Preview::new(state.applied.clone())?;
            preview.replace(state.pending.clone())?;
            self.preview = preview;
            self.original_revision += 1;
        }
        self.revision += 1;
        Ok(std::mem::replace(&mut self.state, state))
    }

    /// Applies what is pending and writes the file, unless that would overwrite somebody else's change.
    pub fn save(&mut self) -> Result<(), Error> {
        self.watch();
        if self.conflict {
            return Err(Error::request("the file has changed on disk: load it or keep your edits first"));
        }
        if self.broken.is_some() {
            return Err(Error::request(
                "the file on disk has changed and is broken: mend it, or keep this model",
            ));
        }
        let text = self.state.pending.text().to_owned();
        if self.saved.as_ref() != Some(&text) {
            self.disk.write(&self.state.pending)?;
        }
        self.apply();
        (self.saved, self.baseline) = (Some(text.clone()), text);
        self.revision += 1;
        Ok(())
    }

    /// Looks at the disk, and takes up a change unless there are unsaved edits.
    pub fn watch(&mut self) {
        // A broken file may name an include that is not among the files being watched.
        let may_be_mended = matches!(&self.broken, Some(Error::Model(error))
            if error.kind() == ErrorKind::Io
                || error.location().is_some_and(|at| Path::new(&*at.file) != self.disk.path()));
        let has_changed = self.disk.has_changed();
        if has_changed {
            self.disk.settle();
        } else if !may_be_mended {
            return;
        }
        let before = self.broken.as_ref().map(Error::to_string);
        self.saved = None;
        self.broken = self.disk.read().and_then(|model| self.take_up(model)).err();
        self.conflict &= self.broken.is_none();
        if has_changed || before != self.broken.as_ref().map(Error::to_string) {
            self.revision += 1;
        }
    }

    fn take_up(&mut self, model: Model) -> Result<(), Error> {
        if self.is_unsaved() && model.text() != self.state.pending.text() {
            model.solve()?;
            (self.saved, self.conflict) = (Some(model.text().into()), true);
            return Ok(());
        }
        self.load(model)
    }

    fn load(&mut self, model: Model) -> Result<(), Error> {
        self.preview = Preview::new(model.clone())?;
        (self.saved, self.baseline) = (Some(model.text().into()), model.text().into());
        let left = std::mem::replace(&mut self.state, State::settled(model));
        if left.pending.text() != self.baseline {
            self.history.record(left);
        }
        self.conflict = false;
        self.revision += 1;
        self.original_revision += 1;
        Ok(())
    }

    /// Takes the file in place of the unsaved edits, which undo brings back.
    pub fn reload(&mut self) -> Result<(), Error> {
        let loaded = self.disk.read().and_then(|model| self.load(model));
        if loaded.is_err() {
            (self.saved, self.conflict) = (None, false);
        }
        self.broken = loaded.err();
        self.revision += 1;
        Ok(())
    }

    /// Lets the next save replace the file as it was last seen. Nothing is written yet.
    pub fn keep(&mut self) {
        (self.conflict, self.broken) = (false, None);
        self.baseline = self.saved.clone().unwrap_or_default();
        self.revision += 1;
    }
}

/// The model with the values that its equations give written in, so that the file says what the page shows.
fn with_stays_written(model: Model) -> Result<Model, Error> {
    if model.parameters().iter().all(|parameter| parameter.stay.is_none()) {
        return Ok(model);
    }
    let (solved, written) = (model.solve()?, model.written()?);
    let is_plain = |name: &str| written.parameter(name).is_some_and(|value| value.as_text().is_none());
    let stays =
        model.parameters().iter().filter(|parameter| parameter.stay.is_some() && is_plain(&parameter.name));
    let moved = stays.filter(|parameter| (solved.value(parameter.id) - parameter.value).abs() > SAME_VALUE);
    let values: Vec<_> = moved.map(|parameter| (parameter.id, tidy(solved.value(parameter.id)))).collect();
    Ok(model.with_values(&values)?)
}

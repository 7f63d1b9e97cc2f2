//! A copy of the unsaved edits beside the model, which outlives the process however that ends.

use std::fs;
use std::path::{Path, PathBuf};

use cellform_features::Model;

/// Copies that earlier runs left are never written over, so there may be several.
const SLOTS: u32 = 100;

/// The hidden file beside a model that has its name and an ending.
pub fn beside(model: &Path, ending: &str) -> PathBuf {
    model.with_file_name(format!(".{}.{ending}", model.file_name().unwrap_or_default().to_string_lossy()))
}

#[derive(Default)]
pub struct Recovery {
    /// The names that a copy may have. With none, none is kept.
    slots: Vec<PathBuf>,
    /// This run's copy, and its text.
    own: Option<(PathBuf, String)>,
    /// Those of earlier runs, the newest last.
    offered: Vec<PathBuf>,
    /// Why the last copy could not be written.
    pub failure: Option<String>,
}

impl Recovery {
    pub fn new(path: &Path, model: &Model) -> Recovery {
        let slots: Vec<PathBuf> = (1..=SLOTS).map(|slot| beside(path, &format!("unsaved{slot}"))).collect();
        let mut offered: Vec<PathBuf> = slots.iter().filter(|slot| slot.is_file()).cloned().collect();
        // One that says what the file says has been saved since.
        offered.retain(|copy| fs::read(copy).ok() != model.to_bytes().ok() || fs::remove_file(copy).is_err());
        offered.sort_by_key(|copy| fs::metadata(copy).and_then(|about| about.modified()).ok());
        Recovery { slots, offered, ..Recovery::default() }
    }

    /// The newest copy that an earlier run left.
    pub fn offer(&self) -> Option<&Path> {
        self.offered.last().map(PathBuf::as_path)
    }

    /// Whether the model's file has been written since that copy was.
    pub fn is_outdated(&self, model: &Path) -> bool {
        let time = |path: &Path| fs::metadata(path).and_then(|about| about.modified()).ok();
        self.offer().is_some_and(|copy| time(model) > time(copy))
    }

    pub fn discard_offer(&mut self) {
        // One that cannot be removed is offered again at the next start.
        let _ = self.offered.pop().map(fs::remove_file);
    }

    /// Makes the copy that was offered this run's own, so that the edits are in some file at all times.
    pub fn adopt_offer(&mut self) {
        self.keep(None);
        self.own = self.offered.pop().map(|copy| (copy, String::new()));
    }

    /// Brings this run's copy up to date. None stands for no unsaved edits.
    pub fn keep(&mut self, unsaved: Option<&Model>) {
        let Some(model) = unsaved else {
            let _ = self.own.take().map(|(copy, _)| fs::remove_file(copy));
            self.failure = None;
            return;
        };
        if self.slots.is_empty() || self.own.as_ref().is_some_and(|(_, text)| text == model.text()) {
            return;
        }
        let free = || self.slots.iter().find(|slot| fs::symlink_metadata(slot).is_err()).cloned();
        let Some(copy) = self.own.as_ref().map(|(copy, _)| copy.clone()).or_else(free) else {
            self.failure = Some("too many earlier copies lie beside the model".into());
            return;
        };
        self.failure = model.save(&copy).err().map(|error| error.to_string());
        if self.failure.is_none() {
            self.own = Some((copy, model.text().into()));
        }
    }
}

//! The steps of a drag, on a handle or on a number's label.

use std::time::Instant;

use cellform_features::Handle;

use super::api::Editor;
use super::command::{Command, Sight, View};
use super::patch::Before;
use super::scene;
use crate::grip::snapped;
use crate::{Error, Grip};

/// A drag under way.
pub struct Hold {
    /// The numbers that it changes.
    pub names: Vec<String>,
    /// With where the pointer took hold, which tells one drag from the next. None for a drag on a label.
    grip: Option<(Sight, Grip)>,
    /// For a drag on a label.
    start: f64,
    /// A page that is closed in the middle of a drag never ends it.
    last_step: Instant,
    /// In the result view, what its steps are told against.
    pub before: Option<Before>,
}

/// After so many seconds without a step, a change on disk may end a drag.
const ABANDONED: u64 = 30;

impl Hold {
    pub fn is_abandoned(&self) -> bool {
        self.last_step.elapsed().as_secs() >= ABANDONED
    }
}

impl Editor {
    fn take_hold(&mut self, names: Vec<String>, grip: Option<(Sight, Grip)>, start: f64, view: View) {
        let solved = Some(self.session.preview.evaluation().solved()).filter(|_| view == View::Result);
        self.hold = Some(Hold {
            names,
            grip,
            start,
            last_step: Instant::now(),
            before: solved.and_then(Before::new),
        });
    }

    pub fn let_go(&mut self) -> Result<(), Error> {
        self.hold = None;
        self.session.preview.cancel()
    }

    pub fn handle(&self, selected: Option<&str>, key: &str) -> Result<Handle, Error> {
        let mut handles = selected.into_iter().flat_map(|feature| self.session.preview.handles(feature));
        handles
            .find(|handle| scene::handle_key(handle) == key)
            .ok_or_else(|| Error::request("that handle is gone"))
    }

    /// One step of a drag, which begins with its first.
    pub fn step(&mut self, command: Command, selected: Option<&str>, view: View) -> Result<(), Error> {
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
                    self.take_hold(names, grip, 0.0, view);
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
                    self.take_hold(vec![number], None, start, view);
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
}

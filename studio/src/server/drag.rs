//! The steps of a drag, on a handle or on a number's label.

use std::time::Instant;

use cellform_features::{Handle, ParameterId};

use super::api::Editor;
use super::command::{Command, Sight};
use super::patch::Before;
use super::scene;
use crate::crowding::{Room, UNASKED};
use crate::grip::snapped;
use crate::{Error, Grip, Preview};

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
    /// What its steps are told against.
    pub before: Option<Before>,
    /// The values of the last step, while that has placed the features and no more.
    pub unchecked: Option<Vec<(ParameterId, f64)>>,
    /// Whether the last step reached more than can be evaluated in a frame.
    pub is_wide: bool,
}

/// After so many seconds without a step, a change on disk may end a drag.
const ABANDONED: u64 = 30;
/// A step that reaches more solids than this cannot be evaluated and checked in the time of a frame.
const MOST_IN_A_FRAME: usize = 100;
/// So many new overlaps take seconds to evaluate, and a slip of the hand can make a hundred times as many.
const MOST_DRAGGED_OVERLAPS: usize = 10_000;

/// Whether the step that is not yet evaluated makes over `more` new pairs of solids overlap.
fn is_crowded(preview: &Preview, more: usize) -> bool {
    Room::around(preview.placed(false), more).is_some_and(|room| !room.holds(preview.placed(true)))
}

impl Hold {
    pub fn is_abandoned(&self) -> bool {
        self.last_step.elapsed().as_secs() >= ABANDONED
    }
}

impl Editor {
    fn take_hold(&mut self, names: Vec<String>, grip: Option<(Sight, Grip)>, start: f64) {
        let before = Before::new(self.session.preview.evaluation().solved());
        self.hold = Some(Hold {
            names,
            grip,
            start,
            last_step: Instant::now(),
            before,
            unchecked: None,
            is_wide: false,
        });
    }

    /// Ends a drag, and makes its values pending.
    pub fn release(&mut self) -> Result<(), Error> {
        let Some(hold) = self.hold.take() else { return Ok(()) };
        if hold.unchecked.is_some() && is_crowded(&self.session.preview, MOST_DRAGGED_OVERLAPS) {
            return Err(Error::request(
                "so many features would overlap that it may take minutes; type the value if you mean it",
            ));
        }
        hold.unchecked.map_or(Ok(()), |values| self.session.preview.drag(&values))?;
        self.session.release(hold.names)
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
    pub fn step(
        &mut self,
        command: Command,
        selected: Option<&str>,
        hurries: Option<bool>,
    ) -> Result<(), Error> {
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
                    self.take_hold(names, grip, 0.0);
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
                    self.take_hold(vec![number], None, start);
                }
                self.hold.iter().map(|hold| (id, snapped(hold.start, by, step))).collect()
            }
            _ => return Ok(()),
        };
        let Some(hold) = &mut self.hold else { return Ok(()) };
        hold.last_step = Instant::now();
        let preview = &mut self.session.preview;
        let stepped = preview.solve_ahead(&values);
        // Where these give no model, the last values that did stay.
        let values = match (&stepped, hold.unchecked.take()) {
            (Ok(()), _) => values,
            (Err(_), Some(last)) => preview.solve_ahead(&last).map(|()| last)?,
            (Err(_), None) => return stepped,
        };
        let solved = preview.placed(true);
        hold.is_wide =
            hold.before.as_ref().is_some_and(|before| before.solids_reached(solved) > MOST_IN_A_FRAME);
        let waits = hold.is_wide && hurries.is_some_and(|hurries| hurries || is_crowded(preview, UNASKED));
        hold.unchecked = waits.then(|| values.clone());
        if hold.unchecked.is_some() { stepped } else { preview.catch_up(&values).and(stepped) }
    }
}

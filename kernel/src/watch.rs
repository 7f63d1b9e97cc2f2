//! Following a long evaluation from another thread, and stopping it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use crate::Vec3;
use crate::error::{Check, Fault};

/// A cancellation switch and a progress report, for [`CellularModel::evaluate_watched`].
///
/// ```
/// use cellform_kernel::{CellularModel, Error, Frame, Nature, Shape, Solid, Watch};
///
/// let ball = [Solid::new(Shape::Sphere { radius: 1.0 }, Frame::IDENTITY, Nature::Add)];
/// let watch = Watch::new();
/// assert!(CellularModel::evaluate_watched(&ball, &watch).is_ok());
/// assert_eq!(watch.progress(), 1.0);
///
/// watch.cancel(); // Any thread may do this, at any time.
/// assert_eq!(CellularModel::evaluate_watched(&ball, &watch).err(), Some(Error::Cancelled));
/// ```
///
/// [`CellularModel::evaluate_watched`]: crate::CellularModel::evaluate_watched
#[derive(Debug, Default)]
pub struct Watch {
    is_cancelled: AtomicBool,
    /// The bits of an `f32`.
    progress: AtomicU32,
}

/// The steps of one attempt, in order.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Sheets,
    Cuts,
    RimVertices,
    TriplePoints,
    Edges,
    Loops,
    Nesting,
    Faces,
    Sums,
    Slivers,
    Radial,
    Cells,
    Check,
    Done,
}

/// The share of a typical evaluation that is over when each stage begins.
const STARTS: [f32; 15] = [0.0, 0.03, 0.08, 0.12, 0.2, 0.42, 0.5, 0.54, 0.64, 0.68, 0.7, 0.76, 0.9, 1.0, 1.0];
/// How many items of a stage pass between two reports.
const STRIDE: usize = 32;

impl Watch {
    /// One that is not cancelled.
    pub fn new() -> Watch {
        Watch::default()
    }

    /// Makes every evaluation that has this watch, now or later, end with
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Whether [`Watch::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    /// An estimate from 0 to 1 of how far the evaluation has come. A retry starts it again.
    pub fn progress(&self) -> f64 {
        f32::from_bits(self.progress.load(Relaxed)).into()
    }

    /// Says that a stage has done so many of its items, and fails if it is to stop.
    #[inline]
    pub(crate) fn report(&self, stage: Stage, done: usize, count: usize) -> Result<(), Fault> {
        if done.is_multiple_of(STRIDE) { self.report_now(stage, done, count) } else { self.proceed() }
    }

    /// As [`Watch::report`], for a caller that is not called for every item.
    pub(crate) fn report_now(&self, stage: Stage, done: usize, count: usize) -> Result<(), Fault> {
        let [start, end] = [0, 1].map(|next| STARTS[stage as usize + next]);
        let share = start + (end - start) * done as f32 / count.max(1) as f32;
        // Stages may run side by side. The bits of such numbers are in the same order as they are.
        match stage {
            Stage::Sheets => self.progress.store(share.to_bits(), Relaxed),
            _ => _ = self.progress.fetch_max(share.to_bits(), Relaxed),
        }
        self.proceed()
    }

    /// Fails if the evaluation is to stop.
    #[inline]
    pub(crate) fn proceed(&self) -> Result<(), Fault> {
        if self.is_cancelled() { Err(Check::Cancelled.at(Vec3::ZERO)) } else { Ok(()) }
    }

    pub(crate) fn begin(&self, stage: Stage) -> Result<(), Fault> {
        self.report(stage, 0, 1)
    }
}

//! Shares the items of a step among threads.
//!
//! A step is cut into chunks, and their results are merged in order. No result depends on where a
//! chunk ends, so the model is the same on any number of threads, and so is the first fault.

use std::ops::Range;
#[cfg(feature = "rayon")]
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
#[cfg(feature = "rayon")]
use std::time::{Duration, Instant};

use crate::error::Fault;
use crate::geometry::Form;
use crate::shape::boundary::{Boundary, PatchIndex};
use crate::watch::{Stage, Watch};

/// The most items between two reports to the watch, on one thread and on several. Joining chunks copies them.
const LONE_CHUNK: usize = 16_384;
#[cfg(feature = "rayon")]
const LARGEST_CHUNK: usize = 1024;
/// Items differ in cost, so each thread gets many chunks.
#[cfg(feature = "rayon")]
const CHUNKS_PER_THREAD: usize = 12;
/// How long a thread looks for the next step before it may sleep.
#[cfg(feature = "rayon")]
const PATIENCE: Duration = Duration::from_millis(2);
/// In pairs of planes. Waking a thread costs about a hundred of them.
const LEAST_SHARED_WORK: usize = 1000;

/// Whether an evaluation has more than one thread.
#[derive(Clone, Copy)]
pub struct Threads {
    #[cfg_attr(not(feature = "rayon"), expect(dead_code))]
    are_many: bool,
}

impl Threads {
    pub const ONE: Threads = Threads { are_many: false };

    /// Runs the steps for some pairs of patches, on rayon's pool if that is worth it. A caller that is
    /// on the pool already keeps it busy with whole evaluations, which share nothing.
    pub fn run<T: Send>(
        boundary: &Boundary,
        pairs: &[[PatchIndex; 2]],
        steps: impl FnOnce(Threads) -> T + Send,
    ) -> T {
        let weight = |patch: PatchIndex| match boundary.patches[patch].surface.form {
            Form::Plane => 1,
            form if form.is_cylinder() || form.is_sphere() => 3,
            _ => 12,
        };
        let work = pairs.iter().take(LEAST_SHARED_WORK).map(|&[a, b]| weight(a) * weight(b)).sum();
        Threads::run_for(work, steps)
    }

    /// The same, for as much work as so many pairs of planes are.
    pub fn run_for<T: Send>(work: usize, steps: impl FnOnce(Threads) -> T + Send) -> T {
        let is_large = work >= LEAST_SHARED_WORK;
        #[cfg(feature = "rayon")]
        if rayon::current_thread_index().is_none() && is_large && rayon::current_num_threads() > 1 {
            let is_done = AtomicBool::new(false);
            return rayon::scope(|scope| {
                let (owner, is_done) = (rayon::current_thread_index(), &is_done);
                scope.spawn(move |_| stay_awake(owner, is_done));
                let result = steps(Threads { are_many: true });
                is_done.store(true, Relaxed);
                result
            });
        }
        let _ = is_large;
        steps(Threads::ONE)
    }

    /// The results of two jobs.
    #[inline]
    pub fn both<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        #[cfg(feature = "rayon")]
        if self.are_many {
            return rayon::join(a, b);
        }
        (a(), b())
    }

    /// The results of two jobs, or the first one's fault before the second's.
    #[inline]
    pub fn try_both<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> Result<A, Fault> + Send,
        b: impl FnOnce() -> Result<B, Fault> + Send,
    ) -> Result<(A, B), Fault> {
        #[cfg(feature = "rayon")]
        if self.are_many {
            let (a, b) = rayon::join(a, b);
            return Ok((a?, b?));
        }
        Ok((a()?, b()?))
    }

    /// Does something quick to each of a stage's items, which is given with its place.
    #[inline]
    pub fn for_each_mut<T: Send>(
        self,
        (watch, stage): (&Watch, Stage),
        items: &mut [T],
        work: impl Fn(usize, &mut T) + Sync,
    ) -> Result<(), Fault> {
        watch.begin(stage)?;
        let some =
            |first: usize, items: &mut [T]| (first..).zip(items).for_each(|(place, item)| work(place, item));
        #[cfg(feature = "rayon")]
        if self.are_many {
            use rayon::prelude::*;
            items
                .par_chunks_mut(LARGEST_CHUNK)
                .enumerate()
                .for_each(|(k, chunk)| some(k * LARGEST_CHUNK, chunk));
            return Ok(());
        }
        some(0, items);
        Ok(())
    }

    /// What `work` makes of all numbers below `count`, in order, where nothing can fail and nobody watches.
    pub fn gather<T: Send>(self, count: usize, work: impl Fn(Range<usize>) -> Vec<T> + Sync) -> Vec<T> {
        let chunks = self.in_chunks((&Watch::new(), Stage::Done), (0..count, count), |chunk| Ok(work(chunk)));
        joined(chunks.unwrap_or_default())
    }

    /// What `work` makes of each chunk of `items`, in order. They are some of the `count` of a stage.
    pub fn in_chunks<T: Send>(
        self,
        (watch, stage): (&Watch, Stage),
        (items, count): (Range<usize>, usize),
        work: impl Fn(Range<usize>) -> Result<T, Fault> + Sync,
    ) -> Result<Vec<T>, Fault> {
        #[cfg(feature = "rayon")]
        if self.are_many {
            return share((watch, stage), (items, count), &work);
        }
        let mut results = Vec::with_capacity(items.len().div_ceil(LONE_CHUNK));
        for start in items.clone().step_by(LONE_CHUNK) {
            watch.report_now(stage, start, count)?;
            results.push(work(start..items.end.min(start + LONE_CHUNK))?);
        }
        Ok(results)
    }
}

/// Keeps a second thread at hand between the steps, many of which take less time than waking it does. Since its
/// patience ends, an evaluation that takes up another's job while it waits is never held for long.
#[cfg(feature = "rayon")]
fn stay_awake(owner: Option<usize>, is_done: &AtomicBool) {
    let mut last_work = Instant::now();
    while rayon::current_thread_index() != owner && !is_done.load(Relaxed) && last_work.elapsed() < PATIENCE {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_work = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
}

/// Each thread takes the next chunk, so those before a fault are all done, and few after it.
#[cfg(feature = "rayon")]
fn share<T: Send>(
    (watch, stage): (&Watch, Stage),
    (items, count): (Range<usize>, usize),
    work: &(dyn Fn(Range<usize>) -> Result<T, Fault> + Sync),
) -> Result<Vec<T>, Fault> {
    use std::sync::Mutex;
    use std::sync::atomic::AtomicUsize;

    let size = items.len().div_ceil(CHUNKS_PER_THREAD * rayon::current_num_threads()).clamp(1, LARGEST_CHUNK);
    let results: Vec<_> = items.clone().step_by(size).map(|_| Mutex::new(None)).collect();
    let (next, is_faulty) = (AtomicUsize::new(0), AtomicBool::new(false));
    on_threads(rayon::current_num_threads().min(results.len()), &|| {
        while !is_faulty.load(Relaxed) {
            let place = next.fetch_add(1, Relaxed);
            let Some(slot) = results.get(place) else { break };
            let start = items.start + place * size;
            let result =
                watch.report_now(stage, start, count).and_then(|()| work(start..items.end.min(start + size)));
            is_faulty.fetch_or(result.is_err(), Relaxed);
            if let Ok(mut slot) = slot.lock() {
                *slot = Some(result);
            }
        }
    });
    results.into_iter().map_while(|slot| slot.into_inner().ok().flatten()).collect()
}

#[cfg(feature = "rayon")]
fn on_threads(count: usize, job: &(dyn Fn() + Sync)) {
    if count > 1 {
        rayon::join(|| on_threads(count / 2, job), || on_threads(count - count / 2, job));
    } else {
        job();
    }
}

/// The items of all chunks.
pub fn joined<T>(chunks: Vec<Vec<T>>) -> Vec<T> {
    let count: usize = chunks.iter().map(Vec::len).sum();
    let mut chunks = chunks.into_iter();
    let mut all = chunks.next().unwrap_or_default();
    all.reserve_exact(count - all.len());
    chunks.for_each(|mut chunk| all.append(&mut chunk));
    all
}

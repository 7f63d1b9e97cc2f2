//! Long work, done without the GIL and given up at Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use cellform::kernel::Watch;
use cellform::sampling::Cancel;
use cellform::{AnyError, Result};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::raised;

/// How often Python gets to run its signal handlers.
const TICK: Duration = Duration::from_millis(40);
/// That of a main thread, on which the program does the same work.
const STACK_BYTES: usize = 8 << 20;

/// The switches that end work for which nobody waits any more.
#[derive(Default)]
pub struct Switches {
    pub watch: Watch,
    pub cancel: Cancel,
}

/// Does the work on a thread of its own. An interrupt raises at once, and the thread ends when the work
/// next looks at its switches. Work that does not look runs to its end, and its result is dropped.
pub fn patiently<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Switches) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (switches, (sender, mut receiver)) = (Arc::new(Switches::default()), channel());
    let lent = switches.clone();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work(&lent))))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(TICK)) {
            Ok(result) => return result.map_err(raised),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("Cellform has a bug, of which standard error tells"));
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| {
                switches.watch.cancel();
                switches.cancel.cancel();
                // The next call must not queue behind what is left of this one.
                *shared() = None;
            })?,
        }
    }
}

/// The pool for all cores, and the process that its threads are in. Rayon's global one would not outlive a fork.
/// It is locked only with the GIL held, so no fork finds it locked.
static SHARED: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

fn shared() -> MutexGuard<'static, Option<(u32, Arc<ThreadPool>)>> {
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    // The threads of a parent's pool are not here to be told to end.
    std::mem::forget(shared.take_if(|(process, _)| *process != std::process::id()));
    shared
}

fn pool(threads: Option<u16>) -> Result<Arc<ThreadPool>> {
    let build = |threads: u16| {
        let pool = ThreadPoolBuilder::new().num_threads(threads.into()).stack_size(STACK_BYTES).build();
        pool.map(Arc::new).map_err(|cause| AnyError::Usage(format!("cannot start threads: {cause}")))
    };
    match (threads, &mut *shared()) {
        (Some(0), _) => Err(AnyError::Usage("the number of threads must be 1 or more".into())),
        (Some(threads), _) => build(threads),
        (None, Some((_, pool))) => Ok(pool.clone()),
        (None, vacant) => Ok(vacant.insert((std::process::id(), build(0)?)).1.clone()),
    }
}

/// As [`patiently`], on so many threads or on all cores.
pub fn in_parallel<T: Send + 'static>(
    py: Python,
    threads: Option<u16>,
    work: impl FnOnce(&Switches) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = pool(threads).map_err(raised)?;
    patiently(py, move |switches| pool.install(|| work(switches)))
}

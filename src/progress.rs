//! A bar for an evaluation that takes long.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use cellform::kernel::Watch;
use cellform::{Evaluation, Model};
use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::Failure;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// Shows the bar on a terminal after a second. Nothing is written until the result is there, so
/// Ctrl-C is left to end the program at once.
pub fn evaluate(model: &Model) -> Result<Evaluation, Failure> {
    let (solved, watch) = (model.solve()?, &Watch::new());
    std::thread::scope(|scope| {
        let (_until_done, ticks) = channel::<()>();
        let is_running_after = move |wait| ticks.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
        if std::io::stderr().is_terminal() {
            scope.spawn(move || {
                if is_running_after(DELAY) {
                    let style = ProgressStyle::with_template("evaluating {bar:30} {pos}% {elapsed}");
                    let bar = ProgressBar::new(100)
                        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
                    while is_running_after(TICK) {
                        bar.set_position((100.0 * watch.progress()) as u64);
                    }
                    bar.finish_and_clear();
                }
            });
        }
        Ok(Evaluation::watched(solved, watch)?)
    })
}

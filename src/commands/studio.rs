//! `cellform studio`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cellform::studio::{Server, ServerOptions};
use serde_json::json;

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{note, print, print_json};

/// How long a warning about unsaved edits stands before the next interrupt gets another.
const SECOND_THOUGHTS: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or a STEP file
    file: PathBuf,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Print the address without opening a browser
    #[arg(long)]
    no_open: bool,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let mut options = ServerOptions::default();
    (options.port, options.settings) = (arguments.port.unwrap_or(0), shared.settings.clone());
    (options.strict, options.recovers, options.imports) = (shared.strict, true, true);
    let server = Arc::new(Server::bind(&arguments.file, &options)?);
    stop_on_interrupt(server.clone());
    let url = server.url();
    if shared.json {
        print_json(&json!({ "url": url }))?;
    } else {
        print(|out| {
            writeln!(out, "Editing {} at\n\n  {url}\n\nPress Ctrl+C to stop.", arguments.file.display())
        })?;
    }
    if !arguments.no_open && open::that_detached(&url).is_err() {
        note("warning: no browser could be started; open the address yourself");
    }
    server.run()?;
    Ok(Verdict::Fine)
}

/// The first interrupt only warns of any that are unsaved.
fn stop_on_interrupt(server: Arc<Server>) {
    let mut warned: Option<Instant> = None;
    // Without the handler an interrupt still ends the program.
    let _ = ctrlc::set_handler(move || {
        if warned.is_some_and(|when| when.elapsed() < SECOND_THOUGHTS) || !server.has_unsaved_edits() {
            server.tidy_up();
            std::process::exit(0);
        }
        note(
            "\nThere are unsaved edits. Save them in the browser, or press Ctrl+C again: the next start offers them.",
        );
        warned = Some(Instant::now());
    });
}

//! The `cellform` program, from its arguments to its exit status.

use std::ffi::OsString;

use clap::Parser;

use crate::commands::{self, Command, Shared};
use crate::failure::{self, Failure, report};

/// Evaluates, checks and repairs feature models.
#[derive(Parser)]
#[command(
    name = "cellform",
    version,
    after_help = "Exit status: 0 fine, 1 invalid model or no repair found, 2 bad input or usage, \
                  3 the kernel could not certify a result."
)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

/// Runs the program, once in a process. The first argument is its name.
pub fn run_program(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    match Arguments::try_parse_from(&arguments) {
        Ok(Arguments { command, shared }) => match commands::run(command, &shared) {
            Ok(verdict) => verdict as u8,
            Err(failure) => report(&failure, shared.json),
        },
        Err(error) if error.use_stderr() && arguments.iter().any(|argument| argument == "--json") => {
            let text = error.render().to_string();
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            report(&Failure::Usage(cause.trim().to_owned()), true)
        }
        Err(error) => {
            // There is nowhere left to say that the help could not be printed.
            let _ = error.print();
            if error.use_stderr() { failure::BAD_INPUT } else { 0 }
        }
    }
}

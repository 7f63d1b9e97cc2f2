//! The `cellform` program.

mod commands;
mod failure;
mod findings;
mod output;
mod progress;

use std::process::ExitCode;

use clap::Parser;

use commands::{Command, Shared};
use failure::Failure;

/// Evaluates, checks and repairs feature models.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 fine, 1 invalid model or no repair found, 2 bad input or usage, \
                  3 the kernel could not certify a result."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

fn main() -> ExitCode {
    match Arguments::try_parse() {
        Ok(Arguments { command, shared }) => match commands::run(command, &shared) {
            Ok(verdict) => verdict.into(),
            Err(failure) => failure.report(shared.json),
        },
        Err(error) if error.use_stderr() && std::env::args_os().any(|argument| argument == "--json") => {
            let text = error.render().to_string();
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            Failure::Usage(cause.trim().to_owned()).report(true)
        }
        Err(error) => {
            // There is nowhere left to say that the help could not be printed.
            let _ = error.print();
            ExitCode::from(if error.use_stderr() { failure::BAD_INPUT } else { 0 })
        }
    }
}

//! `cellform completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    // Into memory first, since the generator panics when it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut crate::program::Arguments::command(),
        "cellform",
        &mut script,
    );
    if shared.json {
        print_json(
            &json!({ "shell": arguments.shell.to_string(), "script": String::from_utf8_lossy(&script) }),
        )?;
    } else {
        print(|out| out.write_all(&script))?;
    }
    Ok(Verdict::Fine)
}

//! The `geodatum` command as one call, for a package that ships it under its own launcher.

mod commands;
mod console;
mod deliver;
mod failure;
mod input;
mod interrupt;
mod output;
mod progress;
mod stream;

use std::ffi::OsString;

use clap::Parser;

use crate::commands::Arguments;
use crate::failure::Failure;

/// Runs the command, whose own name is the first argument, and gives its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    console::quieten_handled_panics();
    let result = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.run(),
        Err(problem) if problem.use_stderr() => {
            console::usage(&problem.render().to_string());
            return 2;
        }
        Err(help) => help
            .print()
            .map_err(|error| output::standard().failure(&error).into()),
    };
    result.map_or_else(Failure::report, |()| 0)
}

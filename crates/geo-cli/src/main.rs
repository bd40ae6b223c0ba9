//! The `geodatum` command.

mod commands;
mod console;
mod control;
mod deliver;
mod failure;
mod grids;
mod interrupt;
mod output;
mod progress;
mod reading;
mod values;
mod writing;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Arguments;
use crate::failure::Failure;

fn main() -> ExitCode {
    console::quieten_handled_panics();
    let result = match Arguments::try_parse() {
        Ok(arguments) => arguments.run(),
        Err(problem) if problem.use_stderr() => {
            console::usage(&problem.render().to_string());
            return ExitCode::from(2);
        }
        Err(help) => help
            .print()
            .map_err(|error| output::standard().failure(&error).into()),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

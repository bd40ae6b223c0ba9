//! The `geodatum` command.

mod commands;
mod console;
mod control;
mod failure;
mod interrupt;
mod output;
mod points;
mod progress;
mod report;
mod saved;
mod shifts;
mod systems;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::failure::Failure;

/// Fit, check and apply coordinate transformations.
#[derive(Debug, Parser)]
#[command(name = "geodatum", version, propagate_version = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  geodatum fit source.csv target.csv --save fit.json
  geodatum apply fit.json points.csv
  geodatum export fit.json --format proj
  geodatum calibrate gnss.csv site.csv --source-crs wgs84 --report site.html
  geodatum convert --from wgs84 --to sk42/gk7 points.csv -o grid.csv
  geodatum crs pulkovo zone 7

Results go to standard output, and notes and warnings to standard error.
Exit status: 0 done, 1 bad data, 2 bad usage.";

fn main() -> ExitCode {
    console::quieten_handled_panics();
    let result = match Arguments::try_parse() {
        Ok(arguments) => arguments.command.run(),
        Err(problem) if problem.use_stderr() => {
            console::usage(&problem.render().to_string());
            return ExitCode::from(2);
        }
        Err(help) => help
            .print()
            .map_err(|error| Failure::writing("standard output", &error)),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

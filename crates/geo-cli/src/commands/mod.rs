//! The subcommands.

mod completions;
mod convert;
mod crs;

use clap::Subcommand;

use crate::failure::Failure;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Convert points from one coordinate system to another
    Convert(convert::Convert),
    /// Search for coordinate systems, or describe one with its datum shifts
    Crs(crs::Query),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self) -> Result<(), Failure> {
        match self {
            Self::Convert(command) => command.run(),
            Self::Crs(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}

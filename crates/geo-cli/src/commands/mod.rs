//! The subcommands.

mod apply;
mod completions;
mod convert;
mod crs;
mod crs_heights;
mod crs_shift;
mod define;
mod export;
mod fit;
mod network;

use clap::{CommandFactory, Parser, Subcommand};

use crate::failure::Failure;

/// Fit, check and apply coordinate transformations.
#[derive(Debug, Parser)]
#[command(name = "geodatum", version, propagate_version = true, after_help = EXAMPLES)]
pub(crate) struct Arguments {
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

#[derive(Debug, Subcommand)]
enum Command {
    /// Fit a transformation to points known in two systems
    Fit(fit::Fit),
    /// Calibrate GNSS positions to a local grid, or recover the grid's projection
    Calibrate(fit::Calibrate),
    /// Adjust many scans or models together, through the points that they share
    Block(network::Block),
    /// Find which points have moved between two surveys
    Compare(network::Compare),
    /// Type a transformation: a scale from grid to ground, or a matrix
    Define(define::Define),
    /// Transform points with a saved fit or calibration
    Apply(apply::Apply),
    /// Convert points from one coordinate system to another
    Convert(convert::Convert),
    /// Write a saved fit or calibration for PROJ, GDAL, QGIS or MapInfo
    Export(export::Export),
    /// Search for coordinate systems, or describe one with its datum shifts
    Crs(crs::Query),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Completions),
}

impl Arguments {
    pub(crate) fn run(self) -> Result<(), Failure> {
        match self.command {
            Command::Fit(command) => command.run(),
            Command::Calibrate(command) => command.run(),
            Command::Block(command) => command.run(),
            Command::Compare(command) => command.run(),
            Command::Define(command) => command.run(),
            Command::Apply(command) => command.run(),
            Command::Export(command) => command.run(),
            Command::Convert(command) => command.run(),
            Command::Crs(command) => command.run(),
            Command::Completions(command) => command.run(Self::command()),
        }
    }
}

//! The subcommands.

mod apply;
mod calibrate;
mod completions;
mod convert;
mod crs;
mod export;
mod fit;

use clap::Subcommand;

use crate::failure::Failure;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Fit a transformation to points known in two systems
    Fit(fit::Fit),
    /// Calibrate GNSS positions to a local grid, or recover the grid's projection
    Calibrate(calibrate::Calibrate),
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

impl Command {
    pub(crate) fn run(self) -> Result<(), Failure> {
        match self {
            Self::Fit(command) => command.run(),
            Self::Calibrate(command) => command.run(),
            Self::Apply(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Crs(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}

//! The input and the output of the commands that transform a file.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use geo_workflow::options::{ReadingOptions, WritingOptions};
use geo_workflow::{Observer, Output, Points};

use crate::failure::Failure;
use crate::{input, output};

/// Flatten it after the command's own flags.
#[derive(Debug, Args)]
pub(crate) struct StreamArguments {
    /// The points: text, .xlsx, .xls, .ods, Leica GSI, GeoJSON, GPX, KML, LAS, LAZ, PLY, DXF, LandXML or a shapefile [default: standard input]
    input: Option<PathBuf>,

    /// Write here, once the whole run has succeeded; the ending chooses the format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    writing: WritingOptions,
}

impl StreamArguments {
    pub(crate) fn observer(&self) -> Observer {
        let is_shown = output::is_terminal(self.output.as_deref());
        input::observer(is_shown || input::is_typed(self.input.as_deref()))
    }

    pub(crate) fn open(self) -> Result<(Points, Output<'static>), Failure> {
        let output = output::open(self.output.as_deref())?.options(self.writing);
        Ok((
            input::points(self.input.as_deref()).options(self.reading),
            output,
        ))
    }
}

pub(crate) fn threads_of_environment() -> Option<NonZero<usize>> {
    std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok()
}

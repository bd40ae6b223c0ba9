//! The flags of the commands that transform a file and write its points.

use std::num::NonZero;
use std::path::PathBuf;

use clap::{Args, ValueEnum, value_parser};
use geo_io::{Columns, LengthUnit, OutputFormat};
use geo_workflow::{Observer, Output, Points};

use crate::failure::Failure;
use crate::output;
use crate::reading::{self, Angles, OwnFlags, ReadArguments};
use crate::values::length_unit;

/// The input, and the flags, of a command that transforms a file. Flatten it after the command's own.
#[derive(Debug, Args)]
pub(crate) struct StreamArguments {
    /// The points: text, .xlsx, .xls, .ods, Leica GSI, GeoJSON, GPX, KML, LAS or LAZ [default: standard input]
    input: Option<PathBuf>,

    /// How many threads to use, at most 8; the output is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,

    #[command(flatten)]
    read: ReadArguments,

    #[command(flatten)]
    write: WriteArguments,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Writing points")]
struct WriteArguments {
    /// Write here, once the whole run has succeeded; .xlsx, .geojson, .kml, .las and .laz choose those formats
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Decimals of metres; degrees get five more, and seconds two more
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u8).range(..=20))]
    decimals: u8,

    /// How to write angles: 55.505, 55°30′18″N, 55.3018, 5530.3N or 61.6722
    #[arg(long, value_name = "FORM", default_value = "decimal")]
    output_angles: Angles,

    /// The order of the columns written, such as id,n,e,h; the others follow
    #[arg(long, value_name = "LIST")]
    output_columns: Option<Columns>,

    /// Write CSV without the line of names
    #[arg(long)]
    no_header: bool,

    /// The unit of the heights written [default: the target's]
    #[arg(long, value_name = "UNIT", value_parser = length_unit())]
    output_height_unit: Option<LengthUnit>,

    /// The form of CSV; excel-ru has semicolons, decimal commas and a byte-order mark
    #[arg(long, value_name = "NAME")]
    dialect: Option<Dialect>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Dialect {
    Csv,
    ExcelRu,
}

impl StreamArguments {
    pub(crate) fn points(&self) -> Points {
        self.read
            .points(self.input.as_deref(), &OwnFlags::default())
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.read.strict
    }

    pub(crate) fn threads(&self) -> Option<NonZero<usize>> {
        let from_environment = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
        self.threads.or_else(from_environment)
    }

    pub(crate) fn observer(&self) -> Observer {
        let is_shown = output::is_terminal(self.write.output.as_deref());
        reading::observer(is_shown || reading::is_typed(self.input.as_deref()))
    }

    pub(crate) fn output(&self) -> Result<Output<'static>, Failure> {
        let write = &self.write;
        let mut output = output::open(write.output.as_deref())?
            .decimals(write.decimals)
            .angles(write.output_angles.into());
        if let Some(columns) = &write.output_columns {
            output = output.columns(columns.clone());
        }
        if write.no_header {
            output = output.no_header();
        }
        if let Some(unit) = write.output_height_unit {
            output = output.height_unit(unit);
        }
        Ok(match write.dialect {
            Some(Dialect::Csv) => output.format(OutputFormat::Csv),
            Some(Dialect::ExcelRu) => output.format(OutputFormat::ExcelRu),
            None => output,
        })
    }
}

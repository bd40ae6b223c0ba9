//! The flags for writing point files.

use std::path::PathBuf;

use clap::{Args, ValueEnum, value_parser};
use geo_io::{CoordinateKind, OutputFormat, WriteOptions};

use super::read::Angles;
use crate::console;
use crate::failure::Failure;
use crate::output::Output;

#[derive(Debug, Args)]
#[command(next_help_heading = "Writing points")]
pub(crate) struct WriteArguments {
    /// Write here, once the whole run has succeeded; .xlsx and .geojson choose those formats
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Decimals of metres; degrees get five more, and seconds two more
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u8).range(..=20))]
    decimals: u8,

    /// How to write angles: 55.505, 55°30′18″N or 55.3018
    #[arg(long, value_name = "FORM", default_value = "decimal")]
    output_angles: Angles,

    /// The form of CSV; excel-ru has semicolons, decimal commas and a byte-order mark
    #[arg(long, value_name = "NAME")]
    dialect: Option<Dialect>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Dialect {
    Csv,
    ExcelRu,
}

impl WriteArguments {
    pub(super) fn format(&self) -> Result<OutputFormat, Failure> {
        let path = self.output.as_deref();
        let extension = path
            .and_then(|path| path.extension())
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        if [
            "xls", "ods", "gsi", "points", "shp", "gpkg", "kml", "gpx", "dxf",
        ]
        .contains(&extension.as_str())
        {
            return Err(Failure::usage(format!(
                "points cannot be written as .{extension}; name the output .csv, .xlsx or .geojson"
            )));
        }
        match (
            path.and_then(OutputFormat::from_path),
            self.dialect,
            self.output_angles,
        ) {
            (Some(_), Some(_), _) => Err(Failure::usage(format!(
                "--dialect is for CSV, not for .{extension}; leave it out"
            ))),
            (Some(OutputFormat::GeoJson), _, Angles::Dms | Angles::Packed) => Err(Failure::usage(
                "GeoJSON holds only decimal degrees; leave out --output-angles",
            )),
            (Some(format), ..) => Ok(format),
            (None, Some(Dialect::ExcelRu), _) => Ok(OutputFormat::ExcelRu),
            (None, ..) => Ok(OutputFormat::Csv),
        }
    }

    pub(super) fn options(&self, kind: CoordinateKind) -> Result<WriteOptions, Failure> {
        if kind == CoordinateKind::Geodetic && matches!(self.output_angles, Angles::Packed) {
            console::note(
                "packed angles look like decimal degrees; read them back with --angles packed",
            );
        }
        let options = WriteOptions::new(kind).with_format(self.format()?);
        Ok(options
            .with_decimals(self.decimals)
            .with_angles(self.output_angles.into()))
    }

    pub(super) fn open(&self) -> Result<Output, Failure> {
        Output::open(self.output.as_deref())
    }
}

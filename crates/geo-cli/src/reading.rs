//! The flags for reading point files.

use std::io::{self, IsTerminal};
use std::path::Path;

use clap::{Args, ValueEnum};
use geo_crs::fit::Solution;
use geo_io::{AngleFormat, Columns, DecimalMark, Encoding, LengthUnit, ReadOptions};
use geo_workflow::{Observer, Points};

use crate::failure::Failure;
use crate::output::named_file;
use crate::values::length_unit;
use crate::{console, progress};

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading points")]
pub(crate) struct ReadArguments {
    /// What the columns hold, whatever the header says, such as id,n,e,h; - passes over a column
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<Columns>,

    /// What bare numbers in columns of angles are: 55.505, 55.3018 (packed), 5530.3 (nmea) or grads
    #[arg(long, value_name = "FORM")]
    angles: Option<Angles>,

    /// The unit of the input's positions, and of its heights unless they have their own [default: the header's, or the system's]
    #[arg(long, value_name = "UNIT", value_parser = length_unit())]
    unit: Option<LengthUnit>,

    /// The unit of the input's heights [default: the header's, or the system's]
    #[arg(long, value_name = "UNIT", value_parser = length_unit())]
    height_unit: Option<LengthUnit>,

    /// The text's encoding, such as cp1251, cp866 or utf-16le [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// The decimal mark, for numbers such as 1,234 [default: detected]
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<Decimal>,

    /// A workbook's sheet, by name or by number from 1 [default: the first with points]
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,

    /// List the rows that cannot be read or converted, and go on
    #[arg(long)]
    skip_bad: bool,

    /// Refuse the input wherever a second reading of it would give other coordinates
    #[arg(long)]
    pub(crate) strict: bool,
}

/// What flags such as `--source-columns` say of one file. It outranks the flags for all files.
#[derive(Debug, Default)]
pub(crate) struct OwnFlags<'a> {
    pub(crate) columns: Option<&'a Columns>,
    /// For the file's points, and for the target's if it holds pairs.
    pub(crate) units: [Option<LengthUnit>; 2],
    pub(crate) height_units: [Option<LengthUnit>; 2],
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(crate) enum Angles {
    Decimal,
    Dms,
    Packed,
    Nmea,
    #[value(alias = "gon", alias = "grad")]
    Grads,
}

impl From<Angles> for AngleFormat {
    fn from(angles: Angles) -> Self {
        match angles {
            Angles::Decimal => Self::Decimal,
            Angles::Dms => Self::Dms,
            Angles::Packed => Self::Packed,
            Angles::Nmea => Self::Nmea,
            Angles::Grads => Self::Grads,
        }
    }
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

impl ReadArguments {
    /// The points of a file, or of standard input for none or `-`.
    pub(crate) fn points(&self, path: Option<&Path>, own: &OwnFlags<'_>) -> Points {
        let points = named_file(path).map_or_else(standard_input, Points::file);
        points.options(self.options(own))
    }

    fn options(&self, own: &OwnFlags<'_>) -> ReadOptions {
        let mut options = ReadOptions::new()
            .with_skip_bad(self.skip_bad)
            .with_pair_units(own.units.map(|own| own.or(self.unit)))
            .with_pair_height_units(own.height_units.map(|own| own.or(self.height_unit)));
        if let Some(columns) = own.columns.or(self.columns.as_ref()) {
            options = options.with_columns(columns.clone());
        }
        if let Some(angles) = self.angles {
            options = options.with_angles(angles.into());
        }
        if let Some(encoding) = self.encoding {
            options = options.with_encoding(encoding);
        }
        if let Some(mark) = self.decimal_mark {
            options = options.with_decimal_mark(match mark {
                Decimal::Point => DecimalMark::Point,
                Decimal::Comma => DecimalMark::Comma,
            });
        }
        if let Some(sheet) = &self.sheet {
            options = options.with_sheet(sheet);
        }
        options
    }
}

fn standard_input() -> Points {
    if io::stdin().is_terminal() {
        let end = if cfg!(windows) {
            "Ctrl-Z and Enter"
        } else {
            "Ctrl-D"
        };
        console::note(format!(
            "waiting for points on standard input; end them with {end}, or name a file"
        ));
    }
    Points::reader("standard input", io::stdin())
}

/// Whether the user types the points of this input.
pub(crate) fn is_typed(path: Option<&Path>) -> bool {
    named_file(path).is_none() && io::stdin().is_terminal()
}

/// Prints a job's diagnostics. A long read shows a bar, unless points come or go on the terminal.
pub(crate) fn observer(points_on_terminal: bool) -> Observer {
    let observer = Observer::new().on_diagnostic(console::tell);
    if io::stderr().is_terminal() && !points_on_terminal {
        observer.on_progress(progress::listener())
    } else {
        observer
    }
}

/// Reads a FIT.json, or standard input for `-`.
pub(crate) fn saved_fit(path: &Path, grids: &geo_crs::GridFolders) -> Result<Solution, Failure> {
    Ok(match named_file(Some(path)) {
        Some(path) => geo_workflow::load_fit_with_grids(path, grids)?,
        None => geo_workflow::read_fit_with_grids("standard input", io::stdin(), grids)?,
    })
}

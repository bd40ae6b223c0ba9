//! The flags for reading point files.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use clap::{Args, ValueEnum};
use geo_io::{AngleFormat, Columns, DecimalMark, Encoding, Input, ReadOptions};

use crate::console;
use crate::failure::Failure;
use crate::progress::Progress;

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading points")]
pub(crate) struct ReadArguments {
    /// What the columns hold, whatever the header says, such as id,n,e,h; - passes over a column
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<Columns>,

    /// How angles are written; only packed DD.MMSS cannot be detected
    #[arg(long, value_name = "FORM")]
    angles: Option<Angles>,

    /// The text's encoding, such as cp1251, cp866 or utf-16le [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// The decimal mark, for numbers such as 1,234 [default: detected]
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<Mark>,

    /// A workbook's sheet, by name or by number from 1 [default: the first with points]
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,

    /// List the rows that cannot be read or converted, and go on
    #[arg(long)]
    skip_bad: bool,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(super) enum Angles {
    Decimal,
    Dms,
    Packed,
}

impl From<Angles> for AngleFormat {
    fn from(angles: Angles) -> Self {
        match angles {
            Angles::Decimal => Self::Decimal,
            Angles::Dms => Self::Dms,
            Angles::Packed => Self::Packed,
        }
    }
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

impl ReadArguments {
    /// The options for one file. Its own columns, as from `--source-columns`, outrank `--columns`.
    pub(crate) fn options(&self, own_columns: Option<&Columns>) -> ReadOptions {
        let mut options = ReadOptions::new().with_skip_bad(self.skip_bad);
        if let Some(columns) = own_columns.or(self.columns.as_ref()) {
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
                Mark::Point => DecimalMark::Point,
                Mark::Comma => DecimalMark::Comma,
            });
        }
        if let Some(sheet) = &self.sheet {
            options = options.with_sheet(sheet);
        }
        options
    }
}

/// Opens a file, or standard input for none or `-`. With `progress`, a long read shows a bar on a terminal.
pub(crate) fn open(path: Option<&Path>, progress: bool) -> Result<Input, Failure> {
    let progress = progress && io::stderr().is_terminal();
    let Some(path) = path.filter(|&path| path != "-") else {
        let typed = io::stdin().is_terminal();
        if typed {
            let end = if cfg!(windows) {
                "Ctrl-Z and Enter"
            } else {
                "Ctrl-D"
            };
            console::note(format!(
                "waiting for points on standard input; end them with {end}, or name a file"
            ));
        }
        return Ok(input(
            "standard input",
            io::stdin(),
            None,
            progress && !typed,
        ));
    };
    let name = path.display().to_string();
    let file =
        File::open(path).map_err(|error| Failure::data(format!("cannot read {name}: {error}")))?;
    let size = file
        .metadata()
        .ok()
        .filter(|found| found.is_file())
        .map(|found| found.len());
    Ok(input(&name, file, size, progress))
}

fn input(
    name: &str,
    bytes: impl Read + Send + 'static,
    size: Option<u64>,
    progress: bool,
) -> Input {
    if progress {
        Input::new(name, Progress::new(bytes, size))
    } else {
        Input::new(name, bytes)
    }
}

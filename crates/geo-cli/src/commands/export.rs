//! `geodatum export`

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use geo_workflow::options::{ExportOptions, GridOptions};

use crate::failure::Failure;
use crate::{console, input, output};

#[derive(Debug, Args)]
#[command(after_help = "\
A format with the small-angle matrix gets parameters refitted to it, and a note gives the loss.
Only ntv2, geotiff, gtx and tinshift hold a distortion field; they lose under 5 mm, and say how much.

Examples:
  geodatum export fit.json --format proj
  geodatum export fit.json --format towgs84
  geodatum export site.json --format wkt2 -o site.wkt
  geodatum export fit.json --format ntv2 -o fit.gsb")]
pub(crate) struct Export {
    /// A result that fit or calibrate saved
    #[arg(value_name = "FIT.json")]
    fit: PathBuf,

    #[command(flatten)]
    options: ExportOptions,

    /// Write here, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    grids: GridOptions,
}

impl Export {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let (solution, path) = (
            input::saved_fit(&self.fit, &self.grids)?,
            self.output.as_deref(),
        );
        if self.options.format.is_binary() && output::is_terminal(path) {
            return Err(Failure::usage(
                "this format is not text; name a file with -o",
            ));
        }
        let exported = geo_workflow::export(&solution, &self.options);
        let told = exported
            .as_ref()
            .map_or_else(|error| error.earlier(), |done| &done.diagnostics);
        told.iter().for_each(console::tell);
        let (exported, mut output) = (exported?, output::open(path)?);
        output.spare(solution.files().chain(output::named_file(Some(&self.fit))))?;
        output
            .write_all(&exported.bytes)
            .map_err(|error| output.failure(&error))?;
        Ok(output.finish()?)
    }
}

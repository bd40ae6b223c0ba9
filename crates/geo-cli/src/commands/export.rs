//! `geodatum export`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use geo_crs::fit::ExportFormat;

use crate::failure::Failure;
use crate::grids::FolderArguments;
use crate::{console, output, reading};

#[derive(Debug, Args)]
#[command(after_help = "\
A format with the small-angle matrix gets parameters refitted to it, and a note gives the loss.

Examples:
  geodatum export fit.json --format proj
  geodatum export fit.json --format towgs84
  geodatum export site.json --format wkt2 -o site.wkt")]
pub(crate) struct Export {
    /// A result that fit or calibrate saved
    #[arg(value_name = "FIT.json")]
    fit: PathBuf,

    /// What to write
    #[arg(long)]
    format: Format,

    /// Write here, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    grids: FolderArguments,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Format {
    /// One PROJ operation from the source to the target, for cct and pyproj
    Proj,
    /// The +towgs84 word of a datum fit
    Towgs84,
    /// The local system bound to WGS 84, or the calibrated grid
    Wkt2,
    /// A MapInfo CoordSys line
    Mapinfo,
}

impl Export {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let solution = reading::saved_fit(&self.fit, &self.grids.folders())?;
        geo_workflow::doubts_about(&solution)
            .iter()
            .for_each(console::tell);
        let export = solution.export(match self.format {
            Format::Proj => ExportFormat::Proj,
            Format::Towgs84 => ExportFormat::Towgs84,
            Format::Wkt2 => ExportFormat::Wkt2,
            Format::Mapinfo => ExportFormat::MapInfo,
        })?;
        export.notes.iter().for_each(console::note);
        if let Some(loss) = export.loss {
            console::note(format!(
                "refitted to the small-angle matrix; the loss over the control points is at most {loss:.5}"
            ));
        }
        output::write(self.output.as_deref(), &(export.text + "\n"))
    }
}

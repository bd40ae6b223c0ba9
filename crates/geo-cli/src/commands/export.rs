//! `geodatum export`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use geo_crs::fit::{ExportFormat, GridFormat, Solution, Spacing};

use crate::failure::Failure;
use crate::grids::FolderArguments;
use crate::{console, output, reading};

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

    /// What to write
    #[arg(long)]
    format: Format,

    /// The distance between a grid's nodes, such as 30sec, 0.1deg or 500m [default: the widest that loses under 5 mm]
    #[arg(long, value_name = "STEP")]
    spacing: Option<Spacing>,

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
    /// The same in PROJJSON
    Projjson,
    /// The same in WKT1, for older programs; it cannot hold a site calibration
    Wkt1,
    /// A MapInfo CoordSys line
    Mapinfo,
    /// An NTv2 grid of shifts between two named systems
    Ntv2,
    /// The same as PROJ's Geodetic TIFF; for a calibration or a field of heights, as gtx
    Geotiff,
    /// A grid of the source's heights less the target's, like a geoid
    Gtx,
    /// PROJ's triangles, from the source's coordinates to the target's
    Tinshift,
    /// A 4 × 4 matrix, for CloudCompare, PDAL and Metashape
    Matrix,
}

impl Export {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let solution = reading::saved_fit(&self.fit, &self.grids.folders())?;
        geo_workflow::doubts_about_exports(&solution)
            .iter()
            .for_each(console::tell);
        let format = match self.format {
            Format::Ntv2 => return self.grid(&solution, GridFormat::Ntv2),
            Format::Geotiff => return self.grid(&solution, GridFormat::GeoTiff),
            Format::Gtx => return self.grid(&solution, GridFormat::Gtx),
            Format::Tinshift => return self.grid(&solution, GridFormat::Tinshift),
            Format::Proj => ExportFormat::Proj,
            Format::Towgs84 => ExportFormat::Towgs84,
            Format::Wkt2 => ExportFormat::Wkt2,
            Format::Wkt1 => ExportFormat::Wkt1,
            Format::Projjson => ExportFormat::ProjJson,
            Format::Matrix => ExportFormat::Matrix,
            Format::Mapinfo => ExportFormat::MapInfo,
        };
        if self.spacing.is_some() {
            return Err(Failure::usage(
                "--spacing is for the formats ntv2, geotiff and gtx; leave it out",
            ));
        }
        let export = solution.export(format)?;
        geo_workflow::remarks_on(&solution, format, &export)
            .iter()
            .for_each(console::tell);
        output::write(self.output.as_deref(), export.text + "\n")
    }

    fn grid(&self, solution: &Solution, format: GridFormat) -> Result<(), Failure> {
        let path = self.output.as_deref();
        if format != GridFormat::Tinshift && output::is_terminal(path) {
            return Err(Failure::usage(
                "this format is not text; name a file with -o",
            ));
        }
        let export = solution.export_grid(format, self.spacing)?;
        export
            .remarks
            .iter()
            .for_each(|remark| console::tell(&remark.into()));
        output::write(path, export.bytes)
    }
}

//! Writing a solution for other programs.

use geo_crs::fit::{ExportFormat, GridFormat, Solution};
use geo_diagnostic::{Diagnostic, Opt, message};

use crate::error::Error;
use crate::journal::Journal;
use crate::observer::Observer;
use crate::options::{ExportOptions, ExportTarget};
use crate::saved;

/// A solution as another program reads it.
#[derive(Debug, Clone)]
pub struct Exported {
    /// The whole file. Text ends with a line break.
    pub bytes: Vec<u8>,
    /// What the export assumed or lost.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes a fit or a calibration for PROJ, GDAL, QGIS or MapInfo.
///
/// # Errors
/// If the format cannot hold the solution, or its verdict is bad and `bad-fit` is not accepted.
pub fn export(solution: &Solution, options: &ExportOptions) -> Result<Exported, Error> {
    let job = |journal: &Journal<'_>| {
        journal.tell_all(saved::doubts_about(solution));
        journal.check()?;
        let text = |format| {
            if options.spacing.is_some() {
                return Err(Error::usage(message![
                    Opt::Spacing,
                    " is for the formats ntv2, geotiff and gtx; leave it out"
                ]));
            }
            let export = solution.export(format)?;
            journal.tell_all(export.notes);
            Ok((export.text + "\n").into_bytes())
        };
        let grid = |format| {
            let export = solution.export_grid(format, options.spacing)?;
            journal.tell_all(export.remarks);
            Ok(export.bytes)
        };
        match options.format {
            ExportTarget::Proj => text(ExportFormat::Proj),
            ExportTarget::Towgs84 => text(ExportFormat::Towgs84),
            ExportTarget::Wkt2 => text(ExportFormat::Wkt2),
            ExportTarget::Wkt1 => text(ExportFormat::Wkt1),
            ExportTarget::Projjson => text(ExportFormat::ProjJson),
            ExportTarget::Matrix => text(ExportFormat::Matrix),
            ExportTarget::Mapinfo => text(ExportFormat::MapInfo),
            ExportTarget::Ntv2 => grid(GridFormat::Ntv2),
            ExportTarget::Geotiff => grid(GridFormat::GeoTiff),
            ExportTarget::Gtx => grid(GridFormat::Gtx),
            ExportTarget::Tinshift => grid(GridFormat::Tinshift),
        }
    };
    let (bytes, diagnostics) = Journal::keep(&Observer::new(), &options.stops, job)?;
    Ok(Exported { bytes, diagnostics })
}

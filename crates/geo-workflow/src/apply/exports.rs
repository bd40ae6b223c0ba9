//! Writing a solution for other programs, and telling where they would take points otherwise than
//! `apply` does.

use geo_crs::fit::{Export, ExportFormat, GridFormat, Solution};
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::axes::is_north_first_map;
use super::way::Way;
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
/// If the format cannot hold the solution.
pub fn export(solution: &Solution, options: &ExportOptions) -> Result<Exported, Error> {
    let job = |journal: &Journal<'_>| {
        journal.tell_all(doubts_about_exports(solution));
        let text = |format| {
            if options.spacing.is_some() {
                return Err(Error::usage(message![
                    Opt::Spacing,
                    " is for the formats ntv2, geotiff and gtx; leave it out"
                ]));
            }
            let export = solution.export(format)?;
            journal.tell_all(remarks_on(solution, format, &export));
            Ok((export.text + "\n").into_bytes())
        };
        let grid = |format| {
            let export = solution.export_grid(format, options.spacing)?;
            journal.tell_all(&export.remarks);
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

/// What whoever uses any export of a solution must know: that it mirrors two named systems, or
/// that its files had other units than the export has.
fn doubts_about_exports(solution: &Solution) -> Vec<Diagnostic> {
    let of_side = |(side, is_source): (&str, bool)| {
        let units = Way::new(solution, is_source).usual_output_units().ok()?;
        let differences = units.differences()?;
        Some(Diagnostic::warning(
            Code::ExportUnits,
            format!(
                "the export has the {side}'s {differences} as in the fit's own file; convert them, or move the points with apply"
            ),
        ))
    };
    let of_units = [("source", true), ("target", false)].map(of_side);
    let doubts = saved::doubts_about(solution).into_iter();
    doubts.chain(of_units.into_iter().flatten()).collect()
}

/// What an export of a solution in this format assumed or lost.
fn remarks_on(solution: &Solution, format: ExportFormat, export: &Export) -> Vec<Diagnostic> {
    let notes = (export.notes.iter())
        .map(|note| Diagnostic::note(Code::ExportAssumed, crate::setting::typed(note)));
    let loss = export.loss.map(|loss| {
        let text = format!("refitted to the small-angle matrix; the loss over the control points is at most {loss:.5}");
        Diagnostic::note(Code::ExportRefitted, text)
    });
    let way = Way::new(solution, false);
    let names_axes = !matches!(format, ExportFormat::Proj | ExportFormat::Matrix);
    let axes = (names_axes && is_north_first_map(&way, way.to, way.from)).then(|| {
        Diagnostic::warning(Code::ExportNorthFirst,
            message!["the grid's x is north, but the exported system calls it east, so a GIS would show the site mirrored; fit again with the columns named, as in ", Opt::TargetColumns.set("id,n,e,h")],
        )
    });
    notes.chain(loss).chain(axes).collect()
}

//! Where another program, given an export, would take points otherwise than `apply` does.

use geo_crs::fit::{Export, ExportFormat, Solution};

use super::axes::is_north_first_map;
use super::way::Way;
use crate::diagnostic::Diagnostic;
use crate::saved;

/// What whoever uses any export of a solution must know: that it mirrors two named systems, or
/// that its files had other units than the export has.
pub fn doubts_about_exports(solution: &Solution) -> Vec<Diagnostic> {
    let of_side = |(side, is_source): (&str, bool)| {
        let units = Way::new(solution, is_source).usual_output_units().ok()?;
        let differences = units.differences()?;
        Some(Diagnostic::warning(
            "export-units",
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
pub fn remarks_on(solution: &Solution, format: ExportFormat, export: &Export) -> Vec<Diagnostic> {
    let notes = (export.notes.iter()).map(|note| Diagnostic::note("export-assumed", note));
    let loss = export.loss.map(|loss| {
        let text = format!("refitted to the small-angle matrix; the loss over the control points is at most {loss:.5}");
        Diagnostic::note("export-refitted", text)
    });
    let way = Way::new(solution, false);
    let names_axes = !matches!(format, ExportFormat::Proj | ExportFormat::Matrix);
    let axes = (names_axes && is_north_first_map(&way, way.to, way.from)).then(|| {
        Diagnostic::warning("export-north-first",
            "the grid's x is north, but the exported system calls it east, so a GIS would show the site mirrored; fit again with the columns named, as in option `target_columns=id,n,e,h`",
        )
    });
    notes.chain(loss).chain(axes).collect()
}

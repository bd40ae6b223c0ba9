//! A whole solution, with its distortion field, as a grid or as triangles.

mod area;
mod format;
mod lattice;
mod mesh;
mod sheet;

use geo_datum::field::Part;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::Side;

pub use format::{GridExport, GridFormat, Spacing};

use crate::fit::{FitModel, Solution, SolutionError};
use area::ControlArea;
use sheet::Sheet;

impl Solution {
    /// Writes the whole transformation as a file that PROJ and other programs run. It covers the
    /// control points, with a margin unless it holds the solution's own triangles.
    ///
    /// Without a `spacing`, the file is as coarse as it can be and lose less than 5 mm. If that
    /// would take more than two million nodes or 400,000 triangles, it stops there and warns.
    ///
    /// # Errors
    /// If the format cannot hold this kind of solution. The message names one that can.
    pub fn export_grid(
        &self,
        format: GridFormat,
        spacing: Option<Spacing>,
    ) -> Result<GridExport, SolutionError> {
        self.refuse_rates()?;
        if format == GridFormat::Tinshift {
            if spacing.is_some() {
                return Err(SolutionError::options(message![
                    "triangles have no regular spacing; leave out ",
                    Opt::Spacing
                ]));
            }
            return mesh::export(&ControlArea::of(&self.in_own_units()?));
        }
        let area = ControlArea::of(self);
        let has_field = |part| {
            self.field()
                .is_some_and(|field| field.layer(part).is_some())
        };
        let only_heights = self.outline().model == FitModel::Heights
            || (has_field(Part::Height) && !has_field(Part::Plan));
        let part = match format {
            GridFormat::Ntv2 if only_heights => {
                return Err(SolutionError::refused(message![
                    "this fit corrects heights, and NTv2 holds none; use ",
                    Opt::Format.set("gtx"),
                    " or ",
                    Opt::Format.set("geotiff")
                ]));
            }
            GridFormat::Ntv2 => Part::Plan,
            GridFormat::GeoTiff
                if !only_heights
                    && (self.record().sides[Side::Target].crs.is_some() || !area.has_heights()) =>
            {
                Part::Plan
            }
            _ => Part::Height,
        };
        let mut export = lattice::export(&Sheet::new(&area, part)?, format, spacing)?;
        let left_out = match part {
            Part::Plan if has_field(Part::Height) => Some(("positions", "heights", "gtx")),
            Part::Height if has_field(Part::Plan) => Some((
                "heights",
                "positions",
                if self.record().sides[Side::Target].crs.is_some() {
                    "ntv2"
                } else {
                    "tinshift"
                },
            )),
            _ => None,
        };
        export.remarks.extend(left_out.map(|(held, other, format)| {
            Diagnostic::warning(Code::ExportPartial, message!["this file holds the {held} only, and the fit also corrects the {other}; write those with ", Opt::Format.set(format)])
        }));
        Ok(export)
    }
}

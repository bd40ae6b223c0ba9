//! A solution in the formats of other programs.

mod datum;
mod grid;
mod gridded;
mod matrix;

use geo_datum::Affine;
use geo_datum::fit::Model;
use geo_ellipsoid::Metres;

pub use gridded::{GridExport, GridFormat, Spacing};

use super::{Frame, Solution, SolutionError};
use crate::pipeline::proj::pipeline;
use crate::shift::step::affine_step;
use crate::{Crs, CrsKind, Pipeline};

/// A format that other programs read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum ExportFormat {
    /// One PROJ operation from the source's coordinates to the target's. It holds every solution.
    Proj,
    /// The `+towgs84` word of a datum fit.
    Towgs84,
    /// The local system bound to WGS 84 for a datum fit, and the grid's system otherwise.
    Wkt2,
    /// A MapInfo `CoordSys` line, for a datum fit or a grid.
    MapInfo,
    /// The system of [`Wkt2`](Self::Wkt2) in GDAL's WKT1, which holds no derived grid.
    Wkt1,
    /// The system of [`Wkt2`](Self::Wkt2) as PROJJSON.
    ProjJson,
    /// Four lines of four numbers M, such that target = M · (source, 1), for a fit that is no more than that.
    Matrix,
}

/// A solution, written for another program.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Export {
    /// One line to paste, or the four of a matrix.
    pub text: String,
    /// How far the worst control point moves, where parameters were refitted to the small-angle matrix.
    pub loss: Option<Metres>,
    /// What the user should know about the text.
    pub notes: Vec<String>,
}

impl Solution {
    /// Writes the solution in a format. A format with the small-angle matrix gets parameters that
    /// are refitted to that matrix over the control points.
    ///
    /// # Errors
    /// If the format cannot hold the solution, or would lose too much of it. The message names a
    /// format that can.
    pub fn export(&self, format: ExportFormat) -> Result<Export, SolutionError> {
        if self.field().is_some() {
            return Err(SolutionError::refused(
                "this format cannot hold the fit's distortion field; use option `format=ntv2`, option `format=geotiff`, option `format=gtx` or option `format=tinshift`, or fit again without option `distortion`",
            ));
        }
        if let ExportFormat::Wkt1 | ExportFormat::ProjJson = format {
            let export = self.export(ExportFormat::Wkt2)?;
            let write = if format == ExportFormat::Wkt1 {
                Crs::to_wkt1
            } else {
                Crs::to_projjson
            };
            return Ok(Export {
                text: write(&Crs::parse(&export.text)?)?,
                ..export
            });
        }
        let mut export = Export {
            text: String::new(),
            loss: None,
            notes: Vec::new(),
        };
        let record = self.record();
        export.text = match (format, record.frame, &record.sides[Side::Source].crs) {
            (ExportFormat::Matrix, ..) => self.matrix_text(&mut export.notes)?,
            (ExportFormat::Proj, ..) => self.proj_operation()?,
            (ExportFormat::Wkt2 | ExportFormat::MapInfo, Frame::Projected, _) => {
                self.calibrated_grid(format, &mut export)?
            }
            (ExportFormat::Wkt2 | ExportFormat::MapInfo, Frame::Plain, Some(grid))
                if record.sides[Side::Target].crs.as_ref().is_none_or(|crs| {
                    crs.kind() == CrsKind::Projected
                        && crs.definition().metres_per_unit()[..2] == [1.0; 2]
                }) =>
            {
                let ends = record.steps.ends.as_deref();
                if ends.is_some_and(|[_, target]| target.unit.is_some()) {
                    export.notes.push(
                        "the text gives metres; the proj format gives the target's own unit".into(),
                    );
                }
                let grid = ends
                    .and_then(|[source, _]| source.projection.as_ref())
                    .unwrap_or(grid);
                if record.heights().is_some() {
                    export.notes.push(
                        "the text holds the positions only; the proj format also holds the heights"
                            .into(),
                    );
                }
                self.written_grid(&self.derived_grid(grid)?, grid, format, &mut export)?
            }
            _ => self.datum(format, &mut export)?,
        };
        if format != ExportFormat::Proj && !record.geoids.is_empty() {
            let note = "the text does not hold the fit's geoid, so use it for positions only; the proj format holds the geoid too";
            export.notes.push(note.into());
        }
        Ok(export)
    }

    fn proj_operation(&self) -> Result<String, SolutionError> {
        let record = self.record();
        let steps = |pipeline: &Option<Pipeline>| {
            pipeline
                .as_ref()
                .map_or(Ok(Vec::new()), Pipeline::proj_steps)
        };
        // PROJ inverts a small-angle matrix by transposing it, so those go as a plain matrix.
        let own = if matches!(record.model.parse(), Ok(Model::Helmert | Model::Rigid))
            && !record.mirrored
        {
            let values = record.parameters.helmert(record.convention).to_array();
            let words = ["x", "y", "z", "rx", "ry", "rz", "s"]
                .iter()
                .zip(values)
                .map(|(key, value)| format!("+{key}={value} "));
            format!(
                "+proj=helmert {}+exact +convention={}",
                words.collect::<String>(),
                record.convention.to_string().replace('-', "_")
            )
        } else {
            affine_step(self.linear_part())
        };
        let is_idle = record.calibration.is_some() && *self.linear_part() == Affine::IDENTITY;
        let own = if is_idle { Vec::new() } else { vec![own] };
        let steps = [steps(&self.before)?, own, steps(&self.after)?].concat();
        Ok(if let [only] = &steps[..] {
            only.clone()
        } else {
            pipeline(&steps)
        })
    }
}

//! A solution in the formats of other programs.

mod datum;
mod grid;
mod gridded;
mod matrix;
mod system;

use geo_datum::Affine;
use geo_datum::fit::Model;
use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::Metres;
use geo_ellipsoid::Side;

pub use gridded::{GridExport, GridFormat, Spacing};
pub use system::GridHeights;

use super::{FitModel, Frame, Solution, SolutionError};
use crate::pipeline::proj::pipeline;
use crate::shift::step::affine_step;
use crate::text::one_line;
use crate::{Crs, CrsKind, Pipeline};

/// A refit that moves no control point by this much, in metres, is not worth a word.
const NOTABLE_LOSS: f64 = 1e-4;

/// A format that other programs read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
pub struct Export {
    /// One line to paste, or the four of a matrix.
    pub text: String,
    /// How far the worst control point moves, where parameters were refitted to the small-angle matrix.
    pub loss: Option<Metres>,
    /// What the user should know about the text.
    pub notes: Vec<Diagnostic>,
}

impl Export {
    fn assume(&mut self, what: impl Into<Message>) {
        self.notes.push(Diagnostic::note(Code::ExportAssumed, what));
    }
}

impl Solution {
    /// Writes the solution in a format, for coordinates in its [own units](Self::own_units). A format with the small-angle matrix gets parameters that
    /// are refitted to that matrix over the control points.
    ///
    /// # Errors
    /// If the format cannot hold the solution, or would lose too much of it. The message names a
    /// format that can.
    pub fn export(&self, format: ExportFormat) -> Result<Export, SolutionError> {
        if format != ExportFormat::Proj {
            self.refuse_rates()?;
        }
        if self.field().is_some() {
            return Err(SolutionError::refused(message![
                "this format cannot hold the fit's distortion field; use ",
                Opt::Format.set("ntv2"),
                ", ",
                Opt::Format.set("geotiff"),
                ", ",
                Opt::Format.set("gtx"),
                " or ",
                Opt::Format.set("tinshift"),
                ", or fit again without ",
                Opt::Distortion
            ]));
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
        let record = self.outline();
        let [source, target] = &record.sides;
        let is_on_grid = target.crs.as_ref().is_none_or(|crs| {
            crs.kind() == CrsKind::Projected && crs.definition().metres_per_unit()[..2] == [1.0; 2]
        });
        export.text = match (format, record.frame, &source.crs) {
            (ExportFormat::Matrix, ..) => self.in_own_units()?.matrix_text(&mut export)?,
            (ExportFormat::Proj, ..) => self.in_own_units()?.proj_operation()?,
            _ if record.model == FitModel::Heights => {
                return Err(SolutionError::refused(message![
                    "this fit changes only heights, which this format does not hold; use ",
                    Opt::Format.set("gtx"),
                    ", ",
                    Opt::Format.set("geotiff"),
                    " or ",
                    Opt::Format.set("proj")
                ]));
            }
            (ExportFormat::Wkt2 | ExportFormat::MapInfo, Frame::Projected, _) => {
                self.calibrated_grid(format, &mut export)?
            }
            (ExportFormat::Wkt2 | ExportFormat::MapInfo, Frame::Plain, Some(crs)) if is_on_grid => {
                let base = source.projection.as_ref().unwrap_or(crs);
                self.written_grid(&self.derived_grid(base)?, base, format, &mut export)?
            }
            _ => self.datum(format, &mut export)?,
        };

        let is_system = !matches!(format, ExportFormat::Proj | ExportFormat::Matrix);
        if is_system && (record.heights().is_some() || !record.geoids.is_empty()) {
            export.assume(
                "the text holds the positions only; the proj format also holds the heights",
            );
        }
        if let Some(epoch) = record.epoch.filter(|_| record.model != FitModel::Helmert14) {
            export.assume(format!("the operation moves a point from epoch {:?} to the year that is its fourth coordinate", epoch.0));
        } else if record.model.has_rates() {
            export.assume("give PROJ each point's epoch as its fourth coordinate");
        }
        if is_system && self.has_north_first() {
            export.assume("the system has east before north, and the grid's file has them the other way round");
        }
        for file in record
            .geoids
            .iter()
            .flat_map(|geoid| &geoid.files)
            .filter(|_| !is_system)
        {
            export.assume(format!(
                "the text names the geoid {}; put that file where PROJ looks for grids",
                one_line(file.name())
            ));
        }
        if let Some(loss) = export.loss.filter(|loss| loss.0 >= NOTABLE_LOSS) {
            let message = format!(
                "refitted to the small-angle matrix, which moves a control point by at most {loss:.4}"
            );
            export
                .notes
                .push(Diagnostic::note(Code::ExportRefitted, message));
        }
        Ok(export)
    }

    fn refuse_rates(&self) -> Result<(), SolutionError> {
        match self.outline().model.has_rates() {
            true => Err(SolutionError::refused(message![
                "this format cannot hold the fit's rates; use ",
                Opt::Format.set("proj")
            ])),
            false => Ok(()),
        }
    }

    /// Whether a plane model's mirror shows that the target's x is north.
    fn has_north_first(&self) -> bool {
        let record = self.outline();
        record.mirrored
            && record.frame != Frame::Geocentric
            && record.sides[Side::Target].crs.is_none()
    }

    fn proj_operation(&self) -> Result<String, SolutionError> {
        let record = self.outline();
        // PROJ inverts a small-angle matrix by transposing it, so those go as a plain matrix.
        let own = if record.model.has_rates() {
            self.timed_step()?
        } else if matches!(
            record.model,
            FitModel::Transformation(Model::Helmert | Model::Rigid)
        ) && !record.mirrored
        {
            let values = record.parameters.helmert(record.convention).to_array();
            let words = ["x", "y", "z", "rx", "ry", "rz", "s"]
                .iter()
                .zip(values)
                .map(|(key, value)| format!("+{key}={value} "));
            let convention = record.convention.to_string().replace('-', "_");
            format!(
                "+proj=helmert {}+exact +convention={convention}",
                words.collect::<String>()
            )
        } else {
            affine_step(self.linear_part())
        };
        let is_idle = record.calibration.is_some() && *self.linear_part() == Affine::IDENTITY;
        let [before, after] = &self.stages.inward;
        let mut steps = before
            .as_ref()
            .map(Pipeline::proj_steps)
            .transpose()?
            .unwrap_or_default();
        steps.extend((!is_idle).then_some(own));
        steps.extend(
            after
                .as_ref()
                .map(|way| way.inverted().proj_steps())
                .transpose()?
                .unwrap_or_default(),
        );
        Ok(if let [only] = &steps[..] {
            only.clone()
        } else {
            pipeline(&steps)
        })
    }
}

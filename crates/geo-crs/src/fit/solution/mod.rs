//! A fitted transformation, ready to move points.

mod accuracy;
#[cfg(feature = "serde")]
mod consistency;
mod datum_shift;
mod height_errors;
mod stages;
mod time;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use geo_datum::field::ResidualField;
use geo_datum::{Affine, Epoch};
use geo_ellipsoid::{Batch, BatchError, Cartesian, Metres, Side};

use super::assess::Census;
use super::calibration::CalibrationErrors;
use super::point_list::{FittedPoints, PointList};
use super::{FitRecord, PointRecord, SolutionError, positions};
use crate::pipeline::run::{convert, convert_batch, counting};
use crate::{BatchOutcome, PointError};
#[cfg(feature = "serde")]
pub(super) use consistency::Example;
use height_errors::HeightErrors;
pub(super) use stages::FAR;
use stages::Stages;

/// A fit or a calibration: its record, and the transformation from the source's coordinates to the
/// target's. Points are east-like first, as for a [`Pipeline`](crate::Pipeline), and in the
/// [`units`](Self::units) of their side.
///
/// It moves points whatever its verdict. The jobs of `geo-workflow` refuse a bad fit.
///
/// ```
/// use geo_crs::fit::{ControlPoint, SystemFit, VerdictLevel};
/// use geo_datum::Convention;
/// use geo_datum::fit::{Estimator, Model};
///
/// let fit = SystemFit::new(Estimator::new(Model::Translation), Convention::PositionVector);
/// let solution = fit.solve([ControlPoint::new("A", [1.0, 2.0, 3.0], [11.0, 2.0, 3.0])])?;
/// assert_eq!(solution.inverse([15.0, 0.0, 0.0]).unwrap(), [5.0, 0.0, 0.0]);
/// assert_eq!(solution.record().verdict.level, VerdictLevel::Unchecked);
/// # Ok::<(), geo_crs::fit::SolutionError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Solution {
    /// Without the points.
    record: FitRecord,
    /// The points as a fit left them. Otherwise `whole` has had them from the start.
    fitted: Option<Arc<FittedPoints>>,
    whole: OnceLock<Box<FitRecord>>,
    scatter: Option<Metres>,
    affine: Affine,
    pub(super) stages: Stages,
    calibration_errors: Option<CalibrationErrors>,
    height_errors: Option<HeightErrors>,
    /// The fit of the velocities, which gave the record its rates.
    pub(super) rates: Option<Arc<Self>>,
    /// The epoch of the points that it is set to move, if that was said.
    applied_at: Option<Epoch>,
    /// The file that it was read from.
    pub(super) path: Option<PathBuf>,
}

impl Solution {
    /// The solution of an assessed record. `fitted` are its points, unless it lists them itself.
    pub(super) fn new(
        mut record: FitRecord,
        fitted: Option<Arc<FittedPoints>>,
        census: &Census,
    ) -> Result<Self, SolutionError> {
        let affine = positions::affine(&record.matrix, &record.translation, record.heights())?;
        let points = std::mem::take(&mut record.points);
        Ok(Self {
            whole: match fitted {
                Some(_) => OnceLock::new(),
                None => Box::new(FitRecord {
                    points,
                    ..record.clone()
                })
                .into(),
            },
            fitted,
            scatter: census.scatter(&record),
            affine,
            stages: Stages::new(
                &record,
                affine,
                Side::BOTH.map(|side| stages::units(&record, side)),
            )?,
            calibration_errors: CalibrationErrors::new(&record)?,
            height_errors: HeightErrors::new(&record)?,
            rates: None,
            applied_at: None,
            path: None,
            record,
        })
    }

    /// The same transformation between the [`own_units`](Self::own_units) of its sides.
    pub(super) fn in_own_units(&self) -> Result<Self, SolutionError> {
        let stages = Stages::new(
            &self.record,
            self.affine,
            Side::BOTH.map(|side| self.own_units(side)),
        )?;
        Ok(Self {
            stages,
            ..self.clone()
        })
    }

    /// Everything that is known of the solution.
    ///
    /// The first call may list the points, at 264 bytes each. For a large fit,
    /// [`outline`](Self::outline) and [`for_each_point`](Self::for_each_point) spare that memory.
    pub fn record(&self) -> &FitRecord {
        self.whole.get_or_init(|| {
            Box::new(FitRecord {
                points: self.points().iter().collect(),
                ..self.record.clone()
            })
        })
    }

    /// The [record](Self::record) with an empty list of points.
    pub fn outline(&self) -> &FitRecord {
        &self.record
    }

    /// Shows `visit` each of the record's points in turn, without listing them.
    pub fn for_each_point(&self, visit: impl FnMut(&PointRecord)) {
        self.points().for_each(visit);
    }

    pub(super) fn points(&self) -> &dyn PointList {
        match &self.fitted {
            Some(fitted) => &**fitted,
            None => &self.record().points,
        }
    }

    /// How far a control point's coordinate typically misses, whatever the weights: the root of the
    /// squared residuals over the degrees of freedom. Heights beside a model in the plane do not count.
    pub fn scatter(&self) -> Option<Metres> {
        self.scatter
    }

    /// Records that the user will use the fit although its verdict is bad.
    pub fn accept(&mut self) {
        self.edit(|record| record.verdict.accepted = true);
    }

    /// Changes what the record says, but not what the solution does.
    pub(super) fn edit(&mut self, change: impl Fn(&mut FitRecord)) {
        let whole = self.whole.get_mut().map(Box::as_mut);
        whole.into_iter().chain([&mut self.record]).for_each(change);
    }

    /// The files that it was read from or has opened: FIT.json, and its geoids.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let geoids = self.record.geoids.iter().flat_map(|geoid| &geoid.files);
        self.path
            .as_deref()
            .into_iter()
            .chain(geoids.map(|file| file.path()))
    }

    /// The units of a side's positions and of its heights, as this solution takes and gives them.
    /// They are those of its system. Without one, they are the unit of the fit's own positions, or
    /// 1 if that is unknown. A calibration without heights leaves those in metres.
    pub fn units(&self, side: Side) -> [Metres; 2] {
        self.stages.units[side]
    }

    /// The units in which the fit's own points had their positions and their heights on one side.
    pub fn own_units(&self, side: Side) -> [Metres; 2] {
        let (record, [positions, heights]) =
            (&self.record.sides[side], stages::units(&self.record, side));
        let of_positions = record.unit.filter(|_| record.crs.is_none());
        [
            record.unit.unwrap_or(positions),
            record.height_unit.or(of_positions).unwrap_or(heights),
        ]
    }

    /// The matrix and shift between the [frames](FitRecord::frame), with the heights' own model.
    /// It is the whole transformation between them only if there is no [`field`](Self::field).
    pub fn linear_part(&self) -> &Affine {
        &self.affine
    }

    /// The distortion field, which corrects what the [linear part](Self::linear_part) gives.
    pub fn field(&self) -> Option<&ResidualField> {
        self.record.field.as_ref()
    }

    /// How far a point of either side lies from the control points' centroid, in the source's
    /// metres. It is far outside the control area beyond the [`reach`](Self::reach).
    pub fn distance_from_control(&self, side: Side, point: [f64; 3]) -> Option<Metres> {
        let point = self.in_frame(side, point)?;
        let source = if side == Side::Source {
            point
        } else {
            self.affine.inverse(point)
        };
        Some(Metres(self.record.distance_to(source.into())))
    }

    /// Twice the distance from the centroid to the farthest control point, or 5 km from a single one.
    /// A typed transformation has no limit.
    pub fn reach(&self) -> Metres {
        stages::reach(&self.record)
    }

    /// A side's point in the frame of the matrix.
    pub(super) fn in_frame(&self, side: Side, point: [f64; 3]) -> Option<Cartesian> {
        let way = self.stages.inward[side].as_ref();
        way.map_or(Some(point), |way| way.forward(point).ok())
            .map(Into::into)
    }

    /// The source's own coordinates of a point in the frame of the matrix.
    pub(super) fn own_source(&self, point: Cartesian) -> Option<[f64; 3]> {
        let way = self.stages.inward[Side::Source].as_ref();
        way.map_or(Some(point.into()), |way| way.inverse(point.into()).ok())
    }

    /// Transforms one point from the source to the target.
    ///
    /// # Errors
    /// If the numbers are no position, or the position is beyond a projection's reach.
    pub fn forward(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.stages.forward, point)
    }

    /// Transforms one point from the target to the source.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn inverse(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.stages.inverse, point)
    }

    /// Transforms points in place from the source to the target.
    ///
    /// # Errors
    /// The points that [`forward`](Self::forward) would refuse, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<PointError>> {
        convert_batch(&self.stages.forward, points.into(), None)
    }

    /// Transforms points in place from the target to the source.
    ///
    /// # Errors
    /// The points that [`inverse`](Self::inverse) would refuse, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<PointError>> {
        convert_batch(&self.stages.inverse, points.into(), None)
    }

    /// As [`forward_batch`](Self::forward_batch), and counts the points beyond the
    /// [`reach`](Self::reach). With a distortion field, it counts those at which the field has
    /// begun to fade.
    pub fn forward_batch_counting<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        counting(&self.stages.forward, points.into())
    }

    /// As [`inverse_batch`](Self::inverse_batch), and counts the points far outside the control area.
    pub fn inverse_batch_counting<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        counting(&self.stages.inverse, points.into())
    }
}

//! A fitted transformation, ready to move points.

mod accuracy;
mod consistency;
mod datum_shift;
mod height_errors;
mod matrix;

use std::sync::{Arc, OnceLock};

use geo_datum::Affine;
use geo_datum::field::ResidualField;
use geo_ellipsoid::{Batch, BatchError, Cartesian, Metres};

use super::calibration::CalibrationErrors;
use super::census::Census;
use super::point_list::{FittedPoints, PointList};
use super::{EndStep, FileReading, FitRecord, Frame, PointRecord, SolutionError};
use crate::pipeline::fusion::fused;
use crate::pipeline::run::{convert, convert_batch, counting};
use crate::pipeline::stage::Stage;
use crate::pipeline::watch::Watch;
use crate::{BatchOutcome, Crs, CrsKind, Pipeline, PointError, Shift};
use height_errors::HeightErrors;
use matrix::{affine_of, check_model, damaged};

/// A point is far outside the control area beyond this many of its radii from the centroid.
pub(super) const FAR: f64 = 2.0;

/// The reach of a fit to a single point, which has no area.
const SINGLE_POINT_REACH: Metres = Metres(5_000.0);

/// A fit or a calibration: its record, and the transformation from the source's own coordinates to
/// the target's. Points are east-like first, as for a [`Pipeline`].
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
    /// From the source's coordinates, and from the target's, into the frames of the matrix.
    pub(super) before: Option<Pipeline>,
    pub(super) after: Option<Pipeline>,
    affine: Affine,
    pub(super) forward: Vec<Stage>,
    inverse: Vec<Stage>,
    calibration_errors: Option<CalibrationErrors>,
    height_errors: Option<HeightErrors>,
}

/// The conversion from a system's own coordinates to geocentric ones, or to its grid's metres.
pub(super) fn into_frame(crs: &Crs, frame: Frame) -> Result<Pipeline, SolutionError> {
    if frame == Frame::Geocentric {
        return Ok(Pipeline::new(crs, &crs.geocentric(), &Shift::none())?);
    }
    if crs.kind() != CrsKind::Projected {
        return Err(SolutionError::refused(format!(
            "a plane model joins two grids, and {crs} is {}; fit a model in space, or calibrate",
            crs.kind()
        )));
    }
    let [east, north, up] = crs.definition().metres_per_unit();
    let to_metres = Affine::new(
        [[east, 0.0, 0.0], [0.0, north, 0.0], [0.0, 0.0, up]],
        [0.0; 3].into(),
    )?;
    Ok(Pipeline::from_stages(
        crs,
        crs,
        &Shift::none(),
        crate::pipeline::plan::simplified(vec![Stage::Affine(to_metres)]),
    ))
}

/// The conversion from metres to the unit of a calibration's grid. Ellipsoidal heights stay metres.
fn into_grid_unit(record: &FitRecord, crs: &Crs) -> Result<Option<Pipeline>, SolutionError> {
    let Some(unit) = record.steps.grid_unit else {
        return Ok(None);
    };
    let (plan, height) = (1.0 / unit.0, record.heights().map_or(1.0, |_| 1.0 / unit.0));
    let matrix = [[plan, 0.0, 0.0], [0.0, plan, 0.0], [0.0, 0.0, height]];
    let stage = Stage::Affine(Affine::new(matrix, [0.0; 3].into()).map_err(damaged)?);
    Ok(Some(Pipeline::from_stages(
        crs,
        crs,
        &Shift::none(),
        vec![stage],
    )))
}

/// The distance from the centroid, in metres, beyond which a point is far outside the control area.
fn reach(record: &FitRecord) -> f64 {
    if record.control_radius.0 > 0.0 {
        FAR * record.control_radius.0
    } else {
        SINGLE_POINT_REACH.0
    }
}

/// The lowest format version whose readers know the record's steps and its systems.
fn lowest_version(record: &FitRecord) -> u64 {
    let grid = record
        .calibration
        .as_ref()
        .map(|calibration| &calibration.projection);
    let is_old = |crs: &Crs| {
        let definition = crs.definition();
        definition.coordinates.is_of_version_1()
            && definition.vertical.is_none()
            && definition.datum.grids.is_none()
    };
    let mut systems = record
        .source_crs
        .iter()
        .chain(&record.target_crs)
        .chain(grid);
    record
        .steps
        .version()
        .max(if systems.all(is_old) { 1 } else { 2 })
}

impl Solution {
    /// The solution of a record that has just been made.
    pub(super) fn new(record: FitRecord) -> Result<Self, SolutionError> {
        let census = Census::of(&record.points, &record);
        Self::with_points(record, None, &census)
    }

    /// The same, with the `fitted` points in place of the record's own.
    pub(super) fn with_points(
        mut record: FitRecord,
        fitted: Option<Arc<FittedPoints>>,
        census: &Census,
    ) -> Result<Self, SolutionError> {
        record.version = lowest_version(&record);
        record.judge(census);
        let mut solution = Self::assemble(record, fitted, census)?;
        let example = solution.example();
        solution.edit(|record| record.example.clone_from(&example));
        Ok(solution)
    }

    /// The solution of a record that was stored, and may have been changed since.
    #[cfg(feature = "serde")]
    pub(super) fn restored(
        mut record: FitRecord,
        grids: &crate::GridFolders,
    ) -> Result<Self, SolutionError> {
        let census = Census::of(&record.points, &record);
        if record.verdict.text.is_empty() {
            record.judge(&census);
        }
        if record.version != lowest_version(&record) {
            return Err(damaged(
                "its version does not match its steps, as if it had been edited",
            ));
        }
        super::geoid::open_all(&mut record.steps.geoids, grids)?;
        let solution = Self::assemble(record, None, &census)?;
        solution.check_example()?;
        Ok(solution)
    }

    fn assemble(
        mut record: FitRecord,
        fitted: Option<Arc<FittedPoints>>,
        census: &Census,
    ) -> Result<Self, SolutionError> {
        check_model(&record)?;
        let affine = affine_of(&record)?;
        let (before, after) = match (&record.calibration, &record.source_crs, &record.target_crs) {
            (Some(calibration), Some(source), None) if record.frame == Frame::Projected => {
                let shift = calibration
                    .datum_shift
                    .as_ref()
                    .map_or_else(Shift::none, |shift| {
                        Shift::from_affine(&shift.description, shift.transform)
                    });
                (
                    Some(Pipeline::new(source, &calibration.projection, &shift)?),
                    into_grid_unit(&record, &calibration.projection)?,
                )
            }
            (None, source, target) if record.frame != Frame::Projected => {
                let [source, target] = [(0, source), (1, target)].map(|(side, crs)| {
                    let own = record
                        .steps
                        .ends
                        .as_ref()
                        .map(|ends| ends[side].pipeline(crs.as_ref()));
                    let usual = || crs.as_ref().map(|crs| into_frame(crs, record.frame));
                    own.and_then(Result::transpose).or_else(usual).transpose()
                });
                (source?, target?.map(|pipeline| pipeline.inverted()))
            }
            _ => return Err(damaged("its frame and its systems do not go together")),
        };
        let [before, after] = super::geoid::around(&record.steps.geoids, [before, after])?;
        let watch = Watch::Ball {
            centre: record.centroid,
            radius: reach(&record),
            dimension: record.translation.len(),
        };
        let stages = |pipeline: &Option<Pipeline>| {
            pipeline
                .iter()
                .flat_map(|pipeline| pipeline.stages().to_vec())
                .collect::<Vec<_>>()
        };
        let own = match &record.steps.distortion {
            Some(field) => [&[Stage::Affine(affine)][..], &Stage::of_field(field)].concat(),
            None => vec![Stage::Watch(watch), Stage::Affine(affine)],
        };
        let forward = fused(&[stages(&before), own, stages(&after)].concat());
        let inverse = forward.iter().rev().map(Stage::inverted).collect();
        let calibration_errors = CalibrationErrors::new(&record)?;
        let height_errors = HeightErrors::new(&record)?;
        let points = std::mem::take(&mut record.points);
        let solution = Self {
            whole: match fitted {
                Some(_) => OnceLock::new(),
                None => Box::new(FitRecord {
                    points,
                    ..record.clone()
                })
                .into(),
            },
            fitted,
            scatter: census.scatter(record.dof),
            record,
            before,
            after,
            affine,
            forward,
            inverse,
            calibration_errors,
            height_errors,
        };
        solution.check_parameters()?;
        Ok(solution)
    }

    /// Everything that is known of the solution.
    ///
    /// The first call may list the points, at 264 bytes each. For a large fit,
    /// [`outline`](Self::outline) and [`for_each_point`](Self::for_each_point) spare that memory.
    pub fn record(&self) -> &FitRecord {
        self.whole.get_or_init(|| {
            let points = self.points().iter().collect();
            Box::new(FitRecord {
                points,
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

    /// The record's [`scatter`](FitRecord::scatter), without listing the points.
    pub fn scatter(&self) -> Option<Metres> {
        self.scatter
    }

    pub(super) fn points(&self) -> &dyn PointList {
        match &self.fitted {
            Some(fitted) => &**fitted,
            None => &self.record().points,
        }
    }

    fn edit(&mut self, change: impl Fn(&mut FitRecord)) {
        change(&mut self.record);
        self.whole
            .get_mut()
            .into_iter()
            .for_each(|whole| change(whole));
    }

    /// The solution of its record after a change that leaves the points alone.
    pub(super) fn remade(
        mut self,
        change: impl FnOnce(&mut FitRecord),
    ) -> Result<Self, SolutionError> {
        let census = Census::of(self.points(), &self.record);
        let fitted = self.fitted.take();
        let mut record = if fitted.is_some() {
            self.record
        } else {
            self.into_record()
        };
        change(&mut record);
        Self::with_points(record, fitted, &census)
    }

    /// Keeps how the source's file and the target's were read, if either has anything to keep.
    pub fn remember_readings(&mut self, readings: [FileReading; 2]) {
        let is_plain = readings
            .iter()
            .all(|reading| *reading == FileReading::default());
        self.edit(|record| {
            record.steps.readings = (!is_plain).then(|| Box::new(readings.clone()));
            record.version = lowest_version(record);
        });
    }

    /// The same solution for the sides' own coordinates, which `ends` turn into those that it takes.
    pub(super) fn with_ends(
        self,
        ends: [EndStep; 2],
        systems: [Option<Crs>; 2],
    ) -> Result<Self, SolutionError> {
        self.remade(|record| {
            let own_systems = [&mut record.source_crs, &mut record.target_crs];
            for ((own, crs), end) in own_systems.into_iter().zip(systems).zip(&ends) {
                if end.projection.is_some() {
                    *own = crs;
                }
            }
            record.steps.ends = Some(Box::new(ends));
        })
    }

    pub(super) fn into_record(mut self) -> FitRecord {
        match self.whole.take() {
            Some(whole) => *whole,
            None => FitRecord {
                points: self.points().iter().collect(),
                ..self.record
            },
        }
    }

    /// Adds a warning to the record, such as one from reading the points.
    pub fn add_warning(&mut self, warning: impl Into<String>) {
        self.add_coded_warning(super::record::UNCODED, warning);
    }

    /// Adds a warning with its stable kebab-case code.
    pub fn add_coded_warning(&mut self, code: &str, warning: impl Into<String>) {
        let warning = warning.into();
        self.edit(|record| record.warn(code, &warning));
    }

    /// Each warning as its stable kebab-case code and its sentence. One that was added or saved
    /// without a code has the code `fit-warning`.
    pub fn coded_warnings(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        self.record.coded_warnings()
    }

    /// The matrix and shift between the [frames](FitRecord::frame), with a calibration's heights.
    /// It is the whole transformation between them only if there is no [`field`](Self::field).
    pub fn linear_part(&self) -> &Affine {
        &self.affine
    }

    /// The same as [`linear_part`](Self::linear_part).
    #[deprecated = "this leaves out a distortion field; use `forward`, or `linear_part` together with `field`"]
    pub fn affine(&self) -> &Affine {
        &self.affine
    }

    /// The distortion field, which corrects what the [linear part](Self::linear_part) gives.
    pub fn field(&self) -> Option<&ResidualField> {
        self.record.steps.distortion.as_ref()
    }

    /// The source's own coordinates of a point in the frame of the matrix.
    pub(super) fn own_source(&self, point: Cartesian) -> Option<[f64; 3]> {
        let before = self.before.as_ref();
        before.map_or(Some(point.into()), |before| {
            before.inverse(point.into()).ok()
        })
    }

    /// Transforms one point from the source to the target.
    ///
    /// # Errors
    /// If the numbers are no position, or the position is beyond a projection's reach.
    pub fn forward(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.forward, point)
    }

    /// Transforms one point from the target to the source.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn inverse(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.inverse, point)
    }

    /// Transforms points in place from the source to the target.
    ///
    /// # Errors
    /// The points that [`forward`](Self::forward) would refuse, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<PointError>> {
        convert_batch(&self.forward, points.into(), None)
    }

    /// Transforms points in place from the target to the source.
    ///
    /// # Errors
    /// The points that [`inverse`](Self::inverse) would refuse, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<PointError>> {
        convert_batch(&self.inverse, points.into(), None)
    }

    /// As [`forward_batch`](Self::forward_batch), and counts the points that are far outside the
    /// control area: more than twice as far from the centroid as any control point. With a
    /// distortion field, it counts those at which the field has begun to fade.
    pub fn forward_batch_counting<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        counting(&self.forward, points.into())
    }

    /// As [`inverse_batch`](Self::inverse_batch), and counts the points far outside the control area.
    pub fn inverse_batch_counting<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        counting(&self.inverse, points.into())
    }
}

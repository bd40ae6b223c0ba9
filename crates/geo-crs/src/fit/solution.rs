//! A fitted transformation, ready to move points.

use std::sync::atomic::AtomicUsize;

use geo_datum::fit::Model;
use geo_datum::{Affine, Helmert, HelmertParameters};
use geo_ellipsoid::{Batch, BatchError, Cartesian, Ellipsoid, Metres};

use super::calibration::CalibrationErrors;
use super::control::{axes_at, axes_on_earth, propagated};
use super::{FitRecord, Frame, SolutionError};
use crate::pipeline::{convert, convert_batch};
use crate::stage::{Stage, Watch};
use crate::{BatchOutcome, Crs, CrsKind, Pipeline, PointError, Shift};

/// A point is far outside the control area beyond this many of its radii from the centroid.
const FAR: f64 = 2.0;

/// The reach of a fit to a single point, which has no area.
const SINGLE_POINT_REACH: Metres = Metres(5_000.0);

/// A fit or a calibration: its record, and the transformation from the source's own coordinates to
/// the target's. Points are east-like first, as for a [`Pipeline`].
#[derive(Debug, Clone)]
pub struct Solution {
    record: FitRecord,
    /// From the source's coordinates, and from the target's, into the frames of the matrix.
    pub(super) before: Option<Pipeline>,
    pub(super) after: Option<Pipeline>,
    affine: Affine,
    forward: Vec<Stage>,
    inverse: Vec<Stage>,
    calibration_errors: Option<CalibrationErrors>,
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
    let [east, north, _] = crs.definition().metres_per_unit();
    let to_metres = Affine::plane([[east, 0.0], [0.0, north]], [0.0; 2])?;
    Ok(Pipeline::from_stages(
        crs,
        crs,
        &Shift::none(),
        crate::stage::simplified(vec![Stage::Affine(to_metres)]),
    ))
}

fn damaged(what: impl ToString) -> SolutionError {
    SolutionError::Damaged(what.to_string())
}

impl Solution {
    pub(super) fn new(record: FitRecord) -> Result<Self, SolutionError> {
        let affine = affine_of(&record)?;
        let (before, after) = match (&record.calibration, &record.source_crs, &record.target_crs) {
            (Some(calibration), Some(source), Some(grid)) if record.frame == Frame::Projected => {
                let shift = calibration
                    .datum_shift
                    .as_ref()
                    .map_or_else(Shift::none, |(name, affine)| {
                        Shift::from_affine(name, *affine)
                    });
                (Some(Pipeline::new(source, grid, &shift)?), None)
            }
            (None, source, target) if record.frame != Frame::Projected => {
                let [source, target] = [source, target].map(|crs| {
                    crs.as_ref()
                        .map(|crs| into_frame(crs, record.frame))
                        .transpose()
                });
                (source?, target?.map(|pipeline| pipeline.inverted()))
            }
            _ => return Err(damaged("a calibration lacks its systems")),
        };
        let reach = if record.control_radius.0 > 0.0 {
            FAR * record.control_radius.0
        } else {
            SINGLE_POINT_REACH.0
        };
        let watch = Watch::Ball {
            centre: record.centroid,
            radius: reach,
            dimension: record.translation.len(),
        };
        let stages = |pipeline: &Option<Pipeline>| {
            pipeline
                .iter()
                .flat_map(|pipeline| pipeline.stages().to_vec())
                .collect::<Vec<_>>()
        };
        let forward = [
            stages(&before),
            vec![Stage::Watch(watch), Stage::Affine(affine)],
            stages(&after),
        ]
        .concat();
        let inverse = forward.iter().rev().map(Stage::inverted).collect();
        let calibration_errors = CalibrationErrors::new(&record)?;
        let solution = Self {
            record,
            before,
            after,
            affine,
            forward,
            inverse,
            calibration_errors,
        };
        solution.check_parameters()?;
        Ok(solution)
    }

    /// Someone who edits a parameter in a saved fit must not be given the old matrix in silence.
    fn check_parameters(&self) -> Result<(), SolutionError> {
        let record = &self.record;
        let rebuilt = self.affine_from_parameters().map_err(damaged)?;
        let (centroid, radius) = (
            Cartesian::from(record.centroid),
            record.control_radius.0.max(1.0),
        );
        let probes = [
            [0.0; 3],
            [radius, 0.0, 0.0],
            [0.0, radius, 0.0],
            [0.0, 0.0, radius],
        ]
        .map(|offset| centroid + offset.into());
        let agrees = |probe: &Cartesian| {
            let [ours, theirs] =
                [&self.affine, &rebuilt].map(|affine| affine.forward(*probe).to_array());
            let rounding = 1e-6
                + 1e-11
                    * (Cartesian::from(ours).length().0
                        + self.affine.translation().length().0
                        + probe.length().0);
            (0..record.translation.len()).all(|axis| (ours[axis] - theirs[axis]).abs() <= rounding)
        };
        if probes.iter().all(agrees) {
            Ok(())
        } else {
            Err(damaged(
                "its parameters and its matrix disagree, as if one had been edited",
            ))
        }
    }

    fn affine_from_parameters(&self) -> Result<Affine, geo_datum::DefinitionError> {
        let record = &self.record;
        let value = |name: &str, absent: f64| {
            record
                .parameters
                .get(name)
                .map_or(absent, |estimate| estimate.value)
        };
        let translation = ["tx", "ty", "tz"].map(|name| value(name, 0.0));
        if record.parameters.get("a11").is_some() {
            let matrix = [1, 2, 3].map(|row| {
                [1, 2, 3].map(|column| value(&format!("a{row}{column}"), f64::from(row == column)))
            });
            return Affine::new(matrix, translation.into());
        }
        let [x, y, z] = ["sx", "sy", "sz"].map(|name| 1.0 + value(name, 0.0) / 1e6);
        let stretch = if record.mirrored {
            [[0.0, y, 0.0], [x, 0.0, 0.0], [0.0, 0.0, z]]
        } else {
            [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]]
        };
        Ok(Affine::new(stretch, Cartesian::default())?.then(self.helmert()?))
    }

    /// The seven parameters, with 0 for those that the model lacks.
    pub(super) fn helmert(&self) -> Result<Helmert, geo_datum::DefinitionError> {
        let record = &self.record;
        let [tx, ty, tz, rx, ry, rz, s] = ["tx", "ty", "tz", "rx", "ry", "rz", "s"].map(|name| {
            record
                .parameters
                .get(name)
                .map_or(0.0, |estimate| estimate.value)
        });
        let parameters =
            HelmertParameters::from_published(record.convention, [tx, ty, tz], [rx, ry, rz], s);
        match record.model.parse() {
            Ok(Model::BursaWolf) => Helmert::small_angle(parameters),
            Ok(Model::MolodenskyBadekas) => {
                Helmert::small_angle(parameters)?.about(record.centroid.into())
            }
            _ => Helmert::exact(parameters),
        }
    }

    /// Everything that is known of the solution.
    pub fn record(&self) -> &FitRecord {
        &self.record
    }

    /// Adds a warning to the record, such as one from reading the points.
    pub fn add_warning(&mut self, warning: impl Into<String>) {
        self.record.warnings.push(warning.into());
    }

    /// The matrix and shift between the [frames](FitRecord::frame), with a calibration's heights.
    pub fn affine(&self) -> &Affine {
        &self.affine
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
    /// control area: more than twice as far from the centroid as any control point.
    pub fn forward_batch_counting<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        counting(&self.forward, points.into())
    }

    /// As [`inverse_batch`](Self::inverse_batch), and counts the points far outside the control area.
    pub fn inverse_batch_counting<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        counting(&self.inverse, points.into())
    }

    /// The covariance that the parameters give the image of a point, in square metres. Both are in
    /// the [frames](FitRecord::frame) of the matrix. `None` if the parameters have no covariance.
    pub fn covariance_in_frame(&self, source: Cartesian) -> Option<[[f64; 3]; 3]> {
        match &self.calibration_errors {
            Some(errors) => errors.at(source, self.record.uncertainty.as_ref()),
            None => self
                .record
                .uncertainty
                .as_ref()
                .map(|uncertainty| uncertainty.at(source)),
        }
    }

    /// The standard deviations that the parameters give the image of a source point: east, north
    /// and up in a geographic or projected system, and otherwise along the target's axes. `None`
    /// if the parameters have no covariance, or the point cannot be transformed.
    pub fn forward_sigmas(&self, source: [f64; 3]) -> Option<[Metres; 3]> {
        let point = self.in_frame(source)?;
        let target = self.record.target_crs.as_ref();
        self.sigmas_in(
            target,
            self.affine.forward(point),
            self.covariance_in_frame(point)?,
        )
    }

    /// The same for the source point that [`inverse`](Self::inverse) finds for a target point.
    pub fn inverse_sigmas(&self, target: [f64; 3]) -> Option<[Metres; 3]> {
        let source = self.inverse(target).ok()?;
        let point = self.in_frame(source)?;
        let covariance = propagated(
            &self.affine.inverted().matrix(),
            &self.covariance_in_frame(point)?,
        );
        match self.record.source_crs.as_ref().filter(|crs| {
            self.record.frame == Frame::Projected && crs.kind() == CrsKind::Geocentric
        }) {
            Some(crs) => Some(sigmas(&propagated(
                &super::control::transposed(axes_at(crs.locate(source).ok()?)),
                &covariance,
            ))),
            None => self.sigmas_in(self.record.source_crs.as_ref(), point, covariance),
        }
    }

    fn in_frame(&self, source: [f64; 3]) -> Option<Cartesian> {
        self.before
            .as_ref()
            .map_or(Some(source), |before| before.forward(source).ok())
            .map(Into::into)
    }

    fn sigmas_in(
        &self,
        crs: Option<&Crs>,
        point: Cartesian,
        covariance: [[f64; 3]; 3],
    ) -> Option<[Metres; 3]> {
        if self.record.frame == Frame::Geocentric
            && crs.is_some_and(|crs| crs.kind() != CrsKind::Geocentric)
        {
            return Some(sigmas(&propagated(
                &axes_at(Ellipsoid::WGS84.to_geodetic(point).ok()?),
                &covariance,
            )));
        }
        Some(sigmas(&covariance))
    }

    /// Whether the matrix joins two geocentric frames, named or not.
    pub(super) fn is_datum_shift(&self) -> bool {
        let record = &self.record;
        let side = |crs: &Option<Crs>, place: &dyn Fn(Cartesian) -> Cartesian| {
            crs.is_some()
                || record
                    .points
                    .iter()
                    .take(100)
                    .all(|point| axes_on_earth(place(point.source.into())).is_some())
        };
        record.translation.len() == 3
            && side(&record.source_crs, &|point| point)
            && side(&record.target_crs, &|point| self.affine.forward(point))
    }

    /// This fit as the datum shift from `source` to `target`, run in whichever direction joins
    /// them. A fit that names no systems is run from its source to its target.
    ///
    /// # Errors
    /// If the fit is not between geocentric frames, or is between other datums.
    pub fn to_shift(&self, name: &str, source: &Crs, target: &Crs) -> Result<Shift, SolutionError> {
        if !self.is_datum_shift() {
            return Err(SolutionError::refused(format!(
                "{name} is not a fit between geocentric frames, so it is no datum shift; use it with `apply`"
            )));
        }
        let ends = [&self.record.source_crs, &self.record.target_crs];
        let score = |order: [&Crs; 2]| {
            ends.iter()
                .zip(order)
                .map(|(end, crs)| end.as_ref().map_or(1, |end| likeness(end, crs)))
                .product::<u32>()
        };
        let shift = Shift::from_affine(name, self.affine).with_accuracy(self.record.scatter());
        match (score([source, target]), score([target, source])) {
            (0, 0) => {
                let [from, to] = ends.map(|end| {
                    end.as_ref().map_or_else(
                        || "an unnamed frame".into(),
                        |crs| crs.definition().datum.label(),
                    )
                });
                let [source, target] = [source, target].map(|crs| crs.definition().datum.label());
                Err(SolutionError::refused(format!(
                    "{name} joins {from} and {to}, not {source} and {target}; convert through those datums, or fit again"
                )))
            }
            (there, back) if there >= back => Ok(shift),
            _ => Ok(shift.inverted()),
        }
    }
}

/// 2 for one datum, 1 for one ellipsoid where a definition names no datum, and otherwise 0.
fn likeness(a: &Crs, b: &Crs) -> u32 {
    let (a, b) = (&a.definition().datum, &b.definition().datum);
    match a.frame().zip(b.frame()) {
        Some((first, second)) => 2 * u32::from(first == second),
        None => u32::from(a.ellipsoid.equals(&b.ellipsoid)) * (1 + u32::from(a == b)),
    }
}

fn sigmas(covariance: &[[f64; 3]; 3]) -> [Metres; 3] {
    [0, 1, 2].map(|axis| Metres(covariance[axis][axis].max(0.0).sqrt()))
}

fn counting(stages: &[Stage], points: Batch<'_>) -> BatchOutcome {
    let outside = AtomicUsize::new(0);
    let result = convert_batch(stages, points, Some(&outside));
    BatchOutcome {
        result,
        outside: outside.into_inner(),
    }
}

fn affine_of(record: &FitRecord) -> Result<Affine, SolutionError> {
    let size = record.translation.len();
    let square = record.matrix.len() == size && record.matrix.iter().all(|row| row.len() == size);
    let in_space = match record.frame {
        Frame::Plain => size == 3 && record.source_crs.is_none() && record.target_crs.is_none(),
        Frame::Geocentric => true,
        Frame::Projected => false,
    };
    if !square || size != if in_space { 3 } else { 2 } {
        return Err(damaged(
            "its matrix and translation are not of the size that its model has",
        ));
    }
    let (mut matrix, mut translation) = (Affine::IDENTITY.matrix(), [0.0; 3]);
    translation[..size].copy_from_slice(&record.translation);
    matrix
        .iter_mut()
        .zip(&record.matrix)
        .for_each(|(row, given)| row[..size].copy_from_slice(given));
    if let Some(heights) = record
        .calibration
        .as_ref()
        .and_then(|calibration| calibration.heights.as_ref())
    {
        matrix[2][..2].copy_from_slice(&heights.slopes);
        translation[2] = heights.offset.0
            - heights.slopes[0] * heights.origin[0]
            - heights.slopes[1] * heights.origin[1];
    }
    Affine::new(matrix, translation.into()).map_err(damaged)
}

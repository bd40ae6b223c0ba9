//! Converting points from one system to another.

mod drift;
mod middle;
pub(crate) mod motion;
pub(crate) mod plan;
pub(crate) mod proj;
pub(crate) mod run;
pub(crate) mod stage;
pub(crate) mod watch;

use geo_datum::Epoch;
use geo_ellipsoid::{Batch, BatchError};

use self::run::{BatchOutcome, PointError, convert, convert_at, convert_batch, counting};
use self::stage::Stage;
use crate::{Crs, Shift, ShiftError};

/// The conversion from one system to another through a datum shift.
///
/// Points are `[longitude, latitude, height]`, `[easting, northing, height]` or `[x, y, z]`, in
/// each system's own units (see [`Crs`]). Heights are ellipsoidal and are transformed too; give 0
/// where there is none. Longitudes come out in [-180, 180].
///
/// ```
/// use geo_crs::{Crs, Pipeline, Shift};
///
/// let (sk42, utm) = (Crs::parse("sk42")?, Crs::parse("wgs84/utm37n")?);
/// let mut points = [[37.6, 55.75, 150.0], [37.7, 55.8, 140.0]];
/// let shift = Shift::select(&sk42, &utm, &points, None)?;
/// let pipeline = Pipeline::new(&sk42, &utm, &shift)?;
///
/// pipeline.forward_batch(&mut points[..])?;
/// assert!((points[0][0] - 412_007.909).abs() < 1e-3);
/// let [longitude, ..] = pipeline.inverse(points[0])?;
/// assert!((longitude - 37.6).abs() < 1e-11);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pipeline {
    source: Crs,
    target: Crs,
    shift: Shift,
    forward: Vec<Stage>,
    inverse: Vec<Stage>,
}

impl Pipeline {
    /// The conversion from `source` to `target` through a shift between their datums.
    ///
    /// # Errors
    /// If the shift's [formula](Shift::with_formula) cannot take its parameters.
    pub fn new(source: &Crs, target: &Crs, shift: &Shift) -> Result<Self, ShiftError> {
        Ok(Self::from_stages(
            source,
            target,
            shift,
            plan::plan(source, target, shift)?,
        ))
    }

    pub(crate) fn from_stages(
        source: &Crs,
        target: &Crs,
        shift: &Shift,
        forward: Vec<Stage>,
    ) -> Self {
        let inverse = forward.iter().rev().map(Stage::inverted).collect();
        Self {
            source: source.clone(),
            target: target.clone(),
            shift: shift.clone(),
            forward,
            inverse,
        }
    }

    pub(crate) fn stages(&self) -> &[Stage] {
        &self.forward
    }

    /// The system that [`forward`](Self::forward) takes.
    pub fn source(&self) -> &Crs {
        &self.source
    }

    /// The system that [`forward`](Self::forward) gives.
    pub fn target(&self) -> &Crs {
        &self.target
    }

    /// The datum shift.
    pub fn shift(&self) -> &Shift {
        &self.shift
    }

    /// The conversion from the target to the source, by the true inverse of the same shift.
    #[must_use]
    pub fn inverted(&self) -> Self {
        let Self {
            source,
            target,
            shift,
            forward,
            inverse,
        } = self.clone();
        Self {
            source: target,
            target: source,
            shift: shift.inverted(),
            forward: inverse,
            inverse: forward,
        }
    }

    /// Converts one point from the source to the target.
    ///
    /// # Errors
    /// If the numbers are no position, or the position is beyond a projection's reach.
    pub fn forward(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.forward, point)
    }

    /// Converts one point from the target to the source.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn inverse(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.inverse, point)
    }

    /// As [`forward`](Self::forward), for a point of another epoch than the shift was made for. The
    /// point stays at its epoch; a [`MovingPipeline`](crate::MovingPipeline) takes it to another.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward), or if the epoch is not a year from 1000 to 3000.
    pub fn forward_at(&self, point: [f64; 3], epoch: Epoch) -> Result<[f64; 3], PointError> {
        convert_at(&self.forward, point, Some(epoch))
    }

    /// As [`inverse`](Self::inverse), for a point of another epoch than the shift was made for.
    ///
    /// # Errors
    /// As for [`forward_at`](Self::forward_at).
    pub fn inverse_at(&self, point: [f64; 3], epoch: Epoch) -> Result<[f64; 3], PointError> {
        convert_at(&self.inverse, point, Some(epoch))
    }

    /// Converts points in place from the source to the target.
    ///
    /// # Errors
    /// The points that [`forward`](Self::forward) would refuse, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<PointError>> {
        convert_batch(&self.forward, points.into(), None)
    }

    /// Converts points in place from the target to the source.
    ///
    /// # Errors
    /// The points that [`inverse`](Self::inverse) would refuse, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<PointError>> {
        convert_batch(&self.inverse, points.into(), None)
    }

    /// As [`forward_batch`](Self::forward_batch), and counts the points outside the shift's area.
    pub fn forward_batch_counting<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        counting(&self.forward, points.into())
    }
}

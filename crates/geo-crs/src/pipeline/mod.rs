//! Converting points from one system to another.

mod drift;
pub(crate) mod entry;
pub(crate) mod fence;
pub(crate) mod fusion;
pub(crate) mod heights;
pub(crate) mod jacobian;
pub(crate) mod middle;
pub(crate) mod motion;
pub(crate) mod movement;
mod partial;
pub(crate) mod plan;
pub(crate) mod proj;
mod push_pop;
pub(crate) mod run;
pub(crate) mod stage;
pub(crate) mod watch;

use std::path::PathBuf;
use std::sync::Arc;

use geo_datum::Epoch;
use geo_diagnostic::Diagnostic;
use geo_ellipsoid::{Batch, BatchError, HeightKind, Side};

use self::movement::Movement;
use self::run::{BatchOutcome, PointError, convert, convert_at, convert_batch, counting};
use self::stage::Stage;
use crate::height::plan::HeightPlan;
use crate::{AxisOrder, Crs, CrsError, CrsKind, HeightOptions, Shift, ShiftError};

/// The conversion from one system to another through a datum shift.
///
/// Points are `[longitude, latitude, height]`, `[easting, northing, height]` or `[x, y, z]`, in
/// each system's own units (see [`Crs`]). Heights are transformed too; give 0 where there is none.
/// They are ellipsoidal unless the system is [compound](Crs::vertical). Longitudes come out in [-180, 180].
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
    /// As they were planned. The next two are the same, fused for running.
    stages: Vec<Stage>,
    forward: Vec<Stage>,
    inverse: Vec<Stage>,
    /// Those of the source and of the target.
    height_kinds: [HeightKind; 2],
    diagnostics: Vec<Diagnostic>,
    /// The same without its movement between epochs, if it has one.
    still: Option<Arc<Pipeline>>,
}

impl Pipeline {
    /// The conversion from `source` to `target` through a shift between their datums.
    /// Compound systems get their geoids as by [`with_heights`](Self::with_heights), with the
    /// default options.
    ///
    /// # Errors
    /// If the shift's [formula](Shift::with_formula) cannot take its parameters, or the heights
    /// cannot be converted.
    pub fn new(source: &Crs, target: &Crs, shift: &Shift) -> Result<Self, ShiftError> {
        Self::with_heights(source, target, shift, &HeightOptions::new())
    }

    /// As [`new`](Self::new), and says what the heights are, where geoids are looked for, and for which points.
    ///
    /// ```
    /// use geo_crs::{Crs, HeightOptions, Pipeline, Shift};
    ///
    /// // From New Zealand's NZVD2009 to Auckland 1946, which EPSG joins by an offset.
    /// let (national, local) = (Crs::parse("EPSG:4167+4440")?, Crs::parse("EPSG:4167+5759")?);
    /// let points = [[174.76, -36.85, 10.0]];
    /// let options = HeightOptions::new().for_points(&points);
    /// let pipeline = Pipeline::with_heights(&national, &local, &Shift::none(), &options)?;
    /// assert_eq!(pipeline.forward(points[0])?[2], 10.34);
    /// assert_eq!(pipeline.height_remarks().next().unwrap().code().name(), "height-shift");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a geoid is needed and none is known, or its file is missing; or if ellipsoidal heights are
    /// needed and the source's are levelled.
    pub fn with_heights(
        source: &Crs,
        target: &Crs,
        shift: &Shift,
        options: &HeightOptions,
    ) -> Result<Self, ShiftError> {
        let heights = HeightPlan::between([source, target], shift, options)?;
        let stages = plan::plan(source, target, shift, heights.sides.as_ref())?;
        let given = Some(source.height_kind()).filter(|&kind| kind != HeightKind::NotStated);
        Ok(Self {
            height_kinds: [given.unwrap_or(options.kind), heights.kind],
            diagnostics: heights.diagnostics,
            ..Self::from_stages(source, target, shift, stages)
        })
    }

    /// The same conversion of points that first move to another epoch, for which the shift must
    /// have been made. [`forward_at`](Self::forward_at) then takes the epoch that a point starts from.
    ///
    /// # Errors
    /// If the source's units are not valid.
    pub fn after(self, movement: &Movement) -> Result<Self, ShiftError> {
        let inward = entry::to_geocentric(&self.source)?;
        let outward = inward.iter().rev().map(Stage::inverted);
        let own = self.stages.iter().cloned().filter_map(Stage::frozen);
        let moved = inward.iter().chain(&movement.stages).cloned();
        let stages = plan::simplified(moved.chain(outward).chain(own).collect());
        Ok(Self {
            height_kinds: self.height_kinds,
            diagnostics: self.diagnostics.clone(),
            still: Some(Arc::new(self.clone())),
            ..Self::from_stages(&self.source, &self.target, &self.shift, stages)
        })
    }

    /// Whether the result depends on the epoch of the coordinates.
    pub fn changes_with_time(&self) -> bool {
        self.still.is_some() || self.shift.changes_with_time()
    }

    /// Which geoids and offsets the heights pass through, and any doubts about them.
    pub fn height_remarks(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter()
    }

    /// What the heights that [`forward`](Self::forward) gives are.
    pub fn height_kind(&self) -> HeightKind {
        self.height_kinds[Side::Target]
    }

    /// The shift grids and geoids that it has opened.
    pub fn grid_files(&self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.stages.iter().flat_map(Stage::files));
        files.sort();
        files.dedup();
        files
    }

    /// The whole conversion as one PROJ operation, for `cct` or pyproj's `from_pipeline`. It takes
    /// and gives east before north, and degrees. It names grids without their folders, so they must
    /// lie where PROJ looks for them.
    ///
    /// # Errors
    /// If a zone changes from point to point, or the shift uses an approximate formula.
    pub fn to_proj(&self) -> Result<String, CrsError> {
        Ok(proj::pipeline(&self.proj_steps()?))
    }

    /// The same with each system's own order of axes, as GDAL's `ogr2ogr -ct` takes an operation.
    ///
    /// # Errors
    /// As for [`to_proj`](Self::to_proj).
    pub fn to_proj_in_own_axes(&self) -> Result<String, CrsError> {
        let swap = |crs: &Crs| {
            (crs.axis_order() == AxisOrder::NorthEast)
                .then(|| "+proj=axisswap +order=2,1".to_owned())
        };
        let to_degrees = |crs: &Crs| {
            let unit = crs.angle_unit().degrees();
            (crs.kind() == CrsKind::Geographic && unit != 1.0)
                .then(|| format!("+proj=affine +s11={unit} +s22={unit}"))
        };
        let first = [swap(&self.source), to_degrees(&self.source)];
        let last = [
            to_degrees(&self.target).map(|step| format!("+inv {step}")),
            swap(&self.target),
        ];
        let steps = first
            .into_iter()
            .flatten()
            .chain(self.proj_steps()?)
            .chain(last.into_iter().flatten());
        Ok(proj::pipeline(&Vec::from_iter(steps)))
    }

    /// The steps of [`to_proj`](Self::to_proj), each without its `+step`.
    pub(crate) fn proj_steps(&self) -> Result<Vec<String>, CrsError> {
        proj::steps([&self.source, &self.target], &self.stages)
    }

    pub(crate) fn from_stages(
        source: &Crs,
        target: &Crs,
        shift: &Shift,
        stages: Vec<Stage>,
    ) -> Self {
        let forward = fusion::fused(&stages);
        let inverse = forward.iter().rev().map(Stage::inverted).collect();
        Self {
            source: source.clone(),
            target: target.clone(),
            shift: shift.clone(),
            stages,
            forward,
            inverse,
            height_kinds: [HeightKind::Ellipsoidal; 2],
            diagnostics: Vec::new(),
            still: None,
        }
    }

    #[cfg(feature = "fit")]
    pub(crate) fn stages(&self) -> &[Stage] {
        &self.stages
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
            stages,
            forward,
            inverse,
            height_kinds: [given, result],
            diagnostics,
            still,
        } = self.clone();
        Self {
            source: target,
            target: source,
            shift: shift.inverted(),
            stages: stages.iter().rev().map(Stage::inverted).collect(),
            forward: inverse,
            inverse: forward,
            height_kinds: [result, given],
            still: still.map(|still| Arc::new(still.inverted())),
            diagnostics,
        }
    }

    /// Converts one point from the source to the target.
    ///
    /// # Errors
    /// If the numbers are no position, or the position is beyond a projection's reach.
    #[inline]
    pub fn forward(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.forward, point)
    }

    /// The same, unless the point fails or lies outside the shift's area.
    pub(crate) fn forward_within(&self, point: [f64; 3]) -> Option<[f64; 3]> {
        run::within(&self.forward, point)
    }

    /// Converts one point from the target to the source.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    #[inline]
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

//! Fitting a transformation to named points, in plain coordinates or in named systems.

use geo_datum::Convention;
use geo_datum::fit::{ClosingCheck, Estimator, Fit, Method, Pair, Role, Side, volume_ratio};
use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};

use super::control::{axes_at, axes_on_earth, times, transposed};
use super::solution::into_frame;
use super::{
    AxisNames, Checks, ControlPoint, FitRecord, Frame, Mark, MethodTrial, PointRecord, Solution,
    SolutionError,
};
use crate::text::excerpt;
use crate::{Crs, CrsKind, Pipeline};

/// The checks of a large fit are made on so many of its points.
const SAMPLE: usize = 2_000;

/// A fit between two sets of coordinates, each plain Cartesian or in a named system.
///
/// In space the fit is made between the systems' geocentric frames. A plane model is fitted
/// between east and north, so its systems must be grids.
#[derive(Debug, Clone)]
pub struct SystemFit {
    estimator: Estimator,
    convention: Convention,
    systems: [Option<Crs>; 2],
    axis_names: [AxisNames; 2],
    ignore_heights: bool,
    compare_methods: bool,
}

/// One side of the fit: the way from its own coordinates to those of the matrix.
struct End<'a> {
    side: Side,
    crs: Option<&'a Crs>,
    into_frame: Option<Pipeline>,
}

impl SystemFit {
    /// A fit by this estimator, whose angles are recorded in this convention.
    pub fn new(estimator: Estimator, convention: Convention) -> Self {
        Self {
            estimator,
            convention,
            systems: [None, None],
            axis_names: Default::default(),
            ignore_heights: false,
            compare_methods: false,
        }
    }

    /// Names the system of one side.
    #[must_use]
    pub fn with_crs(mut self, side: Side, crs: &Crs) -> Self {
        self.systems[usize::from(side == Side::Target)] = Some(crs.clone());
        self
    }

    /// Records what a side without a system calls its coordinates.
    #[must_use]
    pub fn with_axis_names(mut self, side: Side, names: AxisNames) -> Self {
        self.axis_names[usize::from(side == Side::Target)] = names;
        self
    }

    /// Lets every point enter with its horizontal equations only. The heights of the side whose
    /// ellipsoid is nearer to GRS 80 still say at what level the points lie.
    #[must_use]
    pub fn ignore_heights(self) -> Self {
        Self {
            ignore_heights: true,
            ..self
        }
    }

    /// Also runs every other method of the model, for [`Checks::method_trials`].
    #[must_use]
    pub fn compare_methods(self) -> Self {
        Self {
            compare_methods: true,
            ..self
        }
    }

    /// Fits the transformation. A point without a height enters with its horizontal equations, and
    /// one with only a height is left out, with a warning.
    ///
    /// # Errors
    /// If a point is not valid in its system, a plane model is given a system that is no grid, or
    /// the estimator fails.
    pub fn solve(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
    ) -> Result<Solution, SolutionError> {
        let dimension = self.estimator.model().dimension();
        let frame = if dimension == 3 && self.systems.iter().any(Option::is_some) {
            Frame::Geocentric
        } else {
            Frame::Plain
        };
        let end = |side, index: usize| {
            let crs = self.systems[index].as_ref();
            Ok::<_, SolutionError>(End {
                side,
                crs,
                into_frame: crs.map(|crs| into_frame(crs, frame)).transpose()?,
            })
        };
        let ends = [end(Side::Source, 0)?, end(Side::Target, 1)?];

        let points = points.into_iter();
        let (mut names, mut pairs) = (
            Vec::with_capacity(points.size_hint().0),
            Vec::with_capacity(points.size_hint().0),
        );
        let mut benchmarks = Vec::new();
        for point in points {
            match self
                .pair(&ends, &point, dimension)
                .map_err(|cause| SolutionError::at(&point.name, cause))?
            {
                Some(pair) => {
                    pairs.push(if point.check {
                        pair.as_check_point()
                    } else {
                        pair
                    });
                    names.push(point.name);
                }
                None => benchmarks.push(excerpt(&point.name)),
            }
        }

        let mut estimator = self.estimator.clone();
        if let [Some(source), Some(target)] = &self.systems {
            estimator = estimator.with_ellipsoids(source.ellipsoid(), target.ellipsoid());
        }
        let fit = estimator
            .solve(&pairs)
            .map_err(|error| SolutionError::naming(error, |index| &names[index]))?;
        let mut record = FitRecord::of(&fit, self.convention, estimator.alpha());
        let [source_crs, target_crs] = self.systems.clone();
        (record.frame, record.axis_names, record.source_crs) = (frame, self.axis_names, source_crs);
        record.target_crs = match fit.target_ellipsoid() {
            Some(estimate) => Some(on_ellipsoid(target_crs.as_ref(), estimate.ellipsoid)?),
            None => target_crs,
        };
        record.warnings.extend(
            fit.warnings()
                .iter()
                .map(|warning| warning.describe(|index| excerpt(&names[index]))),
        );
        if !benchmarks.is_empty() {
            record.warnings.push(format!(
                "{} points have a height but no position, and were left out; the first is {}",
                benchmarks.len(),
                benchmarks[0]
            ));
        }
        self.add_checks(&mut record.checks, &fit, &pairs, &estimator);

        let on_earth = |point: Cartesian| axes_on_earth(point).is_some();
        let geocentric = dimension == 3
            && (self.systems[1].is_some()
                || pairs
                    .iter()
                    .step_by(pairs.len().div_ceil(SAMPLE))
                    .all(|pair| on_earth(pair.source()) && on_earth(pair.target())));
        let ends: Vec<_> = pairs
            .iter()
            .map(|pair| (pair.source(), pair.target()))
            .collect();
        drop(pairs);
        let point = |((name, (source, target)), fitted): ((String, (Cartesian, Cartesian)), _)| {
            let mut point = PointRecord::of(name, source, fitted, dimension);
            let position = geocentric
                .then(|| Ellipsoid::WGS84.to_geodetic(target).ok())
                .flatten();
            point.residual_enu =
                position.map(|position| times(&axes_at(position), fitted.residual.into()));
            point
        };
        record.set_points(
            names
                .into_iter()
                .zip(ends)
                .zip(fit.points())
                .map(point)
                .collect(),
        );
        Solution::new(record)
    }

    fn pair(
        &self,
        ends: &[End<'_>; 2],
        point: &ControlPoint,
        dimension: usize,
    ) -> Result<Option<Pair>, String> {
        let marks = [point.source, point.target];
        let (Some(source), Some(target)) = (marks[0].plan, marks[1].plan) else {
            return Ok(None);
        };
        let plans = [source, target];
        let is_geocentric =
            |end: &End<'_>| end.crs.is_some_and(|crs| crs.kind() == CrsKind::Geocentric);
        if let Some(side) =
            (0..2).find(|&side| is_geocentric(&ends[side]) && marks[side].height.is_none())
        {
            return Err(format!(
                "its geocentric {} has no z; give all three coordinates",
                ends[side].side
            ));
        }
        let free = match marks.map(|mark| mark.height.is_some()) {
            _ if dimension == 2 => None,
            [false, true] => Some(0),
            [_, false] => Some(1),
            [true, true] => self
                .ignore_heights
                .then(|| self.side_without_true_heights()),
        };

        let Some(free) = free else {
            let [source, target] =
                [0, 1].map(|side| ends[side].place(plans[side], marks[side].height.unwrap_or(0.0)));
            return Ok(Some(with_accuracies(ends, &marks, [source?, target?])));
        };
        let kept = 1 - free;
        let mut points = [Cartesian::default(); 2];
        points[kept] = ends[kept].place(plans[kept], marks[kept].height.unwrap_or(0.0))?;
        let comparable =
            ends[kept].crs.is_some() == ends[free].crs.is_some() || marks[free].height.is_none();
        let level = if comparable {
            ends[kept].height_of(points[kept])
        } else {
            marks[free].height.unwrap_or(0.0)
        };
        let up;
        (points[free], up) = ends[free].vertical(plans[free], marks[free].height, level)?;
        Ok(Some(
            with_accuracies(ends, &marks, points).with_unknown_height(ends[free].side, up),
        ))
    }

    /// Old datums have no ellipsoidal heights, and ellipsoids of their own.
    fn side_without_true_heights(&self) -> usize {
        let oddness = |crs: &Option<Crs>| {
            crs.as_ref().map_or(f64::INFINITY, |crs| {
                (crs.ellipsoid().semi_major_axis().0 - Ellipsoid::GRS80.semi_major_axis().0).abs()
            })
        };
        usize::from(oddness(&self.systems[1]) >= oddness(&self.systems[0]))
    }

    fn add_checks(&self, checks: &mut Checks, fit: &Fit, pairs: &[Pair], estimator: &Estimator) {
        let used = pairs
            .iter()
            .zip(fit.points())
            .filter(|(_, fitted)| fitted.role == Role::Used);
        checks.small_angle_cost =
            fit.small_angle_cost(self.convention, used.clone().map(|(pair, _)| pair.source()));
        let complete = used
            .filter(|(_, fitted)| !fitted.horizontal_only)
            .step_by(pairs.len().div_ceil(SAMPLE))
            .map(|(pair, _)| pair);
        if fit.model().dimension() == 3 {
            checks.volume_ratio = volume_ratio(complete.clone());
        }
        if let (Some(crs), 3, None) = (
            &self.systems[1],
            fit.model().dimension(),
            fit.target_ellipsoid(),
        ) {
            let ellipsoid = crs.ellipsoid();
            let images: Vec<_> = complete
                .clone()
                .map(|pair| fit.transform().forward(pair.source()))
                .collect();
            let heights: Vec<_> = complete
                .filter_map(|pair| ellipsoid.to_geodetic(pair.target()).ok())
                .map(|position| position.height())
                .collect();
            checks.closing_check =
                ClosingCheck::with_known_heights(&ellipsoid, &images, &heights).ok();
            checks.closing_check_as_published =
                ClosingCheck::with_computed_heights(&ellipsoid, &images).ok();
        }
        if self.compare_methods {
            let trial = |&method: &Method| {
                method_trial(method, estimator.clone().with_method(method).solve(pairs))
            };
            checks.method_trials = fit.model().methods().iter().map(trial).collect();
        }
    }
}

fn with_accuracies(ends: &[End<'_>; 2], marks: &[Mark; 2], points: [Cartesian; 2]) -> Pair {
    let accuracy = |side: usize| {
        marks[side].accuracy.in_axes(
            || None,
            || ends[side].local_axes(points[side]).map(transposed),
        )
    };
    Pair::new(points[0], points[1])
        .with_accuracy(Side::Source, accuracy(0))
        .with_accuracy(Side::Target, accuracy(1))
}

impl End<'_> {
    fn place(&self, [first, second]: [f64; 2], third: f64) -> Result<Cartesian, String> {
        let given = [first, second, third];
        let placed = self
            .into_frame
            .as_ref()
            .map_or(Ok(given), |pipeline| pipeline.forward(given));
        placed
            .map(Into::into)
            .map_err(|error| format!("in the {} system, {}", self.side, error.fault()))
    }

    /// The system's ellipsoid, if the frame is its geocentric one.
    fn ellipsoid(&self) -> Option<Ellipsoid> {
        self.into_frame
            .as_ref()
            .map(Pipeline::target)
            .filter(|frame| frame.kind() == CrsKind::Geocentric)
            .map(Crs::ellipsoid)
    }

    fn height_of(&self, point: Cartesian) -> f64 {
        self.ellipsoid()
            .and_then(|ellipsoid| ellipsoid.to_geodetic(point).ok())
            .map_or(point.z, |position| position.height().0)
    }

    fn local_axes(&self, point: Cartesian) -> Option<[[f64; 3]; 3]> {
        match (self.crs, self.ellipsoid()) {
            (None, _) => axes_on_earth(point),
            (_, ellipsoid) => ellipsoid?.to_geodetic(point).ok().map(axes_at),
        }
    }

    /// The point of a mark's vertical at a height in metres, and the vertical's direction.
    fn vertical(
        &self,
        plan: [f64; 2],
        third: Option<f64>,
        level: f64,
    ) -> Result<(Cartesian, Cartesian), String> {
        let point = self.place(plan, third.unwrap_or(0.0))?;
        let up = self
            .crs
            .and_then(|_| self.local_axes(point))
            .map_or([0.0, 0.0, 1.0], |axes| axes[2]);
        Ok((
            point + up.map(|part| part * (level - self.height_of(point))).into(),
            up.into(),
        ))
    }
}

fn method_trial(method: Method, fit: Result<Fit, geo_datum::fit::FitError>) -> MethodTrial {
    let rms = |fit: &Fit| {
        let squares: Vec<_> = fit
            .points()
            .iter()
            .filter(|point| point.role == Role::Used)
            .map(|point| point.residual.length().0.powi(2))
            .collect();
        Metres(
            (squares.iter().sum::<f64>() / (fit.model().dimension() * squares.len()) as f64).sqrt(),
        )
    };
    let found = fit.as_ref().ok();
    MethodTrial {
        method,
        transform: found.map(|fit| *fit.transform()),
        rms: found.map(rms),
        iterations: found.and_then(Fit::iterations),
        refusal: fit.as_ref().err().map(ToString::to_string),
    }
}

/// The target's latitudes, longitudes and heights belong on the ellipsoid that was estimated.
fn on_ellipsoid(target: Option<&Crs>, ellipsoid: Ellipsoid) -> Result<Crs, SolutionError> {
    let target = target.filter(|crs| crs.kind() == CrsKind::Geographic).ok_or_else(|| {
        SolutionError::refused("an ellipsoid can be estimated only for a target in latitude, longitude and height; name a geographic system for it")
    })?;
    let mut definition = target.definition().clone();
    let datum = crate::definition::Datum::anonymous(ellipsoid.into());
    definition.datum = crate::definition::Datum {
        prime_meridian: definition.datum.prime_meridian,
        ..datum
    };
    (definition.name, definition.epsg) = (String::new(), None);
    Ok(Crs::build(definition, None)?)
}

//! Fitting a transformation to named points, in plain coordinates or in named systems.

use geo_datum::Convention;
use geo_datum::fit::{ClosingCheck, Estimator, Fit, Method, Pair, Role, Side, volume_ratio};
use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};

use super::control::{axes_at, axes_on_earth, times};
use super::pairing::{Control, End};
use super::{
    AxisNames, Checks, ControlPoint, FitRecord, Frame, MethodTrial, PointRecord, Solution,
    SolutionError,
};
use crate::text::excerpt;
use crate::{Crs, CrsKind};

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
        let ends = [
            End::new(
                Side::Source,
                self.systems[0].as_ref(),
                self.axis_names[0],
                frame,
            )?,
            End::new(
                Side::Target,
                self.systems[1].as_ref(),
                self.axis_names[1],
                frame,
            )?,
        ];
        let Control {
            names,
            pairs,
            benchmarks,
        } = Control::of(points, &ends, dimension, self.ignored_heights())?;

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
        record.warn_all(fit.warnings().iter().map(|warning| {
            (
                warning.code(),
                warning.describe(|index| excerpt(&names[index])),
            )
        }));
        if !benchmarks.is_empty() {
            record.warn(
                "benchmarks-left-out",
                format!(
                    "{} points have a height but no position, and were left out; the first is {}",
                    benchmarks.len(),
                    benchmarks[0]
                ),
            );
        }
        self.add_checks(&mut record.checks, &fit, &pairs, &estimator);

        let on_earth = |point: Cartesian| axes_on_earth(point).is_some();
        let mut sample = pairs.iter().step_by(pairs.len().div_ceil(SAMPLE));
        // A grid's northings pass for the Earth's radius at 57° north, but its heights are no z.
        let geocentric = dimension == 3
            && (self.systems[1].is_some()
                || sample
                    .clone()
                    .all(|pair| on_earth(pair.source()) && on_earth(pair.target()))
                    && sample.any(|pair| pair.target().z.abs() > 1e4));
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

    /// The side whose heights are ignored. Old datums have none, and ellipsoids of their own.
    fn ignored_heights(&self) -> Option<usize> {
        let oddness = |crs: &Option<Crs>| {
            crs.as_ref().map_or(f64::INFINITY, |crs| {
                (crs.ellipsoid().semi_major_axis().0 - Ellipsoid::GRS80.semi_major_axis().0).abs()
            })
        };
        self.ignore_heights
            .then(|| usize::from(oddness(&self.systems[1]) >= oddness(&self.systems[0])))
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
    let datum = crate::system::definition::Datum::anonymous(ellipsoid.into());
    definition.datum = crate::system::definition::Datum {
        prime_meridian: definition.datum.prime_meridian,
        ..datum
    };
    (definition.name, definition.epsg) = (String::new(), None);
    Ok(Crs::build(definition, None)?)
}

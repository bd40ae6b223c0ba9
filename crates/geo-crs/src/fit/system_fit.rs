//! Fitting a transformation to named points, in plain coordinates or in named systems.

use std::sync::Arc;

use geo_adjust::Probability;
use geo_datum::Convention;
use geo_datum::fit::{
    ClosingCheck, Estimator, Fit, FitWarning, Method, Model, Pair, Role, Side, Vertical,
    volume_ratio,
};
use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};

use super::control::axes_on_earth;
use super::ends::{self, EndStep};
use super::pairing::{Control, End};
use super::parts::{PART, map_parts};
use super::point_list::FittedPoints;
use super::screen::Testing;
use super::{
    AxisNames, Checks, ControlPoint, FitRecord, Frame, HeightModel, MethodTrial, Solution,
    SolutionError, plane,
};
use crate::text::excerpt;
use crate::{Crs, CrsKind};

/// The checks of a large fit are made on so many of its points.
const SAMPLE: usize = 2_000;

/// A third coordinate beyond this, in metres, is no height.
const HIGHEST: f64 = 1e4;

/// A fit between two sets of coordinates, each plain Cartesian or in a named system.
///
/// In space the fit is made between the systems' geocentric frames. A plane model is fitted
/// between east and north, which for latitudes and longitudes are those of a local projection.
///
/// ```
/// use geo_crs::fit::{ControlPoint, HeightModel, SystemFit};
/// use geo_datum::Convention;
/// use geo_datum::fit::{Estimator, Model};
///
/// // From grid to ground: distances grow by 400 ppm, and heights by 3 m.
/// let points = [("A", 0.0, 0.0), ("B", 900.0, 0.0), ("C", 0.0, 700.0)]
///     .map(|(name, e, n)| ControlPoint::new(name, [e, n, 50.0], [e * 1.0004, n * 1.0004, 53.0]));
/// let solution = SystemFit::new(Estimator::new(Model::Helmert2d), Convention::PositionVector)
///     .with_height_model(HeightModel::Constant)
///     .solve(points)?;
/// let [east, _, height] = solution.forward([500.0, 0.0, 400.0]).unwrap();
/// assert!((east - 500.2).abs() < 1e-9 && (height - 403.0).abs() < 1e-9);
/// # Ok::<(), geo_crs::fit::SolutionError>(())
/// ```
#[derive(Debug, Clone)]
pub struct SystemFit {
    estimator: Estimator,
    convention: Convention,
    systems: [Option<Crs>; 2],
    axis_names: [AxisNames; 2],
    units: [Option<Metres>; 2],
    ignore_heights: bool,
    compare_methods: bool,
    heights: HeightModel,
}

impl SystemFit {
    /// A fit by this estimator, whose angles are recorded in this convention.
    pub fn new(estimator: Estimator, convention: Convention) -> Self {
        Self {
            estimator,
            convention,
            systems: [None, None],
            axis_names: Default::default(),
            units: [None; 2],
            ignore_heights: false,
            compare_methods: false,
            heights: HeightModel::Ellipsoidal,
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

    /// Sets the unit of a side without a system. The solution takes and gives coordinates in it,
    /// while its record, and the points' standard deviations, are in metres.
    #[must_use]
    pub fn with_unit(mut self, side: Side, unit: Metres) -> Self {
        self.units[usize::from(side == Side::Target)] = Some(unit).filter(|unit| unit.0 != 1.0);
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

    /// Gives the heights their own shift or plane, beside a plane model. By default they pass
    /// through such a model unchanged.
    #[must_use]
    pub fn with_height_model(self, heights: HeightModel) -> Self {
        Self { heights, ..self }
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
    /// one with only a height with its vertical one, if heights are fitted.
    ///
    /// # Errors
    /// If a point is not valid in its system, a plane model is given a geocentric system, or
    /// the estimator fails.
    pub fn solve(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
    ) -> Result<Solution, SolutionError> {
        let dimension = self.estimator.model().dimension();
        let is_geographic = |crs: &Option<Crs>| {
            crs.as_ref()
                .is_some_and(|crs| crs.kind() == CrsKind::Geographic)
        };
        let needs_projection = self
            .systems
            .each_ref()
            .map(|crs| dimension == 2 && is_geographic(crs));
        if needs_projection.contains(&true) || self.units != [None; 2] {
            return self.solve_in_metres(points.into_iter().collect(), needs_projection);
        }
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
        if self.heights == HeightModel::Ellipsoidal {
            let (mut record, fit, control) =
                self.solve_pairs(points, &ends, frame, self.estimator.clone())?;
            record.warn_all(control.left_out());
            let is_geocentric = self.is_geocentric(&control.pairs);
            let Control { names, pairs, .. } = control;
            let mut points =
                FittedPoints::new(names, pairs, fit.into_points(), dimension, is_geocentric);
            let census = record.review(&mut points);
            return Solution::with_points(record, Some(Arc::new(points)), &census);
        }
        if dimension == 3 || self.ignore_heights {
            return Err(SolutionError::Options(
                "option `heights` is for a plane model whose heights are used; choose option `model=helmert2d`, and do not ignore the heights".into(),
            ));
        }
        // Positions and heights are tested apart, and share the rate of false alarms.
        let alpha = Probability::new(self.estimator.alpha())?.shared_among(2);
        let points: Vec<_> = points.into_iter().collect();
        let estimator = self.estimator.clone().with_alpha(alpha.value());
        let (mut record, fit, _) =
            self.solve_pairs(points.iter().cloned(), &ends, frame, estimator)?;
        let testing = Testing {
            alpha,
            reject: self.estimator.rejects_blunders(),
            tolerance: self.estimator.tolerance(),
            has_sigmas: fit.has_sigmas(),
        };
        plane::add_heights(&mut record, &fit, points, &ends, self.heights, testing)?;
        Solution::new(record)
    }

    /// Brings both sides to metres on a plane or in space, and fits those.
    fn solve_in_metres(
        &self,
        mut points: Vec<ControlPoint>,
        needs_projection: [bool; 2],
    ) -> Result<Solution, SolutionError> {
        let mut inner = Self {
            units: [None; 2],
            ..self.clone()
        };
        let (mut steps, mut first_centre) = (<[EndStep; 2]>::default(), None);
        for (side, step) in steps.iter_mut().enumerate() {
            let crs = self.systems[side].as_ref();
            step.unit = self.units[side];
            if let Some(crs) = crs.filter(|_| needs_projection[side]) {
                let own = ends::centre(
                    points
                        .iter()
                        .map(|point| [&point.source, &point.target][side]),
                );
                let centre = *first_centre.insert(ends::shared_centre(own, first_centre));
                step.projection = Some(ends::local_projection(crs, centre)?);
                inner.systems[side].clone_from(&step.projection);
            }
            let Some(pipeline) = step.pipeline(crs)? else {
                continue;
            };
            for point in &mut points {
                let mark = if side == 0 {
                    &mut point.source
                } else {
                    &mut point.target
                };
                *mark = ends::moved(*mark, &pipeline, step.unit).map_err(|fault| {
                    SolutionError::refused(format!(
                        "point {} cannot be projected: {fault}",
                        excerpt(&point.name)
                    ))
                })?;
            }
        }
        inner.solve(points)?.with_ends(steps, self.systems.clone())
    }

    /// The fit, its record without the points, and the pairs that it was made of.
    fn solve_pairs(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
        ends: &[End<'_>; 2],
        frame: Frame,
        mut estimator: Estimator,
    ) -> Result<(FitRecord, Fit, Control), SolutionError> {
        let dimension = estimator.model().dimension();
        let mut control = Control::of(points, ends, dimension, self.ignored_heights())?;
        if let [Some(source), Some(target)] = &self.systems {
            estimator = estimator.with_ellipsoids(source.ellipsoid(), target.ellipsoid());
        }
        let is_geocentric = self.is_geocentric(&control.pairs);
        if is_geocentric {
            estimator = estimator.with_vertical(Vertical::Geocentric);
        } else if self.axis_names[1] == AxisNames::EastNorthHeight {
            estimator = estimator.with_vertical(Vertical::Z);
        }
        let fit = control.solve(
            &estimator,
            ends,
            frame,
            dimension == 3 && !self.ignore_heights,
        )?;
        let mut record = FitRecord::of(&fit, self.convention, self.estimator.alpha());
        let [source_crs, target_crs] = self.systems.clone();
        (record.frame, record.axis_names, record.source_crs) = (frame, self.axis_names, source_crs);
        record.target_crs = match fit.target_ellipsoid() {
            Some(estimate) => Some(on_ellipsoid(target_crs.as_ref(), estimate.ellipsoid)?),
            None => target_crs,
        };
        // Two named systems say which axis is which.
        let is_named = self.systems.iter().all(Option::is_some);
        let warnings = fit
            .warnings()
            .iter()
            .filter(|&warning| !is_named || *warning != FitWarning::MirrorUnchecked);
        record.warn_all(warnings.map(|warning| {
            (
                warning.code(),
                warning.describe(|index| excerpt(&control.names[index])),
            )
        }));
        if frame == Frame::Plain && !is_geocentric && fit.model() == Model::Helmert {
            record.warn_all(plane::suggestion(&fit, &control.pairs));
        }
        self.add_checks(&mut record.checks, &fit, &control.pairs);
        if self.compare_methods {
            compare_methods(&mut record, &fit, &control.pairs, &estimator);
        }
        Ok((record, fit, control))
    }

    /// Whether the target of a fit in space is geocentric, by its system or by where the points lie.
    fn is_geocentric(&self, pairs: &[Pair]) -> bool {
        let on_earth = |point: Cartesian| axes_on_earth(point).is_some();
        let mut sample = pairs.iter().step_by(pairs.len().div_ceil(SAMPLE).max(1));
        // A grid's northings pass for the Earth's radius at 57° north, but its heights are no z.
        self.estimator.model().dimension() == 3
            && (self.systems[1].is_some()
                || sample
                    .clone()
                    .all(|pair| on_earth(pair.source()) && on_earth(pair.target()))
                    && sample.any(|pair| pair.target().z.abs() > HIGHEST))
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

    fn add_checks(&self, checks: &mut Checks, fit: &Fit, pairs: &[Pair]) {
        let used_in_runs = |length: usize| {
            let runs = pairs.chunks(length).zip(fit.points().chunks(length));
            runs.map(|(pairs, fits)| {
                let run = pairs.iter().zip(fits);
                run.filter(|(_, fitted)| fitted.role == Role::Used)
            })
        };
        let costs = map_parts(used_in_runs(PART), |used| {
            fit.small_angle_cost(self.convention, used.map(|(pair, _)| pair.source()))
        });
        let worst = costs
            .into_iter()
            .flatten()
            .map(|cost| cost.0)
            .reduce(f64::max);
        checks.small_angle_cost = worst.map(Metres);
        let complete = used_in_runs(pairs.len().div_ceil(SAMPLE))
            .filter_map(|mut used| {
                used.find(|(_, fitted)| !fitted.horizontal_only && !fitted.vertical_only)
            })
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
    }
}

/// Runs each method, and leaves out those that would only repeat the least-squares solution.
fn compare_methods(record: &mut FitRecord, fit: &Fit, pairs: &[Pair], estimator: &Estimator) {
    let is_refined = |warning: &FitWarning| matches!(warning, FitWarning::Refined { .. });
    for &method in fit.model().methods() {
        let found = estimator.clone().with_method(method).solve(pairs);
        if found
            .as_ref()
            .is_ok_and(|found| found.warnings().iter().any(is_refined))
        {
            record.checks.method_trials.clear();
            return record.warn(
                "methods-not-compared",
                "the methods are not compared: only least squares can use standard deviations, weights, fixed parameters or incomplete points, so all would give this one solution; leave those out to compare them",
            );
        }
        record
            .checks
            .method_trials
            .push(method_trial(method, found));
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

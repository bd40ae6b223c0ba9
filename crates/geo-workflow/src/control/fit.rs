//! The job of fitting a transformation to common points.

use geo_crs::fit::FitGeoids;
use geo_crs::fit::{AxisNames, SystemFit};
use geo_crs::{Crs, CrsKind};
use geo_datum::fit::{DistanceScale, Estimator, Method, Model, Side};
use geo_datum::{Helmert, HelmertParameters};
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::common_points::{CommonPoints, ControlInput};
use super::job::ControlJob;
use super::outcome::FitOutcome;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::{ControlOptions, FitOptions, MethodChoice, ModelChoice, Sigmas};
use crate::points::Points;
use crate::systems::System;

/// Fits a transformation to points that are known in two systems.
///
/// ```
/// use geo_datum::fit::Model;
/// use geo_workflow::{FitJob, Points};
///
/// let pairs = "id,x1,y1,x2,y2\nA,0,0,10,20\nB,100,0,110,20.002\nC,0,100,10.001,120\n";
/// let outcome = FitJob::of_pairs(Points::reader("a list", pairs.as_bytes()))
///     .model(Model::Rigid2d)
///     .run()?;
/// let shift = outcome.solution().record().parameters.get("ty").unwrap();
/// assert!((shift.value - 20.0).abs() < 0.002);
/// # Ok::<(), geo_workflow::Error>(())
/// ```
pub type FitJob = ControlJob<FitOptions>;

impl FitJob {
    /// A fit from the source's points to the target's, which are matched by name, or by row if
    /// they have none. Standard deviations or weights on either side are used.
    pub fn new(source: Points, target: Points) -> Self {
        Self::with(ControlInput::Two(source, target), FitOptions::default())
    }

    /// The same, from one file that has both on each row.
    pub fn of_pairs(pairs: Points) -> Self {
        Self::with(ControlInput::Pairs(pairs), FitOptions::default())
    }

    /// Names both systems. A model in space is then fitted between their geocentric frames.
    #[must_use]
    pub fn systems(mut self, source: impl Into<System>, target: impl Into<System>) -> Self {
        (self.options.source_crs, self.options.target_crs) =
            (Some(source.into()), Some(target.into()));
        self
    }

    /// Sets the family of transformations.
    #[must_use]
    pub fn model(mut self, model: Model) -> Self {
        self.options.model = Some(ModelChoice::One(model));
        self
    }

    /// Reads the points and fits.
    ///
    /// # Errors
    /// If the points cannot be read or matched, are too few, or do not suit the options.
    pub fn run(mut self) -> Result<FitOutcome, Error> {
        let (options, shared) = (&self.options, &self.options.control);
        shared.run(&self.observer, |journal| {
            let [source, target] = [&options.source_crs, &options.target_crs]
                .map(|system| system.as_ref().map(|system| system.resolve(journal)));
            let mut named = [source.transpose()?, target.transpose()?];
            self.input.adopt_systems(&mut named, journal)?;
            let whole = named.each_ref().map(Option::as_ref);
            let [source, target] = whole.map(|crs| crs.map(FitGeoids::system).transpose());
            let plain = [source?, target?];
            let systems = plain.each_ref().map(Option::as_ref);
            let remedies = [
                message!["name their system with ", Opt::SourceCrs],
                message!["name their system with ", Opt::TargetCrs],
            ];
            let mut points = CommonPoints::read(
                self.input,
                systems,
                (
                    shared.geoids.hints(whole.map(crate::systems::hint)),
                    remedies,
                ),
                journal,
            )?;
            let (units, unit_warning) =
                super::units::of_plain_sides(points.tables(), systems, journal);
            points.set_units(units);
            shared.give_sigmas(&mut points, 1, journal)?;
            let model = options.model(&points, systems, journal);
            let fit = SystemFit::new(options.estimator(model, shared)?, shared.convention);
            let mut fit = options.between(fit, &points, systems);
            for (side, unit) in [Side::Source, Side::Target].into_iter().zip(units) {
                fit = unit
                    .into_iter()
                    .fold(fit, |fit, unit| fit.with_unit(side, unit.metres()));
            }
            let mut warnings = points.warnings(systems);
            warnings.extend(unit_warning);
            warnings.extend(curvature_warning(&points, systems).filter(|_| model.dimension() == 3));
            let has_heights = points.tables().iter().all(|table| table.has_heights());
            let whole = if has_heights && !options.ignore_heights {
                whole
            } else {
                systems
            };
            let geoids = shared.geoids(&points, &mut warnings, journal, |files, options| {
                FitGeoids::of_fit(whole, files, options)
            })?;
            shared.solve(points, warnings, journal, |points| {
                geoids.solve(points, |points| fit.solve(points))
            })
        })
    }
}

impl FitOptions {
    fn one_method(&self) -> Option<Method> {
        match self.method? {
            MethodChoice::One(method) => Some(method),
            MethodChoice::All => None,
        }
    }

    fn between(
        &self,
        mut fit: SystemFit,
        points: &CommonPoints,
        systems: [Option<&Crs>; 2],
    ) -> SystemFit {
        let sides = [Side::Source, Side::Target].into_iter().zip(systems);
        for ((side, crs), names) in sides.zip(points.axis_names()) {
            fit = fit.with_axis_names(side, names);
            if let Some(crs) = crs {
                fit = fit.with_crs(side, crs);
            }
        }
        if self.ignore_heights {
            fit = fit.ignore_heights();
        }
        if let Some(model) = self.heights {
            fit = fit.with_height_model(model);
        }
        if self.method == Some(MethodChoice::All) {
            fit = fit.compare_methods();
        }
        fit
    }

    fn model(
        &self,
        points: &CommonPoints,
        systems: [Option<&Crs>; 2],
        journal: &Journal<'_>,
    ) -> Model {
        let heights = points.tables().map(|table| table.has_heights());
        let needs_space = self.one_method().is_some_and(|method| {
            method != Method::Svd && Model::Helmert.methods().contains(&method)
        });
        // Two systems are joined in space even without heights, as a datum shift is.
        let is_flat = match systems {
            [None, None] => true,
            [Some(crs), None] => crs.kind() != CrsKind::Geocentric && !heights[1],
            [None, Some(crs)] => crs.kind() != CrsKind::Geocentric && !heights[0],
            [Some(_), Some(_)] => false,
        };
        let in_plane = self.heights.is_some()
            || (is_flat && !needs_space && (self.ignore_heights || heights != [true; 2]));
        let model = match self.model {
            None | Some(ModelChoice::Auto) if in_plane => Model::Helmert2d,
            None | Some(ModelChoice::Auto) => Model::Helmert,
            Some(ModelChoice::One(Model::Translation)) if in_plane => Model::Translation2d,
            Some(ModelChoice::One(model)) => model,
        };
        if model.dimension() == 2
            && heights.contains(&true)
            && !self.ignore_heights
            && self.heights.is_none()
        {
            journal.note(
                Code::HeightsUnchanged,
                "the fit is made in the plane; heights are not used, and will pass through it unchanged",
            );
        }
        if self.one_method() == Some(Method::Svd) && !model.methods().contains(&Method::Svd) {
            journal.note(Code::MethodOnlyStarts, format!(
                "the svd method solves only the helmert model, so the {model} model is solved by least squares"
            ));
        }
        model
    }

    fn estimator(&self, model: Model, shared: &ControlOptions) -> Result<Estimator, Error> {
        let fixed = (shared.fix.iter())
            .map(|(name, value)| name.parse().map(|parameter| (parameter, *value)))
            .collect::<Result<Vec<_>, _>>()?;
        let mut estimator = Estimator::new(model)
            .with_alpha(shared.alpha.0)
            .with_handedness(shared.handedness)
            .with_distance_scale(self.distance_scale.unwrap_or(DistanceScale::Weighted))
            .fix(shared.convention, fixed);
        if (self.method == Some(MethodChoice::All)) && self.model == Some(ModelChoice::Auto) {
            return Err(Error::usage(message![
                Opt::Method.set("all"),
                " compares the methods of one model; name it in place of auto"
            ]));
        }
        match self.one_method() {
            // Every model starts from the closed form, so `svd` goes with any of them.
            None | Some(Method::Svd) => {}
            Some(Method::LeastSquares) if model == Model::Helmert => {}
            Some(method) => estimator = estimator.with_method(method),
        }
        if let Some([tx, ty, tz, rx, ry, rz, s]) = self.start {
            let start =
                HelmertParameters::from_published(shared.convention, [tx, ty, tz], [rx, ry, rz], s);
            if !(self.method == Some(MethodChoice::All))
                && !matches!(
                    self.one_method(),
                    Some(Method::Newton | Method::NewtonFixed)
                )
            {
                return Err(Error::usage(message![
                    Opt::Start,
                    " is for the newton methods; add ",
                    Opt::Method.set("newton"),
                    ", or leave it out"
                ]));
            }
            estimator = estimator.with_start(
                Helmert::exact(start).map_err(|cause| Error::usage(cause.to_string()))?,
            );
        }
        if self.model == Some(ModelChoice::Auto) {
            estimator = estimator.choose_model();
        }
        if shared.sigma == Some(Sigmas::Estimated) {
            estimator = estimator.weight_by_scatter();
        }
        if shared.reject {
            estimator = estimator.reject_blunders();
        }
        if self.solve_ellipsoid {
            estimator = estimator.solve_target_ellipsoid();
        }
        Ok(match self.tolerance {
            Some(tolerance) => estimator.robust_within(tolerance),
            None if self.robust => estimator.robust(),
            None => estimator,
        })
    }
}

/// A grid follows the Earth's curve, and a frame that is fitted to geocentric coordinates does not.
fn curvature_warning(points: &CommonPoints, systems: [Option<&Crs>; 2]) -> Option<Diagnostic> {
    let side = systems.iter().position(Option::is_none)?;
    let is_grid = points.axis_names()[side] == AxisNames::EastNorthHeight;
    (systems[1 - side].is_some() && is_grid).then(|| Diagnostic::warning(Code::GridWithoutSystem, format!(
        "{} has no system, so its e, n and h are taken as straight axes, from which a level surface falls by 8 cm in 1 km; if it is a grid, name its system or use calibrate",
        points.files()[side]
    )))
}

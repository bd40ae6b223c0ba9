//! The job of fitting a transformation to common points.

use geo_crs::fit::FitGeoids;
use geo_crs::fit::{AxisNames, HeightModel, SystemFit};
use geo_crs::{Crs, CrsKind};
use geo_datum::fit::{DistanceScale, Estimator, Method, Model, Side};
use geo_datum::{Helmert, HelmertParameters};
use geo_ellipsoid::Metres;

use super::common_points::{CommonPoints, Inputs};
use super::job::{ControlJob, SharedOptions};
use super::outcome::FitOutcome;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::journal::Journal;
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

/// What only a [`FitJob`] is told.
#[derive(Debug, Default)]
pub struct FitOptions {
    systems: [Option<System>; 2],
    model: Option<Model>,
    choose_model: bool,
    method: Option<Method>,
    compare_methods: bool,
    ignore_heights: bool,
    heights: Option<HeightModel>,
    robust: bool,
    tolerance: Option<Metres>,
    distance_scale: Option<DistanceScale>,
    start: Option<HelmertParameters>,
    solve_ellipsoid: bool,
}

impl FitJob {
    /// A fit from the source's points to the target's, which are matched by name, or by row if
    /// they have none. Standard deviations or weights on either side are used.
    pub fn new(source: Points, target: Points) -> Self {
        Self::with(Inputs::Two(source, target), FitOptions::default())
    }

    /// The same, from one file that has both on each row.
    pub fn of_pairs(pairs: Points) -> Self {
        Self::with(Inputs::Pairs(pairs), FitOptions::default())
    }

    /// Names both systems. A model in space is then fitted between their geocentric frames.
    #[must_use]
    pub fn systems(self, source: impl Into<System>, target: impl Into<System>) -> Self {
        self.source_crs(source).target_crs(target)
    }

    /// Names the source's system alone.
    #[must_use]
    pub fn source_crs(mut self, system: impl Into<System>) -> Self {
        self.options.systems[0] = Some(system.into());
        self
    }

    /// Names the target's system alone.
    #[must_use]
    pub fn target_crs(mut self, system: impl Into<System>) -> Self {
        self.options.systems[1] = Some(system.into());
        self
    }

    /// Sets the family of transformations. The default is the similarity, in the plane for plain
    /// coordinates without heights. A translation goes into the plane by the same rule.
    #[must_use]
    pub fn model(mut self, model: Model) -> Self {
        self.options.model = Some(model);
        self
    }

    /// Takes the simplest model that no richer one improves on significantly.
    #[must_use]
    pub fn choose_model(mut self) -> Self {
        self.options.choose_model = true;
        self
    }

    /// Sets the algorithm. The default is least squares.
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.options.method = Some(method);
        self
    }

    /// Also runs every other method of the model, for a comparison.
    #[must_use]
    pub fn compare_methods(mut self) -> Self {
        self.options.compare_methods = true;
        self
    }

    /// Uses only the horizontal equations of every point, as for a datum without ellipsoidal heights.
    #[must_use]
    pub fn ignore_heights(mut self) -> Self {
        self.options.ignore_heights = true;
        self
    }

    /// Gives the heights their own shift or plane, and fits the positions in the plane.
    #[must_use]
    pub fn heights(mut self, model: HeightModel) -> Self {
        self.options.heights = Some(model).filter(|&model| model != HeightModel::Ellipsoidal);
        self
    }

    /// Survives up to 45 % of gross errors.
    #[must_use]
    pub fn robust(mut self) -> Self {
        self.options.robust = true;
        self
    }

    /// Fits robustly to the points whose residuals are no longer than this. Up to 90 % may be wrong.
    #[must_use]
    pub fn tolerance(mut self, tolerance: Metres) -> Self {
        self.options.tolerance = Some(tolerance);
        self
    }

    /// Sets how the quaternion, Schut and Rinner methods take the scale from distances.
    #[must_use]
    pub fn distance_scale(mut self, rule: DistanceScale) -> Self {
        self.options.distance_scale = Some(rule);
        self
    }

    /// Gives Newton's methods their start values.
    #[must_use]
    pub fn start(mut self, parameters: HelmertParameters) -> Self {
        self.options.start = Some(parameters);
        self
    }

    /// Lets the differential method estimate the target's ellipsoid too.
    #[must_use]
    pub fn solve_ellipsoid(mut self) -> Self {
        self.options.solve_ellipsoid = true;
        self
    }

    /// Reads the points and fits.
    ///
    /// # Errors
    /// If the points cannot be read or matched, are too few, or do not suit the options.
    pub fn run(mut self) -> Result<FitOutcome, Error> {
        let (options, shared) = (&self.options, &self.shared);
        shared.run(|journal| {
            let [source, target] = (options.systems.each_ref())
                .map(|system| system.as_ref().map(|system| system.resolve(journal)));
            let mut named = [source.transpose()?, target.transpose()?];
            self.inputs.adopt_systems(&mut named, journal)?;
            let whole = named.each_ref().map(Option::as_ref);
            let [source, target] = whole.map(|crs| crs.map(FitGeoids::system).transpose());
            let plain = [source?, target?];
            let systems = plain.each_ref().map(Option::as_ref);
            let remedies = [
                "name their system with option `source_crs`",
                "name their system with option `target_crs`",
            ];
            let mut points = CommonPoints::read(
                self.inputs,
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
        if self.compare_methods {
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
        let needs_space = self.method.is_some_and(|method| {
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
            None if in_plane => Model::Helmert2d,
            None => Model::Helmert,
            Some(Model::Translation) if in_plane => Model::Translation2d,
            Some(model) => model,
        };
        if model.dimension() == 2
            && heights.contains(&true)
            && !self.ignore_heights
            && self.heights.is_none()
        {
            journal.note(
                "heights-unchanged",
                "the fit is made in the plane; heights are not used, and will pass through it unchanged",
            );
        }
        if self.method == Some(Method::Svd) && !model.methods().contains(&Method::Svd) {
            journal.note("method-only-starts", format!(
                "the svd method solves only the helmert model, so the {model} model is solved by least squares"
            ));
        }
        model
    }

    fn estimator(&self, model: Model, shared: &SharedOptions) -> Result<Estimator, Error> {
        let fixed = (shared.fixed.iter())
            .map(|(name, value)| name.parse().map(|parameter| (parameter, *value)))
            .collect::<Result<Vec<_>, _>>()?;
        let mut estimator = Estimator::new(model)
            .with_alpha(shared.alpha)
            .with_handedness(shared.handedness)
            .with_distance_scale(self.distance_scale.unwrap_or(DistanceScale::Weighted))
            .fix(shared.convention, fixed);
        if self.compare_methods && self.choose_model {
            return Err(Error::usage(
                "option `method=all` compares the methods of one model; name it in place of auto",
            ));
        }
        match self.method {
            // Every model starts from the closed form, so `svd` goes with any of them.
            None | Some(Method::Svd) => {}
            Some(Method::LeastSquares) if model == Model::Helmert => {}
            Some(method) => estimator = estimator.with_method(method),
        }
        if let Some(start) = self.start {
            if !self.compare_methods
                && !matches!(self.method, Some(Method::Newton | Method::NewtonFixed))
            {
                return Err(Error::usage(
                    "option `start` is for the newton methods; add option `method=newton`, or leave it out",
                ));
            }
            estimator = estimator.with_start(Helmert::exact(start).map_err(Error::usage)?);
        }
        if self.choose_model {
            estimator = estimator.choose_model();
        }
        if shared.estimate_sigmas {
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
    (systems[1 - side].is_some() && is_grid).then(|| Diagnostic::warning("grid-without-system", format!(
        "{} has no system, so its e, n and h are taken as straight axes, from which a level surface falls by 8 cm in 1 km; if it is a grid, name its system or use calibrate",
        points.files()[side]
    )))
}

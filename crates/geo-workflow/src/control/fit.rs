//! The job of fitting a transformation to common points.

use geo_crs::Crs;
use geo_crs::fit::{FitGeoids, HeightModel, RateModel, Setup, SystemFit};
use geo_datum::fit::{Estimator, Model};
use geo_diagnostic::message;
use geo_ellipsoid::Side;

use super::common_points::{CommonPoints, hint};
use super::input::{ControlInput, SYSTEM_OPTIONS};
use super::job::{ControlJob, Solved};
use super::outcome::FitOutcome;
use super::rates::stations;
use super::setup::add_geoids;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::{CalibrateOptions, FitOptions, MethodChoice, ModelChoice};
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
    pub fn run(self) -> Result<FitOutcome, Error> {
        self.options
            .control
            .run(&self.observer, |journal| match self.options.model {
                Some(ModelChoice::EulerPole) => self.options.solve_pole(self.input, journal),
                Some(ModelChoice::Helmert14) => {
                    let [of_positions, of_rates] = self.options.split()?;
                    of_positions.solve(
                        self.input,
                        Some(FitOptions {
                            tolerance: None,
                            ..of_rates
                        }),
                        journal,
                    )
                }
                _ => self.options.solve(self.input, None, journal),
            })
    }
}

/// Those of the source and the target.
type Systems = [Option<Crs>; 2];

impl FitOptions {
    /// The points, their systems, and the same with any epochs that they name.
    pub(super) fn read(
        &self,
        mut input: ControlInput,
        journal: &Journal<'_>,
    ) -> Result<(CommonPoints, [Systems; 2]), Error> {
        let [source, target] = [&self.source_crs, &self.target_crs]
            .map(|system| system.as_ref().map(|system| system.resolve(journal)));
        let mut named = [source.transpose()?, target.transpose()?];
        input.adopt_systems(&mut named, journal)?;
        let timeless = named.clone().map(|crs| crs.map(|crs| crs.at_epoch(None)));
        let (systems, epoch) = (
            timeless.each_ref().map(Option::as_ref),
            self.epoch.or(named.iter().flatten().find_map(Crs::epoch)),
        );
        let remedies = SYSTEM_OPTIONS.map(|option| message!["name their system with ", option]);
        let hints = self.control.geoids.hints(systems.map(hint));
        Ok((
            CommonPoints::read(input, systems, (hints, remedies), epoch, journal)?,
            [timeless, named],
        ))
    }

    /// `of_rates` are the options of a fit to the velocities too.
    fn solve(
        &self,
        input: ControlInput,
        of_rates: Option<Self>,
        journal: &Journal<'_>,
    ) -> Result<Solved, Error> {
        let (control, (mut points, systems)) = (&self.control, self.read(input, journal)?);
        let [named, dated] = systems
            .each_ref()
            .map(|pair| pair.each_ref().map(Option::as_ref));
        points.bring_to((self.epoch, of_rates.is_some()), dated, journal)?;
        points.select(&control.exclude)?;
        let stations = of_rates
            .as_ref()
            .map(|_| stations(&points, named))
            .transpose()?;

        let mut fit = SystemFit::new(Estimator::new(Model::Helmert), control.convention);
        fit.setup = control.setup(&points, named, Side::Target, journal)?;
        // Velocities are in metres a year, so the positions beside them are metres too.
        for side in fit
            .setup
            .sides
            .iter_mut()
            .filter(|side| of_rates.is_some() && side.crs.is_none())
        {
            side.unit.get_or_insert(geo_ellipsoid::Metres(1.0));
        }
        fit.heights = self.heights.unwrap_or(HeightModel::Ellipsoidal);
        (fit.ignore_heights, fit.compare_methods) =
            (self.ignore_heights, self.method == Some(MethodChoice::All));
        let is_calibration =
            points.are_heights_alone() || self.choose_model(&mut fit, &points, journal)?;
        let covariances = match is_calibration || fit.estimator.model().dimension() == 2 {
            true => [None, None],
            false => points.covariances()?,
        };
        if covariances.iter().all(Option::is_none) {
            fit.setup.remarks.extend(points.unused_covariances());
        }
        if points.are_heights_alone() {
            return self.as_calibration().solve_heights(points, fit.setup);
        } else if is_calibration {
            let source = named[Side::Source].expect("a calibration has a named source");
            let mut options = CalibrateOptions {
                heights: Some(fit.heights),
                ..self.as_calibration()
            };
            options.control.fix = fit
                .estimator
                .fixed()
                .iter()
                .map(|(parameter, value)| (parameter.to_string(), *value))
                .collect();
            return options.solve_grid(points, source, fit.setup, journal);
        }

        // Without heights on both sides, a compound system needs no geoid.
        let horizontal = fit.setup.sides.each_ref().map(|side| side.crs.as_ref());
        let systems: [Option<&Crs>; 2] = if points.have_heights() && !self.ignore_heights {
            named
        } else {
            horizontal
        };
        let geoids = FitGeoids::of_fit(
            systems,
            control.geoids.files(),
            &control.height_options(&points),
        )?;
        add_geoids(&mut fit.setup, geoids)?;
        for (side, covariance) in Side::BOTH
            .into_iter()
            .filter_map(|side| Some((side, covariances[side].as_ref()?)))
        {
            let years = Vec::from_iter(
                points
                    .taken()
                    .map(|own| points.dating.years[side].get(own.0).copied().unwrap_or(0.0)),
            );
            fit.estimator = fit
                .estimator
                .with_correlations(side, Some(covariance.of_positions(|point| years[point])));
        }
        let (inputs, epoch) = (points.inputs(), points.dating.epoch);
        let mut solution = fit.solve(points.into_points());
        if let Some((options, stations)) = of_rates.zip(stations) {
            let setup = Setup {
                sides: fit.setup.sides.clone(),
                ..Setup::default()
            };
            let rates = options.of_rates(setup, &covariances)?;
            solution = solution.and_then(|own| {
                own.with_rates(rates.solve_rates(RateModel::Seven, stations, epoch)?)
            });
        }
        Ok(Solved {
            solution,
            remarks: fit.setup.remarks,
            inputs,
        })
    }

    fn as_calibration(&self) -> CalibrateOptions {
        CalibrateOptions {
            heights: self.heights,
            control: self.control.clone(),
            tolerance: self.tolerance.map(|tolerance| [tolerance; 2]),
            ..CalibrateOptions::default()
        }
    }
}

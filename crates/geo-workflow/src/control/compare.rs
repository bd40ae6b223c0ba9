//! The job of finding which points have moved between two surveys.

use geo_crs::fit::{Comparison, SystemFit};
use geo_datum::fit::{Model, Parameter};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::Side;

use super::input::ControlInput;
use super::job::{ControlJob, Solved};
use super::outcome::FitOutcome;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::{CompareModel, CompareOptions, FitOptions};
use crate::points::Points;

/// Finds the largest group of points that has kept its shape between two surveys, which may be in
/// different frames, and every point's displacement from it.
///
/// ```
/// use geo_workflow::{CompareJob, Points};
///
/// let first = "id,H\nA,10.000\nB,11.000\nC,12.000\nD,13.000\nE,14.000\n";
/// let second = "id,H\nA,10.5002\nB,11.4999\nC,12.4880\nD,13.5001\nE,14.4998\n";
/// let [first, second] = [first, second].map(|rows| Points::reader("a list", rows.as_bytes()));
/// let outcome = CompareJob::new(first, second).run()?;
/// let sunk = &outcome.comparison().points[2];
/// assert!(sunk.moved && (sunk.vector[2] + 0.012).abs() < 1e-9);
/// # Ok::<(), geo_workflow::Error>(())
/// ```
pub type CompareJob = ControlJob<CompareOptions>;

/// What a [`CompareJob`] found.
#[derive(Debug, Clone)]
pub struct CompareOutcome {
    datum: FitOutcome,
    comparison: Comparison,
    model: CompareModel,
}

impl CompareJob {
    /// A comparison of the points of two surveys, which are matched as those of a fit are.
    pub fn new(first: Points, second: Points) -> Self {
        Self::with(ControlInput::Two(first, second), CompareOptions::default())
    }

    /// Reads the points and compares.
    ///
    /// # Errors
    /// If the points cannot be read or matched, are too few or too many, or do not suit the model.
    pub fn run(self) -> Result<CompareOutcome, Error> {
        let (options, mut found) = (&self.options, None);
        let of_fit = FitOptions {
            source_crs: options.source_crs.clone(),
            target_crs: options.target_crs.clone().or(options.source_crs.clone()),
            control: options.network.of_fit(&options.exclude),
            ..FitOptions::default()
        };
        let datum = of_fit.control.run(&self.observer, |journal| {
            options.solve(&of_fit, self.input, &mut found, journal)
        })?;
        let (comparison, model) = found.expect("a job that succeeds has a result");
        Ok(CompareOutcome {
            datum,
            comparison,
            model,
        })
    }
}

impl CompareOptions {
    fn solve(
        &self,
        of_fit: &FitOptions,
        input: ControlInput,
        found: &mut Option<(Comparison, CompareModel)>,
        journal: &Journal<'_>,
    ) -> Result<Solved, Error> {
        let (mut points, [named, _]) = of_fit.read(input, journal)?;
        points.select(&self.exclude)?;
        points
            .remarks
            .extend(Vec::from_iter(points.unused_covariances()));
        let is_weighted = points.tables().map(|table| table.sigma_kind().is_some());
        let mut control = of_fit.control.clone();
        if let Some(side) = Side::BOTH
            .into_iter()
            .find(|&side| is_weighted[side.other()] && !is_weighted[side])
        {
            let [own, other] = [side, side.other()].map(|side| points.tables()[side].file());
            let text = message![
                "{other} gives standard deviations and {own} does not; give its own with ",
                Opt::Sigma
            ];
            control
                .sigma
                .take()
                .ok_or(Diagnostic::question(Code::CannotFit, text))?;
        }
        let mut setup = control.setup(
            &points,
            named.each_ref().map(Option::as_ref),
            Side::Target,
            journal,
        )?;
        setup.sigmas = self
            .network
            .sigma
            .map(|sigmas| (Side::Target, sigmas))
            .filter(|_| setup.sigmas.is_some() || is_weighted[0] != is_weighted[1]);

        let has_positions = points
            .tables()
            .iter()
            .all(|table| table.coordinates().iter().any(|point| !point[0].is_nan()));
        let model = match (
            self.model.unwrap_or(CompareModel::One(Model::Rigid)),
            points.have_heights(),
        ) {
            _ if !has_positions || points.are_heights_alone() => CompareModel::Heights,
            (CompareModel::One(Model::Rigid) | CompareModel::Levelled, false) => {
                CompareModel::One(Model::Rigid2d)
            }
            (CompareModel::One(Model::Helmert), false) => CompareModel::One(Model::Helmert2d),
            (CompareModel::One(Model::Translation), false) => {
                CompareModel::One(Model::Translation2d)
            }
            (model, _) => model,
        };
        let estimator = match model {
            CompareModel::One(model) => control.estimator(model, None),
            CompareModel::Heights => control.estimator(Model::Translation, None),
            CompareModel::Levelled if named.iter().any(Option::is_some) => {
                return Err(Error::usage(message![
                    "named systems are compared in their geocentric frames, where no axis is level; choose ",
                    Opt::Model.set("rigid")
                ]));
            }
            CompareModel::Levelled => control.estimator(Model::Rigid, None).fix(
                control.convention,
                [(Parameter::Rx, 0.0), (Parameter::Ry, 0.0)],
            ),
        };
        let fit = SystemFit {
            setup,
            heights_alone: model == CompareModel::Heights,
            ..SystemFit::new(estimator, control.convention)
        };
        let inputs = points.inputs();
        let solution = fit
            .compare(points.into_points())
            .map(|own| found.insert((own, model)).0.datum.clone());
        Ok(Solved {
            solution,
            remarks: fit.setup.remarks,
            inputs,
        })
    }
}

impl CompareOutcome {
    /// Every point's displacement and test.
    pub fn comparison(&self) -> &Comparison {
        &self.comparison
    }

    /// The transformation from the first survey to the second through the points that have kept their
    /// places, with the verdict and what the job told.
    pub fn datum(&self) -> &FitOutcome {
        &self.datum
    }

    /// What was taken to differ between the two frames.
    pub fn model(&self) -> CompareModel {
        self.model
    }
}

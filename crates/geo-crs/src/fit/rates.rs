//! Fits to velocities: the rates of seven parameters, and the rotation of a plate.
//!
//! A year's movement is a small transformation like any other, so it goes through the same estimator.

use geo_datum::Epoch;
use geo_datum::fit::{
    Accuracy, Estimate, FitWarning, Handedness, Model, Pair, Parameter, Vertical,
};
use geo_diagnostic::{Diagnostic, Level, message};
use geo_ellipsoid::{Cartesian, Side};

use super::control::axes_on_earth;
use super::heights::Heights;
use super::names::Names;
use super::parameters::Parameters;
use super::point_list::FittedPoints;
use super::positions::Positions;
use super::sequence::{Points, conclude};
use super::{
    FitModel, Frame, ParameterTable, RateModel, Solution, SolutionError, SystemFit, Verdict,
    VerdictLevel,
};

/// A station's velocity in two frames. For a plate's rotation, that in the source is zero.
#[derive(Debug, Clone, PartialEq)]
pub struct Station {
    /// Its name.
    pub name: String,
    /// Geocentric, in metres.
    pub position: Cartesian,
    /// In the source and in the target, along the geocentric axes and in metres a year.
    pub velocities: [[f64; 3]; 2],
    /// Those of the velocities.
    pub accuracies: [Accuracy; 2],
    /// Whether the vertical velocity is known in both.
    pub has_vertical: bool,
    /// Whether it only checks the result.
    pub is_check: bool,
}

/// A plate turns about the Earth's centre, and keeps its size.
const HELD_BY_A_POLE: [Parameter; 4] = [
    Parameter::Tx,
    Parameter::Ty,
    Parameter::Tz,
    Parameter::Scale,
];

impl SystemFit {
    /// Fits velocities with the estimator's tests, weights and correlations. Its fixed parameters are
    /// taken as rates. `epoch` is when the stations are at their positions.
    ///
    /// # Errors
    /// If the stations are too few or not on the Earth, or the estimator fails.
    pub fn solve_rates(
        &self,
        model: RateModel,
        stations: Vec<Station>,
        epoch: Option<Epoch>,
    ) -> Result<Solution, SolutionError> {
        let (is_pole, mut names, mut pairs) =
            (model == RateModel::EulerPole, Names::default(), Vec::new());
        for Station {
            name,
            position,
            velocities,
            accuracies: [of_source, of_target],
            has_vertical,
            is_check,
        } in stations
        {
            let [.., up] = axes_on_earth(position).ok_or_else(|| {
                SolutionError::at(
                    &name,
                    "it is not near the Earth's surface; check its coordinates and their system",
                )
            })?;
            let change = Cartesian::from(velocities[1]) - velocities[0].into();
            let mut pair = Pair::new(position, position + change)
                .with_accuracy(Side::Source, of_source)
                .with_accuracy(Side::Target, of_target);
            if is_pole || !has_vertical {
                pair = pair.with_unknown_height(Side::Target, up.into());
            }
            pairs.push(if is_check {
                pair.as_check_point()
            } else {
                pair
            });
            names.push(&name);
        }
        let held = HELD_BY_A_POLE
            .into_iter()
            .filter(|_| is_pole)
            .map(|held| (held, 0.0));
        let estimator = self
            .estimator
            .clone()
            .with_model(Model::BursaWolf)
            .with_handedness(Handedness::Same)
            .with_vertical(Vertical::Geocentric);
        let estimator = estimator.fix(
            self.convention,
            held.chain(self.estimator.fixed().iter().copied()),
        );
        let fit = estimator
            .solve(&pairs)
            .map_err(|error| SolutionError::naming(error, |index| &names[index]))?;

        let mut positions = Positions::of(&fit, self.convention, estimator.alpha());
        let is_of_tests = |warning: &&FitWarning| {
            use FitWarning as W;
            matches!(
                warning,
                W::Inseparable { .. }
                    | W::NoRedundancy
                    | W::Untested { .. }
                    | W::SigmasDisagree { .. }
                    | W::Repeated { .. }
            )
        };
        positions
            .findings
            .add("", fit.warnings().iter().filter(is_of_tests), |index| {
                &names[index]
            });
        positions.parameters = as_rates(positions.parameters, if is_pole { 3..6 } else { 0..7 });
        positions.centroid_shift.clear();
        positions.model = FitModel::Rates(model);
        if self.setup.sides.iter().any(|side| side.crs.is_some()) {
            positions.frame = Frame::Geocentric;
        }
        let points = Points::Lean(FittedPoints::new(names, pairs, fit.into_points(), 3, true));
        let mut solution = conclude(
            self.setup.clone(),
            self.convention,
            positions,
            Heights::default(),
            None,
            points,
        )?;
        solution.edit(|record| record.epoch = epoch);
        Ok(solution)
    }
}

fn as_rates(parameters: Parameters, kept: std::ops::Range<usize>) -> Parameters {
    let rate = |(name, own): &(String, Estimate)| {
        (
            format!("d{name}"),
            Estimate {
                unit: own.unit.per_year().unwrap_or(own.unit),
                ..*own
            },
        )
    };
    let table =
        |table: ParameterTable| ParameterTable(table.0[kept.clone()].iter().map(rate).collect());
    let block = |rows: Vec<Vec<f64>>| {
        rows[kept.clone()]
            .iter()
            .map(|row| row[kept.clone()].to_vec())
            .collect()
    };
    Parameters {
        table: table(parameters.table),
        other_convention: parameters.other_convention.map(table),
        covariance: parameters.covariance.map(block),
    }
}

impl Solution {
    /// The fourteen parameters, from this fit of the positions at the epoch of `rates`. The verdict is
    /// the worse of the two.
    ///
    /// # Errors
    /// Unless this is a plain Bursa–Wolf fit, and `rates` are those of seven parameters with an epoch.
    pub fn with_rates(mut self, rates: Self) -> Result<Self, SolutionError> {
        let (own, more) = (self.outline(), rates.outline());
        if own.model != FitModel::Transformation(Model::BursaWolf)
            || own.field.is_some()
            || !own.geoids.is_empty()
            || (more.model, more.convention) != (FitModel::Rates(RateModel::Seven), own.convention)
            || more.epoch.is_none()
        {
            return Err(SolutionError::options(
                "rates go with seven parameters alone; leave out any geoid or distortion",
            ));
        }
        let part = |record: &super::FitRecord| Parameters {
            table: record.parameters.clone(),
            other_convention: None,
            covariance: record.covariance.clone(),
        };
        let mut all = part(own);
        all.append(part(more));
        let others = own.other_convention.iter().chain(&more.other_convention);
        let other_convention = ParameterTable(others.flat_map(|table| table.0.clone()).collect());
        let mut warnings = own.warnings.clone();
        let of_velocities =
            |told: &Diagnostic| told.clone().reworded(|text| message!["velocities: ", text]);
        warnings.extend(more.warnings.iter().map(of_velocities));
        warnings.sort_by_key(|told| told.level() == Level::Note);
        let [positions, velocities] = [&own.verdict, &more.verdict];
        let worse = if velocities.level > positions.level {
            velocities
        } else {
            positions
        };
        let verdict = Verdict {
            text: match worse.level == VerdictLevel::Good || velocities.level == positions.level {
                true => format!("{} Velocities: {}", positions.text, velocities.text),
                false if velocities.level > positions.level => {
                    format!("Velocities: {}", velocities.text)
                }
                false => positions.text.clone(),
            },
            ..worse.clone()
        };
        self.edit(|record| {
            (record.model, record.epoch, record.verdict) =
                (FitModel::Helmert14, more.epoch, verdict.clone());
            (record.parameters, record.covariance) = (all.table.clone(), all.covariance.clone());
            (record.other_convention, record.warnings) =
                (Some(other_convention.clone()), warnings.clone());
        });
        self.rates = Some(rates.into());
        Ok(self)
    }
}

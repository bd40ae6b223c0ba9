//! A solution that changes with time.

use geo_datum::fit::{Covariance, EulerPole};
use geo_datum::{Convention, Epoch, HelmertParameters, TimeDependentHelmert};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::Cartesian;

use super::Solution;
use super::stages::Stages;
use crate::fit::{FitModel, RateModel, SolutionError};
use crate::shift::step::{Action, ShiftStep};
use crate::text::one_line;
use crate::{Crs, Motion, Shift};

impl Solution {
    /// The fit of the velocities, with its own points and verdict, if this is a
    /// [`Helmert14`](FitModel::Helmert14).
    pub fn rates(&self) -> Option<&Self> {
        self.rates.as_deref()
    }

    /// The same solution, set to move points of this epoch. Otherwise one with rates moves those of
    /// [its own](crate::fit::FitRecord::epoch). Any other solution is the same at every epoch.
    ///
    /// # Errors
    /// If the epoch is no year.
    pub fn at_epoch(&self, epoch: Epoch) -> Result<Self, SolutionError> {
        let Some(moving) = self.moving() else {
            return Ok(self.clone());
        };
        let affine = moving.at(epoch)?.into();
        Ok(Self {
            stages: Stages::new(&self.record, affine, self.stages.units)?,
            affine,
            applied_at: Some(epoch),
            ..self.clone()
        })
    }

    /// The same at its own epoch, if it was set to another.
    #[cfg(feature = "serde")]
    pub(in crate::fit) fn at_own_epoch(&self) -> Option<Self> {
        self.at_epoch(self.applied_at.and(self.record.epoch)?).ok()
    }

    fn moving(&self) -> Option<TimeDependentHelmert> {
        let (record, convention) = (&self.record, self.record.convention);
        let epoch = record
            .epoch
            .filter(|_| record.model == FitModel::Helmert14)?;
        Some(TimeDependentHelmert::new(
            record.parameters.helmert(convention),
            record.parameters.rates(convention),
            epoch,
        ))
    }

    /// What the errors of the rates have added to a point's covariance by the epoch that it is set to.
    pub(super) fn covariance_of_rates(&self, source: Cartesian) -> Option<[[f64; 3]; 3]> {
        let years = self.applied_at?.0 - self.record.epoch?.0;
        let yearly = self.rates()?.record.uncertainty.as_ref()?.at(source);
        Some(yearly.map(|row| row.map(|value| value * years * years)))
    }

    /// The PROJ step of a model with rates.
    pub(in crate::fit) fn timed_step(&self) -> Result<String, SolutionError> {
        let (record, convention) = (&self.record, self.record.convention);
        let Some(Epoch(year)) = record.epoch else {
            return Err(SolutionError::refused(message![
                "PROJ counts a rotation from an epoch, and this fit names none; fit again with ",
                Opt::Epoch
            ]));
        };
        let words = |lead: &str, values: HelmertParameters| {
            let both = ["x", "y", "z", "rx", "ry", "rz", "s"]
                .into_iter()
                .zip(values.to_array());
            String::from_iter(both.map(|(key, value)| format!("+{lead}{key}={value} ")))
        };
        let [values, rates] = [
            words("", record.parameters.helmert(convention)),
            words("d", record.parameters.rates(convention)),
        ];
        let convention = convention.to_string().replace('-', "_");
        Ok(format!(
            "+proj=helmert {values}{rates}+t_epoch={year} +convention={convention}"
        ))
    }

    /// A [`Helmert14`](FitModel::Helmert14) as the shift from its source to its target, which changes
    /// with time and has no area.
    ///
    /// # Errors
    /// If it is another model, or is not [set to an epoch](Self::at_epoch).
    pub fn to_timed_shift(&self, name: &str) -> Result<Shift, SolutionError> {
        let Some(moving) = self.moving() else {
            return Err(SolutionError::refused(message![
                "{name} tells how the ground moves, and joins no two frames; give it after ",
                Opt::Motion
            ]));
        };
        let Some(epoch) = self.applied_at else {
            let text = message![
                "{name} changes with time; give the epoch of the coordinates with ",
                Opt::Epoch
            ];
            return Err(Diagnostic::question(Code::EpochNeeded, text).into());
        };
        let [seven, rates] = [moving.parameters(), moving.rates()]
            .map(|own| own.with_signs_of(Convention::PositionVector).to_array());
        let action = Action::moving(seven, rates, moving.reference_epoch(), epoch)?;
        let name = format!("{} at epoch {:?}", one_line(name), epoch.0);
        Ok(Shift::through(vec![ShiftStep::new(
            name,
            self.timed_step()?,
            action,
        )]))
    }

    fn rotation(&self) -> Option<[f64; 3]> {
        let rates = self
            .record
            .parameters
            .rates(self.record.convention)
            .with_signs_of(Convention::PositionVector);
        let [_, _, _, x, y, z, _] = rates.to_array();
        (self.record.model == FitModel::Rates(RateModel::EulerPole)).then_some([x, y, z])
    }

    /// The place and the rate of a fitted pole, with their accuracy.
    pub fn pole(&self) -> Option<EulerPole> {
        let covariance = self
            .record
            .covariance
            .as_ref()
            .and_then(|rows| Covariance::from_rows(rows).ok());
        EulerPole::of(self.rotation()?, covariance.as_ref())
    }

    /// A fitted pole as a model of motion, under a name to show the user. It holds around its stations.
    ///
    /// # Errors
    /// If this is another kind of fit.
    pub fn to_motion(&self, name: &str) -> Result<Motion, SolutionError> {
        let rotation = self.rotation().ok_or_else(|| {
            SolutionError::refused(message![
                "{name} is no plate's rotation; fit one with ",
                Opt::Model.set(RateModel::EulerPole)
            ])
        })?;
        let frame = self.record.sides[0]
            .crs
            .as_ref()
            .and_then(|crs: &Crs| crs.definition().datum.frame());
        Ok(Motion::of_rotation(
            one_line(name),
            frame,
            rotation,
            self.area().map(|area| area.bounds()),
        ))
    }
}

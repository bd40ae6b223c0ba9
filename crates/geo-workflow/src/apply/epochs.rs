//! Applying a fit with rates, at each point's epoch.

use std::sync::Arc;

use geo_crs::fit::{FitModel, Solution};
use geo_crs::{Converter, Crs, HeightOptions, Pipeline, ShiftFinder};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::HeightKind;
use geo_io::PointStream;

use super::way::Way;
use crate::convert::{Mover, Timing};
use crate::error::Error;
use crate::journal::Journal;
use crate::options::{ApplyOptions, ShiftOptions};

/// The solution for the epoch that the options give, if that makes a difference.
pub(super) fn at_given(
    solution: &Solution,
    options: &ApplyOptions,
    journal: &Journal<'_>,
) -> Result<Option<Solution>, Error> {
    match (solution.outline().model, options.epoch) {
        (FitModel::Rates(_), _) => Err(Error::data(
            Code::UnsuitableFit,
            message![
                "this fit tells how the ground moves, and joins no two frames; convert the points with ",
                Opt::TargetEpoch,
                ", and give it after ",
                Opt::Motion
            ],
        )),
        (FitModel::Helmert14, Some(epoch)) => Ok(Some(solution.at_epoch(epoch)?)),
        (_, Some(_)) => {
            journal.warn(
                Code::EpochUnused,
                message!["this fit has no rates, so ", Opt::Epoch, " changes nothing"],
            );
            Ok(None)
        }
        (_, None) => Ok(None),
    }
}

pub(super) fn needed() -> Error {
    let text = message![
        "this fit changes with time; give the epoch of the coordinates with ",
        Opt::Epoch,
        ", or in a column `epoch`"
    ];
    Diagnostic::question(Code::EpochNeeded, text).into()
}

/// A fit with rates as a conversion, which knows the points' own epochs and converts their velocities.
pub(super) struct Timed {
    timing: Timing,
    converter: Converter,
    pipeline: Arc<Pipeline>,
}

impl Timed {
    pub(super) fn of(
        way: &Way<'_>,
        options: &ApplyOptions,
        points: &PointStream,
        journal: &Journal<'_>,
    ) -> Result<Option<Self>, Error> {
        if !way.solution.outline().model.has_rates() {
            return Ok(None);
        }
        let timing = Timing::new(
            &ShiftOptions {
                epoch: options.epoch,
                ..ShiftOptions::default()
            },
            Some(points),
        )?;
        let epoch = timing.start().ok_or_else(needed)?;
        if options.sigmas && timing.varies() {
            return Err(Error::usage(message![
                Opt::Sigmas,
                " holds at one epoch; remove the column `epoch`, and give ",
                Opt::Epoch
            ]));
        }
        let [source, target] = way
            .solution
            .outline()
            .sides
            .each_ref()
            .map(|side| side.crs.clone().map_or_else(|| Crs::parse("wgs84/xyz"), Ok));
        let (mut ends, solution) = ([source?, target?], way.solution.at_epoch(epoch)?);
        let mut shift = solution.to_timed_shift("the fit")?;
        if way.inverse {
            ends.reverse();
            shift = shift.inverted();
        }
        let finder = ShiftFinder::new(&ends[0], &ends[1]).epoch(epoch);
        let heights = HeightOptions::new()
            .kind(HeightKind::Ellipsoidal)
            .epoch(Some(epoch));
        let converter = Converter::new(finder, heights, journal.policy().clone()).with_shift(shift);
        let pipeline = converter.pipeline_at(None).map_err(Diagnostic::from)?;
        Ok(Some(Self {
            timing,
            converter,
            pipeline,
        }))
    }

    pub(super) fn mover(&self, journal: &Journal<'_>) -> Mover<'_> {
        self.timing
            .mover(&self.converter, &self.pipeline, |_| true, journal)
    }

    pub(super) fn finish(&self, journal: &Journal<'_>) {
        self.timing.finish(journal);
    }
}

//! A conversion whose datum shift is fixed.

use geo_crs::{
    Batch, BatchError, CrsKind, HeightOptions, MovingPipeline, Pipeline, PointError, Velocity,
};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::HeightKind;

use super::areas::warn_of_shift_area;
use super::columns::PointColumns;
use crate::error::Error;
use crate::journal::Journal;
use crate::misplaced::Guard;
use crate::observer::Observer;
use crate::options::StopOptions;
use crate::stream::{self, HeightNeed, MoveOutcome, Outside};

/// A conversion whose datum shift is fixed, so that every chunk of a job gets the same one.
///
/// ```
/// use geo_workflow::{ConvertJob, PointColumns};
///
/// let to_utm = ConvertJob::new("wgs84", "EPSG:32637").prepare(None)?;
/// let (mut x, mut y, mut z) = ([39.0], [0.0], [150.0]);
/// to_utm.forward(PointColumns::new([&mut x, &mut y, &mut z]))?;
/// assert_eq!([x, y, z], [[500_000.0], [0.0], [150.0]]);
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Transformer {
    /// Forward and back, for points with heights.
    whole: [Pipeline; 2],
    /// The same without the vertical systems.
    horizontal: [Pipeline; 2],
    epoch: Option<Epoch>,
    target_epoch: Option<Epoch>,
    diagnostics: Vec<Diagnostic>,
    stops: StopOptions,
    observer: Observer,
}

impl Transformer {
    pub(super) fn new(
        pipeline: Pipeline,
        [epoch, target_epoch]: [Option<Epoch>; 2],
        diagnostics: Vec<Diagnostic>,
        (observer, stops): (&Observer, &StopOptions),
    ) -> Result<Self, Error> {
        let [source, target] = [pipeline.source(), pipeline.target()].map(|crs| crs.horizontal());
        let without_heights = HeightOptions::new().kind(HeightKind::NotStated);
        let horizontal =
            Pipeline::with_heights(&source, &target, pipeline.shift(), &without_heights)?;
        let both_ways = |forward: Pipeline| [forward.clone(), forward.inverted()];
        Ok(Self {
            whole: both_ways(pipeline),
            horizontal: both_ways(horizontal),
            epoch,
            target_epoch,
            diagnostics,
            stops: stops.clone(),
            observer: observer.clone(),
        })
    }

    /// The systems, the shift and the bare conversion.
    pub fn pipeline(&self) -> &Pipeline {
        &self.whole[0]
    }

    /// What was assumed or is doubtful about the systems and the shift.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Converts points from the source to the target.
    ///
    /// # Errors
    /// If the columns do not suit the conversion, or if some points cannot be converted. Those points
    /// then become NaN, and the others are converted.
    pub fn forward(&self, points: PointColumns<'_>) -> Result<MoveOutcome, Error> {
        self.run(points, false)
    }

    /// Converts points from the target to the source, by the true inverse of the same shift.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward), and if the conversion has a target epoch.
    pub fn inverse(&self, points: PointColumns<'_>) -> Result<MoveOutcome, Error> {
        if self.target_epoch.is_some() {
            return Err(Error::usage(message![
                "a move to ",
                Opt::TargetEpoch,
                " has no inverse; make a second conversion, with the systems and the epochs exchanged"
            ]));
        }
        self.run(points, true)
    }

    fn run(&self, mut points: PointColumns<'_>, inverse: bool) -> Result<MoveOutcome, Error> {
        let both = if points.has_heights {
            &self.whole
        } else {
            &self.horizontal
        };
        let pipeline = &both[usize::from(inverse)];
        let job = |journal: &Journal<'_>| {
            let count = points.count()?;
            self.check(&points, pipeline, journal)?;
            let guard = Guard::new(Some(pipeline.source()), Some(pipeline.target()), journal)?;
            guard.check_memory(&points.coordinates, stream::label_of_index, journal)?;

            let is_timed = self.target_epoch.is_some()
                || (points.epochs.is_some() && pipeline.shift().changes_with_time());
            let timed = is_timed
                .then(|| self.at_their_epochs(&points, pipeline))
                .transpose()?;
            let [x, y, z] = &mut points.coordinates;
            let batch = Batch::columns(x, y, z).map_err(|cause| Error::usage(cause.to_string()))?;
            let mut outcome = pipeline.forward_batch_counting(if points.is_parallel {
                batch.parallel()
            } else {
                batch
            });
            if let Some(timed) = timed {
                let settle = |(index, moved): (usize, Result<[f64; 3], PointError>)| {
                    points.set(index, moved.unwrap_or([f64::NAN; 3]));
                    Some((index, moved.err()?))
                };
                outcome.result =
                    BatchError::check(timed.into_iter().enumerate().filter_map(settle).collect());
            }
            warn_of_shift_area(
                pipeline.shift(),
                &Outside::in_memory(outcome.outside, count),
                journal,
            );
            stream::refuse_failures(outcome.result).map(|()| count)
        };
        Journal::keep(&self.observer, &self.stops, job).map(MoveOutcome::of_memory)
    }

    fn check(
        &self,
        points: &PointColumns<'_>,
        pipeline: &Pipeline,
        journal: &Journal<'_>,
    ) -> Result<(), Error> {
        if pipeline.source().kind() == CrsKind::Geocentric && !points.has_heights {
            return Err(Error::data(
                Code::HeightMissing,
                "geocentric points have three coordinates; give the third",
            ));
        }
        if !points.has_heights
            && let Some(need) =
                HeightNeed::of_systems([pipeline.source(), pipeline.target()], journal)
        {
            need.object(journal)?;
        }
        if self.target_epoch.is_some() != points.velocities.is_some() {
            let message = message![
                Opt::TargetEpoch,
                " moves points by their velocities; give both, or neither"
            ];
            return Err(Error::data(Code::VelocitiesNeeded, message));
        }
        if points.epochs.is_some()
            && self.target_epoch.is_none()
            && !pipeline.shift().changes_with_time()
        {
            journal.warn(Code::EpochUnused, "no step of this conversion changes with time, so the points' epochs change nothing");
        }
        Ok(())
    }

    fn at_their_epochs(
        &self,
        points: &PointColumns<'_>,
        pipeline: &Pipeline,
    ) -> Result<Vec<Result<[f64; 3], PointError>>, Error> {
        let moving = MovingPipeline::new(pipeline)?;
        let form = match pipeline.source().kind() {
            CrsKind::Geocentric => Velocity::Geocentric,
            _ => Velocity::Local,
        };
        let one = |index: usize| {
            let own = points
                .epochs
                .map(|years| Epoch(years[index]))
                .or(self.epoch)
                .ok_or_else(|| {
                    let message = message![
                        Opt::TargetEpoch,
                        " needs the epoch that the points start from; give it with ",
                        Opt::Epoch
                    ];
                    Error::data(Code::EpochNeeded, message)
                })?;
            let point = points.point(index);
            Ok(match self.target_epoch.zip(points.velocities) {
                Some((target, velocities)) => moving
                    .forward(point, form(velocities[index]), own, target)
                    .map(|moved| moved.0),
                None => pipeline.forward_at(point, own),
            })
        };
        (0..points.coordinates[0].len()).map(one).collect()
    }
}

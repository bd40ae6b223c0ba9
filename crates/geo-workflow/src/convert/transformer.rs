//! A conversion that is set up once, for many chunks of points.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use geo_crs::{Batch, BatchError, ConvertError, Converter, Crs, CrsKind, Shift, Velocity};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Level, Opt, message};
use geo_ellipsoid::Side;

use super::account::Account;
use super::batches::refuse_failures;
use super::columns::PointColumns;
use super::epochs::start_needed;
use super::time::{Motions, velocities_needed};
use crate::error::Error;
use crate::journal::Journal;
use crate::misplaced::Guard;
use crate::observer::Observer;
use crate::options::{ShiftOptions, StopOptions};
use crate::stream::{self, HeightNeed, MoveOutcome};
use crate::velocities::FASTEST_GROUND;

/// A conversion that is set up once. A point gets the same result in whichever chunk it comes.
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
    prepared: Arc<Prepared>,
    options: ShiftOptions,
    diagnostics: Vec<Diagnostic>,
    stops: StopOptions,
    observer: Observer,
}

#[derive(Debug)]
pub(super) struct Prepared {
    /// For points without heights, which need no geoid, and for those with them.
    converters: [Converter; 2],
    /// For points of the source, and of the target.
    guards: [Guard<'static>; 2],
    /// For each converter and each side, whether a call has gone by with no warning.
    are_quiet: [[AtomicBool; 2]; 2],
    /// The shift of all places, if they have the same.
    shift: Option<Shift>,
    /// What has been told of it.
    told: Vec<Diagnostic>,
}

impl Prepared {
    /// Tells, or refuses, what holds for all points. Those that come may have no heights, and need no geoid.
    pub(super) fn new(
        whole: Converter,
        options: &ShiftOptions,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let (horizontal, mut account) = (whole.without_heights(), Account::new(options, None));
        let common = match whole.check() {
            Ok(()) if whole.is_uniform() => &whole,
            _ => horizontal.check().map(|()| &horizontal)?,
        };
        let pipeline = common
            .has_one_shift()
            .then(|| account.begin(common, &[], journal))
            .transpose()?;
        let systems = [whole.source(), whole.target()].map(Some);
        let [source, target] =
            Side::BOTH.map(|side| Guard::new(systems[side], systems[side.other()], journal));
        Ok(Self {
            guards: [source?, target?],
            are_quiet: Default::default(),
            shift: pipeline.map(|pipeline| pipeline.shift().clone()),
            told: account.into_told(),
            converters: [horizontal, whole],
        })
    }
}

impl Transformer {
    pub(super) fn new(
        prepared: Prepared,
        diagnostics: Vec<Diagnostic>,
        (options, stops): (ShiftOptions, &StopOptions),
        observer: &Observer,
    ) -> Self {
        Self {
            prepared: Arc::new(prepared),
            options,
            diagnostics,
            stops: stops.clone(),
            observer: observer.clone(),
        }
    }

    /// The source and the target.
    pub fn systems(&self) -> [&Crs; 2] {
        [self.converter(true).source(), self.converter(true).target()]
    }

    /// Whether it was told any epoch. If not, it takes a route that needs none where there is one, and
    /// points that bring their own epochs are better served by one that was.
    pub fn is_dated(&self) -> bool {
        self.options.epoch.or(self.options.target_epoch).is_some()
    }

    fn converter(&self, has_heights: bool) -> &Converter {
        &self.prepared.converters[usize::from(has_heights)]
    }

    /// The datum shift of all points, or `None` if each has its own.
    pub fn shift(&self) -> Option<&Shift> {
        self.prepared.shift.as_ref()
    }

    /// The datum shift that a point of the source gets.
    ///
    /// # Errors
    /// If the point is no position, or its place has no shift that can be used.
    pub fn shift_at(&self, point: [f64; 3]) -> Result<Shift, Error> {
        let pipeline = self.converter(false).pipeline_at(Some(point));
        Ok(pipeline.map_err(Diagnostic::from)?.shift().clone())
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
        self.run(points, Side::Source)
    }

    /// Converts points from the target to the source, by the true inverse of their place's shift.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward), and if the points are moved by their own velocities.
    pub fn inverse(&self, points: PointColumns<'_>) -> Result<MoveOutcome, Error> {
        if self.options.target_epoch.is_some() && self.options.motion.is_none() {
            return Err(Error::usage(message![
                "a move to ",
                Opt::TargetEpoch,
                " has no inverse; make a second conversion, with the systems and the epochs exchanged"
            ]));
        }
        self.run(points, Side::Target)
    }

    /// Converts one point of either side at little cost, if there is surely nothing to tell of it.
    /// Otherwise it takes [`forward`](Self::forward) or [`inverse`](Self::inverse), as the first point always does.
    pub fn plainly(&self, from: Side, [x, y]: [f64; 2], height: Option<f64>) -> Option<[f64; 3]> {
        let (prepared, point) = (&*self.prepared, [x, y, height.unwrap_or(0.0)]);
        let is_quiet =
            prepared.are_quiet[usize::from(height.is_some())][from].load(Ordering::Relaxed);
        (is_quiet && prepared.guards[from].admits(point))
            .then(|| self.converter(height.is_some()).plainly(from, point))?
    }

    /// The box around the image of a box of either side, each as west, south, east and north. See
    /// [`geo_crs::Transformer::forward_bounds`].
    ///
    /// # Errors
    /// If a part of the box cannot be converted, or a system is geocentric.
    pub fn bounds_from(&self, side: Side, bounds: [f64; 4]) -> Result<[f64; 4], Error> {
        if self
            .systems()
            .iter()
            .any(|crs| crs.kind() == CrsKind::Geocentric)
        {
            return Err(Error::usage(
                "a geocentric system has no west or south; convert the points themselves",
            ));
        }
        Ok(self
            .converter(false)
            .bounds_from(side, bounds)
            .map_err(Diagnostic::from)?)
    }

    fn run(&self, mut points: PointColumns<'_>, from: Side) -> Result<MoveOutcome, Error> {
        let (told, has_heights) = (&self.prepared.told, points.has_heights);
        let is_plain = points.epochs.is_none() && points.velocities.is_none();
        let converter = self.converter(has_heights).counting_anew();
        let both = [converter.source(), converter.target()];
        let systems @ [source, _] = [both[from], both[from.other()]];
        let job = |journal: &Journal<'_>| {
            let count = points.count()?;
            self.check(&points, systems, journal)?;
            converter.check()?;
            self.prepared.guards[from].check_memory(
                &points.coordinates,
                stream::label_of_index,
                journal,
            )?;
            let timed = self.at_their_epochs(&points, Motions::new(&converter, from), source)?;
            let [x, y, z] = &mut points.coordinates;
            let batch = Batch::columns(x, y, z).map_err(|cause| Error::usage(cause.to_string()))?;
            let batch = if points.is_parallel {
                batch.parallel()
            } else {
                batch
            };
            let mut result = match from {
                Side::Source => converter.forward_batch(batch),
                Side::Target => converter.inverse_batch(batch),
            };
            if let Some(timed) = timed {
                let settle = |(index, moved): (usize, Moved)| {
                    points.set(index, *moved.as_ref().unwrap_or(&[f64::NAN; 3]));
                    Some((index, moved.err()?))
                };
                result =
                    BatchError::check(timed.into_iter().enumerate().filter_map(settle).collect());
            }
            let is_timed = |(shift, _): &(Shift, usize)| shift.changes_with_time();
            if points.epochs.is_some()
                && self.options.target_epoch.is_none()
                && !converter.shifts().iter().any(is_timed)
            {
                journal.warn(Code::EpochUnused, "no step of this conversion changes with time, so the points' epochs change nothing");
            }
            Account::new(&self.options, None)
                .knowing(told, self.shift())
                .finish(&converter, None, journal);
            refuse_failures(result).map(|()| count)
        };
        let outcome = MoveOutcome::of_memory(Journal::keep(&self.observer, &self.stops, job)?);
        if is_plain
            && outcome.points() > 0
            && outcome
                .diagnostics()
                .iter()
                .all(|told| told.level() == Level::Note)
        {
            self.prepared.are_quiet[usize::from(has_heights)][from].store(true, Ordering::Relaxed);
        }
        Ok(outcome)
    }

    fn check(
        &self,
        points: &PointColumns<'_>,
        systems: [&Crs; 2],
        journal: &Journal<'_>,
    ) -> Result<(), Error> {
        if systems[0].kind() == CrsKind::Geocentric && !points.has_heights {
            return Err(Error::data(
                Code::HeightMissing,
                "geocentric points have three coordinates; give the third",
            ));
        }
        if !points.has_heights
            && let Some(need) = HeightNeed::of_systems(systems, journal)
        {
            need.object(journal)?;
        }
        let speeds = points.velocities.unwrap_or_default().as_flattened().iter();
        if speeds.map(|speed| speed.abs()).fold(0.0, f64::max) > FASTEST_GROUND {
            let text = "these velocities are faster than any plate, so they seem to be millimetres; give them in metres a year";
            journal.tell(Diagnostic::objection(Code::VelocitiesLikeMillimetres, text));
            journal.check()?;
        }
        let by_velocities = self
            .options
            .target_epoch
            .filter(|_| self.options.motion.is_none());
        match (by_velocities, points.velocities) {
            (Some(target), None) => Err(velocities_needed(target).into()),
            (None, Some(_)) => Err(Error::data(
                Code::VelocitiesNeeded,
                message![
                    "velocities move points to ",
                    Opt::TargetEpoch,
                    "; give that, and no ",
                    Opt::Motion
                ],
            )),
            _ if points.epochs.is_none() && self.options.epoch.is_none() => self
                .options
                .target_epoch
                .map_or(Ok(()), |_| Err(start_needed())),
            _ => Ok(()),
        }
    }

    /// Each point's result, if the points have epochs or velocities of their own.
    fn at_their_epochs(
        &self,
        points: &PointColumns<'_>,
        mut motions: Motions<'_>,
        source: &Crs,
    ) -> Result<Option<Vec<Moved>>, Error> {
        let motion = self.options.target_epoch.zip(points.velocities);
        if motion.is_none() && points.epochs.is_none() {
            return Ok(None);
        }
        let form = match source.kind() {
            CrsKind::Geocentric => Velocity::Geocentric,
            _ => Velocity::Local,
        };
        let one = |index: usize| {
            let own = points
                .epochs
                .map(|years| Epoch(years[index]))
                .or(self.options.epoch)
                .ok_or_else(start_needed)?;
            let point = points.point(index);
            Ok(motions.at(point).and_then(|moving| {
                Ok(match motion {
                    Some((target, velocities)) => {
                        moving
                            .forward(point, form(velocities[index]), own, target)?
                            .0
                    }
                    None => moving.pipeline().forward_at(point, own)?,
                })
            }))
        };
        (0..points.coordinates[0].len())
            .map(one)
            .collect::<Result<_, _>>()
            .map(Some)
    }
}

type Moved = Result<[f64; 3], ConvertError>;

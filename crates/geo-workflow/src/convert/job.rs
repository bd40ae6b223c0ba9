//! The job of converting points.

use geo_crs::{Crs, HeightOptions, Pipeline, Shift};
use geo_ellipsoid::Geodetic;
use geo_io::{Block, SystemHint};

use super::areas::{note_moved_heights, warn_of_missing_up, warn_of_shift_area};
use super::factors::FactorColumns;
use super::time::Timing;
use super::transformer::Transformer;
use super::zones::ZoneColumn;
use crate::error::Error;
use crate::journal::Journal;
use crate::misplaced::Guard;
use crate::observer::Observer;
use crate::options::ConvertOptions;
use crate::output::Output;
use crate::points::Points;
use crate::stream::{self, MoveOutcome, Outside, Run, Tally, Written};
use crate::systems::{self, System};

/// The eastings of a UTM zone on the equator, with some overlap, in metres.
const UTM_EASTINGS: std::ops::Range<f64> = 1e5..9e5;

/// Converts points from one named system to another.
///
/// ```
/// use geo_workflow::ConvertJob;
///
/// let mut points = [[39.0, 0.0, 150.0]];
/// ConvertJob::new("wgs84", "EPSG:32637").run_in_place(&mut points)?;
/// assert_eq!(points, [[500_000.0, 0.0, 150.0]]);
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ConvertJob {
    source: System,
    target: System,
    /// All that the job is told. For the factors of points in memory, call [`Crs::factors`].
    pub options: ConvertOptions,
    observer: Observer,
}

impl ConvertJob {
    /// A conversion by EPSG's most accurate datum shift for the first points.
    pub fn new(source: impl Into<System>, target: impl Into<System>) -> Self {
        Self::with(source, target, ConvertOptions::default())
    }

    /// A conversion with these options.
    pub fn with(
        source: impl Into<System>,
        target: impl Into<System>,
        options: ConvertOptions,
    ) -> Self {
        Self {
            source: source.into(),
            target: target.into(),
            options,
            observer: Observer::new(),
        }
    }

    /// Sets who hears of the job while it runs.
    #[must_use]
    pub fn observer(self, observer: Observer) -> Self {
        Self { observer, ..self }
    }

    /// Converts a file of any size in constant memory, with its names and other columns.
    ///
    /// # Errors
    /// If a system or the shift is not known, a row is bad, or the output fails. An output file is
    /// then as it was.
    pub fn run(&self, mut points: Points, output: Output<'_>) -> Result<MoveOutcome, Error> {
        let job = |journal: &Journal<'_>| {
            let source = points.system(&self.source, geo_diagnostic::Opt::From, journal)?;
            let [source, target] = self
                .options
                .shift
                .geoids
                .systems([source, self.target.resolve(journal)?])?;
            // A slip in the options is told before any input is waited for.
            self.options.shift.text()?;
            let format = output.point_format()?;
            let is_copy = source == target && format.properties().is_table;
            let hint = match hint(&source, &target) {
                hint if is_copy && source.kind() == geo_crs::CrsKind::Geographic => {
                    hint.with_numbers_unchanged()
                }
                hint => hint,
            };
            let mut run = Run::open(points, Some(&source), &hint, output, journal)?;
            warn_of_missing_up([&source, &target], run.points.has_heights(), journal);
            let has_columns = !run.points.stays_whole(format);
            let zones = ZoneColumn::new(&mut run.points, [&source, &target], has_columns, journal)?;
            let (mut head, guard) = (
                zones.head(&run.points),
                Guard::new(Some(&source), Some(&target), journal)?,
            );
            guard.check_head(&mut head, &run.points)?;
            let head = &head;
            let timing = Timing::new(&self.options.shift, Some(&run.points), journal)?;
            let systems = self.options.shift.geoids.for_points(
                [&source, &target],
                run.points.has_heights(),
                journal,
            );
            let pipeline = self.pipeline(&timing, systems.each_ref(), head, journal)?;
            let mover = timing.mover(&pipeline, journal)?;
            mover.check_columns(run.stays_whole())?;
            if run.points.has_heights() {
                note_moved_heights(&pipeline, head, journal);
            }

            let factors = self
                .options
                .factors
                .then(|| FactorColumns::new(&mut run.points, &pipeline, has_columns, journal))
                .transpose()?;
            let tally = Tally::default();
            let run = run.with_threads(self.options.threads);
            let summary = run.finish(&Written::in_system(&target), journal, |block| {
                zones.read(block);
                guard.see(block);
                let convert = |block: &mut Block| {
                    mover.around(block, |block| {
                        tally.convert(block, |batch| pipeline.forward_batch_counting(batch))
                    });
                };
                match &factors {
                    Some(factors) => factors.around(block, convert),
                    None => convert(block),
                }
                zones.write(block);
            })?;
            timing.finish(journal);
            guard.finish(&summary, journal);
            warn_of_shift_area(pipeline.shift(), &tally.finish(&summary), journal);
            Ok(summary)
        };
        Journal::keep(&self.observer, &self.options.stops, job).map(MoveOutcome::of_stream)
    }

    /// Converts points in memory, with east or longitude first. Those of `wgs84/utm` have their zone
    /// in their coordinates; see [`Crs::has_utm_zones`].
    ///
    /// # Errors
    /// If a system or the shift is not known, or if some points cannot be converted. Those points
    /// then become NaN, and the others are converted.
    pub fn run_in_place(&self, points: &mut [[f64; 3]]) -> Result<MoveOutcome, Error> {
        let job = |journal: &Journal<'_>| {
            let [source, target] = self
                .options
                .shift
                .geoids
                .systems([self.source.resolve(journal)?, self.target.resolve(journal)?])?;
            let head = stream::head_of(points);
            Guard::new(Some(&source), Some(&target), journal)?.check_memory(
                points,
                stream::label_of_index,
                journal,
            )?;
            let timing = Timing::new(&self.options.shift, None, journal)?;
            let pipeline = self.pipeline(&timing, [&source, &target], &head, journal)?;
            journal.check()?;
            let outcome = pipeline.forward_batch_counting(&mut *points);
            warn_of_shift_area(
                pipeline.shift(),
                &Outside::in_memory(outcome.outside, points.len()),
                journal,
            );
            stream::refuse_failures(outcome.result).map(|()| points.len())
        };
        Journal::keep(&self.observer, &self.options.stops, job).map(MoveOutcome::of_memory)
    }

    /// Fixes the datum shift once, to convert many chunks of points alike. Unless it is named, it is
    /// EPSG's best for the area between a south-west and a north-east corner, or else for the
    /// systems' own areas.
    ///
    /// # Errors
    /// If a system or the shift is not known, a grid is missing, or a system needs a column of zones.
    pub fn prepare(&self, area: Option<[Geodetic; 2]>) -> Result<Transformer, Error> {
        let job = |journal: &Journal<'_>| {
            let named = [self.source.resolve(journal)?, self.target.resolve(journal)?];
            let [source, target] = self.options.shift.geoids.systems(named)?;
            if source.has_utm_zones() || target.has_utm_zones() {
                return Err(Error::usage(
                    "a zone for each point needs a column of zones; convert a table, or name one zone, as in wgs84/utm32n",
                ));
            }
            let epoch = self.options.shift.target_epoch.or(self.options.shift.epoch);
            let shift =
                self.options
                    .shift
                    .settle_by([&source, &target], epoch, journal, |finder| match area {
                        Some([south_west, north_east]) => finder.for_area(south_west, north_east),
                        None => finder.for_systems(),
                    })?;
            let onto_source = Pipeline::new(
                &source.horizontal().geographic(),
                &source.horizontal(),
                &Shift::none(),
            )?;
            let corners = area.into_iter().flatten().map(|corner| {
                let [longitude, latitude, _] = corner.to_lon_lat_height();
                onto_source.forward([longitude - source.prime_meridian().degrees(), latitude, 0.0])
            });
            let options = HeightOptions::new()
                .grids(self.options.shift.grids.folders())
                .epoch(epoch);
            let options = options.for_points(&Vec::from_iter(corners.flatten()));
            let pipeline = Pipeline::with_heights(&source, &target, &shift, &options)?;
            self.options.shift.describe(&shift, None, journal);
            journal.tell_all(pipeline.diagnostics());
            Ok(pipeline)
        };
        let (pipeline, told) = Journal::keep(&self.observer, &self.options.stops, job)?;
        Transformer::new(
            pipeline,
            [self.options.shift.epoch, self.options.shift.target_epoch],
            told,
            (&self.observer, &self.options.stops),
        )
    }

    fn pipeline(
        &self,
        timing: &Timing,
        systems @ [source, target]: [&Crs; 2],
        head: &[[f64; 3]],
        journal: &Journal<'_>,
    ) -> Result<Pipeline, Error> {
        let shift = self
            .options
            .shift
            .settle(systems, head, timing.of_shift(), journal)?;
        let options = HeightOptions::new()
            .grids(self.options.shift.grids.folders())
            .epoch(timing.of_shift());
        let pipeline = Pipeline::with_heights(source, target, &shift, &options.for_points(head))?;
        let varying = timing.of_shift().filter(|_| timing.varies());
        self.options.shift.describe(&shift, varying, journal);
        journal.tell_all(pipeline.diagnostics());
        Ok(pipeline)
    }
}

/// Worldwide coordinates hold either order of the axes, so the target's area has a say too.
fn hint(source: &Crs, target: &Crs) -> SystemHint {
    let hint = systems::hint(Some(source));
    if source.has_utm_zones() {
        // The zones are not read yet, but every zone's eastings are alike.
        return hint.with_area(|[east, _]| UTM_EASTINGS.contains(&east));
    }
    match Pipeline::new(&source.horizontal(), &target.horizontal(), &Shift::none()) {
        Ok(rough) => hint.with_area(move |[east, north]| {
            rough
                .forward([east, north, 0.0])
                .is_ok_and(|point| rough.target().is_plausible(point))
        }),
        Err(_) => hint,
    }
}

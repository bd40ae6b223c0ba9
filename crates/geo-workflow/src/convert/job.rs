//! The job of converting points.

use geo_crs::{Crs, CrsKind, HeightOptions, Pipeline, Shift};
use geo_diagnostic::Opt;
use geo_ellipsoid::{Geodetic, HeightKind};
use geo_io::{Block, OutputFormat, StreamSummary, SystemHint};

use super::areas::warn_of_shift_area;
use super::factors::FactorColumns;
use super::heights::{Heights, check_kind};
use super::time::Timing;
use super::transformer::Transformer;
use super::zones::ZoneColumn;
use crate::carried::Axes;
use crate::error::Error;
use crate::journal::Journal;
use crate::misplaced::Guard;
use crate::observer::Observer;
use crate::options::ConvertOptions;
use crate::output::Output;
use crate::points::Points;
use crate::stream::{self, HeightNeed, MoveOutcome, Outside, Run, Tally, Written};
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
    pub fn run(&self, points: Points, output: Output<'_>) -> Result<MoveOutcome, Error> {
        let job = |journal: &Journal<'_>| self.stream(points, output, journal);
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
            let [source, target] = self.systems_in_memory(journal)?;
            let head = stream::head_of(points);
            Guard::new(Some(&source), Some(&target), journal)?.check_memory(
                points,
                stream::label_of_index,
                journal,
            )?;
            let timing = Timing::new(&self.options.shift, None, journal)?;
            let pipeline = self.pipeline(
                &timing,
                [&source, &target],
                self.options.height_kind,
                &head,
                journal,
            )?;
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
            let [source, target] = self.systems_in_memory(journal)?;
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
                .kind(self.options.height_kind)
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

    fn systems_in_memory(&self, journal: &Journal<'_>) -> Result<[Crs; 2], Error> {
        let named = [self.source.resolve(journal)?, self.target.resolve(journal)?];
        let systems = self.options.shift.geoids.systems(named)?;
        check_kind(&systems[0], self.options.height_kind).map(|()| systems)
    }

    fn stream(
        &self,
        mut points: Points,
        output: Output<'_>,
        journal: &Journal<'_>,
    ) -> Result<StreamSummary, Error> {
        let options = &self.options.shift;
        // A slip in the options is told before any input is waited for.
        let (target, format) = (self.target.resolve(journal)?, output.point_format()?);
        options.text()?;
        let source = points.system(&self.source, Opt::From, journal)?;
        let is_recorded = points
            .own_system(journal.observer())?
            .known()
            .is_some_and(|own| own.vertical().is_some());
        let [source, target] = options.geoids.systems([source, target])?;
        let mut run = Run::open(
            points,
            Some(&source),
            &hint(&source, &target, format),
            output,
            journal,
        )?;
        let has_columns = !run.stays_whole();
        let zones = ZoneColumn::new(&mut run.points, [&source, &target], has_columns, journal)?;
        let (mut head, guard) = (
            zones.head(&run.points),
            Guard::new(Some(&source), Some(&target), journal)?,
        );
        guard.check_head(&mut head, &run.points)?;

        let Heights { systems, kind } = Heights::of_file(
            [source, target],
            (&run.points, is_recorded),
            format,
            &options.geoids,
            journal,
        )?;
        let timing = Timing::new(options, Some(&run.points), journal)?;
        let pipeline = self.pipeline(&timing, systems.each_ref(), kind, &head, journal)?;
        let mover = timing.mover(&pipeline, journal)?;
        mover.check_columns(!has_columns)?;
        let factors = self
            .options
            .factors
            .then(|| FactorColumns::new(&mut run.points, &pipeline, has_columns, journal))
            .transpose()?;
        let plainly = |points: &mut [[f64; 3]]| drop(pipeline.forward_batch(points));
        let carrier = run.carrier(
            systems.each_ref().map(Axes::of),
            options.target_epoch.is_none(),
            &[],
            &plainly,
            journal,
        );

        let written = Written {
            kind: systems::coordinate_kind(pipeline.target()),
            crs: Some(pipeline.target()),
            height_kind: Some(pipeline.height_kind()),
            height_need: HeightNeed::of_systems(&systems, journal),
            added_columns: &[],
        };
        let tally = Tally::default();
        let summary = run
            .with_threads(self.options.threads)
            .finish(written, journal, |block| {
                zones.read(block);
                guard.see(block);
                carrier.carry(block, &plainly);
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
    }

    fn pipeline(
        &self,
        timing: &Timing,
        systems @ [source, target]: [&Crs; 2],
        kind: HeightKind,
        head: &[[f64; 3]],
        journal: &Journal<'_>,
    ) -> Result<Pipeline, Error> {
        let shift = self
            .options
            .shift
            .settle(systems, head, timing.of_shift(), journal)?;
        let options = HeightOptions::new()
            .grids(self.options.shift.grids.folders())
            .kind(kind)
            .epoch(timing.of_shift());
        let pipeline = Pipeline::with_heights(source, target, &shift, &options.for_points(head))?;
        pipeline
            .grid_files()
            .into_iter()
            .for_each(|file| journal.has_read(file));
        let varying = timing.of_shift().filter(|_| timing.varies());
        self.options.shift.describe(&shift, varying, journal);
        journal.tell_all(pipeline.diagnostics());
        Ok(pipeline)
    }
}

/// Worldwide coordinates hold either order of the axes, so the target's area has a say too.
fn hint(source: &Crs, target: &Crs, format: OutputFormat) -> SystemHint {
    let mut hint = systems::hint(Some(source));
    if source == target && source.kind() == CrsKind::Geographic && format.properties().is_table {
        hint = hint.with_numbers_unchanged();
    }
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

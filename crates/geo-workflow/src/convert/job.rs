//! The job of converting points.

use std::sync::Arc;

use geo_crs::{Converter, Crs, CrsKind, Pipeline, Shift};
use geo_diagnostic::{Opt, message};
use geo_ellipsoid::Geodetic;
use geo_io::{Block, OutputFormat, StreamSummary, SystemHint};

use super::account::{Account, typical};
use super::batches::{OUTSIDE, convert_block, refuse_failures};
use super::factors::FactorColumns;
use super::heights::{Heights, check_kind};
use super::operation::{Operation, OperationForm, with_recipe};
use super::site::SiteHeights;
use super::time::Timing;
use super::transformer::{Prepared, Transformer};
use super::zones::ZoneColumn;
use crate::carried::Axes;
use crate::error::Error;
use crate::journal::Journal;
use crate::misplaced::Guard;
use crate::observer::Observer;
use crate::options::{ConvertOptions, ShiftOptions};
use crate::output::Output;
use crate::points::Points;
use crate::stream::{self, HeightNeed, MoveOutcome, Run, Written};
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
    /// A conversion by EPSG's best datum shift for each point's place.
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
        let path = points.path().map(std::path::Path::to_owned);
        let job = |journal: &Journal<'_>| {
            let Streamed {
                summary, typical, ..
            } = self.stream(points, output, journal)?;
            Ok((summary, Some(typical.target().clone())))
        };
        let outcome = Journal::keep(&self.observer, &self.options.stops, job);
        outcome
            .map(MoveOutcome::of_stream)
            .map_err(|error| with_recipe(error, [&self.source, &self.target], path.as_deref()))
    }

    /// The PROJ operation that [`run`](Self::run) would apply to these points. It reads them all.
    ///
    /// # Errors
    /// As for `run`, and if the points go by several shifts, by zones or by epochs of their own.
    pub fn operation(&self, points: Points, form: OperationForm) -> Result<Operation, Error> {
        let job = |journal: &Journal<'_>| {
            let Streamed {
                converter,
                typical,
                has_own_times,
                has_site_heights,
                ..
            } = self.stream(points, Output::writer("nowhere", std::io::sink()), journal)?;
            if has_own_times {
                return Err(Error::usage(message![
                    "an operation holds at one epoch, and these points have epochs or velocities of their own; remove those columns, and give ",
                    Opt::Epoch
                ]));
            }
            if has_site_heights {
                return Err(Error::usage(
                    "this operation would lack the calibration's heights; take it from export instead",
                ));
            }
            let text = form.text(&converter, &typical)?;
            journal.tell_all(form.caveat(&typical));
            Ok(text)
        };
        let (text, diagnostics) = Journal::keep(&self.observer, &self.options.stops, job)?;
        Ok(Operation { text, diagnostics })
    }

    /// Converts points in memory, with east or longitude first. Those of `wgs84/utm` have their zone
    /// in their coordinates; see [`Crs::has_utm_zones`].
    ///
    /// # Errors
    /// If a system or the shift is not known, or if some points cannot be converted. Those points
    /// then become NaN, and the others are converted.
    pub fn run_in_place(&self, points: &mut [[f64; 3]]) -> Result<MoveOutcome, Error> {
        let job = |journal: &Journal<'_>| {
            let ([source, target], options) = self.systems_in_memory(journal)?;
            let head = stream::head_of(points);
            Guard::new(Some(&source), Some(&target), journal)?.check_memory(
                points,
                stream::label_of_index,
                journal,
            )?;
            let timing = Timing::new(&options, None)?;
            let (epochs, kind) = (
                [timing.start(), timing.of_shift()],
                self.options.height_kind,
            );
            let converter = options.converter([&source, &target], kind, epochs, None, journal)?;
            let mut account = Account::new(&options, None);
            account.begin(&converter, &head, journal)?;
            journal.check()?;
            let result = converter.forward_batch(&mut *points);
            account.finish(&converter, None, journal);
            refuse_failures(result).map(|()| points.len())
        };
        Journal::keep(&self.observer, &self.options.stops, job).map(MoveOutcome::of_memory)
    }

    /// Sets the conversion up once, for many chunks of points. Each point gets the shift of its own
    /// place, unless one is named, or is fixed here as EPSG's best for the area between a south-west
    /// and a north-east corner.
    ///
    /// # Errors
    /// If a system or the shift is not known, a grid is missing, or a system needs a column of zones.
    pub fn prepare(&self, area: Option<[Geodetic; 2]>) -> Result<Transformer, Error> {
        let job = |journal: &Journal<'_>| {
            let ([source, target], options) = self.systems_in_memory(journal)?;
            if source.has_utm_zones() || target.has_utm_zones() {
                return Err(Error::usage(
                    "a zone for each point needs a column of zones; convert a table, or name one zone, as in wgs84/utm32n",
                ));
            }
            let epochs = [options.epoch, options.target_epoch.or(options.epoch)];
            let kind = self.options.height_kind;
            let whole = options.converter([&source, &target], kind, epochs, area, journal)?;
            Ok((Prepared::new(whole, &options, journal)?, options))
        };
        let ((prepared, options), told) = Journal::keep(&self.observer, &self.options.stops, job)?;
        Ok(Transformer::new(
            prepared,
            told,
            (options, &self.options.stops),
            &self.observer,
        ))
    }

    fn systems_in_memory(&self, journal: &Journal<'_>) -> Result<([Crs; 2], ShiftOptions), Error> {
        let named = [self.source.resolve(journal)?, self.target.resolve(journal)?];
        let options = self.options.shift.with_epochs_of(named.each_ref(), false)?;
        let systems = options
            .geoids
            .systems(named.map(|crs| crs.at_epoch(None)))?;
        check_kind(&systems[0], self.options.height_kind).map(|()| (systems, options))
    }

    fn stream(
        &self,
        mut points: Points,
        output: Output<'_>,
        journal: &Journal<'_>,
    ) -> Result<Streamed, Error> {
        let options = &self.options.shift;
        // A slip in the options is told before any input is waited for.
        let ([source, target], site) =
            SiteHeights::of([&self.source, &self.target], &options.geoids, journal)?;
        let (target, format) = (target.resolve(journal)?, output.point_format()?);
        options.text()?;
        let source = points.system(&source, Opt::From, journal)?;
        let is_recorded = points
            .own_system(journal.observer())?
            .known()
            .is_some_and(|own| own.vertical().is_some());
        let named = [source, target];
        let [source, target] = options
            .geoids
            .systems(named.clone().map(|crs| crs.at_epoch(None)))?;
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
            (&options.geoids, &site),
            journal,
        )?;
        let options = &options.with_epochs_of(named.each_ref(), Timing::is_dated(&run.points))?;
        let timing = Timing::new(options, Some(&run.points))?;
        let epochs = [timing.start(), timing.of_shift()];
        let converter = options.converter(systems.each_ref(), kind, epochs, None, journal)?;
        let mut account = Account::new(options, timing.of_shift().filter(|_| timing.varies()));
        // A cloud or a feature goes by its middle, of which the first points tell nothing.
        let pipeline = match run.points.has_fixed_axes() && !converter.is_uniform() {
            true => typical(&converter, &head)?,
            false => account.begin(&converter, &head, journal)?,
        };
        converter
            .grid_files()
            .into_iter()
            .for_each(|file| journal.has_read(file));
        let would_matter = |epoch| {
            let timed =
                options.converter(systems.each_ref(), kind, [Some(epoch); 2], None, journal);
            timed
                .and_then(|timed| typical(&timed, &head))
                .is_ok_and(|it| it.shift().changes_with_time())
        };
        let mover = timing.mover(&converter, &pipeline, would_matter, journal);
        mover.check_columns(!has_columns)?;
        let factors = self
            .options
            .factors
            .then(|| FactorColumns::new(&mut run.points, &pipeline, has_columns, journal))
            .transpose()?;
        let plainly = |points: &mut [[f64; 3]]| drop(converter.try_batch(points));
        let carrier = run.carrier(
            systems.each_ref().map(Axes::of),
            !mover.converts_velocities(),
            &plainly,
            journal,
        );

        let written = Written {
            kind: systems::coordinate_kind(pipeline.target()),
            crs: Some(pipeline.target()),
            height_kind: Some(site.written(pipeline.height_kind())),
            height_need: HeightNeed::of_systems(&systems, journal),
            added_columns: &[],
        };
        let summary = run
            .with_threads(self.options.threads)
            .finish(written, journal, |block| {
                zones.read(block);
                guard.see(block);
                carrier.carry(block, &plainly);
                let convert = |block: &mut Block| {
                    site.around(block, &systems, |block| {
                        mover.around(block, |block| convert_block(&converter, block))
                    })
                };
                match &factors {
                    Some(factors) => factors.around(block, convert),
                    None => convert(block),
                }
                zones.write(block);
            })?;
        account.finish(&converter, summary.first_point(OUTSIDE), journal);
        let is_timed = converter.shifts().iter().any(|it| it.0.changes_with_time());
        let has_own_times = timing.moves_each() || timing.varies() && is_timed;
        timing.finish(journal);
        guard.finish(&summary, journal);
        Ok(Streamed {
            summary,
            converter,
            typical: pipeline,
            has_own_times,
            has_site_heights: !site.are_absent(),
        })
    }
}

/// What became of a file.
struct Streamed {
    summary: StreamSummary,
    converter: Converter,
    typical: Arc<Pipeline>,
    /// Whether points went by their own epochs or velocities.
    has_own_times: bool,
    has_site_heights: bool,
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

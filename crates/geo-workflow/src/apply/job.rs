//! The job of moving points through a solution.

use geo_crs::CrsKind;
use geo_crs::fit::Solution;
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::Metres;
use geo_io::{Block, CoordinateKind, PointStream, StreamSummary};

use super::caveats::{self, Reach, knows_heights};
use super::way::Way;
use super::{axes, level};
use crate::error::Error;
use crate::journal::Journal;
use crate::misplaced::Guard;
use crate::observer::Observer;
use crate::options::ApplyOptions;
use crate::output::Output;
use crate::points::Points;
use crate::saved;
use crate::stream::{self, MoveOutcome, Outside, Run, Tally, Written};

/// Moves points through a fit or a calibration. They are in the fit's systems, if it names any.
///
/// ```
/// use geo_workflow::{ApplyJob, FitJob, Points};
///
/// let old = [[0.0, 0.0, f64::NAN], [100.0, 0.0, f64::NAN], [0.0, 100.0, f64::NAN]];
/// let new = old.map(|[x, y, z]| [x + 7.0, y, z]);
/// let fit = FitJob::new(Points::from_coordinates(old), Points::from_coordinates(new)).run()?;
/// let mut points = [[57.0, 50.0, 0.0]];
/// ApplyJob::new(fit.solution()).inverse().run_in_place(&mut points)?;
/// assert!((points[0][0] - 50.0).abs() < 1e-9);
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ApplyJob<'a> {
    solution: &'a Solution,
    /// All that the job is told. For the sigmas of points in memory, call [`sigmas_at`](Self::sigmas_at).
    pub options: ApplyOptions,
    /// Who hears of the job while it runs.
    pub observer: Observer,
}

impl<'a> ApplyJob<'a> {
    /// Moves points from the solution's source to its target.
    pub fn new(solution: &'a Solution) -> Self {
        Self::with(solution, ApplyOptions::default())
    }

    /// A job with these options, which nobody observes.
    pub fn with(solution: &'a Solution, options: ApplyOptions) -> Self {
        Self {
            solution,
            options,
            observer: Observer::new(),
        }
    }

    /// Moves points from the target to the source.
    #[must_use]
    pub fn inverse(mut self) -> Self {
        self.options.inverse = true;
        self
    }

    /// Moves a file of any size in constant memory, with its names and other columns.
    ///
    /// # Errors
    /// If the file does not hold what the fit takes, a row is bad, or the output fails. An output
    /// file is then as it was.
    pub fn run(&self, points: Points, output: Output<'_>) -> Result<MoveOutcome, Error> {
        Journal::keep(&self.observer, &self.options.stops, |journal| {
            self.stream(points, output, journal)
        })
        .map(MoveOutcome::of_stream)
    }

    /// Moves points in memory, with east or longitude first, in the units of the fit's own points.
    ///
    /// # Errors
    /// If some points cannot be moved. Those then become NaN, and the others are moved.
    pub fn run_in_place(&self, points: &mut [[f64; 3]]) -> Result<MoveOutcome, Error> {
        self.in_memory(points, true)
    }

    /// As [`run_in_place`](Self::run_in_place), for points that have 0 in place of a height.
    ///
    /// # Errors
    /// Also if the positions depend on the third coordinate, as under a fit that tilts.
    pub fn run_without_heights(&self, points: &mut [[f64; 3]]) -> Result<MoveOutcome, Error> {
        self.in_memory(points, false)
    }

    /// The standard deviations that the fit gives points in memory. One of a height is `None` if the
    /// fit cannot tell it, and all are for a point that cannot be moved.
    ///
    /// # Errors
    /// If the fit has no redundancy and no given standard deviations.
    pub fn sigmas_at(&self, points: &[[f64; 3]]) -> Result<Vec<[Option<Metres>; 3]>, Error> {
        Journal::keep(&self.observer, &self.options.stops, |journal| {
            Ok(self.way(journal))
        })?;
        self.check_sigmas()?;
        let (way, has_third) = (
            Way::new(self.solution, self.options.inverse),
            knows_heights(self.solution.record()),
        );
        let mut points = points.to_vec();
        scale(&mut points, way.unit_factors()[0]);
        let known =
            |[east, north, up]: [Metres; 3]| [Some(east), Some(north), has_third.then_some(up)];
        Ok(points
            .iter()
            .map(|&point| way.sigmas(point).map_or([None; 3], known))
            .collect())
    }

    fn in_memory(&self, points: &mut [[f64; 3]], has_heights: bool) -> Result<MoveOutcome, Error> {
        let job = |journal: &Journal<'_>| {
            let way = self.way(journal);
            let [inwards, outwards] = way.unit_factors();
            scale(points, inwards);
            if has_heights {
                saved::warn_of_weak_heights(self.solution.record(), journal);
            } else {
                stand_in_for_heights(&way, points, journal)?;
            }
            Guard::new(way.from.crs, way.to.crs, journal)?.check_memory(
                points,
                stream::label_of_index,
                journal,
            )?;
            let reach = Reach::of(self.solution);
            let on_grid = |&[east, north, _]: &[f64; 3]| [east, north];
            reach.see(points.iter().filter(|_| self.options.inverse).map(on_grid));
            let outcome = way.run(&mut *points);
            reach.see(points.iter().filter(|_| !self.options.inverse).map(on_grid));
            scale(points, outwards);
            warn_of_extrapolation(
                &way,
                &reach,
                &Outside::in_memory(outcome.outside, points.len()),
                journal,
            );
            stream::refuse_failures(outcome.result).map(|()| points.len())
        };
        Journal::keep(&self.observer, &self.options.stops, job).map(MoveOutcome::of_memory)
    }

    fn check_sigmas(&self) -> Result<(), Error> {
        let centroid = self.solution.record().centroid.into();
        if self.solution.covariance_in_frame(centroid).is_none() {
            return Err(Error::data(
                Code::NoSigmas,
                "this fit has no redundancy and no given standard deviations, so it has no sigmas; fit more points",
            ));
        }
        Ok(())
    }

    fn way(&self, journal: &Journal<'_>) -> Way<'a> {
        journal.tell_all(saved::doubts_about(self.solution));
        Way::new(self.solution, self.options.inverse)
    }

    fn stream(
        &self,
        points: Points,
        output: Output<'_>,
        journal: &Journal<'_>,
    ) -> Result<StreamSummary, Error> {
        let (way, record) = (self.way(journal), self.solution.record());
        if self.options.sigmas {
            self.check_sigmas()?;
        }
        let format = output.point_format()?;
        let run = Run::open(
            points.following(Some(way.precedent()?)),
            way.from.crs,
            &way.hint(),
            output,
            journal,
        )?;
        caveats::check_unit(&way, &run.points, journal);
        check_input(&run.points, &way)?;
        let guard = Guard::new(way.from.crs, way.to.crs, journal)?;
        let swap = axes::must_swap(&way, &run.points, journal);
        let (from, to) = (way.from, way.to);
        let swap_results = axes::must_swap_results(&way, format, journal);
        let kind = if swap_results {
            CoordinateKind::Grid
        } else if to.crs.is_none() && from.crs.is_none() && from.names == to.names && !swap {
            run.points.kind()
        } else {
            to.kind()
        };
        let (head, has_heights) = (run.points.head_points().to_vec(), run.points.has_heights());
        let has_third = has_heights || to.crs.is_some_and(|crs| crs.kind() == CrsKind::Geocentric);
        let added_columns = match self.options.sigmas {
            true => caveats::sigma_columns(record, kind, has_third, journal),
            false => &[],
        };
        if has_third {
            caveats::note_heights(self.solution, journal);
            saved::warn_of_weak_heights(record, journal);
        }

        let (tally, reach) = (Tally::default(), Reach::of(self.solution));
        let see = |block: &mut Block| {
            let [east, north, _] = block.coordinates();
            reach.see(
                east.iter()
                    .zip(north.iter())
                    .map(|(&east, &north)| [east, north]),
            );
        };
        let written = Written {
            kind,
            crs: to.crs,
            height_kind: None,
            added_columns,
            height_need: None,
        };
        let summary = run
            .with_threads(self.options.threads)
            .with_units(way.output_units())
            .finish(written, journal, |block| {
                if swap {
                    swap_axes(block);
                }
                guard.see(block);
                if !has_third {
                    way.restore_heights(block.coordinates());
                }
                add_sigmas(&way, block, added_columns.len(), swap_results);
                if self.options.inverse {
                    see(block);
                }
                tally.convert(block, |batch| way.run(batch));
                if !self.options.inverse {
                    see(block);
                }
                if swap_results {
                    swap_axes(block);
                }
            })?;
        guard.finish(&summary, journal);
        if way.needs_third() && summary.without_height > 0 {
            journal.warn(Code::HeightMissing, format!(
                "this fit tilts, so the positions of the {} points without a height are right only at height 0{}; add their heights", summary.without_height, stream::first_is(summary.first_point(StreamSummary::WITHOUT_HEIGHT))
            ));
        }
        if !has_heights || summary.without_height > 0 {
            journal.tell_all(level::warning(&way, &head));
        }
        warn_of_extrapolation(&way, &reach, &tally.finish(&summary), journal);
        Ok(summary)
    }
}

/// Does for points in memory what is done for a file without heights.
fn stand_in_for_heights(
    way: &Way<'_>,
    points: &mut [[f64; 3]],
    journal: &Journal<'_>,
) -> Result<(), Error> {
    let [from_xyz, to_xyz] =
        [way.from, way.to].map(|end| end.crs.is_some_and(|crs| crs.kind() == CrsKind::Geocentric));
    if way.needs_third() || from_xyz {
        let message = "the points have no heights, and under this fit their positions depend on them; add the heights";
        return Err(Error::data(Code::HeightMissing, message));
    } else if to_xyz {
        journal.warn(
            Code::HeightMissing,
            "the points have no heights; geocentric coordinates need one, so 0 is taken",
        );
    }
    journal.tell_all(level::warning(way, &stream::head_of(points)));
    for point in points {
        way.restore_heights(point.each_mut().map(std::slice::from_mut));
    }
    Ok(())
}

fn swap_axes(block: &mut Block) {
    let [first, second, _] = block.coordinates();
    first.swap_with_slice(second);
}

fn scale(points: &mut [[f64; 3]], factors: [f64; 3]) {
    for point in points.iter_mut().take_while(|_| factors != [1.0; 3]) {
        *point = [0, 1, 2].map(|axis| point[axis] * factors[axis]);
    }
}

fn add_sigmas(way: &Way<'_>, block: &mut Block, columns: usize, swap: bool) {
    for index in (0..block.coordinates()[0].len()).take_while(|_| columns > 0) {
        let sigmas = way.sigmas(block.coordinates().map(|column| column[index]));
        let sigmas = sigmas.map(|[x, y, z]| if swap { [y, x, z] } else { [x, y, z] });
        for (column, sigma) in sigmas.into_iter().flatten().take(columns).enumerate() {
            block.added_column(column)[index] = sigma.0;
        }
    }
}

fn warn_of_extrapolation(way: &Way<'_>, reach: &Reach, outside: &Outside, journal: &Journal<'_>) {
    if outside.count > 0 && way.solution.field().is_some() {
        journal.warn(Code::OutsideControlArea, message![format!("{} of {} points lie outside the control area, where the distortion field fades to nothing{}; see ", outside.count, outside.total, outside.first()), Opt::Sigmas, " for their errors, and check the direction and the columns"]);
    } else if outside.count > 0 {
        journal.warn(Code::OutsideControlArea, message![format!("{} of {} points lie far outside the control area, whose radius is {:.0}, so the fit is extrapolated for them{}{}; check the direction and the columns, or see ", outside.count, outside.total, way.solution.record().control_radius, outside.first(), reach.distortion()), Opt::Sigmas]);
    }
}

/// Checks that the input is what the fit takes.
fn check_input(input: &PointStream, way: &Way<'_>) -> Result<(), Error> {
    let file = input.file();
    if way.from.crs.is_some() {
        return Ok(());
    }
    if input.kind() == CoordinateKind::Geodetic {
        return Err(Error::data(
            Code::DegreesWithoutSystem,
            message![
                "{file} holds latitudes and longitudes, and this fit takes Cartesian or grid coordinates; check the direction, or fit with ",
                Opt::SourceCrs,
                " and ",
                Opt::TargetCrs
            ],
        ));
    }
    if way.needs_third() && !input.has_heights() {
        return Err(Error::data(
            Code::HeightMissing,
            format!(
                "{file} has no heights, and this fit tilts, so positions depend on them; add the heights, or for a grid without any use calibrate"
            ),
        ));
    }
    Ok(())
}

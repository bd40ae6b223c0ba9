//! The job of moving points through a solution.

use std::borrow::Cow;

use geo_crs::fit::Solution;
use geo_diagnostic::Code;
use geo_ellipsoid::Metres;

use super::caveats::knows_heights;
use super::extrapolation::{Farthest, warn_of_extrapolation};
use super::heights::Heights;
use super::way::Way;
use super::{epochs, file, level};
use crate::error::Error;
use crate::journal::Journal;
use crate::observer::Observer;
use crate::options::ApplyOptions;
use crate::output::Output;
use crate::points::Points;
use crate::saved;
use crate::stream::{self, MoveOutcome, Outside};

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
            let solution = self.solution(journal)?;
            let way = Way::new(&solution, self.options.inverse);
            if self.options.sigmas {
                self.check_sigmas()?;
            }
            Ok((
                file::run(&way, &self.options, points, output, journal)?,
                way.to.crs.cloned(),
            ))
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
        let (solution, _) = Journal::keep(&self.observer, &self.options.stops, |journal| {
            self.for_memory(journal)
        })?;
        let way = Way::new(&solution, self.options.inverse);
        self.check_sigmas()?;
        let has_third = knows_heights(self.solution.record());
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
            let solution = self.for_memory(journal)?;
            let way = Way::new(&solution, self.options.inverse);
            let heights = match has_heights {
                true => Heights::new(&way, self.options.height_kind, journal)?,
                false => {
                    check_heightless(&way, points, journal).map(|()| Heights::unchanged(&way))?
                }
            };
            let [inwards, outwards] = way.unit_factors();
            // A refusal leaves the points as they were, so it is a copy that gets the solution's units first.
            let mut scaled = Cow::Borrowed(&*points);
            if inwards != [1.0; 3] {
                scale(scaled.to_mut(), inwards);
            }
            way.guard(journal)?
                .check_memory(&*scaled, stream::label_of_index, journal)?;
            scale(points, inwards);
            for point in points.iter_mut().take_while(|_| !has_heights) {
                way.restore_heights(point.each_mut().map(std::slice::from_mut));
            }
            let (reach, kept) = (
                Farthest::of(self.solution),
                heights.keep(points.iter().map(|point| &point[2])),
            );
            let on_grid = |&[east, north, _]: &[f64; 3]| [east, north];
            reach.see(points.iter().filter(|_| way.inverse).map(on_grid));
            let outcome = way.run(&mut *points);
            reach.see(points.iter().filter(|_| !way.inverse).map(on_grid));
            points
                .iter_mut()
                .zip(kept)
                .filter(|(point, _)| !point[2].is_nan())
                .for_each(|(point, kept)| point[2] = kept);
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

    /// Points in memory have no epochs of their own.
    fn for_memory(&self, journal: &Journal<'_>) -> Result<Cow<'a, Solution>, Error> {
        match self.solution(journal)? {
            Cow::Borrowed(solution) if solution.outline().model.has_rates() => {
                Err(epochs::needed())
            }
            solution => Ok(solution),
        }
    }

    fn solution(&self, journal: &Journal<'_>) -> Result<Cow<'a, Solution>, Error> {
        journal.tell_all(saved::doubts_about(self.solution));
        self.solution
            .files()
            .for_each(|file| journal.has_read(file));
        let timed = epochs::at_given(self.solution, &self.options, journal)?;
        journal
            .check()
            .map(|()| timed.map_or(Cow::Borrowed(self.solution), Cow::Owned))
    }
}

/// Does for points in memory what is done for a file without heights.
fn check_heightless(
    way: &Way<'_>,
    points: &[[f64; 3]],
    journal: &Journal<'_>,
) -> Result<(), Error> {
    if way.needs_third() || way.from.is_geocentric() {
        let message = "the points have no heights, and under this fit their positions depend on them; add the heights";
        return Err(Error::data(Code::HeightMissing, message));
    }
    journal.tell_all(level::warning(way, &stream::head_of(points)));
    way.height_need(journal)
        .map_or(Ok(()), |need| need.object(journal))
}

fn scale(points: &mut [[f64; 3]], factors: [f64; 3]) {
    for point in points.iter_mut().take_while(|_| factors != [1.0; 3]) {
        *point = [0, 1, 2].map(|axis| point[axis] * factors[axis]);
    }
}

//! `geodatum apply`

mod axes;
mod level;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;
use geo_crs::fit::{AxisNames, FitRecord, Frame, Solution};
use geo_crs::{Batch, BatchOutcome, Crs};
use geo_ellipsoid::Metres;
use geo_io::{Block, CoordinateKind, PointStream, SystemHint};

use crate::failure::Failure;
use crate::points::{StreamArguments, Written, convert_block};
use crate::{console, saved, systems};

/// Beyond this tilt, a metre of unknown height moves a point by more than a millimetre.
const LEVEL: f64 = 1e-3;

#[derive(Debug, Args)]
#[command(after_help = "\
The points are read and written in the systems of the fit, if it names any.

Examples:
  geodatum apply fit.json points.csv -o transformed.csv
  geodatum apply fit.json --inverse --sigmas transformed.csv")]
pub(crate) struct Apply {
    /// A result that fit or calibrate saved
    #[arg(value_name = "FIT.json")]
    fit: PathBuf,

    /// Transform from the target to the source
    #[arg(long)]
    inverse: bool,

    /// Add the standard deviations, in metres, that the parameters give each point
    #[arg(long)]
    sigmas: bool,

    #[command(flatten)]
    points: StreamArguments,
}

/// One end of a solution.
#[derive(Clone, Copy)]
struct End<'a> {
    crs: Option<&'a Crs>,
    names: AxisNames,
}

impl End<'_> {
    fn kind(&self) -> CoordinateKind {
        match (self.crs, self.names) {
            (Some(crs), _) => systems::coordinate_kind(crs),
            (None, AxisNames::Xyz) => CoordinateKind::Cartesian,
            (None, _) => CoordinateKind::Grid,
        }
    }
}

/// A solution, and the direction in which it is run.
struct Way<'a> {
    solution: &'a Solution,
    inverse: bool,
    from: End<'a>,
    to: End<'a>,
}

impl Way<'_> {
    /// Moves the points, and counts those that lie far outside the control area.
    fn run<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        if self.inverse {
            self.solution.inverse_batch_counting(points)
        } else {
            self.solution.forward_batch_counting(points)
        }
    }
}

impl Apply {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let solution = saved::read(&self.fit)?;
        let record = solution.record();
        if self.sigmas
            && solution
                .covariance_in_frame(record.centroid.into())
                .is_none()
        {
            return Err(Failure::data(
                "this fit has no redundancy and no given standard deviations, so it has no sigmas; fit more points",
            ));
        }
        let mut ends = [
            End {
                crs: record.source_crs.as_ref(),
                names: record.axis_names[0],
            },
            End {
                crs: record.target_crs.as_ref(),
                names: record.axis_names[1],
            },
        ];
        if self.inverse {
            ends.reverse();
        }
        let [from, to] = ends;

        let [[_, _, east], [_, _, north], _] = if self.inverse {
            solution.affine().inverted()
        } else {
            *solution.affine()
        }
        .matrix();
        let needs_z = from.crs.is_none()
            && (east.hypot(north) > LEVEL || (record.frame == Frame::Geocentric));
        let hint = if needs_z && from.names == AxisNames::Xyz {
            SystemHint::geocentric()
        } else {
            systems::hint(from.crs)
        };
        let grid_heights = record
            .calibration
            .as_ref()
            .and_then(|grid| grid.heights.as_ref());
        let hint = match grid_heights.filter(|_| self.inverse) {
            Some(heights) => hint.with_height_unit(Metres(1.0 / heights.scale)),
            None => hint,
        };
        let run = self.points.open(&hint)?;
        check_input(&run.points, from, needs_z)?;
        let way = Way {
            solution: &solution,
            inverse: self.inverse,
            from,
            to,
        };
        let swap = axes::must_swap(&way, &run.points);
        let kind = if to.crs.is_none() && from.crs.is_none() && from.names == to.names && !swap {
            run.points.kind()
        } else {
            to.kind()
        };
        let level_warning = level::warning(&way, run.points.head_points());
        let has_heights = run.points.has_heights();

        let sigma_names = if kind == CoordinateKind::Cartesian {
            ["sx", "sy", "sz"]
        } else {
            ["se", "sn", "sh"]
        };
        let heights_known = record.translation.len() == 3
            || record
                .parameters
                .get("dh")
                .is_some_and(|offset| offset.sigma.is_some());
        let has_third = has_heights
            || to
                .crs
                .is_some_and(|crs| systems::coordinate_kind(crs) == CoordinateKind::Cartesian);
        let added = if self.sigmas {
            2 + usize::from(heights_known && has_third)
        } else {
            0
        };

        if self.sigmas {
            console::note(
                "the standard deviations are those that the parameters give; a point's own errors come on top of them",
            );
        }
        if has_third {
            note_heights(record, self.sigmas && !heights_known);
            saved::warn_of_weak_heights(record);
        }

        let outside = AtomicUsize::new(0);
        let summary = run.finish(
            &Written {
                kind,
                crs: to.crs,
                added_columns: &sigma_names[..added],
            },
            |block| {
                if swap {
                    let [first, second, _] = block.coordinates();
                    first.swap_with_slice(second);
                }
                self.add_sigmas(&solution, block, added);
                convert_block(block, |batch| {
                    let outcome = way.run(batch);
                    outside.fetch_add(outcome.outside, Ordering::Relaxed);
                    outcome.result
                });
            },
        )?;
        if needs_z && summary.without_height > 0 {
            console::warning(format!(
                "this fit tilts, so the positions of the {} points without a height are right only at height 0; add their heights",
                summary.without_height
            ));
        }
        if let Some(warning) = level_warning.filter(|_| !has_heights || summary.without_height > 0)
        {
            console::warning(warning);
        }
        if let outside @ 1.. = outside.into_inner() {
            console::warning(format!(
                "{outside} of {} points lie far outside the control area, whose radius is {:.0}, so the fit is extrapolated for them; check the direction and the columns, or see --sigmas",
                summary.points, record.control_radius
            ));
        }
        Ok(())
    }

    fn add_sigmas(&self, solution: &Solution, block: &mut Block, columns: usize) {
        for index in (0..block.coordinates()[0].len()).take_while(|_| columns > 0) {
            let point = block.coordinates().map(|column| column[index]);
            let sigmas = if self.inverse {
                solution.inverse_sigmas(point)
            } else {
                solution.forward_sigmas(point)
            };
            for (column, sigma) in sigmas.into_iter().flatten().take(columns).enumerate() {
                block.added_column(column)[index] = sigma.0;
            }
        }
    }
}

/// Says so if the fit has nothing to do to heights, or cannot tell how well it does it.
fn note_heights(record: &FitRecord, lacks_sigmas: bool) {
    match &record.calibration {
        Some(calibration) if calibration.heights.is_none() => {
            console::note("this calibration has no heights, so they stay ellipsoidal")
        }
        Some(_) if lacks_sigmas => console::note(
            "the calibration's heights have no redundancy, so they get no standard deviation",
        ),
        None if record.translation.len() == 2 => {
            console::note("this fit is in the plane, so heights pass through it unchanged")
        }
        _ => {}
    }
}

/// Checks that the input is what the fit takes.
fn check_input(input: &PointStream, from: End<'_>, needs_z: bool) -> Result<(), Failure> {
    let (file, found) = (input.file(), input.kind());
    if let Some(crs) = from.crs {
        systems::outside_area(crs, input.head_points().iter().copied())
            .into_iter()
            .for_each(console::warning);
        return Ok(());
    }
    if found == CoordinateKind::Geodetic {
        return Err(Failure::data(format!(
            "{file} holds latitudes and longitudes, and this fit takes Cartesian or grid coordinates; check the direction, or fit with --source-crs and --target-crs"
        )));
    }
    if needs_z && !input.has_heights() {
        return Err(Failure::data(format!(
            "{file} has no heights, and this fit tilts, so positions depend on them; add the heights, or for a grid without any use calibrate"
        )));
    }
    Ok(())
}

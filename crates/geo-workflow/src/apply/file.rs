//! Moving a file through a solution.

use geo_diagnostic::{Code, Opt, message};
use geo_io::{Block, CoordinateKind, PointStream, StreamSummary};

use super::epochs::Timed;
use super::extrapolation::{Farthest, warn_of_extrapolation};
use super::heights::Heights;
use super::way::Way;
use super::{axes, caveats, level};
use crate::carried::Axes;
use crate::convert::Mover;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::ApplyOptions;
use crate::output::Output;
use crate::points::Points;
use crate::stream::{Run, Tally, Written};

pub(super) fn run(
    way: &Way<'_>,
    options: &ApplyOptions,
    mut points: Points,
    output: Output<'_>,
    journal: &Journal<'_>,
) -> Result<StreamSummary, Error> {
    let (format, own) = (
        output.point_format()?,
        points.own_system(journal.observer())?.known(),
    );
    let run = Run::open(
        points.following(Some(way.precedent()?)),
        way.from.crs,
        &way.hint(),
        output,
        journal,
    );
    let mut run = run.map_err(|error| with_direction(error, way))?;
    caveats::check_unit(way, &run.points, journal);
    check_input(&run.points, way)?;
    let guard = way.guard(journal)?;
    let [swap, swap_results] = [
        axes::must_swap(way, &run.points, journal),
        axes::must_swap_results(way, format, journal),
    ];
    let (from, to) = (way.from, way.to);
    let kind = if swap_results {
        CoordinateKind::Grid
    } else if to.crs.is_none() && from.crs.is_none() && from.names == to.names && !swap {
        run.points.kind()
    } else {
        to.kind()
    };

    let (head, has_heights) = (run.points.head_points().to_vec(), run.points.has_heights());
    let has_third = has_heights || to.is_geocentric();
    let mut heights = Heights::unchanged(way);
    if has_heights {
        let grids = options.grids.folders();
        heights = Heights::new(way, run.points.height_kind(), journal)?.of_file(
            way,
            own.as_ref(),
            format,
            (&head, &grids),
            journal,
        )?;
    }
    let added_columns = match options.sigmas {
        true => caveats::sigma_columns(
            way.solution.record(),
            kind,
            has_third && !heights.are_kept(),
            journal,
        ),
        false => &[],
    };

    let plainly = |points: &mut [[f64; 3]]| {
        points
            .iter_mut()
            .filter(|_| swap)
            .for_each(|point| point.swap(0, 1));
        let _ = way.run(&mut *points);
        points
            .iter_mut()
            .filter(|_| swap_results)
            .for_each(|point| point.swap(0, 1));
    };
    let axes = [(from, run.points.kind()), (to, kind)].map(|(end, kind)| Axes {
        crs: end.crs.cloned(),
        kind,
        units: way.solution.units(end.side),
    });
    let timed = Timed::of(way, options, &run.points, journal)?;
    let mover = timed.as_ref().map(|timed| timed.mover(journal));
    mover
        .iter()
        .try_for_each(|mover| mover.check_columns(run.stays_whole()))?;
    let carrier = run.carrier(
        axes,
        !mover.as_ref().is_some_and(Mover::converts_velocities),
        &plainly,
        journal,
    );

    let (tally, farthest) = (Tally::default(), Farthest::of(way.solution));
    let see_on_grid = |block: &mut Block, is_on_grid: bool| {
        let is_counted = is_on_grid && !block.is_trial();
        let [east, north, _] = block.coordinates();
        farthest.see(
            east.iter()
                .zip(&*north)
                .take_while(|_| is_counted)
                .map(|(&east, &north)| [east, north]),
        );
    };
    let written = Written {
        kind,
        crs: heights.system.as_ref(),
        height_kind: Some(heights.kind),
        height_need: way.height_need(journal),
        added_columns,
    };
    let is_level_needed = written.height_need.is_none();
    let run = run
        .with_threads(options.threads)
        .with_units(way.output_units());
    let summary = run.finish(written, journal, |block| {
        carrier.carry(block, &plainly);
        if swap {
            swap_axes(block);
        }
        guard.see(block);
        if !has_third {
            way.restore_heights(block.coordinates());
        }
        heights.around(block, |block| {
            add_sigmas(way, block, added_columns.len(), swap_results);
            see_on_grid(block, way.inverse);
            let convert = |block: &mut Block| tally.convert(block, |batch| way.run(batch));
            match &mover {
                Some(mover) => mover.around(block, convert),
                None => convert(block),
            }
            see_on_grid(block, !way.inverse);
        });
        if swap_results {
            swap_axes(block);
        }
    })?;
    guard.finish(&summary, journal);
    timed.iter().for_each(|timed| timed.finish(journal));
    if is_level_needed && (!has_heights || summary.without_height > 0) {
        journal.tell_all(level::warning(way, &head));
    }
    warn_of_extrapolation(way, &farthest, &tally.finish(&summary), journal);
    Ok(summary)
}

/// Columns that do not suit one side of a fit are mostly those of the other.
fn with_direction(error: Error, way: &Way<'_>) -> Error {
    let told = error.diagnostic();
    let names_columns = told.code() == Code::BadFile
        && told
            .settings()
            .any(|setting| setting.option() == Opt::Columns);
    if !names_columns || way.from.kind() == way.to.kind() {
        return error;
    }
    let (side, verb) = (way.to.side, if way.inverse { "leave out" } else { "add" });
    told.clone()
        .reworded(|text| {
            message![
                text,
                "; for points of the fit's {side}, {verb} ",
                Opt::Inverse
            ]
        })
        .into()
}

fn swap_axes(block: &mut Block) {
    let [first, second, _] = block.coordinates();
    first.swap_with_slice(second);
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

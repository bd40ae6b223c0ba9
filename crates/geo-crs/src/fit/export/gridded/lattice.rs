//! Choosing a grid's spacing, measuring its loss, and filling its nodes.

use geo_datum::field::Part;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Angle, Metres};
use geo_grid::{Extent, GridError, HeightTable, Lattice, ShiftTable};

use super::area::level_warning;
use super::format::{GridExport, GridFormat, METRES_PER_DEGREE, Spacing, TESTED_LOSS};
use super::sheet::{Place, Sheet};
use crate::Crs;
use crate::fit::SolutionError;

/// The steps of latitude that are tried, in arc-seconds. Each divides a degree.
const STEPS: [f64; 27] = [
    1800.0, 900.0, 600.0, 360.0, 240.0, 180.0, 120.0, 90.0, 60.0, 45.0, 30.0, 20.0, 15.0, 10.0,
    7.5, 5.0, 4.0, 3.0, 2.0, 1.5, 1.0, 0.5, 0.25, 0.1, 0.05, 0.02, 0.01,
];
/// A spacing that is chosen gives at most so many nodes: 32 MB as NTv2.
const MOST_CHOSEN_NODES: usize = 2_000_000;
/// One that is asked for gives at most so many, which take minutes and a gigabyte.
const MOST_NODES: usize = 25_000_000;
/// The accuracy bands need so many cells across at least, even where the shift is flat.
const FEWEST_CELLS: f64 = 8.0;
/// The cells of so many places are tested, beside those of the control points.
const SCATTERED: u32 = 5_000;

pub(super) fn export(
    sheet: &Sheet<'_>,
    format: GridFormat,
    spacing: Option<Spacing>,
) -> Result<GridExport, SolutionError> {
    let [low, high] = sheet.bounds;
    let stretch = low[1].midpoint(high[1]).to_radians().cos().recip();
    let covering = |steps: [f64; 2]| {
        Lattice::covering(
            Extent::from_degrees(low[0], low[1], high[0], high[1]),
            steps.map(Angle::from_degrees),
        )
    };
    let probes = probes(sheet);
    let lattice = match spacing {
        Some(spacing) => {
            let steps = match spacing {
                Spacing::Angle(angle) => [angle.degrees(); 2],
                Spacing::Length(length) => {
                    [stretch, 1.0].map(|times| times * length.0 / METRES_PER_DEGREE)
                }
            };
            covering(steps).ok().filter(|lattice| lattice.nodes().len() <= MOST_NODES).ok_or_else(|| {
                SolutionError::refused(message!["this spacing does not give a grid on the Earth of at most {MOST_NODES} nodes; change ", Opt::Spacing, ", or leave it out"])
            })?
        }
        None => {
            let side = (high[1] - low[1]).max((high[0] - low[0]) / stretch);
            let steps = STEPS
                .map(|seconds| seconds / 3600.0)
                .into_iter()
                .filter(|step| FEWEST_CELLS * step <= side);
            let lattices = steps.filter_map(|step| covering([step * stretch.round(), step]).ok());
            let mut lattices =
                lattices.filter(|lattice| lattice.nodes().len() <= MOST_CHOSEN_NODES);
            let finest = lattices.clone().next_back();
            let is_enough =
                |lattice: &Lattice| losses(sheet, lattice, &probes).all(|loss| loss < TESTED_LOSS);
            lattices
                .find(is_enough)
                .or(finest)
                .ok_or_else(beyond_reach)?
        }
    };

    let seconds = lattice
        .steps()
        .map(|step| (step.arcseconds() * 1e3).round() / 1e3);
    let contents = format!(
        "the grid has {} by {} nodes, {}\" apart in longitude and {}\" in latitude",
        lattice.columns(),
        lattice.rows(),
        seconds[0],
        seconds[1]
    );
    let remedy = match spacing {
        Some(_) => message!["choose a smaller ", Opt::Spacing, ", or leave it out"],
        None => {
            message![
                "the field bends too sharply there for a grid of usual size, so use ",
                Opt::Format.set("tinshift"),
                " or a smaller ",
                Opt::Spacing
            ]
        }
    };
    let losses: Vec<_> = losses(sheet, &lattice, &probes).collect();
    let mut export = GridExport::new(write(sheet, lattice, format)?, &contents, &losses, &remedy);
    if sheet.part == Part::Height {
        export.remarks.push(Diagnostic::note(Code::ExportHeights,
            "like a geoid, the grid holds the source's height less the target's, so subtract it; PROJ's vgridshift does",
        ));
    }
    let off_level = sheet.control.iter().filter_map(|&(place, height)| {
        Some(sheet.gap(
            place,
            sheet.value(place, height)?,
            sheet.value(place, sheet.level)?,
        ))
    });
    export.remarks.extend(level_warning(off_level, sheet.level));
    Ok(export)
}

fn beyond_reach() -> SolutionError {
    SolutionError::refused(message![
        "the box around the control points reaches beyond where their systems can be used; use ",
        Opt::Format.set("tinshift")
    ])
}

/// The control points, at which a field bends most, and places spread evenly among them.
fn probes(sheet: &Sheet<'_>) -> Vec<Place> {
    // The powers of the plastic number spread points most evenly over a square.
    const STRIDES: [f64; 2] = [0.754_877_666_246_693, 0.569_840_290_998_053];
    let [low, high] = sheet.bounds;
    let scattered = (1..=SCATTERED).map(|index| {
        [0, 1].map(|axis| {
            low[axis] + (high[axis] - low[axis]) * (STRIDES[axis] * f64::from(index)).fract()
        })
    });
    let control = sheet.control.iter().map(|point| point.0);
    control
        .chain(scattered.filter(|&place| sheet.covers(place)))
        .collect()
}

/// The loss at each probe, and in the middle of its cell and of two sides of that.
fn losses<'a>(
    sheet: &'a Sheet<'_>,
    lattice: &Lattice,
    probes: &'a [Place],
) -> impl Iterator<Item = f64> + use<'a> {
    let steps = lattice.steps().map(Angle::degrees);
    let in_cell = move |probe: &Place| {
        let cell = [0, 1].map(|axis| (probe[axis] / steps[axis]).floor());
        let at = |shares: [f64; 2]| [0, 1].map(|axis| (cell[axis] + shares[axis]) * steps[axis]);
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|corner| {
            // Files hold single precision.
            sheet
                .value(at(corner), sheet.level)
                .map(|value| value.map(|part| f64::from(part as f32)))
        });
        let own = [0, 1].map(|axis| probe[axis] / steps[axis] - cell[axis]);
        [own, [0.5, 0.5], [0.5, 0.0], [0.0, 0.5]].map(|shares @ [x, y]| {
            let [a, b, c, d] = [corners[0]?, corners[1]?, corners[2]?, corners[3]?];
            let blend = [0, 1].map(|k| {
                (1.0 - y) * ((1.0 - x) * a[k] + x * b[k]) + y * ((1.0 - x) * c[k] + x * d[k])
            });
            let truth = sheet.value(at(shares), sheet.level)?;
            (shares == own || sheet.covers(at(shares))).then(|| sheet.gap(at(shares), blend, truth))
        })
    };
    probes.iter().flat_map(in_cell).flatten()
}

fn write(
    sheet: &Sheet<'_>,
    lattice: Lattice,
    format: GridFormat,
) -> Result<Vec<u8>, SolutionError> {
    let values: Option<Vec<_>> = lattice
        .nodes()
        .map(|node| sheet.value(node, sheet.level))
        .collect();
    let values = values.ok_or_else(beyond_reach)?.into_iter();
    // A fit with no redundancy has no accuracies, and GTX has no room for them.
    let sigmas = lattice.nodes().map(|node| {
        (format != GridFormat::Gtx)
            .then(|| sheet.sigmas(node))
            .flatten()
    });
    let sigmas = sigmas.collect::<Option<Vec<_>>>().map(Vec::into_iter);
    let code = |crs: &Crs| {
        crs.geographic()
            .epsg()
            .filter(|_| crs.prime_meridian().degrees() == 0.0)
    };
    let written = || -> Result<Vec<u8>, GridError> {
        if let (Part::Plan, Some(target)) = (sheet.part, sheet.target) {
            let names = [sheet.source, target].map(|crs| crs.geographic().name().to_owned());
            let mut table = ShiftTable::new(
                lattice,
                values.map(|shift| shift.map(Angle::from_arcseconds)),
            )?
            .with_datums(
                (&names[0], sheet.source.ellipsoid()),
                (&names[1], target.ellipsoid()),
            )
            .with_epsg_codes([code(sheet.source), code(target)]);
            if let Some(sigmas) = sigmas {
                table = table.with_accuracies(sigmas.map(|[east, north, _]| [east, north]))?;
            }
            return if format == GridFormat::Ntv2 {
                Ok(table.to_ntv2())
            } else {
                table.to_geotiff()
            };
        }
        let vertical = sheet.area.solution.outline().sides[geo_ellipsoid::Side::Target]
            .vertical
            .as_ref();
        let mut table = HeightTable::geoid(lattice, values.map(|[fall, _]| Metres(fall)))?
            .with_epsg_codes([
                code(sheet.source),
                vertical.and_then(|heights| heights.epsg()),
            ]);
        if let Some(sigmas) = sigmas {
            table = table.with_accuracies(sigmas.map(|[.., up]| up))?;
        }
        if format == GridFormat::Gtx {
            table.to_gtx()
        } else {
            table.to_geotiff()
        }
    };
    written().map_err(|error| SolutionError::refused(error.to_string()))
}

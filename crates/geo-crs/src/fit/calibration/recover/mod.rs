//! Estimating a grid's own projection from common points.

pub(super) mod grid;
mod round;
mod setting;
mod start;

use geo_adjust::Probability;
use geo_datum::fit::{Estimate, FitWarning, Role};
use geo_diagnostic::{Code, message};

use super::options::Calibration;
use super::site;
use super::station::{OnGrid, Station, project};
use crate::Crs;
use crate::fit::findings::{Findings, Mirror};
use crate::fit::parameters::Parameters;
use crate::fit::positions::Positions;
use crate::fit::screen::{Screened, Testing};
use crate::fit::{CalibrationRecord, FitModel, PointTest, SolutionError};
use grid::{LAT_0, LAT_1, LAT_2, LON_0, NAMES, UNITS, Values, Y_0};
use round::round_values;
use setting::{Setting, values_of};

/// Against the sigma0 of a plane similarity: above this share the projection is no better, and above
/// this multiple it is the wrong one.
const NO_BETTER: f64 = 0.5;
const MUCH_WORSE: f64 = 3.0;

/// Below these the projection fits well enough, whatever else fits better: sigma0 with given
/// standard deviations, and in metres without.
const NOTABLE_SIGMA0: f64 = 3.0;
const NOTABLE_SCATTER: f64 = 0.05;

pub(super) fn solve(
    options: &Calibration,
    datum: &Crs,
    local: &Crs,
    stations: &[&Station],
    alpha: Probability,
) -> Result<OnGrid, SolutionError> {
    // The plane fit checks the points, and finds swapped axes and feet.
    let rough = site::similarity(
        options,
        &project(stations.iter().copied(), datum, local)?,
        stations,
        Vec::new(),
        alpha,
    )?;
    let has_sigmas = rough.has_sigmas();
    let setting = Setting::new(options, local, rough.mirrored(), has_sigmas)?;
    let solve = |excluded: &[bool]| setting.solve_in_any_form(stations, excluded, has_sigmas);
    let testing = Testing {
        alpha,
        reject: options.reject,
        tolerance: options.tolerances.map(|[plan, _]| plan),
        has_sigmas,
    };
    let checks: Vec<_> = stations.iter().map(|station| station.check).collect();
    let Screened {
        mut setting,
        mut adjustment,
        points,
        warnings,
        sigma0_without_suspects,
    } = testing.screen(&checks, solve, |setting: &Setting| {
        setting.problem(&[], stations)
    })?;

    let excluded: Vec<_> = points
        .iter()
        .map(|point| point.1.role != Role::Used)
        .collect();
    if setting.family.is_cone && setting.family.tangent && options.fixed_value("lat_0").is_none() {
        // With its origin on the parallel that it touches, the cone is EPSG's one-parallel form.
        setting.given = values_of(&adjustment);
        setting.given[LAT_0] = setting.given[LAT_1];
        adjustment = setting.adjust(setting.given, stations, &excluded)?;
    }
    let mut values = values_of(&adjustment);
    values[LON_0] = geo_ellipsoid::Angle::from_degrees(values[LON_0])
        .wrapped()
        .degrees();
    let grid = setting.family.crs(&values)?;

    let shown: Vec<_> = (0..7)
        .filter(|&index| setting.family.is_cone || !matches!(index, LAT_1 | LAT_2))
        .filter(|&index| index != LAT_2 || !setting.family.tangent)
        .collect();
    let picks: Vec<Values> = shown
        .iter()
        .map(|&index| std::array::from_fn(|i| f64::from(i == index)))
        .collect();
    let covariance = testing
        .covariance(&adjustment)
        .map(|covariance| covariance.propagate(&picks))
        .transpose()?;
    let sigmas = covariance.as_ref().map(|covariance| covariance.sigmas());
    let sigma = |position: usize, index: usize| {
        if setting.fixed[index] {
            Some(0.0)
        } else {
            sigmas.as_ref().map(|sigmas| sigmas[position])
        }
    };
    let estimates = shown.iter().enumerate().map(|(position, &index)| {
        (
            NAMES[index],
            Estimate::new(values[index], sigma(position, index), UNITS[index]),
        )
    });

    let centre = local
        .locate(rough.centroid().into())
        .ok()
        .and_then(|centre| grid.projector()?.forward(centre).ok());
    let mut positions = Positions {
        mirrored: setting.swapped,
        parameters: Parameters::new(
            estimates,
            covariance.as_ref().map(|covariance| covariance.to_rows()),
        ),
        sigma0: adjustment.sigma0(),
        has_sigmas,
        dof: adjustment.dof(),
        findings: Findings::of_suspects(adjustment.sigma0(), sigma0_without_suspects, has_sigmas),
        ..Positions::unchanged(
            FitModel::Calibration(options.kind),
            centre.unwrap_or_default().to_array(),
            alpha.value(),
        )
    };
    positions.checks.global_test = adjustment.global_test().filter(|_| has_sigmas);
    if setting.swapped {
        positions.matrix.reverse();
    }

    let (findings, both) = (
        &mut positions.findings,
        adjustment.sigma0().zip(rough.sigma0()),
    );
    // A continent's grid is far from any similarity, and yet the projection may fit.
    let plain = |warning: &&FitWarning| match warning {
        FitWarning::ExchangedNames { .. } | FitWarning::Feet { .. } => true,
        FitWarning::PoorFit { .. } => both.is_some_and(|(ours, plane)| ours > NO_BETTER * plane),
        _ => false,
    };
    findings.add(
        "",
        rough.warnings().iter().filter(plain).chain(&warnings),
        |index| &stations[index].name,
    );
    findings.add_mirror(Mirror::of(&rough), options.handedness, &options.setup)?;
    let notable = if has_sigmas {
        NOTABLE_SIGMA0
    } else {
        NOTABLE_SCATTER
    };
    if both.is_some_and(|(ours, plane)| ours > notable && ours > MUCH_WORSE * plane) {
        let is_from_equator = setting.fixed[Y_0] && options.fixed_value("lat_0").is_none();
        let hint = if is_from_equator {
            "if y_0 does not count from the equator, fix lat_0 too, or else "
        } else {
            ""
        };
        findings.warn(Code::WrongProjection, message![
            "a plane similarity fits these points much better, so the grid is not this projection, or a fixed value is wrong; {hint}make a site calibration"
        ]);
    }
    findings
        .of_model
        .extend(testing.exceeded(&points, "positions"));
    setting.add_assumptions(findings, options, &values, &grid);

    let in_file_order = |[east, north, _]: [f64; 3]| {
        if setting.swapped {
            [north, east, 0.0]
        } else {
            [east, north, 0.0]
        }
    };
    let point = |(residual, mut test): ([f64; 3], PointTest)| {
        test.leave_one_out = test.leave_one_out.map(in_file_order);
        let [first, second, _] = in_file_order(residual);
        ([first, second], test)
    };
    Ok(OnGrid {
        positions,
        calibration: CalibrationRecord {
            datum_shift: None,
            projection: grid,
            round_values: round_values(&adjustment, &setting.fixed),
            cautious_covariance: testing.cautious_covariance(&adjustment),
        },
        points: points.into_iter().map(point).collect(),
    })
}

//! Estimating a grid's own projection from common points.

pub(super) mod grid;
mod start;

use geo_adjust::{Adjustment, Algorithm, Equations, Options, Probability, Problem, Weight};
use geo_datum::fit::{Estimate, FitWarning, Method, Role, Unit};
use geo_ellipsoid::Geodetic;

use super::screen::{Screened, covariance, screen};
use super::{Calibration, GridKind, Plan, Station, namer, site};
use crate::Crs;
use crate::fit::{CalibrationRecord, FitRecord, ParameterTable, SolutionError};
use crate::projector::Projector;
use grid::{Family, K_0, LAT_0, LAT_1, LAT_2, LON_0, NAMES, UNITS, Values, X_0, Y_0};

/// An angle that is less certain than this, in degrees, is held if the points allow that.
const LOOSE: f64 = 0.5;

/// The error assumed of a coordinate, in metres, where nothing in the data tells.
const USUAL_ERROR: f64 = 0.05;

/// What is estimated, and what is held at which value.
#[derive(Clone)]
struct Setting {
    family: Family,
    given: Values,
    fixed: [bool; 7],
    /// Whether the grid's file gives north first.
    swapped: bool,
    /// What was held for want of evidence.
    assumed: Vec<usize>,
}

pub(super) fn solve(
    options: &Calibration,
    local: &Crs,
    stations: &[&Station],
    alpha: Probability,
) -> Result<Plan, SolutionError> {
    // The plane fit checks the points, and finds swapped axes and feet.
    let rough = site::similarity(options, local, stations, Vec::new(), alpha)?;
    let mut record = FitRecord::of(&rough, options.convention, alpha.value());
    let has_sigmas = rough.has_sigmas();
    let setting = Setting::new(options, local, rough.mirrored())?;
    let solve = |excluded: &[bool]| setting.solve_holding_the_loose(stations, excluded, has_sigmas);
    let Screened {
        mut setting,
        mut adjustment,
        points,
        warnings,
    } = screen(stations, (alpha, options.reject), solve, Setting::problem)?;

    let excluded: Vec<_> = points
        .iter()
        .map(|point| point.1.role != Role::Used)
        .collect();
    if setting.family.is_cone
        && setting.family.tangent
        && options.fixed_value("lat_0").is_none()
        && !setting.fixed[Y_0]
    {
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
    let covariance = covariance(&adjustment, has_sigmas)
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
            NAMES[index].to_owned(),
            Estimate::new(values[index], sigma(position, index), UNITS[index]),
        )
    });

    record.parameters = ParameterTable(estimates.collect());
    record.covariance = covariance.map(|covariance| covariance.to_rows());
    (record.model, record.method) = (
        if setting.family.is_cone {
            "lcc"
        } else {
            "tmerc"
        }
        .into(),
        Method::LeastSquares,
    );
    record.matrix = if setting.swapped {
        vec![vec![0.0, 1.0], vec![1.0, 0.0]]
    } else {
        vec![vec![1.0, 0.0], vec![0.0, 1.0]]
    };
    (
        record.translation,
        record.centroid_shift,
        record.other_convention,
        record.uncertainty,
    ) = (vec![0.0; 2], Vec::new(), None, None);
    (record.sigma0, record.dof, record.checks.global_test) = (
        adjustment.sigma0(),
        adjustment.dof(),
        adjustment.global_test().filter(|_| has_sigmas),
    );
    let centre = local
        .locate([record.centroid[0], record.centroid[1], 0.0])
        .ok()
        .and_then(|centre| grid.projector()?.forward(centre).ok());
    record.centroid = centre.unwrap_or_default().to_array();

    let plain = |warning: &&FitWarning| {
        matches!(
            warning,
            FitWarning::ExchangedNames { .. }
                | FitWarning::Feet { .. }
                | FitWarning::PoorFit { .. }
        )
    };
    record.warnings.extend(
        rough
            .warnings()
            .iter()
            .filter(plain)
            .map(|warning| warning.describe(namer(stations))),
    );
    record.warnings.extend(warnings);
    record.warnings.extend(
        record
            .checks
            .global_test
            .and_then(|test| FitWarning::of_global_test(test, alpha.value()))
            .map(|warning| warning.to_string()),
    );
    record
        .warnings
        .extend(setting.assumptions(options, &values, &grid));
    record.calibration = Some(CalibrationRecord {
        round_values: round_values(&adjustment, &setting.fixed),
        ..CalibrationRecord::empty()
    });
    record.target_crs = Some(grid);
    let in_file_order = |[east, north, _]: [f64; 3]| {
        if setting.swapped {
            [north, east, 0.0]
        } else {
            [east, north, 0.0]
        }
    };
    let point = |(residual, mut test): ([f64; 3], crate::fit::PointTest)| {
        test.leave_one_out = test.leave_one_out.map(in_file_order);
        let [first, second, _] = in_file_order(residual);
        ([first, second], test)
    };
    Ok(Plan {
        record,
        points: points.into_iter().map(point).collect(),
    })
}

fn values_of(adjustment: &Adjustment) -> Values {
    std::array::from_fn(|index| adjustment.parameters()[index])
}

impl Setting {
    fn new(options: &Calibration, local: &Crs, swapped: bool) -> Result<Self, SolutionError> {
        let is_cone = options.kind == GridKind::Lambert;
        let centre = local
            .definition()
            .coordinates
            .origin()
            .map_or([0.0; 2], |origin| [origin.latitude, origin.longitude]);
        let [latitude, longitude] = centre.map(|degrees| (2.0 * degrees).round() / 2.0);
        // No cone touches the equator or a pole.
        let parallel = latitude.abs().clamp(0.5, 89.0).copysign(centre[0]);
        let mut given = [
            if is_cone { parallel } else { 0.0 },
            longitude,
            parallel,
            parallel,
            1.0,
            0.0,
            0.0,
        ];
        let mut fixed = [false; 7];
        for (name, value) in &options.fixed {
            let known = NAMES
                .iter()
                .position(|known| known == name || (name == "k" && *known == "k_0"))
                .filter(|&index| is_cone || !matches!(index, LAT_1 | LAT_2));
            let names = if is_cone {
                NAMES.join(", ")
            } else {
                "lat_0, lon_0, k_0, x_0, y_0".into()
            };
            let index = known.ok_or_else(|| {
                SolutionError::Options(format!(
                    "this projection has no parameter {name:?} to fix; it has {names}"
                ))
            })?;
            if std::mem::replace(&mut fixed[index], true) {
                return Err(SolutionError::Options(format!(
                    "{name} is fixed twice; give it one value"
                )));
            }
            given[index] = *value;
        }
        // Two parallels and a scale are one number too many for a cone.
        let tangent = !(is_cone && (fixed[LAT_2] || (fixed[K_0] && given[K_0] == 1.0)));
        fixed[K_0] |= !(tangent || fixed[LAT_1] && fixed[LAT_2]);
        (fixed[LAT_1], fixed[LAT_2]) = (fixed[LAT_1] || !is_cone, fixed[LAT_2] || tangent);
        // The latitude of origin does what the false northing does, so only one can be free.
        fixed[LAT_0] |= !fixed[Y_0];
        let setting = Self {
            family: Family {
                datum: local.geographic(),
                is_cone,
                tangent,
            },
            given,
            fixed,
            swapped,
            assumed: Vec::new(),
        };
        setting.family.crs(&given)?;
        Ok(setting)
    }

    fn on_grid(&self, station: &Station) -> [f64; 2] {
        let [first, second] = station.grid.unwrap_or_default();
        if self.swapped {
            [second, first]
        } else {
            [first, second]
        }
    }

    fn problem<'a>(&self, excluded: &'a [bool], stations: &'a [&'a Station]) -> Problem<'a> {
        let setting = self.clone();
        let model = move |values: &[f64], equations: &mut Equations<'_>| {
            let linearised = setting.family.linearised(
                &std::array::from_fn(|i| values[i]),
                &setting.fixed.map(|fixed| !fixed),
            );
            for station in stations {
                let Some((image, slopes)) = linearised
                    .as_ref()
                    .and_then(|linearised| linearised.at(station.position))
                else {
                    return equations.push_undefined();
                };
                let (known, covariance) = (
                    setting.on_grid(station),
                    [(0, 0), (0, 1), (0, 1), (1, 1)].map(|(i, j)| station.variance(i, j)),
                );
                equations.push(
                    &[image[0] - known[0], image[1] - known[1]],
                    slopes.as_flattened(),
                    Weight::Covariance(&covariance),
                );
            }
        };
        let problem = Problem::new(NAMES, model)
            .exclude(excluded)
            .with_resolution(1e-8);
        (0..7)
            .filter(|&index| self.fixed[index])
            .fold(problem, |problem, index| {
                problem.fix(index, self.given[index])
            })
    }

    /// The valley of the cost is long and bent, and full steps follow it best.
    fn adjust(
        &self,
        start: Values,
        stations: &[&Station],
        excluded: &[bool],
    ) -> Result<Adjustment, SolutionError> {
        let problem = self.problem(excluded, stations);
        let undamped = Options::default()
            .with_algorithm(Algorithm::GaussNewton)
            .with_max_iterations(30);
        Ok(problem
            .solve(&start, &undamped)
            .or_else(|_| problem.solve(&start, &Options::default().with_max_iterations(300)))?)
    }

    fn solve(&self, stations: &[&Station], excluded: &[bool]) -> Result<Adjustment, SolutionError> {
        let used = stations
            .iter()
            .zip(excluded)
            .filter(|(_, excluded)| !**excluded)
            .step_by(stations.len().div_ceil(50));
        let known: Vec<_> = used
            .map(|(station, _)| (station.position, self.on_grid(station)))
            .collect();
        let hopeless = || {
            SolutionError::refused(
                "no projection of this kind holds these points; check the columns, or make a site calibration",
            )
        };
        let mut start =
            start::values(&self.family, self.given, &self.fixed, &known).ok_or_else(hopeless)?;
        if !(self.family.tangent || self.fixed[LAT_1] || self.fixed[LAT_2]) {
            // The two parallels are where the scale of the best tangent cone is 1.
            let mut touching = Self {
                family: Family {
                    tangent: true,
                    ..self.family.clone()
                },
                ..self.clone()
            };
            (touching.fixed[K_0], touching.fixed[LAT_2]) = (false, true);
            start = values_of(&touching.solve(stations, excluded)?);
            let parallels = true_parallels(&touching.family.crs(&start)?).ok_or_else(|| {
                SolutionError::refused("this grid's scale is above 1 everywhere, so it has no two standard parallels; leave k_0 free")
            })?;
            [start[LAT_1], start[LAT_2]] = parallels;
        }
        self.adjust(start, stations, excluded)
    }

    /// Holds the cone's parallel, the meridian and the scale in turn, as long as the points leave
    /// them undetermined, or loose and not clearly different from the site's own.
    fn solve_holding_the_loose(
        &self,
        stations: &[&Station],
        excluded: &[bool],
        has_sigmas: bool,
    ) -> Result<(Self, Adjustment), SolutionError> {
        let mut setting = self.clone();
        let mut solved = setting.solve(stations, excluded);
        let first_failure = solved.as_ref().err().cloned();
        for index in [LAT_1, LON_0, K_0] {
            let is_loose = |adjustment: &Adjustment| {
                let sigma =
                    adjustment
                        .sigma0()
                        .unwrap_or(if has_sigmas { 1.0 } else { USUAL_ERROR })
                        * adjustment.cofactors().sigmas()[index];
                UNITS[index] == Unit::Degree
                    && sigma > LOOSE
                    && (adjustment.parameters()[index] - setting.given[index]).abs() < 3.0 * sigma
            };
            if !setting.fixed[index]
                && (setting.family.tangent || index != LAT_1)
                && solved.as_ref().map_or(true, is_loose)
            {
                setting.fixed[index] = true;
                setting.assumed.push(index);
                solved = setting.solve(stations, excluded);
            }
        }
        solved
            .map(|adjustment| (setting, adjustment))
            .map_err(|error| first_failure.unwrap_or(error))
    }

    fn assumptions(&self, options: &Calibration, values: &Values, grid: &Crs) -> Vec<String> {
        let mut said = Vec::new();
        if self.swapped {
            said.push(
                "the grid's file gives north before east, and so will the transformed points"
                    .into(),
            );
        }
        if self.fixed[LAT_0] && options.fixed_value("lat_0").is_none() {
            let at = if values[LAT_0] == values[LAT_1] && self.family.is_cone {
                "lat_1".into()
            } else {
                values[LAT_0].to_string()
            };
            said.push(format!("no points can separate the latitude of origin from the false northing, so lat_0 is held at {at} and y_0 takes up the difference"));
        }
        for &index in &self.assumed {
            said.push(format!("the points are too few or their area too small to determine {}, so it is held at {}; the grid is right near them only", NAMES[index], values[index]));
        }
        if let Some([south, north]) =
            true_parallels(grid).filter(|_| self.family.tangent && !self.assumed.contains(&LAT_1))
        {
            said.push(format!("the same cone has the standard parallels {south:.5}° and {north:.5}°; fix k_0=1 to estimate it in that form"));
        }
        said
    }
}

/// The parallels on which a tangent cone with a scale below 1 has the scale 1.
fn true_parallels(grid: &Crs) -> Option<[f64; 2]> {
    let Some(Projector::Lambert(cone)) = grid.projector() else {
        return None;
    };
    let touched = cone.standard_parallels().map(|parallel| parallel.degrees());
    let shrinks = cone
        .distortion(Geodetic::from_degrees(touched[0], 0.0, 0.0).ok()?)
        .is_ok_and(|at| at.scale < 1.0 - 1e-7);
    grid.true_parallels(touched).ok().filter(|_| shrinks)
}

/// For each free parameter, the roundest value in its 95 % interval, if that is too narrow to hold
/// so round a value by mere chance.
fn round_values(adjustment: &Adjustment, fixed: &[bool; 7]) -> Vec<(String, f64)> {
    let intervals = Probability::new(0.95)
        .ok()
        .and_then(|level| adjustment.confidence_intervals(level))
        .unwrap_or_default();
    let roundest = |(index, [low, high]): (usize, [f64; 2])| {
        // As steps per unit, so that 60.05 is the quotient of two whole numbers and prints as such.
        let (divisions, rounding): (&[f64], f64) = match index {
            K_0 => (&[1.0, 1e4, 1e5, 1e6], 1e-12),
            X_0 | Y_0 => (&[1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1.0], 1e-4),
            _ => (&[1.0, 2.0, 4.0, 6.0, 10.0, 12.0, 20.0, 60.0, 100.0], 1e-9),
        };
        let nearest = |per_unit: f64| {
            let steps = (low.midpoint(high) * per_unit).round();
            if per_unit < 1.0 {
                steps * (1.0 / per_unit).round()
            } else {
                steps / per_unit
            }
        };
        let mut telling = divisions
            .iter()
            .filter(|&&per_unit| (high - low) * per_unit < 0.25)
            .map(|&per_unit| nearest(per_unit) + 0.0);
        telling
            .find(|value| (low - rounding..=high + rounding).contains(value))
            .map(|value| (NAMES[index].to_owned(), value))
    };
    intervals
        .into_iter()
        .enumerate()
        .filter(|&(index, _)| !fixed[index])
        .filter_map(roundest)
        .collect()
}

//! Which of a projection's parameters to estimate, and the adjustment of those.

use geo_adjust::{Adjustment, Algorithm, Equations, Options, Problem, Weight};
use geo_datum::fit::Unit;
use geo_ellipsoid::{Angle, Geodetic};

use super::grid::{Family, K_0, LAT_0, LAT_1, LAT_2, LON_0, NAMES, UNITS, Values, Y_0};
use super::start;
use crate::Crs;
use crate::fit::calibration::options::Calibration;
use crate::fit::calibration::station::Station;
use crate::fit::findings::Findings;
use crate::fit::{GridKind, SolutionError};
use crate::projection::methods::lambert;
use geo_diagnostic::{Code, Opt, message};

/// An angle that is less certain than this, in degrees, is held if the points allow that.
const LOOSE: f64 = 0.5;

/// An estimate differs clearly from a value beyond so many standard deviations.
const SIGMAS: f64 = 3.0;

/// The error assumed of a coordinate, in metres, where nothing in the data tells.
const USUAL_ERROR: f64 = 0.05;

/// What is estimated, and what is held at which value.
#[derive(Clone)]
pub(super) struct Setting {
    pub(super) family: Family,
    pub(super) given: Values,
    pub(super) fixed: [bool; 7],
    /// Whether the grid's file gives north first.
    pub(super) swapped: bool,
    has_sigmas: bool,
    site_longitude: f64,
    /// What was held for want of evidence.
    assumed: Vec<usize>,
}

pub(super) fn values_of(adjustment: &Adjustment) -> Values {
    std::array::from_fn(|index| adjustment.parameters()[index])
}

impl Setting {
    pub(super) fn new(
        options: &Calibration,
        local: &Crs,
        swapped: bool,
        has_sigmas: bool,
    ) -> Result<Self, SolutionError> {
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
                SolutionError::options(format!(
                    "this projection has no parameter {name:?} to fix; it has {names}"
                ))
            })?;
            if std::mem::replace(&mut fixed[index], true) {
                return Err(SolutionError::options(format!(
                    "{name} is fixed twice; give it one value"
                )));
            }
            given[index] = *value;
        }
        // Two parallels and a scale are one number too many for a cone.
        let tangent = !(is_cone && (fixed[LAT_2] || (fixed[K_0] && given[K_0] == 1.0)));
        fixed[K_0] |= !(tangent || fixed[LAT_1] && fixed[LAT_2]);
        (fixed[LAT_1], fixed[LAT_2]) = (fixed[LAT_1] || !is_cone, fixed[LAT_2] || tangent);
        // The latitude of origin does what the false northing does. If it were free, any fixed
        // false northing would fit.
        if is_cone && fixed[Y_0] && !fixed[LAT_0] {
            return Err(SolutionError::options(
                "a cone's y_0 counts from its latitude of origin; fix lat_0 too",
            ));
        }
        fixed[LAT_0] = true;
        let setting = Self {
            family: Family {
                datum: local.geographic(),
                is_cone,
                tangent,
            },
            given,
            fixed,
            swapped,
            has_sigmas,
            site_longitude: longitude,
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

    pub(super) fn problem<'a>(
        &self,
        excluded: &'a [bool],
        stations: &'a [&'a Station],
    ) -> Problem<'a> {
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
                    [(0, 0), (0, 1), (0, 1), (1, 1)]
                        .map(|(i, j)| station.variance(i, j, setting.swapped)),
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
            .with_given_sigmas(self.has_sigmas)
            .with_resolution(1e-8);
        (0..7)
            .filter(|&index| self.fixed[index])
            .fold(problem, |problem, index| {
                problem.fix(index, self.given[index])
            })
    }

    /// The valley of the cost is long and bent, and full steps follow it best.
    pub(super) fn adjust(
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
        let start =
            start::values(&self.family, self.given, &self.fixed, &known).ok_or_else(hopeless)?;
        self.adjust(start, stations, excluded)
    }

    /// A cone of scale 1 either touches one parallel or cuts two. The best cone of any scale tells
    /// which, and where.
    pub(super) fn solve_in_any_form(
        &self,
        stations: &[&Station],
        excluded: &[bool],
        has_sigmas: bool,
    ) -> Result<(Self, Adjustment), SolutionError> {
        if self.family.tangent || self.fixed[LAT_1] || self.fixed[LAT_2] {
            return self.solve_holding_the_loose(stations, excluded, has_sigmas);
        }
        let mut scaled = self.clone();
        (
            scaled.family.tangent,
            scaled.fixed[K_0],
            scaled.fixed[LAT_2],
        ) = (true, false, true);
        let (mut setting, best) = scaled.solve_holding_the_loose(stations, excluded, has_sigmas)?;
        let mut start = values_of(&best);
        let parallels = true_parallels(&setting.family.crs(&start)?);
        (setting.fixed[K_0], start[K_0]) = (true, 1.0);
        setting.assumed.retain(|&index| index != K_0);

        let allowed = best.sum_of_squares() + (SIGMAS * noise(&best, has_sigmas)).powi(2);
        if let Some(touching) = setting
            .adjust(start, stations, excluded)
            .ok()
            .filter(|touching| touching.sum_of_squares() <= allowed)
        {
            return Ok((setting, touching));
        }
        [start[LAT_1], start[LAT_2]] = parallels.ok_or_else(|| {
            SolutionError::refused("the grid's scale is above 1 as far as these points show, so they give no standard parallels; leave k_0 free")
        })?;
        (
            setting.family.tangent,
            setting.fixed[LAT_2],
            setting.given[LAT_1],
        ) = (false, false, start[LAT_1]);
        let cutting = setting.adjust(start, stations, excluded)?;
        Ok((setting, cutting))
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
                let sigma = noise(adjustment, has_sigmas) * adjustment.cofactors().sigmas()[index];
                UNITS[index] == Unit::Degree
                    && sigma > LOOSE
                    && (adjustment.parameters()[index] - setting.given[index]).abs()
                        < SIGMAS * sigma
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

    pub(super) fn add_assumptions(
        &self,
        findings: &mut Findings,
        options: &Calibration,
        values: &Values,
        grid: &Crs,
    ) {
        if options.fixed_value("lat_0").is_none() {
            let at = if values[LAT_0] == values[LAT_1] && self.family.is_cone {
                "lat_1".into()
            } else {
                values[LAT_0].to_string()
            };
            findings.note(Code::OriginLatitudeHeld, format!("no points can separate the latitude of origin from the false northing, so lat_0 is held at {at}"));
        }
        let from_site = Angle::from_degrees(values[LON_0] - self.site_longitude).wrapped();
        if !self.family.is_cone && from_site.degrees().abs() > 90.0 {
            let meridian = Angle::from_degrees(values[LON_0] + 180.0)
                .wrapped()
                .degrees();
            findings.note(Code::SouthOrientated, format!("the grid counts west and south, as South Africa's does, so lon_0 is opposite its true central meridian, {meridian:.5}°"));
        }
        for &index in &self.assumed {
            findings.warn(Code::ParameterHeld, format!("the points are too few or their area too small to determine {}, so it is held at {}; the grid is right near them only", NAMES[index], values[index]));
        }
        if let Some([south, north]) =
            true_parallels(grid).filter(|_| self.family.tangent && !self.assumed.contains(&LAT_1))
        {
            findings.note(Code::StandardParallels, message![
"the same cone has the standard parallels {south:.5}° and {north:.5}°; to estimate it in that form, add ", Opt::Fix.set("k_0=1")]);
        }
    }
}

/// The standard deviation of unit weight, as far as noise can explain it. A blunder must not make a
/// parameter seem loose: holding that would hide the blunder among new residuals.
fn noise(adjustment: &Adjustment, has_sigmas: bool) -> f64 {
    let usual = if has_sigmas { 1.0 } else { USUAL_ERROR };
    adjustment
        .sigma0()
        .map_or(usual, |sigma0| sigma0.min(20.0 * usual))
}

/// The parallels on which a tangent cone with a scale below 1 has the scale 1.
fn true_parallels(grid: &Crs) -> Option<[f64; 2]> {
    let cone = grid.projector()?.lambert()?;
    let touched = cone.standard_parallels().map(|parallel| parallel.degrees());
    let shrinks = cone
        .distortion(Geodetic::from_degrees(touched[0], 0.0, 0.0).ok()?)
        .is_ok_and(|at| at.scale < 1.0 - 1e-7);
    lambert::true_parallels(&cone).filter(|_| shrinks)
}

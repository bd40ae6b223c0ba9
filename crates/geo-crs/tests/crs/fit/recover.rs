//! The expected parameters are EPSG's.

use fastrand::Rng;
use geo_crs::fit::{
    Calibration, ControlPoint, GridKind, Mark, MarkAccuracy, Solution, VerdictLevel,
};
use geo_datum::Convention;
use geo_ellipsoid::Metres;

use super::{
    Point, around, assert_parameters, changed, check_sigmas, control, left_out, miss, noisy,
    projected, warns,
};
use crate::crs;

struct Survey {
    calibration: Calibration,
    gnss: Vec<Point>,
    grid: Vec<Point>,
}

impl Survey {
    fn new(code: u32, place: [f64; 2], kilometres: f64) -> Self {
        let system = crs(&format!("EPSG:{code}"));
        let kind = if system.to_proj().unwrap().contains("lcc") {
            GridKind::Lambert
        } else {
            GridKind::TransverseMercator
        };
        let gnss = around(place, kilometres, 12);
        Self {
            calibration: changed(
                Calibration::new(&system.geographic(), Convention::PositionVector),
                |how| how.kind = kind,
            ),
            grid: projected(&system, &gnss),
            gnss,
        }
    }

    fn solve(&self, fixed: &[(&str, f64)], seen: &[Point]) -> Solution {
        let calibration = fixed
            .iter()
            .fold(self.calibration.clone(), |calibration, &(name, value)| {
                calibration.fix(name, value)
            });
        changed(calibration, |how| how.reject = true)
            .solve(control(&self.gnss, seen))
            .unwrap()
    }

    fn seen(&self, sigma: f64) -> Vec<Point> {
        noisy(&self.grid, sigma, &mut Rng::with_seed(2))
    }

    fn miss(&self, solution: &Solution) -> f64 {
        miss(solution, &self.gnss, &self.grid)
    }
}

#[test]
fn finds_transverse_mercator_grids() {
    for (code, place, [meridian, scale, east, north]) in [
        (28407, [38.0, 55.0], [39.0, 1.0, 7.5e6, 0.0]),
        (32756, [151.0, -34.0], [153.0, 0.9996, 5e5, 1e7]),
        (32601, [180.0, 65.0], [-177.0, 0.9996, 5e5, 0.0]),
        (32631, [1.0, 0.0], [3.0, 0.9996, 5e5, 0.0]),
        (25833, [30.0, 70.0], [15.0, 0.9996, 5e5, 0.0]),
    ] {
        for kilometres in [30.0, 500.0] {
            let survey = Survey::new(code, place, kilometres);
            let solution = survey.solve(&[], &survey.seen(1e-5));
            assert_parameters(
                &solution,
                &[
                    ("lon_0", meridian, 1e-5),
                    ("k_0", scale, 1e-8),
                    ("x_0", east, 1.0),
                    ("y_0", north, 0.1),
                ],
            );
            assert!(survey.miss(&solution) < 1e-4, "{code}");
        }
    }
}

#[test]
fn finds_cones_that_cut() {
    for (code, place, [origin, meridian, south, north]) in [
        (2154, [6.0, 44.0], [46.5, 3.0, 44.0, 49.0]),
        (3308, [150.0, -33.0], [-33.25, 147.0, -35.75, -30.75]),
        (3978, [-80.0, 70.0], [49.0, -95.0, 49.0, 77.0]),
    ] {
        let survey = Survey::new(code, place, 200.0);
        let solution = survey.solve(&[("k_0", 1.0), ("lat_0", origin)], &survey.seen(1e-5));
        assert_parameters(
            &solution,
            &[
                ("lon_0", meridian, 1e-6),
                ("lat_1", south, 1e-5),
                ("lat_2", north, 1e-5),
            ],
        );
        assert!(survey.miss(&solution) < 1e-4, "{code}");
    }
}

#[test]
fn finds_cones_that_touch() {
    let morocco = Survey::new(26191, [-6.0, 33.0], 100.0);
    let wanted = [
        ("lat_0", 33.3, 1e-5),
        ("lon_0", -5.4, 1e-6),
        ("k_0", 0.999_625_769, 1e-8),
        ("y_0", 3e5, 1.0),
    ];
    assert_parameters(&morocco.solve(&[], &morocco.seen(1e-5)), &wanted);

    let jamaica = Survey::new(24200, [-77.3, 18.1], 30.0);
    let solution = jamaica.solve(&[("k_0", 1.0)], &jamaica.seen(0.005));
    assert_parameters(
        &solution,
        &[
            ("lat_1", 18.0, 0.02),
            ("lon_0", -77.0, 1e-3),
            ("k_0", 1.0, 0.0),
        ],
    );
    assert!(jamaica.miss(&solution) < 0.015);
}

#[test]
fn a_small_area_holds_the_cone_and_says_so() {
    for fixed in [&[][..], &[("k_0", 1.0)]] {
        let survey = Survey::new(3034, [20.0, 50.0], 1.0);
        let solution = survey.solve(fixed, &survey.seen(0.01));
        assert!(warns(&solution, "to determine lat_1") && survey.miss(&solution) < 0.03);
    }
}

#[test]
fn a_continent_is_no_poor_fit() {
    let survey = Survey::new(3978, [-90.0, 65.0], 2_500.0);
    let solution = survey.solve(&[], &survey.seen(0.01));
    assert!(!warns(&solution, "no fit") && survey.miss(&solution) < 0.03);
}

#[test]
fn a_wrong_false_northing_fails_and_the_true_one_holds() {
    let survey = Survey::new(27700, [-1.0, 53.0], 100.0);
    let seen = survey.seen(0.005);
    let level = |fixed: &[(&str, f64)]| survey.solve(fixed, &seen).outline().verdict.level;
    assert_eq!(level(&[("y_0", -1e5), ("lat_0", 49.0)]), VerdictLevel::Good);
    assert_eq!(
        level(&[("y_0", -1.1e5), ("lat_0", 49.0)]),
        VerdictLevel::Bad
    );
    assert!(warns(
        &survey.solve(&[("y_0", -1e5)], &seen),
        "fix lat_0 too"
    ));
}

#[test]
fn round_values_are_offered() {
    let survey = Survey::new(32637, [38.0, 55.0], 50.0);
    let solution = survey.solve(&[], &survey.seen(0.005));
    let offered = &solution.record().calibration.as_ref().unwrap().round_values;
    let offered: Vec<_> = offered
        .iter()
        .map(|round| (round.name.as_str(), round.value))
        .collect();
    assert_eq!(
        offered,
        [("lon_0", 39.0), ("k_0", 0.9996), ("x_0", 5e5), ("y_0", 0.0)]
    );
}

#[test]
fn a_blunder_of_any_size_is_rejected() {
    for (kilometres, error) in [(1.0, 1.0), (1.0, 1e3), (100.0, 1.0), (100.0, 1e6)] {
        let survey = Survey::new(25833, [30.0, 70.0], kilometres);
        let mut seen = survey.seen(0.005);
        seen[3][0] += error;
        let solution = survey.solve(&[], &seen);
        assert!(
            left_out(&solution) == ["P3"] && survey.miss(&solution) < 0.015,
            "{error} m in {kilometres} km"
        );
    }
}

#[test]
fn blunders_do_not_hide_each_other() {
    let survey = Survey::new(25833, [30.0, 70.0], 100.0);
    let mut seen = survey.seen(0.005);
    (seen[3][0], seen[6][1]) = (seen[3][0] + 1.0, seen[6][1] - 1.0);
    assert_eq!(left_out(&survey.solve(&[], &seen)), ["P3", "P6"]);
}

#[test]
fn sigmas_follow_a_north_first_grids_columns() {
    let survey = Survey::new(25833, [15.0, 60.0], 100.0);
    let seen = survey.seen(0.005);
    let sigma0 = |order: [usize; 2]| {
        let point = |(&gnss, grid): (&Point, &Point)| {
            let [first, second] = order.map(|axis| Metres([0.002, 0.05][axis]));
            let mark = Mark::new(order.map(|axis| grid[axis]), None);
            ControlPoint::new(
                "",
                gnss,
                mark.with_accuracy(MarkAccuracy::Xyz([first, second, second])),
            )
        };
        let points = survey.gnss.iter().zip(&seen).map(point);
        survey
            .calibration
            .solve(points)
            .unwrap()
            .record()
            .sigma0
            .unwrap()
    };
    assert!((sigma0([0, 1]) - sigma0([1, 0])).abs() < 1e-4);
}

#[test]
fn a_wrong_fixed_value_and_reversed_axes_are_diagnosed() {
    let survey = Survey::new(32637, [38.0, 55.0], 30.0);
    assert!(warns(
        &survey.solve(&[("lon_0", 33.0)], &survey.grid),
        "similarity fits these points much better"
    ));
    let cape = Survey::new(2048, [19.5, -33.5], 30.0);
    let solution = cape.solve(&[], &cape.seen(1e-5));
    assert!(warns(&solution, "central meridian, 19.00000°") && cape.miss(&solution) < 1e-4);
}

#[test]
fn sigmas_match_a_simulation() {
    for code in [32632, 2154] {
        let survey = Survey::new(code, [7.0, 46.0], 60.0);
        check_sigmas(survey.gnss[11], survey.grid[11], |rng| {
            survey
                .calibration
                .solve(control(&survey.gnss[..7], &noisy(&survey.grid, 0.01, rng)))
                .unwrap()
        });
    }
}

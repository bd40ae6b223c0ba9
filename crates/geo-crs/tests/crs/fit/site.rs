use fastrand::Rng;
use geo_crs::Shift;
use geo_crs::fit::{AxisNames, Calibration, ControlPoint, HeightModel, Mark, MarkAccuracy};
use geo_datum::Convention;
use geo_ellipsoid::Metres;

use super::{
    Point, around, assert_parameters, changed, check_sigmas, control, converted, left_out, miss,
    noisy, projected, warns,
};
use crate::crs;

const MOSCOW: [f64; 2] = [37.6, 55.75];

/// Twelve points within a kilometre, on a grid that is turned, scaled by 20 ppm and tilted.
fn site(place @ [longitude, latitude]: [f64; 2]) -> (Vec<Point>, Vec<Point>) {
    let gnss = around(place, 1.0, 12);
    let plane = crs(&format!(
        "+proj=tmerc +lon_0={longitude} +lat_0={latitude} +k=1.00002 +ellps=WGS84"
    ));
    let local = |[e, n, h]: Point| {
        [
            2000.0 + 0.8 * e - 0.6 * n,
            5000.0 + 0.6 * e + 0.8 * n,
            h - 14.5 + 1e-5 * e - 2e-5 * n,
        ]
    };
    let grid = projected(&plane, &gnss).into_iter().map(local).collect();
    (gnss, grid)
}

fn calibration() -> Calibration {
    Calibration::new(&crs("wgs84"), Convention::PositionVector)
}

#[test]
fn works_anywhere_on_earth() {
    for place in [
        MOSCOW,
        [0.0, 90.0],
        [30.0, -90.0],
        [10.0, 89.995],
        [0.0, 0.0],
        [180.0, -17.0],
        [-70.0, -53.0],
    ] {
        let (gnss, grid) = site(place);
        let solution = calibration().solve(control(&gnss[..8], &grid)).unwrap();
        assert!(miss(&solution, &gnss, &grid) < 1e-5, "{place:?}");
        assert_parameters(&solution, &[("s", 20.0, 0.01)]);
        let back: Vec<_> = grid
            .iter()
            .map(|&point| solution.inverse(point).unwrap())
            .collect();
        assert!(miss(&solution, &back, &grid) < 1e-7, "{place:?}");
    }
}

#[test]
fn takes_projected_and_geocentric_sources() {
    let (gnss, grid) = site(MOSCOW);
    for source in [crs("wgs84/utm37n"), crs("wgs84/xyz")] {
        let given = converted(&crs("wgs84"), &source, &Shift::none(), &gnss);
        let solution = Calibration::new(&source, Convention::CoordinateFrame)
            .solve(control(&given[..8], &grid))
            .unwrap();
        assert!(miss(&solution, &given, &grid) < 1e-5, "{source}");
    }
}

#[test]
fn few_points_say_what_is_assumed() {
    let (gnss, grid) = site(MOSCOW);
    let [one, two, three] =
        [1, 2, 3].map(|count| calibration().solve(control(&gnss[..count], &grid)).unwrap());
    assert!(
        miss(&one, &gnss[..1], &grid) < 1e-8
            && warns(&one, "true north")
            && one.forward_sigmas(gnss[0]).is_none()
    );
    assert_parameters(
        &one,
        &[("rz", 0.0, 0.0), ("s", 0.0, 0.0), ("slope_e", 0.0, 0.0)],
    );
    assert!(miss(&two, &gnss[..2], &grid) < 0.02 && warns(&two, "constant offset"));
    assert!(miss(&three, &gnss, &grid) < 1e-5 && !warns(&three, "assumed"));
    assert!(
        changed(calibration(), |how| how.heights = HeightModel::Inclined)
            .solve(control(&gnss[..2], &grid))
            .is_err()
    );
    assert!(calibration().solve([]).is_err());
}

#[test]
fn positions_and_heights_may_come_from_different_points() {
    let (gnss, grid) = site(MOSCOW);
    let point = |index: usize| {
        let [east, north, height] = grid[index];
        let mark = if index < 4 {
            Mark::new([east, north], None)
        } else {
            Mark::benchmark(height)
        };
        ControlPoint::new(index.to_string(), gnss[index], mark)
    };
    assert!(
        miss(
            &calibration().solve((0..8).map(point)).unwrap(),
            &gnss,
            &grid
        ) < 1e-5
    );
}

#[test]
fn a_north_first_grid_stays_north_first() {
    let (gnss, mut grid) = site(MOSCOW);
    grid.iter_mut().for_each(|point| point.swap(0, 1));
    let solution = changed(calibration(), |how| {
        how.setup.sides[1].axis_names = AxisNames::Xyz
    })
    .solve(control(&gnss[..8], &grid))
    .unwrap();
    assert!(solution.record().mirrored && miss(&solution, &gnss, &grid) < 1e-5);
}

#[test]
fn heights_follow_a_grid_into_feet() {
    let (gnss, grid) = site(MOSCOW);
    let in_unit = |unit: f64| Vec::from_iter(grid.iter().map(|point| point.map(|m| m / unit)));
    let feet = in_unit(1200.0 / 3937.0);
    let solution = calibration().solve(control(&gnss[..3], &feet)).unwrap();
    assert!(miss(&solution, &gnss, &feet) < 1e-4 && warns(&solution, "it is in US survey feet"));
    let (feet, told) = (
        in_unit(0.3048),
        changed(calibration(), |how| {
            how.setup.sides[1].unit = Some(Metres(0.3048))
        }),
    );
    let solution = told.solve(control(&gnss[..3], &feet)).unwrap();
    assert!(miss(&solution, &gnss, &feet) < 1e-4 && !warns(&solution, "feet"));
}

#[test]
fn a_bad_position_and_a_bad_height_are_rejected_apart() {
    let (gnss, grid) = site(MOSCOW);
    let mut seen = noisy(&grid, 0.003, &mut Rng::with_seed(1));
    (seen[2][0], seen[5][2]) = (seen[2][0] + 0.3, seen[5][2] + 0.3);
    let flagged = calibration().solve(control(&gnss, &seen)).unwrap();
    assert!(
        left_out(&flagged).is_empty()
            && flagged.record().points[2].suspect
            && flagged.record().points[5].suspect
    );
    let solution = changed(calibration(), |how| how.reject = true)
        .solve(control(&gnss, &seen))
        .unwrap();
    assert_eq!(left_out(&solution), ["P2", "P5"]);
    assert_eq!(solution.record().dof, 2 * 11 - 4);
    assert!(miss(&solution, &gnss, &grid) < 0.01);
}

#[test]
fn bad_heights_do_not_hide_each_other_and_sound_ones_fail_at_the_stated_rate() {
    let (gnss, grid) = site(MOSCOW);
    let mut random = Rng::with_seed(1);
    for (wrong, reject) in [(&[][..], false), (&[2, 7], false), (&[5, 6], true)] {
        let how = match reject {
            true => changed(calibration(), |how| how.reject = true),
            false => calibration(),
        };
        let is_mistaken = |_: &usize| {
            let mut seen = grid.clone();
            for (point, [.., height]) in seen.iter_mut().zip(noisy(&grid, 0.005, &mut random)) {
                point[2] = height;
            }
            wrong.iter().for_each(|&i| seen[i][2] += 0.2);
            let solution = how.solve(control(&gnss, &seen)).unwrap();
            let named = (0..12).filter(|&i| match reject {
                true => left_out(&solution).contains(&format!("P{i}").as_str()),
                false => solution.record().points[i].suspect,
            });
            Vec::from_iter(named) != wrong
        };
        // At 1 %, 2 are expected, with a standard deviation of 1.4.
        let mistakes = (0..200).filter(is_mistaken).count();
        assert!(mistakes <= 6, "{wrong:?}: {mistakes}");
    }
}

#[test]
fn a_rejected_latitude_leaves_no_trace() {
    let (gnss, grid) = site(MOSCOW);
    let (mut typed, seen) = (gnss.clone(), noisy(&grid, 0.001, &mut Rng::with_seed(1)));
    typed[2][1] += 10.0;
    let solution = changed(calibration(), |how| how.reject = true)
        .solve(control(&typed, &seen))
        .unwrap();
    assert_parameters(&solution, &[("lat_0", 55.75, 0.01)]);
    assert!(miss(&solution, &gnss, &grid) < 0.003 && !warns(&solution, "wide"));
}

#[test]
fn weights_and_sigmas_count_for_positions_and_heights() {
    let (gnss, grid) = site(MOSCOW);
    let accuracies = [
        |sigma: f64| MarkAccuracy::Weight(sigma.powi(-2)),
        |sigma| MarkAccuracy::EastNorthUp([Metres(sigma); 3]),
    ];
    for accuracy in accuracies {
        let point = |index: usize| {
            let (error, sigma) = if index == 2 { (0.5, 5.0) } else { (0.0, 0.005) };
            let mark =
                Mark::from(grid[index].map(|value| value + error)).with_accuracy(accuracy(sigma));
            ControlPoint::new(index.to_string(), gnss[index], mark)
        };
        assert!(
            miss(
                &calibration().solve((0..8).map(point)).unwrap(),
                &gnss,
                &grid
            ) < 1e-5
        );
    }
}

#[test]
fn heights_are_tested_against_their_sigmas() {
    let (gnss, grid) = site(MOSCOW);
    let seen = noisy(&grid, 0.005, &mut Rng::with_seed(1));
    let accuracy = MarkAccuracy::EastNorthUp([0.005, 0.005, 0.0001].map(Metres));
    let point = |index: usize| {
        ControlPoint::new(
            index.to_string(),
            gnss[index],
            Mark::from(seen[index]).with_accuracy(accuracy),
        )
    };
    assert!(warns(
        &calibration().solve((0..12).map(point)).unwrap(),
        "heights: the residuals are"
    ));
}

#[test]
fn a_wide_site_is_warned_of() {
    let gnss = around(MOSCOW, 40.0, 8);
    let solution = calibration().solve(control(&gnss, &projected(&crs("wgs84/utm37n"), &gnss)));
    assert!(warns(&solution.unwrap(), "whose scale changes"));
}

#[test]
fn sigmas_match_a_simulation() {
    let (gnss, grid) = site(MOSCOW);
    check_sigmas(gnss[11], grid[11], |rng| {
        calibration()
            .solve(control(&gnss[..7], &noisy(&grid, 0.01, rng)))
            .unwrap()
    });
}

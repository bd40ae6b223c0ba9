use geo_crs::fit::{ControlPoint, Mark, Solution, SystemFit};
use geo_crs::{Crs, Pipeline, Shift};
use geo_datum::fit::{Estimator, Model, Side};
use geo_datum::{Convention, HelmertParameters};

use super::{
    Point, around, assert_parameters, changed, check_sigmas, control, converted, miss, noisy,
    projected,
};
use crate::{MOSCOW, MOSCOW_GK7, MOSCOW_WGS84, assert_near, crs};

/// EPSG:5044, from Pulkovo 1942 to WGS 84, in the position-vector convention.
pub(super) const PULKOVO: [f64; 7] = [23.57, -140.95, -79.8, 0.0, 0.35, 0.79, -0.22];

pub(super) fn between(model: Model, source: &Crs, target: &Crs) -> SystemFit {
    SystemFit::new(Estimator::new(model), Convention::PositionVector)
        .with_crs(Side::Source, source)
        .with_crs(Side::Target, target)
}

/// Points about Moscow in two systems that this shift joins.
pub(super) fn shifted(
    source: &Crs,
    target: &Crs,
    [tx, ty, tz, rx, ry, rz, s]: [f64; 7],
) -> (Vec<Point>, Vec<Point>) {
    let shift = Shift::from_parameters(HelmertParameters::from_published(
        Convention::PositionVector,
        [tx, ty, tz],
        [rx, ry, rz],
        s,
    ));
    let given = projected(source, &around([38.0, 55.5], 80.0, 12));
    let known = converted(source, target, &shift.unwrap(), &given);
    (given, known)
}

fn to_wgs84() -> Solution {
    let (source, target) = (crs("sk42/gk7"), crs("wgs84"));
    let (given, known) = shifted(&source, &target, PULKOVO);
    between(Model::BursaWolf, &source, &target)
        .solve(control(&given, &known))
        .unwrap()
}

#[test]
fn finds_a_published_shift_and_moves_points_in_the_systems() {
    let solution = to_wgs84();
    let wanted: Vec<_> = ["tx", "ty", "tz", "rx", "ry", "rz", "s"]
        .into_iter()
        .zip(PULKOVO)
        .map(|(name, value)| (name, value, 1e-5))
        .collect();
    assert_parameters(&solution, &wanted);
    assert_near(
        &crs("wgs84"),
        solution.forward(MOSCOW_GK7).unwrap(),
        MOSCOW_WGS84,
    );
    assert_near(
        &crs("sk42/gk7"),
        solution.inverse(MOSCOW_WGS84).unwrap(),
        MOSCOW_GK7,
    );
}

#[test]
fn counts_far_points_both_ways() {
    let (solution, mut points) = (to_wgs84(), [MOSCOW_GK7, [7.5e6, 5.5e6, 0.0]]);
    assert_eq!(solution.forward_batch_counting(&mut points).outside, 1);
    assert_eq!(solution.inverse_batch_counting(&mut points).outside, 1);
    assert_near(&crs("sk42/gk7"), points[0], MOSCOW_GK7);
}

#[test]
fn serves_as_a_shift_in_either_direction_between_its_own_datums() {
    let (solution, sk42, wgs84) = (to_wgs84(), crs("sk42"), crs("wgs84"));
    for (source, target, given, wanted) in [
        (&sk42, &wgs84, MOSCOW, MOSCOW_WGS84),
        (&wgs84, &sk42, MOSCOW_WGS84, MOSCOW),
    ] {
        let pipeline = Pipeline::new(
            source,
            target,
            &solution.to_shift("ours", source, target).unwrap(),
        );
        assert_near(target, pipeline.unwrap().forward(given).unwrap(), wanted);
    }
    assert!(solution.to_shift("ours", &crs("sk95"), &wgs84).is_err());
}

#[test]
fn blank_and_ignored_heights_do_not_count() {
    let (source, target) = (crs("sk42/gk7"), crs("wgs84/utm37n"));
    let (given, known) = shifted(&source, &target, PULKOVO);
    let fit = between(Model::Helmert, &source, &target);
    let point = |index: usize| {
        let [east, north, height] = given[index];
        ControlPoint::new(
            index.to_string(),
            Mark::new([east, north], (index > 7).then_some(height)),
            known[index],
        )
    };
    assert!(miss(&fit.solve((0..12).map(point)).unwrap(), &given, &known) < 1e-4);

    let spoiled: Vec<_> = given
        .iter()
        .map(|&[east, north, _]| [east, north, 0.0])
        .collect();
    let solution = changed(fit, |fit| fit.ignore_heights = true)
        .solve(control(&spoiled, &known))
        .unwrap();
    assert_near(
        &target,
        solution
            .forward(given[0])
            .map(|[east, north, _]| [east, north, known[0][2]])
            .unwrap(),
        known[0],
    );
}

#[test]
fn a_point_with_no_height_at_all_lies_at_the_level_of_the_others() {
    let (source, target) = (crs("sk42/gk7"), crs("wgs84/utm37n"));
    let (low, known) = shifted(&source, &target, PULKOVO);
    let fit = between(Model::Helmert, &source, &target);
    let truth = fit.solve(control(&low, &known)).unwrap();
    let given: Vec<_> = low.iter().map(|&[e, n, _]| [e, n, 3_000.0]).collect();
    let known: Vec<_> = given
        .iter()
        .map(|&point| truth.forward(point).unwrap())
        .collect();
    let point = |index: usize| {
        let [given, known] = [given[index], known[index]]
            .map(|[east, north, height]| Mark::new([east, north], (index > 3).then_some(height)));
        ControlPoint::new(index.to_string(), given, known)
    };
    // At height 0, the first four would be 5 cm off.
    assert!(miss(&fit.solve((0..12).map(point)).unwrap(), &given, &known) < 1e-5);
}

#[test]
fn a_plane_fit_between_grids_keeps_each_grids_units() {
    let [feet, metres] = ["+units=ft +vunits=ft", ""]
        .map(|units| crs(&format!("+proj=utm +zone=37 +ellps=WGS84 {units}")));
    let (given, known) = shifted(&feet, &metres, [0.0; 7]);
    let solution = between(Model::Helmert2d, &feet, &metres)
        .solve(control(&given, &known))
        .unwrap();
    assert_parameters(&solution, &[("s", 0.0, 1e-6)]);
    assert!(miss(&solution, &given, &known) < 1e-6);
    assert!(
        between(Model::Helmert2d, &crs("wgs84"), &metres)
            .solve([])
            .is_err()
    );
}

#[test]
fn sigmas_match_a_simulation_and_serve_the_inverse() {
    let (source, target) = (crs("sk42/gk7"), crs("wgs84/utm37n"));
    let (given, known) = shifted(&source, &target, PULKOVO);
    let solve = |rng: &mut _| {
        between(Model::Helmert, &source, &target)
            .solve(control(&given[..5], &noisy(&known, 0.02, rng)))
            .unwrap()
    };
    check_sigmas(given[11], known[11], solve);
    let solution = solve(&mut fastrand::Rng::with_seed(1));
    let [there, back] = [
        solution.forward_sigmas(given[11]),
        solution.inverse_sigmas(known[11]),
    ]
    .map(|sigmas| sigmas.unwrap().map(|sigma| sigma.0));
    assert_near(&target, there, back);
}

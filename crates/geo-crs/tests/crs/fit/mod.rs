//! Control points are made from a known definition, and the fit must find that definition again.

mod export;
mod listing;
mod recover;
mod site;
mod surveying;
mod systems;
mod verdicts;

use fastrand::Rng;
use geo_crs::fit::{ControlPoint, Solution};
use geo_crs::{Crs, Pipeline, Shift};

use crate::crs;

type Point = [f64; 3];

/// Longitudes, latitudes and heights on a spiral within so many kilometres of a place.
fn around([longitude, latitude]: [f64; 2], kilometres: f64, count: u32) -> Vec<Point> {
    let plane = crs(&format!(
        "+proj=tmerc +lon_0={longitude} +lat_0={latitude} +ellps=WGS84"
    ));
    let point = |index: u32| {
        let (radius, angle) = (
            1e3 * kilometres * (f64::from(index + 1) / f64::from(count)).sqrt(),
            2.4 * f64::from(index),
        );
        [
            radius * angle.cos(),
            radius * angle.sin(),
            100.0 + f64::from(index * 37 % 90),
        ]
    };
    converted(
        &plane,
        &plane.geographic(),
        &Shift::none(),
        &(0..count).map(point).collect::<Vec<_>>(),
    )
}

fn converted(source: &Crs, target: &Crs, shift: &Shift, points: &[Point]) -> Vec<Point> {
    let pipeline = Pipeline::new(source, target, shift).unwrap();
    points
        .iter()
        .map(|&point| pipeline.forward(point).unwrap())
        .collect()
}

fn projected(grid: &Crs, places: &[Point]) -> Vec<Point> {
    converted(&grid.geographic(), grid, &Shift::none(), places)
}

fn noisy(points: &[Point], sigma: f64, rng: &mut Rng) -> Vec<Point> {
    let mut normal = || (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0;
    points
        .iter()
        .map(|point| point.map(|value| value + sigma * normal()))
        .collect()
}

/// Named P0, P1 and so on.
fn control(source: &[Point], target: &[Point]) -> Vec<ControlPoint> {
    let pairs = source.iter().zip(target).enumerate();
    pairs
        .map(|(index, (&source, &target))| ControlPoint::new(format!("P{index}"), source, target))
        .collect()
}

/// The largest miss in any coordinate.
fn miss(solution: &Solution, source: &[Point], target: &[Point]) -> f64 {
    let pairs = source.iter().zip(target);
    let misses = pairs.flat_map(|(&source, target)| {
        let got = solution.forward(source).unwrap();
        [0, 1, 2].map(|axis| (got[axis] - target[axis]).abs())
    });
    misses.fold(0.0, f64::max)
}

#[track_caller]
fn assert_parameters(solution: &Solution, wanted: &[(&str, f64, f64)]) {
    for &(name, value, tolerance) in wanted {
        let found = solution.record().parameters.get(name).unwrap().value;
        assert!(
            (found - value).abs() <= tolerance,
            "{name} is {found}, not {value}"
        );
    }
}

fn warns(solution: &Solution, words: &str) -> bool {
    solution
        .record()
        .warnings
        .iter()
        .any(|warning| warning.to_string().contains(words))
}

/// A fit or a calibration with some of its options changed.
fn changed<T>(mut how: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut how);
    how
}

fn left_out(solution: &Solution) -> Vec<&str> {
    let points = solution.record().points.iter();
    points
        .filter(|point| !point.used)
        .map(|point| point.id.as_str())
        .collect()
}

/// Over many noisy solutions, a far point's errors are as large as its standard deviations say.
#[track_caller]
fn check_sigmas(source: Point, target: Point, solve: impl Fn(&mut Rng) -> Solution) {
    let (mut rng, mut errors, mut stated) = (Rng::with_seed(4), [0.0; 3], [0.0; 3]);
    for _ in 0..100 {
        let solution = solve(&mut rng);
        let (got, sigmas) = (
            solution.forward(source).unwrap(),
            solution.forward_sigmas(source).unwrap(),
        );
        for axis in 0..3 {
            errors[axis] += (got[axis] - target[axis]).powi(2);
            stated[axis] += sigmas[axis].0.powi(2);
        }
    }
    // Each ratio has a standard deviation of 0.07.
    let ratios = [0, 1, 2].map(|axis| (errors[axis] / stated[axis]).sqrt());
    assert!(
        ratios.iter().all(|ratio| (0.78..1.22).contains(ratio)),
        "{ratios:?}"
    );
}

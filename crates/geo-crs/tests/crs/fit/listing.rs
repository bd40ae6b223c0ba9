//! A solution shows the same points one at a time as in its record.

use geo_crs::fit::{ControlPoint, Mark, Solution, SystemFit};
use geo_datum::Convention;
use geo_datum::fit::{Estimator, Model, Role, Side};

use super::{around, noisy};
use crate::crs;

/// A benchmark, a check point and a point without a height, among many others.
fn solution() -> Solution {
    let places = around([11.0, 48.0], 20.0, 1_100);
    let moved = noisy(&places, 1e-7, &mut fastrand::Rng::with_seed(1));
    let point = |(index, &[longitude, latitude, height]): (usize, &[f64; 3])| {
        let named = |mark: Mark| ControlPoint::new(format!("P{index}"), places[index], mark);
        match index {
            0 => named(Mark::benchmark(height)),
            5 => named(moved[index].into()).as_check_point(),
            1_090 => named(Mark::new([longitude, latitude], None)),
            _ => named(moved[index].into()),
        }
    };
    SystemFit::new(Estimator::new(Model::Helmert), Convention::PositionVector)
        .with_crs(Side::Source, &crs("wgs84"))
        .with_crs(Side::Target, &crs("wgs84"))
        .solve(moved.iter().enumerate().map(point))
        .unwrap()
}

#[test]
fn the_outline_and_the_points_make_the_record() {
    let solution = solution();
    let mut whole = solution.outline().clone();
    assert_eq!(whole.points, []);
    solution.for_each_point(|point| whole.points.push(point.clone()));
    assert_eq!(solution.record(), &whole);

    let names = whole.points.iter().map(|point| point.id.clone());
    assert!(names.eq((0..1_100).map(|index| format!("P{index}"))));
    let [benchmark, next, check, flat] = [0, 1, 5, 1_090].map(|index| &whole.points[index]);
    assert!(benchmark.position_test.is_none() && benchmark.height_test.is_some());
    assert!(next.position_test.is_some() && next.height_test.is_none());
    assert_eq!(check.position_test.as_ref().unwrap().role, Role::Check);
    assert!(!flat.has_height && flat.residual_enu.unwrap()[2].abs() < 1e-6);
}

#[test]
fn a_fit_of_many_parts_sums_them_all() {
    const COUNT: usize = 20_000;
    let places = around([11.0, 48.0], 20.0, COUNT as u32);
    let mut moved = noisy(&places, 1e-7, &mut fastrand::Rng::with_seed(2));
    moved[COUNT - 2][2] += 5.0;
    let point = |index: usize| ControlPoint::new(index.to_string(), places[index], moved[index]);
    let solution = SystemFit::new(Estimator::new(Model::Helmert), Convention::PositionVector)
        .with_crs(Side::Source, &crs("wgs84"))
        .with_crs(Side::Target, &crs("wgs84"))
        .solve((0..COUNT).map(point))
        .unwrap();
    let record = solution.record();
    assert!(record.points[COUNT - 2].suspect);
    let ups = Vec::from_iter(
        record
            .points
            .iter()
            .map(|point| point.residual_enu.unwrap()[2]),
    );
    let rms = (ups.iter().map(|up| up * up).sum::<f64>() / COUNT as f64).sqrt();
    let vertical = record.summary.vertical.unwrap();
    assert!((vertical.rms.0 / rms - 1.0).abs() < 1e-12);
    assert!((vertical.max.0 - 5.0).abs() < 0.01);
}

#[cfg(feature = "serde")]
#[test]
fn points_that_were_never_listed_are_saved_whole() {
    let (solution, mut text) = (solution(), Vec::new());
    solution.write_json(&mut text, None).unwrap();
    let read = Solution::from_json(
        str::from_utf8(&text).unwrap(),
        None,
        &geo_crs::GridFolders::new(),
    )
    .unwrap();
    assert_eq!(read.record(), solution.record());
}

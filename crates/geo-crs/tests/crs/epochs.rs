//! Points with epochs and velocities of their own.

use geo_crs::{MovingPipeline, Velocity};
use geo_datum::{Epoch, Formula};

use super::*;

const PARIS: [f64; 3] = [4200000.0, 170000.0, 4780000.0];

fn at(year: f64, source: &str, target: &str, point: [f64; 3]) -> Pipeline {
    let (source, target) = (crs(source), crs(target));
    let shift = Shift::select(&source, &target, &[point], Some(Epoch(year))).unwrap();
    Pipeline::new(&source, &target, &shift).unwrap()
}

#[track_caller]
fn assert_within(got: [f64; 3], wanted: [f64; 3], limit: f64) {
    let is_near = (0..3).all(|axis| (got[axis] - wanted[axis]).abs() <= limit);
    assert!(is_near, "{got:?} is not {wanted:?}");
}

#[test]
fn a_point_is_converted_at_its_own_epoch() {
    let pipeline = at(2000.0, "itrf2014/xyz", "EPSG:7930", PARIS);
    for (year, wanted) in [
        (1989.0, [4200000.051802, 170000.050068, 4779999.964892]),
        (2045.0, [4200000.755725, 169999.048494, 4779999.332937]),
    ] {
        assert_within(
            pipeline.forward_at(PARIS, Epoch(year)).unwrap(),
            wanted,
            2e-6,
        );
        assert_within(
            pipeline.inverse_at(wanted, Epoch(year)).unwrap(),
            PARIS,
            2e-6,
        );
    }
    assert!(pipeline.forward_at(PARIS, Epoch(20_240_101.0)).is_err());
    assert!(pipeline.forward_at(PARIS, Epoch(f64::NAN)).is_err());
}

#[test]
fn own_epochs_hold_in_long_routes_and_with_formulas() {
    let sydney = [151.2, -33.9, 40.0];
    // This shift is null at 2020.
    let pipelines = [2020.0, 2030.0].map(|year| at(year, "itrf2014", "EPSG:7844", sydney));
    let long = [2020.0, 2030.0].map(|year| at(year, "itrf2020", "EPSG:7856", sydney));
    let by_formula = long.clone().map(|exact| {
        let shift = exact
            .shift()
            .clone()
            .with_formula(Formula::DifferentialTwoPass);
        Pipeline::new(exact.source(), exact.target(), &shift).unwrap()
    });
    for [early, late] in [pipelines, long, by_formula] {
        let got = early.forward_at(sydney, Epoch(2030.0)).unwrap();
        assert_near(late.target(), got, late.forward(sydney).unwrap());
    }
}

#[test]
fn velocities_move_a_point_and_change_with_the_frame() {
    let moving = MovingPipeline::new(&at(2000.0, "itrf2014/xyz", "EPSG:7930", PARIS)).unwrap();
    let velocity = Velocity::Geocentric([-0.013, 0.018, 0.010]);
    let (point, velocity) = moving
        .forward(PARIS, velocity, Epoch(2010.0), Epoch(2025.0))
        .unwrap();
    assert_within(point, [4200000.309324, 169999.676199, 4779999.708635], 2e-6);
    assert_within(velocity.to_array(), [-0.00043, 0.000115, -0.001285], 2e-6);
}

#[test]
fn local_velocities_point_east_north_and_up() {
    // On the central meridian, where grid north is true north and the scale is 0.9996.
    let start = [500_000.0, 5_000_000.0, 0.0];
    let moving = MovingPipeline::new(&at(2000.0, "wgs84/utm32n", "wgs84/utm32n", start)).unwrap();
    let velocity = Velocity::Local([0.02, 0.01, -0.005]);
    let (point, after) = moving
        .forward(start, velocity, Epoch(2020.0), Epoch(2010.0))
        .unwrap();
    assert_within(
        point,
        [500_000.0 - 0.2 * 0.9996, 5_000_000.0 - 0.1 * 0.9996, 0.05],
        1e-6,
    );
    assert_within(after.to_array(), velocity.to_array(), 1e-7);
}

//! Vectors, covariances and directions in a horizon frame.

use geo_ellipsoid::{
    Cartesian, Direction, Ellipsoid, Geodetic, Ned, Topocentric, TopocentricFrame,
};

fn berlin() -> TopocentricFrame {
    TopocentricFrame::new(
        Ellipsoid::WGS84,
        Geodetic::from_degrees(52.52, 13.405, 75.0).unwrap(),
    )
}

#[track_caller]
fn assert_near(got: &[f64], wanted: &[f64]) {
    assert!(
        got.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-11),
        "{got:?} is not {wanted:?}"
    );
}

/// The expected values are numpy's products with the textbook matrix.
#[test]
fn a_velocity_and_a_covariance_turn_into_the_horizon() {
    let velocity = Cartesian::new(-0.016, 0.016, 0.010);
    let turned = berlin().forward_vector(velocity);
    assert_near(
        &turned.to_array(),
        &[0.019273415104, 0.015492381113, 0.000722217189],
    );
    assert_near(
        &berlin().inverse_vector(turned).to_array(),
        &velocity.to_array(),
    );

    let covariance = [[4.0, 1.0, 2.0], [1.0, 3.0, 0.5], [2.0, 0.5, 9.0]];
    let turned = berlin().forward_covariance(covariance);
    assert_near(&turned[0], &[2.602713124624, -0.51548076066, 0.42387698033]);
    assert_near(&turned[2], &[0.42387698033, 1.687596637277, 9.286643393438]);
    assert_near(
        berlin().inverse_covariance(turned).as_flattened(),
        covariance.as_flattened(),
    );
}

#[test]
fn a_direction_counts_clockwise_from_north() {
    let root = 2f64.sqrt();
    for (point, wanted) in [
        ([1.0, 1.0, root], [45.0, 45.0, 2.0]),
        ([0.0, -3.0, 0.0], [180.0, 0.0, 3.0]),
        ([-1.0, 1.0, -root], [315.0, -45.0, 2.0]),
        ([-1e-300, 1.0, 0.0], [0.0, 0.0, 1.0]),
        ([0.0, -0.0, 5.0], [0.0, 90.0, 5.0]),
    ] {
        let seen = Direction::from(Topocentric::from(point));
        assert_near(
            &[
                seen.azimuth.degrees(),
                seen.elevation.degrees(),
                seen.range.0,
            ],
            &wanted,
        );
        assert_near(&Topocentric::from(seen).to_array(), &point);
    }
    let ned = Ned::from(Topocentric::new(1.0, 2.0, 3.0));
    assert_eq!((ned.north, ned.east, ned.down), (2.0, 1.0, -3.0));
    assert_eq!(Topocentric::from(ned).to_array(), [1.0, 2.0, 3.0]);
}

//! The classical iterations against the main conversion. docs/classical.md quotes the figures.

use geo_ellipsoid::classical::{Iterated, IterationError, iterate_height, iterate_latitude};
use geo_ellipsoid::{Cartesian, Ellipsoid, Geodetic, Metres};

type Method = fn(Ellipsoid, Cartesian) -> Result<Iterated, IterationError>;

/// The worst distance from the main conversion's result, and the most iterations.
fn measure(method: Method, ellipsoid: Ellipsoid, heights: &[f64]) -> (f64, usize) {
    let (mut worst, mut most) = (0.0f64, 0);
    for latitude in (-90..=90).map(f64::from).chain([1e-9, 89.999_999]) {
        for longitude in [-180.0, -90.0, 0.0, 37.6, 90.0, 151.2] {
            for &height in heights {
                let point = ellipsoid
                    .to_cartesian(Geodetic::from_degrees(latitude, longitude, height).unwrap());
                let found = method(ellipsoid, point).unwrap();
                let [classical, main] = [found.position, ellipsoid.to_geodetic(point).unwrap()]
                    .map(|p| ellipsoid.to_cartesian(p));
                worst = worst.max((classical - main).length().0);
                most = most.max(found.iterations);
            }
        }
    }
    (worst, most)
}

#[test]
fn agree_with_the_main_conversion() {
    for (method, limit) in [(iterate_height as Method, 6), (iterate_latitude, 8)] {
        let (worst, most) = measure(method, Ellipsoid::KRASOVSKY, &[-11e3, 0.0, 150.0, 9e3]);
        assert!(worst < 5e-9 && most <= limit);
        assert!(measure(method, Ellipsoid::KRASOVSKY, &[-1e6, 4e5, 35_786e3]).0 < 2.5e-8);
        assert!(measure(method, Ellipsoid::KRASOVSKY, &[1e8]).0 < 7e-8);
    }
}

#[test]
fn converge_on_the_flattest_ellipsoid_and_on_a_sphere() {
    for flattening in [0.01, 0.0] {
        let ellipsoid = Ellipsoid::from_flattening(Metres(6.4e6), flattening).unwrap();
        for method in [iterate_height as Method, iterate_latitude] {
            assert!(measure(method, ellipsoid, &[-1e6, 0.0]).0 < 1e-8);
        }
    }
}

#[test]
fn refuse_what_is_outside_the_region() {
    let flat = Ellipsoid::from_flattening(Metres(6.4e6), 0.02).unwrap();
    let earth = Ellipsoid::WGS84;
    let messages = [
        (earth, 0.0),
        (earth, 5.2e6),
        (earth, 1.1e8),
        (earth, f64::NAN),
        (flat, 6.4e6),
    ]
    .map(|(ellipsoid, x)| {
        let point = Cartesian::new(x, 0.0, 0.0);
        assert!(iterate_latitude(ellipsoid, point).is_err());
        iterate_height(ellipsoid, point).unwrap_err().to_string()
    });
    insta::assert_snapshot!(messages.join("\n"));
}

//! The ellipsoid's constants, meridian arc and auxiliary latitudes.

use geo_ellipsoid::{Angle, Ellipsoid, Metres};

fn close(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance,
        "{got} is not {expected}"
    );
}

#[test]
fn derived_constants_match_moritz_1980() {
    let grs80 = Ellipsoid::GRS80;
    close(grs80.semi_minor_axis().0, 6_356_752.314_1, 1e-4);
    close(grs80.polar_curvature_radius().0, 6_399_593.625_9, 1e-4);
    close(grs80.eccentricity_squared(), 0.006_694_380_022_90, 1e-14);
    close(
        grs80.second_eccentricity_squared(),
        0.006_739_496_775_48,
        1e-14,
    );
    close(grs80.flattening(), 0.003_352_810_681_18, 1e-14);
    let pole = Angle::from_degrees(90.0);
    close(grs80.meridian_radius(pole).0, 6_399_593.625_9, 1e-4);
    close(grs80.prime_vertical_radius(pole).0, 6_399_593.625_9, 1e-4);
    close(
        Ellipsoid::CLARKE_1866.semi_minor_axis().0,
        6_356_583.8,
        1e-9,
    );

    let sphere = Ellipsoid::from_flattening(Metres(2.0), -0.0).unwrap();
    assert_eq!(
        (sphere.inverse_flattening(), sphere.semi_minor_axis()),
        (None, Metres(2.0))
    );

    let two_by_one = Ellipsoid::from_axes(Metres(2.0), Metres(1.0)).unwrap();
    close(two_by_one.third_flattening(), 1.0 / 3.0, 1e-16);
    close(two_by_one.third_eccentricity_squared(), 3.0 / 5.0, 1e-16);
}

#[test]
fn arcs_and_latitudes_match_high_precision_values() {
    let flat = Ellipsoid::from_flattening(Metres(1e6), 0.5).unwrap();
    // Latitude, arc, isometric and conformal latitude: mpmath, 40 digits.
    let cases = [
        (
            Ellipsoid::KRASOVSKY,
            [
                1.0,
                110576.36756741248,
                0.01733736228957937,
                0.9933079262285691,
            ],
        ),
        (
            Ellipsoid::KRASOVSKY,
            [
                55.75,
                6180836.415228782,
                1.1717317302225942,
                55.57090793049614,
            ],
        ),
        (
            Ellipsoid::KRASOVSKY,
            [90.0, 10002137.49754285, f64::INFINITY, 90.0],
        ),
        (
            flat,
            [
                55.75,
                368285.98926051613,
                0.3986501378968837,
                22.258961595712947,
            ],
        ),
        (flat, [90.0, 1211056.0275684595, f64::INFINITY, 90.0]),
    ];
    for (ellipsoid, values) in cases {
        for [degrees, arc, isometric, conformal] in [values, values.map(|value| -value)] {
            let latitude = Angle::from_degrees(degrees);
            close(ellipsoid.meridian_arc(latitude).unwrap().0, arc, 5e-9);
            close(
                ellipsoid.footpoint_latitude(Metres(arc)).unwrap().degrees(),
                degrees,
                9e-14,
            );
            close(
                ellipsoid.conformal_latitude(latitude).unwrap().degrees(),
                conformal,
                5e-14,
            );
            close(
                ellipsoid.isometric_latitude(latitude).unwrap().tanh(),
                isometric.tanh(),
                1e-15,
            );
            close(
                ellipsoid
                    .latitude_from_isometric(isometric)
                    .unwrap()
                    .degrees(),
                degrees,
                5e-14,
            );
            let back = ellipsoid.latitude_from_conformal(Angle::from_degrees(conformal));
            close(back.unwrap().degrees(), degrees, 5e-14);
        }
    }
}

#[test]
fn angles_convert_and_wrap_exactly() {
    assert_eq!(Angle::from_arcseconds(1800.0).degrees(), 0.5);
    assert_eq!(Angle::from_degrees(0.5).arcseconds(), 1800.0);
    assert_eq!(
        Angle::from_radians(std::f64::consts::PI).sin_cos(),
        (0.0, -1.0)
    );
    let wrapped = [180.0, 181.0, -541.0, 1e22].map(|d| Angle::from_degrees(d).wrapped().degrees());
    assert_eq!(wrapped, [180.0, -179.0, 179.0, -80.0]);
    assert_eq!(
        format!("{:.1} {:.2}", -Angle::from_degrees(2.0), Metres(1.0)),
        "-2.0° 1.00 m"
    );
}

#[test]
fn bad_figures_are_named() {
    let wgs84 = Ellipsoid::WGS84;
    let messages = [
        Ellipsoid::sphere(Metres(-1.0)).unwrap_err().to_string(),
        Ellipsoid::from_flattening(Metres(6e6), 298.0)
            .unwrap_err()
            .to_string(),
        Ellipsoid::from_axes(Metres(4.0), Metres(5.0))
            .unwrap_err()
            .to_string(),
        wgs84
            .meridian_arc(Angle::from_degrees(91.0))
            .unwrap_err()
            .to_string(),
        wgs84
            .footpoint_latitude(Metres(1.1e7))
            .unwrap_err()
            .to_string(),
        wgs84
            .latitude_from_isometric(f64::NAN)
            .unwrap_err()
            .to_string(),
    ];
    insta::assert_snapshot!(messages.join("\n"));
}

#[cfg(feature = "serde")]
#[test]
fn deserialising_keeps_the_invariants() {
    for ellipsoid in [
        Ellipsoid::CLARKE_1866,
        Ellipsoid::sphere(Metres(6e6)).unwrap(),
    ] {
        let text = serde_json::to_string(&ellipsoid).unwrap();
        assert_eq!(serde_json::from_str::<Ellipsoid>(&text).unwrap(), ellipsoid);
    }
    assert!(
        serde_json::from_str::<Ellipsoid>(r#"{"semi_major_axis":1,"inverse_flattening":0.5}"#)
            .is_err()
    );
    let beyond = r#"{"latitude":91,"longitude":0,"height":0}"#;
    assert!(serde_json::from_str::<geo_ellipsoid::Geodetic>(beyond).is_err());
}

use geo_crs::PointFault;
use geo_ellipsoid::{Angle, CoordinateError, Ellipsoid};
use geo_proj::{GaussKruger, Lambert, Origin};

use super::*;

#[test]
fn automatic_zones_cross_the_antimeridian() {
    check(
        "sk42",
        "sk42/gk",
        [-179.0, 66.0, 0.0],
        [31_409_201.378_4, 7_324_414.578_6, 0.0],
    );
    check(
        "sk42",
        "sk42/gk32",
        [-173.2, 64.4, 0.0],
        [32_393_906.285_9, 7_146_407.981_4, 0.0],
    );
}

#[test]
fn longitudes_come_out_within_half_a_turn() {
    let longitude = |source, target, given| {
        best(source, target, [given, 64.0, 0.0])
            .forward([given, 64.0, 0.0])
            .unwrap()[0]
    };
    assert_eq!(longitude("wgs84", "wgs84", 190.5), -169.5);
    assert_eq!(longitude("wgs84", "wgs84", 180.0), 180.0);
    assert_eq!(longitude("wgs84", "wgs84", -0.21), -0.21);
    assert_eq!(
        longitude(
            "+proj=longlat +ellps=krass +pm=30",
            "+proj=longlat +ellps=krass",
            170.0
        ),
        -160.0
    );
    assert!((longitude("sk42", "wgs84", 190.5) + 169.5).abs() < 0.01);
}

#[test]
fn geocentric_coordinates_go_both_ways() {
    let xyz = [2_850_633.605_22, 2_195_283.407_86, 5_248_950.857_96];
    check("wgs84", "wgs84/xyz", MOSCOW, xyz);
    let sk42 = best("sk42", "sk42/xyz", MOSCOW).forward(MOSCOW).unwrap();
    check("sk42/xyz", "wgs84", sk42, MOSCOW_WGS84);
}

#[test]
fn a_bad_point_is_quoted_and_spoils_no_other() {
    for target in ["sk42", "sk42/gk7", "wgs84/utm37n", "wgs84/xyz"] {
        let pipeline = best("sk42", target, MOSCOW);
        let mut points = vec![MOSCOW; 3000];
        points[7] = [39.0, 95.5, 0.0];
        points[2999] = [39.0, 55.0, f64::NAN];
        let error = pipeline.forward_batch(&mut points).unwrap_err();
        let [(7, first), (2999, last)] = error.failures() else {
            panic!("{error}")
        };
        assert_eq!(first.point(), [39.0, 95.5, 0.0]);
        assert_eq!(
            first.fault(),
            PointFault::Coordinate(CoordinateError::Latitude(95.5))
        );
        assert_eq!(pipeline.forward(first.point()), Err(*first));
        assert!(pipeline.forward(last.point()).is_err());
        assert!(points[7].iter().all(|value| value.is_nan()));
        assert_eq!(points[8], pipeline.forward(MOSCOW).unwrap());
    }
}

#[test]
fn columns_fail_as_single_points_do() {
    for target in ["sk42/gk7", "sk42/xyz", "wgs84/utm37n"] {
        for bad_height in [150.0, f64::INFINITY] {
            let pipeline = best("sk42", target, MOSCOW);
            let mut given = vec![MOSCOW; 300];
            (given[7][1], given[40][0], given[299][1], given[298][2]) =
                (95.5, 1e20, -91.0, bad_height);
            let [mut x, mut y, mut z] =
                [0, 1, 2].map(|axis| Vec::from_iter(given.iter().map(|point| point[axis])));
            let batch = geo_crs::Batch::columns(&mut x, &mut y, &mut z).unwrap();
            let mut failures = pipeline
                .forward_batch(batch)
                .unwrap_err()
                .into_failures()
                .into_iter();
            for (index, &point) in given.iter().enumerate() {
                let moved = [x[index], y[index], z[index]];
                match pipeline.forward(point) {
                    Ok(alone) => assert_eq!(moved, alone),
                    Err(error) => {
                        assert_eq!(failures.next(), Some((index, error)));
                        assert!(moved.iter().all(|value| value.is_nan()));
                    }
                }
            }
            assert_eq!(failures.next(), None);
        }
    }
}

#[test]
fn points_outside_the_shifts_area_are_counted() {
    for (source, target) in [
        ("sk42", "wgs84"),
        ("sk42/gk", "wgs84/xyz"),
        ("sk42/gk7", "wgs84/utm37n"),
        ("sk42/xyz", "wgs84/utm37n"),
        ("sk42/xyz", "wgs84"),
        ("sk42/xyz", "wgs84/xyz"),
    ] {
        let mut points = vec![MOSCOW; 2000];
        points[3] = [10.0, 50.0, 0.0];
        points[1500] = [69.0, 30.0, 0.0];
        points[1501] = [-173.2, 64.4, 0.0];
        best("sk42", source, MOSCOW)
            .forward_batch(&mut points)
            .unwrap();
        points[9][0] = f64::NAN;
        let outcome = best(source, target, points[0]).forward_batch_counting(&mut points);
        assert_eq!(outcome.outside, 2, "{source} to {target}");
        assert_eq!(outcome.result.unwrap_err().failures().len(), 1);
    }
}

#[test]
fn no_stage_is_idle() {
    let steps = |source, target, point| {
        best(source, target, point)
            .to_proj()
            .unwrap()
            .matches("+step")
            .count()
    };
    assert_eq!(steps("EPSG:28407", ESRI_GK7, MOSCOW_GK7), 0);
    assert_eq!(steps("EPSG:28407", "sk42/gk8", MOSCOW_GK7), 2);
    // Two shifts and a change of unit are one matrix.
    assert_eq!(
        steps(
            "+proj=geocent +ellps=krass +towgs84=1,2,3 +units=km",
            "sk42/xyz",
            [2850.0, 2195.0, 5249.0]
        ),
        1
    );
    assert_eq!(steps("EPSG:28407", "EPSG:32637", MOSCOW_GK7), 5);
}

#[test]
fn a_grid_is_built_on_a_base() {
    let zone = GaussKruger::six_degree(Ellipsoid::KRASOVSKY, 7)
        .unwrap()
        .into();
    let grid = Crs::from_transverse_mercator(&crs("sk42"), &zone).unwrap();
    check("sk42", &grid.to_wkt().unwrap(), MOSCOW, MOSCOW_GK7);
    assert!(Crs::from_transverse_mercator(&crs("wgs84"), &zone).is_err());

    let paris = crs("EPSG:4807");
    let origin = Origin::new(Angle::from_degrees(46.8), Angle::ZERO).with_scale(0.999_877_42);
    let grid = Crs::from_lambert(
        &paris,
        &Lambert::one_parallel(paris.ellipsoid(), origin).unwrap(),
    )
    .unwrap();
    check(
        "EPSG:4807",
        &grid.to_wkt().unwrap(),
        [0.5, 47.0, 0.0],
        [38_025.094_87, 22_351.941_32, 0.0],
    );
}

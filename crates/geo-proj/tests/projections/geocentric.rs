//! The transverse Mercator grid straight from geocentric coordinates.

use geo_ellipsoid::Cartesian;

use super::*;

/// Krüger's series and the iteration for the latitude, in 30-digit arithmetic.
#[test]
fn matches_high_precision_values() {
    let projection =
        TransverseMercator::new(WGS84, Origin::new(Angle::ZERO, degrees(39.0))).unwrap();
    #[rustfmt::skip]
    let rows = [
        ([2850633.605, 2195283.408, 5248950.858], [-87909.70444972917, 6181615.970098731, 149.9999775297045]),
        ([5e6, -1e6, -3.83e6], [-4566070.692361098, -5526909.25130575, 6818.347248013448]),
        ([100.0, 200.0, 6356000.0], [92.50802806240726, 10001762.126703612, -752.3103382221634]),
        ([1.5e7, 2.1e7, 4e6], [1721163.6040221173, 1012162.5805499604, 19737494.38757931]),
    ];
    for (point, grid) in rows {
        let point = Cartesian::from(point);
        // Rounding grows with the distance from the centre.
        let tolerance = 6e-9 * point.length().0 / 6.4e6;
        let there = projection.forward_geocentric(point).unwrap().to_array();
        assert!(
            (Cartesian::from(there) - grid.into()).length().0 < tolerance,
            "{there:?}"
        );
        let back = projection.inverse_geocentric(grid.into()).unwrap();
        assert!((back - point).length().0 < tolerance, "{back:?}");
    }
}

#[test]
fn agrees_with_the_way_through_degrees_everywhere() {
    let mut rng = fastrand::Rng::with_seed(5);
    let flattest = Ellipsoid::from_inverse_flattening(Metres(6.4e6), 100.0).unwrap();
    for ellipsoid in [WGS84, flattest, Ellipsoid::sphere(Metres(6.4e6)).unwrap()] {
        let origin = Origin::new(degrees(49.0), degrees(177.0)).with_scale(0.9996);
        let origin = origin.with_false_origin(Metres(4e5), Metres(-1e5));
        let projection = TransverseMercator::new(ellipsoid, origin).unwrap();
        let random = (0..500).map(|_| {
            [
                157.0 + 40.0 * rng.f64(),
                180.0 * rng.f64() - 90.0,
                9e3 * rng.f64(),
            ]
        });
        let special = [
            [177.0, 90.0, 0.0],
            [20.0, -90.0, 5.0],
            [177.0, 0.0, 0.0],
            [-10.0, 80.0, 0.0],
        ];
        let (mut points, mut grids) = (Vec::new(), Vec::new());
        for place in special.into_iter().chain(random) {
            let position = Geodetic::from_lon_lat_height(place).unwrap();
            let (point, grid) = (
                ellipsoid.to_cartesian(position),
                projection.forward(position).unwrap(),
            );
            let there = projection.forward_geocentric(point).unwrap().to_array();
            assert!(
                (Cartesian::from(there) - grid.to_array().into()).length().0 < 1e-8,
                "{place:?}"
            );
            let back = ellipsoid.to_cartesian(projection.inverse(grid).unwrap());
            assert!(
                (projection.inverse_geocentric(grid).unwrap() - back)
                    .length()
                    .0
                    < 1e-8,
                "{place:?}"
            );
            points.push(point.to_array());
            grids.push(there);
        }
        projection
            .forward_geocentric_batch((&mut points).into())
            .unwrap();
        assert_eq!(points, grids);
    }
}

#[test]
fn refuses_what_the_way_through_degrees_refuses() {
    let projection = greenwich();
    let beyond = projection.forward_geocentric(WGS84.to_cartesian(at(0.0, 90.0)));
    assert_eq!(beyond, projection.forward(at(0.0, 90.0)));
    assert!(beyond.is_err() && projection.forward_geocentric([0.0; 3].into()).is_err());
    for grid in [[5e7, 0.0, 0.0], [0.0, 0.0, 1e20]].map(Grid::from) {
        assert_eq!(
            projection.inverse_geocentric(grid).unwrap_err(),
            projection.inverse(grid).unwrap_err()
        );
    }
}

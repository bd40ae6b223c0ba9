//! One suite of laws for the projections beyond transverse Mercator and Lambert.

use geo_ellipsoid::InstructionSet;
use geo_proj::*;

use crate::{WGS84, at, degrees, gap};

/// A projection, the middle of its domain, and the degrees about that which are tried.
type Case = (Box<dyn Projection>, [f64; 2], f64);

fn origin(latitude: f64, longitude: f64) -> Origin {
    Origin::new(degrees(latitude), degrees(longitude)).with_false_origin(Metres(4e5), Metres(-2e5))
}

fn cases() -> Result<Vec<Case>, DefinitionError> {
    let krovak = Krovak::new(
        Ellipsoid::BESSEL,
        origin(49.5, 24.8),
        degrees(30.3),
        degrees(78.5),
    )?;
    let albers = |first, second| {
        Albers::new(
            WGS84,
            origin(10.0, 170.0),
            [degrees(first), degrees(second)],
        )
    };
    Ok(vec![
        (
            Box::new(Mercator::new(WGS84, origin(0.0, 150.0))?),
            [0.0, 150.0],
            180.0,
        ),
        (
            Box::new(Mercator::web(WGS84, origin(0.0, 0.0))?),
            [0.0, 0.0],
            180.0,
        ),
        (
            Box::new(PolarStereographic::new(WGS84, origin(-90.0, 70.0))?),
            [-60.0, 0.0],
            180.0,
        ),
        (
            Box::new(ObliqueStereographic::new(WGS84, origin(52.0, 175.0))?),
            [52.0, 175.0],
            180.0,
        ),
        (
            Box::new(ObliqueStereographic::snyder(WGS84, origin(-30.0, 5.0))?),
            [-30.0, 5.0],
            180.0,
        ),
        (
            Box::new(ObliqueMercator::new(
                WGS84,
                origin(4.0, 115.0),
                degrees(53.0),
                degrees(50.0),
            )?),
            [4.0, 115.0],
            180.0,
        ),
        (
            Box::new(ObliqueMercator::swiss(WGS84, origin(47.0, 7.0))?),
            [47.0, 7.0],
            180.0,
        ),
        (Box::new(krovak), [49.0, 16.0], 40.0),
        (Box::new(krovak.modified()), [49.0, 16.0], 20.0),
        (
            Box::new(Cassini::new(WGS84, origin(30.0, 178.0))?),
            [70.0, 178.0],
            16.0,
        ),
        (
            Box::new(Cassini::new(WGS84, origin(30.0, 178.0))?),
            [-20.0, 178.0],
            50.0,
        ),
        (Box::new(albers(29.5, 45.5)?), [30.0, 170.0], 180.0),
        (Box::new(albers(20.0, -20.001)?), [0.0, 170.0], 180.0),
        (
            Box::new(AzimuthalEqualArea::new(WGS84, origin(52.0, 10.0))?),
            [52.0, 10.0],
            180.0,
        ),
        (
            Box::new(AzimuthalEqualArea::new(WGS84, origin(90.0, 180.0))?),
            [60.0, 0.0],
            180.0,
        ),
        (
            Box::new(ColombiaUrban::new(
                WGS84,
                origin(4.7, -74.0),
                Metres(2550.0),
            )?),
            [4.7, -74.0],
            8.0,
        ),
        (
            Box::new(NewZealandMapGrid::new(
                Ellipsoid::INTERNATIONAL,
                origin(-41.0, 173.0),
            )?),
            [-41.0, 173.0],
            12.0,
        ),
        (Box::new(UtmZones::new(WGS84)?), [0.0, 0.0], 180.0),
    ])
}

/// Longitudes and latitudes, some of them beyond the domain.
fn scatter([latitude, longitude]: [f64; 2], spread: f64) -> Vec<[f64; 2]> {
    let mut random = fastrand::Rng::with_seed(17);
    let mut about = |middle: f64, spread: f64| middle + (2.0 * random.f64() - 1.0) * spread;
    let places = (0..2000).map(|_| [about(longitude, spread), about(latitude, spread.min(90.0))]);
    places.filter(|place| place[1].abs() <= 89.0).collect()
}

#[test]
fn round_trips_are_within_a_micrometre_on_the_whole_domain() {
    for (projection, middle, spread) in cases().unwrap() {
        let mut inside = 0;
        for [longitude, latitude] in scatter(middle, spread) {
            let position = at(latitude, longitude);
            let Ok(grid) = projection.forward(position) else {
                continue;
            };
            let miss = projection.inverse(grid).map(|back| gap(back, position));
            assert!(
                miss.is_ok_and(|miss| miss < 1e-6),
                "{position:?}: {miss:?} in {projection:?}"
            );
            inside += 1;
        }
        assert!(inside > 200, "{projection:?}");
    }
}

#[test]
fn an_inverse_gives_only_positions_that_have_those_coordinates() {
    let mut random = fastrand::Rng::with_seed(3);
    // The last case is left out: a point beyond its zone's edge goes forward into the next zone.
    for (projection, ..) in cases().unwrap().iter().rev().skip(1) {
        for _ in 0..3000 {
            let size = 10f64.powf(5.0 + 3.0 * random.f64());
            let grid = Grid::new(
                (random.f64() - 0.5) * size,
                (random.f64() - 0.5) * size,
                0.0,
            );
            if let Ok(position) = projection.inverse(grid) {
                let miss = projection.forward(position).map(|again| {
                    (again.easting - grid.easting).hypot(again.northing - grid.northing)
                });
                assert!(
                    miss.is_ok_and(|miss| miss < 1e-4),
                    "{grid:?}: {miss:?} in {projection:?}"
                );
            }
        }
        for bad in [f64::NAN, f64::INFINITY, 1e300] {
            assert!(
                projection.inverse(Grid::new(bad, 0.0, 0.0)).is_err(),
                "{projection:?}"
            );
            assert!(
                projection.inverse(Grid::new(0.0, bad, 0.0)).is_err(),
                "{projection:?}"
            );
        }
    }
}

#[test]
fn a_batch_gives_the_bits_of_single_points_and_refuses_the_same() {
    for (projection, middle, spread) in cases().unwrap() {
        let places = &scatter(middle, spread)[..301];
        let mut rows = places.to_vec();
        let refused = projection
            .forward_batch((&mut rows).into())
            .map_or_else(|error| error.failures().len(), |()| 0);
        assert_eq!(refused, rows.iter().filter(|row| row[0].is_nan()).count());
        let mut back = rows.clone();
        assert_eq!(
            projection.inverse_batch((&mut back).into()).is_ok(),
            refused == 0
        );
        for ((place, row), back) in places.iter().zip(&rows).zip(back) {
            match projection.forward(at(place[1], place[0])) {
                Ok(grid) => {
                    assert_eq!([grid.easting, grid.northing], *row);
                    assert_eq!(
                        projection.inverse(grid).unwrap().to_lon_lat_height()[..2],
                        back
                    );
                }
                Err(_) => assert!(row[0].is_nan()),
            }
        }
        for instructions in InstructionSet::available() {
            let mut other = places.to_vec();
            let _ = projection
                .forward_batch(PlaneBatch::from(&mut other).with_instruction_set(instructions));
            let close = |(a, b): (&[f64; 2], &[f64; 2])| {
                (a[0].is_nan() && b[0].is_nan()) || (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-6
            };
            assert!(
                other.iter().zip(&rows).all(close),
                "{instructions}: {projection:?}"
            );
        }
    }
}

#[test]
fn the_poles_go_there_and_back() {
    let polar = PolarStereographic::new(WGS84, origin(90.0, 0.0)).unwrap();
    let azimuthal = AzimuthalEqualArea::new(WGS84, origin(90.0, 0.0)).unwrap();
    let oblique = ObliqueStereographic::new(WGS84, origin(70.0, 0.0)).unwrap();
    for projection in [&polar as &dyn Projection, &azimuthal, &oblique] {
        let pole = at(90.0, 30.0);
        let back = projection
            .inverse(projection.forward(pole).unwrap())
            .unwrap();
        assert!(gap(back, pole) < 1e-7, "{projection:?}");
        assert!((projection.distortion(pole).unwrap().scale - 1.0).abs() < 0.04);
    }
    assert!(
        Mercator::new(WGS84, origin(0.0, 0.0))
            .unwrap()
            .forward(at(90.0, 0.0))
            .is_err()
    );
}

#[test]
fn each_point_gets_the_utm_zone_that_holds_it() {
    let zones = UtmZones::new(WGS84).unwrap();
    let edges = [
        [180.0, 10.0],
        [-180.0, 0.0],
        [3.0, 56.0],
        [9.0, 72.0],
        [42.0, 84.0],
        [6.0, -80.0],
        [354.0, 1.0],
    ];
    for [longitude, latitude] in scatter([60.0, 20.0], 24.0).into_iter().chain(edges) {
        let position = at(latitude, longitude);
        let point = zones.forward(position).unwrap();
        let (zone, grid) = UtmZones::split(point).unwrap();
        assert_eq!(zone, UtmZone::at(position).unwrap());
        let alone = Utm::new(WGS84, zone).unwrap().forward(position).unwrap();
        assert!((grid.easting - alone.easting).hypot(grid.northing - alone.northing) < 1e-8);
        assert!((UtmZones::join(zone, grid).unwrap().northing - point.northing).abs() < 1e-8);
    }
    assert!(matches!(
        zones.forward(at(85.0, 0.0)),
        Err(ProjectError::NoUtmZone(_))
    ));
}

#[test]
fn impossible_parameters_are_named() {
    let messages = [
        Mercator::new(WGS84, origin(10.0, 0.0)).unwrap_err(),
        PolarStereographic::new(WGS84, origin(80.0, 0.0)).unwrap_err(),
        Cassini::new(WGS84, origin(0.0, 0.0).with_scale(0.9996)).unwrap_err(),
        NewZealandMapGrid::new(WGS84, origin(-41.0, 173.0)).unwrap_err(),
    ];
    assert_eq!(
        messages.map(|error| error.to_string()),
        [
            "the latitude of origin of this projection cannot be 10; it must be 0",
            "the latitude of origin of this projection cannot be 80; it must be 90 or -90",
            "the scale factor of this projection cannot be 0.9996; it must be 1",
            "the semi-major axis of this projection cannot be 6378137; use the International ellipsoid of 1924",
        ]
    );
}

#[cfg(feature = "serde")]
#[test]
fn a_projection_is_stored_as_its_parameters() {
    let skew = ObliqueMercator::from_natural_origin(
        WGS84,
        origin(4.0, 102.0),
        degrees(323.0),
        degrees(323.1),
    )
    .unwrap();
    let text = serde_json::to_string(&skew).unwrap();
    assert_eq!(
        serde_json::from_str::<ObliqueMercator>(&text).unwrap(),
        skew
    );
}

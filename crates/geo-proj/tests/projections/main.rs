//! The projections against GeographicLib 2.1.2, and their laws.

mod bands;
mod geocentric;
mod national;

use geo_ellipsoid::InstructionSet;
use geo_proj::*;

const WGS84: Ellipsoid = Ellipsoid::WGS84;

fn degrees(value: f64) -> Angle {
    Angle::from_degrees(value)
}

fn at(latitude: f64, longitude: f64) -> Geodetic {
    Geodetic::from_degrees(latitude, longitude, 0.0).unwrap()
}

fn gap(a: Geodetic, b: Geodetic) -> f64 {
    (WGS84.to_cartesian(a) - WGS84.to_cartesian(b)).length().0
}

fn greenwich() -> TransverseMercator {
    TransverseMercator::new(
        WGS84,
        Origin::new(Angle::ZERO, Angle::ZERO).with_scale(0.9996),
    )
    .unwrap()
}

/// Rows are latitude, longitude, easting, northing, convergence and scale.
macro_rules! check {
    ($projection:expr, $rows:expr, $tolerance:expr) => {
        for [latitude, longitude, easting, northing, convergence, scale] in $rows {
            let position = at(latitude, longitude);
            let grid = $projection.forward(position).unwrap();
            let error = (grid.easting - easting).hypot(grid.northing - northing);
            assert!(
                error <= $tolerance * scale,
                "{position:?} is {error:e} m off"
            );
            let error = gap(
                $projection
                    .inverse(Grid::new(easting, northing, 0.0))
                    .unwrap(),
                position,
            );
            assert!(
                error <= $tolerance,
                "{position:?} comes back {error:e} m off"
            );
            let distortion = $projection.distortion(position).unwrap();
            assert!(
                (distortion.scale / scale - 1.0).abs() <= $tolerance * 1e-5,
                "{position:?}: {distortion:?}"
            );
            assert!((distortion.convergence.degrees() - convergence).abs() <= $tolerance * 1e-3);
        }
    };
}

#[test]
fn matches_exact_projection() {
    let rows = [
        [0.0, 3.0, 333978.5569194604, 0.0, 0.0, 1.0009810615076733],
        [
            55.75,
            -1.4,
            -87874.5408124863,
            6179143.3236183105,
            -1.1572990657685638,
            0.999694716030051,
        ],
        [
            -33.5,
            7.9,
            734707.5297426151,
            -3734782.813008896,
            -4.379868703942922,
            1.006261866583492,
        ],
        [
            -33.5,
            8.1,
            753355.5553550667,
            -3736229.4294072175,
            -4.491784623699901,
            1.0066047224248276,
        ],
        [
            89.99,
            170.0,
            193.8769772993,
            9999064.474003185,
            170.00000014923916,
            0.9996000004590838,
        ],
        [
            20.0,
            35.0,
            3845527.419877693,
            2652698.674177204,
            13.499669431151478,
            1.1880191045169335,
        ],
        [
            -70.0,
            80.0,
            2241266.2361709666,
            -9594370.712005433,
            -79.3734618818647,
            1.0615839607423276,
        ],
        [
            80.0,
            -135.0,
            -789381.0590873508,
            10791383.514630228,
            -135.43845949021335,
            1.0072217232858793,
        ],
    ];
    check!(greenwich(), rows, 1e-8);
}

#[test]
fn the_series_is_refused_before_it_is_a_millimetre_off() {
    let rows = [
        [0.0, 67.15, 10244444.716272518, 0.0, 0.0, 2.625144366676975],
        [
            10.0,
            69.3,
            10212244.26503528,
            2981482.3557818285,
            25.51123547471674,
            2.599977543761839,
        ],
        [
            23.0,
            90.0,
            10110646.25389995,
            9997964.943020996,
            90.0,
            2.519356000310733,
        ],
    ];
    for [latitude, longitude, easting, northing, ..] in rows {
        let grid = greenwich().forward(at(latitude, longitude)).unwrap();
        assert!((grid.easting - easting).hypot(grid.northing - northing) < 1e-3);
        assert!(gap(greenwich().inverse(grid).unwrap(), at(latitude, longitude)) < 1e-3);
    }
    for position in [
        at(0.0, 67.2),
        at(0.0, 90.0),
        at(22.0, -90.0),
        at(0.0, 112.0),
    ] {
        assert!(greenwich().forward(position).is_err(), "{position:?}");
    }
}

#[test]
fn lambert_matches_geographiclib() {
    // GeographicLib puts the origin at the latitude of least scale.
    let origin = Origin::new(degrees(39.08674456013148), degrees(-96.0));
    let rows = [
        [39.0, -96.0, 0.0, -9577.4809905027, 0.0, 0.9945407813836474],
        [
            25.0,
            -75.0,
            2150245.9564410136,
            -1319072.3482312358,
            13.240421279162621,
            1.0233740735406465,
        ],
        [
            89.9,
            10.0,
            135457.6927063506,
            7761577.505139998,
            66.8326026472018,
            8.317088914421078,
        ],
        [
            -30.0,
            -100.0,
            -773106.920421988,
            -9732960.670732275,
            -2.521985005554785,
            2.003799459433861,
        ],
    ];
    check!(
        Lambert::two_parallels(WGS84, origin, [degrees(33.0), degrees(45.0)]).unwrap(),
        rows,
        1e-8
    );

    let origin = Origin::new(degrees(-1.0000005), degrees(20.0));
    let rows = [
        [
            -1.0,
            21.0,
            111302.6480485771,
            -16.8962233799,
            -0.0174524151626007,
            1.0,
        ],
        [
            5.0,
            -10.0,
            -3345106.7076713154,
            649383.1654783168,
            0.5235724548780198,
            1.005468075885133,
        ],
    ];
    let nearly_a_cylinder =
        Lambert::two_parallels(WGS84, origin, [degrees(-1.0), degrees(-1.000001)]).unwrap();
    check!(nearly_a_cylinder, rows, 1e-8);
}

#[test]
fn a_cone_may_have_its_origin_at_the_apex() {
    for side in [1.0, -1.0] {
        let origin = Origin::new(degrees(90.0 * side), degrees(4.0))
            .with_false_origin(Metres(1.5e5), Metres(5.4e6));
        let cone =
            Lambert::two_parallels(WGS84, origin, [degrees(51.0 * side), degrees(49.0 * side)])
                .unwrap();
        let apex = cone.forward(at(90.0 * side, 77.0)).unwrap();
        assert!((apex.easting - 1.5e5).hypot(apex.northing - 5.4e6) < 1e-8);
        assert_eq!(cone.inverse(apex).unwrap().latitude(), degrees(90.0 * side));
        assert!(cone.forward(at(-90.0 * side, 0.0)).is_err());
        assert!(
            cone.inverse(Grid::new(1.5e5, 5.4e6 + 1e6 * side, 0.0))
                .is_err()
        );
    }
}

#[test]
fn round_trips_close_on_every_instruction_set() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut given = vec![[0.0, 90.0], [10.0, 0.0]];
    given.extend((0..1_001).map(|_| [rng.f64().powi(3) * 35.0, rng.f64() * 100.0 - 10.0]));
    let cone = Lambert::one_parallel(WGS84, Origin::new(degrees(46.8), degrees(2.0))).unwrap();
    let zones = GaussKrugerZones::new(WGS84, ZoneWidth::SixDegrees).unwrap();
    macro_rules! closes {
        ($projection:expr) => {
            for set in InstructionSet::available() {
                let mut points = given.clone();
                $projection
                    .forward_batch(PlaneBatch::from(&mut points).with_instruction_set(set))
                    .unwrap();
                for (given, grid) in given.iter().zip(&points) {
                    let alone = $projection.forward(at(given[1], given[0])).unwrap();
                    assert!((alone.easting - grid[0]).hypot(alone.northing - grid[1]) < 1e-8);
                }
                $projection
                    .inverse_batch(PlaneBatch::from(&mut points).with_instruction_set(set))
                    .unwrap();
                for (given, back) in given.iter().zip(&points) {
                    let error = gap(at(given[1], given[0]), at(back[1], back[0]));
                    assert!(error < 1e-8, "{set}: {given:?} is {error:e} m off");
                }
            }
        };
    }
    closes!(greenwich());
    closes!(cone);
    closes!(zones);
}

#[test]
fn automatic_zones_agree_with_forced_ones() {
    let six = [
        (0.0, 1),
        (41.999_999_999, 7),
        (42.0, 8),
        (180.0, 31),
        (-180.0, 31),
        (-173.2, 32),
        (-1e-9, 60),
        (360.0, 1),
    ];
    let three = [
        (0.0, 120),
        (1.5, 1),
        (-1.5, 120),
        (-1.6, 119),
        (37.6, 13),
        (181.0, 60),
        (-359.0, 120),
    ];
    for (width, cases) in [
        (ZoneWidth::SixDegrees, &six[..]),
        (ZoneWidth::ThreeDegrees, &three[..]),
    ] {
        let zones = GaussKrugerZones::new(WGS84, width).unwrap();
        for &(longitude, number) in cases {
            let (position, zone) = (
                at(64.4, longitude),
                GaussKruger::new(WGS84, width, number).unwrap(),
            );
            assert_eq!(zones.zone_at(position), zone, "{longitude}");
            let (grid, plain) = (
                zones.forward(position).unwrap(),
                zone.without_prefix().forward(position).unwrap(),
            );
            assert!((grid.easting - plain.easting - 1e6 * f64::from(number)).abs() < 1e-8);
            assert!((grid.northing - plain.northing).abs() < 1e-8);
            assert!(zone.has_prefix() && !zone.without_prefix().has_prefix());
            let back = zones.inverse(grid).unwrap();
            assert!(gap(back, position) < 1e-8 && back.longitude().degrees().abs() <= 180.0);
            assert_eq!(zones.distortion(position), zone.distortion(position));
        }
    }
}

#[test]
fn utm_knows_norway_and_svalbard() {
    let cases = [
        (55.99, 5.0, "31 north"),
        (56.0, 3.0, "32 north"),
        (64.0, 5.0, "31 north"),
        (60.0, 2.99, "31 north"),
        (72.0, 8.9, "31 north"),
        (78.0, 9.0, "33 north"),
        (78.0, 21.0, "35 north"),
        (84.0, 41.9, "37 north"),
        (78.0, 42.0, "38 north"),
        (0.0, 180.0, "1 north"),
        (-0.1, -0.1, "30 south"),
        (-80.0, 285.0, "18 south"),
    ];
    for (latitude, longitude, name) in cases {
        assert_eq!(
            UtmZone::at(at(latitude, longitude)).unwrap().to_string(),
            name
        );
    }
    let south = Utm::new(WGS84, UtmZone::new(18, Hemisphere::South).unwrap()).unwrap();
    assert_eq!(
        south.forward(at(0.0, -75.0)).unwrap(),
        Grid::new(5e5, 1e7, 0.0)
    );
}

#[test]
fn errors_name_the_cause_and_the_remedy() {
    let origin = Origin::new(degrees(-90.0), Angle::ZERO);
    let zones = GaussKrugerZones::new(WGS84, ZoneWidth::SixDegrees).unwrap();
    let jupiter = Ellipsoid::from_flattening(Metres(7.1e7), 0.0625).unwrap();
    let messages = [
        GaussKruger::six_degree(WGS84, 61).unwrap_err().to_string(),
        TransverseMercator::new(WGS84, origin.with_scale(0.0))
            .unwrap_err()
            .to_string(),
        TransverseMercator::new(jupiter, origin)
            .unwrap_err()
            .to_string(),
        TransverseMercator::new(WGS84, Origin::new(degrees(91.0), Angle::ZERO))
            .unwrap_err()
            .to_string(),
        Lambert::one_parallel(WGS84, origin)
            .unwrap_err()
            .to_string(),
        Lambert::two_parallels(WGS84, origin, [degrees(10.0), degrees(-10.0)])
            .unwrap_err()
            .to_string(),
        Lambert::two_parallels(WGS84, origin, [degrees(10.0), degrees(20.0)])
            .unwrap_err()
            .to_string(),
        UtmZone::at(at(85.0, 0.0)).unwrap_err().to_string(),
        greenwich().forward(at(1.0, 80.0)).unwrap_err().to_string(),
        greenwich()
            .forward_batch(&mut [[0.0, 0.0], [39.0, 95.5]])
            .unwrap_err()
            .to_string(),
        greenwich()
            .inverse(Grid::new(32.4e6, 7e6, 0.0))
            .unwrap_err()
            .to_string(),
        zones
            .inverse(Grid::new(412_088.0, 6e6, 0.0))
            .unwrap_err()
            .to_string(),
        zones
            .inverse(Grid::new(7_412_088.0, 6e7, 0.0))
            .unwrap_err()
            .to_string(),
    ];
    insta::assert_snapshot!(messages.join("\n"));
}

#[cfg(feature = "serde")]
#[test]
fn deserialising_goes_through_the_constructor() {
    let zone = GaussKruger::three_degree(WGS84, 13)
        .unwrap()
        .without_prefix();
    let text = serde_json::to_string(&zone).unwrap();
    assert_eq!(serde_json::from_str::<GaussKruger>(&text).unwrap(), zone);
    assert!(serde_json::from_str::<GaussKruger>(&text.replace(":13", ":0")).is_err());
}

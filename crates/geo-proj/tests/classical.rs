//! The classical series against the main projections. docs/classical.md quotes the figures.

use geo_proj::classical::{
    KrasovskyPolynomials, LambertSeries, SeriesError, TransverseMercatorSeries,
};
use geo_proj::{
    Angle, Ellipsoid, GaussKruger, Geodetic, Grid, Hemisphere, Lambert, Metres, Origin,
    TransverseMercator, Utm, UtmZone,
};

fn position(latitude: f64, longitude: f64) -> Geodetic {
    Geodetic::from_degrees(latitude, longitude, 120.0).unwrap()
}

fn origin(latitude: f64, longitude: f64) -> Origin {
    Origin::new(
        Angle::from_degrees(latitude),
        Angle::from_degrees(longitude),
    )
}

/// Positions that cover a rectangle, edges included.
fn lattice([latitude, longitude]: [f64; 2], [north, east]: [f64; 2]) -> Vec<Geodetic> {
    let at = |i: i32, j: i32| {
        position(
            latitude + north * f64::from(i) / 42.0,
            longitude + east * f64::from(j) / 4.0,
        )
    };
    (-42..=42)
        .flat_map(|i| (-4..=4).map(move |j| at(i, j)))
        .collect()
}

/// The worst errors of a series, forward and inverse, in millimetres on the grid.
macro_rules! worst {
    ($series:expr, $positions:expr) => {{
        let series = $series.unwrap();
        let exact = |position| series.projection().forward(position).unwrap();
        $positions
            .into_iter()
            .fold([0.0f64; 2], |[forward, inverse], position| {
                let (expected, found) = (exact(position), series.forward(position).unwrap());
                assert!(
                    series.inverse(found).is_ok(),
                    "{position:?} does not come back"
                );
                let back = exact(series.inverse(expected).unwrap());
                [
                    forward.max(millimetres(found, expected)),
                    inverse.max(millimetres(back, expected)),
                ]
            })
    }};
}

fn millimetres(a: Grid, b: Grid) -> f64 {
    assert_eq!(a.height, b.height);
    1000.0 * (a.easting - b.easting).hypot(a.northing - b.northing)
}

/// The documented figures are the measured ones, rounded up by less than a tenth.
#[track_caller]
fn assert_pinned(measured: [f64; 2], documented: [f64; 2]) {
    let agrees = |n: usize| (0.9 * documented[n]..=documented[n]).contains(&measured[n]);
    assert!(
        agrees(0) && agrees(1),
        "{measured:?} mm, not {documented:?}"
    );
}

fn zone() -> GaussKruger {
    GaussKruger::six_degree(Ellipsoid::KRASOVSKY, 7).unwrap()
}

fn cone(parallel: f64) -> Lambert {
    let origin = origin(parallel, 170.0)
        .with_scale(0.9999)
        .with_false_origin(Metres(6e5), Metres(2e5));
    Lambert::one_parallel(Ellipsoid::KRASOVSKY, origin).unwrap()
}

#[test]
fn power_series_in_a_gauss_kruger_zone() {
    let positions = lattice([0.0, 39.0], [84.0, 3.5]);
    assert_pinned(
        worst!(TransverseMercatorSeries::new(zone()), positions),
        [0.037, 1.1],
    );
}

#[test]
fn power_series_with_a_scale_and_an_origin() {
    let utm = Utm::new(
        Ellipsoid::WGS84,
        UtmZone::new(60, Hemisphere::South).unwrap(),
    )
    .unwrap();
    let shifted = TransverseMercator::new(Ellipsoid::AIRY, origin(49.0, 177.0)).unwrap();
    for projection in [utm.into(), shifted] {
        let positions = lattice([0.0, 177.0], [84.0, 3.5]);
        assert_pinned(
            worst!(TransverseMercatorSeries::new(projection), positions),
            [0.037, 1.1],
        );
    }
}

#[test]
fn krasovsky_polynomials() {
    let positions = lattice([0.0, 39.0], [84.0, 3.5]);
    assert_pinned(
        worst!(KrasovskyPolynomials::new(zone()), positions),
        [0.22, 1.1],
    );
}

/// The worst errors over all parallels, within a share of the region's height.
fn lambert_errors(share: f64) -> [f64; 2] {
    let parallels = (1..=15).flat_map(|n| [5.0 * f64::from(n), -5.0 * f64::from(n)]);
    parallels.fold([0.0f64; 2], |so_far, parallel| {
        let reach = share * 3.0 / parallel.to_radians().tan().abs().max(1.0);
        let errors = worst!(
            LambertSeries::new(cone(parallel)),
            lattice([parallel, 170.0], [reach, 30.0])
        );
        [0, 1].map(|n| so_far[n].max(errors[n]))
    })
}

#[test]
fn lambert_series() {
    assert_pinned(lambert_errors(1.0), [3.9, 4.8]);
}

#[test]
fn lambert_series_in_the_middle_half() {
    assert_pinned(lambert_errors(0.5), [0.03, 0.072]);
}

#[test]
fn no_distant_grid_point_is_taken_for_a_near_one() {
    let (transverse, conic) = (
        TransverseMercatorSeries::new(zone()).unwrap(),
        LambertSeries::new(cone(50.0)).unwrap(),
    );
    let mut taken = [0; 2];
    let steps = || (-250..=250).map(|n| 1e5 * f64::from(n));
    for point in steps().flat_map(|e| steps().map(move |n| Grid::new(e, n, 0.0))) {
        if let Ok(found) = transverse.inverse(point) {
            assert!(millimetres(zone().forward(found).unwrap(), point) < 10.0);
            taken[0] += 1;
        }
        if let Ok(found) = conic.inverse(point) {
            assert!(millimetres(conic.projection().forward(found).unwrap(), point) < 10.0);
            taken[1] += 1;
        }
    }
    assert!(taken[0] > 500 && taken[1] > 100, "{taken:?}");
}

#[test]
fn refusals_name_the_cause_and_the_remedy() {
    let series = TransverseMercatorSeries::new(zone()).unwrap();
    let conic = LambertSeries::new(cone(60.0)).unwrap();
    let flat = Ellipsoid::from_flattening(Metres(6.4e6), 0.005).unwrap();
    let parallels = [40.0, 50.0].map(Angle::from_degrees);
    let secant = Lambert::two_parallels(Ellipsoid::WGS84, origin(45.0, 0.0), parallels).unwrap();
    let errors: [SeriesError; 13] = [
        series.forward(position(50.0, 42.501)).unwrap_err(),
        series.forward(position(-84.001, 39.0)).unwrap_err(),
        series
            .inverse(Grid::new(7_900_000.0, 0.0, 0.0))
            .unwrap_err(),
        series.inverse(Grid::new(f64::NAN, 0.0, 0.0)).unwrap_err(),
        conic.forward(position(61.74, 170.0)).unwrap_err(),
        conic.forward(position(60.0, -159.9)).unwrap_err(),
        conic.inverse(Grid::new(6e5, 4e5, 0.0)).unwrap_err(),
        conic
            .inverse(Grid::new(6e5, f64::INFINITY, 0.0))
            .unwrap_err(),
        TransverseMercatorSeries::new(GaussKruger::six_degree(flat, 7).unwrap()).unwrap_err(),
        KrasovskyPolynomials::new(GaussKruger::six_degree(Ellipsoid::PZ90, 7).unwrap())
            .unwrap_err(),
        LambertSeries::new(secant).unwrap_err(),
        LambertSeries::new(cone(4.9)).unwrap_err(),
        LambertSeries::new(cone(-75.1)).unwrap_err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n"));
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_series_is_checked_when_read() {
    let series = KrasovskyPolynomials::new(zone()).unwrap();
    let json = serde_json::to_string(&series).unwrap();
    assert_eq!(
        serde_json::from_str::<KrasovskyPolynomials>(&json).unwrap(),
        series
    );
    let other = json.replace("6378245", "6378137");
    assert!(serde_json::from_str::<KrasovskyPolynomials>(&other).is_err());
}

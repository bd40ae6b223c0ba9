//! B, L, H to X, Y, Z and back, and topocentric frames.

use geo_ellipsoid::{
    Batch, Cartesian, CoordinateError, Ellipsoid, Geodetic, InstructionSet, Metres,
    TopocentricFrame,
};

fn positions(count: usize, height: f64) -> Vec<[f64; 3]> {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut within = |limit: f64| (2.0 * rng.f64() - 1.0) * limit;
    let special =
        [90.0, -90.0, 0.0, 89.999_999_9, 1e-9, 45.0].map(|latitude| [-90.0, latitude, height]);
    let random = (0..count).map(|_| [within(180.0), within(90.0), height + within(5e3)]);
    special.into_iter().chain(random).collect()
}

fn worst_round_trip(ellipsoid: &Ellipsoid, height: f64, set: InstructionSet) -> f64 {
    let mut points = positions(2_001, height);
    ellipsoid.to_cartesian_batch(&mut points).unwrap();
    let start = points.clone();
    ellipsoid
        .to_geodetic_batch(Batch::interleaved(&mut points).with_instruction_set(set))
        .unwrap();
    ellipsoid
        .to_cartesian_batch(Batch::interleaved(&mut points).with_instruction_set(set))
        .unwrap();
    let gaps = start
        .iter()
        .zip(&points)
        .map(|(&a, &b)| (Cartesian::from(a) - b.into()).length().0);
    gaps.fold(0.0, f64::max)
}

#[test]
fn round_trip_closes_at_every_height() {
    for set in InstructionSet::available() {
        for (height, tolerance) in [
            (0.0, 1e-8),
            (4e5, 1e-8),
            (-6.3e6, 1e-8),
            (2.02e7, 5e-8),
            (3.5786e7, 5e-8),
        ] {
            let error = worst_round_trip(&Ellipsoid::WGS84, height, set);
            assert!(error <= tolerance, "{set}: {error:e} m at {height} m");
        }
        for flattening in [0.0, 0.065, 0.5] {
            let ellipsoid = Ellipsoid::from_flattening(Metres(6e6), flattening).unwrap();
            let error = worst_round_trip(&ellipsoid, 0.0, set);
            assert!(error <= 1e-8, "{set}: {error:e} m at f = {flattening}");
        }
    }
}

#[test]
fn matches_geographiclib() {
    // CartConvert 2.1.2
    let point = Ellipsoid::WGS84.to_cartesian(Geodetic::from_degrees(55.75, 37.6, 150.0).unwrap());
    assert!(
        (point - Cartesian::new(2_850_633.605_222, 2_195_283.407_865, 5_248_950.857_964))
            .length()
            .0
            < 1e-6
    );
}

#[test]
fn topocentric_matches_epsg_guidance_note_7_2() {
    let frame = TopocentricFrame::new(
        Ellipsoid::WGS84,
        Geodetic::from_degrees(55.0, 5.0, 200.0).unwrap(),
    );
    let point = Cartesian::new(3_771_793.968, 140_253.342, 5_124_304.349);
    let local = frame.forward(point).unwrap();
    for (got, expected) in
        local
            .to_array()
            .into_iter()
            .zip([-189_013.869, -128_642.040, -4_220.171])
    {
        assert!((got - expected).abs() < 1e-3);
    }
    assert!((frame.inverse(local).unwrap() - point).length().0 < 2e-9);
    let mut batch = [point.to_array()];
    frame.forward_batch(&mut batch).unwrap();
    assert_eq!(batch[0], local.to_array());
    frame.inverse_batch(&mut batch).unwrap();
    assert_eq!(batch[0], frame.inverse(local).unwrap().to_array());
}

#[test]
fn the_axis_has_exact_coordinates() {
    let b = Ellipsoid::BESSEL.semi_minor_axis().0;
    let pole = Ellipsoid::BESSEL
        .to_geodetic(Cartesian::new(0.0, 0.0, -b - 10.0))
        .unwrap();
    assert_eq!(
        [pole.latitude().degrees(), pole.longitude().degrees()],
        [-90.0, 0.0]
    );
    assert!((pole.height().0 - 10.0).abs() < 5e-9);
}

#[test]
fn bad_points_are_named_and_spoil_no_other() {
    let mut points = [
        [0.0, 95.5, 0.0],
        [0.0, 0.0, 1.0],
        [7e6, 1.0, 0.0],
        [1.0, 1.0, f64::NAN],
    ];
    let error = Ellipsoid::WGS84
        .to_cartesian_batch(&mut points)
        .unwrap_err();
    assert_eq!(points[1], [6_378_138.0, 0.0, 0.0]);
    let mut messages: Vec<_> = error
        .failures()
        .iter()
        .map(|(index, cause)| format!("{index}: {cause}"))
        .collect();
    for point in [[0.0; 3], [1e4, 0.0, 0.0], [f64::INFINITY, 0.0, 0.0]] {
        let error: CoordinateError = Ellipsoid::WGS84.to_geodetic(point.into()).unwrap_err();
        messages.push(error.to_string());
    }
    insta::assert_snapshot!(messages.join("\n"));
}

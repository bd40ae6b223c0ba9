//! Published examples, and the laws that every transformation obeys.

use geo_datum::Convention::{CoordinateFrame, PositionVector};
use geo_datum::*;

const SK42_TO_WGS84: HelmertParameters = HelmertParameters::from_published(
    CoordinateFrame,
    [23.57, -140.95, -79.8],
    [0.0, -0.35, -0.79],
    -0.22,
);

fn close(got: Cartesian, expected: [f64; 3], tolerance: f64) {
    assert!(
        (got - expected.into()).length().0 <= tolerance,
        "{got:?} is not {expected:?}"
    );
}

#[test]
fn matches_epsg_guidance_note_7_2() {
    for (convention, rz) in [(PositionVector, 0.554), (CoordinateFrame, -0.554)] {
        let parameters =
            HelmertParameters::from_published(convention, [0.0, 0.0, 4.5], [0.0, 0.0, rz], 0.219);
        let target = Helmert::small_angle(parameters)
            .unwrap()
            .forward(Cartesian::new(3657660.66, 255768.55, 5201382.11));
        close(target, [3657660.78, 255778.43, 5201387.75], 0.01);
    }
    let parameters = HelmertParameters::from_published(
        CoordinateFrame,
        [-270.933, 115.599, -360.226],
        [-5.266, -1.238, 2.381],
        -5.109,
    );
    let badekas = Helmert::small_angle(parameters)
        .unwrap()
        .about(Cartesian::new(2464351.59, -5783466.61, 974809.81))
        .unwrap();
    close(
        badekas.forward(Cartesian::new(2550408.96, -5749912.26, 1054891.11)),
        [2550138.45, -5749799.87, 1054530.82],
        0.015,
    );
}

#[test]
fn rates_match_the_gda2020_manual_in_either_convention() {
    for (convention, sign) in [(CoordinateFrame, 1.0), (PositionVector, -1.0)] {
        let rates = [0.00150379, 0.00118346, 0.00120716].map(|rate| sign * rate);
        let plate = TimeDependentHelmert::new(
            HelmertParameters::from_published(CoordinateFrame, [0.0; 3], [0.0; 3], 0.0),
            HelmertParameters::from_published(convention, [0.0; 3], rates, 0.0),
            Epoch(2020.0),
        );
        let target = plate.at(Epoch(2018.0)).unwrap().forward(Cartesian::new(
            -4052052.6588,
            4212835.9938,
            -2545104.6946,
        ));
        close(target, [-4052052.7373, 4212835.9835, -2545104.5867], 1e-4);
    }
}

fn examples() -> Vec<Helmert> {
    let large = HelmertParameters::from_published(
        CoordinateFrame,
        [1e3, -2e5, 3.0],
        [2e5, -1e5, 5e5],
        -4e5,
    );
    let sets = published::GOST_32453_2017
        .iter()
        .chain(published::GEM6)
        .map(|set| set.helmert());
    let pivot = Cartesian::new(3e6, 2e6, 5e6);
    let others = [
        Helmert::exact(large),
        Helmert::small_angle(large),
        Helmert::exact(large).unwrap().about(pivot),
    ];
    sets.chain(others.map(Result::unwrap)).collect()
}

#[test]
fn every_helmert_inverts_composes_and_changes_convention() {
    let source = Cartesian::new(2.8e6, 2.2e6, 5.2e6);
    for (helmert, next) in examples().into_iter().zip(examples().into_iter().rev()) {
        let target = helmert.forward(source);
        close(helmert.inverse(target), source.into(), 1e-8);
        assert_eq!(helmert.inverted().forward(target), helmert.inverse(target));
        close(
            helmert.then(next).forward(source),
            next.forward(target).into(),
            1e-8,
        );
        close(
            helmert.then(next).inverse(next.forward(target)),
            source.into(),
            1e-8,
        );

        let mut batch = [source.to_array()];
        helmert.forward_batch(&mut batch).unwrap();
        assert_eq!(batch[0], target.to_array());
        helmert.inverse_batch(&mut batch).unwrap();
        assert_eq!(batch[0], helmert.inverse(target).to_array());

        for convention in [PositionVector, CoordinateFrame] {
            let build = if helmert.form() == MatrixForm::Exact {
                Helmert::exact
            } else {
                Helmert::small_angle
            };
            let same = build(helmert.parameters_in(convention))
                .unwrap()
                .about(helmert.pivot())
                .unwrap();
            assert_eq!(same.parameters().convention(), convention);
            close(same.forward(source), target.into(), 1e-8);
        }
    }
}

#[test]
fn formulas_keep_their_errors() {
    let (krasovsky, wgs84) = (Ellipsoid::KRASOVSKY, Ellipsoid::WGS84);
    let translation = HelmertParameters::from_translation(SK42_TO_WGS84.translation());
    let mut rng = fastrand::Rng::with_seed(5);
    for (formula, parameters, errors) in [
        (Formula::DifferentialOnePass, SK42_TO_WGS84, 5e-3..2e-2),
        (Formula::DifferentialTwoPass, SK42_TO_WGS84, 0.0..5e-4),
        (Formula::Molodensky, translation, 5e-3..2e-2),
        (Formula::AbridgedMolodensky, translation, 5e-3..2e-2),
    ] {
        let shift = GeodeticShift::new(krasovsky, wgs84, parameters, formula).unwrap();
        let given: Vec<_> = (0..333)
            .map(|_| {
                [
                    20.0 + 170.0 * rng.f64(),
                    40.0 + 35.0 * rng.f64(),
                    500.0 * rng.f64(),
                ]
            })
            .collect();
        let (mut there, mut worst) = (given.clone(), 0f64);
        shift.forward_batch(&mut there).unwrap();
        let mut back = there.clone();
        shift.inverse_batch(&mut back).unwrap();
        for ((given, there), back) in given.into_iter().zip(there).zip(back) {
            let [given, there, back] =
                [given, there, back].map(|row| Geodetic::from_lon_lat_height(row).unwrap());
            assert_eq!(
                (shift.forward(given), shift.inverse(there)),
                (Ok(there), Ok(back))
            );
            close(
                krasovsky.to_cartesian(back),
                krasovsky.to_cartesian(given).into(),
                1e-8,
            );
            let exact = Helmert::small_angle(parameters)
                .unwrap()
                .forward(krasovsky.to_cartesian(given));
            worst = worst.max((wgs84.to_cartesian(there) - exact).length().0);
        }
        assert!(errors.contains(&worst), "{formula:?}: {worst} m");
    }
}

#[test]
fn errors_name_the_cause_and_the_remedy() {
    let shift = |formula| {
        GeodeticShift::new(
            Ellipsoid::KRASOVSKY,
            Ellipsoid::WGS84,
            SK42_TO_WGS84,
            formula,
        )
    };
    let scaled = |ppm| {
        Helmert::exact(HelmertParameters::from_published(
            PositionVector,
            [0.0; 3],
            [0.0; 3],
            ppm,
        ))
    };
    let polar = Geodetic::from_degrees(89.5, 0.0, 0.0).unwrap();
    let messages = [
        scaled(f64::NAN).unwrap_err().to_string(),
        scaled(-1e6).unwrap_err().to_string(),
        Affine::plane([[1.0, 2.0], [2.0, 4.0]], [0.0; 2])
            .unwrap_err()
            .to_string(),
        Affine::IDENTITY
            .forward_batch(&mut [[1.0, f64::INFINITY, 2.0]])
            .unwrap_err()
            .to_string(),
        TimeDependentHelmert::new(SK42_TO_WGS84, SK42_TO_WGS84, Epoch(2e3))
            .at(Epoch(24.5))
            .unwrap_err()
            .to_string(),
        shift(Formula::Molodensky).unwrap_err().to_string(),
        shift(Formula::DifferentialOnePass)
            .unwrap()
            .forward(polar)
            .unwrap_err()
            .to_string(),
    ];
    insta::assert_snapshot!(messages.join("\n"));
}

#[cfg(feature = "serde")]
#[test]
fn deserialising_keeps_the_invariants() {
    for helmert in examples() {
        assert_eq!(
            serde_json::from_str::<Helmert>(&serde_json::to_string(&helmert).unwrap()).unwrap(),
            helmert
        );
    }
    assert!(
        serde_json::from_str::<Affine>(
            r#"{"matrix":[[1,0,0],[0,1,0],[0,0,0]],"translation":[0,0,0]}"#
        )
        .is_err()
    );
}

#[cfg(feature = "nalgebra")]
#[test]
fn a_similarity_of_nalgebra_moves_points_alike() {
    use nalgebra::{Point3, Similarity3, Vector3};

    let theirs = Similarity3::new(
        Vector3::new(10.0, -20.0, 5.0),
        Vector3::new(0.3, -1.2, 2.0),
        1.5,
    );
    let (ours, point) = (
        Affine::try_from(theirs).unwrap(),
        Point3::new(3.0, 4.0, -7.0),
    );
    close(ours.forward(point.into()), (theirs * point).into(), 1e-13);
    let again = Similarity3::try_from(ours).unwrap();
    close((again * point).into(), (theirs * point).into(), 1e-13);

    let mirror = Affine::plane([[0.0, 1.0], [1.0, 0.0]], [0.0; 2]).unwrap();
    assert_eq!(
        Similarity3::try_from(mirror),
        Err(DefinitionError::NotASimilarity)
    );
}

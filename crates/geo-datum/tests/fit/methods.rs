//! The papers' estimators.

use geo_datum::fit::*;
use geo_datum::*;

use crate::networks::*;

fn any_rotation() -> impl Iterator<Item = Method> {
    Model::Helmert
        .methods()
        .iter()
        .copied()
        .filter(|&method| method != Method::Differential)
}

fn by(method: Method) -> Estimator {
    Estimator::new(Model::Helmert).with_method(method)
}

#[test]
fn rinners_example_gives_the_published_solution() {
    let matrix = [
        [0.95857914, -0.16421117, -0.23272454],
        [0.18680220, 0.97925947, 0.07845908],
        [0.21501386, -0.11868268, 0.96937271],
    ];
    for method in any_rotation() {
        let fit = by(method).solve(&rinner()).unwrap();
        let (elements, metres) = match method {
            Method::Quaternion | Method::RinnerOriginal => (2e-6, 0.01),
            _ => (3e-8, 0.002),
        };
        let scale = fit.helmert(PV).unwrap().parameters().scale().factor();
        close(&[scale], &[0.24999965], elements);
        close(
            fit.transform()
                .matrix()
                .map(|row| row.map(|value| value / scale))
                .as_flattened(),
            matrix.as_flattened(),
            elements,
        );
        close(
            &fit.transform().translation().to_array(),
            &[3155.741, -2731.908, -1409.117],
            metres,
        );
        assert_eq!((fit.method(), fit.dof()), (method, 5));
        let iterative = matches!(
            method,
            Method::Newton | Method::NewtonFixed | Method::Photogrammetric | Method::Complex
        );
        assert_eq!(
            fit.iterations()
                .is_some_and(|count| (1..=8).contains(&count)),
            iterative,
            "{method}: {:?}",
            fit.iterations()
        );
    }
    close(
        &[volume_ratio(&rinner()).unwrap()],
        &[0.25f64.powi(3)],
        1e-6,
    );
}

#[test]
fn every_method_takes_any_rotation_three_points_and_mirrors() {
    let mut random = Random::seeded(1);
    let triangle = [[0.0, 0.0, 0.0], [100.0, 0.0, 0.0], [0.0, 80.0, 0.0]].map(Cartesian::from);
    for rotation in random.rotations() {
        let truth = stretched(rotation, [0.2 + 4.0 * random.0.f64(); 3]);
        let cloud = random.cloud(6, [500.0; 3]);
        for (sources, truth, mirrored) in [
            (&cloud[..], truth, false),
            (&triangle, truth, false),
            (&cloud, swap_xy().then(truth), true),
        ] {
            let pairs = random.pairs(sources, &truth, 0.0);
            assert_eq!(
                volume_ratio(&pairs).map(|q| q < 0.0),
                (sources.len() > 3).then_some(mirrored)
            );
            for method in any_rotation() {
                let fit = by(method)
                    .solve(&pairs)
                    .unwrap_or_else(|error| panic!("{method}, {rotation:?}: {error}"));
                assert!(worst(&fit, &truth, &cloud) < 1e-7, "{method}, {rotation:?}");
                assert_eq!(fit.mirrored(), mirrored);
                assert!(fit.points().iter().all(|point| !point.suspect));
                for convention in [PV, Convention::CoordinateFrame] {
                    assert!(worst(&fit, fit.helmert(convention).unwrap().affine(), &cloud) < 1e-8);
                    assert!(
                        fit.covariance(convention)
                            .unwrap()
                            .sigmas()
                            .iter()
                            .all(|sigma| sigma.is_finite())
                    );
                }
            }
        }
    }
}

#[test]
fn iterative_methods_reach_the_least_squares_fit_of_noisy_points() {
    let mut random = Random::seeded(2);
    for rotation in random.rotations() {
        let sources = random.cloud(7, [500.0, 300.0, 2.0]);
        let pairs = random.pairs(&sources, &stretched(rotation, [1.5; 3]), 1.0);
        let best = by(Method::Svd).solve(&pairs).unwrap();
        for (method, tolerance) in [
            (Method::Newton, 1e-7),
            (Method::Photogrammetric, 1e-7),
            (Method::Complex, 1e-7),
            (Method::NewtonFixed, 0.05),
        ] {
            assert!(
                worst(
                    &by(method).solve(&pairs).unwrap(),
                    best.transform(),
                    &sources
                ) < tolerance,
                "{method}"
            );
        }
    }
}

#[test]
fn newton_takes_start_values_and_fails_from_hopeless_ones() {
    let start = |rz| {
        Helmert::exact(HelmertParameters::from_published(
            PV,
            [10.0; 3],
            [0.0, 0.0, rz],
            -7e5,
        ))
        .unwrap()
    };
    let (near, best) = (
        by(Method::Newton)
            .with_start(start(0.0))
            .solve(&rinner())
            .unwrap(),
        by(Method::Newton).solve(&rinner()).unwrap(),
    );
    close(&values(&near), &values(&best), 1e-6);
    assert!(near.iterations() > best.iterations());
    assert!(
        by(Method::NewtonFixed)
            .with_start(start(6e5))
            .solve(&rinner())
            .is_err()
    );
}

#[test]
fn the_quaternion_method_uses_its_three_points_and_no_other() {
    let exact = |source: [f64; 3]| Pair::new(source, [-source[1], source[0], source[2]]);
    let mut pairs = [
        [0.0, 0.0, 0.0],
        [900.0, 0.0, 0.0],
        [0.0, 700.0, 0.0],
        [300.0, 200.0, 50.0],
    ]
    .map(exact);
    pairs[3] = displaced(&pairs[3], Cartesian::new(0.4, 0.0, 0.0));
    let misses = |method| {
        let fit = by(method).solve(&pairs).unwrap();
        fit.points()
            .iter()
            .map(|point| point.residual.length().0)
            .collect::<Vec<_>>()
    };
    close(&misses(Method::Quaternion), &[0.0, 0.0, 0.0, 0.4], 1e-10);
    assert!(misses(Method::Svd)[0] > 0.05);
}

#[test]
fn the_method_of_differences_fits_the_steps_from_point_to_point() {
    let mut pairs = [
        [0.0, 0.0, 0.0],
        [10.0, 0.0, 0.0],
        [10.0, 10.0, 0.0],
        [0.0, 10.0, 0.0],
    ]
    .map(|corner| Pair::new(corner, corner));
    pairs[2] = displaced(&pairs[2], Cartesian::new(0.4, 0.0, 0.0));
    let first_row = |method| {
        Estimator::new(Model::Affine2d)
            .with_method(method)
            .solve(&pairs)
            .unwrap()
            .transform()
            .matrix()[0]
    };
    // By hand: only one step goes north, and it has the whole error; least squares halves it.
    close(&first_row(Method::Differences), &[1.02, 0.04, 0.0], 1e-12);
    close(&first_row(Method::LeastSquares), &[1.02, 0.02, 0.0], 1e-12);
}

#[test]
fn the_scale_comes_from_the_distances() {
    // The six lines of Rinner's points, in numpy.
    for (rule, scale) in [
        (DistanceScale::Mean, 0.249_999_637_123_7),
        (DistanceScale::Weighted, 0.249_999_643_563_5),
        (DistanceScale::Unit, 1.0),
    ] {
        let fit = by(Method::Schut)
            .with_distance_scale(rule)
            .solve(&rinner())
            .unwrap();
        close(&[Ppm(values(&fit)[6]).factor()], &[scale], 1e-12);
    }
}

#[test]
fn two_points_give_the_rotation_about_a_common_origin() {
    let source = [Cartesian::new(5.0, 0.0, 0.0), Cartesian::new(1.0, 2.0, 0.0)];
    for rotation in Random::seeded(3).rotations() {
        let target = source.map(|point| rotation.forward(point.into()).into());
        close(
            rotation_from_two_points(source, target)
                .unwrap()
                .matrix()
                .as_flattened(),
            rotation.matrix().as_flattened(),
            1e-14,
        );
    }
    assert!(rotation_from_two_points([source[0]; 2], source).is_err());
}

#[test]
fn the_differential_method_recovers_a_datum_shift_and_its_ellipsoid() {
    let mut random = Random::seeded(4);
    let sources = random.site(12, 50.0);
    let pairs = random.pairs(&sources, &datum_shift(), 0.0);
    let differential =
        by(Method::Differential).with_ellipsoids(Ellipsoid::KRASOVSKY, Ellipsoid::WGS84);
    close(
        &values(&differential.solve(&pairs).unwrap()),
        &DATUM_SHIFT,
        1e-5,
    );

    // The target's B, L and H are those of WGS 84, but come labelled as Krasovsky's.
    let relabel = |pair: &Pair| {
        Pair::new(
            pair.source(),
            Ellipsoid::KRASOVSKY.to_cartesian(Ellipsoid::WGS84.to_geodetic(pair.target()).unwrap()),
        )
    };
    let pairs: Vec<_> = random
        .pairs(&sources, &datum_shift(), 0.003)
        .iter()
        .map(relabel)
        .collect();
    let unknown = differential
        .with_ellipsoids(Ellipsoid::KRASOVSKY, Ellipsoid::KRASOVSKY)
        .solve_target_ellipsoid();
    assert_eq!(
        unknown.solve(&pairs).unwrap_err(),
        FitError::EllipsoidInseparable
    );
    let fit = unknown
        .fix(PV, [(Parameter::Scale, -0.22)])
        .solve(&pairs)
        .unwrap();
    let found = fit.target_ellipsoid().unwrap();
    assert!(
        (found.delta_a.value + 108.0).abs() < 3.0 * found.delta_a.sigma.unwrap()
            && found.delta_a.sigma < Some(0.1)
    );
    close(
        &[found.ellipsoid.semi_minor_axis().0],
        &[6_356_752.314],
        0.2,
    );
    assert_eq!(fit.dof(), 36 - 8);
    assert!((0..6).all(|i| (values(&fit)[i] - DATUM_SHIFT[i]).abs() < 3.0 * sigmas(&fit)[i]));
}

#[test]
fn the_closing_check_can_fail_only_with_known_heights() {
    let points = Random::seeded(5).site(10, 40.0);
    let heights: Vec<_> = points
        .iter()
        .map(|&point| Ellipsoid::KRASOVSKY.to_geodetic(point).unwrap().height())
        .collect();
    let axes = |check: Result<ClosingCheck, _>| {
        check
            .map(|check| [check.semi_major_axis.value, check.semi_minor_axis.value])
            .unwrap()
    };
    let wrong: Vec<_> = points
        .iter()
        .map(|point| point.to_array().map(|value| value * 1.00001).into())
        .collect();
    let krasovsky = [6_378_245.0, 6_356_863.018_773];
    close(
        &axes(ClosingCheck::with_computed_heights(
            &Ellipsoid::KRASOVSKY,
            &wrong,
        )),
        &krasovsky,
        1e-6,
    );
    close(
        &axes(ClosingCheck::with_known_heights(
            &Ellipsoid::KRASOVSKY,
            &points,
            &heights,
        )),
        &krasovsky,
        1e-6,
    );
    close(
        &axes(ClosingCheck::with_known_heights(
            &Ellipsoid::KRASOVSKY,
            &wrong,
            &heights,
        )),
        &krasovsky.map(|axis| axis * 1.00001),
        0.01,
    );
}

#[test]
fn the_small_angle_matrix_costs_what_the_1976_article_says() {
    // A turn about z alone stretches the equator by half the angle squared.
    let sources = [[6.4e6, 0.0, 0.0], [0.0, 6.4e6, 0.0], [0.0, 0.0, 6.4e6]].map(Cartesian::from);
    let angle = 60f64 / 206_264.806;
    let pairs = Random::seeded(6).pairs(
        &sources,
        &stretched(Rotation::from_rotation_vector([0.0, 0.0, angle]), [1.0; 3]),
        0.0,
    );
    close(
        &[by(Method::Svd)
            .solve(&pairs)
            .unwrap()
            .small_angle_cost(PV, sources)
            .unwrap()
            .0],
        &[6.4e6 * angle * angle / 2.0],
        1e-6,
    );
}

#[test]
fn newton_with_kept_derivatives_says_when_it_misses_the_minimum() {
    let mut random = Random::seeded(20);
    let helmert = Estimator::new(Model::Helmert);
    let mut missed = 0;
    for noise in [[0.0; 20], [0.01; 20], [15.0; 20]].concat() {
        let sources = random.cloud(8, [100.0; 3]);
        let pairs = random.pairs(&sources, &Affine::IDENTITY, noise);
        let Ok(fit) = helmert
            .clone()
            .with_method(Method::NewtonFixed)
            .solve(&pairs)
        else {
            assert!(noise > 1.0);
            continue;
        };
        let warned = |warning| matches!(warning, &FitWarning::NotLeastSquares { .. });
        let warned = fit.warnings().iter().any(warned);
        let least = helmert.solve(&pairs).unwrap().sigma0().unwrap();
        let misses = fit.sigma0().unwrap() > 1.001 * least + 1e-9;
        assert!(if misses {
            warned
        } else {
            !warned || noise > 1.0
        });
        missed += usize::from(misses);
    }
    assert!(missed > 0);
}

//! The models, with weights, fixed parameters and unknown heights.

use geo_datum::fit::*;
use geo_datum::*;

use crate::networks::*;

/// A transformation of each model's own kind.
fn truth_of(model: Model) -> Affine {
    let (turn, flat) = (
        Rotation::from_rotation_vector([2.0, -1.0, 0.5]),
        Rotation::from_rotation_vector([0.0, 0.0, 2.5]),
    );
    let shear = Affine::plane([[1.0, 0.1], [0.02, 0.9]], [0.0; 2]).unwrap();
    let truth = match model {
        Model::Translation | Model::Translation2d => stretched(Rotation::IDENTITY, [1.0; 3]),
        Model::Rigid => stretched(turn, [1.0; 3]),
        Model::Helmert => stretched(turn, [1.7; 3]),
        Model::Affine9 => stretched(turn, [2.1, 0.9, 1.02]),
        Model::Affine12 => shear.then(stretched(turn, [1.1, 0.9, 1.02])),
        Model::Rigid2d => stretched(flat, [1.0; 3]),
        Model::Helmert2d => stretched(flat, [1.7, 1.7, 1.0]),
        Model::Affine2d => shear.then(stretched(flat, [1.0; 3])),
        _ => Helmert::small_angle(HelmertParameters::from_published(
            PV,
            [9.0; 3],
            [900.0, -500.0, 70.0],
            40.0,
        ))
        .unwrap()
        .into(),
    };
    let level = Affine::new(
        Affine::IDENTITY.matrix(),
        Cartesian::new(0.0, 0.0, -truth.translation().z),
    )
    .unwrap();
    if model.dimension() == 2 {
        truth.then(level)
    } else {
        truth
    }
}

#[test]
fn every_model_recovers_its_own_kind_and_is_chosen_for_it() {
    let mut random = Random::seeded(1);
    for &model in Model::ALL {
        let (sources, truth) = (random.cloud(9, [500.0; 3]), truth_of(model));
        let pairs = random.pairs(&sources, &truth, 0.0);
        for &method in model.methods().iter().filter(|_| model != Model::Helmert) {
            let fit = Estimator::new(model)
                .with_method(method)
                .solve(&pairs)
                .unwrap();
            assert!(worst(&fit, &truth, &sources) < 1e-8, "{model} by {method}");
            assert_eq!(fit.dof(), 9 * model.dimension() - model.parameters().len());
            assert!(
                fit.helmert(Convention::CoordinateFrame)
                    .is_none_or(|helmert| worst(&fit, helmert.affine(), &sources) < 1e-8)
            );
        }
        if !matches!(model, Model::BursaWolf | Model::MolodenskyBadekas) {
            for pairs in [pairs, random.pairs(&sources, &truth, 0.01)] {
                assert_eq!(
                    Estimator::new(model)
                        .choose_model()
                        .with_alpha(0.001)
                        .solve(&pairs)
                        .unwrap()
                        .model(),
                    model
                );
            }
        }
    }
}

#[test]
fn every_model_with_a_rotation_finds_a_mirror() {
    let mut random = Random::seeded(2);
    for model in [
        Model::Rigid,
        Model::Affine9,
        Model::Affine12,
        Model::Rigid2d,
        Model::Helmert2d,
        Model::Affine2d,
    ] {
        let (sources, truth) = (random.cloud(7, [500.0; 3]), swap_xy().then(truth_of(model)));
        let fit = Estimator::new(model)
            .solve(&random.pairs(&sources, &truth, 0.01))
            .unwrap();
        assert!(
            worst(&fit, &truth, &sources) < 0.05 && fit.warnings().contains(&FitWarning::Mirrored),
            "{model}"
        );
    }
}

#[test]
fn noise_in_a_flat_network_is_no_mirror() {
    let mut random = Random::seeded(3);
    for count in [4, 6, 3_000] {
        for _ in 0..20 {
            let sources = random.cloud(count, [500.0, 500.0, 0.0]);
            let noisy = |source: &Cartesian| {
                Pair::new(
                    *source + random.noise([0.02; 3]),
                    *source + random.noise([0.02; 3]),
                )
            };
            assert!(
                !Estimator::new(Model::Helmert)
                    .solve(&sources.iter().map(noisy).collect::<Vec<_>>())
                    .unwrap()
                    .mirrored()
            );
        }
    }
}

#[test]
fn errors_in_both_systems_match_an_adjustment_of_all_coordinates() {
    // Source, its sigmas, target, its sigmas. The answers are numpy's, with all 22 unknowns.
    let rows = [
        [
            [2.4, 90.1, -71.2],
            [0.7, 1.4, 1.7],
            [407.8, -140.6, -51.0],
            [1.3, 1.6, 0.7],
        ],
        [
            [89.7, -37.6, -15.3],
            [1.4, 1.9, 0.6],
            [509.7, -103.0, 132.4],
            [1.7, 1.5, 1.7],
        ],
        [
            [65.5, -18.2, 9.9],
            [1.3, 1.2, 0.6],
            [491.4, -148.3, 125.2],
            [0.8, 1.7, 0.8],
        ],
        [
            [-94.5, 50.7, 7.6],
            [1.5, 1.8, 1.4],
            [473.1, -298.6, -49.5],
            [0.6, 1.8, 1.8],
        ],
        [
            [-34.1, 57.7, -39.4],
            [0.9, 1.8, 1.3],
            [453.4, -198.7, -39.7],
            [1.8, 1.2, 0.9],
        ],
    ];
    let pairs = rows.map(|[source, source_sigmas, target, target_sigmas]| {
        Pair::new(source, target)
            .with_accuracy(Side::Source, Accuracy::Sigmas(source_sigmas.map(Metres)))
            .with_accuracy(Side::Target, Accuracy::Sigmas(target_sigmas.map(Metres)))
    });
    for method in [Method::Svd, Method::Schut] {
        let fit = Estimator::new(Model::Helmert)
            .with_method(method)
            .solve(&pairs)
            .unwrap();
        close(
            &values(&fit),
            &[
                498.48369,
                -200.75146,
                51.084105,
                171907.388107,
                -42655.312816,
                391388.450066,
                308130.488073,
            ],
            1e-5,
        );
        close(
            &sigmas(&fit),
            &[
                0.58849, 0.51332, 0.53545, 1004.56679, 1876.53278, 1081.19415, 5654.46643,
            ],
            1e-4,
        );
        close(&[fit.sigma0().unwrap()], &[0.4954502373], 1e-9);
        assert!(fit.has_sigmas() && fit.global_test().is_some());
    }
}

#[test]
fn a_weight_of_two_counts_as_the_point_twice() {
    let mut random = Random::seeded(4);
    let sources = random.cloud(6, [500.0; 3]);
    for &model in Model::ALL {
        let mut twice = random.pairs(&sources, &truth_of(model), 0.1);
        let mut weighted = twice.clone();
        weighted[0] = weighted[0]
            .clone()
            .with_accuracy(Side::Target, Accuracy::Weight(2.0));
        twice.push(twice[0].clone());
        let [twice, weighted] =
            [twice, weighted].map(|pairs| Estimator::new(model).solve(&pairs).unwrap());
        assert!(
            worst(&weighted, twice.transform(), &sources) < 1e-8,
            "{model}"
        );
    }
}

#[test]
fn any_parameter_can_be_fixed() {
    let mut random = Random::seeded(5);
    let sources = random.cloud(8, [500.0; 3]);
    for &model in Model::ALL {
        let pairs = random.pairs(&sources, &truth_of(model), 0.01);
        let free = Estimator::new(model).solve(&pairs).unwrap();
        let squares = |fit: &Fit| fit.sigma0().unwrap().powi(2) * fit.dof() as f64;
        for convention in [PV, Convention::CoordinateFrame] {
            for (parameter, estimate) in free.parameters(convention) {
                // Two standard deviations off, the sum of squares grows by four variances.
                let value = estimate.value + 2.0 * estimate.sigma.unwrap();
                let fit = Estimator::new(model)
                    .fix(convention, [(parameter, value)])
                    .solve(&pairs)
                    .unwrap();
                assert_eq!(
                    fit.parameter(parameter, convention),
                    Some(Estimate::new(value, Some(0.0), parameter.unit()))
                );
                assert_eq!(fit.dof(), free.dof() + 1);
                close(
                    &[(squares(&fit) - squares(&free)) / free.sigma0().unwrap().powi(2)],
                    &[4.0],
                    1e-3,
                );
            }
        }
    }
}

#[test]
fn fixed_parameters_let_fewer_points_do() {
    let mut random = Random::seeded(6);
    let (sources, truth) = (
        random.cloud(5, [500.0; 3]),
        stretched(Rotation::from_rotation_vector([0.0, 0.0, 2.9]), [1.2; 3]),
    );
    let level =
        Estimator::new(Model::Helmert).fix(PV, [(Parameter::Rx, 0.0), (Parameter::Ry, 0.0)]);
    assert!(
        worst(
            &level
                .solve(&random.pairs(&sources[..2], &truth, 0.0))
                .unwrap(),
            &truth,
            &sources
        ) < 1e-7
    );

    let site = random.site(6, 0.5);
    let pairs = random.pairs(&site, &datum_shift(), 0.02);
    let shifts_only = [
        Parameter::Rx,
        Parameter::Ry,
        Parameter::Rz,
        Parameter::Scale,
    ]
    .map(|parameter| (parameter, 0.0));
    let [fixed, translation] = [
        Estimator::new(Model::Helmert).fix(PV, shifts_only),
        Estimator::new(Model::Translation),
    ]
    .map(|how| how.solve(&pairs).unwrap());
    close(&values(&fixed)[..3], &values(&translation), 1e-7);
    close(&sigmas(&fixed)[..3], &sigmas(&translation), 1e-9);
}

#[test]
fn angles_can_be_fixed_at_any_size() {
    use Parameter::{Rx, Ry, Rz};
    let mut random = Random::seeded(10);
    let sources = random.cloud(6, [500.0; 3]);
    let cases: [([f64; 3], &[Parameter]); 6] = [
        ([0.0, 180.0, 20.0], &[Rx]),
        ([0.0, 180.0, 20.0], &[Rx, Ry]),
        ([40.0, -127.0, 180.0], &[Ry]),
        ([40.0, 150.0, -180.0], &[Rx, Rz]),
        ([180.0, 10.0, 270.0], &[Rx, Rz]),
        ([10.0, 90.0, 1.0], &[Rx, Ry, Rz]),
    ];
    for convention in [PV, Convention::CoordinateFrame] {
        for (degrees, fixed) in cases {
            let angles = degrees.map(|angle| angle * 3600.0);
            let parameters = HelmertParameters::from_published(convention, [7.0; 3], angles, 50.0);
            let truth = Helmert::exact(parameters).unwrap().into();
            let values = [Rx, Ry, Rz].into_iter().zip(angles);
            let fit = Estimator::new(Model::Helmert)
                .fix(convention, values.filter(|value| fixed.contains(&value.0)))
                .solve(&random.pairs(&sources, &truth, 0.0))
                .unwrap();
            assert!(worst(&fit, &truth, &sources) < 1e-8, "{degrees:?}");
            let retyped = fit.helmert(convention).unwrap().into();
            assert!(worst(&fit, &retyped, &sources) < 1e-8, "{degrees:?}");
        }
    }
}

#[test]
fn a_flat_network_that_is_held_level_shows_its_mirror() {
    let mut random = Random::seeded(11);
    let level =
        Estimator::new(Model::Helmert).fix(PV, [(Parameter::Rx, 0.0), (Parameter::Ry, 0.0)]);
    let turned = stretched(Rotation::from_rotation_vector([0.0, 0.0, 0.7]), [1.0; 3]);
    for count in [3, 4, 9] {
        for truth in [turned, swap_xy().then(turned)] {
            let sources = random.cloud(count, [500.0, 500.0, 0.0]);
            let fit = level.solve(&random.pairs(&sources, &truth, 0.01)).unwrap();
            assert!(worst(&fit, &truth, &sources) < 0.05);
        }
    }
}

#[test]
fn points_held_by_huge_weights_leave_the_layout_as_it_is() {
    let mut random = Random::seeded(12);
    let truth = swap_xy().then(truth_of(Model::Helmert));
    for (held, tiny) in [(1, 1e-5), (2, 1e-5), (1, 1e-10), (2, 1e-10)] {
        let sources = random.cloud(8, [500.0; 3]);
        let observe = |(index, &source): (usize, &Cartesian)| {
            let sigma = if index < held { tiny } else { 0.02 };
            Pair::new(source, truth.forward(source) + random.noise([sigma; 3]))
                .with_accuracy(Side::Target, Accuracy::sigma(Metres(sigma)))
        };
        let pairs: Vec<_> = sources.iter().enumerate().map(observe).collect();
        let fit = Estimator::new(Model::Helmert).solve(&pairs).unwrap();
        assert!(worst(&fit, &truth, &sources) < 0.06);
        assert!(worst(&fit, &truth, &sources[..held]) < 10.0 * tiny + 1e-9);
        let collinear = |warning| matches!(warning, &FitWarning::NearlyCollinear { .. });
        assert!(!fit.warnings().iter().any(collinear));
    }
}

/// Loses the heights of all but the first `kept` points on one side.
fn without_heights(pairs: &[Pair], kept: usize, side: Side) -> Vec<Pair> {
    let ellipsoids = [Ellipsoid::KRASOVSKY, Ellipsoid::WGS84];
    let lose = |pair: &Pair| {
        let (mut points, index) = (
            [pair.source(), pair.target()],
            usize::from(side == Side::Target),
        );
        let [longitude, latitude, _] = ellipsoids[index]
            .to_geodetic(points[index])
            .unwrap()
            .to_lon_lat_height();
        let guess = ellipsoids[1 - index]
            .to_geodetic(points[1 - index])
            .unwrap()
            .height()
            .0;
        let [low, high] = [guess, guess + 1e3].map(|height| {
            ellipsoids[index]
                .to_cartesian(Geodetic::from_degrees(latitude, longitude, height).unwrap())
        });
        points[index] = low;
        Pair::new(points[0], points[1]).with_unknown_height(side, high - low)
    };
    pairs[..kept]
        .iter()
        .cloned()
        .chain(pairs[kept..].iter().map(lose))
        .collect()
}

#[test]
fn an_unknown_height_gives_two_exact_equations() {
    let mut random = Random::seeded(7);
    let sources = random.site(10, 10.0);
    let pairs = random.pairs(&sources, &datum_shift(), 0.0);
    for side in [Side::Source, Side::Target] {
        for (kept, tolerance) in [(4, 1e-7), (1, 1e-6), (0, 1e-2)] {
            let fit = Estimator::new(Model::Helmert)
                .solve(&without_heights(&pairs, kept, side))
                .unwrap();
            assert!(
                worst(&fit, &datum_shift(), &sources) < tolerance,
                "{side}, {kept}"
            );
            assert_eq!(fit.dof(), 20 + kept - 7);
            assert_eq!(
                fit.points()
                    .iter()
                    .filter(|point| point.horizontal_only)
                    .count(),
                10 - kept
            );
        }
    }
}

#[test]
fn a_small_site_without_heights_is_held_level() {
    let mut random = Random::seeded(8);
    for kept in [0, 1, 2] {
        let sources = random.site(8, 0.03);
        let pairs = random.pairs(&sources, &datum_shift(), 0.1);
        let fit = Estimator::new(Model::Helmert)
            .solve(&without_heights(&pairs, kept, Side::Target))
            .unwrap();
        assert!(
            worst(&fit, &datum_shift(), &sources) < if kept == 0 { 10.0 } else { 1.0 },
            "{kept}"
        );
        let told = |warning: &FitWarning| matches!(warning, FitWarning::FewHeights { count, held_tilt: true, held_level, .. } if *count == kept && *held_level == (kept == 0));
        assert!(fit.warnings().iter().any(told), "{:?}", fit.warnings());
    }
}

#[test]
fn a_sigma0_that_is_small_by_chance_seldom_frees_the_level() {
    let mut random = Random::seeded(13);
    let astray = |_: &usize| {
        let sources = random.site(4, 1.0);
        let pairs = random.pairs(&sources, &datum_shift(), 0.03);
        let fit = Estimator::new(Model::Helmert).solve(&without_heights(&pairs, 0, Side::Source));
        worst(&fit.unwrap(), &datum_shift(), &sources) > 300.0
    };
    let count = (0..500).filter(astray).count();
    assert!(count <= 5, "{count} of 500");
}

#[test]
fn the_guess_at_an_unknown_height_has_no_effect() {
    let mut random = Random::seeded(15);
    let sources = random.cloud(8, [500.0; 3]);
    let pairs = random.pairs(&sources, &truth_of(Model::Helmert), 0.1);
    let [near, far] = [0.0, 300.0].map(|error| {
        let (mut pairs, up) = (pairs.clone(), Cartesian::new(0.0, 0.0, 1.0));
        for pair in &mut pairs[4..] {
            *pair = Pair::new(
                pair.source() + Cartesian::new(0.0, 0.0, error),
                pair.target(),
            )
            .with_unknown_height(Side::Source, up);
        }
        Estimator::new(Model::Helmert).solve(&pairs).unwrap()
    });
    assert!(worst(&far, near.transform(), &sources) < 1e-7);
    close(&sigmas(&far), &sigmas(&near), 1e-6);
}

#[test]
fn a_fixed_angle_changes_its_sign_with_the_convention() {
    let mut random = Random::seeded(16);
    let sources = random.cloud(5, [500.0; 3]);
    let pairs = random.pairs(&sources, &datum_shift(), 0.01);
    for model in [Model::BursaWolf, Model::Helmert2d] {
        let fit = Estimator::new(model)
            .fix(PV, [(Parameter::Rz, 0.79)])
            .solve(&pairs)
            .unwrap();
        let other = fit
            .parameter(Parameter::Rz, Convention::CoordinateFrame)
            .unwrap();
        assert_eq!((other.value, other.sigma), (-0.79, Some(0.0)));
    }
}

#[test]
fn a_robust_fit_keeps_the_few_points_that_have_heights() {
    let mut random = Random::seeded(14);
    let helmert = Estimator::new(Model::Helmert).with_alpha(1e-4);
    for (degrees, kept) in [(0.01, 1), (0.01, 4), (0.3, 2), (3.0, 2)] {
        for how in [
            helmert.clone().robust(),
            helmert.clone().robust_within(Metres(0.15)),
        ] {
            let sources = random.site(16, degrees);
            let mut pairs = random.pairs(&sources, &datum_shift(), 0.02);
            pairs[15] = Pair::new(
                sources[15],
                pairs[15].target() + Cartesian::new(0.0, 9.0, 0.0),
            );
            let fit = how
                .solve(&without_heights(&pairs, kept, Side::Source))
                .unwrap();
            assert_eq!(with_role(&fit, Role::Rejected), [15], "{degrees}, {kept}");
        }
    }
}

#[test]
fn affine_fits_report_their_principal_scales() {
    let mut random = Random::seeded(9);
    let sources = random.cloud(6, [500.0; 3]);
    let fit = Estimator::new(Model::Affine12)
        .solve(&random.pairs(&sources, &truth_of(Model::Affine9), 0.0))
        .unwrap();
    close(
        fit.conformality().unwrap().principal_scales(),
        &[2.1, 1.02, 0.9],
        1e-11,
    );
}

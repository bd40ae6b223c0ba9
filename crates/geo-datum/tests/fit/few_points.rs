//! The stated rates on three to eight points, with given standard deviations and with heights that
//! are worse than positions.

use std::f64::consts::TAU;

use geo_datum::fit::*;
use geo_datum::*;

use crate::networks::*;

const RTK: [f64; 3] = [0.008, 0.008, 0.020];

/// Points around a site of radius 400 m.
fn ring(random: &mut Random, count: usize) -> Vec<Cartesian> {
    let point = |index: usize| {
        let (sin, cos) = ((index as f64 + random.within(0.2)) * TAU / count as f64).sin_cos();
        Cartesian::new(400.0 * cos, 400.0 * sin, random.within(10.0))
    };
    (0..count).map(point).collect()
}

/// Pairs with this noise, and with this blunder in the second.
fn measured(random: &mut Random, count: usize, noise: [f64; 3], blunder: [f64; 3]) -> Vec<Pair> {
    let mut pairs: Vec<_> = (ring(random, count).into_iter())
        .map(|source| Pair::new(source, source + random.noise(noise)))
        .collect();
    pairs[1] = displaced(&pairs[1], blunder.into());
    pairs
}

fn with_sigmas(pairs: Vec<Pair>) -> Vec<Pair> {
    let given = |pair: Pair| pair.with_accuracy(Side::Target, Accuracy::Sigmas(RTK.map(Metres)));
    pairs.into_iter().map(given).collect()
}

fn upright() -> Estimator {
    Estimator::new(Model::Helmert).with_vertical(Vertical::Z)
}

fn is_alarmed(fit: &Fit) -> bool {
    fit.points().iter().any(|point| point.suspect)
}

fn share(trials: usize, mut happens: impl FnMut() -> bool) -> f64 {
    (0..trials).filter(|_| happens()).count() as f64 / trials as f64
}

/// Allows three standard deviations of the binomial distribution.
#[track_caller]
fn at_most(rate: f64, trials: usize, happens: impl FnMut() -> bool, case: impl std::fmt::Debug) {
    let found = share(trials, happens);
    println!("{case:?}: {found}");
    assert!(
        found <= rate + 3.0 * (rate * (1.0 - rate) / trials as f64).sqrt(),
        "{case:?}: {found}"
    );
}

#[test]
fn true_sigmas_raise_at_most_one_alarm_in_a_hundred() {
    let mut random = Random::seeded(1);
    for (model, count) in [Model::Helmert, Model::Helmert2d]
        .into_iter()
        .flat_map(|model| (3..=8).map(move |count| (model, count)))
    {
        let alarm = || {
            is_alarmed(
                &Estimator::new(model)
                    .solve(&with_sigmas(measured(&mut random, count, RTK, [0.0; 3])))
                    .unwrap(),
            )
        };
        at_most(0.01, 500, alarm, (model, count));
    }
}

#[test]
fn given_sigmas_find_what_the_scatter_cannot() {
    let mut random = Random::seeded(2);
    for (model, count, blunder) in [
        (Model::Helmert2d, 4, [0.12, 0.0, 0.0]),
        (Model::Helmert, 4, [0.12, 0.0, 0.0]),
        (Model::Helmert, 5, [0.0, 0.0, 2.0]),
        (Model::Helmert, 6, [0.0, 0.0, 0.25]),
        (Model::Helmert, 8, [0.0, 0.0, 0.2]),
    ] {
        let missed = || {
            let fit = Estimator::new(model).solve(&with_sigmas(measured(
                &mut random,
                count,
                RTK,
                blunder,
            )));
            !fit.unwrap().points()[1].suspect
        };
        at_most(0.01, 400, missed, (model, count));
    }
}

#[test]
fn two_gross_errors_among_six_points_are_found_by_their_sigmas() {
    let mut random = Random::seeded(3);
    let missed = || {
        let mut pairs = measured(&mut random, 6, RTK, [0.15, 0.0, 0.0]);
        pairs[4] = displaced(&pairs[4], Cartesian::new(0.0, 0.2, 0.0));
        let fit = Estimator::new(Model::Helmert2d)
            .reject_blunders()
            .solve(&with_sigmas(pairs));
        with_role(&fit.unwrap(), Role::Rejected) != [1, 4]
    };
    at_most(0.03, 300, missed, "two");
}

#[test]
fn sigmas_three_times_too_small_cost_a_sound_point_only_among_very_few() {
    let mut random = Random::seeded(4);
    for (count, rate) in [(12, 0.03), (8, 0.03), (6, 0.07), (4, 0.4)] {
        let stripped = || {
            let pairs = with_sigmas(measured(
                &mut random,
                count,
                RTK.map(|sigma| 3.0 * sigma),
                [0.0; 3],
            ));
            let fit = Estimator::new(Model::Helmert)
                .reject_blunders()
                .solve(&pairs)
                .unwrap();
            !with_role(&fit, Role::Rejected).is_empty()
        };
        at_most(rate, 300, stripped, count);
    }
}

#[test]
fn worse_heights_raise_at_most_one_alarm_in_a_hundred() {
    let mut random = Random::seeded(5);
    for (height, count) in [0.01, 0.03]
        .into_iter()
        .flat_map(|height| [4, 5, 6, 7, 8, 20].map(|count| (height, count)))
    {
        let alarm = || {
            is_alarmed(
                &upright()
                    .solve(&measured(
                        &mut random,
                        count,
                        [0.01, 0.01, height],
                        [0.0; 3],
                    ))
                    .unwrap(),
            )
        };
        at_most(0.01, 500, alarm, (height, count));
    }
}

#[test]
fn geocentric_heights_are_told_from_positions() {
    let mut random = Random::seeded(13);
    let sources = random.site(200, 0.5);
    let pair = |&source: &Cartesian| {
        let up = source.to_array().map(|part| part / source.length().0);
        let rise = random.noise([0.04; 3]).x;
        Pair::new(
            source,
            source + random.noise([0.01; 3]) + up.map(|part| part * rise).into(),
        )
    };
    let mut pairs: Vec<_> = sources.iter().map(pair).collect();
    // Nearly east, and lost in the scatter of the heights if that were pooled with it.
    pairs[7] = displaced(&pairs[7], Cartesian::new(-0.049, 0.063, 0.0));
    let fit = Estimator::new(Model::Helmert)
        .with_vertical(Vertical::Geocentric)
        .solve(&pairs)
        .unwrap();
    let scatter = fit.scatter().unwrap();
    close(
        &[
            scatter.plan.0 / 0.01,
            scatter.height.0 / 0.04f64.hypot(0.01),
        ],
        &[1.0; 2],
        0.16,
    );
    assert!(fit.points()[7].suspect);
    assert!(
        !Estimator::new(Model::Helmert)
            .solve(&pairs)
            .unwrap()
            .points()[7]
            .suspect
    );
}

#[test]
fn the_stated_detectable_error_is_found_four_times_in_five() {
    let mut random = Random::seeded(6);
    for count in 4..=8 {
        let (sources, how) = (ring(&mut random, count), Estimator::new(Model::Helmert2d));
        let mut solve = |error: f64| {
            let mut pairs = random.pairs(&sources, &Affine::IDENTITY, RTK[0]);
            pairs[1] = displaced(&pairs[1], Cartesian::new(error, 0.0, 0.0));
            how.solve(&with_sigmas(pairs)).unwrap().points()[1]
        };
        let error = solve(0.0).detectable_error.unwrap().0;
        happens_at(0.8, (0..300).filter(|_| solve(error).suspect).count(), 300);
    }
}

#[test]
fn a_blunder_does_not_inflate_the_detectable_error() {
    let mut random = Random::seeded(7);
    let stated = |pairs: &[Pair]| {
        let fit = Estimator::new(Model::Helmert2d).solve(pairs).unwrap();
        fit.points()[0].detectable_error.unwrap().0
    };
    let pairs = measured(&mut random, 5, RTK, [20.0, 0.0, 0.0]);
    assert!(stated(&pairs) < 0.4);
    assert!(stated(&with_sigmas(pairs)) < 0.07);
}

/// The share of a far point's east and height that lie within so many standard deviations.
fn coverage(factor: f64, mut solve: impl FnMut() -> Fit) -> [f64; 2] {
    let (far, mut inside) = (Cartesian::new(0.0, 900.0, 0.0), [0.0; 2]);
    for _ in 0..600 {
        let fit = solve();
        let (miss, variances) = (
            fit.transform().forward(far) - far,
            fit.cautious_uncertainty().unwrap().at(far),
        );
        for (share, axis) in inside.iter_mut().zip([0, 2]) {
            *share +=
                f64::from(miss.to_array()[axis].abs() <= factor * variances[axis][axis].sqrt())
                    / 600.0;
        }
    }
    println!("{inside:?}");
    inside
}

#[test]
fn intervals_from_given_sigmas_cover() {
    let mut random = Random::seeded(8);
    for count in 3..=8 {
        let shares = coverage(1.96, || {
            upright()
                .solve(&with_sigmas(measured(&mut random, count, RTK, [0.0; 3])))
                .unwrap()
        });
        assert!(
            shares.iter().all(|share| (0.93..0.99).contains(share)),
            "{count}: {shares:?}"
        );
    }
}

#[test]
fn intervals_allow_for_worse_heights() {
    let mut random = Random::seeded(9);
    // Student's t for the heights' own degrees of freedom. Six points do not always show that
    // the heights are worse, and then cover 91 %.
    for (count, student) in [(6, 3.182), (8, 2.571), (20, 2.110)] {
        let mut pairs = || measured(&mut random, count, [0.01, 0.01, 0.03], [0.0; 3]);
        let [east, height] = coverage(student, || upright().solve(&pairs()).unwrap());
        assert!(
            east > 0.93 && (0.89..0.98).contains(&height),
            "{count}: {east}, {height}"
        );
    }
}

#[test]
fn only_weighting_by_scatter_changes_the_parameters() {
    let mut random = Random::seeded(10);
    let sources = random.cloud(300, [500.0; 3]);
    let pairs: Vec<_> = sources
        .iter()
        .map(|&source| Pair::new(source, source + random.noise([0.01, 0.01, 0.04])))
        .collect();
    let plain = Estimator::new(Model::Helmert).solve(&pairs).unwrap();
    close(
        &values(&upright().solve(&pairs).unwrap()),
        &values(&plain),
        1e-9,
    );

    let weighted = upright().weight_by_scatter().solve(&pairs).unwrap();
    let scatter = weighted.scatter().unwrap();
    close(
        &[scatter.plan.0 / 0.01, scatter.height.0 / 0.04],
        &[1.0; 2],
        0.12,
    );
    let given = |pair: &Pair| {
        pair.clone().with_accuracy(
            Side::Target,
            Accuracy::Sigmas([scatter.plan, scatter.plan, scatter.height]),
        )
    };
    let by_hand = Estimator::new(Model::Helmert)
        .solve(&pairs.iter().map(given).collect::<Vec<_>>())
        .unwrap();
    close(&values(&weighted), &values(&by_hand), 1e-3);
    close(&[by_hand.sigma0().unwrap()], &[1.0], 1e-3);
}

fn is_chance(fit: &Fit) -> bool {
    let mut warnings = fit.warnings().iter();
    warnings.any(|warning| matches!(warning, FitWarning::ChanceAgreement { .. }))
}

#[test]
fn a_consensus_by_chance_is_called_so_and_a_real_one_is_not() {
    let mut random = Random::seeded(11);
    let how = Estimator::new(Model::Helmert2d).robust_within(Metres(0.1));
    let believed = || {
        how.solve(&measured(&mut random, 30, [0.5; 3], [0.0; 3]))
            .is_ok_and(|fit| !is_chance(&fit))
    };
    at_most(0.01, 60, believed, "chance");
    let mut pairs = measured(&mut random, 30, RTK, [0.0; 3]);
    for pair in &mut pairs[8..] {
        *pair = displaced(pair, random.noise([5.0; 3]));
    }
    assert!(!is_chance(&how.solve(&pairs).unwrap()));
}

#[test]
fn one_point_shows_typed_parameters_of_the_other_convention() {
    let source = Random::seeded(12).site(1, 0.5)[0];
    let pairs = [Pair::new(
        source,
        datum_shift().forward(source) + Cartesian::new(0.05, 0.0, 0.0),
    )];
    for (convention, is_wrong) in [(PV, false), (Convention::CoordinateFrame, true)] {
        let typed = Model::Helmert.parameters().iter().copied().zip(DATUM_SHIFT);
        let fit = Estimator::new(Model::Helmert)
            .fix(convention, typed)
            .solve(&pairs)
            .unwrap();
        let warning = FitWarning::OtherConvention { convention: PV };
        assert_eq!(fit.warnings().contains(&warning), is_wrong);
    }
}

//! The statistics, proved by seeded simulation.

use geo_datum::fit::*;
use geo_datum::*;

use crate::networks::*;

fn helmert() -> Estimator {
    Estimator::new(Model::Helmert)
}

#[test]
fn intervals_of_95_percent_cover_95_percent() {
    const TRIALS: usize = 1_500;
    const STUDENT_11: f64 = 2.200_985;
    let mut random = Random::seeded(1);
    for both_sides in [false, true] {
        let mut inside = [0; 10];
        for _ in 0..TRIALS {
            let sources = random.site(7, 0.5);
            let observe = |&source: &Cartesian| {
                let pair = |[source, target]: [Cartesian; 2]| Pair::new(source, target);
                let exact = [source, datum_shift().forward(source)];
                if !both_sides {
                    return pair([source, exact[1] + random.noise([0.03; 3])]);
                }
                let sigmas = [(); 2].map(|()| [(); 3].map(|()| 0.005 + 0.05 * random.0.f64()));
                pair([0, 1].map(|side| exact[side] + random.noise(sigmas[side])))
                    .with_accuracy(Side::Source, Accuracy::Sigmas(sigmas[0].map(Metres)))
                    .with_accuracy(Side::Target, Accuracy::Sigmas(sigmas[1].map(Metres)))
            };
            let fit = helmert()
                .solve(&sources[..6].iter().map(observe).collect::<Vec<_>>())
                .unwrap();
            let (miss, variances) = (
                fit.transform().forward(sources[6]) - datum_shift().forward(sources[6]),
                fit.uncertainty().unwrap().at(sources[6]),
            );
            let errors = values(&fit)
                .into_iter()
                .zip(DATUM_SHIFT)
                .map(|(value, truth)| value - truth)
                .chain(miss.to_array());
            let sigmas = sigmas(&fit)
                .into_iter()
                .chain((0..3).map(|axis| variances[axis][axis].sqrt()));
            errors
                .zip(sigmas)
                .zip(&mut inside)
                .for_each(|((error, sigma), count)| {
                    *count += usize::from(error.abs() <= STUDENT_11 * sigma)
                });
        }
        inside
            .into_iter()
            .for_each(|count| happens_at(0.95, count, TRIALS));
    }
}

#[test]
fn false_alarms_come_at_the_stated_rate_for_any_number_of_points() {
    let mut random = Random::seeded(8);
    for (count, alpha, trials) in [(5, 0.01, 2_000), (12, 0.01, 2_000), (150, 0.05, 600)] {
        let alarmed = |_: &usize| {
            let sources = random.site(count, 0.5);
            let fit = helmert()
                .with_alpha(alpha)
                .solve(&random.pairs(&sources, &datum_shift(), 0.01))
                .unwrap();
            fit.points().iter().any(|point| point.suspect)
        };
        happens_at(alpha, (0..trials).filter(alarmed).count(), trials);
    }
}

#[test]
fn the_detectable_error_is_found_about_four_times_in_five() {
    let mut random = Random::seeded(3);
    let sources = random.cloud(12, [500.0; 3]);
    let translation = Estimator::new(Model::Translation);
    let clean = translation
        .solve(&random.pairs(&sources, &Affine::IDENTITY, 1.0))
        .unwrap();
    let error = clean.points()[0].detectable_error.unwrap().0 / clean.sigma0().unwrap();
    let found = |_: &usize| {
        let mut pairs = random.pairs(&sources, &Affine::IDENTITY, 1.0);
        pairs[0] = displaced(&pairs[0], Cartesian::new(error, 0.0, 0.0));
        translation.solve(&pairs).unwrap().points()[0].suspect
    };
    happens_at(0.8, (0..500).filter(found).count(), 500);
}

#[test]
fn a_blunder_is_flagged_measured_and_rejected() {
    let mut random = Random::seeded(4);
    for (noise, size) in [(0.01, 0.3), (0.0, 0.001), (0.01, 3e6)] {
        let sources = random.site(10, 0.5);
        let mut pairs = random.pairs(&sources, &datum_shift(), noise);
        pairs[3] = displaced(&pairs[3], Cartesian::new(0.0, size, 0.0));
        let flagged = helmert().solve(&pairs).unwrap();
        assert!(flagged.points()[3].suspect && with_role(&flagged, Role::Used).len() == 10);

        let rejected = helmert().reject_blunders().solve(&pairs).unwrap();
        assert_eq!(with_role(&rejected, Role::Rejected), [3]);
        close(
            &rejected.points()[3].residual.to_array(),
            &[0.0, -size, 0.0],
            5.0 * noise + 1e-8,
        );
        if size < 1.0 {
            close(
                &flagged.points()[3].leave_one_out.unwrap().to_array(),
                &rejected.points()[3].residual.to_array(),
                1e-5,
            );
        }

        pairs[3] = pairs[3].clone().as_check_point();
        pairs[4] = pairs[4].clone().as_check_point();
        let checked = helmert().solve(&pairs).unwrap();
        assert_eq!(with_role(&checked, Role::Check), [3, 4]);
        assert_eq!(
            [3, 4].map(|index| checked.points()[index].suspect),
            [true, false]
        );
        close(
            &[checked
                .points()
                .iter()
                .map(|point| 3.0 * point.redundancy)
                .sum()],
            &[17.0],
            1e-9,
        );
    }
}

fn contaminated(
    random: &mut Random,
    sources: &[Cartesian],
    truth: &Affine,
    wrong: usize,
) -> Vec<Pair> {
    let mut pairs = random.pairs(sources, truth, 0.01);
    for pair in &mut pairs[..wrong] {
        *pair = displaced(
            pair,
            random.cloud(1, [400.0; 3])[0] + Cartesian::new(100.0, 100.0, 0.0),
        );
    }
    pairs
}

#[test]
fn the_robust_fit_survives_45_percent_of_gross_errors() {
    let mut random = Random::seeded(5);
    for (index, rotation) in random.rotations().into_iter().enumerate() {
        let truth = stretched(rotation, [1.3; 3]);
        let truth = if index % 2 == 0 {
            truth
        } else {
            swap_xy().then(truth)
        };
        for (model, count, wrong) in [
            (Model::Helmert, 200, 90),
            (Model::Helmert, 11, 5),
            (Model::Affine9, 40, 18),
            (Model::Affine12, 40, 18),
        ] {
            let sources = random.cloud(count, [500.0; 3]);
            let pairs = contaminated(&mut random, &sources, &truth, wrong);
            let fit = Estimator::new(model).robust().solve(&pairs).unwrap();
            let rejected = with_role(&fit, Role::Rejected);
            assert!(worst(&fit, &truth, &sources) < 0.06, "{model}, {count}");
            assert!(rejected[..wrong].iter().copied().eq(0..wrong) && rejected.len() <= wrong + 1);
        }
    }
}

#[test]
fn with_a_tolerance_it_survives_90_percent_and_repeats_itself() {
    let mut random = Random::seeded(6);
    let (sources, truth) = (
        random.cloud(150, [500.0; 3]),
        stretched(Rotation::from_rotation_vector([1.0, 2.0, -1.0]), [0.7; 3]),
    );
    let pairs = contaminated(&mut random, &sources, &truth, 135);
    let [first, second] =
        [(); 2].map(|()| helmert().robust_within(Metres(0.05)).solve(&pairs).unwrap());
    assert!(
        with_role(&first, Role::Used).into_iter().eq(135..150)
            && worst(&first, &truth, &sources) < 0.03
    );
    assert_eq!(first.transform(), second.transform());
}

#[test]
fn the_robust_fit_keeps_clean_points() {
    let mut random = Random::seeded(7);
    let lost = |trial: &usize| {
        let sources = random.site([5, 8, 30][trial % 3], 0.5);
        let pairs = random.pairs(
            &sources,
            &datum_shift(),
            if trial.is_multiple_of(5) { 0.0 } else { 0.01 },
        );
        !with_role(&helmert().robust().solve(&pairs).unwrap(), Role::Rejected).is_empty()
    };
    let count = (0..150).filter(lost).count();
    assert!(count <= 6, "{count} of 150");
}

#[test]
fn the_robust_fit_judges_each_point_by_its_own_sigma() {
    let mut random = Random::seeded(9);
    let sources = random.cloud(17, [500.0; 3]);
    let observe = |(index, &source): (usize, &Cartesian)| {
        let sigma = if index < 13 { 0.002 } else { 0.3 };
        let error = Cartesian::new(if index < 5 { 0.2 } else { 0.0 }, 0.0, 0.0);
        Pair::new(source, source + error + random.noise([sigma; 3]))
            .with_accuracy(Side::Target, Accuracy::sigma(Metres(sigma)))
    };
    let pairs: Vec<_> = sources.iter().enumerate().map(observe).collect();
    let fit = helmert().robust().solve(&pairs).unwrap();
    assert_eq!(with_role(&fit, Role::Rejected), [0, 1, 2, 3, 4]);
}

#[test]
fn without_redundancy_the_given_sigmas_are_propagated() {
    let pair = Pair::new([0.0; 3], [1.0; 3]);
    let given = Accuracy::Sigmas([0.01, 0.02, 0.03].map(Metres));
    let solve = |pair| Estimator::new(Model::Translation).solve(&[pair]).unwrap();
    assert!(solve(pair.clone()).covariance(PV).is_none());
    let fit = solve(pair.with_accuracy(Side::Target, given));
    close(&sigmas(&fit), &[0.01, 0.02, 0.03], 1e-15);
}

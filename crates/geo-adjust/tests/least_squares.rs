//! Solutions and statistics against values from numpy, scipy and the literature.

use geo_adjust::*;

const X: [f64; 5] = [0.0, 1.0, 2.0, 4.0, 7.0];
const Y: [f64; 5] = [1.1, 2.8, 5.3, 8.7, 15.4];

fn close(got: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(got.len(), expected.len());
    assert!(
        got.iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= tolerance),
        "{got:?} is not {expected:?}"
    );
}

fn probability(value: f64) -> Probability {
    Probability::new(value).unwrap()
}

fn line<'a>(x: &'a [f64], y: &'a [f64], weight: Weight<'a>) -> Problem<'a> {
    Problem::new(
        ["offset", "slope"],
        move |p: &[f64], equations: &mut Equations| {
            x.iter()
                .zip(y)
                .for_each(|(&x, y)| equations.push(&[p[0] + p[1] * x - y], &[1.0, x], weight));
        },
    )
}

fn solve(problem: &Problem) -> Adjustment {
    problem.solve(&[0.0; 2], &Options::default()).unwrap()
}

#[test]
fn a_full_covariance_matches_the_textbook_formulas() {
    let covariance: Vec<_> = X
        .iter()
        .flat_map(|a| X.map(|b| 0.04 * 0.5f64.powf((a - b).abs())))
        .collect();
    let problem = Problem::new(
        ["offset", "slope"],
        |p: &[f64], equations: &mut Equations| {
            let residuals: Vec<_> = X.iter().zip(Y).map(|(x, y)| p[0] + p[1] * x - y).collect();
            equations.push(
                &residuals,
                X.map(|x| [1.0, x]).as_flattened(),
                Weight::Covariance(&covariance),
            );
        },
    );
    let adjustment = solve(&problem);
    let mut observations = Vec::new();
    problem
        .inspect(&adjustment, |group| observations = group.observations())
        .unwrap();
    let each = |value: fn(&Observation) -> f64| observations.iter().map(value).collect::<Vec<_>>();

    // numpy, with explicit inverses
    close(
        adjustment.parameters(),
        &[0.966863889412, 2.038046956943],
        1e-11,
    );
    close(
        &adjustment.cofactors().sigmas(),
        &[0.175102215414, 0.039338039808],
        1e-11,
    );
    close(
        &each(|o| o.redundancy),
        &[
            0.402199930076,
            0.818384745717,
            0.820119409408,
            0.759231369174,
            0.200064545626,
        ],
        1e-11,
    );
    close(
        &each(|o| o.standardised_residual.unwrap()),
        &[
            -1.693881015215,
            2.373637497522,
            -2.648260080247,
            2.843021119777,
            -2.219657642646,
        ],
        1e-11,
    );
    close(
        &each(|o| o.error_sigma.unwrap()),
        &[
            0.215697184208,
            0.157811949703,
            0.174166497867,
            0.20928935715,
            0.398738389557,
        ],
        1e-11,
    );
    let (test, ellipse) = (
        adjustment.global_test().unwrap(),
        adjustment.cofactors().ellipse(0, 1).unwrap(),
    );
    close(
        &[
            test.statistic,
            test.p_value,
            adjustment.cofactors().correlations()[0][1],
        ],
        &[14.657020681494, 0.002134493334, -0.755964554442],
        1e-9,
    );
    close(
        &[
            ellipse.semi_minor,
            ellipse.semi_major,
            ellipse.direction[1] / ellipse.direction[0],
        ],
        &[0.025380012193, 0.177662945489, -0.17347771801],
        1e-11,
    );

    let (sigma0, level) = (adjustment.sigma0().unwrap(), probability(0.95));
    let [low, high] = adjustment.confidence_intervals(level).unwrap()[1];
    close(
        &[(high - low) / 2.0 / (sigma0 * adjustment.cofactors().sigmas()[1])],
        &[3.182446305],
        1e-8,
    );
    let region = adjustment.confidence_ellipse(0, 1, level).unwrap().unwrap();
    close(
        &[(region.semi_major / ellipse.semi_major / sigma0).powi(2) / 2.0],
        &[9.552094496],
        1e-8,
    );
}

#[test]
fn quantiles_match_scipy() {
    let critical =
        |alpha, numerator, denominator| probability(alpha).critical_f(numerator, denominator);
    let got = [
        critical(0.01, 3, Some(20)),
        critical(1e-8, 3, Some(3_000_000)),
        critical(0.0025, 3, Some(2)),
        critical(0.05, 7, None),
    ];
    close(
        &got,
        &[
            4.938193382311,
            13.376753574327,
            399.166550781034,
            2.009591492763,
        ],
        1e-6,
    );
    close(
        &[probability(0.001).detectable_sigmas(probability(0.8))],
        &[4.132148],
        1e-6,
    );
    close(&[probability(0.19).shared_among(2).value()], &[0.1], 1e-15);
}

#[test]
fn leaving_a_group_out_is_predicted_exactly() {
    let problem = line(&X, &Y, Weight::Relative(4.0));
    let mut predicted = Vec::new();
    problem
        .inspect(&solve(&problem), |group| {
            predicted.push((
                group.leave_one_out().unwrap().sum::<f64>(),
                group.test().unwrap(),
            ))
        })
        .unwrap();
    for (left_out, (residual, test)) in predicted.into_iter().enumerate() {
        let excluded: Vec<_> = (0..5).map(|i| i == left_out).collect();
        let problem = line(&X, &Y, Weight::Relative(4.0)).exclude(&excluded);
        let check = |group: &Group| {
            assert_eq!(group.used(), group.index() != left_out);
            if !group.used() {
                let single = group.observations()[0].test.unwrap();
                close(
                    &[
                        group.residuals()[0],
                        group.test().unwrap().statistic,
                        single.statistic,
                    ],
                    &[residual, test.statistic, test.statistic],
                    1e-9,
                );
                assert_eq!(group.test().unwrap().denominator_dof, test.denominator_dof);
            }
        };
        problem.inspect(&solve(&problem), check).unwrap();
    }
}

#[test]
fn fixed_parameters_and_constraints_hold() {
    let through_origin = solve(&line(&X, &Y, Weight::Unit).fix(0, 0.0));
    close(through_origin.parameters(), &[0.0, 156.0 / 70.0], 1e-13);
    close(
        &through_origin.cofactors().sigmas(),
        &[0.0, 70f64.sqrt().recip()],
        1e-15,
    );
    assert_eq!(through_origin.dof(), 4);
    let free = solve(&line(&X, &Y, Weight::Unit));
    let t = free.parameters()[0] / free.covariance().unwrap().sigmas()[0];
    close(
        &[through_origin.test_against(&free).unwrap().statistic],
        &[t * t],
        1e-9,
    );

    // The point of the unit circle nearest to (3, 4).
    let on_circle =
        Problem::linear(["x", "y"], &[1.0, 0.0, 0.0, 1.0], &[3.0, 4.0]).constrain(|p, slopes| {
            slopes.copy_from_slice(&[2.0 * p[0], 2.0 * p[1]]);
            p[0] * p[0] + p[1] * p[1] - 1.0
        });
    let adjustment = on_circle.solve(&[2.0, 0.0], &Options::default()).unwrap();
    close(adjustment.parameters(), &[0.6, 0.8], 1e-7);
    close(&adjustment.cofactors().sigmas(), &[0.8, 0.6], 1e-7);
}

#[test]
fn errors_in_both_variables_match_york_1966() {
    // Pearson's points with York's weights; the solution as Neri and others (1989) give it.
    let x = [0.0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4];
    let y = [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5];
    let x_weights = [
        1000.0, 1000.0, 500.0, 800.0, 200.0, 80.0, 60.0, 20.0, 1.8, 1.0,
    ];
    let y_weights = [1.0, 1.8, 4.0, 8.0, 20.0, 20.0, 70.0, 70.0, 100.0, 500.0];
    let mut model = GaussHelmert::new(|_, p, point, conditions| {
        conditions.push(
            p[0] + p[1] * point[0] - point[1],
            &[1.0, point[0]],
            &[p[1], -1.0],
        );
    });
    for i in 0..10 {
        model
            .push(
                &[x[i], y[i]],
                Weight::Sigmas(&[x_weights[i], y_weights[i]].map(|w: f64| w.sqrt().recip())),
            )
            .unwrap();
    }
    let adjustment = solve(&model.problem(["offset", "slope"]));
    let p = adjustment.parameters();
    close(p, &[5.47991022, -0.480533407], 1e-8);
    for point in model.adjusted_observations(p).unwrap() {
        close(&[p[0] + p[1] * point[0]], &[point[1]], 1e-12);
    }
}

#[test]
fn levenberg_marquardt_survives_a_start_that_gauss_newton_does_not() {
    let problem = Problem::new(["x"], |p: &[f64], equations: &mut Equations| {
        equations.push(
            &[(p[0] - 1.0).atan()],
            &[1.0 / (1.0 + (p[0] - 1.0).powi(2))],
            Weight::Unit,
        );
    });
    close(
        problem
            .solve(&[20.0], &Options::default())
            .unwrap()
            .parameters(),
        &[1.0],
        1e-12,
    );
    let undamped = Options::default().with_algorithm(Algorithm::GaussNewton);
    assert!(problem.solve(&[20.0], &undamped).is_err());
    close(
        problem.solve(&[1.5], &undamped).unwrap().parameters(),
        &[1.0],
        1e-12,
    );
}

#[test]
fn an_ill_conditioned_polynomial_keeps_its_digits() {
    // Every coefficient is 1. The residual, a sixth difference, is large and orthogonal to all quintics.
    let design: Vec<_> = (0..=1_000)
        .flat_map(|x| (0..6).map(move |power| f64::from(x % 21).powi(power)))
        .collect();
    let mut observations: Vec<f64> = design.chunks(6).map(|row| row.iter().sum()).collect();
    observations
        .iter_mut()
        .zip([1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0])
        .for_each(|(value, weight)| *value += 1e6 * weight);
    let adjustment = Problem::linear(["a", "b", "c", "d", "e", "f"], &design, &observations)
        .solve(&[0.0; 6], &Options::default());
    close(adjustment.unwrap().parameters(), &[1.0; 6], 1e-9);
}

#[test]
fn robust_losses_resist_a_gross_error() {
    let values = [-0.5, 0.0, 0.5, 100.0];
    // Huber's minimum solves 3m = threshold; Cauchy's is from scipy.optimize.least_squares.
    for (loss, expected) in [
        (Loss::Squared, 25.0),
        (Loss::Huber(1.5), 0.5),
        (Loss::Cauchy(1.5), 0.009220294),
        (Loss::Tukey(4.0), 0.0),
    ] {
        let adjustment = Problem::linear(["mean"], &[1.0; 4], &values)
            .with_loss(loss)
            .solve(&[1.0], &Options::default());
        close(adjustment.unwrap().parameters(), &[expected], 1e-7);
    }
}

#[test]
fn covariances_propagate_and_survive_their_rows() {
    let rows = [[4.0, 1e-3, 0.0], [1e-3, 1e-6, 0.0], [0.0; 3]];
    let covariance = Covariance::from_rows(&rows).unwrap();
    close(&covariance.to_rows().concat(), rows.as_flattened(), 1e-15);
    close(
        &covariance.propagate(&[[1.0, -1e3, 5.0]]).unwrap().sigmas(),
        &[3f64.sqrt()],
        1e-14,
    );
    assert_eq!(covariance.correlations()[2], [0.0, 0.0, 1.0]);
}

#[test]
fn errors_name_the_cause_and_the_remedy() {
    let failure = |problem: Problem| {
        problem
            .solve(&[0.0; 2], &Options::default())
            .unwrap_err()
            .to_string()
    };
    let pair = |weight| {
        Problem::new(["a", "b"], move |p: &[f64], equations: &mut Equations| {
            equations.push(p, &[1.0, 0.0, 0.0, 1.0], weight)
        })
    };
    let sum_only = Problem::linear(
        ["a", "b", "c"],
        &[1.0, 0.0, 1.0, 2.0, 1.0, 2.0, 3.0, 0.0, 3.0],
        &[1.0; 3],
    );
    let messages = [
        sum_only
            .solve(&[0.0; 3], &Options::default())
            .unwrap_err()
            .to_string(),
        failure(line(&[0.0; 5], &Y, Weight::Unit)),
        failure(line(&[], &[], Weight::Unit)),
        failure(line(&X, &Y, Weight::Sigma(0.0))),
        failure(line(&X, &[1.0, f64::NAN], Weight::Unit)),
        failure(line(&X, &Y, Weight::Unit).fix(2, 0.0)),
        failure(line(&X, &Y, Weight::Unit).fix(0, 0.0).fix(0, 1.0)),
        failure(line(&X, &Y, Weight::Unit).with_loss(Loss::Huber(-1.0))),
        failure(pair(Weight::Sigmas(&[1.0]))),
        failure(pair(Weight::Covariance(&[1.0, 2.0, 2.0, 1.0]))),
        failure(pair(Weight::Covariance(&[1.0, 0.1, 0.2, 1.0]))),
        line(&X, &Y, Weight::Unit)
            .solve(&[0.0; 2], &Options::default().with_max_iterations(0))
            .unwrap_err()
            .to_string(),
        Covariance::from_rows(&[[1.0, 2.0], [2.0, 1.0]])
            .unwrap_err()
            .to_string(),
        Probability::new(5.0).unwrap_err().to_string(),
    ];
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn a_relative_weight_is_an_inverse_variance() {
    let [relative, sigma] =
        [Weight::Relative(4.0), Weight::Sigma(0.5)].map(|weight| solve(&line(&X, &Y, weight)));
    close(
        &relative.cofactors().sigmas(),
        &sigma.cofactors().sigmas(),
        1e-14,
    );
}

#[test]
fn thousands_of_observations_count_alike() {
    let values: Vec<_> = (0..2_001).map(f64::from).collect();
    let mean = Problem::linear(["mean"], &[1.0; 2_001], &values)
        .solve(&[0.0], &Options::default())
        .unwrap();
    close(mean.parameters(), &[1_000.0], 1e-11);
    close(&mean.cofactors().sigmas(), &[2_001f64.powf(-0.5)], 1e-15);
}

#[test]
fn nearly_dependent_parameters_are_still_determined() {
    let design: Vec<_> = (0..4).flat_map(|i| [1.0, 1e9 + f64::from(i)]).collect();
    let found = solve(&Problem::linear(
        ["offset", "slope"],
        &design,
        &[0.0, 2.0, 4.0, 6.0],
    ));
    close(&found.parameters()[1..], &[2.0], 1e-6);
}

#[test]
fn a_richer_model_is_tested_as_in_an_analysis_of_variance() {
    // Three groups of two: 75 between them with 2 degrees of freedom, and 2.5 within with 3.
    let values = [0.0, 2.0, 1.0, 1.0, 8.0, 9.0];
    let design: Vec<_> = (0..18).map(|i| f64::from(i % 3 == i / 6)).collect();
    let one = Problem::linear(["mean"], &[1.0; 6], &values).solve(&[0.0], &Options::default());
    let three =
        Problem::linear(["a", "b", "c"], &design, &values).solve(&[0.0; 3], &Options::default());
    let test = one.unwrap().test_against(&three.unwrap()).unwrap();
    assert_eq!((test.numerator_dof, test.denominator_dof), (2, 3));
    close(&[test.statistic], &[45.0], 1e-12);
}

#[test]
fn tukey_s_loss_and_a_low_power_match_scipy() {
    let mean = Problem::linear(["mean"], &[1.0; 3], &[-0.5, 0.0, 2.5]).with_loss(Loss::Tukey(4.0));
    close(
        mean.solve(&[0.0], &Options::default())
            .unwrap()
            .parameters(),
        &[0.32642808238517274],
        1e-7,
    );
    close(
        &[probability(0.001).detectable_sigmas(probability(0.2))],
        &[2.44890549791898],
        1e-9,
    );
}

#[test]
fn many_groups_in_ranges_give_the_textbook_mean_and_keep_their_numbers() {
    const COUNT: usize = 40_000;
    let mut random = fastrand::Rng::with_seed(1);
    let points = Vec::from_iter((0..COUNT).map(|_| [(); 3].map(|()| random.f64())));
    let excluded = Vec::from_iter((0..COUNT).map(|index| index % 7 == 0));
    let mean = |undefined: usize| {
        let points = &points;
        let model =
            move |mean: &[f64], range: std::ops::Range<usize>, equations: &mut Equations| {
                for index in range {
                    let residuals = [0, 1, 2].map(|axis| mean[axis] - points[index][axis]);
                    let identity = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
                    match index == undefined {
                        true => equations.push_undefined(),
                        false => equations.push(&residuals, &identity, Weight::Sigma(0.3)),
                    }
                }
            };
        Problem::in_ranges(["x", "y", "z"], COUNT, model).exclude(&excluded)
    };
    let used = Vec::from_iter((0..COUNT).filter(|&index| !excluded[index]));
    let count = used.len() as f64;
    let sum = |axis: usize| used.iter().map(|&index| points[index][axis]).sum::<f64>();
    let expected = [0, 1, 2].map(|axis| sum(axis) / count);

    let adjustment = mean(COUNT).solve(&[0.0; 3], &Options::default()).unwrap();
    close(adjustment.parameters(), &expected, 1e-12);
    close(
        &adjustment.cofactors().sigmas(),
        &[0.3 / count.sqrt(); 3],
        1e-15,
    );
    let as_new = |group: &Group| {
        (
            group.index(),
            group.leave_one_out().unwrap().next().unwrap(),
        )
    };
    let found = mean(COUNT).map_groups(&adjustment, as_new).unwrap();
    assert!(found.iter().map(|group| group.0).eq(0..COUNT));
    for (index, miss) in found {
        let growth = if excluded[index] {
            1.0
        } else {
            count / (count - 1.0)
        };
        close(&[miss], &[growth * (expected[0] - points[index][0])], 1e-12);
    }
    let failure = mean(35_000).solve(&[0.0; 3], &Options::default());
    assert!(matches!(
        failure,
        Err(AdjustError::NotFinite { group: 35_000, .. })
    ));
}

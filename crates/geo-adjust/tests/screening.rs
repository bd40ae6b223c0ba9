//! The tests of groups, and the search for blunders.

use geo_adjust::*;

fn line<'a>(x: &'a [f64], y: &'a [f64]) -> Problem<'a> {
    let model = move |p: &[f64], equations: &mut Equations| {
        for (&x, y) in x.iter().zip(y) {
            equations.push(&[p[0] + p[1] * x - y], &[1.0, x], Weight::Unit);
        }
    };
    Problem::new(["offset", "slope"], model).with_resolution(1e-14)
}

fn search(x: &[f64], y: &[f64], reject: bool) -> Screening<Adjustment> {
    let adjust = |excluded: &[bool]| {
        let problem = line(x, y).exclude(excluded);
        let adjustment = problem.solve(&[0.0; 2], &Options::default())?;
        problem
            .test_groups(&adjustment)
            .map(|tests| (adjustment, tests))
    };
    BlunderSearch::new(Probability::new(0.01).unwrap())
        .rejecting(reject)
        .run(vec![false; x.len()], adjust)
        .unwrap()
}

/// Points of a line, with a scatter of 0.007.
fn noisy(count: u32) -> (Vec<f64>, Vec<f64>) {
    let point = |x: f64| (x, 0.1 * x + 0.01 * (x * x).sin());
    (0..count).map(f64::from).map(point).unzip()
}

#[test]
fn blunders_are_flagged_or_rejected_with_the_worst_first() {
    let (x, mut y) = noisy(3_000);
    (y[3], y[7], y[2_000]) = (y[3] + 5.0, y[7] + 0.3, y[2_000] + 4.0);
    assert_eq!(search(&x[..12], &y[..12], false).suspects, [3]);
    assert_eq!(search(&x[..12], &y[..12], true).rejected, [3, 7]);
    assert_eq!(search(&x, &y, true).rejected, [3, 2_000, 7]);

    let (x, mut y) = noisy(3_000);
    (y[3], y[7]) = (y[3] + 0.48, y[7] + 5.0);
    assert_eq!(search(&x, &y, false).suspects, [3, 7]);
    assert_eq!(search(&x, &y, true).rejected, [7, 3]);
}

#[test]
fn the_level_is_shared_among_the_groups() {
    let (x, y) = noisy(40);
    let level = search(&x, &y, false).level.value();
    assert!(((1.0 - level).powi(40) - 0.99).abs() < 1e-13);
    assert_eq!(search(&x[..3], &y[..3], true).untested, [0, 1, 2]);
}

#[test]
fn rounding_is_no_blunder() {
    let x: Vec<_> = (0..50).map(f64::from).collect();
    let mut y: Vec<_> = x.iter().map(|x| 0.1 * x).collect();
    y[20] += 1e-13;
    assert_eq!(search(&x, &y, true).rejected, [0; 0]);
}

#[test]
fn two_equal_blunders_are_both_rejected() {
    let (x, mut y) = noisy(40);
    (y[10], y[29]) = (y[10] + 1.0, y[29] + 1.0);
    let mut found = search(&x, &y, true);
    found.rejected.sort_unstable();
    assert_eq!((found.rejected, found.inseparable), (vec![10, 29], vec![]));
}

#[test]
fn points_that_check_only_each_other_are_inseparable() {
    // The last two fix the slope; the others can tell them apart only if the error is large.
    let outcome = |spread: f64, error: f64| {
        let x = [
            -spread,
            -spread / 2.0,
            0.0,
            spread / 2.0,
            spread,
            60.0,
            60.0,
        ];
        let found = search(&x, &[0.01, -0.01, 0.0, -0.01, 0.01, 0.0, error], true);
        [found.rejected, found.suspects, found.inseparable]
    };
    let kept = [vec![], vec![5, 6], vec![5, 6]];
    assert_eq!(outcome(0.0, 5.0), kept);
    assert_eq!(outcome(1.0, 0.55), kept);
    assert_eq!(outcome(1.0, 5.0), [vec![6], vec![], vec![]]);
}

#[test]
fn the_error_of_an_observation_left_out_has_its_variance_and_the_prediction_s() {
    let model = |p: &[f64], equations: &mut Equations| {
        for value in [1.0, 2.0, 3.0, 4.0, 9.0] {
            equations.push(&[p[0] - value], &[1.0], Weight::Sigma(2.0));
        }
    };
    let problem = Problem::new(["mean"], model).exclude(&[false, false, false, false, true]);
    let adjustment = problem.solve(&[0.0], &Options::default()).unwrap();
    let mut variances = Vec::new();
    let note = |group: &Group| variances.push(group.observations()[0].error_sigma.unwrap().powi(2));
    problem.inspect(&adjustment, note).unwrap();
    assert!((variances[0] - (4.0 + 4.0 / 3.0)).abs() < 1e-13);
    assert!((variances[4] - (4.0 + 4.0 / 4.0)).abs() < 1e-13);
}

/// An affine map of 24 points with unequal sigmas. The sixth lies so far out that the fit follows it.
fn affine(in_runs: bool, fault: Option<(usize, f64)>) -> Problem<'static> {
    let model = move |p: &[f64], equations: &mut Equations| {
        let mut run = Run::new(12);
        for index in 0..24 {
            let (t, lane) = (index as f64, index % 8);
            let reach = if index == 5 { 40.0 } else { 1.0 };
            let terms = [reach * t.sin(), (2.3 * t).cos(), (t * t).sin(), 1.0];
            let sigma = fault
                .filter(|fault| fault.0 == index)
                .map_or(0.01 + 0.001 * t, |fault| fault.1);
            let mut derivatives = [0.0; 36];
            let residuals = [0, 1, 2].map(|axis| {
                derivatives[16 * axis..][..4].copy_from_slice(&terms);
                let fitted: f64 = (0..4).map(|k| p[4 * axis + k] * terms[k]).sum();
                fitted - terms[axis] - 0.02 * (7.0 * t + axis as f64).sin()
            });
            for axis in 0..3 {
                run.residuals[axis][lane] = residuals[axis];
                (0..12).for_each(|k| run.derivatives[k][axis][lane] = derivatives[12 * axis + k]);
            }
            run.sigmas[lane] = sigma;
            if !in_runs {
                equations.push(&residuals, &derivatives, Weight::Sigma(sigma));
            } else if lane == 7 {
                equations.push_run(&run);
            }
        }
    };
    Problem::new((0..12).map(|k| format!("a{k}")), model)
}

#[test]
fn runs_of_eight_give_what_single_groups_give() {
    let excluded = Vec::from_iter((0..24).map(|index| index % 7 == 3));
    for loss in [Loss::Squared, Loss::Huber(1.0)] {
        let [singly, in_runs] = [false, true].map(|in_runs| {
            let problem = affine(in_runs, None).exclude(&excluded).with_loss(loss);
            let adjustment = problem.solve(&[0.0; 12], &Options::default()).unwrap();
            let mut all = [
                adjustment.parameters(),
                &adjustment.covariance().unwrap().sigmas(),
            ]
            .concat();
            all.push(adjustment.dof() as f64);
            let describe = |group: &Group| {
                all.extend([
                    group.index() as f64,
                    group.redundancy(),
                    group.p_value().unwrap(),
                ]);
                all.extend(group.leave_one_out().unwrap());
                all.extend(
                    group
                        .observations()
                        .iter()
                        .map(|own| own.error_sigma.unwrap()),
                );
            };
            problem.inspect(&adjustment, describe).unwrap();
            all
        });
        assert_eq!(in_runs.len(), 25 + 24 * 9);
        for (one, other) in singly.iter().zip(in_runs) {
            assert!((one - other).abs() < 1e-9, "{one} and {other}");
        }
    }
}

#[test]
fn a_bad_group_in_a_run_is_named() {
    for sigma in [0.0, -1.0, f64::INFINITY, f64::NAN] {
        let found = affine(true, Some((13, sigma))).solve(&[0.0; 12], &Options::default());
        assert!(
            matches!(found, Err(AdjustError::Weight { group: 13, .. })),
            "{sigma}"
        );
    }
}

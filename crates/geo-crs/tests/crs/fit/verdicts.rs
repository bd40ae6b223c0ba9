//! What makes a fit bad, and the model that its points call for.

use fastrand::Rng;
use geo_crs::fit::{
    AxisNames, ControlPoint, FitModel, HeightModel, Mark, Solution, SystemFit, VerdictLevel,
};
use geo_crs::{Code, Level};
use geo_datum::fit::Model;
use geo_ellipsoid::{HeightKind, Metres};

use super::surveying::{calibration, fit, gnss, grid, has, level, ring};
use super::{Point, changed, control, left_out, miss, noisy};

/// A fit in space between two sides with the headings e, n and these heights.
fn between_grids(kind: HeightKind) -> SystemFit {
    changed(fit(Model::Helmert), |fit| {
        for side in &mut fit.setup.sides {
            (side.axis_names, side.height_kind) = (AxisNames::EastNorthHeight, kind);
        }
    })
}

fn seen(points: &[Point], seed: u64) -> Vec<Point> {
    noisy(points, 0.004, &mut Rng::with_seed(seed))
}

#[test]
fn a_blunder_is_bad_only_if_it_rules_the_result() {
    let local = ring(9, 400.0);
    for (error, wanted) in [
        (0.08, VerdictLevel::Doubtful),
        (1.0, VerdictLevel::Bad),
        (10.0, VerdictLevel::Bad),
    ] {
        for (axis, seed) in [(0, 1), (2, 2)] {
            let mut target = seen(&grid(&local), seed);
            target[3][axis] += error;
            for solution in [
                fit(Model::Helmert).solve(control(&local, &target)),
                calibration().solve(control(&gnss(&local), &target)),
            ] {
                assert_eq!(level(&solution.unwrap()), wanted, "{error} m along {axis}");
            }
        }
    }
}

#[test]
fn a_wrong_height_among_too_few_to_test_is_bad() {
    for count in [3, 4] {
        let local = ring(count, 400.0);
        let mut target = seen(&grid(&local), 1);
        target[1][2] += 10.0;
        assert_eq!(
            level(
                &calibration()
                    .solve(control(&gnss(&local), &target))
                    .unwrap()
            ),
            VerdictLevel::Bad
        );
    }
}

#[test]
fn a_height_that_nearly_fails_is_named_in_the_verdict() {
    let (local, mut rng) = (ring(7, 400.0), Rng::with_seed(5));
    let source = gnss(&local);
    let mut named = |error: f64| {
        let is_named = |_: &u32| {
            let mut target = noisy(&grid(&local), 0.008, &mut rng);
            target[2][2] += error;
            let solution = calibration().solve(control(&source, &target)).unwrap();
            solution.record().points[2].suspect
                || solution.outline().verdict.text.contains("the height of P2")
        };
        (0..100).filter(is_named).count()
    };
    // Student's t with 3 degrees of freedom finds this error 87 times in 100, and a sound point 1.4 times.
    assert!(named(0.09) >= 75 && named(0.0) <= 6);
}

#[test]
fn level_systems_are_mirrored_and_never_turned_over() {
    for count in [3, 6] {
        let flat = Vec::from_iter(ring(count, 400.0).iter().map(|&[e, n, _]| [e, n, 50.0]));
        let exchanged = Vec::from_iter(seen(&grid(&flat), 3).iter().map(|&[e, n, h]| [n, e, h]));
        let [named, plain] = [between_grids(HeightKind::Levelled), fit(Model::Helmert)]
            .map(|how| how.solve(control(&flat, &exchanged)).unwrap());
        for solution in [&named, &plain] {
            assert!(
                solution.outline().mirrored
                    && (solution.forward([0.0, 0.0, 150.0]).unwrap()[2] - 103.0).abs() < 0.02
            );
        }
        assert!(
            level(&named) == VerdictLevel::Bad
                && level(&plain) != VerdictLevel::Bad
                && has(&plain, Code::Mirrored)
        );
    }
}

#[test]
fn a_model_that_looks_down_is_turned_over() {
    let (ground, (sin, cos)) = (ring(3, 400.0), 3.05_f64.sin_cos());
    let turned = |&[e, n, h]: &Point| [e, cos * n - sin * h, sin * n + cos * h];
    let solution = fit(Model::Helmert)
        .solve(control(&Vec::from_iter(ground.iter().map(turned)), &ground))
        .unwrap();
    assert!(
        miss(
            &solution,
            &[turned(&[0.0, 0.0, 600.0])],
            &[[0.0, 0.0, 600.0]]
        ) < 1e-6
    );
}

#[test]
fn two_points_ask_which_axis_is_east_unless_both_sides_say() {
    let local = ring(2, 400.0);
    let points = control(&gnss(&local), &grid(&local));
    let unnamed = changed(calibration(), |how| {
        how.setup.sides[1].axis_names = AxisNames::Xyz
    });
    let question = unnamed.solve(points.clone()).unwrap_err();
    assert_eq!(
        (question.diagnostic().level(), question.diagnostic().code()),
        (Level::Question, Code::MirrorUnchecked)
    );
    assert!(!has(
        &calibration().solve(points).unwrap(),
        Code::MirrorUnchecked
    ));
}

#[test]
fn the_model_follows_the_kind_of_heights_and_the_points() {
    let local = ring(6, 1500.0);
    let apart = |kind, change: fn(Point) -> Point| {
        let target = seen(&Vec::from_iter(grid(&local).into_iter().map(change)), 4);
        between_grids(kind)
            .heights_apart(&control(&local, &target))
            .unwrap()
            .map(|apart| apart.model)
    };
    let to_ground = |[e, n, h]: Point| [1.0002 * e, 1.0002 * n, h + 1e3];
    assert_eq!(
        apart(HeightKind::Levelled, to_ground),
        Some(HeightModel::Constant)
    );
    // No datum shift has such a scale, so it belongs to the grid, whatever the heights are called.
    assert_eq!(
        apart(HeightKind::Ellipsoidal, to_ground),
        Some(HeightModel::Constant)
    );
    assert_eq!(
        apart(HeightKind::Ellipsoidal, |point| point
            .map(|value| 1.00002 * value)),
        None
    );
    assert_eq!(
        apart(HeightKind::Levelled, |[e, n, h]| [e, n, h + 5e-5 * e]),
        Some(HeightModel::Auto)
    );
    assert_eq!(
        apart(HeightKind::NotStated, |point| point
            .map(|value| 1.5 * value)),
        None
    );
    assert_eq!(
        apart(HeightKind::NotStated, |[e, n, h]| [
            e,
            0.9998 * n - 0.02 * h,
            0.02 * n + 0.9998 * h
        ]),
        None
    );
}

#[test]
fn heights_in_another_unit_are_a_question() {
    let local = ring(6, 400.0);
    let in_feet = Vec::from_iter(
        seen(&grid(&local), 6)
            .iter()
            .map(|&[e, n, h]| [e, n, h / 0.3048]),
    );
    let of_fit = between_grids(HeightKind::Levelled)
        .heights_apart(&control(&local, &in_feet))
        .unwrap_err();
    for error in [
        of_fit,
        calibration()
            .solve(control(&gnss(&local), &in_feet))
            .unwrap_err(),
    ] {
        assert_eq!(error.diagnostic().code(), Code::HeightUnitAssumed);
        assert!(
            error.to_string().contains("target_height_unit=ft"),
            "{error}"
        );
    }
}

#[test]
fn heights_alone_leave_the_positions() {
    let source = gnss(&ring(8, 3000.0));
    let levelled = |[longitude, _, height]: Point| height - 47.0 + 0.5 * (longitude - 11.0);
    let how = changed(
        fit(Model::Helmert2d).with_crs(geo_ellipsoid::Side::Source, &crate::crs("wgs84")),
        |how| how.heights_alone = true,
    );
    let solution = how
        .solve(
            source
                .iter()
                .map(|&point| ControlPoint::new("", point, Mark::benchmark(levelled(point)))),
        )
        .unwrap();
    let (new, outline) = ([11.01, 48.01, 700.0], solution.outline());
    let [longitude, latitude, height] = solution.forward(new).unwrap();
    assert!(
        (longitude - new[0]).abs().max((latitude - new[1]).abs()) < 1e-13
            && (height - levelled(new)).abs() < 1e-4
    );
    assert_eq!(
        (outline.model, outline.dof, level(&solution)),
        (FitModel::Heights, 5, VerdictLevel::Good)
    );
    assert!(solution.forward_sigmas(new).is_some());
}

#[test]
fn a_tolerance_leaves_out_the_same_points_in_any_order() {
    let mut rng = Rng::with_seed(7);
    let local = Vec::from_iter((0..600).map(|_| {
        [
            6e3 * rng.f64() - 3e3,
            6e3 * rng.f64() - 3e3,
            30.0 * rng.f64(),
        ]
    }));
    let mut target = noisy(&grid(&local), 0.012, &mut rng);
    target
        .iter_mut()
        .step_by(10)
        .for_each(|point| *point = point.map(|value| value + 0.2 + rng.f64()));
    let (how, mut points) = (
        changed(calibration(), |how| {
            how.tolerances = Some([Metres(0.03); 2])
        }),
        control(&gnss(&local), &target),
    );
    let sorted = |solution: &Solution| {
        assert!(solution.outline().summary.vertical.unwrap().max.0 <= 0.03);
        changed(
            Vec::from_iter(left_out(solution).into_iter().map(String::from)),
            |names| names.sort(),
        )
    };
    let first = sorted(&how.solve(points.clone()).unwrap());
    assert!(
        (0..600)
            .step_by(10)
            .all(|index| first.contains(&format!("P{index}")))
            && first.len() < 110
    );
    rng.shuffle(&mut points);
    assert_eq!(sorted(&how.solve(points).unwrap()), first);
}

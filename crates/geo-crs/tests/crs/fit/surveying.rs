//! Jobs of a few points, as surveyors have them.

use fastrand::Rng;
use geo_crs::fit::{
    Calibration, ControlPoint, HeightModel, Mark, MarkAccuracy, SiteOrigin, Solution, SystemFit,
    VerdictLevel,
};
use geo_crs::{Code, Shift};
use geo_datum::Convention;
use geo_datum::fit::{Estimator, Model};
use geo_ellipsoid::{Angle, Metres};

use super::{
    Point, around, assert_parameters, changed, control, converted, left_out, miss, noisy, projected,
};
use crate::crs;

pub(super) const RTK: Point = [0.008, 0.008, 0.020];
const US_FOOT: f64 = 1200.0 / 3937.0;

/// Points around a site, on its own projection.
pub(super) fn ring(count: u32, radius: f64) -> Vec<Point> {
    let point = |index: u32| {
        let (sin, cos) = (f64::from(index) * std::f64::consts::TAU / f64::from(count)).sin_cos();
        [
            radius * cos,
            radius * sin,
            490.0 + f64::from(index * 7 % 20),
        ]
    };
    (0..count).map(point).collect()
}

pub(super) fn gnss(local: &[Point]) -> Vec<Point> {
    let site = crs("+proj=tmerc +lat_0=48 +lon_0=11 +ellps=WGS84");
    converted(&site, &site.geographic(), &Shift::none(), local)
}

pub(super) fn grid(local: &[Point]) -> Vec<Point> {
    let turned = |&[e, n, h]: &Point| {
        [
            5000.0 + 0.8 * e - 0.6 * n,
            2000.0 + 0.6 * e + 0.8 * n,
            h - 47.0,
        ]
    };
    local.iter().map(turned).collect()
}

pub(super) fn calibration() -> Calibration {
    Calibration::new(&crs("wgs84"), Convention::PositionVector)
}

pub(super) fn fit(model: Model) -> SystemFit {
    SystemFit::new(Estimator::new(model), Convention::PositionVector)
}

/// Control points with true standard deviations, and this blunder in P1.
fn job(source: &[Point], truth: &[Point], blunder: Point, rng: &mut Rng) -> Vec<ControlPoint> {
    let noise = noisy(&vec![[0.0; 3]; truth.len()], 1.0, rng);
    let point = |index: usize| {
        let target = [0, 1, 2].map(|axis| {
            truth[index][axis]
                + RTK[axis] * noise[index][axis]
                + f64::from(index == 1) * blunder[axis]
        });
        let source =
            Mark::from(source[index]).with_accuracy(MarkAccuracy::EastNorthUp(RTK.map(Metres)));
        ControlPoint::new(format!("P{index}"), source, target)
    };
    (0..truth.len()).map(point).collect()
}

fn count_of(
    trials: usize,
    count: u32,
    blunder: Point,
    happens: impl Fn(&Solution) -> bool,
) -> usize {
    let (local, how, mut rng) = (
        ring(count, 400.0),
        calibration(),
        Rng::with_seed(count.into()),
    );
    let (source, truth) = (gnss(&local), grid(&local));
    let found = (0..trials)
        .filter(|_| happens(&how.solve(job(&source, &truth, blunder, &mut rng)).unwrap()))
        .count();
    println!("{count} {blunder:?}: {found} of {trials}");
    found
}

pub(super) fn has(solution: &Solution, code: Code) -> bool {
    solution.outline().has_warning(code)
}

pub(super) fn level(solution: &Solution) -> VerdictLevel {
    solution.record().verdict.level
}

fn is_doubted(solution: &Solution) -> bool {
    matches!(level(solution), VerdictLevel::Doubtful | VerdictLevel::Bad)
}

#[test]
fn clean_calibrations_raise_one_alarm_in_a_hundred() {
    let is_alarmed =
        |solution: &Solution| solution.record().points.iter().any(|point| point.suspect);
    let alarms: usize = (3..=8)
        .map(|count| count_of(150, count, [0.0; 3], is_alarmed))
        .sum();
    // 9 are expected at most, with a standard deviation of 3.
    assert!(alarms <= 18, "{alarms} of 900");
}

#[test]
fn blunders_are_found_among_a_few_points() {
    for (count, blunder) in [
        (4, [0.12, 0.0, 0.0]),
        (5, [0.0, 0.0, 2.0]),
        (6, [0.0, 0.0, 0.25]),
        (8, [0.0, 0.0, 0.2]),
    ] {
        let is_found =
            |solution: &Solution| solution.record().points[1].suspect && is_doubted(solution);
        assert!(count_of(150, count, blunder, is_found) >= 145, "{count}");
    }
    // No point can be blamed for these, but they show.
    for (count, blunder) in [(3, [0.2, 0.0, 0.0]), (4, [0.0, 0.0, 0.5])] {
        assert_eq!(count_of(30, count, blunder, is_doubted), 30);
    }
}

#[test]
fn a_new_height_is_within_its_interval() {
    let far = [[0.0, 900.0, 500.0]];
    let (source, truth) = (gnss(&far)[0], grid(&far)[0][2]);
    let is_inside = |solution: &Solution| {
        (solution.forward(source).unwrap()[2] - truth).abs()
            <= 1.96 * solution.forward_sigmas(source).unwrap()[2].0
    };
    for count in 3..=6 {
        assert!(count_of(150, count, [0.0; 3], is_inside) >= 135, "{count}");
    }
}

#[test]
fn the_verdict_is_good_only_where_the_points_show_it() {
    let solve = |local: &[Point], change: fn(&mut [Point])| {
        let mut target = noisy(&grid(local), 0.005, &mut Rng::with_seed(1));
        change(&mut target);
        calibration().solve(control(&gnss(local), &target)).unwrap()
    };
    let levels = [2, 3, 4, 5, 8].map(|count| level(&solve(&ring(count, 400.0), |_| ())));
    assert_eq!(levels[..4], [VerdictLevel::Unchecked; 4]);
    assert_eq!(levels[4], VerdictLevel::Good);

    let stretched = solve(&ring(2, 200.0), |target| target[0][0] += 1.0);
    let in_feet = solve(&ring(3, 400.0), |target| {
        target.iter_mut().for_each(|point| point[2] /= 0.3048)
    });
    let wrong_height = solve(&ring(4, 4000.0), |target| target[1][2] += 2.0);
    for (solution, code) in [
        (stretched, Code::ImplausibleScale),
        (in_feet, Code::ImplausibleTilt),
        (wrong_height, Code::HeightsScatter),
    ] {
        assert!(has(&solution, code) && is_doubted(&solution), "{code}");
    }
}

#[test]
fn a_pattern_in_the_residuals_is_told_from_noise() {
    let mut rng = Rng::with_seed(2);
    let source = noisy(&[[0.0; 3]; 40], 1e5, &mut rng);
    let is_systematic = |target: &[Point]| {
        has(
            &fit(Model::Helmert2d)
                .solve(control(&source, target))
                .unwrap(),
            Code::SystematicResiduals,
        )
    };
    let waves: Vec<_> = source
        .iter()
        .map(|&[e, n, h]| [e + 0.4 * (n / 1e5).sin(), n + 0.4 * (e / 1e5).sin(), h])
        .collect();
    assert!(is_systematic(&noisy(&waves, 0.05, &mut rng)));
    assert!(
        (0..200)
            .filter(|_| is_systematic(&noisy(&source, 0.05, &mut rng)))
            .count()
            <= 1
    );
}

#[test]
fn a_known_projection_carries_the_calibration_far_from_its_points() {
    for (system, place) in [
        ("EPSG:32632", [11.9, 48.0]),
        (
            "+proj=tmerc +lon_0=29 +axis=wsu +ellps=WGS84",
            [29.8, -26.0],
        ),
        (
            "+proj=utm +zone=15 +ellps=WGS84 +units=us-ft",
            [-91.0, 40.0],
        ),
    ] {
        let (base, source) = (crs(system), around(place, 12.0, 20));
        let per_metre = base.height_unit().0 / base.unit().0;
        let target: Vec<_> = projected(&base, &source)
            .iter()
            .map(|&[e, n, h]| [e + 3.0, n - 2.0, h * per_metre - 47.0])
            .collect();
        for count in [1, 5] {
            let how = calibration().on_projection(&base, Shift::none());
            let solution = how.solve(control(&source[..count], &target)).unwrap();
            assert!(
                miss(&solution, &source, &target) < 1e-5,
                "{system}, {count}"
            );
            assert_parameters(&solution, &[("s", 0.0, 1e-3), ("rz", 0.0, 1e-3)]);
        }
    }
}

#[test]
fn the_origin_can_be_chosen() {
    let local = [
        vec![[0.0, 0.0, 500.0]],
        ring(5, 300.0)
            .iter()
            .map(|&[e, n, h]| [e + 30e3, n, h])
            .collect(),
    ]
    .concat();
    let (source, target) = (gnss(&local), grid(&local));
    let typed = SiteOrigin::At {
        latitude: Angle::from_degrees(48.0),
        longitude: Angle::from_degrees(11.0),
    };
    let misses = [SiteOrigin::FirstPoint, typed, SiteOrigin::Centre].map(|origin| {
        miss(
            &changed(calibration(), |how| how.origin = origin)
                .solve(control(&source, &target))
                .unwrap(),
            &source,
            &target,
        )
    });
    assert!(
        misses[0] < 1e-6 && misses[1] < 1e-6 && misses[2] > 1e-3,
        "{misses:?}"
    );
}

#[test]
fn a_grid_in_feet_has_the_statistics_of_one_in_metres() {
    let local = ring(8, 400.0);
    let (source, metres) = (
        gnss(&local),
        noisy(&grid(&local), 0.01, &mut Rng::with_seed(3)),
    );
    let feet: Vec<_> = metres
        .iter()
        .map(|point| point.map(|value| value / US_FOOT))
        .collect();
    let figures = |solution: &Solution| {
        let record = solution.record();
        [
            record.sigma0.unwrap(),
            record.heights().unwrap().sigma0.unwrap(),
            record.parameters.get("s").unwrap().value,
        ]
    };
    let wanted = figures(&calibration().solve(control(&source, &metres)).unwrap());
    for how in [
        calibration(),
        changed(calibration(), |how| {
            how.setup.sides[1].unit = Some(Metres(US_FOOT))
        }),
    ] {
        let solution = how.solve(control(&source, &feet)).unwrap();
        assert!(
            figures(&solution)
                .iter()
                .zip(wanted)
                .all(|(found, wanted)| (found - wanted).abs() < 1e-6)
        );
        assert!(miss(&solution, &source, &feet) < 0.1);
    }
}

/// PROJ takes the results of the affine map as they are, whatever the unit of the axes.
#[test]
fn a_grid_in_feet_is_exported_with_a_map_into_feet() {
    let local = ring(4, 400.0);
    let feet: Vec<_> = grid(&local)
        .iter()
        .map(|point| point.map(|value| value / US_FOOT))
        .collect();
    let solution = calibration().solve(control(&gnss(&local), &feet)).unwrap();
    let text = solution
        .export(geo_crs::fit::ExportFormat::Wkt2)
        .unwrap()
        .text;
    // 5000 m and the cosine 0.8, in feet.
    assert!(
        text.contains(r#""A0",16404.16"#) && text.contains(r#""A1",2.62466"#),
        "{text}"
    );
    let again = converted(&crs("wgs84"), &crs(&text), &Shift::none(), &gnss(&local));
    assert!((again[1][0] - feet[1][0]).hypot(again[1][1] - feet[1][1]) < 1e-4);
}

#[test]
fn control_along_a_road_gets_the_slope_along_it() {
    let local: Vec<_> = (-5..=5)
        .map(|step| [600.0 * f64::from(step), 800.0 * f64::from(step), 500.0])
        .collect();
    let target: Vec<_> = grid(&local)
        .iter()
        .zip(&local)
        .map(|(&[e, n, h], at)| [e, n, h + 50e-6 * at[0]])
        .collect();
    let solution = calibration()
        .solve(control(&gnss(&local), &target))
        .unwrap();
    assert_parameters(
        &solution,
        &[("slope_e", 18.0, 0.01), ("slope_n", 24.0, 0.01)],
    );
    assert!(has(&solution, Code::CrossSlopeAssumed));
}

#[test]
fn a_tolerance_or_a_switch_leaves_out_one_part_of_a_point() {
    let local = ring(7, 400.0);
    let (source, truth) = (gnss(&local), grid(&local));
    let mut target = truth.clone();
    (target[1][0], target[4][2]) = (target[1][0] + 0.2, target[4][2] + 0.3);
    let tolerant = changed(calibration(), |how| {
        how.tolerances = Some([Metres(0.02), Metres(0.04)])
    })
    .solve(control(&source, &target))
    .unwrap();
    assert_eq!(left_out(&tolerant), ["P1", "P4"]);
    let mut points = control(&source, &target);
    (points[1], points[4]) = (
        points[1].clone().without_position(),
        points[4].clone().without_height(),
    );
    assert!(miss(&calibration().solve(points).unwrap(), &source, &truth) < 1e-5);
    assert!(miss(&tolerant, &source, &truth) < 1e-5);

    let mut points = control(&local, &target);
    (points[1], points[4]) = (
        points[1].clone().without_position(),
        points[4].clone().without_height(),
    );
    for how in [
        fit(Model::Helmert),
        fit(Model::Helmert2d).with_height_model(HeightModel::Inclined),
    ] {
        assert!(miss(&how.solve(points.clone()).unwrap(), &local, &truth) < 1e-6);
    }
}

/// The first `plans` points have only a position on the ground, and the others only a height.
fn apart(source: &[Point], ground: &[Point], plans: usize) -> Vec<ControlPoint> {
    let point = |(index, (&source, &[first, second, height])): (usize, (&Point, &Point))| {
        let is_plan = index % 2 == 0 && index / 2 < plans;
        ControlPoint::new(
            format!("P{index}"),
            source,
            if is_plan {
                Mark::new([first, second], None)
            } else {
                Mark::benchmark(height)
            },
        )
    };
    source.iter().zip(ground).enumerate().map(point).collect()
}

#[test]
fn plan_points_and_benchmarks_orient_a_model() {
    let ground = grid(&ring(7, 400.0));
    for (tilt, scale, plans) in [
        (0.0, 1.5, 3),
        (0.05, 0.5, 2),
        (1.2, 1e-3, 3),
        (2.5, 40.0, 3),
    ] {
        let (sin, cos) = f64::sin_cos(tilt);
        let model: Vec<_> = ground
            .iter()
            .map(|&[e, n, h]| [e, cos * n - sin * h, sin * n + cos * h].map(|value| value * scale))
            .collect();
        let solution = fit(Model::Helmert)
            .solve(apart(&model, &ground, plans))
            .unwrap();
        assert!(miss(&solution, &model, &ground) < 1e-5, "{tilt}");
        assert_eq!(solution.record().dof, plans);
        let names: Vec<_> = solution
            .record()
            .points
            .iter()
            .map(|point| point.id.as_str())
            .collect();
        assert_eq!(names, ["P0", "P1", "P2", "P3", "P4", "P5", "P6"]);
    }
}

#[test]
fn benchmarks_count_between_named_systems() {
    let (source, [from, to]) = (
        around([37.6, 55.75], 20.0, 7),
        ["wgs84", "EPSG:28407"].map(crs),
    );
    let target = converted(
        &from,
        &to,
        &Shift::select(&from, &to, &source, None).unwrap(),
        &source,
    );
    let how = fit(Model::Helmert)
        .with_crs(geo_datum::fit::Side::Source, &from)
        .with_crs(geo_datum::fit::Side::Target, &to);
    assert!(
        miss(
            &how.solve(apart(&source, &target, 3)).unwrap(),
            &source,
            &target
        ) < 1e-4
    );
}

#[test]
fn from_grid_to_ground_the_plane_model_is_pointed_to() {
    let state: Vec<_> = ring(6, 2000.0)
        .iter()
        .map(|&[e, n, h]| [e + 1.7e6, n + 1.6e6, h])
        .collect();
    let ground: Vec<_> = state
        .iter()
        .map(|&[e, n, h]| [e * 1.00042, n * 1.00042, h + 3.0])
        .collect();
    let apart = fit(Model::Helmert)
        .heights_apart(&control(&state, &ground))
        .unwrap()
        .unwrap();
    assert!(apart.fits_better && apart.model == HeightModel::Constant);
    let plane = fit(Model::Helmert2d)
        .with_height_model(HeightModel::Constant)
        .solve(control(&state, &ground))
        .unwrap();
    assert!((plane.forward([1.7e6, 1.6e6, 900.0]).unwrap()[2] - 903.0).abs() < 1e-9);
}

#[test]
fn methods_are_not_compared_where_all_would_give_one_solution() {
    let local = ring(6, 400.0);
    let how = changed(fit(Model::Helmert), |how| how.compare_methods = true);
    let weighted = how
        .solve(job(&local, &grid(&local), [0.0; 3], &mut Rng::with_seed(4)))
        .unwrap();
    assert!(
        has(&weighted, Code::MethodsNotCompared)
            && weighted.record().checks.method_trials.is_empty()
    );
}

#[test]
fn standard_deviations_tell_a_blunder_from_heights_in_feet() {
    // Only P1 stands out of a flat site, so that 2 m more there look much like feet.
    let solve = |ripple: f64| {
        let mut local = ring(5, 400.0);
        for (point, rise) in local.iter_mut().zip([0.0, 0.877, ripple, -ripple, 0.0]) {
            point[2] = 500.0 + rise;
        }
        let mut target = grid(&local);
        target[1][2] += 2.0;
        let point = |(index, source): (usize, Point)| {
            let source =
                Mark::from(source).with_accuracy(MarkAccuracy::EastNorthUp(RTK.map(Metres)));
            ControlPoint::new(format!("P{index}"), source, target[index])
        };
        calibration().solve(gnss(&local).into_iter().enumerate().map(point))
    };
    assert_eq!(
        solve(0.0).unwrap_err().diagnostic().code(),
        Code::HeightUnitAssumed
    );
    let solution = solve(0.035).unwrap();
    assert!(solution.record().points[1].suspect);
    assert_eq!(solution.record().verdict.level, VerdictLevel::Bad);
}

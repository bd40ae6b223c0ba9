//! Collocation and residual fields, on synthetic distortions.

use geo_adjust::Probability;
use geo_adjust::collocation::{Collocation, CollocationError, CovarianceFunction, Sample, Samples};
use geo_datum::field::{FieldError, FieldEstimator, FieldFit, FieldMethod, Part, Residual};
use geo_datum::fit::{Estimator, Model, Pair, Role};
use geo_datum::{Cartesian, Ellipsoid, Geodetic, Metres};

use crate::networks::Random;

const COLLOCATION: FieldEstimator = FieldEstimator::new(FieldMethod::Collocation);
const TIN: FieldEstimator = FieldEstimator::new(FieldMethod::Tin);
const AREA: [f64; 3] = [5e4, 5e4, 0.0];
const EXACT: [[f64; 3]; 3] = [[0.0; 3]; 3];

/// Waves of some 80 km and 0.3 m.
fn bent(point: Cartesian) -> Cartesian {
    let [x, y] = [point.x / 13e3, point.y / 17e3];
    point + Cartesian::new(0.3 * x.sin() * y.cos(), 0.3 * (x + 0.5 * y).cos(), 0.0)
}

fn survey(random: &mut Random, count: usize, sigma: f64) -> Vec<(Cartesian, Cartesian)> {
    let sites = random.cloud(count, AREA).into_iter();
    sites
        .map(|site| (site, bent(site) + random.noise([sigma, sigma, 0.0])))
        .collect()
}

fn solve(estimator: FieldEstimator, pairs: &[(Cartesian, Cartesian)]) -> FieldFit {
    let residuals: Vec<_> = pairs
        .iter()
        .map(|pair| Residual::new(pair.0, pair.1))
        .collect();
    estimator.solve(&residuals).unwrap()
}

/// The pairs with a fitted similarity applied to their sources, and that similarity.
fn after_similarity(
    pairs: &[(Cartesian, Cartesian)],
) -> (Vec<(Cartesian, Cartesian)>, geo_datum::Affine) {
    let given: Vec<_> = pairs.iter().map(|pair| Pair::new(pair.0, pair.1)).collect();
    let similarity = *Estimator::new(Model::Helmert2d)
        .solve(&given)
        .unwrap()
        .transform();
    (
        pairs
            .iter()
            .map(|pair| (similarity.forward(pair.0), pair.1))
            .collect(),
        similarity,
    )
}

fn rms(errors: impl Iterator<Item = Cartesian>) -> f64 {
    let squares: Vec<_> = errors.map(|error| error.length().0.powi(2)).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

fn suspects(fit: &FieldFit) -> Vec<usize> {
    let tests = fit.part(Part::Plan).tests.iter().enumerate();
    tests
        .filter(|(_, test)| test.is_some_and(|test| test.suspect))
        .map(|(index, _)| index)
        .collect()
}

#[test]
fn few_samples_give_the_textbook_prediction() {
    let given = [
        (0.0, 0.0, 0.3),
        (3.0, 1.0, -0.1),
        (1.0, 4.0, 0.25),
        (5.0, 5.0, -0.4),
        (2.0, 2.0, 0.05),
    ];
    let mut samples = given.map(|(x, y, value)| Sample::scalar([x, y], value));
    samples[2] = samples[2].with_variance(0.01);
    let samples = Samples::new(samples.into()).unwrap();
    let field = Collocation::new(samples, CovarianceFunction::new(1.25, 4.0, 0.3, 0.02)).unwrap();
    let left_out = field.leave_one_out(Probability::new(0.01).unwrap())[4].unwrap();
    // From numpy, with scipy's Bessel function.
    assert!((field.value([2.5, 3.0])[0] + 0.020_998_184_1).abs() < 1e-7);
    assert!((field.variance([2.5, 3.0]) - 0.011_483_640_0).abs() < 1e-8);
    assert!((left_out.error[0] + 0.004_205_868_5).abs() < 1e-7);
}

#[test]
fn invalid_samples_and_functions_are_refused() {
    let good = Sample::scalar([0.0; 2], 1.0);
    assert_eq!(Samples::new(Vec::new()), Err(CollocationError::Empty));
    assert_eq!(
        Samples::new(vec![good, good.with_weight(0.0)]),
        Err(CollocationError::Sample(1))
    );
    assert_eq!(
        Samples::new(vec![Sample::scalar([f64::NAN; 2], 1.0)]),
        Err(CollocationError::Sample(0))
    );
    assert_eq!(
        Samples::new(vec![good, Sample::vector([1.0; 2], [0.0; 2])]),
        Err(CollocationError::Mixed)
    );
    let odd = CovarianceFunction::new(0.6, 1.0, 1.0, 0.0);
    assert_eq!(
        Collocation::new(Samples::new(vec![good]).unwrap(), odd).err(),
        Some(CollocationError::Function)
    );
}

#[test]
fn field_predicts_unseen_points_and_its_intervals_cover() {
    let mut random = Random::seeded(1);
    for (count, sets, limit) in [(30, 12, 0.16), (100, 3, 0.05), (400, 1, 0.036)] {
        let (mut errors, mut covered) = (Vec::new(), 0.0);
        for _ in 0..sets {
            let (pairs, similarity) = after_similarity(&survey(&mut random, count, 0.02));
            let fit = solve(COLLOCATION, &pairs);
            let field = fit.field().unwrap();
            for (source, target) in survey(&mut random, 600 / sets, 0.02) {
                let source = similarity.forward(source);
                let (error, covariance) = (
                    field.forward(source) - target,
                    field.covariance(source, EXACT),
                );
                covered += f64::from(error.x.abs() <= 1.96 * covariance[0][0].sqrt()) / 1200.0;
                covered += f64::from(error.y.abs() <= 1.96 * covariance[1][1].sqrt()) / 1200.0;
                errors.push(error);
            }
            if count == 400 {
                let noise = field.layer(Part::Plan).unwrap().function().unwrap().noise;
                assert!((noise - 0.02).abs() < 0.002, "{noise}");
                let left_out = rms(fit
                    .part(Part::Plan)
                    .tests
                    .iter()
                    .map(|test| test.unwrap().error));
                assert!(
                    (left_out / rms(errors.iter().copied()) - 1.0).abs() < 0.1,
                    "{left_out}"
                );
            }
        }
        // The noise of the unseen points alone is 0.028, and the similarity misses by 0.25.
        let miss = rms(errors.into_iter());
        assert!(
            miss < limit && (0.92..0.99).contains(&covered),
            "{count}: {miss} {covered}"
        );
    }
}

#[test]
fn noise_is_seldom_taken_for_a_field() {
    let mut random = Random::seeded(2);
    let mut is_fooled = |count: usize| {
        let sites = random.cloud(count, AREA).into_iter();
        let pairs: Vec<_> = sites
            .map(|site| (site, site + random.noise([0.02, 0.02, 0.0])))
            .collect();
        solve(COLLOCATION, &after_similarity(&pairs).0)
            .field()
            .is_some()
    };
    let counts = [8, 12, 20, 50].repeat(50).into_iter().chain([200; 5]);
    assert!(counts.filter(|&count| is_fooled(count)).count() <= 2);
    let exact: Vec<_> = random
        .cloud(30, AREA)
        .into_iter()
        .map(|site| (site, site))
        .collect();
    assert!(solve(COLLOCATION, &exact).field().is_none());
}

#[test]
fn blunders_far_below_the_distortion_are_found_and_their_neighbours_are_not_blamed() {
    let mut pairs = survey(&mut Random::seeded(3), 300, 0.005);
    assert_eq!(suspects(&solve(COLLOCATION, &pairs)), [0; 0]);
    for (index, blunder) in [(7, 0.08), (90, -0.1), (200, 500.0)] {
        pairs[index].1.x += blunder;
    }
    assert_eq!(suspects(&solve(COLLOCATION, &pairs)), [7, 90, 200]);

    let role = |index| {
        if [7, 8, 90, 200].contains(&index) {
            Role::Check
        } else {
            Role::Used
        }
    };
    let residual = |(index, pair): (usize, &(Cartesian, Cartesian))| {
        Residual::new(pair.0, pair.1).with_role(Part::Plan, Some(role(index)))
    };
    let fit = COLLOCATION
        .solve(&pairs.iter().enumerate().map(residual).collect::<Vec<_>>())
        .unwrap();
    assert_eq!(suspects(&fit), [7, 90, 200]);
    assert!((fit.part(Part::Plan).tests[200].unwrap().error.x + 500.0).abs() < 0.03);
}

#[test]
fn given_sigmas_keep_poor_points_from_bending_the_field() {
    let mut random = Random::seeded(4);
    let (good, poor) = (
        survey(&mut random, 100, 0.003),
        survey(&mut random, 100, 0.2),
    );
    let stated = |pairs: &[(Cartesian, Cartesian)], sigma| {
        let residual = |pair: &(Cartesian, Cartesian)| {
            Residual::new(pair.0, pair.1).with_sigma(Part::Plan, Metres(sigma))
        };
        pairs.iter().map(residual).collect::<Vec<_>>()
    };
    let with = COLLOCATION
        .solve(&[stated(&good, 0.003), stated(&poor, 0.2)].concat())
        .unwrap();
    let without = solve(COLLOCATION, &[good, poor].concat());
    let probes = random.cloud(300, [4e4, 4e4, 0.0]);
    let miss = |fit: &FieldFit| {
        rms(probes
            .iter()
            .map(|&probe| fit.field().unwrap().forward(probe) - bent(probe)))
    };
    assert!(
        miss(&with) < 0.015 && miss(&without) > 0.04,
        "{} {}",
        miss(&with),
        miss(&without)
    );
}

#[test]
fn fields_have_no_steps_fade_outside_and_invert() {
    let pairs = survey(&mut Random::seeded(5), 300, 0.02);
    // The waves change by 0.15 mm in 5 m. Thin triangles along the edge are steeper.
    for (estimator, steepest) in [(COLLOCATION, 0.000_3), (TIN, 0.005)] {
        let fit = solve(estimator, &pairs);
        let field = fit.field().unwrap();
        let shift = |point: Cartesian| field.forward(point) - point;
        let path =
            |step: u32| Cartesian::new(5.0 * f64::from(step) - 1e4, 1.3 * f64::from(step), 0.0);
        for step in 0..24_000 {
            assert!(
                (shift(path(step + 1)) - shift(path(step))).length().0 < steepest,
                "{step}"
            );
        }
        for point in (0..24_000).step_by(50).map(path) {
            assert!(
                (field.inverse(field.forward(point)).unwrap() - point)
                    .length()
                    .0
                    < 1e-7
            );
        }
        let mut batch = [path(7).to_array(), [f64::NAN; 3], path(9_000).to_array()];
        assert_eq!(
            field
                .forward_batch(&mut batch[..])
                .unwrap_err()
                .failures()
                .len(),
            1
        );
        assert_eq!(batch[2], field.forward(path(9_000)).to_array());
        field.inverse_batch(&mut batch[..1]).unwrap();
        assert!((Cartesian::from(batch[0]) - path(7)).length().0 < 1e-7);
        let places = [0, 14_000, 24_000].map(path);
        assert_eq!(
            places.map(|place| field.covers(place)),
            [true, false, false]
        );
        assert_eq!(shift(places[2]), Cartesian::default());
        assert!(
            places
                .map(|place| field.covariance(place, EXACT)[0][0])
                .is_sorted()
        );
    }
}

#[test]
fn a_point_gets_the_same_bits_alone_as_in_a_batch() {
    let mut random = Random::seeded(8);
    let pairs = survey(&mut random, 300, 0.02);
    // Inside the control area, where the field fades, and beyond that.
    let points = random.cloud(1_001, AREA.map(|side| 2.5 * side));
    for estimator in [COLLOCATION, TIN] {
        let fit = solve(estimator, &pairs);
        let field = fit.field().unwrap();
        let mut batch = Vec::from_iter(points.iter().map(|point| point.to_array()));
        field.forward_batch(&mut batch).unwrap();
        let still = points
            .iter()
            .zip(&batch)
            .filter(|(point, moved)| point.to_array() == **moved);
        assert!((100..900).contains(&still.count()));
        for (&point, moved) in points.iter().zip(batch) {
            assert_eq!(field.forward(point).to_array(), moved);
        }
    }
}

#[test]
fn triangles_keep_control_points_even_on_a_grid_with_straight_edges() {
    let mut random = Random::seeded(6);
    let node =
        |index: u32| Cartesian::new(f64::from(index % 7) * 1e3, f64::from(index / 7) * 1e3, 0.0);
    let pair = |index| {
        (
            node(index) + random.noise([1e-4, 1e-4, 0.0]),
            node(index) + random.noise([0.05, 0.05, 0.0]),
        )
    };
    let pairs: Vec<_> = (0..49).map(pair).collect();
    let fit = solve(TIN, &pairs);
    let field = fit.field().unwrap();
    assert!(fit.part(Part::Plan).folds.is_empty());
    for (source, target) in pairs {
        assert!((field.forward(source) - target).length().0 < 1e-9);
        assert!((field.inverse(target).unwrap() - source).length().0 < 1e-7);
        let nudge = random.noise([0.001, 0.001, 0.0]);
        assert!((field.forward(source + nudge) - target - nudge).length().0 < 0.001);
    }
}

#[test]
fn triangles_report_repeats_and_folds_and_need_an_area() {
    let pair =
        |x: f64, y: f64, east: f64| (Cartesian::new(x, y, 0.0), Cartesian::new(x + east, y, 0.0));
    let frame = [
        pair(0.0, 0.0, 0.0),
        pair(100.0, 0.0, 0.0),
        pair(50.0, 90.0, 0.0),
    ];
    let fit = solve(
        TIN,
        &[&frame[..], &[pair(50.0, 30.0, 0.1), pair(0.0, 0.0, 0.2)]].concat(),
    );
    assert_eq!(fit.part(Part::Plan).repeats, [[4, 0]]);
    assert!((fit.part(Part::Plan).tests[3].unwrap().error.x + 0.1).abs() < 1e-12);
    let fit = solve(
        TIN,
        &[&frame[..], &[pair(49.0, 30.0, 3.0), pair(51.0, 30.0, -3.0)]].concat(),
    );
    assert!(!fit.part(Part::Plan).folds.is_empty());
    let line =
        [0.0, 1.0, 2.0, 5.0].map(|x| Residual::new([x, 2.0 * x, 0.0], [x, 2.0 * x + 0.1, 0.0]));
    assert_eq!(TIN.solve(&line), Err(FieldError::NoTriangle));
}

#[test]
fn inverse_closes_across_a_steep_break() {
    let corners = [
        (-50.0, -50.0, 0.0),
        (-1.0, 0.0, 0.0),
        (-50.0, 50.0, 0.0),
        (1.0, 0.0, 5.0),
        (50.0, -50.0, 5.0),
        (50.0, 50.0, 5.0),
    ];
    let fit = TIN
        .solve(&corners.map(|(x, y, east)| Residual::new([x, y, 0.0], [x + east, y, 0.0])))
        .unwrap();
    let field = fit.field().unwrap();
    for point in Random::seeded(7).cloud(500, [4.0, 4.0, 0.0]) {
        assert!(
            (field.inverse(field.forward(point)).unwrap() - point)
                .length()
                .0
                < 1e-7
        );
    }
}

#[test]
fn geocentric_field_works_over_a_pole_in_plan_and_height() {
    let mut random = Random::seeded(8);
    let mut place = || {
        let position = Geodetic::from_lon_lat_height([
            random.within(180.0),
            89.7 + random.within(0.3),
            500.0 + random.within(500.0),
        ]);
        Ellipsoid::WGS84.to_cartesian(position.unwrap())
    };
    let truth =
        |point: Cartesian| bent(point) + Cartesian::new(0.0, 0.0, 0.2 * (point.x / 2e4).sin());
    let residual = |point: Cartesian| {
        Residual::new(point, truth(point)).with_role(Part::Height, Some(Role::Used))
    };
    let points: Vec<_> = (0..120).map(|_| place()).collect();
    let fit = COLLOCATION
        .geocentric()
        .solve(&points.iter().copied().map(residual).collect::<Vec<_>>())
        .unwrap();
    let field = fit.field().unwrap();
    let probes = (0..200)
        .map(|_| place())
        .filter(|point| point.x.hypot(point.y) < 4e4);
    assert!(rms(probes.map(|probe| field.forward(probe) - truth(probe))) < 0.015);
    let height = Ellipsoid::GRS80.to_geodetic(points[0]).unwrap().height();
    assert!((field.points(Part::Plan, height)[0] - points[0]).length().0 < 1e-4);
    assert_eq!(field.forward(Cartesian::default()), Cartesian::default());

    let world = [[6.4e6, 0.0, 0.0], [6.4e6, 1e5, 0.0], [-6.4e6, 0.0, 1e5]]
        .map(|point| residual(point.into()));
    assert_eq!(TIN.geocentric().solve(&world), Err(FieldError::TooWide));
}

#[cfg(feature = "serde")]
#[test]
fn stored_fields_give_the_same_bits_and_damaged_ones_are_refused() {
    use geo_datum::field::ResidualField;
    let mut random = Random::seeded(9);
    let pairs = survey(&mut random, 140, 0.01);
    for estimator in [COLLOCATION, TIN] {
        let fit = solve(estimator, &pairs);
        let (field, probe) = (fit.field().unwrap(), random.cloud(1, AREA)[0]);
        let text = serde_json::to_string(field).unwrap();
        let read: ResidualField = serde_json::from_str(&text).unwrap();
        assert_eq!(read.forward(probe), field.forward(probe));
        assert_eq!(
            read.covariance(probe, EXACT),
            field.covariance(probe, EXACT)
        );
        for (old, new) in [
            ("\"shifts\":[", "\"shifts\":[0,"),
            ("\"range\":", "\"range\":-"),
            ("widening", "other"),
        ] {
            assert!(
                serde_json::from_str::<ResidualField>(&text.replace(old, new)).is_err(),
                "{new}"
            );
        }
    }
}

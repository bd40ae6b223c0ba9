//! Blunders that hide each other from the tests of single points.

use geo_datum::fit::*;
use geo_datum::*;

use crate::networks::*;

fn turned(scales: [f64; 3]) -> Affine {
    stretched(Rotation::from_rotation_vector([0.0, 0.0, 2.0]), scales)
}

fn suspects(fit: &Fit) -> Vec<usize> {
    let indices = 0..fit.points().len();
    indices.filter(|&i| fit.points()[i].suspect).collect()
}

#[test]
fn they_are_flagged_and_rejected_together() {
    let mut random = Random::seeded(1);
    for model in [Model::Helmert, Model::Helmert2d] {
        for (count, wrong, size) in [(8, 2, 0.5), (8, 2, 1e5), (10, 3, 10.0), (30, 9, 0.3)] {
            for truth in [turned([1.0; 3]), swap_xy().then(turned([1.0; 3]))] {
                // The wrong points are neighbours, and share their error.
                let mut sources = random.cloud(count, [500.0, 500.0, 50.0]);
                sources.sort_by(|a, b| a.x.total_cmp(&b.x));
                let mut pairs = random.pairs(&sources, &truth, 0.01);
                for pair in &mut pairs[..wrong] {
                    *pair = displaced(pair, Cartesian::new(size, 0.0, 0.0));
                }
                let (how, wrong) = (
                    Estimator::new(model).with_alpha(1e-3),
                    Vec::from_iter(0..wrong),
                );
                let flagged = how.solve(&pairs).unwrap();
                assert_eq!(suspects(&flagged), wrong, "{model}, {count}, {size}");
                assert_eq!(with_role(&flagged, Role::Used).len(), count);
                let rejected = how.reject_blunders().solve(&pairs).unwrap();
                assert_eq!(with_role(&rejected, Role::Rejected), wrong);
            }
        }
    }
}

#[test]
fn sound_points_are_lost_with_them_only_at_the_stated_rate() {
    const TRIALS: usize = 600;
    let mut random = Random::seeded(2);
    let how = Estimator::new(Model::Helmert).reject_blunders();
    for how in [how.clone(), how.robust()] {
        let loses = |trial: &usize| {
            let sources = random.site([8, 10, 15][trial % 3], 0.5);
            let mut pairs = random.pairs(&sources, &datum_shift(), 0.01);
            for pair in &mut pairs[..2] {
                *pair = displaced(pair, Cartesian::new(0.0, 3.0, 0.0));
            }
            with_role(&how.solve(&pairs).unwrap(), Role::Rejected) != [0, 1]
        };
        happens_at(0.01, (0..TRIALS).filter(loses).count(), TRIALS);
    }
}

#[test]
fn a_blunder_does_not_hide_a_mirror() {
    let mut random = Random::seeded(3);
    let truth = swap_xy().then(turned([1.0; 3]));
    for _ in 0..20 {
        let sources = random.cloud(8, [500.0, 500.0, 50.0]);
        let mut pairs = random.pairs(&sources, &truth, 0.01);
        pairs[2] = displaced(&pairs[2], random.noise([60.0; 3]));
        let fit = Estimator::new(Model::Helmert)
            .reject_blunders()
            .solve(&pairs);
        assert!(worst(&fit.unwrap(), &truth, &sources) < 0.06);
    }
}

#[test]
fn differences_in_the_last_digit_are_no_blunders() {
    let sources = Random::seeded(4).cloud(12, [500.0; 3]);
    for odd in [1, 4] {
        let pair = |(index, source): (usize, &Cartesian)| {
            let source = source.to_array().map(|value| (value * 1e3).round() / 1e3);
            let shift = if index < odd { 10.001 } else { 10.0 };
            Pair::new(source, [source[0] + shift, source[1], source[2]])
        };
        let pairs: Vec<_> = sources.iter().enumerate().map(pair).collect();
        let fit = Estimator::new(Model::Translation).solve(&pairs).unwrap();
        assert!(suspects(&fit).is_empty(), "{odd}");
    }
}

#[test]
fn they_do_not_spoil_the_choice_of_the_model() {
    let mut random = Random::seeded(5);
    let how = Estimator::new(Model::Helmert).with_alpha(1e-3);
    for _ in 0..20 {
        let sources = random.cloud(16, [500.0; 3]);
        let mut pairs = random.pairs(&sources, &turned([1.0004, 0.9996, 1.0]), 0.003);
        for pair in &mut pairs[..3] {
            *pair = displaced(pair, random.noise([0.4; 3]));
        }
        let fit = how.clone().choose_model().reject_blunders().solve(&pairs);
        assert_eq!(fit.unwrap().model(), Model::Affine9);
    }
}

#[test]
fn a_group_is_tested_as_the_worst_of_all_groups() {
    // Named in advance, two points 6 sigmas off would fail at 0.015 %; but there are 28 such pairs.
    for (size, flagged) in [(0.06, 0), (0.15, 2)] {
        let pair = |index: u8| {
            let (sin, cos) = (f64::from(index) * 60f64.to_radians()).sin_cos();
            let [x, y] = match index {
                6 => [size, 0.0],
                7 => [-size, 0.0],
                _ => [0.0129 * cos, 0.0129 * sin],
            };
            let source = Cartesian::new(100.0 * f64::from(index), 0.0, 0.0);
            Pair::new(source, source + Cartesian::new(x, y, 0.0))
        };
        let pairs: Vec<_> = (0..8).map(pair).collect();
        let fit = Estimator::new(Model::Translation2d).solve(&pairs).unwrap();
        assert_eq!(suspects(&fit).len(), flagged);
    }
}

#[test]
fn repeated_pairs_do_not_outvote_the_rest() {
    let mut random = Random::seeded(6);
    let how = Estimator::new(Model::Helmert).with_alpha(1e-3);
    for repeats in [&[0, 1, 2, 5][..], &[0; 6]].repeat(10) {
        let sources = random.cloud(7, [500.0; 3]);
        let mut pairs = random.pairs(&sources, &datum_shift(), 0.01);
        pairs[5] = displaced(&pairs[5], Cartesian::new(0.0, 0.0, 4.0));
        let all = (0..7).chain(repeats.iter().copied());
        let pairs: Vec<_> = all.map(|index| pairs[index].clone()).collect();
        let wrong = if repeats.contains(&5) {
            &[5, 10][..]
        } else {
            &[5]
        };
        for how in [how.clone().robust(), how.clone().reject_blunders()] {
            assert_eq!(
                with_role(&how.solve(&pairs).unwrap(), Role::Rejected),
                wrong
            );
        }
    }
}

//! The largest congruent group, in seeded surveys.

use geo_datum::Cartesian;
use geo_datum::fit::{Accuracy, Estimator, Model, Pair, Role};
use geo_ellipsoid::{Metres, Side};

use crate::networks::Random;

/// The points that are found to have moved, where the first `moved` of 11 have by 25 times the noise.
fn found(random: &mut Random, model: Model, moved: usize, has_sigmas: bool) -> Vec<usize> {
    let accuracy = if has_sigmas {
        Accuracy::Sigmas([Metres(0.001); 3])
    } else {
        Accuracy::Unstated
    };
    let pair = |(index, place): (usize, Cartesian)| {
        let ((sin, cos), length) = (
            random.within(3.0).sin_cos(),
            if index < moved { 0.025 } else { 0.0 },
        );
        let later =
            place + Cartesian::new(length * cos, length * sin, 0.0) + random.noise([0.001; 3]);
        Pair::new(place, [100.0 - later.y, later.x, later.z])
            .with_accuracy(Side::Target, accuracy.clone())
    };
    let places = Random::seeded(0).cloud(11, [100.0, 100.0, 30.0]);
    let fit = Estimator::new(model)
        .with_alpha(0.05)
        .congruent()
        .solve(&Vec::from_iter(places.into_iter().enumerate().map(pair)))
        .unwrap();
    (0..11)
        .filter(|&index| fit.points()[index].role != Role::Used)
        .collect()
}

#[test]
fn five_of_eleven_may_have_moved_and_still_points_seldom_seem_to() {
    let mut random = Random::seeded(4);
    for (model, has_sigmas) in [
        (Model::Rigid, true),
        (Model::Rigid, false),
        (Model::Helmert2d, true),
    ] {
        let right = (0..40)
            .filter(|_| found(&mut random, model, 5, has_sigmas) == [0, 1, 2, 3, 4])
            .count();
        assert!(right >= 35, "{model}, {has_sigmas}: {right} of 40");
        let alarms = (0..200)
            .filter(|_| !found(&mut random, model, 0, has_sigmas).is_empty())
            .count();
        assert!(
            alarms <= 19,
            "{model}, {has_sigmas}: {alarms} alarms, where 10 are allowed on average"
        );
    }
}

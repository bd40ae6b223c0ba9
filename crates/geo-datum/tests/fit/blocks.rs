//! Seeded rings of scans: their stated errors and rates, and what cannot be adjusted.

use std::f64::consts::{PI, TAU};

use geo_datum::fit::{
    Accuracy, Block, BlockError, BlockFit, BlockModel, GroundPoint, Role, Sighting,
};
use geo_datum::{Cartesian, Helmert, HelmertParameters};

use crate::networks::{PV, Random};

const SIGMA: f64 = 0.002;
const SCANS: usize = 5;

struct Ring {
    truth: Vec<Cartesian>,
    sightings: Vec<Sighting>,
}

/// Each scan sees nine targets, and each target is in three scans.
fn ring(random: &mut Random, model: BlockModel) -> Ring {
    let place = |index: usize| {
        let (sin, cos) = (TAU * index as f64 / (3 * SCANS) as f64).sin_cos();
        Cartesian::new(30.0 * cos, 30.0 * sin, 0.0) + random.noise([5.0; 3])
    };
    let (truth, mut sightings) = (Vec::from_iter((0..3 * SCANS).map(place)), Vec::new());
    for scan in 0..SCANS {
        let tilt = if model == BlockModel::Levelled {
            0.0
        } else {
            PI
        };
        let angles = [tilt, tilt / 2.0, PI].map(|limit| random.within(limit).to_degrees() * 3600.0);
        let scale = if model == BlockModel::Helmert {
            random.within(8e5)
        } else {
            0.0
        };
        let pose = Helmert::exact(HelmertParameters::from_published(
            PV,
            [random.within(1e3); 3],
            angles,
            scale,
        ))
        .unwrap();
        for point in (0..9).map(|index| (3 * scan + index) % truth.len()) {
            sightings.push(Sighting::new(
                scan,
                point,
                pose.forward(truth[point] + random.noise([SIGMA; 3])),
            ));
        }
    }
    Ring { truth, sightings }
}

impl Ring {
    /// Two full points, a position and two heights.
    fn control(&self) -> Vec<GroundPoint> {
        let known = |(point, has_plan, has_height): (usize, bool, bool)| {
            let Cartesian { x, y, z } = self.truth[point];
            GroundPoint {
                point,
                plan: has_plan.then_some([x, y]),
                height: has_height.then_some(z),
                accuracy: Accuracy::Unstated,
                is_check: false,
            }
        };
        [
            (0, true, true),
            (6, true, true),
            (10, true, false),
            (3, false, true),
            (12, false, true),
        ]
        .map(known)
        .into()
    }
}

fn flagged(block: &BlockFit) -> Vec<usize> {
    let is_flagged = |&index: &usize| {
        block.observations[index].is_some_and(|own| own.fit.suspect || own.fit.role != Role::Used)
    };
    (0..block.observations.len()).filter(is_flagged).collect()
}

#[test]
fn the_stated_errors_and_the_rate_of_false_alarms_hold() {
    let (mut random, runs) = (Random::seeded(1), 150);
    for model in [BlockModel::Helmert, BlockModel::Rigid, BlockModel::Levelled] {
        let (mut squares, mut alarms) = (0.0, 0);
        for _ in 0..runs {
            let ring = ring(&mut random, model);
            let block = Block {
                alpha: 0.1,
                ..Block::new(model)
            }
            .solve(&ring.sightings, &ring.control())
            .unwrap();
            for point in [2, 8, 14] {
                let found = block.points[point].unwrap();
                let errors = <[f64; 3]>::from(found.position - ring.truth[point]);
                squares += (0..3)
                    .map(|axis| errors[axis].powi(2) / found.covariance.unwrap()[axis][axis])
                    .sum::<f64>();
            }
            alarms += usize::from(!flagged(&block).is_empty());
        }
        let ratio = (squares / f64::from(9 * runs)).sqrt();
        assert!(
            (0.92..1.08).contains(&ratio),
            "{model}: the errors are {ratio} times those stated"
        );
        assert!(
            (4..=26).contains(&alarms),
            "{model}: {alarms} alarms, where 15 are expected"
        );
    }
}

#[test]
fn a_blunder_is_rejected_and_spoils_nothing() {
    let mut random = Random::seeded(2);
    for (wrong, size) in [(4, 0.03), (22, 0.5), (40, 20.0)] {
        let mut ring = ring(&mut random, BlockModel::Rigid);
        ring.sightings[wrong].position.y += size;
        let block = Block {
            reject: true,
            ..Block::new(BlockModel::Rigid)
        }
        .solve(&ring.sightings, &ring.control())
        .unwrap();
        assert_eq!(flagged(&block), [wrong]);
        let misses = block
            .points
            .iter()
            .zip(&ring.truth)
            .map(|(found, truth)| (found.unwrap().position - *truth).length().0);
        assert!(misses.fold(0.0, f64::max) < 4.0 * SIGMA);
    }
}

#[test]
fn a_model_that_is_not_held_is_named() {
    let ring = ring(&mut Random::seeded(3), BlockModel::Rigid);
    let with = |points: &[(usize, Cartesian)]| {
        let added = points
            .iter()
            .map(|&(point, place)| Sighting::new(SCANS, point, place));
        Block::new(BlockModel::Rigid)
            .solve(
                &Vec::from_iter(ring.sightings.iter().cloned().chain(added)),
                &[],
            )
            .unwrap_err()
    };
    let (models, own) = (vec![SCANS], |point: usize| (point, ring.truth[point]));
    assert_eq!(
        with(&[
            (50, ring.truth[0]),
            (51, ring.truth[1]),
            (52, ring.truth[2])
        ]),
        BlockError::NotJoined {
            models: models.clone()
        }
    );
    assert_eq!(
        with(&[own(0), own(1)]),
        BlockError::TooFewShared {
            models: models.clone(),
            count: 2,
            needed: 3
        }
    );
    let mirrored = (0..8)
        .map(own)
        .map(|(point, place)| (point, Cartesian::new(place.y, place.x, place.z)));
    assert_eq!(
        with(&Vec::from_iter(mirrored)),
        BlockError::Mirrored { models }
    );

    let line = (0..2)
        .flat_map(|model| (0..4).map(move |point| Sighting::new(model, point, [point as f64; 3])));
    let error = Block::new(BlockModel::Rigid)
        .solve(&Vec::from_iter(line), &[])
        .unwrap_err();
    assert!(matches!(error, BlockError::OnALine { .. }), "{error}");
    let error = Block::new(BlockModel::Rigid)
        .solve(&ring.sightings, &ring.control()[..2])
        .unwrap_err();
    assert_eq!(
        error,
        BlockError::TooLittleControl {
            positions: 2,
            heights: 2
        }
    );
}

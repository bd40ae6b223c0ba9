use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;
use geo_rotation::{Euler, Radians, Rotation, Sense, Sequence, small_angle_matrix};
use nalgebra::{Rotation3, Vector3};

use crate::{assert_close, assert_same, random, random_rotation, rows};

fn conventions() -> impl Iterator<Item = (Sequence, Sense)> {
    Sequence::ALL
        .into_iter()
        .flat_map(|s| [(s, Sense::Active), (s, Sense::Passive)])
}

fn axes(sequence: Sequence) -> Vec<usize> {
    let name = format!("{sequence:?}").to_lowercase();
    name.bytes()
        .map(|letter| usize::from(letter - b'x'))
        .collect()
}

fn repeats_axis(sequence: Sequence) -> bool {
    axes(sequence)[0] == axes(sequence)[2]
}

fn build(sequence: Sequence, sense: Sense, angles: [f64; 3]) -> Rotation {
    Rotation::from_euler(Euler::new(sequence, sense, angles.map(Radians)))
}

#[test]
fn is_the_product_that_the_name_spells() {
    let angles = [0.7, -0.4, 2.9];
    for (sequence, sense) in conventions() {
        let turn = |n: usize| Rotation3::new(Vector3::ith(axes(sequence)[n], angles[n]));
        let active = turn(0) * turn(1) * turn(2);
        let expected = if sense == Sense::Active {
            active
        } else {
            active.transpose()
        };
        assert_same(build(sequence, sense, angles), rows(expected.into_inner()));
    }
}

#[test]
fn angles_are_in_range_and_reproduce_the_matrix() {
    let mut rng = Rng::with_seed(1);
    for (sequence, sense) in conventions() {
        let middle = if repeats_axis(sequence) {
            0.0..=PI
        } else {
            -FRAC_PI_2..=FRAC_PI_2
        };
        for _ in 0..300 {
            let rotation = random_rotation(&mut rng);
            let euler = rotation.euler(sequence, sense);
            assert_eq!((euler.sequence(), euler.sense()), (sequence, sense));
            let [a, b, c] = euler.angles().map(|angle| angle.0);
            assert!(a.abs() <= PI && middle.contains(&b) && c.abs() <= PI);
            assert_same(Rotation::from_euler(euler), rotation.matrix());
        }
    }
}

#[test]
fn reproduces_the_matrix_at_and_beside_gimbal_lock() {
    let mut rng = Rng::with_seed(2);
    let offsets = (3..=16).flat_map(|n| [0.1f64.powi(n), -(0.1f64.powi(n)), 0.0]);
    for (sequence, sense) in conventions() {
        let locks = if repeats_axis(sequence) {
            [0.0, PI]
        } else {
            [-FRAC_PI_2, FRAC_PI_2]
        };
        for middle in offsets
            .clone()
            .flat_map(|offset| locks.map(|lock| lock + offset))
        {
            let [a, c] = random(&mut rng, PI);
            let clean = build(sequence, sense, [a, middle, c]);
            // A detour fills the small elements with rounding noise.
            let detour = random_rotation(&mut rng);
            for rotation in [clean, clean.then(detour).then(detour.inverted())] {
                assert_same(
                    Rotation::from_euler(rotation.euler(sequence, sense)),
                    rotation.matrix(),
                );
            }
        }
    }
}

#[test]
fn exact_lock_leaves_the_first_angle_zero() {
    let locked =
        Rotation::from_matrix([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]).unwrap();
    let angles = locked.euler(Sequence::Xyz, Sense::Active).angles();
    assert_eq!(angles, [0.0, FRAC_PI_2, FRAC_PI_2].map(Radians));
    for (sequence, sense) in conventions() {
        let angles = Rotation::IDENTITY.euler(sequence, sense).angles();
        assert_eq!(angles.map(|angle| angle.0.to_bits()), [0; 3]);
    }
}

#[test]
fn tiny_angles_keep_their_relative_precision() {
    let cases = [
        [3e-7, 2e-6, -1e-20],
        [-1e-25, 1e-9, 4e-5],
        [1e-5, 3e-30, 2e-5],
        [1e-18, 2e-18, -3e-18],
    ];
    for (sequence, sense) in conventions() {
        for angles in cases {
            let found = build(sequence, sense, angles)
                .euler(sequence, sense)
                .angles();
            for (found, expected) in found.iter().zip(angles) {
                assert_close(&[found.0], &[expected], 1e-15 * expected.abs());
            }
        }
    }
}

#[test]
fn derivatives_match_differences() {
    let angles = [0.7, -0.4, 2.9];
    for (sequence, sense) in conventions() {
        let derivatives = Euler::new(sequence, sense, angles.map(Radians)).derivatives();
        for (n, derivative) in derivatives.iter().enumerate() {
            // Each element is a sinusoid of each angle, so a step of a quarter turn is exact.
            let [ahead, behind] = [FRAC_PI_2, -FRAC_PI_2].map(|step| {
                let mut moved = angles;
                moved[n] += step;
                nalgebra::Matrix3::from(build(sequence, sense, moved))
            });
            let expected = rows((ahead - behind) / 2.0);
            assert_close(derivative.as_flattened(), expected.as_flattened(), 1e-15);
        }
    }
}

#[test]
fn small_angle_matrix_is_right_to_first_order() {
    let angles = [1e-8, -2e-8, 3e-8];
    for sense in [Sense::Active, Sense::Passive] {
        assert_same(
            build(Sequence::Xyz, sense, angles),
            small_angle_matrix(angles.map(Radians), sense),
        );
    }
}

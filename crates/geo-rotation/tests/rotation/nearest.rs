use fastrand::Rng;
use geo_rotation::{Rotation, RotationError};
use nalgebra::Matrix3;

use crate::{assert_close, random_rotation, rows};

/// Checks that the rotation nearest to U · diag(values) · V is U · V.
#[track_caller]
fn check(values: [f64; 3], tolerance: f64) {
    let mut rng = Rng::with_seed(7);
    for _ in 0..200 {
        let [u, v] = [(); 2].map(|()| Matrix3::from(random_rotation(&mut rng)));
        let nearest = Rotation::nearest(rows(u * Matrix3::from_diagonal(&values.into()) * v));
        let nearest = nearest.unwrap().matrix();
        assert_close(
            nearest.as_flattened(),
            rows(u * v).as_flattened(),
            tolerance,
        );
    }
}

#[test]
fn removes_scale_and_stretch() {
    for size in [1e-300, 1.0, 1e300] {
        check([size; 3], 2e-15);
        check([size, 3.0 * size, 2.0 * size], 2e-15);
    }
}

#[test]
fn serves_flat_and_mirrored_matrices() {
    check([2.0, 1.0, 0.0], 2e-15);
    check([2.0, 1.0, -0.25], 2e-15);
}

#[test]
fn loses_no_more_than_the_condition_number_on_a_narrow_network() {
    check([1.0, 1e-9, 1e-11], 1e-6);
}

#[test]
fn refuses_a_tie() {
    let mut rng = Rng::with_seed(8);
    for values in [
        [0.0; 3],
        [1.0, 0.0, 0.0],
        [1.0, 1.0, -1.0],
        [3.0, 1.0, -1.0],
    ] {
        let turn = Matrix3::from(random_rotation(&mut rng));
        let matrix = rows(Matrix3::from_diagonal(&values.into()) * turn);
        assert_eq!(Rotation::nearest(matrix), Err(RotationError::Ambiguous));
    }
}

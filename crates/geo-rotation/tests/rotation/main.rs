//! Tests of the public interface, against nalgebra and closed forms.

mod conformality;
mod errors;
mod euler;
mod forms;
mod nearest;
#[cfg(feature = "serde")]
mod stored;

use fastrand::Rng;
use geo_rotation::{Quaternion, Rotation};

type Matrix = [[f64; 3]; 3];

/// The bound that the crate's documentation promises.
const FEW_ULP: f64 = 2e-15;

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len());
    for (a, e) in actual.iter().zip(expected) {
        assert!((a - e).abs() <= tolerance, "{actual:?} is not {expected:?}");
    }
}

#[track_caller]
fn assert_same(actual: Rotation, expected: Matrix) {
    assert_close(
        actual.matrix().as_flattened(),
        expected.as_flattened(),
        FEW_ULP,
    );
}

fn rows(matrix: nalgebra::Matrix3<f64>) -> Matrix {
    matrix.transpose().into()
}

fn random<const N: usize>(rng: &mut Rng, limit: f64) -> [f64; N] {
    std::array::from_fn(|_| limit * (2.0 * rng.f64() - 1.0))
}

fn random_rotation(rng: &mut Rng) -> Rotation {
    let [w, x, y, z] = random(rng, 1.0);
    Rotation::from_quaternion(Quaternion::new(w, x, y, z).unwrap())
}

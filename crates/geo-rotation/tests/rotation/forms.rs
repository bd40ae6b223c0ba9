use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;
use geo_rotation::{Quaternion, Radians, Rotation};
use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector3};

use crate::{FEW_ULP, assert_close, assert_same, random, random_rotation, rows};

#[test]
fn a_quarter_turn_about_z_takes_x_to_y() {
    let turn = Rotation::from_axis_angle([0.0, 0.0, 5.0], Radians(FRAC_PI_2)).unwrap();
    assert_close(&turn.forward([1.0, 0.0, 2.0]), &[0.0, 1.0, 2.0], FEW_ULP);
    assert_close(&turn.inverse([0.0, 1.0, 2.0]), &[1.0, 0.0, 2.0], FEW_ULP);
    assert_close(&turn.rodrigues().unwrap(), &[0.0, 0.0, 1.0], FEW_ULP);
}

#[test]
fn every_form_reproduces_the_matrix_from_zero_to_a_half_turn() {
    let mut rng = Rng::with_seed(3);
    let offsets = (0..=17).map(|n| 0.1f64.powi(n)).chain([0.0]);
    for angle in offsets.flat_map(|offset| [offset, PI - offset]) {
        for _ in 0..100 {
            let axis = random(&mut rng, 1.0);
            let rotation = Rotation::from_axis_angle(axis, Radians(angle)).unwrap();
            let matrix = rotation.matrix();
            let peer = Rotation3::new(Vector3::from(axis).normalize() * angle);
            assert_same(rotation, rows(peer.into_inner()));
            assert_close(&[rotation.angle().0], &[angle], 1e-15 * angle);

            assert!(rotation.quaternion().w() >= 0.0);
            assert_same(Rotation::from_quaternion(rotation.quaternion()), matrix);
            assert_same(
                Rotation::from_rotation_vector(rotation.rotation_vector()),
                matrix,
            );
            let (found_axis, found_angle) = rotation.axis_angle();
            assert_same(
                Rotation::from_axis_angle(found_axis, found_angle).unwrap(),
                matrix,
            );
            match rotation.rodrigues() {
                Ok(vector) => assert_same(Rotation::from_rodrigues(vector), matrix),
                Err(_) => assert!(PI - angle < FEW_ULP),
            }
        }
    }
}

#[test]
fn rodrigues_vector_is_cayleys_transform() {
    let vector = [0.3, -1.7, 0.6];
    let (skew, one) = (Vector3::from(vector).cross_matrix(), Matrix3::identity());
    let cayley = (one - skew).try_inverse().unwrap() * (one + skew);
    assert_same(Rotation::from_rodrigues(vector), rows(cayley));
}

#[test]
fn quaternions_are_normalised_at_any_magnitude() {
    for size in [5e-324, 1e-200, 1.0, 1e300] {
        let q = Quaternion::new(size, -2.0 * size, 2.0 * size, 4.0 * size).unwrap();
        assert_close(&[q.w(), q.x(), q.y(), q.z()], &[0.2, -0.4, 0.4, 0.8], 3e-16);
    }
}

#[test]
fn extreme_vectors_give_rotations() {
    for size in [0.0, 5e-324, 1e-200, 1e200, f64::MAX] {
        for build in [Rotation::from_rotation_vector, Rotation::from_rodrigues] {
            let rotation = build([size, -size, size]);
            assert_eq!(Rotation::from_matrix(rotation.matrix()), Ok(rotation));
        }
    }
    let tiny = Rotation::from_rotation_vector([3e-200, 0.0, -4e-200]);
    assert_close(&tiny.rotation_vector(), &[3e-200, 0.0, -4e-200], 1e-214);
}

#[test]
fn composes_in_order_and_does_not_drift() {
    let mut rng = Rng::with_seed(4);
    let (first, second) = (random_rotation(&mut rng), random_rotation(&mut rng));
    let v = [0.1, 0.2, -0.3];
    assert_close(
        &first.then(second).forward(v),
        &second.forward(first.forward(v)),
        FEW_ULP,
    );
    let chain = Matrix3::from((0..20_000).fold(first, |chain, _| chain.then(second)));
    assert_same(Rotation::IDENTITY, rows(chain.transpose() * chain));
}

#[test]
fn a_slightly_scaled_matrix_is_corrected() {
    let rotation = random_rotation(&mut Rng::with_seed(5));
    let scaled = |by: f64| Rotation::try_from(Matrix3::from(rotation) * by);
    assert_same(scaled(1.0 + 4e-13).unwrap(), rotation.matrix());
    assert!(scaled(1.0 + 6e-13).is_err());
}

#[test]
fn converts_to_nalgebra_and_back() {
    let rotation = random_rotation(&mut Rng::with_seed(6));
    let v = [0.1, 0.2, -0.3];
    let matrix = Rotation3::from(rotation);
    let quaternion = UnitQuaternion::from(rotation.quaternion());
    for turned in [matrix * Vector3::from(v), quaternion * Vector3::from(v)] {
        assert_close(turned.as_slice(), &rotation.forward(v), FEW_ULP);
    }
    assert_eq!(Rotation::try_from(matrix), Ok(rotation));
    assert_eq!(Quaternion::try_from(quaternion), Ok(rotation.quaternion()));
}

#[cfg(feature = "mint")]
#[test]
fn converts_to_mint_and_back() {
    let quarter_turn = [[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
    let ours = Rotation::try_from(mint::RowMatrix3::from(quarter_turn)).unwrap();
    assert_eq!(mint::RowMatrix3::from(ours).x.y, -1.0);
    let theirs = mint::Quaternion::from(ours.quaternion());
    assert_close(&[theirs.s, theirs.v.z], &[0.5f64.sqrt(); 2], FEW_ULP);
    assert_same(
        Rotation::from_quaternion(theirs.try_into().unwrap()),
        quarter_turn,
    );
}

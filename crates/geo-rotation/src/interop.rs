//! Conversions to and from nalgebra.

use nalgebra::{Matrix3, Rotation3, UnitQuaternion};

use crate::{Quaternion, Rotation, RotationError};

impl From<Rotation> for Matrix3<f64> {
    fn from(rotation: Rotation) -> Self {
        Self::from_row_slice(rotation.matrix().as_flattened())
    }
}

impl From<Rotation> for Rotation3<f64> {
    fn from(rotation: Rotation) -> Self {
        Self::from_matrix_unchecked(rotation.into())
    }
}

impl From<Quaternion> for UnitQuaternion<f64> {
    fn from(quaternion: Quaternion) -> Self {
        let [w, x, y, z] = quaternion.components();
        Self::new_unchecked(nalgebra::Quaternion::new(w, x, y, z))
    }
}

impl TryFrom<Matrix3<f64>> for Rotation {
    type Error = RotationError;

    fn try_from(matrix: Matrix3<f64>) -> Result<Self, RotationError> {
        // nalgebra's arrays hold columns.
        Self::from_matrix(matrix.transpose().into())
    }
}

impl TryFrom<Rotation3<f64>> for Rotation {
    type Error = RotationError;

    fn try_from(rotation: Rotation3<f64>) -> Result<Self, RotationError> {
        rotation.into_inner().try_into()
    }
}

impl TryFrom<UnitQuaternion<f64>> for Quaternion {
    type Error = RotationError;

    fn try_from(quaternion: UnitQuaternion<f64>) -> Result<Self, RotationError> {
        Self::new(quaternion.w, quaternion.i, quaternion.j, quaternion.k)
    }
}

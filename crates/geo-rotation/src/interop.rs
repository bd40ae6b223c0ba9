//! Conversions to and from the types of other crates.

#[cfg(feature = "nalgebra")]
mod with_nalgebra {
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
}

#[cfg(feature = "mint")]
mod with_mint {
    use crate::{Quaternion, Rotation, RotationError};

    impl From<Rotation> for mint::RowMatrix3<f64> {
        fn from(rotation: Rotation) -> Self {
            rotation.matrix().into()
        }
    }

    impl TryFrom<mint::RowMatrix3<f64>> for Rotation {
        type Error = RotationError;

        fn try_from(matrix: mint::RowMatrix3<f64>) -> Result<Self, RotationError> {
            Self::from_matrix(matrix.into())
        }
    }

    impl From<Quaternion> for mint::Quaternion<f64> {
        fn from(quaternion: Quaternion) -> Self {
            let [s, x, y, z] = quaternion.components();
            Self {
                s,
                v: [x, y, z].into(),
            }
        }
    }

    impl TryFrom<mint::Quaternion<f64>> for Quaternion {
        type Error = RotationError;

        fn try_from(
            mint::Quaternion { s, v }: mint::Quaternion<f64>,
        ) -> Result<Self, RotationError> {
            Self::new(s, v.x, v.y, v.z)
        }
    }
}

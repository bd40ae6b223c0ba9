//! Conversions to and from the types of other crates.

use crate::Affine;

/// The rows of the matrix that acts on homogeneous coordinates.
fn homogeneous(affine: Affine) -> [[f64; 4]; 4] {
    let (matrix, shift) = (affine.matrix(), affine.translation().to_array());
    let row = |i: usize| [matrix[i][0], matrix[i][1], matrix[i][2], shift[i]];
    [row(0), row(1), row(2), [0.0, 0.0, 0.0, 1.0]]
}

/// The matrix that acts on homogeneous coordinates.
#[cfg(feature = "mint")]
impl From<Affine> for mint::RowMatrix4<f64> {
    fn from(affine: Affine) -> Self {
        homogeneous(affine).into()
    }
}

#[cfg(feature = "nalgebra")]
mod with_nalgebra {
    use nalgebra::{Isometry3, Matrix4, Similarity3, Translation3, UnitQuaternion};
    #[cfg(not(feature = "std"))]
    use num_traits::Float;

    use crate::{Affine, DefinitionError, Helmert, Rotation};

    /// The matrix that acts on homogeneous coordinates.
    impl From<Affine> for Matrix4<f64> {
        fn from(affine: Affine) -> Self {
            Self::from_row_slice(super::homogeneous(affine).as_flattened())
        }
    }

    impl TryFrom<Similarity3<f64>> for Affine {
        type Error = DefinitionError;

        fn try_from(similarity: Similarity3<f64>) -> Result<Self, DefinitionError> {
            let turn = similarity.isometry.rotation.to_rotation_matrix();
            // nalgebra's arrays hold columns.
            let rows = (turn.matrix() * similarity.scaling()).transpose();
            Self::new(rows.into(), similarity.isometry.translation.vector.into())
        }
    }

    impl TryFrom<Isometry3<f64>> for Affine {
        type Error = DefinitionError;

        fn try_from(isometry: Isometry3<f64>) -> Result<Self, DefinitionError> {
            Similarity3::from_isometry(isometry, 1.0).try_into()
        }
    }

    /// Fails for a mirror and for shear. A small-angle matrix has shear once an angle exceeds 0.2″.
    impl TryFrom<Affine> for Similarity3<f64> {
        type Error = DefinitionError;

        fn try_from(affine: Affine) -> Result<Self, DefinitionError> {
            let matrix = affine.matrix();
            let squares: f64 = matrix.as_flattened().iter().map(|it| it * it).sum();
            let scale = (squares / 3.0).sqrt();
            let rotation = Rotation::from_matrix(matrix.map(|row| row.map(|it| it / scale)))
                .map_err(|_| DefinitionError::NotASimilarity)?;
            Ok(Self::from_parts(
                Translation3::from(affine.translation().to_array()),
                UnitQuaternion::from(rotation.quaternion()),
                scale,
            ))
        }
    }

    /// As for its [`Affine`].
    impl TryFrom<Helmert> for Similarity3<f64> {
        type Error = DefinitionError;

        fn try_from(helmert: Helmert) -> Result<Self, DefinitionError> {
            Affine::from(helmert).try_into()
        }
    }
}

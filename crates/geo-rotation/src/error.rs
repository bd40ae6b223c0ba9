/// Why a rotation, or a measure of a matrix, could not be formed.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RotationError {
    /// A number is NaN or infinite.
    #[error("a matrix element, component or angle is NaN or infinite; give finite numbers")]
    NotFinite,
    /// The matrix stretches or shears.
    #[error(
        "the matrix departs from orthogonality by {departure:.1e}, so it is not a rotation; if \
         it is rounded or scaled, take the nearest rotation"
    )]
    #[non_exhaustive]
    NotOrthogonal {
        /// The largest element of I − MᵀM, in magnitude.
        departure: f64,
    },
    /// The matrix is orthogonal, with determinant −1.
    #[error(
        "the matrix is a reflection, not a rotation; look for two swapped axes or one reversed"
    )]
    Reflection,
    /// Several rotations are equally near the matrix.
    #[error(
        "no one rotation is nearest to the matrix, which has rank below 2 or is a symmetrical \
         reflection; look for collinear points or swapped axes"
    )]
    Ambiguous,
    /// The axis has no direction.
    #[error("the axis of rotation is zero; give a vector with a direction")]
    ZeroAxis,
    /// The quaternion cannot be normalised.
    #[error("the quaternion is zero; for no rotation give w = 1")]
    ZeroQuaternion,
    /// The Rodrigues vector of a half turn is infinite.
    #[error("a half turn has no Rodrigues vector; use the quaternion or the rotation vector")]
    HalfTurn,
    /// The matrix has no inverse.
    #[error(
        "the matrix is singular, so it preserves no angles; check that its rows are independent"
    )]
    Singular,
}

//! The rotation itself, stored as a matrix.

use core::array::from_fn;

use crate::RotationError;
use crate::algebra::{
    IDENTITY, Matrix, cross, determinant, dot, largest_magnitude, product, require_finite,
    transpose, unit,
};
use crate::singular::Decomposition;

/// How far from orthogonal a caller's matrix may be: 6 µm at the Earth's radius.
const ORTHOGONALITY_LIMIT: f64 = 1e-12;
/// A departure that rounding alone explains.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A proper rotation of space: an orthogonal matrix with determinant +1.
///
/// ```
/// use geo_rotation::{Radians, Rotation};
///
/// let quarter = Rotation::from_axis_angle([0.0, 0.0, 1.0], Radians(90f64.to_radians()))?;
/// assert!((quarter.forward([1.0, 0.0, 0.0])[1] - 1.0).abs() < 1e-15);
/// assert!(quarter.then(quarter.inverted()).angle().0 < 1e-15);
/// # Ok::<(), geo_rotation::RotationError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Matrix", into = "Matrix")
)]
pub struct Rotation(Matrix);

impl Rotation {
    /// The rotation that moves nothing.
    pub const IDENTITY: Self = Self(IDENTITY);

    /// Takes a rotation matrix, row by row.
    ///
    /// A matrix that is orthogonal to rounding is kept bit for bit. One within 1e-12 is corrected.
    ///
    /// # Errors
    /// [`RotationError::NotOrthogonal`] beyond that (see [`Rotation::nearest`]),
    /// [`RotationError::Reflection`] and [`RotationError::NotFinite`].
    pub fn from_matrix(matrix: [[f64; 3]; 3]) -> Result<Self, RotationError> {
        require_finite(matrix.as_flattened())?;
        let departure = largest_magnitude(orthogonality_defect(matrix).as_flattened());
        if departure > ORTHOGONALITY_LIMIT {
            return Err(RotationError::NotOrthogonal { departure });
        }
        if determinant(matrix) < 0.0 {
            return Err(RotationError::Reflection);
        }
        Ok(Self::from_nearly_orthogonal(matrix))
    }

    /// The rotation nearest to any matrix, by the sum of squared differences of the elements.
    ///
    /// Given Σ target · sourceᵀ over centred pairs of points, this is the least-squares rotation
    /// from source to target. The result is proper whatever the sign of the determinant.
    ///
    /// # Errors
    /// [`RotationError::Ambiguous`] if the rank is below 2, or if the determinant is negative and
    /// the two least singular values are equal. [`RotationError::NotFinite`].
    pub fn nearest(matrix: [[f64; 3]; 3]) -> Result<Self, RotationError> {
        require_finite(matrix.as_flattened())?;
        let Decomposition {
            values,
            right: [v0, v1, v2],
            images: [w0, w1, w2],
            ..
        } = Decomposition::of(matrix);
        if values[1] <= ROUNDING * values[0] {
            return Err(RotationError::Ambiguous);
        }
        // Completing both bases by cross products makes the result proper, and serves rank 2.
        let (u0, u1) = (unit(w0), unit(w1));
        let (left, right) = ([u0, u1, cross(u0, u1)], [v0, v1, cross(v0, v1)]);
        let signed_least = dot(left[2], w2) * dot(right[2], v2);
        if values[1] + signed_least <= ROUNDING * values[0] {
            return Err(RotationError::Ambiguous);
        }
        Ok(Self(orthogonalised(product(transpose(left), right))))
    }

    /// Removes drift, and leaves a sound matrix alone so that stored values read back unchanged.
    pub(crate) fn from_nearly_orthogonal(matrix: Matrix) -> Self {
        if largest_magnitude(orthogonality_defect(matrix).as_flattened()) > ROUNDING {
            Self(orthogonalised(matrix))
        } else {
            Self(matrix)
        }
    }

    /// The matrix, row by row.
    #[inline]
    pub const fn matrix(&self) -> [[f64; 3]; 3] {
        self.0
    }

    /// Rotates a vector.
    #[inline]
    pub fn forward(&self, vector: [f64; 3]) -> [f64; 3] {
        self.0.map(|row| dot(row, vector))
    }

    /// Rotates a vector back.
    #[inline]
    pub fn inverse(&self, vector: [f64; 3]) -> [f64; 3] {
        self.inverted().forward(vector)
    }

    /// The rotation that undoes this one.
    #[inline]
    #[must_use]
    pub fn inverted(&self) -> Self {
        Self(transpose(self.0))
    }

    /// This rotation followed by `next`. A chain of any length stays orthogonal.
    #[must_use]
    pub fn then(&self, next: Self) -> Self {
        Self::from_nearly_orthogonal(product(next.0, self.0))
    }
}

/// I − MᵀM.
fn orthogonality_defect(matrix: Matrix) -> Matrix {
    let gram = product(transpose(matrix), matrix);
    from_fn(|i| from_fn(|j| IDENTITY[i][j] - gram[i][j]))
}

/// One Newton–Schulz step, which squares a small departure from orthogonality.
fn orthogonalised(matrix: Matrix) -> Matrix {
    let correction = product(matrix, orthogonality_defect(matrix));
    from_fn(|i| from_fn(|j| matrix[i][j] + 0.5 * correction[i][j]))
}

impl From<Rotation> for [[f64; 3]; 3] {
    fn from(rotation: Rotation) -> Self {
        rotation.0
    }
}

impl TryFrom<[[f64; 3]; 3]> for Rotation {
    type Error = RotationError;

    fn try_from(matrix: [[f64; 3]; 3]) -> Result<Self, RotationError> {
        Self::from_matrix(matrix)
    }
}

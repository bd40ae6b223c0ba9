//! How far a linear map is from preserving angles.

use core::array::from_fn;

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::algebra::{Matrix, cross, determinant, largest_magnitude, require_finite};
use crate::singular::Decomposition;
use crate::{Radians, RotationError};

/// How far a matrix, or the Jacobian of a map at a point, is from preserving angles.
///
/// The departures are relative to the mean scale, so 1e-6 is one part per million.
///
/// ```
/// use geo_rotation::Conformality;
///
/// let stretch = Conformality::of_plane([[3.0, 0.0], [0.0, 1.0]])?;
/// assert_eq!(stretch.principal_scales(), [3.0, 1.0]);
/// assert!((stretch.angular_distortion().0.to_degrees() - 60.0).abs() < 1e-12);
/// # Ok::<(), geo_rotation::RotationError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Jacobian", into = "Jacobian")
)]
pub struct Conformality {
    jacobian: Jacobian,
    principal_scales: [f64; 3],
    mean_scale: f64,
    hedrick_ingold: f64,
    cauchy_riemann: f64,
    mirrored: bool,
}

/// Only the matrix is serialised, so the measures cannot disagree with each other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
enum Jacobian {
    Space(Matrix),
    Plane([[f64; 2]; 2]),
}

impl Conformality {
    /// Measures a map of space, given row by row.
    ///
    /// # Errors
    /// [`RotationError::Singular`] and [`RotationError::NotFinite`].
    pub fn of(matrix: [[f64; 3]; 3]) -> Result<Self, RotationError> {
        Self::measure(Jacobian::Space(matrix), matrix, |m| {
            let cofactors = from_fn(|i| cross(m[(i + 1) % 3], m[(i + 2) % 3]));
            (cofactors, determinant(m))
        })
    }

    /// Measures a map of the plane, given row by row.
    ///
    /// # Errors
    /// [`RotationError::Singular`] and [`RotationError::NotFinite`].
    pub fn of_plane(matrix: [[f64; 2]; 2]) -> Result<Self, RotationError> {
        Self::measure(Jacobian::Plane(matrix), matrix, |[[a, b], [c, d]]| {
            ([[d, -c], [-b, a]], a * d - b * c)
        })
    }

    fn measure<const N: usize>(
        jacobian: Jacobian,
        matrix: [[f64; N]; N],
        cofactors_and_determinant: impl Fn([[f64; N]; N]) -> ([[f64; N]; N], f64),
    ) -> Result<Self, RotationError> {
        require_finite(matrix.as_flattened())?;
        let Decomposition { scale, values, .. } = Decomposition::of(matrix);
        if values[N - 1] <= 4.0 * f64::EPSILON * values[0] {
            return Err(RotationError::Singular);
        }
        let principal_scales = from_fn(|i| values.get(i).map_or(0.0, |value| value * scale));
        require_finite(&principal_scales)?;

        let mean = values.iter().product::<f64>().powf(1.0 / N as f64);
        let m = matrix.map(|row| row.map(|x| x / scale / mean));
        let (cofactors, determinant) = cofactors_and_determinant(m);
        let worst = |departure: &dyn Fn(usize, usize) -> f64| {
            let all: [[f64; N]; N] = from_fn(|i| from_fn(|j| departure(i, j)));
            largest_magnitude(all.as_flattened())
        };
        Ok(Self {
            jacobian,
            principal_scales,
            mean_scale: mean * scale,
            hedrick_ingold: worst(&|i, j| m[i][j] - determinant.signum() * cofactors[i][j]),
            cauchy_riemann: worst(&|i, j| m[i][i] - m[j][j])
                .max(worst(&|i, j| if i == j { 0.0 } else { m[i][j] + m[j][i] })),
            mirrored: determinant < 0.0,
        })
    }

    /// The largest misclosure of the Hedrick–Ingold conditions: each element equals its cofactor
    /// divided by the cube root of the determinant (the 1976 article, formulas 10 and 15).
    ///
    /// It is zero exactly when the map preserves angles, mirrored or not. In the plane, each
    /// element is compared with its cofactor times the sign of the determinant.
    pub const fn hedrick_ingold(&self) -> f64 {
        self.hedrick_ingold
    }

    /// The largest misclosure of the Cauchy–Riemann conditions in each coordinate plane: equal
    /// elements on the diagonal, opposite ones across it (the 1976 article, formulas 8 and 9).
    ///
    /// In the plane it is zero for a conformal map that does not mirror. In space it does not
    /// test conformality: the small-angle matrix passes, and an exact rotation fails.
    pub const fn cauchy_riemann(&self) -> f64 {
        self.cauchy_riemann
    }

    /// The scales along the principal directions, largest first: three in space, two in the plane.
    pub fn principal_scales(&self) -> &[f64] {
        match self.jacobian {
            Jacobian::Space(_) => &self.principal_scales,
            Jacobian::Plane(_) => &self.principal_scales[..2],
        }
    }

    /// The geometric mean of the principal scales.
    pub const fn mean_scale(&self) -> f64 {
        self.mean_scale
    }

    /// The most that any angle changes: Tissot's ω, with sin ω/2 = (a − b)/(a + b) for the
    /// largest and least principal scales.
    pub fn angular_distortion(&self) -> Radians {
        let scales = self.principal_scales();
        let ratio = scales[scales.len() - 1] / scales[0];
        Radians(2.0 * (1.0 - ratio).atan2(2.0 * ratio.sqrt()))
    }

    /// Whether the map changes handedness.
    pub const fn mirrored(&self) -> bool {
        self.mirrored
    }
}

#[cfg(feature = "serde")]
impl From<Conformality> for Jacobian {
    fn from(conformality: Conformality) -> Self {
        conformality.jacobian
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Jacobian> for Conformality {
    type Error = RotationError;

    fn try_from(jacobian: Jacobian) -> Result<Self, RotationError> {
        match jacobian {
            Jacobian::Space(matrix) => Self::of(matrix),
            Jacobian::Plane(matrix) => Self::of_plane(matrix),
        }
    }
}

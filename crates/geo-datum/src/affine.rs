//! A matrix and a shift: what every Cartesian transformation here comes down to.

use geo_ellipsoid::{Batch, BatchError, Cartesian, CoordinateError};
use geo_simd::{Kernel, Lanes, math};

use crate::rows::{self, Rows};
use crate::{DefinitionError, TransformError};

/// target = matrix · source + translation, with a matrix that has an inverse.
///
/// A transformation of the plane is one that leaves z as it is.
///
/// ```
/// use geo_datum::{Affine, Cartesian};
///
/// let doubled = Affine::plane([[2.0, 0.0], [0.0, 2.0]], [100.0, 0.0])?;
/// let image = doubled.forward(Cartesian::new(1.0, 2.0, 3.0));
/// assert_eq!(image.to_array(), [102.0, 4.0, 3.0]);
/// assert_eq!(doubled.inverse(image).to_array(), [1.0, 2.0, 3.0]);
/// # Ok::<(), geo_datum::DefinitionError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Map", into = "Map")
)]
pub struct Affine {
    there: Map,
    back: Map,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Map {
    matrix: Rows,
    translation: [f64; 3],
}

impl Affine {
    /// The transformation that changes nothing.
    pub const IDENTITY: Self = {
        let map = Map {
            matrix: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            translation: [0.0; 3],
        };
        Self {
            there: map,
            back: map,
        }
    };

    /// A transformation of space, from the matrix's rows.
    ///
    /// # Errors
    /// If a value is not finite, or the matrix has no inverse.
    pub fn new(matrix: [[f64; 3]; 3], translation: Cartesian) -> Result<Self, DefinitionError> {
        let translation = translation.to_array();
        let mut values = matrix.as_flattened().iter().chain(&translation);
        if !values.all(|value| value.is_finite()) {
            return Err(DefinitionError::NotFinite);
        }
        let inverse = rows::inverse(&matrix).ok_or(DefinitionError::Singular)?;
        Ok(Self {
            there: Map {
                matrix,
                translation,
            },
            back: Map {
                matrix: inverse,
                translation: rows::times(&inverse, translation.map(|value| -value)),
            },
        })
    }

    /// A transformation of the plane, from the matrix's rows and the shift in metres.
    ///
    /// # Errors
    /// If a value is not finite, or the matrix has no inverse.
    pub fn plane(
        [[a, b], [c, d]]: [[f64; 2]; 2],
        [x, y]: [f64; 2],
    ) -> Result<Self, DefinitionError> {
        Self::new(
            [[a, b, 0.0], [c, d, 0.0], [0.0, 0.0, 1.0]],
            Cartesian::new(x, y, 0.0),
        )
    }

    /// The matrix's rows. It includes the scale.
    pub const fn matrix(&self) -> [[f64; 3]; 3] {
        self.there.matrix
    }

    /// The image of the source's origin.
    pub fn translation(&self) -> Cartesian {
        self.there.translation.into()
    }

    /// Transforms a point from the source to the target.
    #[inline(always)]
    pub fn forward(&self, source: Cartesian) -> Cartesian {
        self.there.one(source)
    }

    /// Transforms a point from the target to the source, with the matrix's true inverse.
    #[inline]
    pub fn inverse(&self, target: Cartesian) -> Cartesian {
        self.back.one(target)
    }

    /// Transforms rows of x, y, z from the source to the target, in place.
    ///
    /// # Errors
    /// The rows that are not finite.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<TransformError>> {
        self.there.many(points.into())
    }

    /// Transforms rows of x, y, z from the target to the source, in place.
    ///
    /// # Errors
    /// The rows that are not finite.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<TransformError>> {
        self.back.many(points.into())
    }

    /// The transformation from the target to the source.
    #[must_use]
    pub const fn inverted(&self) -> Self {
        Self {
            there: self.back,
            back: self.there,
        }
    }

    /// This transformation, followed by `next`.
    #[must_use]
    pub fn then(&self, next: impl Into<Self>) -> Self {
        let next = next.into();
        Self {
            there: self.there.then(&next.there),
            back: next.back.then(&self.back),
        }
    }
}

impl Map {
    fn then(&self, next: &Self) -> Self {
        Self {
            matrix: rows::product(&next.matrix, &self.matrix),
            translation: next.one(self.translation.into()).into(),
        }
    }

    /// Fails only where the result is not finite, and then plain arithmetic shows how.
    #[inline(always)]
    fn one(&self, given: Cartesian) -> Cartesian {
        let plain =
            |_| Cartesian::from(rows::times(&self.matrix, given.into())) + self.translation.into();
        self.convert(given.into()).map_or_else(plain, Into::into)
    }

    // Not generic, so that the vector code is compiled once, in this crate.
    fn many(&self, points: Batch<'_>) -> Result<(), BatchError<TransformError>> {
        points.run(self)
    }
}

impl Kernel<3> for Map {
    type Error = TransformError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, point: [V; 3]) -> ([V; 3], V::Mask) {
        let [x, y, z] = math::matrix_times(&self.matrix, point);
        (
            [
                x + self.translation[0],
                y + self.translation[1],
                z + self.translation[2],
            ],
            x.le(x),
        )
    }

    fn explain(&self, point: [f64; 3]) -> TransformError {
        let worst = point.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
        CoordinateError::Length(worst.unwrap_or(f64::NAN)).into()
    }
}

#[cfg(feature = "serde")]
impl From<Affine> for Map {
    fn from(affine: Affine) -> Self {
        affine.there
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Map> for Affine {
    type Error = DefinitionError;
    fn try_from(map: Map) -> Result<Self, DefinitionError> {
        Self::new(map.matrix, map.translation.into())
    }
}

impl From<&Affine> for Affine {
    fn from(affine: &Affine) -> Self {
        *affine
    }
}

//! Between the arrays of the public API and nalgebra.

use geo_ellipsoid::Cartesian;
use nalgebra::{Matrix3, Vector3};

use crate::rows::Rows;
use crate::{Affine, DefinitionError};

pub(crate) type Matrix = Matrix3<f64>;
pub(crate) type Vector = Vector3<f64>;

/// Exchanges x and y: the mirror between a north-east system and an east-north one.
pub(crate) const SWAP_XY: Matrix = Matrix::new(0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0);

#[inline]
pub(crate) fn from_rows(rows: Rows) -> Matrix {
    Matrix::from(rows).transpose()
}

#[inline]
pub(crate) fn to_rows(matrix: &Matrix) -> Rows {
    matrix.transpose().into()
}

#[inline]
pub(crate) fn vector(point: Cartesian) -> Vector {
    point.to_array().into()
}

#[inline]
pub(crate) fn point(vector: Vector) -> Cartesian {
    Cartesian::new(vector.x, vector.y, vector.z)
}

impl Affine {
    pub(crate) fn from_parts(matrix: &Matrix, shift: Vector) -> Result<Self, DefinitionError> {
        Self::new(to_rows(matrix), point(shift))
    }
}

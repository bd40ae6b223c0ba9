//! What can be wrong with a transformation's definition, or with a point given to it.

use geo_ellipsoid::{Angle, CoordinateError};

use crate::{Epoch, Ppm};

/// The parameters do not define a transformation.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DefinitionError {
    /// A parameter is NaN or infinite.
    #[error("a parameter of the transformation is not a finite number; check the values")]
    NotFinite,
    /// The matrix has no inverse.
    #[error("the matrix flattens space, so it has no inverse; check its rows")]
    Singular,
    /// The matrix is not a rotation times a scale.
    #[error("the matrix mirrors or shears, so it is no similarity; take its 4 × 4 matrix instead")]
    NotASimilarity,
    /// The scale is zero or negative.
    #[error(
        "a scale difference of {0} leaves no positive scale; give the difference from 1, in parts per million"
    )]
    Scale(Ppm),
    /// The epoch is not a year from 1000 to 3000.
    #[error("{0} is not an epoch; give a decimal year, such as 2024.5")]
    Epoch(Epoch),
    /// Molodensky's formulas were asked to rotate or scale.
    #[error(
        "Molodensky's formulas take a translation only, and this shift also rotates or scales; \
         use a differential formula, or a shift of three parameters"
    )]
    NotATranslation,
}

/// A point cannot be transformed.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TransformError {
    /// The numbers are not a position.
    #[error(transparent)]
    Coordinate(#[from] CoordinateError),
    /// The differential formulas divide by the distance from the Earth's axis.
    #[error(
        "at latitude {0} the point is too near the Earth's axis for the differential formulas, \
         which hold up to 89°; transform through geocentric coordinates"
    )]
    NearPole(Angle),
    /// A distortion field brings no single point here.
    #[error(
        "the distortion field folds over here, so it has no inverse; check the control points \
         nearby, whose shifts differ by more than their distance"
    )]
    Folded,
}

//! The forms built on the axis: axis and angle, rotation vector, Rodrigues vector.

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::algebra::{length, require_finite, unit};
use crate::{Quaternion, Radians, Rotation, RotationError};

impl Rotation {
    /// A turn about an axis of any length, anticlockwise as seen from its tip.
    ///
    /// # Errors
    /// [`RotationError::ZeroAxis`] and [`RotationError::NotFinite`].
    pub fn from_axis_angle(axis: [f64; 3], angle: Radians) -> Result<Self, RotationError> {
        require_finite(&axis)?;
        require_finite(&[angle.0])?;
        if axis == [0.0; 3] {
            return Err(RotationError::ZeroAxis);
        }
        Ok(Self::from_half_angle(axis, angle.0 / 2.0))
    }

    fn from_half_angle(axis: [f64; 3], half_angle: f64) -> Self {
        let (sin, cos) = half_angle.sin_cos();
        let [x, y, z] = unit(axis).map(|c| c * sin);
        Self::from_quaternion(Quaternion::normalised([cos, x, y, z]))
    }

    /// The unit axis, and the angle from 0 to π. The identity is given the z axis.
    pub fn axis_angle(&self) -> ([f64; 3], Radians) {
        let [w, vector @ ..] = self.quaternion().components();
        if vector == [0.0; 3] {
            return ([0.0, 0.0, 1.0], Radians(0.0));
        }
        (unit(vector), Radians(2.0 * length(vector).atan2(w)))
    }

    /// The angle of the turn, from 0 to π.
    pub fn angle(&self) -> Radians {
        self.axis_angle().1
    }

    /// A turn about `vector` by its length in radians: the exponential map.
    pub fn from_rotation_vector(vector: [f64; 3]) -> Self {
        if vector == [0.0; 3] {
            return Self::IDENTITY;
        }
        Self::from_half_angle(vector, length(vector.map(|c| c / 2.0)))
    }

    /// The axis times the angle in radians, no longer than π.
    pub fn rotation_vector(&self) -> [f64; 3] {
        let (axis, Radians(angle)) = self.axis_angle();
        axis.map(|c| c * angle)
    }

    /// The rotation whose Rodrigues vector g is the axis times tan θ/2.
    ///
    /// This is Cayley's transform (I − G)⁻¹(I + G), where G v = g × v.
    pub fn from_rodrigues(vector: [f64; 3]) -> Self {
        let [x, y, z] = vector;
        Self::from_quaternion(Quaternion::normalised([1.0, x, y, z]))
    }

    /// The Rodrigues vector: the axis times tan θ/2.
    ///
    /// # Errors
    /// [`RotationError::HalfTurn`] within rounding of 180°, where it is infinite.
    pub fn rodrigues(&self) -> Result<[f64; 3], RotationError> {
        let [w, vector @ ..] = self.quaternion().components();
        require_finite(&[w])?;
        if w <= 2.0 * f64::EPSILON {
            return Err(RotationError::HalfTurn);
        }
        Ok(vector.map(|c| c / w))
    }
}

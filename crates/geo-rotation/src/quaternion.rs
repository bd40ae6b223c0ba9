//! Unit quaternions.

use crate::algebra::{dot, require_finite, unit};
use crate::{Rotation, RotationError};

/// A unit quaternion w + xi + yj + zk, in Hamilton's convention.
///
/// A turn by θ about the unit axis n is (cos θ/2, n · sin θ/2), or its negative.
///
/// ```
/// use geo_rotation::{Quaternion, Rotation};
///
/// let half_turn_about_z = Rotation::from_quaternion(Quaternion::new(0.0, 0.0, 0.0, 1.0)?);
/// assert_eq!(half_turn_about_z.forward([1.0, 2.0, 3.0]), [-1.0, -2.0, 3.0]);
/// # Ok::<(), geo_rotation::RotationError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Components")
)]
pub struct Quaternion {
    w: f64,
    x: f64,
    y: f64,
    z: f64,
}

impl Quaternion {
    /// Normalises four components of any magnitude, the scalar first.
    ///
    /// # Errors
    /// [`RotationError::ZeroQuaternion`] and [`RotationError::NotFinite`].
    pub fn new(w: f64, x: f64, y: f64, z: f64) -> Result<Self, RotationError> {
        let components = [w, x, y, z];
        require_finite(&components)?;
        if components == [0.0; 4] {
            return Err(RotationError::ZeroQuaternion);
        }
        Ok(Self::normalised(components))
    }

    pub(crate) fn normalised(components: [f64; 4]) -> Self {
        // Normalising twice would change the last bits of a stored value.
        let is_unit = (dot(components, components) - 1.0).abs() <= 4.0 * f64::EPSILON;
        let [w, x, y, z] = if is_unit {
            components
        } else {
            unit(components)
        };
        Self { w, x, y, z }
    }

    /// The scalar part.
    pub const fn w(&self) -> f64 {
        self.w
    }

    /// The coefficient of i.
    pub const fn x(&self) -> f64 {
        self.x
    }

    /// The coefficient of j.
    pub const fn y(&self) -> f64 {
        self.y
    }

    /// The coefficient of k.
    pub const fn z(&self) -> f64 {
        self.z
    }

    /// w, x, y and z.
    pub const fn components(&self) -> [f64; 4] {
        [self.w, self.x, self.y, self.z]
    }
}

impl Rotation {
    /// The rotation v ↦ q v q⁻¹.
    pub fn from_quaternion(quaternion: Quaternion) -> Self {
        let components @ [w, x, y, z] = quaternion.components();
        // Dividing by the norm cancels what rounding has left in it.
        let s = 2.0 / dot(components, components);
        let diagonal = |a: f64, b: f64| 1.0 - s * (a * a + b * b);
        Self::from_nearly_orthogonal([
            [diagonal(y, z), s * (x * y - w * z), s * (x * z + w * y)],
            [s * (x * y + w * z), diagonal(x, z), s * (y * z - w * x)],
            [s * (x * z - w * y), s * (y * z + w * x), diagonal(x, y)],
        ])
    }

    /// The quaternion with w ≥ 0.
    pub fn quaternion(&self) -> Quaternion {
        let [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = self.matrix();
        // These are the rows of 4qqᵀ. The one with the largest diagonal element does not cancel.
        let rows = [
            [1.0 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
            [zy - yz, 1.0 + xx - yy - zz, xy + yx, xz + zx],
            [xz - zx, xy + yx, 1.0 - xx + yy - zz, yz + zy],
            [yx - xy, xz + zx, yz + zy, 1.0 - xx - yy + zz],
        ];
        let larger = |a: usize, b: usize| if rows[b][b] > rows[a][a] { b } else { a };
        let row = rows[(1..4).fold(0, larger)];
        let sign = if row[0] < 0.0 { -1.0 } else { 1.0 };
        Quaternion::normalised(row.map(|x| sign * x))
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Components {
    w: f64,
    x: f64,
    y: f64,
    z: f64,
}

#[cfg(feature = "serde")]
impl TryFrom<Components> for Quaternion {
    type Error = RotationError;

    fn try_from(Components { w, x, y, z }: Components) -> Result<Self, RotationError> {
        Self::new(w, x, y, z)
    }
}

//! Three turns about coordinate axes.

use core::array::from_fn;

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::algebra::{Matrix, product, transpose};
use crate::{Radians, Rotation};

/// The axes of three elementary rotations, in the order of the matrix product.
///
/// In the active sense the last one acts on the point first. Read from the left, they are turns
/// about axes that move with the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum Sequence {
    /// Rx · Ry · Rz: the photogrammetric ω, φ, κ.
    Xyz,
    /// Rx · Rz · Ry.
    Xzy,
    /// Ry · Rx · Rz.
    Yxz,
    /// Ry · Rz · Rx.
    Yzx,
    /// Rz · Rx · Ry.
    Zxy,
    /// Rz · Ry · Rx: yaw, pitch, roll.
    Zyx,
    /// Rx · Ry · Rx.
    Xyx,
    /// Rx · Rz · Rx.
    Xzx,
    /// Ry · Rx · Ry.
    Yxy,
    /// Ry · Rz · Ry.
    Yzy,
    /// Rz · Rx · Rz: precession, nutation, spin.
    Zxz,
    /// Rz · Ry · Rz.
    Zyz,
}

impl Sequence {
    /// All twelve sequences.
    pub const ALL: [Self; 12] = {
        use Sequence::*;
        [Xyz, Xzy, Yxz, Yzx, Zxy, Zyx, Xyx, Xzx, Yxy, Yzy, Zxz, Zyz]
    };

    const fn axes(self) -> [usize; 3] {
        match self {
            Self::Xyz => [0, 1, 2],
            Self::Xzy => [0, 2, 1],
            Self::Yxz => [1, 0, 2],
            Self::Yzx => [1, 2, 0],
            Self::Zxy => [2, 0, 1],
            Self::Zyx => [2, 1, 0],
            Self::Xyx => [0, 1, 0],
            Self::Xzx => [0, 2, 0],
            Self::Yxy => [1, 0, 1],
            Self::Yzy => [1, 2, 1],
            Self::Zxz => [2, 0, 2],
            Self::Zyz => [2, 1, 2],
        }
    }
}

/// What a set of angles turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum Sense {
    /// The point turns, in fixed axes: the position vector convention.
    Active,
    /// The axes turn, about a fixed point: the coordinate frame convention. The matrix is the
    /// transpose of the active one.
    Passive,
}

impl Sense {
    /// Converts an active matrix to this sense, or back.
    fn orient(self, matrix: Matrix) -> Matrix {
        match self {
            Self::Active => matrix,
            Self::Passive => transpose(matrix),
        }
    }
}

/// Three angles, with the convention that gives them meaning.
///
/// ```
/// use geo_rotation::{Euler, Radians, Rotation, Sense, Sequence};
///
/// let angles = [0.1, 0.2, 0.3].map(Radians);
/// let rotation = Rotation::from_euler(Euler::new(Sequence::Xyz, Sense::Active, angles));
/// let again = rotation.euler(Sequence::Xyz, Sense::Active).angles();
/// assert!((again[2].0 - 0.3).abs() < 1e-14);
/// ```
#[doc(alias = "omega phi kappa", alias = "roll pitch yaw")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Euler {
    sequence: Sequence,
    sense: Sense,
    angles: [Radians; 3],
}

impl Euler {
    /// Angles in the order of the sequence.
    ///
    /// [`Sequence::Xyz`], [`Sense::Active`] and `[a, b, c]` stand for the matrix
    /// Rx(a) · Ry(b) · Rz(c). [`Sense::Passive`] stands for its transpose.
    pub const fn new(sequence: Sequence, sense: Sense, angles: [Radians; 3]) -> Self {
        Self {
            sequence,
            sense,
            angles,
        }
    }

    /// The axes.
    pub const fn sequence(&self) -> Sequence {
        self.sequence
    }

    /// What the angles turn.
    pub const fn sense(&self) -> Sense {
        self.sense
    }

    /// The angles, in the order of the sequence.
    pub const fn angles(&self) -> [Radians; 3] {
        self.angles
    }

    /// The derivative of the matrix by each of the three angles, per radian.
    pub fn derivatives(&self) -> [[[f64; 3]; 3]; 3] {
        from_fn(|angle| self.multiply(Some(angle)))
    }

    /// The product of the elementary rotations, with at most one replaced by its derivative.
    fn multiply(&self, differentiated: Option<usize>) -> Matrix {
        let axes = self.sequence.axes();
        let [first, second, third] = from_fn(|n| {
            let (sin, cos) = self.angles[n].0.sin_cos();
            if differentiated == Some(n) {
                elementary(axes[n], 0.0, cos, -sin)
            } else {
                elementary(axes[n], 1.0, sin, cos)
            }
        });
        self.sense.orient(product(product(first, second), third))
    }
}

fn elementary(axis: usize, along_axis: f64, sin: f64, cos: f64) -> Matrix {
    let (j, k) = ((axis + 1) % 3, (axis + 2) % 3);
    let mut matrix = [[0.0; 3]; 3];
    matrix[axis][axis] = along_axis;
    (matrix[j][j], matrix[j][k]) = (cos, -sin);
    (matrix[k][j], matrix[k][k]) = (sin, cos);
    matrix
}

impl Rotation {
    /// The rotation that three angles stand for.
    pub fn from_euler(euler: Euler) -> Self {
        Self::from_nearly_orthogonal(euler.multiply(None))
    }

    /// The angles of this rotation in a named convention.
    ///
    /// The outer angles lie within ±π. The middle one lies within ±π/2 if the three axes differ,
    /// and from 0 to π if the first is repeated. At either end of that range (gimbal lock) only
    /// the sum or difference of the outer angles is determined, and the first is 0 if the matrix
    /// holds no trace of it. The angles always reproduce the matrix, and tiny ones keep their
    /// relative precision.
    pub fn euler(&self, sequence: Sequence, sense: Sense) -> Euler {
        let matrix = sense.orient(self.matrix());
        let [i, j, last] = sequence.axes();
        // Renaming the axes, and reversing the third if that mirrors them, leaves two cases.
        let parity = if j == (i + 1) % 3 { 1.0 } else { -1.0 };
        let basis = [(i, 1.0), (j, 1.0), (3 - i - j, parity)];
        let renamed = basis.map(|(row, s)| basis.map(|(column, t)| s * t * matrix[row][column]));
        let angles = if last == i {
            xyx_angles(renamed)
        } else {
            let [a, b, c] = xyz_angles(renamed);
            [a, b, parity * c]
        };
        // Adding zero turns −0 into 0.
        Euler::new(sequence, sense, angles.map(|angle| Radians(angle + 0.0)))
    }
}

fn xyz_angles(m: Matrix) -> [f64; 3] {
    let first = direction(-m[1][2], m[2][2]);
    let middle = m[0][2].atan2(m[0][0].hypot(m[0][1]));
    let [sin, cos, _] = middle_row_without(first, m);
    let last = last_angle(first, direction(-m[0][1], m[0][0]), direction(sin, cos));
    [first, middle, last]
}

fn xyx_angles(m: Matrix) -> [f64; 3] {
    let first = direction(m[1][0], -m[2][0]);
    let middle = m[0][1].hypot(m[0][2]).atan2(m[0][0]);
    let [_, cos, minus_sin] = middle_row_without(first, m);
    let remaining = direction(-minus_sin, cos);
    let last = last_angle(first, direction(m[0][1], m[0][2]), remaining);
    [first, middle, last]
}

/// atan2 that ignores the signs of zeros.
fn direction(sin: f64, cos: f64) -> f64 {
    (sin + 0.0).atan2(cos + 0.0)
}

/// The middle row of Rx(−first) · M, which depends on the last angle alone.
fn middle_row_without(first: f64, m: Matrix) -> [f64; 3] {
    let (sin, cos) = first.sin_cos();
    from_fn(|column| cos * m[1][column] + sin * m[2][column])
}

/// Chooses between two values of the last angle.
///
/// `direct`, read from the top row, keeps the digits of an angle much smaller than the others,
/// but is noise near gimbal lock. `remaining` makes up for any error in the first angle.
fn last_angle(first: f64, direct: f64, remaining: f64) -> f64 {
    let rounding = 2.0 * f64::EPSILON * (first.abs() + remaining.abs()).min(1.0);
    if (direct - remaining).abs() <= rounding {
        direct
    } else {
        remaining
    }
}

/// The first-order matrix of small turns about x, y and z, as in the Bursa–Wolf formula.
///
/// It is not a rotation: at a distance r from the origin it errs by about r · θ², where θ is the
/// whole angle. Its transpose is not its inverse.
pub fn small_angle_matrix(angles: [Radians; 3], sense: Sense) -> [[f64; 3]; 3] {
    let [x, y, z] = angles.map(|angle| angle.0);
    sense.orient([[1.0, -z, y], [z, 1.0, -x], [-y, x, 1.0]])
}

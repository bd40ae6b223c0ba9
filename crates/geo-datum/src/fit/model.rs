//! What is fitted, and by which algorithm.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use super::Parameter;

/// The family of transformations to choose from. Plane models use x and y, and leave z alone.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Model {
    /// Three shifts.
    Translation,
    /// Shifts and a rotation of any size: six parameters.
    Rigid,
    /// Shifts, a rotation of any size and a scale: seven parameters.
    Helmert,
    /// Seven parameters with the small-angle matrix.
    BursaWolf,
    /// Seven parameters with the small-angle matrix, about the centroid.
    MolodenskyBadekas,
    /// Shifts, a rotation, and three scales along the source's axes.
    Affine9,
    /// Shifts and any matrix.
    Affine12,
    /// Two shifts in the plane.
    Translation2d,
    /// Shifts and a rotation in the plane.
    Rigid2d,
    /// Shifts, a rotation and a scale in the plane.
    Helmert2d,
    /// Shifts and any matrix in the plane.
    Affine2d,
}

impl Model {
    /// Every value.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The name, as `Display` writes it and `FromStr` reads it.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The algorithm that estimates the parameters.
///
/// The papers' methods know no weights, fixed parameters or unknown heights. Given any, a
/// method's result is refined by the rigorous adjustment, and a warning says so.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Method {
    /// The closed form by singular values: the least-squares solution, and the default.
    Svd,
    /// Newton's iteration on three angles (Bezmenov 2008, section 2).
    Newton,
    /// The same, with the derivatives kept from the start.
    NewtonFixed,
    /// Axis and angle from three well-spread points (Bezmenov 2008, section 4).
    Quaternion,
    /// Schut's homogeneous equations: method 1 of the 1981 article.
    Schut,
    /// Rinner's equations about the centroid: method 2 of the 1981 article.
    Rinner,
    /// Rinner's equations as he gave them, with differences and scale from the first point.
    RinnerOriginal,
    /// Iteration on α, ω and κ, through a transition frame: method 3 of the 1981 article.
    Photogrammetric,
    /// A linear solution, adjusted to be orthogonal: method 4 of the 1981 article, reconstructed.
    Complex,
    /// From differences of B, L and H (Pylypiuk 2002, section 2.3). For datum shifts only.
    Differential,
    /// Iterated least squares: the default of every model but [`Model::Helmert`].
    LeastSquares,
    /// For the general affine models, from successive differences (Bezmenov 2008, section 3).
    Differences,
}

impl Method {
    /// Every value.
    pub const ALL: &[Self] = Self::VARIANTS;
}

/// Whether one system is the mirror image of the other.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Handedness {
    /// They are taken as mirrored only if that fits significantly better.
    Auto,
    /// They are not.
    Same,
    /// They are: the source's x and y are exchanged before it is turned.
    Mirrored,
}

impl Handedness {
    /// Every value.
    pub const ALL: &[Self] = Self::VARIANTS;
}

/// How the methods that take the scale from distances do so.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum DistanceScale {
    /// The mean ratio of the distances, weighted by their lengths.
    Weighted,
    /// The plain mean of the ratios.
    Mean,
    /// The plain mean over the lines from each point to the next, as in the 1981 article's example.
    Successive,
    /// It is held at 1.
    Unit,
}

impl DistanceScale {
    /// Every value.
    pub const ALL: &[Self] = Self::VARIANTS;
}

impl Model {
    /// 3, or 2 for a plane model.
    pub const fn dimension(self) -> usize {
        match self {
            Self::Translation2d | Self::Rigid2d | Self::Helmert2d | Self::Affine2d => 2,
            _ => 3,
        }
    }

    /// The parameters, in the order of [`Fit::parameters`](super::Fit::parameters).
    pub const fn parameters(self) -> &'static [Parameter] {
        use Parameter::*;
        match self {
            Self::Translation => &[Tx, Ty, Tz],
            Self::Rigid => &[Tx, Ty, Tz, Rx, Ry, Rz],
            Self::Helmert | Self::BursaWolf | Self::MolodenskyBadekas => {
                &[Tx, Ty, Tz, Rx, Ry, Rz, Scale]
            }
            Self::Affine9 => &[Tx, Ty, Tz, Rx, Ry, Rz, ScaleX, ScaleY, ScaleZ],
            Self::Affine12 => &[Tx, Ty, Tz, A11, A12, A13, A21, A22, A23, A31, A32, A33],
            Self::Translation2d => &[Tx, Ty],
            Self::Rigid2d => &[Tx, Ty, Rz],
            Self::Helmert2d => &[Tx, Ty, Rz, Scale],
            Self::Affine2d => &[Tx, Ty, A11, A12, A21, A22],
        }
    }

    /// The methods that can fit it, the default first.
    pub const fn methods(self) -> &'static [Method] {
        use Method::*;
        match self {
            Self::Helmert => &[
                Svd,
                Newton,
                NewtonFixed,
                Quaternion,
                Schut,
                Rinner,
                RinnerOriginal,
                Photogrammetric,
                Complex,
                Differential,
            ],
            Self::Affine12 | Self::Affine2d => &[LeastSquares, Differences],
            _ => &[LeastSquares],
        }
    }

    pub(super) const fn is_small_angle(self) -> bool {
        matches!(self, Self::BursaWolf | Self::MolodenskyBadekas)
    }

    pub(super) const fn is_general_affine(self) -> bool {
        matches!(self, Self::Affine12 | Self::Affine2d)
    }

    pub(super) fn has(self, parameter: Parameter) -> bool {
        self.parameters().contains(&parameter)
    }

    /// Whether it has an exact rotation.
    pub(super) fn turns(self) -> bool {
        self.has(Parameter::Rz) && !self.is_small_angle()
    }

    /// How many directions the points must span.
    pub(super) const fn span(self) -> usize {
        match self {
            Self::Translation | Self::Translation2d => 0,
            Self::Rigid2d | Self::Helmert2d => 1,
            Self::Affine12 => 3,
            _ => 2,
        }
    }
}

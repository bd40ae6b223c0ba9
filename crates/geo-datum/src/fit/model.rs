//! What is fitted, and by which algorithm.

use super::Parameter;

/// An enum whose variants have fixed names in text and in stored files.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[cfg_attr(feature = "serde", serde(rename = $text))] $variant,)*
        }

        impl $name {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name, as `Display` writes it and `FromStr` reads it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::fit::FitError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().find(|value| value.name().eq_ignore_ascii_case(text.trim()));
                found.copied().ok_or_else(|| Self::Err::UnknownName { name: text.to_owned(), known: &[$($text),*] })
            }
        }
    };
}

pub(super) use named;

named! {
    /// The family of transformations to choose from. Plane models use x and y, and leave z alone.
    Model {
        /// Three shifts.
        Translation = "translation",
        /// Shifts and a rotation of any size: six parameters.
        Rigid = "rigid",
        /// Shifts, a rotation of any size and a scale: seven parameters.
        Helmert = "helmert",
        /// Seven parameters with the small-angle matrix.
        BursaWolf = "bursa-wolf",
        /// Seven parameters with the small-angle matrix, about the centroid.
        MolodenskyBadekas = "molodensky-badekas",
        /// Shifts, a rotation, and three scales along the source's axes.
        Affine9 = "affine9",
        /// Shifts and any matrix.
        Affine12 = "affine12",
        /// Two shifts in the plane.
        Translation2d = "translation2d",
        /// Shifts and a rotation in the plane.
        Rigid2d = "rigid2d",
        /// Shifts, a rotation and a scale in the plane.
        Helmert2d = "helmert2d",
        /// Shifts and any matrix in the plane.
        Affine2d = "affine2d",
    }
}

named! {
    /// The algorithm that estimates the parameters.
    ///
    /// The papers' methods know no weights, fixed parameters or unknown heights. Given any, a
    /// method's result is refined by the rigorous adjustment, and a warning says so.
    Method {
        /// The closed form by singular values: the least-squares solution, and the default.
        Svd = "svd",
        /// Newton's iteration on three angles (Bezmenov 2008, section 2).
        Newton = "newton",
        /// The same, with the derivatives kept from the start.
        NewtonFixed = "newton-fixed",
        /// Axis and angle from three well-spread points (Bezmenov 2008, section 4).
        Quaternion = "quaternion",
        /// Schut's homogeneous equations: method 1 of the 1981 article.
        Schut = "schut",
        /// Rinner's equations about the centroid: method 2 of the 1981 article.
        Rinner = "rinner",
        /// Rinner's equations as he gave them, with differences and scale from the first point.
        RinnerOriginal = "rinner-original",
        /// Iteration on α, ω and κ, through a transition frame: method 3 of the 1981 article.
        Photogrammetric = "photogrammetric",
        /// A linear solution, adjusted to be orthogonal: method 4 of the 1981 article, reconstructed.
        Complex = "complex",
        /// From differences of B, L and H (Pylypiuk 2002, section 2.3). For datum shifts only.
        Differential = "differential",
        /// Iterated least squares: the default of every model but [`Model::Helmert`].
        LeastSquares = "least-squares",
        /// For the general affine models, from successive differences (Bezmenov 2008, section 3).
        Differences = "differences",
    }
}

named! {
    /// Whether one system is the mirror image of the other.
    Handedness {
        /// They are taken as mirrored only if that fits significantly better.
        Auto = "auto",
        /// They are not.
        Same = "same",
        /// They are: the source's x and y are exchanged before it is turned.
        Mirrored = "mirrored",
    }
}

named! {
    /// How the methods that take the scale from distances do so.
    DistanceScale {
        /// The mean ratio of the distances, weighted by their lengths.
        Weighted = "weighted",
        /// The plain mean of the ratios.
        Mean = "mean",
        /// The plain mean over the lines from each point to the next, as in the 1981 article's example.
        Successive = "successive",
        /// It is held at 1.
        Unit = "unit",
    }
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

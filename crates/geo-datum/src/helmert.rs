//! The seven-parameter transformation, about the origin or about a pivot.

use geo_ellipsoid::{Batch, BatchError, Cartesian};
use geo_rotation::{Euler, Rotation, Sequence, small_angle_matrix};

use crate::rows::times;
use crate::{Affine, Convention, DefinitionError, HelmertParameters, TransformError};

/// How three angles become a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum MatrixForm {
    /// A true rotation: Rx·Ry·Rz for the position vector and its transpose for the coordinate
    /// frame, as PROJ's `+exact` has it.
    Exact,
    /// The identity plus a skew matrix of the angles, for which EPSG's and GOST's sets are made.
    SmallAngle,
}

/// target = translation + pivot + scale · R · (source − pivot).
///
/// With the pivot at the origin and the small-angle matrix this is Bursa–Wolf's transformation;
/// with another pivot, Molodensky–Badekas's.
///
/// ```
/// use geo_datum::{Cartesian, Convention, Helmert, HelmertParameters};
///
/// // Shifts in metres, angles in seconds of arc, and the scale in ppm.
/// let parameters =
///     HelmertParameters::from_published(Convention::PositionVector, [4.5, 0.0, 0.0], [0.0; 3], 2.0);
/// let image = Helmert::small_angle(parameters)?.forward(Cartesian::new(1e6, 0.0, 0.0));
/// assert!((image.x - 1_000_006.5).abs() < 1e-9);
/// # Ok::<(), geo_datum::DefinitionError>(())
/// ```
#[doc(
    alias = "similarity",
    alias = "Sim3",
    alias = "Bursa-Wolf",
    alias = "towgs84"
)]
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Defining", into = "Defining")
)]
pub struct Helmert {
    defining: Defining,
    affine: Affine,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Defining {
    parameters: HelmertParameters,
    form: MatrixForm,
    pivot: Cartesian,
    mirrored: bool,
}

impl From<Helmert> for Defining {
    fn from(helmert: Helmert) -> Self {
        helmert.defining
    }
}

impl TryFrom<Defining> for Helmert {
    type Error = DefinitionError;

    fn try_from(defining: Defining) -> Result<Self, DefinitionError> {
        let Defining {
            parameters,
            form,
            pivot,
            mirrored,
        } = defining;
        parameters.check()?;
        let turn = match form {
            MatrixForm::Exact => Rotation::from_euler(euler(&parameters)).matrix(),
            MatrixForm::SmallAngle => small_angle_matrix(
                parameters.rotation().map(Into::into),
                parameters.convention().sense(),
            ),
        };
        let mut matrix = turn.map(|row| row.map(|it| it * parameters.scale().factor()));
        if mirrored {
            matrix.iter_mut().for_each(|row| row.swap(0, 1));
        }
        let mut change = matrix;
        (0..3).for_each(|axis| change[axis][axis] -= 1.0);
        let moved_pivot = Cartesian::from(times(&change, pivot.into()));
        let affine = Affine::new(matrix, parameters.translation() - moved_pivot)?;
        Ok(Self { defining, affine })
    }
}

fn euler(parameters: &HelmertParameters) -> Euler {
    Euler::new(
        Sequence::Xyz,
        parameters.convention().sense(),
        parameters.rotation().map(Into::into),
    )
}

impl Helmert {
    /// The transformation with a true rotation, for angles of any size.
    ///
    /// # Errors
    /// If a parameter is not finite, or the scale is not positive.
    pub fn exact(parameters: HelmertParameters) -> Result<Self, DefinitionError> {
        Self::build(parameters, MatrixForm::Exact, Cartesian::default(), false)
    }

    /// The transformation with the small-angle matrix, for published datum shifts.
    ///
    /// # Errors
    /// If a parameter is not finite, or the scale is not positive.
    pub fn small_angle(parameters: HelmertParameters) -> Result<Self, DefinitionError> {
        Self::build(
            parameters,
            MatrixForm::SmallAngle,
            Cartesian::default(),
            false,
        )
    }

    pub(crate) fn build(
        parameters: HelmertParameters,
        form: MatrixForm,
        pivot: Cartesian,
        mirrored: bool,
    ) -> Result<Self, DefinitionError> {
        Defining {
            parameters,
            form,
            pivot,
            mirrored,
        }
        .try_into()
    }

    /// The same parameters, turning and scaling about `pivot`.
    ///
    /// # Errors
    /// If the pivot is not finite.
    pub fn about(self, pivot: Cartesian) -> Result<Self, DefinitionError> {
        Defining {
            pivot,
            ..self.defining
        }
        .try_into()
    }

    /// The parameters, in the convention in which they were given.
    pub const fn parameters(&self) -> HelmertParameters {
        self.defining.parameters
    }

    /// The parameters that give the same transformation in this convention. With an exact matrix
    /// the angles are derived anew, since flipping their signs is not enough.
    pub fn parameters_in(&self, convention: Convention) -> HelmertParameters {
        let given = self.defining.parameters;
        if self.defining.form == MatrixForm::SmallAngle || convention == given.convention() {
            return given.with_signs_of(convention);
        }
        let angles = Rotation::from_euler(euler(&given))
            .euler(Sequence::Xyz, convention.sense())
            .angles();
        HelmertParameters::new(
            convention,
            given.translation(),
            angles.map(Into::into),
            given.scale(),
        )
    }

    /// How the angles become a matrix.
    pub const fn form(&self) -> MatrixForm {
        self.defining.form
    }

    /// The point about which it turns and scales.
    pub const fn pivot(&self) -> Cartesian {
        self.defining.pivot
    }

    /// Whether the source's x and y are exchanged first, as by a fit between mirrored systems.
    pub const fn mirrored(&self) -> bool {
        self.defining.mirrored
    }

    /// The matrix and shift.
    pub const fn affine(&self) -> &Affine {
        &self.affine
    }

    /// Transforms a point from the source to the target.
    #[inline]
    pub fn forward(&self, source: Cartesian) -> Cartesian {
        self.affine.forward(source)
    }

    /// Transforms a point from the target to the source. This is the true inverse, also of the
    /// small-angle matrix; negating the parameters is not.
    #[inline]
    pub fn inverse(&self, target: Cartesian) -> Cartesian {
        self.affine.inverse(target)
    }

    /// As [`Affine::forward_batch`].
    ///
    /// # Errors
    /// The rows that are not finite.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<TransformError>> {
        self.affine.forward_batch(points)
    }

    /// As [`Affine::inverse_batch`].
    ///
    /// # Errors
    /// The rows that are not finite.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<TransformError>> {
        self.affine.inverse_batch(points)
    }

    /// The transformation from the target to the source. It is an [`Affine`], because the inverse
    /// of a small-angle matrix is not a small-angle matrix.
    pub const fn inverted(&self) -> Affine {
        self.affine.inverted()
    }

    /// This transformation, followed by `next`.
    pub fn then(&self, next: impl Into<Affine>) -> Affine {
        self.affine.then(next)
    }
}

impl From<Helmert> for Affine {
    fn from(helmert: Helmert) -> Self {
        helmert.affine
    }
}

impl From<&Helmert> for Affine {
    fn from(helmert: &Helmert) -> Self {
        helmert.affine
    }
}

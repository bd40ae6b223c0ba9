//! The published parameters of the models.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

/// A parameter of a [`Model`](super::Model).
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Parameter {
    /// The shift along x.
    Tx,
    /// The shift along y.
    Ty,
    /// The shift along z.
    Tz,
    /// The angle about x.
    Rx,
    /// The angle about y.
    Ry,
    /// The angle about z, which is that of the plane models.
    Rz,
    /// The scale's difference from 1.
    #[cfg_attr(feature = "serde", serde(rename = "s"))]
    #[strum(serialize = "s")]
    Scale,
    /// The same along the source's x axis.
    #[cfg_attr(feature = "serde", serde(rename = "sx"))]
    #[strum(serialize = "sx")]
    ScaleX,
    /// The same along the source's y axis.
    #[cfg_attr(feature = "serde", serde(rename = "sy"))]
    #[strum(serialize = "sy")]
    ScaleY,
    /// The same along the source's z axis.
    #[cfg_attr(feature = "serde", serde(rename = "sz"))]
    #[strum(serialize = "sz")]
    ScaleZ,
    /// Row 1, column 1 of the matrix.
    A11,
    /// Row 1, column 2 of the matrix.
    A12,
    /// Row 1, column 3 of the matrix.
    A13,
    /// Row 2, column 1 of the matrix.
    A21,
    /// Row 2, column 2 of the matrix.
    A22,
    /// Row 2, column 3 of the matrix.
    A23,
    /// Row 3, column 1 of the matrix.
    A31,
    /// Row 3, column 2 of the matrix.
    A32,
    /// Row 3, column 3 of the matrix.
    A33,
}

impl Parameter {
    /// Every value.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The name, as `Display` writes it and `FromStr` reads it.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The unit of an [`Estimate`].
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Unit {
    /// Metres.
    #[cfg_attr(feature = "serde", serde(rename = "m"))]
    #[strum(serialize = "m")]
    Metre,
    /// Seconds of arc.
    #[cfg_attr(feature = "serde", serde(rename = "arcsec"))]
    #[strum(serialize = "arcsec")]
    Arcsecond,
    /// Degrees.
    #[cfg_attr(feature = "serde", serde(rename = "deg"))]
    #[strum(serialize = "deg")]
    Degree,
    /// Parts per million.
    Ppm,
    /// A pure number.
    #[cfg_attr(feature = "serde", serde(rename = "1"))]
    #[strum(serialize = "1")]
    One,
    /// Metres a year.
    #[cfg_attr(feature = "serde", serde(rename = "m/yr"))]
    #[strum(serialize = "m/yr")]
    MetrePerYear,
    /// Seconds of arc a year.
    #[cfg_attr(feature = "serde", serde(rename = "arcsec/yr"))]
    #[strum(serialize = "arcsec/yr")]
    ArcsecondPerYear,
    /// Parts per million a year.
    #[cfg_attr(feature = "serde", serde(rename = "ppm/yr"))]
    #[strum(serialize = "ppm/yr")]
    PpmPerYear,
}

impl Unit {
    const RATES: [(Self, Self); 3] = [
        (Self::Metre, Self::MetrePerYear),
        (Self::Arcsecond, Self::ArcsecondPerYear),
        (Self::Ppm, Self::PpmPerYear),
    ];

    /// The unit of its change in a year, if there is one.
    pub fn per_year(self) -> Option<Self> {
        Self::RATES
            .iter()
            .find(|pair| pair.0 == self)
            .map(|pair| pair.1)
    }

    /// The unit of what changes, if this is that of a rate.
    pub fn changing(self) -> Option<Self> {
        Self::RATES
            .iter()
            .find(|pair| pair.1 == self)
            .map(|pair| pair.0)
    }

    /// The name, as `Display` writes it and `FromStr` reads it.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// What a parameter does, with axes counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Effect {
    Shift(usize),
    Angle(usize),
    /// Along one axis, or along all.
    Stretch(Option<usize>),
    Element(usize, usize),
}

impl Parameter {
    pub(super) const fn effect(self) -> Effect {
        let index = self as usize;
        match self {
            Self::Tx | Self::Ty | Self::Tz => Effect::Shift(index - Self::Tx as usize),
            Self::Rx | Self::Ry | Self::Rz => Effect::Angle(index - Self::Rx as usize),
            Self::Scale => Effect::Stretch(None),
            Self::ScaleX | Self::ScaleY | Self::ScaleZ => {
                Effect::Stretch(Some(index - Self::ScaleX as usize))
            }
            _ => Effect::Element(
                (index - Self::A11 as usize) / 3,
                (index - Self::A11 as usize) % 3,
            ),
        }
    }

    /// The unit in which it is estimated and fixed.
    pub const fn unit(self) -> Unit {
        match self.effect() {
            Effect::Shift(_) => Unit::Metre,
            Effect::Angle(_) => Unit::Arcsecond,
            Effect::Stretch(_) => Unit::Ppm,
            Effect::Element(..) => Unit::One,
        }
    }
}

/// An estimated quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Estimate {
    /// The value.
    pub value: f64,
    /// Its standard deviation, scaled by sigma0; 0 if it was fixed. `None` if there is neither
    /// redundancy nor a standard deviation in the input.
    pub sigma: Option<f64>,
    /// The unit of both.
    pub unit: Unit,
}

impl Estimate {
    /// A value and its standard deviation.
    pub const fn new(value: f64, sigma: Option<f64>, unit: Unit) -> Self {
        Self { value, sigma, unit }
    }
}

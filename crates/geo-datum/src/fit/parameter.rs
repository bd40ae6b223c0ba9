//! The published parameters of the models.

use super::model::named;

named! {
    /// A parameter of a [`Model`](super::Model).
    Parameter {
        /// The shift along x.
        Tx = "tx",
        /// The shift along y.
        Ty = "ty",
        /// The shift along z.
        Tz = "tz",
        /// The angle about x.
        Rx = "rx",
        /// The angle about y.
        Ry = "ry",
        /// The angle about z, which is that of the plane models.
        Rz = "rz",
        /// The scale's difference from 1.
        Scale = "s",
        /// The same along the source's x axis.
        ScaleX = "sx",
        /// The same along the source's y axis.
        ScaleY = "sy",
        /// The same along the source's z axis.
        ScaleZ = "sz",
        /// Row 1, column 1 of the matrix.
        A11 = "a11",
        /// Row 1, column 2 of the matrix.
        A12 = "a12",
        /// Row 1, column 3 of the matrix.
        A13 = "a13",
        /// Row 2, column 1 of the matrix.
        A21 = "a21",
        /// Row 2, column 2 of the matrix.
        A22 = "a22",
        /// Row 2, column 3 of the matrix.
        A23 = "a23",
        /// Row 3, column 1 of the matrix.
        A31 = "a31",
        /// Row 3, column 2 of the matrix.
        A32 = "a32",
        /// Row 3, column 3 of the matrix.
        A33 = "a33",
    }
}

named! {
    /// The unit of an [`Estimate`].
    Unit {
        /// Metres.
        Metre = "m",
        /// Seconds of arc.
        Arcsecond = "arcsec",
        /// Degrees.
        Degree = "deg",
        /// Parts per million.
        Ppm = "ppm",
        /// A pure number.
        One = "1",
    }
}

/// What a parameter does, with axes counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Effect {
    Shift(usize),
    Turn(usize),
    /// Along one axis, or along all.
    Stretch(Option<usize>),
    Element(usize, usize),
}

impl Parameter {
    pub(super) const fn effect(self) -> Effect {
        let index = self as usize;
        match self {
            Self::Tx | Self::Ty | Self::Tz => Effect::Shift(index - Self::Tx as usize),
            Self::Rx | Self::Ry | Self::Rz => Effect::Turn(index - Self::Rx as usize),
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
            Effect::Turn(_) => Unit::Arcsecond,
            Effect::Stretch(_) => Unit::Ppm,
            Effect::Element(..) => Unit::One,
        }
    }
}

/// An estimated quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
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

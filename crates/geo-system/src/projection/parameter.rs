//! The parameters of projections, and their values.

use std::ops::{Index, IndexMut};

use geo_ellipsoid::{Angle, Metres};
use geo_proj::Origin;
use strum::{IntoStaticStr, VariantArray};

/// What a number in a projection's definition means, whatever a format calls it. Messages and saved
/// files have these names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, IntoStaticStr, VariantArray)]
pub enum Parameter {
    #[strum(serialize = "latitude of origin")]
    Latitude,
    /// From the datum's prime meridian.
    #[strum(serialize = "central meridian")]
    Longitude,
    #[strum(serialize = "scale factor")]
    Scale,
    #[strum(serialize = "false easting")]
    FalseEasting,
    #[strum(serialize = "false northing")]
    FalseNorthing,
    #[strum(serialize = "first standard parallel")]
    FirstParallel,
    #[strum(serialize = "second standard parallel")]
    SecondParallel,
    /// Of a central line; or the colatitude of a cone's axis.
    #[strum(serialize = "azimuth")]
    Azimuth,
    #[strum(serialize = "grid angle")]
    GridAzimuth,
    #[strum(serialize = "height of origin")]
    Height,
    // The rest are only read, and the reading turns them into those above.
    #[strum(serialize = "zone")]
    Zone,
    #[strum(serialize = "X scale")]
    XScale,
    #[strum(serialize = "Y scale")]
    YScale,
    #[strum(serialize = "auxiliary sphere type")]
    SphereType,
    #[strum(serialize = "geocentric X")]
    GeocentricX,
    #[strum(serialize = "geocentric Y")]
    GeocentricY,
    #[strum(serialize = "geocentric Z")]
    GeocentricZ,
}

/// What a parameter is measured in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Degrees,
    Metres,
    Number,
}

impl Parameter {
    pub(crate) const COUNT: usize = Self::VARIANTS.len();

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied()
    }

    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn quantity(self) -> Quantity {
        use Parameter::*;
        match self {
            Latitude | Longitude | FirstParallel | SecondParallel | Azimuth | GridAzimuth => {
                Quantity::Degrees
            }
            FalseEasting | FalseNorthing | Height | GeocentricX | GeocentricY | GeocentricZ => {
                Quantity::Metres
            }
            Scale | Zone | XScale | YScale | SphereType => Quantity::Number,
        }
    }

    /// The value that says nothing.
    pub fn neutral(self) -> f64 {
        f64::from(self == Self::Scale)
    }
}

/// A value for each parameter, in degrees and metres. Those that a projection lacks are neutral.
#[derive(Clone, Copy, PartialEq)]
pub struct Values([f64; Parameter::COUNT]);

impl Default for Values {
    fn default() -> Self {
        Self(std::array::from_fn(|index| {
            Parameter::VARIANTS[index].neutral()
        }))
    }
}

impl std::fmt::Debug for Values {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let entries = Parameter::all().map(|parameter| (parameter, self[parameter]));
        f.debug_map()
            .entries(entries.filter(|(parameter, value)| *value != parameter.neutral()))
            .finish()
    }
}

impl Index<Parameter> for Values {
    type Output = f64;

    fn index(&self, parameter: Parameter) -> &f64 {
        &self.0[parameter as usize]
    }
}

impl IndexMut<Parameter> for Values {
    fn index_mut(&mut self, parameter: Parameter) -> &mut f64 {
        &mut self.0[parameter as usize]
    }
}

impl Values {
    pub fn angle(&self, parameter: Parameter) -> Angle {
        Angle::from_degrees(self[parameter])
    }

    pub fn parallels(&self) -> [f64; 2] {
        [
            self[Parameter::FirstParallel],
            self[Parameter::SecondParallel],
        ]
    }

    pub fn set_parallels(&mut self, [first, second]: [f64; 2]) {
        (
            self[Parameter::FirstParallel],
            self[Parameter::SecondParallel],
        ) = (first, second);
    }

    /// Gives the value, and leaves the neutral one.
    pub fn take(&mut self, parameter: Parameter) -> f64 {
        std::mem::replace(&mut self[parameter], parameter.neutral())
    }

    pub fn origin(&self) -> Origin {
        Origin::new(
            self.angle(Parameter::Latitude),
            self.angle(Parameter::Longitude),
        )
        .with_scale(self[Parameter::Scale])
        .with_false_origin(
            Metres(self[Parameter::FalseEasting]),
            Metres(self[Parameter::FalseNorthing]),
        )
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct GridOrigin {
    pub latitude: f64,
    /// From the datum's prime meridian.
    pub longitude: f64,
    pub scale: f64,
    pub false_easting: f64,
    pub false_northing: f64,
}

impl From<[f64; 5]> for GridOrigin {
    fn from([latitude, longitude, scale, false_easting, false_northing]: [f64; 5]) -> Self {
        Self {
            latitude,
            longitude,
            scale,
            false_easting,
            false_northing,
        }
    }
}

impl From<Origin> for GridOrigin {
    fn from(origin: Origin) -> Self {
        Self {
            latitude: origin.latitude().degrees(),
            longitude: origin.longitude().degrees(),
            scale: origin.scale(),
            false_easting: origin.false_easting().0,
            false_northing: origin.false_northing().0,
        }
    }
}

impl From<GridOrigin> for Values {
    fn from(origin: GridOrigin) -> Self {
        let mut values = Self::default();
        values[Parameter::Latitude] = origin.latitude;
        values[Parameter::Longitude] = origin.longitude;
        values[Parameter::Scale] = origin.scale;
        values[Parameter::FalseEasting] = origin.false_easting;
        values[Parameter::FalseNorthing] = origin.false_northing;
        values
    }
}

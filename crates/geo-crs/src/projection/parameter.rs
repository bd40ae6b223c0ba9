//! The parameters of projections, and their values.

use std::ops::{Index, IndexMut};

use geo_ellipsoid::{Angle, Metres};
use geo_proj::Origin;

/// What a number in a projection's definition means, whatever a format calls it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Parameter {
    Latitude,
    /// From the datum's prime meridian.
    Longitude,
    Scale,
    FalseEasting,
    FalseNorthing,
    FirstParallel,
    SecondParallel,
    /// Of a central line; or the colatitude of a cone's axis.
    Azimuth,
    GridAzimuth,
    Height,
    // The rest are only read, and the reading turns them into those above.
    Zone,
    XScale,
    YScale,
    SphereType,
    GeocentricX,
    GeocentricY,
    GeocentricZ,
}

/// What a parameter is measured in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Degrees,
    Metres,
    Number,
}

/// Each parameter, in the order of the enum, with its name in messages and in saved files.
const PARAMETERS: [(Parameter, &str, Quantity); Parameter::COUNT] = [
    (Parameter::Latitude, "latitude of origin", Quantity::Degrees),
    (Parameter::Longitude, "central meridian", Quantity::Degrees),
    (Parameter::Scale, "scale factor", Quantity::Number),
    (Parameter::FalseEasting, "false easting", Quantity::Metres),
    (Parameter::FalseNorthing, "false northing", Quantity::Metres),
    (
        Parameter::FirstParallel,
        "first standard parallel",
        Quantity::Degrees,
    ),
    (
        Parameter::SecondParallel,
        "second standard parallel",
        Quantity::Degrees,
    ),
    (Parameter::Azimuth, "azimuth", Quantity::Degrees),
    (Parameter::GridAzimuth, "grid angle", Quantity::Degrees),
    (Parameter::Height, "height of origin", Quantity::Metres),
    (Parameter::Zone, "zone", Quantity::Number),
    (Parameter::XScale, "X scale", Quantity::Number),
    (Parameter::YScale, "Y scale", Quantity::Number),
    (
        Parameter::SphereType,
        "auxiliary sphere type",
        Quantity::Number,
    ),
    (Parameter::GeocentricX, "geocentric X", Quantity::Metres),
    (Parameter::GeocentricY, "geocentric Y", Quantity::Metres),
    (Parameter::GeocentricZ, "geocentric Z", Quantity::Metres),
];

impl Parameter {
    pub(crate) const COUNT: usize = 17;

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        PARAMETERS.into_iter().map(|(parameter, ..)| parameter)
    }

    pub(crate) fn name(self) -> &'static str {
        PARAMETERS[self as usize].1
    }

    pub(crate) fn quantity(self) -> Quantity {
        PARAMETERS[self as usize].2
    }

    /// The value that says nothing.
    pub(crate) fn neutral(self) -> f64 {
        f64::from(self == Self::Scale)
    }
}

/// A value for each parameter, in degrees and metres. Those that a projection lacks are neutral.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Values([f64; Parameter::COUNT]);

impl Default for Values {
    fn default() -> Self {
        Self(PARAMETERS.map(|(parameter, ..)| parameter.neutral()))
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
    pub(crate) fn angle(&self, parameter: Parameter) -> Angle {
        Angle::from_degrees(self[parameter])
    }

    pub(crate) fn parallels(&self) -> [f64; 2] {
        [
            self[Parameter::FirstParallel],
            self[Parameter::SecondParallel],
        ]
    }

    pub(crate) fn set_parallels(&mut self, [first, second]: [f64; 2]) {
        (
            self[Parameter::FirstParallel],
            self[Parameter::SecondParallel],
        ) = (first, second);
    }

    /// Gives the value, and leaves the neutral one.
    pub(crate) fn take(&mut self, parameter: Parameter) -> f64 {
        std::mem::replace(&mut self[parameter], parameter.neutral())
    }

    pub(crate) fn origin(&self) -> Origin {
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
pub(crate) struct GridOrigin {
    pub(crate) latitude: f64,
    /// From the datum's prime meridian.
    pub(crate) longitude: f64,
    pub(crate) scale: f64,
    pub(crate) false_easting: f64,
    pub(crate) false_northing: f64,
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

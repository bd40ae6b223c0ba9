//! The parameters that all projections share.

use geo_ellipsoid::{Angle, Ellipsoid, Geodetic, Metres};

use crate::DefinitionError;

/// Wide enough for any map's scale, and narrow enough that no formula overflows.
const SCALES: core::ops::RangeInclusive<f64> = 1e-6..=1e6;
/// Up to here the series of sixth order keep a micrometre. The Earth has a third of it.
const MAX_FLATTENING: f64 = 0.01;

/// Where a grid is anchored, and its scale. A projection checks the values when it is built.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Origin {
    latitude: Angle,
    longitude: Angle,
    scale: f64,
    false_easting: Metres,
    false_northing: Metres,
}

impl Origin {
    /// An origin with scale 1 and grid coordinates (0, 0). The longitude is the central meridian.
    pub const fn new(latitude: Angle, longitude: Angle) -> Self {
        Self {
            latitude,
            longitude,
            scale: 1.0,
            false_easting: Metres(0.0),
            false_northing: Metres(0.0),
        }
    }

    /// Sets the scale factor on the central meridian, or on the standard parallels.
    #[must_use]
    pub const fn with_scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// Sets the origin's grid coordinates.
    #[must_use]
    pub const fn with_false_origin(self, false_easting: Metres, false_northing: Metres) -> Self {
        Self {
            false_easting,
            false_northing,
            ..self
        }
    }

    /// The latitude of origin, PROJ's `lat_0`.
    pub const fn latitude(&self) -> Angle {
        self.latitude
    }

    /// The central meridian, PROJ's `lon_0`.
    pub const fn longitude(&self) -> Angle {
        self.longitude
    }

    /// The scale factor, PROJ's `k_0`.
    pub const fn scale(&self) -> f64 {
        self.scale
    }

    /// The origin's easting, PROJ's `x_0`.
    pub const fn false_easting(&self) -> Metres {
        self.false_easting
    }

    /// The origin's northing, PROJ's `y_0`.
    pub const fn false_northing(&self) -> Metres {
        self.false_northing
    }

    /// For the projections that have no scale factor.
    pub(crate) fn check_unscaled(&self, ellipsoid: &Ellipsoid) -> Result<(), DefinitionError> {
        self.check(ellipsoid)?;
        DefinitionError::require(
            self.scale == 1.0,
            "scale factor",
            self.scale,
            "it must be 1",
        )
    }

    pub(crate) fn check_on_equator(&self) -> Result<(), DefinitionError> {
        let latitude = self.latitude.degrees();
        DefinitionError::require(
            latitude == 0.0,
            "latitude of origin",
            latitude,
            "it must be 0",
        )
    }

    pub(crate) fn check(&self, ellipsoid: &Ellipsoid) -> Result<(), DefinitionError> {
        for length in [self.false_easting, self.false_northing] {
            Geodetic::new(self.latitude, self.longitude, length)?;
        }
        if !SCALES.contains(&self.scale) {
            return Err(DefinitionError::Scale(self.scale));
        }
        if ellipsoid.flattening() > MAX_FLATTENING {
            return Err(DefinitionError::Flattening(ellipsoid.flattening()));
        }
        Ok(())
    }
}

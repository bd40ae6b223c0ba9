//! A datum and its ellipsoid as plain data. Saved files hold these fields by name.

use geo_ellipsoid::{Ellipsoid, EllipsoidError, Metres};

use crate::CrsError;
use crate::text::excerpt;

/// Metres. More than a semi-minor axis rounded to 0.1 mm is off, and less than the 0.105 mm between
/// GRS 80 and WGS 84.
const SAME_FIGURE: f64 = 6e-5;
/// Metres. Programs round an ellipsoid's axes to a centimetre, or its flattening to as much.
const ROUNDED_FIGURE: f64 = 0.02;

pub const WGS84_DATUM: u32 = 6326;

/// `tx, ty, tz` in metres, `rx, ry, rz` in arc-seconds and `s` in parts per million, for the
/// small-angle matrix in the position vector convention: the values of `+towgs84`.
pub type Seven = [f64; 7];

/// Changes small-angle parameters from one rotation convention to the other.
pub fn other_convention([tx, ty, tz, rx, ry, rz, s]: Seven) -> Seven {
    [tx, ty, tz, -rx, -ry, -rz, s]
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Datum {
    /// `None` if the definition gives only an ellipsoid.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub name: Option<String>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub epsg: Option<u32>,
    pub ellipsoid: Figure,
    /// East of Greenwich. The geocentric X axis goes through Greenwich whatever this is.
    pub prime_meridian: f64,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub bound: Option<Binding>,
    /// The value of `+nadgrids`: grid files that lead to WGS 84, in place of `bound`.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub grids: Option<String>,
}

/// A shift that the definition itself carries.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Binding {
    pub to_epsg_datum: u32,
    pub position_vector: Seven,
}

/// An ellipsoid with its name.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Figure {
    pub name: String,
    pub semi_major_axis: f64,
    /// Zero for a sphere.
    pub inverse_flattening: f64,
}

impl Datum {
    /// A datum of which only the ellipsoid is known.
    pub fn anonymous(ellipsoid: Figure) -> Self {
        Self {
            name: None,
            epsg: None,
            ellipsoid,
            prime_meridian: 0.0,
            bound: None,
            grids: None,
        }
    }

    /// The ellipsoid, if its figures are valid.
    pub fn checked_ellipsoid(&self) -> Result<Ellipsoid, CrsError> {
        self.ellipsoid.build().map_err(CrsError::refused)
    }
}

impl Binding {
    pub fn to_wgs84(position_vector: Seven) -> Self {
        Self {
            to_epsg_datum: WGS84_DATUM,
            position_vector,
        }
    }
}

impl Figure {
    pub fn new(name: &str, semi_major_axis: f64, inverse_flattening: f64) -> Self {
        Self {
            name: name.into(),
            semi_major_axis,
            inverse_flattening,
        }
    }

    pub fn build(&self) -> Result<Ellipsoid, EllipsoidError> {
        match (Metres(self.semi_major_axis), self.inverse_flattening) {
            (radius, 0.0) => Ellipsoid::sphere(radius),
            (a, rf) => Ellipsoid::from_inverse_flattening(a, rf),
        }
    }

    pub fn from_axes(name: &str, a: f64, b: f64) -> Self {
        Self::new(name, a, if a == b { 0.0 } else { a / (a - b) })
    }

    pub fn label(&self) -> String {
        if self.name.is_empty() {
            format!(
                "a = {:?} m, 1/f = {:?}",
                self.semi_major_axis, self.inverse_flattening
            )
        } else {
            excerpt(&self.name)
        }
    }

    /// The greater of the differences in the two semi-axes.
    pub fn distance(&self, other: &Self) -> f64 {
        let minor = |figure: &Self| match figure.inverse_flattening {
            0.0 => figure.semi_major_axis,
            rf => figure.semi_major_axis * (1.0 - 1.0 / rf),
        };
        let major = (self.semi_major_axis - other.semi_major_axis).abs();
        major.max((minor(self) - minor(other)).abs())
    }

    /// The same ellipsoid, spelt with b or with 1/f.
    pub fn equals(&self, other: &Self) -> bool {
        self.distance(other) < SAME_FIGURE
    }

    /// The same ellipsoid, as programs round it.
    pub fn resembles(&self, other: &Self) -> bool {
        self.distance(other) < ROUNDED_FIGURE
    }
}

impl From<Ellipsoid> for Figure {
    fn from(ellipsoid: Ellipsoid) -> Self {
        Self::new(
            "",
            ellipsoid.semi_major_axis().0,
            ellipsoid.inverse_flattening().unwrap_or(0.0),
        )
    }
}

//! One type for each kind of coordinates.

use core::ops::{Add, Sub};

use geo_simd::Lanes;
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::{Angle, CoordinateError, Metres};

/// Far beyond the planets, and small enough that no formula overflows.
pub(crate) const MAX_LENGTH: f64 = 1e15;

/// Latitude, longitude and height above an ellipsoid.
///
/// ```
/// use geo_ellipsoid::Geodetic;
///
/// let position = Geodetic::from_degrees(55.75, 37.6, 150.0)?;
/// assert_eq!(position.to_lon_lat_height(), [37.6, 55.75, 150.0]);
/// assert!(Geodetic::from_degrees(137.6, 55.75, 150.0).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "LLA", alias = "LLH", alias = "BLH")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Unchecked")
)]
pub struct Geodetic {
    latitude: Angle,
    longitude: Angle,
    height: Metres,
}

impl Geodetic {
    /// A position, with north and east positive.
    ///
    /// # Errors
    /// If the latitude is beyond ±90°, the longitude beyond ±360°, or a value is not finite.
    #[inline]
    pub fn new(latitude: Angle, longitude: Angle, height: Metres) -> Result<Self, CoordinateError> {
        check_latitude(latitude)?;
        if !(-360.0..=360.0).contains(&longitude.degrees()) {
            return Err(CoordinateError::Longitude(longitude.degrees()));
        }
        check_length(height.0)?;
        Ok(Self {
            latitude,
            longitude,
            height,
        })
    }

    /// A position from latitude and longitude in degrees, and height in metres.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    #[inline]
    pub fn from_degrees(
        latitude: f64,
        longitude: f64,
        height: f64,
    ) -> Result<Self, CoordinateError> {
        Self::new(
            Angle::from_degrees(latitude),
            Angle::from_degrees(longitude),
            Metres(height),
        )
    }

    /// A position from a row of a [`Batch`](crate::Batch): longitude, latitude, height.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    #[inline]
    pub fn from_lon_lat_height(
        [longitude, latitude, height]: [f64; 3],
    ) -> Result<Self, CoordinateError> {
        Self::from_degrees(latitude, longitude, height)
    }

    /// The position as a row of a [`Batch`](crate::Batch): longitude, latitude, height.
    pub const fn to_lon_lat_height(self) -> [f64; 3] {
        [
            self.longitude.degrees(),
            self.latitude.degrees(),
            self.height.0,
        ]
    }

    /// The latitude, B.
    pub const fn latitude(self) -> Angle {
        self.latitude
    }

    /// The longitude, L.
    pub const fn longitude(self) -> Angle {
        self.longitude
    }

    /// The height above the ellipsoid, H.
    pub const fn height(self) -> Metres {
        self.height
    }

    /// For a vector kernel: the lanes whose degrees [`new`](Self::new) would accept.
    #[inline(always)]
    pub fn valid_lanes<V: Lanes>(longitude: V, latitude: V) -> V::Mask {
        longitude.within(360.0) & latitude.within(90.0)
    }
}

#[inline]
pub(crate) fn check_latitude(latitude: Angle) -> Result<Angle, CoordinateError> {
    let valid = latitude.degrees().abs() <= 90.0;
    valid
        .then_some(latitude)
        .ok_or(CoordinateError::Latitude(latitude.degrees()))
}

#[inline]
pub(crate) fn check_length(metres: f64) -> Result<(), CoordinateError> {
    (metres.abs() <= MAX_LENGTH)
        .then_some(())
        .ok_or(CoordinateError::Length(metres))
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Unchecked {
    latitude: Angle,
    longitude: Angle,
    height: Metres,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Geodetic {
    type Error = CoordinateError;
    fn try_from(given: Unchecked) -> Result<Self, CoordinateError> {
        Self::new(given.latitude, given.longitude, given.height)
    }
}

macro_rules! point_in_metres {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name {
            $($(#[$field_doc])* pub $field: f64,)*
        }

        impl $name {
            /// The point with these coordinates, in metres.
            pub const fn new($($field: f64),*) -> Self {
                Self { $($field),* }
            }

            /// The coordinates in the order of the fields, which is also that of a batch.
            pub const fn to_array(self) -> [f64; 3] {
                [$(self.$field),*]
            }
        }

        impl From<[f64; 3]> for $name {
            #[inline]
            fn from([$($field),*]: [f64; 3]) -> Self {
                Self { $($field),* }
            }
        }

        impl From<$name> for [f64; 3] {
            #[inline]
            fn from(point: $name) -> Self {
                point.to_array()
            }
        }
    };
}

point_in_metres! {
    /// A point or a vector in a rectangular frame, geocentric or local, in metres.
    #[doc(alias = "ECEF", alias = "XYZ", alias = "geocentric")]
    Cartesian {
        /// In a geocentric frame, towards latitude 0 and longitude 0.
        x,
        /// In a geocentric frame, towards latitude 0 and longitude 90° E.
        y,
        /// In a geocentric frame, towards the north pole.
        z,
    }
}

point_in_metres! {
    /// A point on a map projection, in metres.
    Grid {
        /// The easting: y to a Russian or German surveyor.
        easting,
        /// The northing: x to a Russian or German surveyor.
        northing,
        /// The height, which a projection leaves as it is.
        height,
    }
}

point_in_metres! {
    /// A point or a vector in the horizon frame of some place, in metres.
    #[doc(alias = "ENU")]
    Topocentric {
        /// Towards the east.
        east,
        /// Towards the north.
        north,
        /// Along the ellipsoid's normal.
        up,
    }
}

point_in_metres! {
    /// A point or a vector in the horizon frame as navigation has it, in metres.
    Ned {
        /// Towards the north.
        north,
        /// Towards the east.
        east,
        /// Against the ellipsoid's normal.
        down,
    }
}

impl From<Topocentric> for Ned {
    #[inline]
    fn from(Topocentric { east, north, up }: Topocentric) -> Self {
        Self::new(north, east, -up)
    }
}

impl From<Ned> for Topocentric {
    #[inline]
    fn from(Ned { north, east, down }: Ned) -> Self {
        Self::new(east, north, -down)
    }
}

impl Cartesian {
    /// The distance from the origin.
    pub fn length(self) -> Metres {
        Metres((self.x * self.x + self.y * self.y + self.z * self.z).sqrt())
    }
}

impl Add for Cartesian {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for Cartesian {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

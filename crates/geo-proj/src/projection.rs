//! What every projection offers, and the steps that all of them take.

use geo_ellipsoid::Angle;
use geo_simd::Lanes;

/// What a conformal projection does to lengths and directions at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Distortion {
    /// A short length on the grid over the same length on the ellipsoid.
    pub scale: f64,
    /// The bearing of grid north, clockwise from true north.
    pub convergence: Angle,
}

/// The kernel from longitude and latitude to a projection's grid.
pub(crate) struct Forward<'a, P>(pub(crate) &'a P);

/// The kernel from a projection's grid to longitude and latitude.
pub(crate) struct Inverse<'a, P>(pub(crate) &'a P);

/// `longitude − meridian` between ±180°. Whole turns go first, which rounds least.
#[inline(always)]
pub(crate) fn east_of<V: Lanes>(meridian: V, longitude: V) -> V {
    let turns = ((longitude - meridian) * (1.0 / 360.0)).round();
    turns.scale_add(-360.0, longitude) - meridian
}

/// `meridian + offset` between ±180°.
#[inline(always)]
pub(crate) fn longitude_at<V: Lanes>(meridian: V, offset: V) -> V {
    east_of(-offset, meridian)
}

/// Gives a type its public calls, from the kernels of the value that `$kernels` yields.
macro_rules! projection_calls {
    ($type:ty, |$this:ident| $kernels:expr) => {
        const _: () = {
            use geo_ellipsoid::{BatchError, Geodetic, Grid, PlaneBatch};
            use geo_simd::Kernel;
            use $crate::ProjectError;
            use $crate::projection::{Forward, Inverse};

            impl $type {
                /// Projects a position to easting and northing. The height passes through.
                ///
                /// # Errors
                /// [`ProjectError::OutsideDomain`] where the projection is infinite, or would be
                /// off by more than 1 mm.
                pub fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
                    let [longitude, latitude, height] = position.to_lon_lat_height();
                    let $this = self;
                    let [easting, northing] = Forward($kernels).convert([longitude, latitude])?;
                    Ok(Grid {
                        easting,
                        northing,
                        height,
                    })
                }

                /// The position of a grid point, with its longitude between ±180°.
                ///
                /// # Errors
                /// If no position in the projection's domain has these coordinates.
                pub fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
                    let $this = self;
                    let [longitude, latitude] =
                        Inverse($kernels).convert([point.easting, point.northing])?;
                    Ok(Geodetic::from_degrees(latitude, longitude, point.height)?)
                }

                /// Rows of longitude and latitude, in degrees, to easting and northing, in place.
                ///
                /// # Errors
                /// The rows that are no position, or that [`forward`](Self::forward) would refuse.
                pub fn forward_batch<'a>(
                    &self,
                    points: impl Into<PlaneBatch<'a>>,
                ) -> Result<(), BatchError<ProjectError>> {
                    // Not generic, so that the vector code is compiled once, in this crate.
                    fn run(
                        $this: &$type,
                        points: PlaneBatch<'_>,
                    ) -> Result<(), BatchError<ProjectError>> {
                        points.run(&Forward($kernels))
                    }
                    run(self, points.into())
                }

                /// Rows of easting and northing to longitude and latitude, in degrees, in place.
                ///
                /// # Errors
                /// The rows that [`inverse`](Self::inverse) would refuse.
                pub fn inverse_batch<'a>(
                    &self,
                    points: impl Into<PlaneBatch<'a>>,
                ) -> Result<(), BatchError<ProjectError>> {
                    fn run(
                        $this: &$type,
                        points: PlaneBatch<'_>,
                    ) -> Result<(), BatchError<ProjectError>> {
                        points.run(&Inverse($kernels))
                    }
                    run(self, points.into())
                }
            }
        };
    };
}

/// Serialises a type as its defining parameters, and rebuilds it through its constructor.
macro_rules! stored_as {
    ($type:ty, { $($field:ident: $field_type:ty),* }, $rebuild:expr) => {
        #[cfg(feature = "serde")]
        const _: () = {
            #[derive(serde::Serialize, serde::Deserialize)]
            struct Defining {
                $($field: $field_type),*
            }

            impl serde::Serialize for $type {
                fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    Defining { $($field: self.$field()),* }.serialize(serializer)
                }
            }

            impl<'de> serde::Deserialize<'de> for $type {
                fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    let Defining { $($field),* } = Defining::deserialize(deserializer)?;
                    $rebuild($($field),*).map_err(serde::de::Error::custom)
                }
            }
        };
    };
}

pub(crate) use {projection_calls, stored_as};

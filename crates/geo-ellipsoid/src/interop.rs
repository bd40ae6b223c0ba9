//! Conversions to and from the points and vectors of other crates.

use crate::{Cartesian, Grid, Ned, Topocentric};

/// Both ways, with the coordinates in the order of our fields.
macro_rules! through_arrays {
    ($theirs:ty) => {
        through_arrays!($theirs: Cartesian, Grid, Ned, Topocentric);
    };
    ($theirs:ty: $($ours:ty),*) => {$(
        impl From<$theirs> for $ours {
            #[inline]
            fn from(point: $theirs) -> Self {
                <[f64; 3]>::from(point).into()
            }
        }

        impl From<$ours> for $theirs {
            #[inline]
            fn from(point: $ours) -> Self {
                point.to_array().into()
            }
        }
    )*};
}

#[cfg(feature = "mint")]
through_arrays!(mint::Point3<f64>);
#[cfg(feature = "mint")]
through_arrays!(mint::Vector3<f64>);
#[cfg(feature = "nalgebra")]
through_arrays!(nalgebra::Point3<f64>);
#[cfg(feature = "nalgebra")]
through_arrays!(nalgebra::Vector3<f64>);

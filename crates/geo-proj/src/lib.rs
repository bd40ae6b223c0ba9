#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]

mod albers;
mod azimuthal_equal_area;
mod azimuthal_equidistant;
mod cassini;
pub mod classical;
mod colombia_urban;
mod complex_polynomial;
mod conformal_sphere;
mod cylindrical_equal_area;
mod equal_earth;
mod equidistant_cylindrical;
mod error;
mod gauss_kruger;
mod kernel;
mod krovak;
mod lambert;
mod latitudes;
mod local;
mod mercator;
mod new_zealand;
mod oblique_mercator;
mod oblique_stereographic;
mod origin;
mod polar_stereographic;
mod polyconic;
mod projection;
mod series;
mod slopes;
mod stored;
mod transverse_mercator;
mod utm;
mod utm_zones;

pub use albers::Albers;
pub use azimuthal_equal_area::AzimuthalEqualArea;
pub use azimuthal_equidistant::AzimuthalEquidistant;
pub use cassini::Cassini;
pub use colombia_urban::ColombiaUrban;
pub use cylindrical_equal_area::CylindricalEqualArea;
pub use equal_earth::EqualEarth;
pub use equidistant_cylindrical::EquidistantCylindrical;
pub use error::{DefinitionError, ProjectError};
pub use gauss_kruger::{GaussKruger, GaussKrugerZones, ZoneWidth};
pub use geo_ellipsoid::{
    Angle, Batch, BatchError, CoordinateError, Ellipsoid, Geodetic, Grid, Metres, PlaneBatch,
};
pub use krovak::Krovak;
pub use lambert::Lambert;
pub use mercator::Mercator;
pub use new_zealand::NewZealandMapGrid;
pub use oblique_mercator::ObliqueMercator;
pub use oblique_stereographic::ObliqueStereographic;
pub use origin::Origin;
pub use polar_stereographic::PolarStereographic;
pub use polyconic::Polyconic;
pub use projection::{Distortion, Projection};
pub use transverse_mercator::TransverseMercator;
pub use utm::{Hemisphere, Utm, UtmZone};
pub use utm_zones::UtmZones;

// The crates whose types stand in signatures here.
pub use geo_ellipsoid;

//! One descriptor for each projection. A new one is added here and to the catalogue.

pub(crate) mod albers;
pub(crate) mod azimuthal_equal_area;
pub(crate) mod azimuthal_equidistant;
pub(crate) mod cassini;
pub(crate) mod colombia_urban;
pub(crate) mod cylinders;
pub(crate) mod equal_earth;
pub(crate) mod krovak;
pub mod lambert;
pub(crate) mod mercator;
pub(crate) mod new_zealand;
pub(crate) mod oblique_mercator;
pub(crate) mod oblique_stereographic;
pub(crate) mod polar_stereographic;
pub(crate) mod polyconic;
pub(crate) mod topocentric;
pub(crate) mod transverse_mercator;
pub(crate) mod zones;

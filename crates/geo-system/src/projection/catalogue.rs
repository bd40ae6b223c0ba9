//! All the projections, found by what a format calls them.

use super::method::Method;
use super::methods::{
    albers, azimuthal_equal_area, azimuthal_equidistant, cassini, colombia_urban, cylinders,
    equal_earth, krovak, lambert, mercator, new_zealand, oblique_mercator, oblique_stereographic,
    polar_stereographic, polyconic, topocentric, transverse_mercator, zones,
};
use super::spelling::{Dialect, Spelling};

/// Where projections share a name, the one that looks at the parameters comes first.
pub(crate) static METHODS: &[&Method] = &[
    &transverse_mercator::TRANSVERSE_MERCATOR,
    &zones::GAUSS_KRUGER_ZONES,
    &zones::UTM_ZONES,
    &lambert::LAMBERT,
    &mercator::BY_PARALLEL,
    &mercator::BY_SCALE,
    &mercator::WEB,
    &polar_stereographic::BY_PARALLEL,
    &polar_stereographic::BY_SCALE,
    &oblique_stereographic::DOUBLE,
    &oblique_stereographic::SNYDER,
    &oblique_mercator::FROM_NATURAL_ORIGIN,
    &oblique_mercator::FROM_CENTRE,
    &krovak::PLAIN,
    &krovak::MODIFIED,
    &cassini::CASSINI,
    &albers::ALBERS,
    &azimuthal_equal_area::ON_SPHERE,
    &azimuthal_equal_area::ON_ELLIPSOID,
    &azimuthal_equidistant::AZIMUTHAL_EQUIDISTANT,
    &polyconic::POLYCONIC,
    &cylinders::EQUAL_AREA,
    &cylinders::EQUIDISTANT,
    &cylinders::PLATE_CARREE,
    &equal_earth::EQUAL_EARTH,
    &colombia_urban::COLOMBIA_URBAN,
    &new_zealand::MAP_GRID,
    &topocentric::TOPOCENTRIC,
];

/// Every spelling, with its projection.
pub(crate) fn spellings() -> impl Iterator<Item = (&'static Method, &'static Spelling)> + Clone {
    METHODS.iter().flat_map(|&method| {
        method
            .spellings
            .iter()
            .map(move |spelling| (method, spelling))
    })
}

/// The spellings that have an EPSG method's code, or a MapInfo number.
pub(crate) fn numbered(
    dialect: Dialect,
    code: u32,
) -> impl Iterator<Item = (&'static Method, &'static Spelling)> + Clone {
    spellings()
        .filter(move |(_, spelling)| spelling.dialect == dialect && spelling.code == Some(code))
}

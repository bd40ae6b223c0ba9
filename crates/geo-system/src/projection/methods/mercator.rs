//! Mercator, and Web Mercator.

use geo_proj::Mercator;

use crate::CrsError;
use crate::projection::map_projection::MapProjection;
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    FalseEasting, FalseNorthing, FirstParallel, Longitude, Scale, SphereType,
};
use crate::projection::spelling::{Given, Spelling};
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

pub(crate) static BY_PARALLEL: Method = Method {
    id: "mercator-b",
    title: "Mercator",
    parameters: &[Longitude, FirstParallel, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        Mercator::with_standard_parallel(ellipsoid, values.origin(), values.angle(FirstParallel))
            .map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9805,
            &["Mercator (variant B)"],
            &[
                epsg::FIRST_PARALLEL,
                epsg::NATURAL_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        )
        .also(&[wkt1::LATITUDE]),
        Spelling::wkt1(
            &["Mercator_2SP"],
            &[
                wkt1::FIRST_PARALLEL,
                wkt1::MERIDIAN,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .also(&[wkt1::LATITUDE]),
        Spelling::wkt1(
            &["Mercator"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::SCALE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .also(&[wkt1::FIRST_PARALLEL])
        .reading(has_parallel)
        .never_written(),
        Spelling::proj(
            &["merc"],
            &[proj::LAT_TS, proj::LON_0, proj::X_0, proj::Y_0],
        )
        .also(&[proj::LAT_0, proj::K, proj::K_0])
        .reading(has_parallel),
        Spelling::mapinfo(26, &[mapinfo::LONGITUDE, mapinfo::FIRST_PARALLEL]),
    ],
};

pub(crate) static BY_SCALE: Method = Method {
    id: "mercator-a",
    title: "Mercator",
    parameters: &[Longitude, Scale, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| Mercator::new(ellipsoid, values.origin()).map(Formulas::plane),
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9804,
            &["Mercator (variant A)"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::NATURAL_SCALE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        ),
        Spelling::wkt1(
            &["Mercator_1SP", "Mercator"],
            &[wkt1::MERIDIAN, wkt1::SCALE, wkt1::EASTING, wkt1::NORTHING],
        )
        .also(&[wkt1::LATITUDE, wkt1::FIRST_PARALLEL]),
        Spelling::proj(&["merc"], &[proj::LON_0, proj::K_0, proj::X_0, proj::Y_0]).also(&[
            proj::LAT_0,
            proj::LAT_TS,
            proj::K,
        ]),
        Spelling::mapinfo(10, &[mapinfo::LONGITUDE]),
    ],
};

pub(crate) static WEB: Method = Method {
    id: "web-mercator",
    title: "Web Mercator",
    parameters: &[Longitude, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| Mercator::web(ellipsoid, values.origin()).map(Formulas::plane),
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            1024,
            &["Popular Visualisation Pseudo Mercator"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        )
        .also(&[wkt1::SCALE]),
        Spelling::wkt1(
            &["Mercator_Auxiliary_Sphere"],
            &[
                wkt1::MERIDIAN,
                wkt1::FIRST_PARALLEL,
                SphereType.called("Auxiliary_Sphere_Type"),
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .also(&[wkt1::LATITUDE])
        .never_written(),
        Spelling::proj(
            &["webmerc"],
            &[proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0],
        )
        .also(&[proj::LAT_TS, proj::K, proj::K_0]),
    ],
};

/// A standard parallel on the equator says nothing, unless a scale contradicts it.
fn has_parallel(given: &mut Given) -> Result<bool, CrsError> {
    let is_scaled = given.get(Scale).is_some_and(|scale| scale != 1.0);
    Ok(given
        .get(FirstParallel)
        .is_some_and(|parallel| parallel != 0.0 || is_scaled))
}

impl MapProjection {
    /// The plain Mercator that MapInfo writes for it, if this is Web Mercator.
    pub(crate) fn without_web_sphere(&self) -> Option<Self> {
        (*self.method == WEB).then_some(Self {
            method: &BY_SCALE,
            ..*self
        })
    }

    /// Web Mercator, if this is the plain Mercator that older texts write for it.
    pub(crate) fn as_web_mercator(&self) -> Option<Self> {
        (*self.method == BY_SCALE && self.values[Scale] == 1.0).then_some(Self {
            method: &WEB,
            ..*self
        })
    }
}

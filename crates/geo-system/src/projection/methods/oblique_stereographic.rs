//! Oblique stereographic: EPSG's double projection, and Snyder's.

use geo_proj::ObliqueStereographic;

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    FalseEasting, FalseNorthing, Latitude, Longitude, Scale,
};
use crate::projection::spelling::Spelling;
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

pub(crate) static DOUBLE: Method = Method {
    id: "oblique-stereographic",
    title: "oblique stereographic",
    parameters: &[Latitude, Longitude, Scale, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        ObliqueStereographic::new(ellipsoid, values.origin()).map(Formulas::plane)
    },
    is_near: Place::is_about_origin,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9809,
            &["Oblique Stereographic"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::NATURAL_SCALE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        ),
        Spelling::wkt1(
            &["Oblique_Stereographic", "Double_Stereographic"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::SCALE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        ),
        Spelling::proj(
            &["sterea"],
            &[proj::LAT_0, proj::LON_0, proj::K_0, proj::X_0, proj::Y_0],
        )
        .also(&[proj::K]),
        Spelling::mapinfo(
            31,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::SCALE,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        ),
    ],
};

pub(crate) static SNYDER: Method = Method {
    id: "stereographic",
    title: "stereographic",
    parameters: &[Latitude, Longitude, Scale, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        ObliqueStereographic::snyder(ellipsoid, values.origin()).map(Formulas::plane)
    },
    is_near: Place::is_about_origin,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            0,
            &["Stereographic"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::NATURAL_SCALE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        ),
        Spelling::wkt1(
            &["Stereographic"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::SCALE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        ),
        Spelling::proj(
            &["stere"],
            &[proj::LAT_0, proj::LON_0, proj::K_0, proj::X_0, proj::Y_0],
        )
        .also(&[proj::K]),
        Spelling::mapinfo(
            20,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::SCALE,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        ),
    ],
};

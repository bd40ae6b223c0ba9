//! Cassini–Soldner.

use geo_proj::Cassini;

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{FalseEasting, FalseNorthing, Latitude, Longitude};
use crate::projection::spelling::Spelling;
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

pub(crate) static CASSINI: Method = Method {
    id: "cassini",
    title: "Cassini–Soldner",
    parameters: &[Latitude, Longitude, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| Cassini::new(ellipsoid, values.origin()).map(Formulas::plane),
    is_near: Place::is_about_origin,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9806,
            &["Cassini-Soldner"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        )
        .also(&[wkt1::SCALE]),
        Spelling::wkt1(
            &["Cassini_Soldner", "Cassini"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .also(&[wkt1::SCALE]),
        Spelling::proj(&["cass"], &[proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0])
            .also(&[proj::K, proj::K_0]),
        Spelling::mapinfo(
            30,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        ),
    ],
};

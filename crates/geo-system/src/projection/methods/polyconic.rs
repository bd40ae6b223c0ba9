//! The American polyconic projection.

use geo_proj::Polyconic;

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{FalseEasting, FalseNorthing, Latitude, Longitude};
use crate::projection::spelling::Spelling;
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

pub(crate) static POLYCONIC: Method = Method {
    id: "polyconic",
    title: "American polyconic",
    parameters: &[Latitude, Longitude, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| Polyconic::new(ellipsoid, values.origin()).map(Formulas::plane),
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9818,
            &["American Polyconic"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        ),
        Spelling::wkt1(
            &["Polyconic"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        ),
        Spelling::proj(&["poly"], &[proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0])
            .also(&[proj::K, proj::K_0]),
        Spelling::mapinfo(
            27,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        ),
    ],
};

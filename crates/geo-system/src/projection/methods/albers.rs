//! Albers's equal-area cone.

use geo_ellipsoid::Angle;
use geo_proj::Albers;

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    FalseEasting, FalseNorthing, FirstParallel, Latitude, Longitude, SecondParallel,
};
use crate::projection::spelling::Spelling;
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

pub(crate) static ALBERS: Method = Method {
    id: "albers",
    title: "Albers equal-area conic",
    parameters: &[
        Latitude,
        Longitude,
        FalseEasting,
        FalseNorthing,
        FirstParallel,
        SecondParallel,
    ],
    build: |ellipsoid, values| {
        Albers::new(
            ellipsoid,
            values.origin(),
            values.parallels().map(Angle::from_degrees),
        )
        .map(Formulas::plane)
    },
    is_near: Place::is_about_parallels,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9822,
            &["Albers Equal Area"],
            &[
                epsg::FALSE_LATITUDE,
                epsg::FALSE_LONGITUDE,
                epsg::FIRST_PARALLEL,
                epsg::SECOND_PARALLEL,
                epsg::ORIGIN_EASTING,
                epsg::ORIGIN_NORTHING,
            ],
        ),
        Spelling::wkt1(
            &["Albers_Conic_Equal_Area", "Albers"],
            &[
                wkt1::CENTRE_LATITUDE,
                wkt1::CENTRE_LONGITUDE,
                wkt1::FIRST_PARALLEL,
                wkt1::SECOND_PARALLEL,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        ),
        Spelling::proj(
            &["aea"],
            &[
                proj::LAT_0,
                proj::LON_0,
                proj::LAT_1,
                proj::LAT_2,
                proj::X_0,
                proj::Y_0,
            ],
        )
        .also(&[proj::K, proj::K_0]),
        Spelling::mapinfo(
            9,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::FIRST_PARALLEL,
                mapinfo::SECOND_PARALLEL,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        ),
    ],
};

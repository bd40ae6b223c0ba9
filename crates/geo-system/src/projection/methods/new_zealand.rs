//! The New Zealand Map Grid.

use geo_proj::NewZealandMapGrid;

use crate::CrsError;
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{FalseEasting, FalseNorthing, Latitude, Longitude};
use crate::projection::parameter::{Parameter, Values};
use crate::projection::spelling::{Given, Spelling};
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

pub(crate) static MAP_GRID: Method = Method {
    id: "new-zealand-map-grid",
    title: "New Zealand Map Grid",
    parameters: &[Latitude, Longitude, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        NewZealandMapGrid::new(ellipsoid, values.origin()).map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::FixedOrigin,
    spellings: &[
        Spelling::epsg(
            9811,
            &["New Zealand Map Grid"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        ),
        Spelling::wkt1(
            &["New_Zealand_Map_Grid"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        ),
        Spelling::proj(&["nzmg"], &[proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0])
            .reading(national_origin)
            .writing(|values, _| has_national_origin(values)),
        Spelling::mapinfo(
            18,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        ),
    ],
};

/// PROJ uses this origin whatever a text says.
const ORIGIN: [(Parameter, f64); 4] = [
    (Latitude, -41.0),
    (Longitude, 173.0),
    (FalseEasting, 2_510_000.0),
    (FalseNorthing, 6_023_150.0),
];

fn has_national_origin(values: &Values) -> bool {
    ORIGIN
        .iter()
        .all(|&(parameter, value)| values[parameter] == value)
}

fn national_origin(given: &mut Given) -> Result<bool, CrsError> {
    for (parameter, value) in ORIGIN {
        given.or(parameter, value);
    }
    if !has_national_origin(&given.values()) {
        return Err(CrsError::invalid(
            "+proj=nzmg has an origin that PROJ itself would ignore",
            "leave out +lat_0, +lon_0, +x_0 and +y_0, or give the system as WKT",
        ));
    }
    Ok(true)
}

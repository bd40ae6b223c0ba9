//! The projection of Colombia's city grids.

use geo_ellipsoid::Metres;
use geo_proj::ColombiaUrban;

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    FalseEasting, FalseNorthing, Height, Latitude, Longitude,
};
use crate::projection::spelling::Spelling;
use crate::projection::terms::{epsg, proj, wkt1};

pub(crate) static COLOMBIA_URBAN: Method = Method {
    id: "colombia-urban",
    title: "Colombia Urban",
    parameters: &[Latitude, Longitude, FalseEasting, FalseNorthing, Height],
    build: |ellipsoid, values| {
        ColombiaUrban::new(ellipsoid, values.origin(), Metres(values[Height])).map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            1052,
            &["Colombia Urban"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
                Height.epsg(1039, "Projection plane origin height"),
            ],
        ),
        Spelling::wkt1(
            &["IGAC_Plano_Cartesiano"],
            &[
                wkt1::CENTRE_LATITUDE,
                wkt1::CENTRE_LONGITUDE,
                wkt1::EASTING,
                wkt1::NORTHING,
                Height.called("Height"),
            ],
        )
        .never_written(),
        Spelling::proj(
            &["col_urban"],
            &[proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0, proj::H_0],
        ),
    ],
};

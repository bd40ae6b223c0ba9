//! The azimuthal equidistant projection.

use geo_proj::AzimuthalEquidistant;

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{FalseEasting, FalseNorthing, Latitude, Longitude};
use crate::projection::spelling::Spelling;
use crate::projection::terms::{Term, epsg, proj, wkt1};

const IN_EPSG: &[Term] = &[
    epsg::NATURAL_LATITUDE,
    epsg::NATURAL_LONGITUDE,
    epsg::EASTING,
    epsg::NORTHING,
];

pub(crate) static AZIMUTHAL_EQUIDISTANT: Method = Method {
    id: "azimuthal-equidistant",
    title: "azimuthal equidistant",
    parameters: &[Latitude, Longitude, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        AzimuthalEquidistant::new(ellipsoid, values.origin()).map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(1125, &["Azimuthal Equidistant"], IN_EPSG),
        // A series for Yap's islands, whose name PROJ long gave to the exact projection.
        Spelling::epsg(9832, &["Modified Azimuthal Equidistant"], IN_EPSG).never_written(),
        Spelling::wkt1(
            &["Azimuthal_Equidistant"],
            &[
                wkt1::CENTRE_LATITUDE,
                wkt1::CENTRE_LONGITUDE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        ),
        Spelling::proj(&["aeqd"], &[proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0])
            .also(&[proj::K, proj::K_0]),
    ],
};

//! Lambert's azimuthal equal-area projection.

use geo_ellipsoid::Ellipsoid;
use geo_proj::AzimuthalEqualArea;

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{FalseEasting, FalseNorthing, Latitude, Longitude};
use crate::projection::spelling::Spelling;
use crate::projection::terms::{epsg, proj, wkt1};

pub(crate) static ON_ELLIPSOID: Method = Method {
    id: "azimuthal-equal-area",
    title: "Lambert azimuthal equal-area",
    parameters: &[Latitude, Longitude, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        AzimuthalEqualArea::new(ellipsoid, values.origin()).map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9820,
            &["Lambert Azimuthal Equal Area"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        ),
        Spelling::wkt1(
            &["Lambert_Azimuthal_Equal_Area"],
            &[
                wkt1::CENTRE_LATITUDE,
                wkt1::CENTRE_LONGITUDE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        ),
        Spelling::proj(&["laea"], &[proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0])
            .also(&[proj::K, proj::K_0]),
    ],
};

/// The latitudes are taken for those of the sphere that has the ellipsoid's area.
pub(crate) static ON_SPHERE: Method = Method {
    id: "azimuthal-equal-area-spherical",
    title: "spherical Lambert azimuthal equal-area",
    parameters: &[Latitude, Longitude, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        let sphere = Ellipsoid::sphere(ellipsoid.authalic_radius()).unwrap_or(ellipsoid);
        AzimuthalEqualArea::new(sphere, values.origin()).map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            1027,
            &["Lambert Azimuthal Equal Area (Spherical)"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        ),
        Spelling::proj(
            &["laea +R_A"],
            &[proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0],
        ),
    ],
};

//! The Equal Earth projection.

use geo_proj::EqualEarth;

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{FalseEasting, FalseNorthing, Longitude};
use crate::projection::spelling::Spelling;
use crate::projection::terms::{epsg, proj};

pub(crate) static EQUAL_EARTH: Method = Method {
    id: "equal-earth",
    title: "Equal Earth",
    parameters: &[Longitude, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| EqualEarth::new(ellipsoid, values.origin()).map(Formulas::plane),
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            1078,
            &["Equal Earth"],
            &[epsg::NATURAL_LONGITUDE, epsg::EASTING, epsg::NORTHING],
        ),
        Spelling::proj(&["eqearth"], &[proj::LON_0, proj::X_0, proj::Y_0]),
    ],
};

//! The cylindrical projections that keep areas or the lengths of meridians.

use geo_ellipsoid::Ellipsoid;
use geo_proj::{CylindricalEqualArea, EquidistantCylindrical};

use crate::CrsError;
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    FalseEasting, FalseNorthing, FirstParallel, Latitude, Longitude,
};
use crate::projection::spelling::Given;
use crate::projection::spelling::Spelling;
use crate::projection::terms::{Term, epsg, mapinfo, proj, wkt1};

const IN_EPSG: &[Term] = &[
    epsg::FIRST_PARALLEL,
    epsg::NATURAL_LONGITUDE,
    epsg::EASTING,
    epsg::NORTHING,
];
const IN_WKT1: &[Term] = &[
    wkt1::FIRST_PARALLEL,
    wkt1::MERIDIAN,
    wkt1::EASTING,
    wkt1::NORTHING,
];
const WITH_ORIGIN: &[Term] = &[
    epsg::FIRST_PARALLEL,
    epsg::NATURAL_LATITUDE,
    epsg::NATURAL_LONGITUDE,
    epsg::EASTING,
    epsg::NORTHING,
];
const IN_EQC: &[Term] = &[proj::LAT_TS, proj::LAT_0, proj::LON_0, proj::X_0, proj::Y_0];

pub(crate) static EQUAL_AREA: Method = Method {
    id: "cylindrical-equal-area",
    title: "Lambert cylindrical equal-area",
    parameters: &[Longitude, FirstParallel, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        CylindricalEqualArea::new(ellipsoid, values.origin(), values.angle(FirstParallel))
            .map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(9835, &["Lambert Cylindrical Equal Area"], IN_EPSG),
        Spelling::epsg(
            9834,
            &["Lambert Cylindrical Equal Area (Spherical)"],
            IN_EPSG,
        )
        .reading(|given| Ok(is_sphere(given.ellipsoid)))
        .never_written(),
        Spelling::wkt1(&["Cylindrical_Equal_Area"], IN_WKT1),
        Spelling::wkt1(&["Behrmann"], IN_WKT1)
            .reading(|given| Ok(given.or(FirstParallel, 30.0) == 30.0))
            .never_written(),
        Spelling::proj(&["cea"], &[proj::LAT_TS, proj::LON_0, proj::X_0, proj::Y_0])
            .also(&[proj::LAT_0, proj::K, proj::K_0])
            .reading(true_on_equator),
        Spelling::mapinfo(2, &[mapinfo::LONGITUDE, mapinfo::FIRST_PARALLEL]),
    ],
};

pub(crate) static EQUIDISTANT: Method = Method {
    id: "equidistant-cylindrical",
    title: "equidistant cylindrical",
    parameters: &[
        Latitude,
        Longitude,
        FirstParallel,
        FalseEasting,
        FalseNorthing,
    ],
    build: |ellipsoid, values| {
        EquidistantCylindrical::new(ellipsoid, values.origin(), values.angle(FirstParallel))
            .map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(1028, &["Equidistant Cylindrical"], IN_EPSG)
            .also(WITH_ORIGIN)
            .reading(true_on_equator),
        Spelling::epsg(1028, &["Equidistant Cylindrical"], WITH_ORIGIN),
        Spelling::wkt1(
            &["Equirectangular", "Equidistant_Cylindrical_Ellipsoidal"],
            IN_WKT1,
        )
        .also(&[wkt1::LATITUDE])
        .reading(true_on_equator),
        Spelling::proj(&["eqc"], IN_EQC).reading(in_proj),
    ],
};

/// The latitudes are taken for those of the sphere that has the ellipsoid's semi-major axis.
pub(crate) static PLATE_CARREE: Method = Method {
    id: "equidistant-cylindrical-spherical",
    title: "spherical equidistant cylindrical",
    parameters: &[
        Latitude,
        Longitude,
        FirstParallel,
        FalseEasting,
        FalseNorthing,
    ],
    build: |ellipsoid, values| {
        let sphere = Ellipsoid::sphere(ellipsoid.semi_major_axis()).unwrap_or(ellipsoid);
        EquidistantCylindrical::new(sphere, values.origin(), values.angle(FirstParallel))
            .map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(1029, &["Equidistant Cylindrical (Spherical)"], IN_EPSG)
            .also(WITH_ORIGIN)
            .reading(true_on_equator),
        Spelling::epsg(9823, &["Equidistant Cylindrical (Spherical)"], WITH_ORIGIN)
            .reading(true_on_equator)
            .never_written(),
        Spelling::wkt1(&["Plate_Carree"], IN_WKT1)
            .reading(true_on_equator)
            .never_written(),
        Spelling::wkt1(&["Equidistant_Cylindrical"], IN_WKT1)
            .reading(in_esri)
            .never_written(),
        Spelling::proj(&["eqc"], IN_EQC).writing(|_, around| is_sphere(around.ellipsoid)),
    ],
};

fn is_sphere(ellipsoid: Ellipsoid) -> bool {
    ellipsoid.inverse_flattening().is_none()
}

fn true_on_equator(given: &mut Given) -> Result<bool, CrsError> {
    given.or(FirstParallel, 0.0);
    Ok(true)
}

/// ESRI's programs call the form that is true on the equator `Plate_Carree`, so that text is PROJ's.
fn in_esri(given: &mut Given) -> Result<bool, CrsError> {
    if given.or(FirstParallel, 0.0) != 0.0 || is_sphere(given.ellipsoid) {
        return Ok(true);
    }
    Err(CrsError::invalid(
        "Equidistant_Cylindrical is spherical for ESRI, and PROJ writes it for the ellipsoidal \
         form too, which differs by up to 20 km",
        "name the system as EPSG:4087 for the ellipsoidal form, or as ESRI:54001 for the spherical \
         one; in the text, they are Equidistant_Cylindrical_Ellipsoidal and Plate_Carree",
    ))
}

fn in_proj(given: &mut Given) -> Result<bool, CrsError> {
    if !is_sphere(given.ellipsoid) {
        given.note = Some(
            "+proj=eqc follows the ellipsoid, as in PROJ 9.9; PROJ 9.5 takes a sphere, which differs \
             by up to 30 km. For that, give the system as ESRI:54001 or as its WKT",
        );
    }
    true_on_equator(given)
}

//! Polar stereographic, and the UPS grids.

use geo_ellipsoid::Angle;
use geo_proj::PolarStereographic;

use crate::CrsError;
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    FalseEasting, FalseNorthing, FirstParallel, Latitude, Longitude, Scale,
};
use crate::projection::parameter::Values;
use crate::projection::spelling::{Given, Spelling, Surroundings};
use crate::projection::terms::Term;
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

const PARALLEL: Term = FirstParallel.epsg(8832, "Latitude of standard parallel");

pub(crate) static BY_PARALLEL: Method = Method {
    id: "polar-stereographic-b",
    title: "polar stereographic",
    parameters: &[
        Latitude,
        Longitude,
        FalseEasting,
        FalseNorthing,
        FirstParallel,
    ],
    build: |ellipsoid, values| {
        PolarStereographic::with_standard_parallel(
            ellipsoid,
            values.origin(),
            values.angle(FirstParallel),
        )
        .map(Formulas::plane)
    },
    is_near,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9829,
            &["Polar Stereographic (variant B)"],
            &[
                PARALLEL,
                epsg::ORIGIN_LONGITUDE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        )
        .reading(pole_of_parallel)
        .writing(without_pole),
        Spelling::epsg(
            9830,
            &["Polar Stereographic (variant C)"],
            &[
                PARALLEL,
                epsg::ORIGIN_LONGITUDE,
                epsg::ORIGIN_EASTING,
                epsg::ORIGIN_NORTHING,
            ],
        )
        .reading(origin_on_parallel)
        .never_written(),
        Spelling::wkt1(
            &["Polar_Stereographic"],
            &[
                FirstParallel.called("latitude_of_origin"),
                wkt1::MERIDIAN,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .also(&[wkt1::SCALE])
        .reading(|given| Ok(given.need(FirstParallel)?.abs() != 90.0 && pole_of_parallel(given)?))
        .writing(without_pole),
        Spelling::wkt1(&["Stereographic_North_Pole"], IN_ESRI)
            .reading(|given| at_pole(given, 90.0))
            .never_written(),
        Spelling::wkt1(&["Stereographic_South_Pole"], IN_ESRI)
            .reading(|given| at_pole(given, -90.0))
            .never_written(),
        Spelling::proj(
            &["stere"],
            &[proj::LAT_0, proj::LAT_TS, proj::LON_0, proj::X_0, proj::Y_0],
        )
        .also(&[proj::K, proj::K_0])
        .reading(in_proj),
    ],
};

pub(crate) static BY_SCALE: Method = Method {
    id: "polar-stereographic-a",
    title: "polar stereographic",
    parameters: &[Latitude, Longitude, Scale, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        PolarStereographic::new(ellipsoid, values.origin()).map(Formulas::plane)
    },
    is_near,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9810,
            &["Polar Stereographic (variant A)"],
            &[
                epsg::NATURAL_LATITUDE,
                epsg::NATURAL_LONGITUDE,
                epsg::NATURAL_SCALE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        ),
        Spelling::wkt1(
            &["Polar_Stereographic", "Stereographic"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::SCALE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .reading(is_polar),
        Spelling::proj(
            &["stere"],
            &[proj::LAT_0, proj::LON_0, proj::K_0, proj::X_0, proj::Y_0],
        )
        .also(&[proj::K, proj::LAT_TS])
        .reading(is_polar),
        Spelling::proj(&["ups +south"], &[])
            .reading(|given| universal(given, -90.0))
            .never_written(),
        Spelling::proj(&["ups"], &[])
            .reading(|given| universal(given, 90.0))
            .never_written(),
        Spelling::mapinfo(
            20,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::SCALE,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        )
        .reading(is_polar),
    ],
};

const IN_ESRI: &[Term] = &[
    wkt1::FIRST_PARALLEL,
    wkt1::MERIDIAN,
    wkt1::EASTING,
    wkt1::NORTHING,
];

fn is_near(values: &Values, place: Place) -> bool {
    place.latitude * values[Latitude] > 0.0
}

fn at_pole(given: &mut Given, pole: f64) -> Result<bool, CrsError> {
    given.set(Latitude, pole);
    Ok(true)
}

fn pole_of_parallel(given: &mut Given) -> Result<bool, CrsError> {
    let pole = 90f64.copysign(given.need(FirstParallel)?);
    at_pole(given, pole)
}

fn without_pole(values: &mut Values, _: Surroundings) -> bool {
    values.take(Latitude) == 90f64.copysign(values[FirstParallel])
}

/// Variant C gives the coordinates of the point where the standard parallel meets the meridian.
fn origin_on_parallel(given: &mut Given) -> Result<bool, CrsError> {
    let parallel = Angle::from_degrees(given.need(FirstParallel)?);
    let radius = given.ellipsoid.prime_vertical_radius(parallel).0 * parallel.sin_cos().1;
    let northing = given.or(FalseNorthing, 0.0);
    given.set(
        FalseNorthing,
        northing + radius.copysign(parallel.degrees()),
    );
    pole_of_parallel(given)
}

/// PROJ takes the hemisphere from `+lat_0`, whatever the sign of `+lat_ts`.
fn in_proj(given: &mut Given) -> Result<bool, CrsError> {
    match (given.get(Latitude), given.get(FirstParallel)) {
        (Some(pole), Some(parallel)) if pole.abs() == 90.0 && parallel.abs() != 90.0 => {
            given.set(FirstParallel, parallel.copysign(pole));
            Ok(true)
        }
        _ => Ok(false),
    }
}

fn is_polar(given: &mut Given) -> Result<bool, CrsError> {
    // A standard parallel that is left here is the pole itself.
    given.take(FirstParallel);
    Ok(given
        .get(Latitude)
        .is_some_and(|latitude| latitude.abs() == 90.0))
}

fn universal(given: &mut Given, pole: f64) -> Result<bool, CrsError> {
    for (parameter, value) in [(Scale, 0.994), (FalseEasting, 2e6), (FalseNorthing, 2e6)] {
        given.set(parameter, value);
    }
    at_pole(given, pole)
}

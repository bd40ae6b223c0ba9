//! Transverse Mercator, with UTM and its south-orientated form.

use geo_proj::TransverseMercator;

use crate::CrsError;
use crate::projection::direction::WEST_SOUTH;
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    FalseEasting, FalseNorthing, Latitude, Longitude, Scale, Zone,
};
use crate::projection::parameter::{GridOrigin, Values};
use crate::projection::spelling::{Given, Spelling};
use crate::projection::terms::Term;
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

/// Half as much again as the half-width of a six-degree zone on the equator, in metres.
const WIDEST_EASTING: f64 = 5e5;

const NATURAL: &[Term] = &[
    epsg::NATURAL_LATITUDE,
    epsg::NATURAL_LONGITUDE,
    epsg::NATURAL_SCALE,
    epsg::EASTING,
    epsg::NORTHING,
];
const IN_WKT1: &[Term] = &[
    wkt1::LATITUDE,
    wkt1::MERIDIAN,
    wkt1::SCALE,
    wkt1::EASTING,
    wkt1::NORTHING,
];
const ZONE: &[Term] = &[Zone.called("zone")];

pub(crate) static TRANSVERSE_MERCATOR: Method = Method {
    id: "transverse-mercator",
    title: "transverse Mercator",
    parameters: &[Latitude, Longitude, Scale, FalseEasting, FalseNorthing],
    build: |ellipsoid, values| {
        TransverseMercator::new(ellipsoid, values.origin()).map(Formulas::plane)
    },
    is_near,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(9807, &["Transverse Mercator"], NATURAL).reading(scale_may_turn),
        Spelling::epsg(
            9808,
            &[
                "Transverse Mercator (South Orientated)",
                "Transverse Mercator (South Oriented)",
            ],
            NATURAL,
        )
        .reading(turned)
        .never_written(),
        Spelling::wkt1(&["Transverse_Mercator_South_Orientated"], IN_WKT1)
            .reading(turned)
            .writing(|values, around| around.is_turned && has_no_false_origin(values)),
        Spelling::wkt1(
            &[
                "Transverse_Mercator",
                "Gauss_Kruger",
                "Gauss_Krüger",
                "Gauss_Krueger",
                "Gauss_Boaga",
                "Transverse_Mercator_Complex",
            ],
            IN_WKT1,
        )
        .reading(scale_may_turn),
        Spelling::proj(
            &["tmerc", "etmerc"],
            &[proj::LAT_0, proj::LON_0, proj::K_0, proj::X_0, proj::Y_0],
        )
        .also(&[proj::K]),
        Spelling::proj(&["utm +south"], ZONE)
            .reading(|given| zone(given, true))
            .never_written(),
        Spelling::proj(&["utm +north", "utm"], ZONE)
            .reading(|given| zone(given, false))
            .never_written(),
        Spelling::mapinfo(
            8,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::SCALE,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        ),
    ],
};

pub(crate) fn utm_origin(zone: u8, south: bool) -> GridOrigin {
    let false_northing = if south { 1e7 } else { 0.0 };
    GridOrigin::from([
        0.0,
        f64::from(zone) * 6.0 - 183.0,
        0.9996,
        5e5,
        false_northing,
    ])
}

fn is_near(values: &Values, place: Place) -> bool {
    place.east.abs() <= WIDEST_EASTING * values[Scale] && place.offset.abs() < 90.0
}

fn has_no_false_origin(values: &Values) -> bool {
    values[FalseEasting] == 0.0 && values[FalseNorthing] == 0.0
}

/// ESRI turns a grid to the south with a negative scale.
fn scale_may_turn(given: &mut Given) -> Result<bool, CrsError> {
    match given.get(Scale) {
        Some(scale) if scale < 0.0 => {
            given.set(Scale, -scale);
            turned(given)
        }
        _ => Ok(true),
    }
}

fn turned(given: &mut Given) -> Result<bool, CrsError> {
    if !has_no_false_origin(&given.values()) {
        return Err(CrsError::unsupported(
            "a south-orientated grid with a false origin",
            "programs disagree on its sign, so give the grid as a PROJ string with +axis=wsu",
        ));
    }
    given.axes = Some(WEST_SOUTH);
    Ok(true)
}

fn zone(given: &mut Given, south: bool) -> Result<bool, CrsError> {
    let number = given
        .take(Zone)
        .ok_or_else(|| CrsError::invalid("+proj=utm has no +zone", "add one from 1 to 60"))?;
    let zone = (1..=60)
        .find(|&zone| f64::from(zone) == number)
        .ok_or_else(|| {
            CrsError::invalid(
                format!("`+zone={number}` is not understood"),
                "+proj=utm needs a +zone from 1 to 60",
            )
        })?;
    let values = Values::from(utm_origin(zone, south));
    for parameter in [Longitude, Scale, FalseEasting, FalseNorthing] {
        given.set(parameter, values[parameter]);
    }
    Ok(true)
}

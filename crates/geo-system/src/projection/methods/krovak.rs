//! Krovak's projection: plain and modified, each with axes to the south and west or to the north.

use geo_ellipsoid::{Ellipsoid, Metres};
use geo_proj::{DefinitionError, Krovak};

use crate::CrsError;
use crate::projection::direction::{Direction, EAST_NORTH, WEST_SOUTH};
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    Azimuth, FalseEasting, FalseNorthing, FirstParallel, GridAzimuth, Latitude, Longitude, Scale,
    XScale, YScale,
};
use crate::projection::parameter::Values;
use crate::projection::spelling::{Given, Spelling, Surroundings};
use crate::projection::terms::Term;
use crate::projection::terms::{epsg, proj, wkt1};

/// The colatitude of the cone's axis in both countries' grids, 30°17′17.30311″, and their standard
/// parallel. PROJ uses these whatever a text says.
const AXIS: f64 = 30.0 + 17.0 / 60.0 + 17.30311 / 3600.0;
const PARALLEL: f64 = 78.5;
/// Some definitions round the axis to 0.001″. Taken at their word, they would be 3 mm off the grid.
const AXIS_ROUNDING: f64 = 0.0005 / 3600.0;
/// Bessel's ellipsoid is met to a millimetre in both axes by every spelling of it.
const SAME_AXIS: f64 = 1e-3;

const IN_EPSG: &[Term] = &[
    epsg::CENTRE_LATITUDE,
    epsg::ORIGIN_LONGITUDE,
    Azimuth.epsg(1036, "Co-latitude of cone axis"),
    FirstParallel.epsg(8818, "Latitude of pseudo standard parallel"),
    Scale.epsg(8819, "Scale factor on pseudo standard parallel"),
    epsg::EASTING,
    epsg::NORTHING,
];
const IN_PROJ: &[Term] = &[
    proj::LAT_0,
    proj::LON_0,
    proj::ALPHA,
    proj::K_0,
    proj::X_0,
    proj::Y_0,
];

pub(crate) static PLAIN: Method = Method {
    id: "krovak",
    title: "Krovak",
    parameters: &[
        Latitude,
        Longitude,
        Scale,
        FalseEasting,
        FalseNorthing,
        Azimuth,
        FirstParallel,
    ],
    build: |ellipsoid, values| cone(ellipsoid, values).map(Formulas::plane),
    is_near: Place::is_anywhere,
    nature: Nature::FixedOrigin,
    spellings: &[
        // WKT1 has this name for both orientations, so the axes decide.
        Spelling::wkt1(
            &["Krovak"],
            &[
                wkt1::CENTRE_LATITUDE,
                wkt1::CENTRE_LONGITUDE,
                wkt1::AZIMUTH,
                FirstParallel.called("pseudo_standard_parallel_1"),
                wkt1::SCALE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .also(&[
            XScale.called("X_Scale"),
            YScale.called("Y_Scale"),
            GridAzimuth.called("XY_Plane_Rotation"),
        ])
        .reading(in_wkt1),
        Spelling::epsg(9819, &["Krovak"], IN_EPSG)
            .reading(turned)
            .writing(|_, around| around.is_turned),
        Spelling::epsg(1041, &["Krovak (North Orientated)"], IN_EPSG).reading(exact_axis),
        Spelling::proj(&["krovak +czech"], IN_PROJ)
            .also(&[proj::K])
            .reading(|given| Ok(in_proj(given)? && turned(given)?))
            .never_written(),
        Spelling::proj(&["krovak"], IN_PROJ)
            .also(&[proj::K])
            .reading(in_proj)
            .writing(as_in_proj),
    ],
};

pub(crate) static MODIFIED: Method = Method {
    id: "krovak-modified",
    title: "modified Krovak",
    parameters: &[
        Latitude,
        Longitude,
        Scale,
        FalseEasting,
        FalseNorthing,
        Azimuth,
        FirstParallel,
    ],
    build: |ellipsoid, values| {
        cone(ellipsoid, values)
            .map(Krovak::modified)
            .map(Formulas::plane)
    },
    is_near: Place::is_anywhere,
    nature: Nature::FixedOrigin,
    spellings: &[
        Spelling::epsg(1042, &["Krovak Modified"], IN_EPSG)
            .reading(turned)
            .writing(|_, around| around.is_turned),
        Spelling::epsg(1043, &["Krovak Modified (North Orientated)"], IN_EPSG).reading(exact_axis),
        Spelling::proj(&["mod_krovak +czech"], IN_PROJ)
            .also(&[proj::K])
            .reading(|given| Ok(in_proj(given)? && turned(given)?))
            .never_written(),
        Spelling::proj(&["mod_krovak"], IN_PROJ)
            .also(&[proj::K])
            .reading(in_proj)
            .writing(as_in_proj),
    ],
};

/// In every format the "false easting and northing" are a westing and a southing.
fn cone(ellipsoid: Ellipsoid, values: &Values) -> Result<Krovak, DefinitionError> {
    let origin = values.origin().with_false_origin(
        Metres(-values[FalseEasting]),
        Metres(-values[FalseNorthing]),
    );
    Krovak::new(
        ellipsoid,
        origin,
        values.angle(Azimuth),
        values.angle(FirstParallel),
    )
}

fn exact_axis(given: &mut Given) -> Result<bool, CrsError> {
    if (given.need(Azimuth)? - AXIS).abs() <= AXIS_ROUNDING {
        given.set(Azimuth, AXIS);
    }
    Ok(true)
}

fn turned(given: &mut Given) -> Result<bool, CrsError> {
    given.axes = Some(WEST_SOUTH);
    exact_axis(given)
}

/// ESRI gives the orientation as two scales and a rotation.
fn in_wkt1(given: &mut Given) -> Result<bool, CrsError> {
    given.axes = match [XScale, YScale, GridAzimuth].map(|parameter| given.take(parameter)) {
        [None, None, None] => None,
        [Some(1.0), Some(1.0), Some(0.0)] => Some([Direction::South, Direction::West]),
        [Some(-1.0), Some(1.0), Some(90.0)] => Some(EAST_NORTH),
        _ => {
            return Err(CrsError::unsupported(
                "a Krovak grid with this X_Scale, Y_Scale and XY_Plane_Rotation",
                "give 1, 1 and 0 for southing and westing, or -1, 1 and 90 for easting and northing",
            ));
        }
    };
    exact_axis(given)
}

fn in_proj(given: &mut Given) -> Result<bool, CrsError> {
    for (parameter, default) in [
        (Latitude, 49.5),
        (Longitude, 24.0 + 50.0 / 60.0),
        (Scale, 0.9999),
        (Azimuth, AXIS),
        (FirstParallel, PARALLEL),
    ] {
        given.or(parameter, default);
    }
    exact_axis(given)?;
    if !is_national(&given.values(), given.ellipsoid) {
        return Err(CrsError::invalid(
            format!(
                "{} has an ellipsoid or an +alpha that PROJ itself would ignore",
                given.label
            ),
            "write +ellps=bessel and +alpha=30.2881397527778, or give the system as WKT",
        ));
    }
    Ok(true)
}

fn as_in_proj(values: &mut Values, around: Surroundings) -> bool {
    let holds = is_national(values, around.ellipsoid);
    values.take(FirstParallel);
    holds
}

fn is_national(values: &Values, ellipsoid: Ellipsoid) -> bool {
    let is_bessel = [Ellipsoid::semi_major_axis, Ellipsoid::semi_minor_axis]
        .iter()
        .all(|axis| (axis(&ellipsoid).0 - axis(&Ellipsoid::BESSEL).0).abs() < SAME_AXIS);
    is_bessel && values[Azimuth] == AXIS && values[FirstParallel] == PARALLEL
}

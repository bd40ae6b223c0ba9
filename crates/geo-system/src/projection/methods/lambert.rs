//! Lambert conformal conic, with its Belgian and west-orientated forms.

use geo_ellipsoid::{Angle, Ellipsoid, Geodetic};
use geo_proj::{DefinitionError, Lambert};

use crate::CrsError;
use crate::projection::direction::Direction;
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    FalseEasting, FalseNorthing, FirstParallel, Latitude, Longitude, Scale, SecondParallel,
};
use crate::projection::parameter::Values;
use crate::projection::projector::Projector;
use crate::projection::spelling::{Given, Spelling, Surroundings};
use crate::projection::terms::Term;
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

/// The Belgian grid of 1972 is turned by these arc-seconds about the cone's apex.
const BELGIAN_TURN: f64 = 29.2985;
/// Halving an interval this often leaves no bit of a latitude in doubt.
const BISECTIONS: usize = 64;

const NATURAL: &[Term] = &[
    epsg::NATURAL_LATITUDE,
    epsg::NATURAL_LONGITUDE,
    epsg::NATURAL_SCALE,
    epsg::EASTING,
    epsg::NORTHING,
];
const SECANT: &[Term] = &[
    epsg::FALSE_LATITUDE,
    epsg::FALSE_LONGITUDE,
    epsg::FIRST_PARALLEL,
    epsg::SECOND_PARALLEL,
    epsg::ORIGIN_EASTING,
    epsg::ORIGIN_NORTHING,
];
const SECANT_IN_WKT1: &[Term] = &[
    wkt1::LATITUDE,
    wkt1::MERIDIAN,
    wkt1::FIRST_PARALLEL,
    wkt1::SECOND_PARALLEL,
    wkt1::EASTING,
    wkt1::NORTHING,
];
const SECANT_IN_MAPINFO: &[Term] = &[
    mapinfo::LONGITUDE,
    mapinfo::LATITUDE,
    mapinfo::FIRST_PARALLEL,
    mapinfo::SECOND_PARALLEL,
    mapinfo::EASTING,
    mapinfo::NORTHING,
];

pub(crate) static LAMBERT: Method = Method {
    id: "lambert",
    title: "Lambert conformal conic",
    parameters: &[
        Latitude,
        Longitude,
        Scale,
        FalseEasting,
        FalseNorthing,
        FirstParallel,
        SecondParallel,
    ],
    build: |ellipsoid, values| cone(ellipsoid, values).map(Formulas::plane),
    is_near: Place::is_about_parallels,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(9801, &["Lambert Conic Conformal (1SP)"], NATURAL)
            .also(&[wkt1::FIRST_PARALLEL])
            .reading(tangent)
            .writing(as_tangent),
        Spelling::epsg(9802, &["Lambert Conic Conformal (2SP)"], SECANT).also(&[wkt1::SCALE]),
        Spelling::epsg(
            1051,
            &["Lambert Conic Conformal (2SP Michigan)"],
            &[
                epsg::FALSE_LATITUDE,
                epsg::FALSE_LONGITUDE,
                epsg::FIRST_PARALLEL,
                epsg::SECOND_PARALLEL,
                epsg::ORIGIN_EASTING,
                epsg::ORIGIN_NORTHING,
                epsg::ELLIPSOID_SCALE,
            ],
        ),
        Spelling::epsg(
            1102,
            &["Lambert Conic Conformal (1SP variant B)"],
            &[
                FirstParallel.epsg(8801, "Latitude of natural origin"),
                epsg::NATURAL_SCALE,
                epsg::FALSE_LATITUDE,
                epsg::FALSE_LONGITUDE,
                epsg::ORIGIN_EASTING,
                epsg::ORIGIN_NORTHING,
            ],
        )
        .also(&[FirstParallel.called("latitude_of_origin")])
        .reading(tangent_elsewhere)
        .never_written(),
        Spelling::epsg(
            9803,
            &[
                "Lambert Conic Conformal (2SP Belgium)",
                "Lambert_Conformal_Conic_2SP_Belgium",
            ],
            SECANT,
        )
        .reading(belgian)
        .never_written(),
        Spelling::epsg(
            9826,
            &["Lambert Conic Conformal (West Orientated)"],
            NATURAL,
        )
        .reading(westward)
        .never_written(),
        Spelling::wkt1(
            &["Lambert_Conformal_Conic_1SP"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::SCALE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .also(&[wkt1::FIRST_PARALLEL])
        .reading(tangent)
        .writing(as_tangent),
        Spelling::wkt1(&["Lambert_Conformal_Conic_2SP"], SECANT_IN_WKT1).also(&[wkt1::SCALE]),
        // ESRI has one name for all the cones.
        Spelling::wkt1(
            &["Lambert_Conformal_Conic", "Lambert_Conic_Conformal"],
            SECANT_IN_WKT1,
        )
        .also(&[wkt1::SCALE])
        .reading(any_cone)
        .never_written(),
        Spelling::proj(
            &["lcc"],
            &[
                proj::LAT_1,
                proj::LAT_0,
                proj::LON_0,
                proj::K_0,
                proj::X_0,
                proj::Y_0,
            ],
        )
        .also(&[proj::LAT_2, proj::K])
        .reading(in_proj)
        .writing(with_one_key),
        Spelling::proj(
            &["lcc"],
            &[
                proj::LAT_1,
                proj::LAT_2,
                proj::LAT_0,
                proj::LON_0,
                proj::K_0,
                proj::X_0,
                proj::Y_0,
            ],
        ),
        Spelling::mapinfo(3, SECANT_IN_MAPINFO).writing(as_unscaled),
        Spelling::mapinfo(19, SECANT_IN_MAPINFO)
            .reading(belgian)
            .never_written(),
    ],
};

fn cone(ellipsoid: Ellipsoid, values: &Values) -> Result<Lambert, DefinitionError> {
    Lambert::two_parallels(
        ellipsoid,
        values.origin(),
        values.parallels().map(Angle::from_degrees),
    )
}

impl Projector {
    /// The cone, if the projection is Lambert's conformal one.
    pub fn lambert(&self) -> Option<Lambert> {
        let projection = self.projection();
        cone(self.ellipsoid(), &projection.values)
            .ok()
            .filter(|_| *projection.method == LAMBERT)
    }
}

/// The parallels on which a cone has the scale 1, if it is less between them.
pub fn true_parallels(cone: &Lambert) -> Option<[f64; 2]> {
    let too_small = |latitude: f64| {
        let at = Geodetic::from_degrees(latitude, 0.0, 0.0).ok();
        at.and_then(|at| cone.distortion(at).ok())
            .is_some_and(|at| at.scale < 1.0)
    };
    let [first, second] = cone.standard_parallels().map(Angle::degrees);
    let middle = first.midpoint(second);
    too_small(middle).then(|| {
        [-90.0, 90.0].map(|pole| {
            let (mut inside, mut outside) = (middle, pole);
            for _ in 0..BISECTIONS {
                let trial = inside.midpoint(outside);
                *(if too_small(trial) {
                    &mut inside
                } else {
                    &mut outside
                }) = trial;
            }
            inside
        })
    })
}

fn tangent(given: &mut Given) -> Result<bool, CrsError> {
    let latitude = given.need(Latitude)?;
    if given.or(FirstParallel, latitude) != latitude {
        return Err(CrsError::invalid(
            format!(
                "{} has a standard parallel away from its origin",
                given.label
            ),
            "remove it, or name the method with two parallels",
        ));
    }
    given.set(SecondParallel, latitude);
    Ok(true)
}

fn tangent_elsewhere(given: &mut Given) -> Result<bool, CrsError> {
    let parallel = given.need(FirstParallel)?;
    given.or(Latitude, parallel);
    given.set(SecondParallel, parallel);
    Ok(true)
}

fn any_cone(given: &mut Given) -> Result<bool, CrsError> {
    let latitude = given.need(Latitude)?;
    let first = given.or(FirstParallel, latitude);
    given.or(SecondParallel, first);
    Ok(true)
}

fn in_proj(given: &mut Given) -> Result<bool, CrsError> {
    let first = given.get(FirstParallel).ok_or_else(|| {
        CrsError::invalid(
            "+proj=lcc has no standard parallel",
            "add +lat_1, and +lat_2 if there are two",
        )
    })?;
    if given.get(SecondParallel).is_none() {
        if given.get(Latitude) != Some(first) {
            given.note = Some(
                "+lat_2 and a missing +lat_0 are taken equal to +lat_1, as by the proj program; \
                 cs2cs and GDAL may take them as 0, so write both out",
            );
        }
        given.or(Latitude, first);
        given.set(SecondParallel, first);
    }
    Ok(true)
}

/// A turn about the apex is a change of the central meridian.
fn belgian(given: &mut Given) -> Result<bool, CrsError> {
    let meridian = given.need(Longitude)?;
    given.need(FirstParallel)?;
    given.need(SecondParallel)?;
    let cone = cone(given.ellipsoid, &given.values()).map_err(CrsError::refused)?;
    given.set(
        Longitude,
        meridian + Angle::from_arcseconds(BELGIAN_TURN).degrees() / cone.cone_constant(),
    );
    Ok(true)
}

/// Its "false easting" is a westing.
fn westward(given: &mut Given) -> Result<bool, CrsError> {
    let westing = given.or(FalseEasting, 0.0);
    given.set(FalseEasting, 0.0 - westing);
    given.axes = Some([Direction::West, Direction::North]);
    tangent(given)
}

fn as_tangent(values: &mut Values, _: Surroundings) -> bool {
    [values.take(FirstParallel), values.take(SecondParallel)] == [values[Latitude]; 2]
}

fn with_one_key(values: &mut Values, _: Surroundings) -> bool {
    [values[FirstParallel], values.take(SecondParallel)] == [values[Latitude]; 2]
}

/// MapInfo's cone has no scale factor, so a scaled one is given by where its scale is 1.
fn as_unscaled(values: &mut Values, around: Surroundings) -> bool {
    if values[Scale] != 1.0
        && let Some(parallels) = cone(around.ellipsoid, values)
            .ok()
            .as_ref()
            .and_then(true_parallels)
    {
        values.take(Scale);
        values.set_parallels(parallels);
    }
    true
}

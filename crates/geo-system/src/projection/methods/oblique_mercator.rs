//! Hotine's oblique Mercator, and its Swiss form.

use geo_proj::ObliqueMercator;

use crate::CrsError;
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    Azimuth, FalseEasting, FalseNorthing, GridAzimuth, Latitude, Longitude, Scale,
};
use crate::projection::parameter::Values;
use crate::projection::spelling::{Given, Spelling, Surroundings};
use crate::projection::terms::Term;
use crate::projection::terms::{epsg, mapinfo, proj, wkt1};

const CENTRE_LONGITUDE: Term = Longitude.epsg(8812, "Longitude of projection centre");
const AZIMUTH: Term = Azimuth.epsg(8813, "Azimuth at projection centre");
const GRID_AZIMUTH: Term = GridAzimuth.epsg(8814, "Angle from Rectified to Skew Grid");
const SCALE: Term = Scale.epsg(8815, "Scale factor at projection centre");
/// EPSG's names until 2024, and ESRI's for the grid's angle.
const OTHER_NAMES: &[Term] = &[
    Azimuth.called("Azimuth of initial line"),
    Scale.called("Scale factor on initial line"),
    GridAzimuth.called("XY_Plane_Rotation"),
];
const IN_WKT1: &[Term] = &[
    wkt1::CENTRE_LATITUDE,
    wkt1::CENTRE_LONGITUDE,
    wkt1::AZIMUTH,
    GridAzimuth.called("rectified_grid_angle"),
    wkt1::SCALE,
    wkt1::EASTING,
    wkt1::NORTHING,
];
const IN_PROJ: &[Term] = &[
    proj::LAT_0,
    Longitude.called("lonc"),
    proj::ALPHA,
    GridAzimuth.called("gamma"),
    proj::K_0,
    proj::X_0,
    proj::Y_0,
];

pub(crate) static FROM_NATURAL_ORIGIN: Method = Method {
    id: "oblique-mercator-a",
    title: "Hotine oblique Mercator",
    parameters: &[
        Latitude,
        Longitude,
        Scale,
        FalseEasting,
        FalseNorthing,
        Azimuth,
        GridAzimuth,
    ],
    build: |ellipsoid, values| {
        ObliqueMercator::from_natural_origin(
            ellipsoid,
            values.origin(),
            values.angle(Azimuth),
            values.angle(GridAzimuth),
        )
        .map(Formulas::plane)
    },
    is_near: Place::is_about_origin,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9812,
            &["Hotine Oblique Mercator (variant A)"],
            &[
                epsg::CENTRE_LATITUDE,
                CENTRE_LONGITUDE,
                AZIMUTH,
                GRID_AZIMUTH,
                SCALE,
                epsg::EASTING,
                epsg::NORTHING,
            ],
        )
        .also(OTHER_NAMES)
        .reading(rectified)
        .writing(|values, _| !is_swiss(values)),
        // GDAL has long written the Swiss form under this name, and still reads it so.
        Spelling::wkt1(&["Hotine_Oblique_Mercator"], IN_WKT1)
            .reading(|given| Ok(rectified(given)? && !is_swiss(&given.values())))
            .writing(|values, _| !is_swiss(values)),
        Spelling::wkt1(
            &[
                "Hotine_Oblique_Mercator_Azimuth_Natural_Origin",
                "Rectified_Skew_Orthomorphic_Natural_Origin",
            ],
            IN_WKT1,
        )
        .also(OTHER_NAMES)
        .reading(rectified)
        .never_written(),
        Spelling::proj(&["omerc +no_uoff", "omerc +no_off"], IN_PROJ)
            .also(&[proj::K])
            .reading(|given| Ok(in_proj(given)? && !is_swiss(&given.values())))
            .writing(|values, _| !is_swiss(values)),
    ],
};

pub(crate) static FROM_CENTRE: Method = Method {
    id: "oblique-mercator-b",
    title: "Hotine oblique Mercator",
    parameters: &[
        Latitude,
        Longitude,
        Scale,
        FalseEasting,
        FalseNorthing,
        Azimuth,
        GridAzimuth,
    ],
    build: |ellipsoid, values| {
        ObliqueMercator::new(
            ellipsoid,
            values.origin(),
            values.angle(Azimuth),
            values.angle(GridAzimuth),
        )
        .map(Formulas::plane)
    },
    is_near: Place::is_about_origin,
    nature: Nature::Ordinary,
    spellings: &[
        Spelling::epsg(
            9815,
            &["Hotine Oblique Mercator (variant B)", "Oblique Mercator"],
            &[
                epsg::CENTRE_LATITUDE,
                CENTRE_LONGITUDE,
                AZIMUTH,
                GRID_AZIMUTH,
                SCALE,
                FalseEasting.epsg(8816, "Easting at projection centre"),
                FalseNorthing.epsg(8817, "Northing at projection centre"),
            ],
        )
        .also(OTHER_NAMES)
        .reading(rectified),
        Spelling::wkt1(
            &[
                "Hotine_Oblique_Mercator_Azimuth_Center",
                "Rectified_Skew_Orthomorphic_Center",
                "Hotine_Oblique_Mercator",
            ],
            IN_WKT1,
        )
        .also(OTHER_NAMES)
        .reading(rectified),
        Spelling::wkt1(
            &["Swiss_Oblique_Cylindrical", "Swiss_Oblique_Mercator"],
            &[
                wkt1::LATITUDE,
                wkt1::MERIDIAN,
                wkt1::SCALE,
                wkt1::EASTING,
                wkt1::NORTHING,
            ],
        )
        .reading(swiss)
        .never_written(),
        Spelling::proj(
            &["somerc"],
            &[proj::LAT_0, proj::LON_0, proj::K_0, proj::X_0, proj::Y_0],
        )
        .also(&[proj::K])
        .reading(swiss)
        .writing(as_swiss),
        Spelling::proj(&["omerc +no_uoff", "omerc +no_off"], IN_PROJ)
            .also(&[proj::K])
            .reading(|given| {
                given.note = Some(
                    "+no_uoff is passed over beside +alpha=90, as by cs2cs and GDAL; the proj program \
                     follows it, and gives eastings thousands of kilometres away",
                );
                in_proj(given)
            })
            .never_written(),
        Spelling::proj(&["omerc"], IN_PROJ).also(&[proj::K]).reading(in_proj),
        Spelling::mapinfo(
            25,
            &[
                mapinfo::LONGITUDE,
                mapinfo::LATITUDE,
                mapinfo::EASTING,
                mapinfo::NORTHING,
            ],
        )
        .reading(swiss)
        .writing(as_swiss),
    ],
};

/// With no angle of its own, the grid has true north at the centre.
fn rectified(given: &mut Given) -> Result<bool, CrsError> {
    let azimuth = given.need(Azimuth)?;
    given.or(GridAzimuth, azimuth);
    Ok(true)
}

fn in_proj(given: &mut Given) -> Result<bool, CrsError> {
    if let (None, Some(turn)) = (given.get(Azimuth), given.get(GridAzimuth)) {
        given.set(Azimuth, 0.0);
        given.note = (turn != 0.0).then_some(
            "a missing +alpha is taken as 0, as by cs2cs and GDAL; the proj program derives it from \
             +gamma, and gives another grid, so write both out",
        );
    }
    rectified(given)
}

fn swiss(given: &mut Given) -> Result<bool, CrsError> {
    given.set(Azimuth, 90.0);
    rectified(given)
}

fn is_swiss(values: &Values) -> bool {
    [values[Azimuth], values[GridAzimuth]] == [90.0; 2]
}

fn as_swiss(values: &mut Values, _: Surroundings) -> bool {
    [values.take(Azimuth), values.take(GridAzimuth)] == [90.0; 2]
}

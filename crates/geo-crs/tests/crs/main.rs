//! Expected coordinates are PROJ 9.5's, unless a test says otherwise.

mod converter;
mod epochs;
#[cfg(feature = "fit")]
mod fit;
mod fuzz;
mod heights;
mod messages;
mod pipelines;
mod projections;
mod reading;
mod routes;
mod shift_grids;
mod shifts;
#[cfg(feature = "serde")]
mod stored;
mod transformer;
mod typed;
mod writing;

use geo_crs::{Crs, CrsKind, Pipeline, Shift};

const MOSCOW: [f64; 3] = [37.6, 55.75, 150.0];
const MOSCOW_GK7: [f64; 3] = [7_412_088.835_7, 6_181_724.276_0, 150.0];
const MOSCOW_WGS84: [f64; 3] = [37.598_125_556_8, 55.750_042_265_8, 154.566_963_751_8];

const ESRI_GK7: &str = r#"PROJCS["Pulkovo_1942_GK_Zone_7",GEOGCS["GCS_Pulkovo_1942",DATUM["D_Pulkovo_1942",SPHEROID["Krasovsky_1940",6378245.0,298.3]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Gauss_Kruger"],PARAMETER["False_Easting",7500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",39.0],PARAMETER["Scale_Factor",1.0],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;
const MSK_PROJ: &str = "+proj=tmerc +lon_0=38.48333333333 +x_0=2250000 +y_0=-5712900.566 +ellps=krass +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22";
const MSK_MAPINFO: &str = r#"CoordSys Earth Projection 8, 9999, 3, 23.57, -140.95, -79.8, 0, -0.35, -0.79, -0.22, 0, "m", 38.48333333333, 0, 1, 2250000, -5712900.566"#;
const MSK_POINT: [f64; 3] = [2_195_000.0, 468_000.0, 150.0];
const MSK_POINT_WGS84: [f64; 3] = [37.605_651_373_5, 55.747_497_760_5, 154.557_057_974_9];

#[track_caller]
fn crs(text: &str) -> Crs {
    Crs::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
fn best(source: &str, target: &str, point: [f64; 3]) -> Pipeline {
    let (source, target) = (crs(source), crs(target));
    let shift = Shift::select(&source, &target, &[point], None).unwrap();
    Pipeline::new(&source, &target, &shift).unwrap()
}

/// For heights that no datum shift changes.
#[track_caller]
fn levelled(source: &Crs, target: &Crs, shift: &Shift) -> Pipeline {
    let options = geo_crs::HeightOptions::new().kind(geo_ellipsoid::HeightKind::Levelled);
    Pipeline::with_heights(source, target, shift, &options).unwrap()
}

/// Within 0.1 mm.
#[track_caller]
fn assert_near(system: &Crs, got: [f64; 3], wanted: [f64; 3]) {
    let across = if system.kind() == CrsKind::Geographic {
        1e-9
    } else {
        1e-4
    };
    let near = (0..3).all(|axis| (got[axis] - wanted[axis]).abs() <= [across, across, 1e-4][axis]);
    assert!(near, "{got:?} is not {wanted:?} in {system}");
}

/// Both ways, singly and as a batch.
#[track_caller]
fn check_pipeline(pipeline: &Pipeline, given: [f64; 3], wanted: [f64; 3]) {
    assert_near(pipeline.target(), pipeline.forward(given).unwrap(), wanted);
    assert_near(pipeline.source(), pipeline.inverse(wanted).unwrap(), given);
    let mut points = [given];
    pipeline.forward_batch(&mut points).unwrap();
    assert_near(pipeline.target(), points[0], wanted);
    pipeline.inverse_batch(&mut points).unwrap();
    assert_near(pipeline.source(), points[0], given);
}

#[track_caller]
fn check(source: &str, target: &str, given: [f64; 3], wanted: [f64; 3]) {
    check_pipeline(&best(source, target, given), given, wanted);
}

//! Expected values are those of PROJ's database, unless a test says otherwise.

mod geotiff;
mod heights;
mod names;
mod reading;
mod refusals;
mod writing;

use geo_system::{Crs, CrsKind};

const MOSCOW_GK7: [f64; 3] = [7_412_088.835_7, 6_181_724.276_0, 150.0];
const ESRI_GK7: &str = r#"PROJCS["Pulkovo_1942_GK_Zone_7",GEOGCS["GCS_Pulkovo_1942",DATUM["D_Pulkovo_1942",SPHEROID["Krasovsky_1940",6378245.0,298.3]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Gauss_Kruger"],PARAMETER["False_Easting",7500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",39.0],PARAMETER["Scale_Factor",1.0],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;
const MSK_PROJ: &str = "+proj=tmerc +lon_0=38.48333333333 +x_0=2250000 +y_0=-5712900.566 +ellps=krass +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22";
const MSK_MAPINFO: &str = r#"CoordSys Earth Projection 8, 9999, 3, 23.57, -140.95, -79.8, 0, -0.35, -0.79, -0.22, 0, "m", 38.48333333333, 0, 1, 2250000, -5712900.566"#;
const MSK_POINT: [f64; 3] = [2_195_000.0, 468_000.0, 150.0];

#[track_caller]
fn crs(text: &str) -> Crs {
    Crs::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

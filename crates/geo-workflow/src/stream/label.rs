//! Names the system of the points in an output that can hold it.

use geo_crs::{Crs, CrsKind};
use geo_io::{OutputFormat, WriteOptions};

use crate::error::Error;
use crate::journal::Journal;

/// EPSG's code.
const WGS84_DATUM: u32 = 6326;

pub(super) fn with_system(
    mut options: WriteOptions,
    format: OutputFormat,
    crs: Option<&Crs>,
    journal: &Journal<'_>,
) -> Result<WriteOptions, Error> {
    let is_wgs84 = crs.is_some_and(|crs| {
        crs.kind() == CrsKind::Geographic
            && crs.datum_epsg() == Some(WGS84_DATUM)
            && crs.prime_meridian().degrees() == 0.0
            && crs.height_unit().0 == 1.0
    });
    let code = crs.and_then(code_of);
    match (format, crs) {
        (OutputFormat::Kml, _) if !is_wgs84 => {
            return Err(Error::data(
                "kml-not-wgs84",
                "KML holds only WGS 84 longitudes from Greenwich, latitudes and heights in metres, which these points are not; convert them to wgs84, or name another kind of output",
            ));
        }
        (OutputFormat::GeoJson, _) if !is_wgs84 => {
            let consequence = match code {
                Some(_) => "only some programs honour the system that the file names",
                None => "the file cannot name their system",
            };
            journal.warn("geojson-not-wgs84", format!(
                "GeoJSON is meant for WGS 84 longitude from Greenwich, latitude and heights in metres, which these points are not, and {consequence}"
            ));
        }
        (OutputFormat::Las | OutputFormat::Laz, Some(crs)) => {
            // LAS asks for WKT1, which cannot hold every system.
            if let Ok(wkt) = crs.to_wkt1().or_else(|_| crs.to_wkt()) {
                options = options.with_wkt(wkt);
            }
        }
        _ => {}
    }
    Ok(code.into_iter().fold(options, WriteOptions::with_epsg_code))
}

/// EPSG's geographic systems on the Paris meridian count in grads, and we write degrees.
fn code_of(crs: &Crs) -> Option<u32> {
    crs.epsg()
        .filter(|_| crs.kind() != CrsKind::Geographic || crs.prime_meridian().degrees() == 0.0)
}

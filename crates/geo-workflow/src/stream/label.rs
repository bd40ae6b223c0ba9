//! Names the system of the points in an output that can hold it.

use geo_crs::{Crs, CrsKind};
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::Metres;
use geo_io::{OutputFormat, WriteOptions};

use crate::error::Error;
use crate::journal::Journal;

/// EPSG's code.
const WGS84_DATUM: u32 = 6326;
/// Units that differ by less are one, written with more or fewer digits.
const SAME_UNIT: f64 = 1e-9;

pub(super) fn with_system(
    options: WriteOptions,
    format: OutputFormat,
    crs: Option<&Crs>,
    height_unit: Metres,
    journal: &Journal<'_>,
) -> Result<WriteOptions, Error> {
    let is_wgs84 = crs.is_some_and(|crs| {
        crs.kind() == CrsKind::Geographic
            && crs.datum_epsg() == Some(WGS84_DATUM)
            && crs.prime_meridian().degrees() == 0.0
            && height_unit.0 == 1.0
    });
    let code = crs.and_then(|crs| code_of(crs).or_else(|| code_of(&crs.horizontal())));
    match (format, crs) {
        (OutputFormat::Kml, _) if !is_wgs84 => {
            return Err(Error::data(
                Code::KmlNotWgs84,
                "KML holds only WGS 84 longitudes from Greenwich, latitudes and heights in metres, which these points are not; convert them to wgs84, or name another kind of output",
            ));
        }
        (OutputFormat::GeoJson, _) if !is_wgs84 => {
            let consequence = match code {
                Some(_) => "only some programs honour the system that the file names",
                None => "the file cannot name their system",
            };
            journal.warn(Code::GeojsonNotWgs84, format!(
                "GeoJSON is meant for WGS 84 longitude from Greenwich, latitude and heights in metres, which these points are not, and {consequence}"
            ));
        }
        (OutputFormat::Las | OutputFormat::Laz, Some(crs)) => {
            // A vertical system would name its own unit, and not that of the numbers.
            let keeps_unit = (height_unit.0 / crs.height_unit().0 - 1.0).abs() < SAME_UNIT;
            if !keeps_unit {
                journal.warn(Code::CloudHeightUnit,
                    message!["the heights are not in the system's own unit, which LAS 1.4 cannot record; whoever reads such a cloud must be told their unit, as with ", Opt::HeightUnit],
                );
            }
            return Ok(of_cloud(
                options,
                &if keeps_unit {
                    crs.clone()
                } else {
                    crs.horizontal()
                },
            ));
        }
        _ => {}
    }
    Ok(code.into_iter().fold(options, WriteOptions::with_epsg_code))
}

/// GeoTIFF keys name the positions and the heights apart. LAS asks for WKT1, so WKT2 is written
/// only for a system that WKT1 cannot hold.
fn of_cloud(mut options: WriteOptions, crs: &Crs) -> WriteOptions {
    if let Ok(wkt) = crs.to_wkt1().or_else(|_| crs.to_wkt()) {
        options = options.with_wkt(wkt);
    }
    if let Some(code) = code_of(&crs.horizontal()) {
        options = options.with_epsg_code(code);
    }
    match crs.vertical().and_then(|heights| heights.epsg()) {
        Some(code) => options.with_vertical_epsg_code(code),
        None => options,
    }
}

/// EPSG's geographic systems on the Paris meridian count in grads, and we write degrees.
fn code_of(crs: &Crs) -> Option<u32> {
    crs.epsg()
        .filter(|_| crs.kind() != CrsKind::Geographic || crs.prime_meridian().degrees() == 0.0)
}

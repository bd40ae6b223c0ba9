//! Makes an output say what its points are, as far as its format can, or refuses it.

use geo_crs::{Crs, CrsKind};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{HeightKind, Metres};
use geo_io::{LengthUnit, OutputFormat, WriteOptions};

use crate::error::Error;
use crate::journal::Journal;
use crate::systems::counts_in_grads;

/// EPSG's code.
const WGS84_DATUM: u32 = 6326;

/// `heights` is `None` for points without any. `units` are those of the positions and the heights.
pub(super) fn with_system(
    options: WriteOptions,
    format: OutputFormat,
    crs: Option<&Crs>,
    (heights, units): (Option<HeightKind>, [Metres; 2]),
    journal: &Journal<'_>,
) -> Result<WriteOptions, Error> {
    let properties = format.properties();
    let options = heights
        .into_iter()
        .fold(options, WriteOptions::with_height_kind);
    // A reader takes the heights to have the system's unit, or without a system that of the positions.
    let expected = crs.map_or(units[0], Crs::height_unit);
    let other_unit = LengthUnit::from_metres(units[1])
        .filter(|_| heights.is_some() && !units[1].is_same_unit(expected));
    if properties.is_table {
        return Ok(other_unit
            .into_iter()
            .fold(options, WriteOptions::with_other_height_unit));
    }
    let name = properties.name;
    let is_wgs84 = crs.is_some_and(|crs| {
        crs.kind() == CrsKind::Geographic
            && crs.datum_epsg() == Some(WGS84_DATUM)
            && crs.prime_meridian().degrees() == 0.0
    });
    if properties.is_wgs84_only && !(is_wgs84 && (heights.is_none() || units[1] == Metres(1.0))) {
        return Err(Error::data(
            Code::KmlNotWgs84,
            format!(
                "{name} holds only WGS 84 longitudes from Greenwich, latitudes and heights in metres, which these points are not; convert them to wgs84, or name another kind of output"
            ),
        ));
    }
    // A vertical system can name the unit by itself.
    let crs = match crs {
        Some(crs) if heights.is_none() => Some(crs.horizontal()),
        Some(crs) if other_unit.is_some() => Some(crs.with_height_unit(units[1])?),
        _ => crs.cloned(),
    };
    let unnamed_unit =
        other_unit.filter(|_| crs.as_ref().is_none_or(|crs| crs.vertical().is_none()));
    if let Some(unit) = unnamed_unit.filter(|_| !properties.names_height_unit) {
        journal.tell(Diagnostic::objection(Code::CloudHeightUnit, message![
        "{name} cannot say that the heights are in {unit}; name a vertical system in that unit, or leave out ",
        Opt::OutputHeightUnit
    ]));
    }
    let options = unnamed_unit
        .into_iter()
        .fold(options, WriteOptions::with_other_height_unit);
    let Some(crs) = crs else {
        if format == OutputFormat::GeoJson {
            journal.warn(Code::GeojsonNotWgs84, "GeoJSON is meant for WGS 84 longitudes and latitudes, and these points have no system that the file could name");
        }
        return Ok(options);
    };
    Ok(named(options, &crs))
}

/// The positions and the heights are named apart. LAS asks for WKT1, so WKT2 is written only for a
/// system that WKT1 cannot hold.
fn named(mut options: WriteOptions, crs: &Crs) -> WriteOptions {
    if let Ok(wkt) = crs.to_wkt1().or_else(|_| crs.to_wkt()) {
        options = options.with_wkt(wkt);
    }
    options = crs
        .to_geotiff_keys()
        .into_iter()
        .fold(options, WriteOptions::with_geotiff_keys);
    options = crs
        .horizontal()
        .epsg()
        .into_iter()
        .fold(options, WriteOptions::with_epsg_code);
    options = on_gis_axes(options, crs);
    match crs.vertical().and_then(|heights| heights.epsg()) {
        Some(code) => options.with_vertical_epsg_code(code),
        None => options,
    }
}

pub(super) fn on_gis_axes(mut options: WriteOptions, crs: &Crs) -> WriteOptions {
    if crs.kind() == CrsKind::Geographic && counts_in_grads(crs) {
        options = options.with_system_in_grads();
    }
    if crs.is_north_first_in_gis() {
        options = options.with_north_first_in_gis();
    }
    options
}

//! Which zone of UTM or Gauss–Krüger a system is.

use geo_proj::{Hemisphere, UtmZone};

use super::built::Built;
use super::coordinates::Coordinates;
use crate::projection::methods::zones::UTM_ZONES;
use crate::projection::parameter::Parameter;

/// A zoned system has the zone's number in the millions of the easting.
pub(super) const METRES_PER_PREFIX: f64 = 1e6;

pub(crate) fn gauss_kruger_zones(crs: &Built) -> Vec<u32> {
    let Some(own) = crs
        .projector
        .as_ref()
        .map(|projector| projector.projection())
    else {
        return Vec::new();
    };
    let (meridian, easting) = (
        own.values[Parameter::Longitude],
        own.values[Parameter::FalseEasting],
    );
    let usual = Coordinates::transverse_mercator(
        [
            0.0,
            meridian,
            1.0,
            easting,
            own.values[Parameter::FalseNorthing],
        ]
        .into(),
    );
    if usual != Coordinates::Projected(*own)
        || easting % METRES_PER_PREFIX != METRES_PER_PREFIX / 2.0
    {
        return Vec::new();
    }
    let from_first = (meridian - 3.0).rem_euclid(360.0);
    let numbers = [6.0, 3.0]
        .into_iter()
        .filter(|width| from_first % width == 0.0)
        .map(|width| (from_first / width) as u32 + 1);
    let prefix = (easting / METRES_PER_PREFIX) as u32;
    numbers
        .filter(|&number| prefix == 0 || number == prefix)
        .collect()
}

pub(crate) fn has_utm_zones(crs: &Built) -> bool {
    crs.definition
        .coordinates
        .projection()
        .is_some_and(|projection| *projection.method == UTM_ZONES)
}

pub(crate) fn utm_zone(crs: &Built) -> Option<UtmZone> {
    let own = crs.projector.as_ref()?.projection();
    let number = ((own.values[Parameter::Longitude] + 183.0) / 6.0).round() as u8;
    let is_south = own.values[Parameter::FalseNorthing] > 0.0;
    let usual = Coordinates::utm(number, is_south).projection()?;
    let hemisphere = if is_south {
        Hemisphere::South
    } else {
        Hemisphere::North
    };
    UtmZone::new(number.into(), hemisphere)
        .ok()
        .filter(|_| own.agrees_with(&usual))
}

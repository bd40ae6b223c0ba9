//! Which zone of UTM or Gauss–Krüger a system is.

use geo_proj::{Hemisphere, UtmZone};

use super::coordinates::Coordinates;
use super::crs::Crs;
use crate::projection::methods::zones::UTM_ZONES;
use crate::projection::parameter::Parameter;

/// A zoned system has the zone's number in the millions of the easting.
pub(super) const METRES_PER_PREFIX: f64 = 1e6;

impl Crs {
    /// The numbers that this one Gauss–Krüger zone goes by: that in its false easting, or else its
    /// number among the zones of 6° and among those of 3°. Empty for any other system.
    pub fn gauss_kruger_zones(&self) -> Vec<u32> {
        let Some(own) = self.projector().map(|projector| projector.projection()) else {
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

    /// Whether each point has a UTM zone of its own, as in `wgs84/utm`. Such a system's eastings start
    /// with the zone's number, and its northings are negative in the south;
    /// [`UtmZones`](geo_proj::UtmZones) changes them to a zone and its usual coordinates.
    pub fn has_utm_zones(&self) -> bool {
        self.definition()
            .coordinates
            .projection()
            .is_some_and(|projection| *projection.method == UTM_ZONES)
    }

    /// The zone, if the system is one zone of UTM under any name.
    pub fn utm_zone(&self) -> Option<UtmZone> {
        let own = self.projector()?.projection();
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
}

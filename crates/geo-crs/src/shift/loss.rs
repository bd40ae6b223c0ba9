//! What other programs make of a definition that cannot carry its datum.

use geo_ellipsoid::Geodetic;

use super::Shift;
use crate::system::definition::{Datum, WGS84_DATUM};
use crate::system::seven::parameters;
use crate::system::vocabulary::PROJ_DATUMS;
use crate::{Crs, Remark, RemarkLevel};

/// EPSG's code of the geographic system.
const WGS84: u32 = 4326;
/// A datum within this many metres of WGS 84 is as close to it as WGS 84 is defined.
const SAME_AS_WGS84: f64 = 2.0;

/// EPSG's best way to WGS 84 in the middle of a system's area.
struct Usual {
    shift: Shift,
    /// How far latitude and longitude change.
    metres: f64,
    /// The system, carrying that shift.
    bound: Option<Crs>,
}

impl Crs {
    /// What to tell whoever takes the text of [`to_proj`](Self::to_proj) to another program.
    ///
    /// ```
    /// let remark = geo_crs::Crs::from_epsg(28407)?.proj_remark().unwrap();
    /// assert!(remark.to_string().contains("+towgs84=23.57,-140.95,-79.8"));
    /// assert_eq!(geo_crs::Crs::from_epsg(32637)?.proj_remark(), None);
    /// # Ok::<(), geo_crs::CrsError>(())
    /// ```
    pub fn proj_remark(&self) -> Option<Remark> {
        let datum = self.unbound_datum()?;
        if PROJ_DATUMS.iter().any(|it| Some(it.1) == datum.frame()) {
            return None;
        }
        let lost = format!(
            "a PROJ string cannot name the datum {}, so other programs will apply no datum shift",
            datum.label()
        );
        let Some(usual) = self.usual_shift() else {
            return Some(Remark::warning(
                "datum-lost",
                format!("{lost}; WKT2 keeps the datum"),
            ));
        };
        let (level, cost) = match usual.metres {
            ..SAME_AS_WGS84 => (
                RemarkLevel::Note,
                "which costs a metre or two at most".into(),
            ),
            metres => (
                RemarkLevel::Warning,
                format!("and will be about {metres:.0} m off in WGS 84"),
            ),
        };
        let key = usual.bound.and_then(|bound| {
            let text = bound.to_proj().ok()?;
            let key = text.split(' ').find(|it| it.starts_with("+towgs84"))?;
            Some(format!(", or add {key} for {}", usual.shift.to_text()))
        });
        let text = format!("{lost}, {cost}; use WKT2{}", key.unwrap_or_default());
        Some(Remark::new(level, "datum-lost", text))
    }

    /// What to tell whoever takes the text of [`to_mapinfo`](Self::to_mapinfo) to MapInfo.
    pub fn mapinfo_remark(&self) -> Option<Remark> {
        let datum = self.unbound_datum()?;
        let usual = self.usual_shift().filter(|it| it.metres >= SAME_AS_WGS84)?;
        let line = usual.bound.and_then(|bound| bound.to_mapinfo().ok());
        let remedy = line.map(|line| format!("; to have {}, use: {line}", usual.shift.to_text()));
        let text = format!(
            "MapInfo shifts {} by its own parameters for this datum number, which can be tens of \
             metres from EPSG's shifts{}",
            datum.label(),
            remedy.unwrap_or_default()
        );
        Some(Remark::warning("datum-shift-replaced", text))
    }

    /// The datum, if it has a name, carries no shift, and is not WGS 84.
    fn unbound_datum(&self) -> Option<&Datum> {
        Some(&self.definition().datum).filter(|datum| {
            let carries = datum.bound.is_some() || datum.grids.is_some();
            datum.name.is_some() && !carries && datum.frame() != Some(WGS84_DATUM)
        })
    }

    fn usual_shift(&self) -> Option<Usual> {
        let wgs84 = Self::from_epsg(WGS84).ok()?;
        let shift = Shift::select(self, &wgs84, &[], None).ok()?;
        let [longitude, latitude] = self.known_area()?.bounds().centre();
        let place = Geodetic::from_degrees(latitude, longitude, 0.0).ok()?;
        let (own, world) = (self.ellipsoid(), wgs84.ellipsoid());
        let moved = shift.to_affine()?.forward(own.to_cartesian(place));
        let [longitude, latitude, _] = world.to_geodetic(moved).ok()?.to_lon_lat_height();
        let moved = Geodetic::from_degrees(latitude, longitude, 0.0).ok()?;
        let seven = match &shift.steps[..] {
            [only] if !only.reversed => only.geocentric()?.seven,
            _ => None,
        };
        Some(Usual {
            metres: (world.to_cartesian(moved) - world.to_cartesian(place))
                .length()
                .0,
            bound: seven.and_then(|seven| self.bound_to_wgs84(parameters(seven)).ok()),
            shift,
        })
    }
}

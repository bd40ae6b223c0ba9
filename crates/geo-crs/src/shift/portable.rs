//! Definitions for formats that cannot name a datum, and so must carry its shift to WGS 84.

use geo_diagnostic::{Code, Diagnostic, Level};
use geo_ellipsoid::Geodetic;

use super::Shift;
use super::finder::ShiftFinder;
use crate::system::definition::{Datum, Seven, WGS84_DATUM};
use crate::system::seven::{self, parameters};
use crate::system::vocabulary::PROJ_DATUMS;
use crate::{Crs, CrsError, GridFolders};

/// EPSG's code of the geographic system.
const WGS84: u32 = 4326;
/// A datum within this many metres of WGS 84 is as close to it as WGS 84 is defined.
const SAME_AS_WGS84: f64 = 2.0;

/// A system as text from which another program gets the same coordinates in WGS 84.
///
/// ```
/// use geo_crs::{Crs, PortableDefinition};
///
/// let written = PortableDefinition::proj(&Crs::from_epsg(28407)?)?;
/// assert!(written.text.contains("+towgs84=23.57,-140.95,-79.8"));
/// assert_eq!(PortableDefinition::proj(&Crs::from_epsg(32637)?)?.diagnostic, None);
/// # Ok::<(), geo_crs::CrsError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct PortableDefinition {
    /// The definition.
    pub text: String,
    /// Which shift was written into it, or what it could not hold.
    pub diagnostic: Option<Diagnostic>,
}

impl PortableDefinition {
    /// As [`Crs::to_proj`], with EPSG's best parameters for the system's area as `+towgs84` where the
    /// string cannot name the datum.
    ///
    /// # Errors
    /// As for [`Crs::to_proj`].
    pub fn proj(crs: &Crs) -> Result<Self, CrsError> {
        let is_named = PROJ_DATUMS
            .iter()
            .any(|it| Some(it.1) == crs.definition().datum.frame());
        match unbound_datum(crs).filter(|_| !is_named) {
            None => Self::plain(crs.to_proj()?),
            Some(datum) => Self::bound(crs, datum, Usual::of(crs), Crs::to_proj),
        }
    }

    /// As [`Crs::to_mapinfo`], with EPSG's best parameters in place of a numbered datum, for which
    /// MapInfo has parameters of its own.
    ///
    /// # Errors
    /// As for [`Crs::to_mapinfo`].
    pub fn mapinfo(crs: &Crs) -> Result<Self, CrsError> {
        match (unbound_datum(crs), Usual::of(crs), crs.to_mapinfo()) {
            (None, _, text) | (_, None, text) => Self::plain(text?),
            (_, Some(usual), Ok(text)) if usual.metres < SAME_AS_WGS84 => Self::plain(text),
            (Some(datum), usual, _) => Self::bound(crs, datum, usual, Crs::to_mapinfo),
        }
    }

    fn plain(text: String) -> Result<Self, CrsError> {
        Ok(Self {
            text,
            diagnostic: None,
        })
    }

    fn bound(
        crs: &Crs,
        datum: &Datum,
        usual: Option<Usual>,
        write: fn(&Crs) -> Result<String, CrsError>,
    ) -> Result<Self, CrsError> {
        let lost = format!("this format cannot name the datum {}", datum.label());
        let (text, level, told) = match usual {
            Some(Usual { shift, seven, .. }) => (
                write(&crs.bound_to_wgs84(parameters(seven))?)?,
                Level::Note,
                format!("{lost}, so the text carries its shift to WGS 84: {shift}"),
            ),
            None => (
                write(crs)?,
                Level::Warning,
                format!(
                    "{lost}, and no parameters to WGS 84 are known, so other programs will apply no datum shift; WKT2 keeps the datum"
                ),
            ),
        };
        Ok(Self {
            text,
            diagnostic: Some(Diagnostic::new(level, Code::DatumLost, told)),
        })
    }
}

/// The datum, if it has a name, carries no shift, and is not WGS 84.
fn unbound_datum(crs: &Crs) -> Option<&Datum> {
    Some(&crs.definition().datum).filter(|datum| {
        let carries = datum.bound.is_some() || datum.grids.is_some();
        datum.name.is_some() && !carries && datum.frame() != Some(WGS84_DATUM)
    })
}

/// EPSG's best way to WGS 84 by parameters, in a system's area.
struct Usual {
    shift: Shift,
    seven: Seven,
    /// How far latitude and longitude change.
    metres: f64,
}

impl Usual {
    fn of(crs: &Crs) -> Option<Self> {
        let wgs84 = Crs::from_epsg(WGS84).ok()?;
        let shift = ShiftFinder::new(crs, &wgs84)
            .grids(GridFolders::new())
            .for_systems()
            .ok()?;
        let affine = shift.affine()?;
        let [longitude, latitude] = crs.known_area()?.bounds().centre();
        let place = Geodetic::from_degrees(latitude, longitude, 0.0).ok()?;
        let (own, world) = (crs.ellipsoid(), wgs84.ellipsoid());
        let moved = world
            .to_geodetic(affine.forward(own.to_cartesian(place)))
            .ok()?;
        let [longitude, latitude, _] = moved.to_lon_lat_height();
        let moved = Geodetic::from_degrees(latitude, longitude, 0.0).ok()?;
        let published = match &shift.steps[..] {
            [only] if !only.reversed => only.geocentric()?.seven,
            _ => None,
        };
        Some(Self {
            metres: (world.to_cartesian(moved) - world.to_cartesian(place))
                .length()
                .0,
            seven: published.unwrap_or_else(|| seven::nearest(&affine)),
            shift,
        })
    }
}

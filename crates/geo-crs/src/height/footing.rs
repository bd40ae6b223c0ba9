//! Which datum's ellipsoid a geoid stands on.
//!
//! It matters: ellipsoidal heights on an old national datum differ by tens of metres from those
//! that a geoid for GNSS is made for.

use geo_ellipsoid::Ellipsoid;

use crate::{Crs, Shift};

/// The ellipsoids of satellite geodesy agree within this many metres, and no older one comes close.
const MODERN_ELLIPSOID: f64 = 2.5;

/// The centres of satellite datums agree within a few metres, and older ones are over 50 m off.
const MODERN_CENTRE: f64 = 10.0;

#[derive(Debug, Clone)]
pub(crate) enum Footing {
    /// The datum of the source, 0, or of the target, 1.
    Side(usize),
    Third(Crs),
}

impl Footing {
    /// The footing on the datum of an EPSG system, for the geoid of one side.
    pub(crate) fn of_system(code: u32, side: usize, systems: [&Crs; 2]) -> Option<Self> {
        let system = Crs::from_epsg(code).ok()?;
        let frame = |crs: &Crs| crs.definition().datum.frame();
        let shared = [side, 1 - side]
            .into_iter()
            .find(|&side| frame(systems[side]) == frame(&system));
        Some(shared.map_or_else(|| Self::Third(system.geographic()), Self::Side))
    }

    /// The footing of a file that the user names, which may say what system it is for. `None` if
    /// nothing tells.
    pub(crate) fn of_file(code: Option<u32>, side: usize, systems: [&Crs; 2]) -> Option<Self> {
        match code.and_then(|code| Self::of_system(code, side, systems)) {
            Some(Self::Side(side)) => Some(Self::Side(side)),
            stated => {
                let modern = [side, 1 - side]
                    .into_iter()
                    .find(|&side| is_modern(systems[side]));
                modern.map(Self::Side).or(stated)
            }
        }
    }
}

/// Whether a datum is one of satellite geodesy, centred on the Earth's mass.
pub(crate) fn is_modern(crs: &Crs) -> bool {
    let radii = [crs.ellipsoid(), Ellipsoid::GRS80].map(|it| it.semi_major_axis().0);
    let to_wgs84 = || Shift::select(crs, &Crs::from_epsg(4326).ok()?, &[], None).ok();
    (radii[0] - radii[1]).abs() <= MODERN_ELLIPSOID
        && to_wgs84().is_none_or(|shift| shift.affine().translation().length().0 <= MODERN_CENTRE)
}

//! Which datum's ellipsoid a geoid stands on.
//!
//! It matters: ellipsoidal heights on an old national datum differ by tens of metres from those
//! that a geoid for GNSS is made for.

use geo_ellipsoid::{Ellipsoid, Side};

use crate::{Crs, GridFolders, ShiftFinder};

/// The ellipsoids of satellite geodesy agree within this many metres, and no older one comes close.
const MODERN_ELLIPSOID: f64 = 2.5;
/// The centres of satellite datums agree within a few metres, and older ones are over 50 m off.
const MODERN_CENTRE: f64 = 10.0;

#[derive(Debug, Clone)]
pub(crate) enum GeoidDatum {
    Of(Side),
    Other(Crs),
}

impl GeoidDatum {
    /// The datum of an EPSG system, for the geoid of one side.
    pub(crate) fn of_system(code: u32, side: Side, systems: [&Crs; 2]) -> Option<Self> {
        let system = Crs::from_epsg(code).ok()?;
        let stated = &system.definition().datum;
        let find = |is_it: &dyn Fn(&Crs) -> bool| {
            [side, side.other()]
                .into_iter()
                .find(|&it| is_it(systems[it]))
        };
        let by_name = find(&|crs| crs.definition().datum.has_frame_of(stated));
        // No shift leads from a bare ellipsoid to any datum.
        let by_ellipsoid = || {
            find(&|crs| {
                let own = &crs.definition().datum;
                let is_bare = own.epsg.is_none() && own.bound.is_none() && own.grids.is_none();
                is_bare && own.ellipsoid.resembles(&stated.ellipsoid)
            })
        };
        Some(
            by_name
                .or_else(by_ellipsoid)
                .map_or_else(|| Self::Other(system.geographic()), Self::Of),
        )
    }

    /// The datum that a file names, or else a side's datum of satellite geodesy. `None` if nothing tells.
    pub(crate) fn of_file(code: Option<u32>, side: Side, systems: [&Crs; 2]) -> Option<Self> {
        let stated = code.and_then(|code| Self::of_system(code, side, systems));
        stated.or_else(|| modern_side(side, systems).map(Self::Of))
    }
}

/// This side if its datum is modern, or else the other if that one's is.
pub(crate) fn modern_side(side: Side, systems: [&Crs; 2]) -> Option<Side> {
    [side, side.other()]
        .into_iter()
        .find(|&side| is_modern(systems[side]))
}

/// Whether a datum is one of satellite geodesy, centred on the Earth's mass.
pub(crate) fn is_modern(crs: &Crs) -> bool {
    let radii = [crs.ellipsoid(), Ellipsoid::GRS80].map(|it| it.semi_major_axis().0);
    let to_wgs84 = || {
        let finder = ShiftFinder::new(crs, &Crs::from_epsg(4326).ok()?).grids(GridFolders::new());
        finder.for_points(&[]).ok()?.affine()
    };
    (radii[0] - radii[1]).abs() <= MODERN_ELLIPSOID
        && to_wgs84().is_none_or(|shift| shift.translation().length().0 <= MODERN_CENTRE)
}

//! Systems found by their EPSG code, or by the datum of another system.

use super::datums;
use super::systems::{by_code, identify};
use crate::system::definition::{Coordinates, Definition, NORTH_EAST};
use crate::{Crs, CrsError, EpsgSystem};

impl Crs {
    /// The system with an EPSG code.
    ///
    /// # Errors
    /// If there is none, or it needs another projection, or has heights alone.
    pub fn from_epsg(code: u32) -> Result<Self, CrsError> {
        let (definition, note) = by_code(code)?;
        Self::build(definition, note)
    }

    /// Geographic coordinates, with heights in metres, on this system's datum.
    pub fn geographic(&self) -> Self {
        let datum = self.definition().datum.clone();
        self.unprojected(Definition {
            axes: NORTH_EAST,
            ..Definition::new(datum, Coordinates::Geographic)
        })
    }

    /// Geocentric coordinates in metres on this system's datum, with X through Greenwich.
    pub fn geocentric(&self) -> Self {
        let mut datum = self.definition().datum.clone();
        datum.prime_meridian = 0.0;
        if let Some(twin) = datum
            .frame()
            .filter(|&frame| Some(frame) != datum.epsg)
            .and_then(datums::find)
        {
            (datum.name, datum.epsg) = (twin.name, twin.epsg);
        }
        self.unprojected(Definition::new(datum, Coordinates::Geocentric))
    }

    fn unprojected(&self, mut definition: Definition) -> Self {
        definition.name = definition.datum.label();
        if let Some(datum) = definition.datum.epsg {
            let candidates = EpsgSystem::all()
                .filter(|system| system.datum() == Some(datum) && !system.is_deprecated());
            let mut candidates: Vec<_> = candidates.collect();
            // EPSG's first code for a datum's 2D system is the well-known one.
            candidates.sort_by_key(|system| !(4000..4900).contains(&system.code()));
            identify(&mut definition, candidates);
        }
        self.without_projection(definition)
    }
}
